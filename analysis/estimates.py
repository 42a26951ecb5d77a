"""One scenario's estimate of one measure, whichever kind of data it rests on."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.errors import InputError
from analysis.intervals import Interval, between, mean_interval
from analysis.measures import Measure, ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.numeric import t_critical
from analysis.steady_state import steady_state_mean
from analysis.traces import trace


@dataclass(frozen=True, eq=False)
class Estimate:
    """What comparisons work on. What the data do not give is NaN.

    `replications` is None for a summary and for one long run. `doubt` is a sentence when the
    interval should not be believed, and it passes on to whatever is built on this.
    """

    interval: Interval
    standard_error: float
    df: float
    replications: ReplicationMeasure | None = None
    doubt: str = ""

    @property
    def mean(self) -> float:
        return self.interval.mean

    @property
    def testable(self) -> bool:
        return math.isfinite(self.standard_error)


def estimate(measure: Measure, warmup: float = 0.0, level: float = 0.95) -> Estimate:
    """From replications by the t interval, and from one long run by the automatic interval."""
    if isinstance(measure, SummaryMeasure):
        return _from_summary(measure, level)
    if isinstance(measure, SeriesMeasure) and len(measure.runs) == 1:
        values = trace(measure.runs, warmup).values
        if len(values) > 1:
            run = steady_state_mean(values, level)
            doubt = "" if run.reliable else run.reason
            return Estimate(run, run.standard_error, run.df, doubt=doubt)
    replications = measure.replications(warmup)
    if len(replications.values) == 0:
        raise InputError("The warm-up leaves no observations. Shorten it.")
    if len(replications.values) == 1:
        alone = between(replications.values[0], math.nan, math.nan, level)
        return Estimate(alone, math.nan, math.nan, replications)
    interval = mean_interval(replications.values, level)
    return Estimate(interval, interval.standard_error, interval.df, replications)


def _from_summary(summary: SummaryMeasure, level: float) -> Estimate:
    half = summary.half_width_at(level)
    interval = Interval(summary.mean, summary.mean - half, summary.mean + half, half, level)
    if summary.n is None or summary.n < 2 or np.isnan(half):
        return Estimate(interval, math.nan, math.nan)
    return Estimate(interval, half / t_critical(level, summary.n - 1), summary.n - 1)
