"""One long run on its own clock: its automatic interval, and what manual batches are made of."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from analysis.data.runs import Run, Steps
from analysis.data.traces import MOST_INTERVALS, Trace, trace
from analysis.errors import InputError
from analysis.long_run.automatic.interval import SteadyState, in_whole_cycles, steady_state_mean
from analysis.long_run.automatic.verdict import Status
from analysis.long_run.batches import ENOUGH_BATCHES, BatchMeans
from analysis.long_run.correlation import Memory, correlation_lag
from analysis.notes import Topic, warning
from analysis.numeric import Floats
from analysis.warmup.cycles import AUTO, Cycle, Period, Stretches, period_of

TOO_NARROW = 0.6  # of the automatic half-width; two sound estimates seldom differ by more


@dataclass(frozen=True, eq=False)
class LongRun:
    """The automatic interval starts at `automatic_start`, and the other estimates at the warm-up.

    `trace` is what they batch. With a `cycle` it has one value for each, so that every batch
    holds whole cycles.
    """

    run: Run
    automatic: SteadyState
    automatic_start: float
    start: float
    trace: Trace
    cycle: Cycle | None

    @classmethod
    def of(cls, run: Run, start: float, level: float, period: float | None) -> "LongRun":
        automatic, cut = _automatic(run, start, level, period)
        cycle = None if period is None else Cycle.of([run], period)
        if cycle is None or not cycle.can_be_levelled(start):
            return cls(run, automatic, cut, start, trace([run], start), None)
        return cls(run, automatic, cut, start, cycle.stretches(start, 1), cycle)

    @property
    def doubts(self) -> list[str]:
        return [] if self.automatic.reliable else [warning(self.automatic.reason, Topic.UNSETTLED)]

    @property
    def observations(self) -> Floats | Steps:
        run = self.run
        if isinstance(run, Steps):
            return run.after(self.start)
        return run.values[run.deleted_by(self.start) :]

    @cached_property
    def detail(self) -> Trace:
        """What the correlation is read from: every value, with any cycle taken out."""
        return self.cycle.levelled(self.start, MOST_INTERVALS) if self.cycle else self.trace

    @property
    def lags_per_value(self) -> int:
        """How many lags of the correlogram make one value of `trace`."""
        return self.detail.per_cycle if isinstance(self.detail, Stretches) else 1

    @cached_property
    def memory(self) -> Memory:
        return correlation_lag(self.detail.values)

    @property
    def batch_sizes(self) -> tuple[int, ...] | None:
        """The sources' two sizes, in values of `trace`; None if the correlation does not end."""
        sizes = self.memory.batch_sizes
        return sizes and tuple(math.ceil(size / self.lags_per_value) for size in sizes)

    @property
    def automatic_size(self) -> int:
        """The batch size that matches the automatic interval's degrees of freedom."""
        if self.cycle is None:
            return self.automatic.batch_size
        return len(self.trace) // self.automatic.batches

    @property
    def starting_size(self) -> int:
        return max(1, min(self.automatic_size, len(self.trace) // ENOUGH_BATCHES))

    def outlasts_correlation(self, size: float) -> bool:
        return size * self.lags_per_value >= (self.memory.lag or math.inf)

    def too_small(self, manual: BatchMeans, size: float) -> str:
        """Why batches of `size` are not to be believed. The independence test alone misses much."""
        if self.cycle and size == 1 and len(manual.means) < ENOUGH_BATCHES:
            return f"The run holds too few cycles for {ENOUGH_BATCHES} batches. Make a longer one."
        if manual.reason or not manual.half_width:
            return manual.reason
        if not self.outlasts_correlation(size):
            return "Your batches are too small to believe: the correlation outlasts them."
        narrow = manual.half_width < TOO_NARROW * self.automatic.half_width
        if narrow and size < self.automatic_size:
            return "Your batches are too small to believe: larger ones give a much wider interval."
        return ""


def one_run_mean(
    run: Run, warmup: float = 0.0, level: float = 0.95, period: Period = AUTO
) -> tuple[SteadyState | None, float]:
    """The steady-state interval, or None if only one value is left; and where it starts."""
    if len(run.values) - run.deleted_by(warmup) < 2 and len(trace([run], warmup)) < 2:
        return None, warmup
    return _automatic(run, warmup, level, period_of([run], period))


def _automatic(
    run: Run, warmup: float, level: float, period: float | None
) -> tuple[SteadyState, float]:
    """The interval, and the warm-up lengthened by whatever more it deletes."""
    if period is None:
        return _without_cycle(run, warmup, level)
    cycle = Cycle.of([run], period)
    try:
        levelled = cycle.levelled(warmup)
    except InputError as error:
        plain, start = _without_cycle(run, warmup, level)
        return replace(plain, reliable=False, status=Status.TOO_SHORT, reason=str(error)), start
    found = in_whole_cycles(levelled.values, levelled.per_cycle, level)
    start = max(warmup, cycle.whole(max(warmup, levelled.warmup_for(found.cut))))
    if found.status is Status.CONSTANT:
        return found, start
    # Cycles hold unequal numbers of a tally's observations, so the levelled mean is a hair off.
    shift = run.mean(start) - found.mean if cycle.clock.irregular else 0.0
    moved = replace(found, mean=found.mean + shift, low=found.low + shift, high=found.high + shift)
    return moved, start


def _without_cycle(run: Run, warmup: float, level: float) -> tuple[SteadyState, float]:
    rest = trace([run], warmup)
    found = steady_state_mean(rest.values, level)
    return found, max(warmup, rest.warmup_for(found.cut))
