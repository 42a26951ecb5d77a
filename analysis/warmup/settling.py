"""The warm-up on a measure's own clock, and the one that covers a whole model."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from analysis.data.measures import Measure, SeriesMeasure
from analysis.data.runs import Run, full_length
from analysis.data.traces import Trace, trace
from analysis.errors import InputError
from analysis.long_run.automatic.verdict import Status
from analysis.numeric import round_step, rounded_up
from analysis.printing import Result
from analysis.warmup.advice import WarmupAdvice, advice_on_one, recommended_warmup
from analysis.warmup.cycles import AUTO, Cycle, Period, period_of
from analysis.warmup.cycles.folding import FEWEST_CYCLES
from analysis.warmup.cycles.wording import in_cycles
from analysis.warmup.hump import HUMP, quiet_at_both_ends

LARGEST_SUGGESTION = 0.8  # of the shortest run
AMPLE_CYCLES = 10


@dataclass(frozen=True)
class Warmup(Result):
    """`warmup` and `period` are times, or counts of observations for a measure without times.

    `warmup` is a best guess unless `reliable`. With a period, it leaves `cycles` whole cycles.
    """

    warmup: float
    period: float | None
    reliable: bool
    reason: str
    status: Status
    cycles: int | None = None


@dataclass(frozen=True, eq=False)
class Settling:
    """The advice on a measure, and the runs that it was read from: `judged` has no cycle in it."""

    judged: Trace
    advice: WarmupAdvice
    cycle: Cycle | None

    @classmethod
    def of(cls, runs: Sequence[Run], period: float | None) -> "Settling":
        cycle = None if period is None else Cycle.of(runs, period)
        if cycle and cycle.can_be_levelled():
            levelled = cycle.levelled()
            if len(levelled.rows) > 1:
                return cls(levelled, recommended_warmup(levelled.rows), cycle)
            return cls(levelled, advice_on_one(levelled.values, levelled.per_cycle), cycle)
        side_by_side = trace(full_length(runs))
        if cycle:
            advice = _too_few_cycles(cycle)
        elif quiet_at_both_ends(full_length(runs)):
            advice = WarmupAdvice(0, HUMP.status, False, HUMP.reason, None)
        else:
            advice = recommended_warmup(side_by_side.rows)
        return cls(side_by_side, advice, cycle)


def find_warmup(measure: Measure, period: Period = AUTO) -> Warmup:
    """How much of each replication's start to delete, and whether that advice can be trusted.

    `period` is the length of the model's cycle, or None if it has none. It is found if not given.
    """
    if not isinstance(measure, SeriesMeasure):
        raise InputError(
            "A warm-up is found from a measure that holds every observation in order, such as "
            'study["Base"]["Wait"]. For whole-run figures, export the observations; for plain '
            "arrays, use recommended_warmup."
        )
    return warmup_from(measure, Settling.of(measure.runs, period_of(measure.runs, period)))


def warmup_from(measure: SeriesMeasure, settling: Settling) -> Warmup:
    advice, cycle = settling.advice, settling.cycle
    found = Warmup(0.0, None, advice.reliable, advice.reason, advice.status)
    if cycle is None:
        found = replace(found, warmup=warmup_to_type(settling.judged, advice.cut, measure.timed))
    else:
        warmup = cycle.whole(settling.judged.warmup_for(advice.cut))
        left = math.floor(cycle.left_after(warmup))
        found = replace(found, warmup=warmup, period=cycle.period, cycles=left)
        if advice.reliable:
            cycles = in_cycles(left, cycle.period, measure)
            found = replace(found, reason=_whole_cycles_reason(warmup, cycles))
    if early := len(measure.runs) - len(settling.judged.rows):
        were = "1 replication was" if early == 1 else f"{early:,} replications were"
        said = f"{found.reason} {were} too short to be judged with the rest."
        found = replace(found, reason=said.strip())
    return found


def _whole_cycles_reason(warmup: float, cycles: str) -> str:
    if not warmup:
        return f"No warm-up is needed: the run is {cycles}, and its start is like the rest."
    return f"The cut goes past any effect of the start, and leaves whole cycles: {cycles}."


def _too_few_cycles(cycle: Cycle) -> WarmupAdvice:
    reason = (
        f"The run is too short: it takes {FEWEST_CYCLES} cycles to tell the start from the "
        f"schedule, and it holds {cycle.left_after(0):.2g}. Run about {AMPLE_CYCLES}."
    )
    return WarmupAdvice(0, Status.TOO_SHORT, False, reason, None)


def warmup_to_type(side_by_side: Trace, cut: int, timed: bool) -> float:
    """The warm-up that deletes `cut` values, rounded up to a figure that is easy to type."""
    warmup = side_by_side.warmup_for(cut)
    if not (timed and warmup > 0):
        return max(0.0, warmup)
    return rounded_up(warmup, round_step(warmup - side_by_side.positions[0], 100))


def covering_warmup(
    found: Iterable[tuple[Warmup, Cycle | None]], measures: Iterable[SeriesMeasure]
) -> float:
    """The longest reliable warm-up that leaves something of all the `measures`, in whole cycles."""
    sure = [(each.warmup, cycle) for each, cycle in found if each.reliable]
    # A long run's warm-up must not swallow an unrelated short one.
    shortest = min((max(run.end for run in m.runs) for m in measures), default=math.inf)
    most = LARGEST_SUGGESTION * shortest
    longest = max((warmup for warmup, _ in sure if warmup <= most), default=0.0)
    slowest = max((cycle for _, cycle in sure if cycle), key=lambda c: c.period, default=None)
    whole = slowest.whole(longest) if slowest else longest
    return whole if longest <= whole <= most else longest
