"""Which of a study's scenarios does each new one continue?"""

from collections import Counter
from collections.abc import Sequence

from analysis.data.rounds.constants import conflicts
from analysis.data.study import Scenario


def matches(old: Sequence[Scenario], new: Sequence[Scenario]) -> dict[int, int]:
    """From the place of a new scenario to that of the old one. No old one is matched twice."""
    by_levels: dict[object, list[int]] = {}
    for place, scenario in enumerate(old):
        by_levels.setdefault(frozenset(scenario.factors.items()), []).append(place)
    by_name = {scenario.name: place for place, scenario in enumerate(old)}
    claims = {}
    for place, scenario in enumerate(new):
        same = by_levels.get(frozenset(scenario.factors.items())) if scenario.factors else []
        if same is None:  # one of the files may leave out the factors that it does not vary
            same = [at for at, other in enumerate(old) if other.factors.keys() & scenario.factors]
        same = [at for at in same if may_be_one(old[at], scenario)]
        same = [at for at in same if not conflicts([(old[at], scenario)])] or same
        namesake = by_name.get(scenario.name, 0 if len(old) == len(new) == 1 else None)
        if len(same) == 1:
            claims[place] = same[0]
        elif namesake is not None and may_be_one(old[namesake], scenario):
            claims[place] = namesake
    uses = Counter(claims.values())
    return {
        place: at
        for place, at in claims.items()
        if uses[at] == 1 or old[at].name == new[place].name
    }


def is_unnamed(scenario: Scenario) -> bool:
    """Whether it has only its file's name, which says little about what was run."""
    file = scenario.source.replace("\\", "/")
    own = (file, file.rpartition("/")[2], file.rpartition("/")[2].rpartition(".")[0])
    return not scenario.factors and scenario.name in own


def may_be_one(a: Scenario, b: Scenario) -> bool:
    if a.model and b.model and a.model != b.model:
        return False
    return all(b.factors.get(factor, level) == level for factor, level in a.factors.items())
