"""One scenario's estimate of one measure, whichever kind of data it rests on."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analysis.data.copies import copies_doubt
from analysis.data.measures import Measure, ReplicationMeasure, SummaryMeasure, as_series
from analysis.errors import InputError
from analysis.judging.single_run import one_run_mean
from analysis.notes import Topic, warning
from analysis.numeric import t_critical
from analysis.printing import Result
from analysis.replications.intervals import Interval, between, mean_interval
from analysis.replications.mean import replication_mean
from analysis.warmup.cycles import AUTO, Period

MANY_MISSING = 0.1  # of the replications


@dataclass(frozen=True, eq=False)
class Estimate(Result):
    """What comparisons work on. What the data do not give is NaN.

    One replication has no standard error, though its interval is ARENA's own where ARENA gave one.
    `replications` is None for a summary and for one long run. `doubt` is a sentence when the
    interval should not be believed, and it passes on to whatever is built on this.
    """

    interval: Interval
    standard_error: float
    df: float
    replications: ReplicationMeasure | None = None
    doubt: str = ""
    flattered: bool = False  # many of its entities never leave, so comparisons set it aside
    batched: bool = False  # from within one long run
    deleted: float = 0.0  # of each run's start; the automatic interval may exceed the warm-up
    deletion: str = field(default="", repr=False)  # that, as a sentence
    exact: bool = False  # a factor's level, or a formula of those alone

    @property
    def mean(self) -> float:
        return self.interval.mean

    @cached_property
    def headline(self) -> Interval:
        """The interval to quote: from replications, `replication_mean` in place of the t one."""
        if self.replications is None or len(self.replications.values) < 2:
            return self.interval
        return replication_mean(self.replications.values, self.interval.level)

    @property
    def runs(self) -> float:
        """The replications behind it: 1 for one long run, and NaN if a summary does not say."""
        if self.exact:
            return math.nan
        if self.replications:
            return len(self.replications.values)
        return 1 if self.batched else self.df + 1

    @property
    def testable(self) -> bool:
        return math.isfinite(self.standard_error)


MISSING = Estimate(between(math.nan, math.nan, math.nan, 0.95), math.nan, math.nan)


def exactly(value: float, level: float) -> Estimate:
    """Any degrees of freedom will do, since they multiply a standard error of 0."""
    return Estimate(between(value, value, value, level), 0.0, 1.0, exact=True)


def missing_warning(measure: Measure) -> str:
    """A sentence if so many replications lack a value that the rest may not speak for them."""
    if not isinstance(measure, ReplicationMeasure):
        return ""
    lost, listed = measure.left_out, measure.left_out + len(measure.values)
    if not lost or lost < MANY_MISSING * listed:
        return ""
    return (
        f"It has no value in {lost:,} of its {listed:,} replications. If those failed or were the "
        "worst, the mean of the rest misleads: find out why they are missing."
    )


def estimate(
    measure: Measure, warmup: float = 0.0, level: float = 0.95, period: Period = AUTO
) -> Estimate:
    """From replications by the t interval, and from one long run by the automatic interval.

    One long run is taken in whole cycles; `period` is as for `find_warmup`.
    """
    if isinstance(measure, SummaryMeasure):
        return _from_summary(measure, level)
    if (series := as_series(measure)) and len(series.runs) == 1:
        run, cut = one_run_mean(series.runs[0], warmup, level, period)
        if run is not None:
            doubt = "" if run.reliable else warning(run.reason, Topic.UNSETTLED)
            return Estimate(run, run.standard_error, run.df, None, doubt, batched=True, deleted=cut)
    replications = measure.replications(warmup)
    if len(replications.values) == 0:
        raise InputError("The warm-up leaves no observations. Shorten it.")
    if len(replications.values) == 1:
        value, half = float(replications.values[0]), replications.arena_half_width_at(level)
        alone = Interval(value, value - half, value + half, half, level)
        return Estimate(alone, math.nan, math.nan, replications)
    interval, copies = mean_interval(replications.values, level), copies_doubt(measure)
    doubt = copies and warning(copies, Topic.COPIES)
    return Estimate(interval, interval.standard_error, interval.df, replications, doubt)


def _from_summary(summary: SummaryMeasure, level: float) -> Estimate:
    half = summary.half_width_at(level)
    interval = Interval(summary.mean, summary.mean - half, summary.mean + half, half, level)
    if summary.n is None or summary.n < 2 or np.isnan(half):
        return Estimate(interval, math.nan, math.nan)
    return Estimate(interval, half / t_critical(level, summary.n - 1), summary.n - 1)
