"""Is a new file more replications, a replacement, or different scenarios?"""

import re
from collections.abc import Sequence
from dataclasses import replace

from analysis.data.measures import SummaryMeasure
from analysis.data.rounds import wording
from analysis.data.rounds.constants import conflicts, with_factors
from analysis.data.rounds.exports import export_kind, is_one_run, mostly_shared
from analysis.data.rounds.extending import all_factors, extended
from analysis.data.rounds.matching import is_unnamed
from analysis.data.rounds.tables import all_labels
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.saved.assembling import Assembly
from analysis.saved.parts import Arrival, Asking, Part, Relation

MORE, REPLACEMENT, APART = Relation
# They start from the same seeds every time, so other results mean another model. Simio's table
# of responses is left out, since many a script writes the same columns.
_FIXED_SEEDS = ("ARENA", "Simio project", "Simio result")


def guessed(loaded: Assembly, part: Part) -> Arrival:
    """The likeliest answer, and whether it must be asked."""
    more, settled = part.reading.study, Arrival(drop=part.arrival.drop)
    if part.example or any(scenario.replication_set for scenario in more.scenarios):
        return settled  # files of one replication each are joined by their names
    if not mostly_shared(more.measure_names, loaded.study.measure_names):
        return settled
    factors = all_factors(loaded.study, more)
    new = [with_factors(scenario, factors) for scenario in more.scenarios]
    pairs = loaded.pairs(replace(part, arrival=settled))
    if not pairs and len(new) == 1 and is_unnamed(new[0]):
        settled = replace(settled, target=_namesake(loaded, new[0]))
        pairs = loaded.pairs(replace(part, arrival=settled))
    if not pairs:
        return settled
    both = [(with_factors(loaded.study.scenarios[at], factors), new[k]) for k, at in pairs.items()]
    relation, asking, why = _verdict(loaded, part, pairs, both)
    is_plainly_apart = (relation, asking) == (APART, Asking.OFFER) and both[0][0].name != new[
        0
    ].name
    if asking is not Asking.NOTHING and not is_plainly_apart and (found := conflicts(both)):
        why = wording.differing(found)
        return replace(settled, asking=Asking.QUESTION, why=why, factors=tuple(found))
    return replace(settled, relation=relation, asking=asking, why=why)


def _namesake(loaded: Assembly, new: Scenario) -> str:
    """The scenario of the latest report that had the same file name."""
    reports = ((key, old) for key, old in reversed(loaded.scenarios.items()) if is_unnamed(old))
    return next((key for key, old in reports if _original(old) == _original(new)), "")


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
        return MORE, Asking.NOTHING, ""
    if not (is_unnamed(old) or is_unnamed(new) or new.factors or old.name == new.name):
        return APART, Asking.OFFER, "Its scenario has another name."
    # Two reports are usually two scenarios, so only strong evidence joins them.
    unnamed = len(more.scenarios) == 1 and (is_unnamed(new) or is_unnamed(old))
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
        asking = Asking.OFFER if other is APART and len(more.scenarios) == 1 else asking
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
