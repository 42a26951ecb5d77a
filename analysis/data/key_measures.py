"""The few measures to start with, out of the hundreds that a simulator reports.

Names are only hints here: a miss changes which measure is shown first, and never a number.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from analysis.data.measures import (
    ARENA_LEVEL,
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
)
from analysis.data.study import Scenario, Study

FEW = 4
MOST_OWN = 2  # of the modeller's tallies, before the usual questions
MOST_RESPONSES = 12
_SCENARIOS_LOOKED_AT = 20


def _patterns(*each: str) -> tuple[re.Pattern[str], ...]:
    return tuple(re.compile(words, re.IGNORECASE) for words in each)


# What a queueing model is usually asked, each with its names from the best to the loosest.
_TIME_IN_SYSTEM = _patterns(
    r"[.:] ?total ?time$|\[population\].*timeinsystem",
    r"total\W?time|time\W?in\W?system|(flow|cycle|lead)\W?time|sojourn|(tiempo|tempo).*sistema",
)
_WAIT = _patterns(
    r"[.:] ?wait ?time$",
    r"waiting ?time|inputbuffer.*timeinstation|timewaiting",
    r"(?<!number )wait|time\W?in\W?queue|\bq(ueue)?\W?time|delay|espera",
)
_THROUGHPUT = _patterns(
    r"system\W*number ?out|numberdestroyed", r"\.numberout", r"(?<!\.)throughput|served|number ?out"
)
_UTILISATION = _patterns(
    r"[.:] ?(instantaneous )?utilization$|scheduled ?utilization", r"utili[sz]"
)
_IN_SYSTEM = _patterns(
    r"\bwip\b|number\W?in\W?system", r"number ?(in ?queue|waiting)|queue\W?length"
)
USUAL_QUESTIONS = (_TIME_IN_SYSTEM, _WAIT, _THROUGHPUT, _UTILISATION, _IN_SYSTEM)
_ABOUT_THE_BOTTLENECK = (_WAIT, _UTILISATION)  # so the largest is the one to show

# A last "min" is minutes. Simio's counts of observations say as little as its extremes.
_EXTREME = re.compile(
    r"(?i:m[aá]xim|m[ií]nim)(?i:um|[oa])|(?:(?<![A-Za-z])(?:max|MAX)|Max)(?![a-z])"
    r"|^(?:min|MIN)(?![a-z])|^Min(?![a-z])|Min(?=[A-Z])|\.(?:Observations|Occurrences)$"
)
# The statistics that ARENA and Simio keep unasked. ARENA's report cuts names at 42 characters.
_AUTOMATIC = re.compile(
    r"[.:] ?(?:(?:N?VA|Wait|Tran|Transfer|Other|Total|Waiting|Busy|Idle|Usage) ?(?:Time|Cost)"
    r"(?: ?Per ?Entity)?|WIP|(?:Total )?Number ?(?:In|Out|Busy|Scheduled|Seized|InQueue|Waiting)"
    r"|(?:Scheduled|Instantaneous)? ?Utilization|NumEntTrans|Number Entities Transferring"
    r"|Length ?Accumulated|Blocked)$| Number (?:In|Out)$|Accum ?\w* ?(?:Time|Cost)$"
    r"|\.(?:Content|FlowTime|Throughput|HoldingTime|Capacity|ResourceState|Costs|Travel)\.\w+\.\w+$"
)
_CUT = re.compile(r"[^:]{41,42}(?: \(\d+\))?")


def varies(measure: Measure) -> bool:
    """False for the many zeros and constants in a simulator's report."""
    if isinstance(measure, SummaryMeasure):
        return bool(measure.mean) and measure.half_width != 0
    if isinstance(measure, ReplicationMeasure):
        return bool(np.ptp(measure.values) if len(measure.values) > 1 else measure.values.any())
    return bool(np.ptp(measure.runs[0].values[:10_000]))


def _values(measure: Measure) -> Sequence[float]:
    """Enough of them to tell a measure's size, and whether it is a count."""
    if isinstance(measure, SummaryMeasure):
        return [measure.mean]
    values = measure.runs[0].values if isinstance(measure, SeriesMeasure) else measure.values
    return values[:100].tolist()


def _says_something(name: str, scenarios: Sequence[Scenario]) -> bool:
    """Whether it varies within a scenario, or from one to another."""
    own = [s.measures[name] for s in scenarios[:_SCENARIOS_LOOKED_AT] if name in s.measures]
    return not own or any(map(varies, own)) or len({tuple(_values(m)[:1]) for m in own}) > 1


