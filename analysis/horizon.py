"""Do the data come from a terminating or a steady-state simulation?"""

from dataclasses import dataclass

from analysis.measures import Measure, SeriesMeasure
from analysis.runs import Steps
from analysis.steady_state import Status, recommended_warmup
from analysis.traces import trace

SHORT_RUN = 200
LONG_RUN = 1000


@dataclass(frozen=True)
class Horizon:
    terminating: bool
    reason: str


def guess_horizon(measure: Measure) -> Horizon:
    """A guess from the shape of the data. Only the modeller knows what the study is for."""
    if not isinstance(measure, SeriesMeasure):
        return Horizon(True, "the file has whole-run figures only, with nothing over time")
    runs = measure.runs
    if len(runs) == 1:
        if len(runs[0].values) < SHORT_RUN:
            return Horizon(True, "there is one short run")
        return Horizon(False, "there is one long run")
    emptied = all(isinstance(run, Steps) and run.values[-1] == 0 for run in runs)
    longest = max(len(run.values) for run in runs)
    if longest < SHORT_RUN:
        return Horizon(True, "there are several short replications")
    if longest < 3 * LONG_RUN and emptied and len({run.end for run in runs}) > 2:
        return Horizon(True, "each replication ends once the system is empty")
    if longest < LONG_RUN and recommended_warmup(trace(runs).rows).status not in (
        Status.OK,
        Status.CONSTANT,
    ):
        return Horizon(True, "the replications are short and end before they settle")
    return Horizon(False, "the replications are long enough to settle")
