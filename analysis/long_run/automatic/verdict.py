"""Whether a run can be trusted, and the sentence that says why not."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis.long_run.automatic.spectrum import Run, batch_totals
from analysis.numeric import Floats, RunningSums, standardised, t_critical

AMPLE_VALUES = 200
FEWEST_EVENTS = 10  # separate departures from an otherwise constant value
AMPLE_EVENTS = 30
NO_DEPARTURE = 1e-6  # of the largest one: rounding error
FEWEST_MEMORIES = 20  # a random walk all but never seems to forget its past this often
AMPLE_MEMORIES = 80  # a run of this length is nearly always trusted
LEAST_MEASURABLE = 2  # memories; a run cannot show how far below this it falls
AMPLE_TRANSIENTS = 10
SIZEABLE_CUT = 1 / 10  # of the run
TREND_LEVEL = 0.998
SETTLING_LEVEL = 0.95  # after a sizeable cut, more movement the same way needs less proof
CLIMB_BATCHES = 12
CLIMB_SKIPS = 1 / 16  # of the run, so that a wild start does not hide the climb
STEADY_CLIMB = 0.8  # a correlation with time that a stable run's ups and downs seldom reach


class Status(StrEnum):
    OK = "ok"
    CONSTANT = "constant"
    TOO_SHORT = "too short"
    DRIFTING = "drifting"


@dataclass(frozen=True)
class Demands:
    fewest_values: int
    longest_transient: float  # as a share of the run


# Under 50 values a random walk too often passes for steady output. A transient that shows for
# more than a fifth of one run is hard to tell from a trend.
OF_ONE_RUN = Demands(50, 1 / 5)
# Replications show a transient for longer, and test what is left of it more keenly.
OF_REPLICATIONS = Demands(20, 2 / 5)


@dataclass(frozen=True)
class Verdict:
    status: Status
    reason: str = ""
    needed: int | None = None

    @property
    def reliable(self) -> bool:
        return self.status in (Status.OK, Status.CONSTANT)


def judge(run: Run, memories: float, trending: bool, demands: Demands) -> Verdict:
    """`memories` and `trending` come from the run itself, or from the replications behind it."""
    length = len(run)
    if length < demands.fewest_values:
        return _too_short("there are too few values to judge", length, AMPLE_VALUES / length)
    if (events := _rare_events(run)) is not None:
        cause = "the output's ups and downs are confined to a few stretches"
        return _too_short(cause, length, AMPLE_EVENTS / events)
    unsettled = run.end > demands.longest_transient * length
    if memories >= FEWEST_MEMORIES and not (unsettled or trending):
        return Verdict(Status.OK)
    if direction := _drift(run.sums):
        return _drifting(direction)
    shortfall = AMPLE_MEMORIES / max(memories, LEAST_MEASURABLE)
    multiple = max(shortfall, AMPLE_TRANSIENTS * run.end / length)
    if unsettled:
        return _too_short("the warm-up takes up too much of it", length, multiple)
    if trending:
        return _too_short("its level has not clearly settled", length, multiple)
    return _too_short("its slow swings have not averaged out", length, multiple)


def is_trending(run: Run, statistic: float, df: float) -> bool:
    """Whether a t statistic for the slope after the cut shows that the level still moves."""
    if df < 1 or statistic < t_critical(SETTLING_LEVEL, df):
        return False
    if run.cut > SIZEABLE_CUT * len(run):
        rose = run.mean > run.sums.mean(0, run.cut)
        if rose == (climb(run.means) > 0):
            return True
    return statistic > t_critical(TREND_LEVEL, df)


def constant_from(series: Floats, sums: RunningSums) -> int | None:
    """Where the output becomes constant for good, unless that may be a lull between events."""
    if sums.tails[len(series) // 2 :].any():
        return None
    differs = series != sums.centre
    start = int(np.count_nonzero(differs))
    if start == 0:
        return 0
    approach = differs[:start].all() and start <= OF_ONE_RUN.longest_transient * len(series)
    return start if approach and np.count_nonzero(np.diff(series)) >= FEWEST_EVENTS else None


def climb(means: Floats) -> float:
    """The correlation of standardised means with time."""
    time = np.arange(len(means)) - (len(means) - 1) / 2
    centred = means - means.mean()
    spread = math.sqrt((time @ time) * (centred @ centred))
    return float(time @ centred) / spread if spread else 0.0


def _rare_events(run: Run) -> int | None:
    """How often an all-but-constant run leaves its value; None if that is often enough."""
    away = np.abs(run.means - np.median(run.means)) > NO_DEPARTURE
    events = int(away[0]) + int(np.count_nonzero(away[1:] > away[:-1]))
    if not run.sums.tails[len(run) // 2 :].any():
        return max(1, events)
    # With no departure at all, every batch holds whole cycles of periodic output.
    rare = 0 < events < FEWEST_EVENTS and 2 * np.count_nonzero(away) < len(away)
    return events if rare else None


def _drift(sums: RunningSums) -> float:
    """Positive for a steady rise that lasts into the later half, negative for a fall, else 0."""
    totals = batch_totals(sums, int(CLIMB_SKIPS * len(sums)), CLIMB_BATCHES)[0]
    means = standardised(totals)[0]
    whole, late = climb(means), climb(means[len(means) // 2 :])
    return whole if abs(whole) > STEADY_CLIMB and whole * late > 0 else 0.0


def _drifting(direction: float) -> Verdict:
    return Verdict(
        Status.DRIFTING,
        f"The output is still drifting {'up' if direction > 0 else 'down'}wards late in the run, "
        "so it shows no steady state. Check whether the system is overloaded or its inputs change "
        "over time; if not, run at least 10 times as long to see whether it levels off.",
    )


def _too_short(cause: str, length: int, multiple: float) -> Verdict:
    # One significant figure is all that the estimate deserves.
    unit = 10 ** int(math.log10(max(2, multiple)))
    times = math.ceil(max(2, multiple) / unit) * unit
    reason = f"The run is too short: {cause}. Run about {times:,} times as long."
    return Verdict(Status.TOO_SHORT, reason, times * length)