def _has_own_half_width(measure: Measure) -> bool:
    return isinstance(measure, ReplicationMeasure) and measure.arena_half_width_at(ARENA_LEVEL) > 0


def _once(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))


def starting_measures(study: Study) -> list[str]:
    """The primary response, the objective, what is limited or derived; then the other responses.

    With no responses: the modeller's own tallies, then the usual questions, then what varies.
    """
    scenarios = study.scenarios
    stated = _once(
        name
        for s in scenarios
        for name in (s.objective, *s.at_least, *s.at_most)
        if name in s.measures
    )
    responses = _once(name for s in scenarios for name in s.responses if name in s.measures)
    if not responses:
        return _once([*stated, *study.formulas, *_among_statistics(scenarios)])
    telling = [name for name in responses if name in stated or _says_something(name, scenarios)]
    telling = telling or responses
    leading = _once(
        [*(name for name in responses[:1] if name in telling), *stated, *study.formulas]
    )
    others = sorted(
        (n for n in telling if n not in leading), key=lambda n: bool(_EXTREME.search(n))
    )
    return [*leading, *others[: max(0, MOST_RESPONSES - len(leading))]]


def asked_measures(study: Study) -> list[str]:
    """The key measures that there was a reason to ask about: coming first in a file is none."""
    if len(every := study.measure_names) <= FEW:
        return every
    key = starting_measures(study)
    if any(s.responses for s in study.scenarios) or any(map(_AUTOMATIC.search, every)):
        return key
    usual = {name for question in USUAL_QUESTIONS for name in _first_named(question, key)}
    return [name for name in key if name in usual or name in study.formulas]


def _among_statistics(scenarios: Sequence[Scenario]) -> list[str]:
    measures, others = scenarios[0].measures, scenarios[1:_SCENARIOS_LOOKED_AT]
    names = list(measures)
    for is_wanted in (
        lambda name: not _EXTREME.search(name),
        lambda name: _says_something(name, scenarios),
        lambda name: 2 * sum(name in s.measures for s in others) >= len(others),
    ):
        names = list(filter(is_wanted, names)) or names
    usual = [_answer(question, names, measures) for question in USUAL_QUESTIONS]
    own = _modellers_own(names, measures) if any(map(_AUTOMATIC.search, measures)) else []
    chosen = _once([*own[:MOST_OWN], *_once(usual)[:FEW]])
    chosen = _once([*chosen, *own, *names])[: max(FEW, len(chosen))]
    # Of one replication's measures, only some come with a half-width of ARENA's: lead with one.
    bounded = [name for name in chosen if _has_own_half_width(measures[name])]
    return _once([*bounded[:1], *chosen])


def _first_named(question: Sequence[re.Pattern[str]], names: Sequence[str]) -> list[str]:
    spaced = [name.replace("_", " ") for name in names]
    found = ([n for n, s in zip(names, spaced, strict=True) if p.search(s)] for p in question)
    return next(filter(None, found), [])


def _answer(
    question: Sequence[re.Pattern[str]], names: Sequence[str], measures: Mapping[str, Measure]
) -> str:
    found = _first_named(question, names)
    found = [name for name in found if _has_own_half_width(measures[name])] or found
    if question in _ABOUT_THE_BOTTLENECK and all(map(_AUTOMATIC.search, found)):
        return max(found, key=lambda name: float(np.mean(_values(measures[name]))), default="")
    return next(iter(found), "")


def _modellers_own(names: Sequence[str], measures: Mapping[str, Measure]) -> list[str]:
    """Those that answer a usual question come first. Counters are left out."""
    own = [
        name
        for name in names
        if not _AUTOMATIC.search(name) and not ("." in name and _CUT.fullmatch(name))
        if not all(value.is_integer() for value in map(float, _values(measures[name])))
    ]
    asked = (_first_named(question, own)[:1] for question in (_TIME_IN_SYSTEM, _WAIT))
    return _once([*(name for first in asked for name in first), *own])


def larger_is_better(study: Study, measure: str, stated: bool | None = None) -> bool | None:
    """The user's word, else what the file or example states; None if nobody has said."""
    if stated is not None:
        return stated
    given = {s.larger_is_better[measure] for s in study.scenarios if measure in s.larger_is_better}
    return given.pop() if len(given) == 1 else None
