"""From the loaded files to their scenarios, with each further round in its place."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.data.rounds.constants import levelled, still_true
from analysis.data.rounds.extending import extended, pairing, replaced
from analysis.data.study import Scenario, Study
from analysis.notes import Note, Severity, Topic, as_note, warning
from analysis.readers import ColumnMapping, names
from analysis.readers.assembly.combining import named_apart, side_by_side
from analysis.saved.parts import Asking, Part, Relation

QUESTION = "Is this more replications, a replacement, or different scenarios?"


def key_of(scenario: Scenario) -> str:
    """Its file and its name there, which other files cannot disturb."""
    return f"{scenario.replication_set or scenario.source}\n{scenario.name}"


def split_key(key: str) -> tuple[str, str]:
    origin, _, name = key.partition("\n")
    return origin, name


@dataclass(frozen=True, eq=False)
class Assembly:
    """`keys` go with the study's scenarios, whose names may still clash."""

    study: Study
    keys: tuple[str, ...]
    files: tuple[frozenset[str], ...]  # those that each scenario's numbers come from

    def sharing(self, part: Part, later: Iterable[Part] = ()) -> list[int]:
        """The places of the scenarios that have one of its measures, and came before it."""
        measures, unborn = part.reading.study.measure_names, {other.name for other in later}
        return [
            at
            for at, scenario in enumerate(self.study.scenarios)
            if self.files[at] - unborn and any(name in scenario.measures for name in measures)
        ]

    def pairs(self, part: Part, later: Iterable[Part] = ()) -> dict[int, int]:
        """From the place of each scenario in the file to that of the one which it goes with."""
        more, among = part.reading.study, self.sharing(part, later)
        chosen = [at for at in among if self.keys[at] == part.arrival.target]
        if chosen and len(more.scenarios) == 1:
            return {0: chosen[0]}
        return pairing(self.study, more, among)

    def joined(self, part: Part, pairs: Mapping[int, int], same_round: bool = False) -> "Assembly":
        more, replaces = part.reading.study, part.arrival.relation is Relation.REPLACEMENT
        if replaces or not pairs:
            study = replaced(self.study, more, pairs)
        else:
            study = extended(self.study, more, pairs, same_round)
        new = [key_of(s) for place, s in enumerate(more.scenarios) if place not in pairs]
        files = [*self.files, *(frozenset([part.name]) for _ in new)]
        for at in pairs.values():
            files[at] = frozenset([part.name]) if replaces else files[at] | {part.name}
        return Assembly(study, (*self.keys, *new), tuple(files))

    def with_levels(self, apart: Iterable[Part]) -> "Assembly":
        """Files that stand side by side share their factors, as those that are joined do."""
        columns = [name for part in apart for name in part.arrival.factors]
        scenarios = tuple(levelled(self.study.scenarios, columns))
        notes = still_true(self.study.notes, scenarios)
        return replace(self, study=replace(self.study, scenarios=scenarios, notes=notes))

    @property
    def scenarios(self) -> dict[str, Scenario]:
        return dict(zip(self.keys, self.study.scenarios, strict=True))

    def finished(self) -> Study:
        notes: list[str] = list(self.study.notes)
        scenarios = named_apart(self.study.scenarios, notes)
        return replace(self.study, scenarios=scenarios, notes=tuple(map(as_note, notes)))


def assembled(parts: Sequence[Part]) -> Assembly:
    apart = {part.name: part for part in parts if part.arrival.relation is Relation.APART}
    study = side_by_side(
        [part.reading.study for part in apart.values()],
        lambda name: apart[name].mapping if name in apart else ColumnMapping(),
    )
    owners: dict[str, set[str]] = {}
    for part in apart.values():
        for scenario in part.reading.study.scenarios:
            owners.setdefault(key_of(scenario), set()).add(part.name)
    keys = [key_of(scenario) for scenario in study.scenarios]
    files = tuple(frozenset(owners.get(key, ())) for key in keys)
    whole = Assembly(study, tuple(names.distinct(keys)), files)
    if len(apart) > 1 and parts[-1].arrival.drop:  # studies of format 3 or less open as they were
        whole = whole.with_levels(apart.values())
    last_drop = parts[0].arrival.drop if parts else 0
    for place, part in enumerate(parts):
        if part.name not in apart:
            pairs, before = whole.pairs(part, parts[place + 1 :]), whole.study.rounds
            whole = whole.joined(part, pairs, same_round=part.arrival.drop == last_drop)
            whole = replace(whole, study=_without_its_questions(whole.study, part))
            if whole.study.rounds > before:
                last_drop = part.arrival.drop
    asked = (
        Note(f"{part.name}: {part.arrival.why} {QUESTION}", Topic.ROUNDS, Severity.QUESTION)
        for part in parts
        if part.arrival.asking is Asking.QUESTION
    )
    return replace(whole, study=replace(whole.study, doubts=(*whole.study.doubts, *asked)))


def _without_its_questions(study: Study, part: Part) -> Study:
    """The file's one question stands for them. Once it is answered, they stay as warnings."""
    own = [doubt for doubt in study.doubts if doubt.kind is Topic.ROUNDS]
    kept = [] if part.arrival.asking is Asking.QUESTION else own
    return replace(
        study,
        notes=(*study.notes, *(warning(doubt, Topic.ROUNDS) for doubt in kept)),
        doubts=tuple(doubt for doubt in study.doubts if doubt not in own),
    )
