"""Do the data come from a terminating or a steady-state simulation?"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from analysis.data.measures import Measure, SeriesMeasure
from analysis.data.runs import Steps, full_length
from analysis.long_run.automatic.verdict import OF_REPLICATIONS, Status
from analysis.printing import Result
from analysis.warmup.cycles import find_period
from analysis.warmup.cycles.wording import cycle_name, hours_in_unit
from analysis.warmup.hump import HUMP, POSSIBLE, may_be_a_day, quiet_at_both_ends, share_a_hump
from analysis.warmup.settling import Settling

SHORT_RUN = 200
LONG_RUN = 1000
SHORTEST_SHIFT = 6  # hours

WORKING_DAY = "the system builds up and winds down again, as in a working day"
WHICH = (
    "Does the real system start afresh each time and then close (terminating), or does it run "
    "on (steady-state)?"
)


@dataclass(frozen=True)
class Horizon(Result):
    """`question` is for the modeller, where the data leave the guess open; otherwise it is ""."""

    terminating: bool
    reason: str
    question: str = ""


def guess_horizon(measure: Measure) -> Horizon:
    """A guess from the shape of the data. Only the modeller knows what the study is for."""
    return horizon_of(measure, lambda series: Settling.of(series.runs, find_period(series.runs)))


def horizon_of(measure: Measure, settling_of: Callable[[SeriesMeasure], Settling]) -> Horizon:
    if not isinstance(measure, SeriesMeasure):
        return Horizon(True, "the file has whole-run figures only, with nothing over time")
    runs = measure.runs
    if len(runs) == 1:
        if len(runs[0].values) < SHORT_RUN:
            return Horizon(True, "there is one short run")
        if quiet_at_both_ends(runs) and settling_of(measure).cycle is None:
            return Horizon(True, WORKING_DAY, f"{_sentence(WORKING_DAY)} {WHICH}")
        if may_be_a_day(runs[0]) and settling_of(measure).cycle is None:
            maybe = "the run is less busy at its start and its end, as a working day is"
            return Horizon(False, maybe, f"{_sentence(maybe)} {WHICH}")
        return Horizon(False, "there is one long run")
    emptied = all(isinstance(run, Steps) and run.values[-1] == 0 for run in runs)
    lengths = [len(run.values) for run in full_length(runs)]
    if max(lengths) < 3 * LONG_RUN and emptied and len({run.end for run in runs}) > 2:
        return Horizon(True, "each replication ends once the system is empty")
    if min(lengths) < OF_REPLICATIONS.fewest_values and max(lengths) < SHORT_RUN:
        return Horizon(True, "there are several short replications")
    return _from_settling(measure, settling_of(measure), max(lengths))


def _from_settling(measure: SeriesMeasure, settling: Settling, longest: int) -> Horizon:
    advice, cycle = settling.advice, settling.cycle
    if cycle and cycle.period * hours_in_unit(measure, unknown=math.inf) < SHORTEST_SHIFT:
        cycle = None  # a timetable, which a single day can have as well
    if advice.reason == HUMP.reason:
        return Horizon(True, WORKING_DAY)
    if advice.status is Status.DRIFTING:
        drift = "the output is still drifting when the replications end, as under overload"
        return Horizon(longest < LONG_RUN and not cycle, drift, f"{_sentence(drift)} {WHICH}")
    if cycle and cycle.can_be_levelled():
        name = cycle_name(cycle.period, measure)
        return Horizon(False, f"the replications run on from one {name} to the next")
    if longest < SHORT_RUN:
        return Horizon(True, "there are several short replications")
    rows = settling.judged.rows
    if len(rows) > 1 and len(rows[0]) >= SHORT_RUN and share_a_hump(rows, POSSIBLE):
        maybe = "the replications may wind down before they end, as a working day does"
        return Horizon(False, maybe, f"{_sentence(maybe)} {WHICH}")
    if advice.reliable:
        return Horizon(False, "the replications are long enough to settle")
    if longest < LONG_RUN:
        short = "the replications are short and end before they settle"
        return Horizon(True, short, f"{_sentence(short)} {WHICH}")
    return Horizon(False, "the replications are long, though they have not clearly settled")


def _sentence(clause: str) -> str:
    return f"{clause.capitalize()}."
