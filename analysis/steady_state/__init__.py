"""The automatic steady-state interval and its warm-up. docs/steady-state.md gives the method."""

from analysis.steady_state.interval import SteadyState, steady_state_mean
from analysis.steady_state.replications import (
    WarmupAdvice,
    WarmupBias,
    recommended_warmup,
    warmup_bias,
)
from analysis.steady_state.verdict import Status

__all__ = [
    "Status",
    "SteadyState",
    "WarmupAdvice",
    "WarmupBias",
    "recommended_warmup",
    "steady_state_mean",
    "warmup_bias",
]
