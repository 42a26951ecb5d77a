"""The few measures to start with, out of the hundreds that a simulator reports."""

import re

import numpy as np

from analysis.data.measures import ARENA_LEVEL, Measure, ReplicationMeasure, SummaryMeasure
from analysis.data.study import Study

FEW = 4
MOST_RESPONSES = 12
# One of each question that a queueing model is usually asked. A miss only changes the order.
USUAL_QUESTIONS = tuple(
    re.compile(words, re.IGNORECASE)
    for words in (
        r"total ?time|time ?in ?system|flow ?time|cycle ?time",
        r"wait|time ?in ?queue|delay",
        r"system\W*number ?out|throughput|served",
        r"utili[sz]",
        r"\bwip\b|number ?in ?(system|queue)",
    )
)


def varies(measure: Measure) -> bool:
    """False for the many zeros and constants in a simulator's report."""
    if isinstance(measure, SummaryMeasure):
        return bool(measure.mean)
    if isinstance(measure, ReplicationMeasure):
        return bool(np.ptp(measure.values) if len(measure.values) > 1 else measure.values.any())
    return bool(np.ptp(measure.runs[0].values[:10_000]))


def _has_own_half_width(measure: Measure) -> bool:
    return isinstance(measure, ReplicationMeasure) and measure.arena_half_width_at(ARENA_LEVEL) > 0


def starting_measures(study: Study) -> list[str]:
    """The simulator's own responses; else the usual questions, then the first that vary."""
    responses = (name for s in study.scenarios for name in s.responses if name in s.measures)
    if own := list(dict.fromkeys(responses)):
        return own[:MOST_RESPONSES]
    measures = study.scenarios[0].measures
    varying = [name for name, measure in measures.items() if varies(measure)] or list(measures)
    shared = [name for name in varying if name in study.scenarios[-1].measures] or varying
    # Of one replication's measures, only some come with a half-width of ARENA's: lead with one.
    bounded = [name for name in shared if _has_own_half_width(measures[name])]
    usual = [next(filter(q.search, [*bounded, *shared]), "") for q in USUAL_QUESTIONS]
    leading = [name for name in usual if name in bounded] or bounded[:1]
    return list(dict.fromkeys(filter(None, [*leading, *usual, *shared])))[:FEW]


def larger_is_better(study: Study, measure: str, stated: bool | None = None) -> bool | None:
    """The user's word, else what the file or example states; None if nobody has said."""
    if stated is not None:
        return stated
    given = {s.larger_is_better[measure] for s in study.scenarios if measure in s.larger_is_better}
    return given.pop() if len(given) == 1 else None
