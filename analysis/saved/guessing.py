"""Is a new file more replications, a replacement, or different scenarios?"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from analysis.data.measures import Measure, SeriesMeasure, SummaryMeasure
from analysis.data.rounds.exports import export_kind, is_one_run, mostly_shared
from analysis.data.rounds.extending import all_factors, extended
from analysis.data.rounds.matching import with_factors
from analysis.data.rounds.repeats import NO_COINCIDENCE, overlap
from analysis.data.rounds.tables import all_labels
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.readers import names
from analysis.saved.assembling import Assembly
from analysis.saved.parts import Arrival, Asking, Part, Relation

MORE, REPLACEMENT, APART = Relation
# They start from the same seeds every time, so other results mean another model.
_FIXED_SEEDS = ("ARENA", "Simio")
_MOST_TRIED = 100  # scenarios, in search of the one that a file repeats


def guessed(loaded: Assembly, part: Part) -> Arrival:
    """The likeliest answer, and whether it must be asked."""
    more, settled = part.reading.study, Arrival(drop=part.arrival.drop)
    if part.example or any(scenario.replication_set for scenario in more.scenarios):
        return settled  # files of one replication each are joined by their names
    if not mostly_shared(more.measure_names, loaded.study.measure_names):
        return settled
    factors = all_factors(loaded.study, more)
    new = [with_factors(scenario, factors) for scenario in more.scenarios]
    settled = replace(settled, target=_target(loaded, new))
    if not (pairs := loaded.pairs(replace(part, arrival=settled))):
        return settled
    both = [(with_factors(loaded.study.scenarios[at], factors), new[k]) for k, at in pairs.items()]
    relation, asking, why = _verdict(loaded, part, pairs, both)
    return replace(settled, relation=relation, asking=asking, why=why)


def _target(loaded: Assembly, new: Sequence[Scenario]) -> str:
    """A report names no scenario, so it is known by the results that it repeats."""
    if len(new) > 1 or not _is_unnamed(new[0]):
        return ""
    latest = islice(reversed(loaded.scenarios.items()), _MOST_TRIED)
    alike = [(key, old) for key, old in latest if mostly_shared(new[0].measures, old.measures)]
    for key, old in alike:
        if is_one_run(old, new[0]) or _repeats(old, new[0]):
            return key
    namesakes = (key for key, old in alike if _original(old) == _original(new[0]))
    return next((key for key in namesakes if _is_unnamed(loaded.scenarios[key])), "")


def _repeats(old: Scenario, new: Scenario) -> bool:
    glanced = islice((name for name in new.measures if name in old.measures), 10)
    starts = ((_first_value(old[name]), _first_value(new[name])) for name in glanced)
    if not all(math.isclose(a, b, rel_tol=0.01, abs_tol=0.01) for a, b in starts):
        return False
    shared = overlap(old, new, (), 1)
    return shared.chance < NO_COINCIDENCE and not shared.changed


def _first_value(measure: Measure) -> float:
    if isinstance(measure, SummaryMeasure):
        return 0.0
    return float((measure.runs[0] if isinstance(measure, SeriesMeasure) else measure).values[0])


def _is_unnamed(scenario: Scenario) -> bool:
    return not scenario.factors and scenario.name == names.file_stem(scenario.source)


def first_name(file: str) -> str:
    """Without the number that a second copy is given."""
    return re.sub(r"( ?\(\d+\))+(?=\.\w+$|$)", "", file)


def _original(scenario: Scenario) -> str:
    return first_name(scenario.source)


def _verdict(
    loaded: Assembly, part: Part, pairs: dict[int, int], both: Sequence[tuple[Scenario, Scenario]]
) -> tuple[Relation, Asking, str]:
    more = part.reading.study
    old, new = both[0]
    if export_kind(old) != export_kind(new) and all(is_one_run(*pair) for pair in both):
        return MORE, Asking.OFFER, "It is another export of the same replications."
    if not (_is_unnamed(old) or _is_unnamed(new) or new.factors or old.name == new.name):
        return APART, Asking.OFFER, "Its scenario has another name."
    # Two reports are usually two scenarios, so only strong evidence joins them.
    unnamed = len(more.scenarios) == 1 and (_is_unnamed(new) or _is_unnamed(old))
    asking = Asking.OFFER if unnamed else Asking.QUESTION
    other = REPLACEMENT if not unnamed and _original(old) == _original(new) else APART
    try:
        pooled = extended(loaded.study, more, pairs)
    except InputError as error:
        return other, asking, str(error)
    trial = pooled.history[-1]
    if any(isinstance(m, SummaryMeasure) for m in new.measures.values()):
        is_longer = not unnamed and any(0 < a < b for a, b in trial.counts.values())
        return (MORE if is_longer else other), asking, "It holds means, which cannot be pooled."
    if trial.changed or (
        trial.labels and not trial.repeats and part.reading.format.startswith(_FIXED_SEEDS)
    ):
        return other, asking, "Its results do not fit the earlier ones, as if the model changed."
    if len(pooled.doubts) > len({*loaded.study.doubts, *more.doubts}):
        return (APART if unnamed else MORE), asking, "Only some of it clearly repeats earlier runs."
    if trial.repeats:
        if unnamed and is_one_run(old, new) and _original(old) != _original(new):
            return APART, asking, "Its results equal those of another file."
        return MORE, Asking.OFFER, "It repeats earlier replications, which count once."
    if trial.labels:
        why = "Its replications have the same numbers as earlier ones, with other results."
        return (APART if unnamed else MORE), asking, why
    if unnamed and not _goes_on(old, new):  # they may be the seeds of another scenario
        return APART, asking, "Its replications have other numbers than the earlier ones."
    return MORE, Asking.OFFER, "Its replications go on from the earlier ones."


def _goes_on(old: Scenario, new: Scenario) -> bool:
    last, first = all_labels(old.measures.values())[-1:], all_labels(new.measures.values())[:1]
    return [str(int(k) + 1) for k in last if k.isdecimal() and len(k) < 30] == list(first)
