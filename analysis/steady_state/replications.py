"""The warm-up that several replications call for, and the bias that a shorter one leaves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.intervals import mean_interval
from analysis.numeric import sample
from analysis.steady_state.interval import steady_state_mean
from analysis.steady_state.verdict import Status


@dataclass(frozen=True)
class WarmupAdvice:
    cut: int
    status: Status
    reliable: bool
    reason: str
    needed: int | None


@dataclass(frozen=True)
class WarmupBias:
    bias: float
    half_width: float
    serious: bool
    reason: str


def recommended_warmup(runs: Sequence[ArrayLike]) -> WarmupAdvice:
    series = [sample(run, 2, "A warm-up") for run in runs]
    length = min(map(len, series))
    one = steady_state_mean(np.mean([run[:length] for run in series], axis=0))
    return WarmupAdvice(one.cut, one.status, one.reliable, one.reason, one.needed)


def warmup_bias(runs: Sequence[ArrayLike], cut: int, level: float = 0.95) -> WarmupBias:
    series = [sample(run, cut + 2, "A warm-up") for run in runs]
    later = max(cut, recommended_warmup(series).cut)
    kept = mean_interval([run[cut:].mean() for run in series], level)
    bias = kept.mean - float(np.mean([run[later:].mean() for run in series]))
    serious = abs(bias) > kept.half_width / 3
    return WarmupBias(bias, kept.half_width, serious, "Lengthen the warm-up." if serious else "")
