"""What a study is made from: the files that a user loaded, and their changes to the scenarios."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

from analysis.data.formulas.revising import revised
from analysis.data.measures import SummaryMeasure
from analysis.data.rounds.matching import matches, may_be_one
from analysis.data.study import Scenario, Study, with_formulas
from analysis.readers import merge_scenarios
from analysis.saved.assembling import Assembly, assembled, split_key
from analysis.saved.guessing import guessed
from analysis.saved.parts import Arrival, Asking, Relation
from analysis.saved.parts import Part as Part

MOST_COMPARED = 40  # files in one drop


@dataclass(frozen=True)
class Edit:
    """The user's changes to one scenario; None leaves that side of it as the file had it."""

    name: str | None = None
    replications: int | None = None
    factors: Mapping[str, float | str] | None = None


@dataclass(frozen=True, eq=False)
class Workspace:
    """Summaries state neither their replications nor their level, so the user may."""

    parts: tuple[Part, ...] = ()
    edits: Mapping[str, Edit] = field(default_factory=dict)
    summary_replications: int | None = None
    summary_level: float | None = None
    formulas: Mapping[str, str] = field(default_factory=dict)  # each may use those before it

    @cached_property
    def assembly(self) -> Assembly:
        return assembled(self.parts)

    @cached_property
    def _combined(self) -> Study:
        return self.assembly.finished()

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        """The edited scenarios before merging, under keys that other files cannot disturb."""
        keyed = zip(self.assembly.keys, self._combined.scenarios, strict=True)
        return {key: self._edited(scenario, self.edits.get(key, Edit())) for key, scenario in keyed}

    @cached_property
    def study(self) -> Study:
        return with_formulas(self.as_read, self.formulas)

    def with_formula(self, name: str, formula: str | None, was: str = "") -> "Workspace":
        """Adds or changes it, or for None removes it, if all the others still work.

        `was` is its name until now. The formulas that use it follow a change of name.
        """
        study, formulas = revised(self.study, self.formulas, was or name, name, formula)
        changed = self._with_work(formulas=formulas)
        vars(changed).update(scenarios=self.scenarios, as_read=self.as_read, study=study)
        return changed

    @cached_property
    def as_read(self) -> Study:
        """Scenarios that the user gave one name are merged; unlike runs are an InputError."""
        by_name = defaultdict(list)
        for scenario in self.scenarios.values():
            by_name[scenario.name].append(scenario)
        scenarios = (
            group[0] if len(group) == 1 else merge_scenarios(group, name)
            for name, group in by_name.items()
        )
        return replace(self._combined, scenarios=tuple(scenarios))

    def _edited(self, scenario: Scenario, edit: Edit) -> Scenario:
        count = edit.replications or self.summary_replications
        measures = scenario.measures
        if count or self.summary_level:
            measures = {
                name: replace(m, n=m.n or count, level=self.summary_level or m.level)
                if isinstance(m, SummaryMeasure)
                else m
                for name, m in measures.items()
            }
        factors = scenario.factors if edit.factors is None else edit.factors
        return replace(
            scenario, name=edit.name or scenario.name, measures=measures, factors=factors
        )

    def _with_work(self, **work: Any) -> "Workspace":
        """The files stay as they are, so they need not be put together again."""
        changed = replace(self, **work)
        vars(changed)["assembly"] = self.assembly
        return changed

    def with_parts(self, *parts: Part) -> "Workspace":
        """Adds the parts; one with the name of an earlier part takes its place."""
        by_name = {part.name: part for part in (*self.parts, *parts)}
        placed = list(by_name.values())
        for place, part in enumerate(placed):
            # Under other roles, a file may turn out to go with the earlier ones, or not to.
            if (
                (part,) == parts
                and part.arrival.drop
                and part.arrival.asking is not Asking.ANSWERED
            ):
                arrival = guessed(assembled(placed[:place]), part)
                if arrival.relation is not part.arrival.relation:
                    placed[place] = replace(part, arrival=arrival)
        return replace(self, parts=tuple(placed)).following(self.assembly.scenarios)

    def receiving(self, *parts: Part) -> "Workspace":
        """Adds files that came together, each in its likeliest relation to those before it."""
        drop = 1 + max((part.arrival.drop for part in self.parts), default=0)
        placed, loaded = list(self.parts), self.assembly
        for part in parts:
            part = replace(part, arrival=replace(part.arrival, drop=drop))
            arrival = guessed(loaded, part)
            is_plain = arrival.relation is Relation.APART and arrival.asking is Asking.OFFER
            if is_plain and len(parts) > 1:
                arrival = replace(arrival, asking=Asking.NOTHING)
            placed.append(replace(part, arrival=arrival))
            if len(parts) <= MOST_COMPARED:  # hundreds are compared only with the earlier files
                is_apart = arrival.relation is Relation.APART
                loaded = loaded.joined(placed[-1], {} if is_apart else loaded.pairs(placed[-1]))
                loaded = loaded.with_levels(placed[-1:]) if arrival.factors else loaded
        return replace(self, parts=tuple(placed))._after(self, placed[len(self.parts) :])

    def relating(self, name: str, relation: Relation, target: str | None = None) -> "Workspace":
        """Answers a file's question. Files that it wholly replaces are removed."""
        ((place, part),) = (each for each in enumerate(self.parts) if each[1].name == name)
        target = part.arrival.target if target is None else target
        arrival = replace(part.arrival, relation=relation, asking=Asking.ANSWERED, target=target)
        parts = (*self.parts[:place], replace(part, arrival=arrival), *self.parts[place + 1 :])
        moved = [parts[place]] if relation is not part.arrival.relation else []
        changed = replace(self, parts=parts)._after(self, moved)
        was, now = (
            set[str]().union(*a.files) for a in (assembled(self.parts[:place]), changed.assembly)
        )
        return changed.without(*(was - now))

    def without(self, *names: str) -> "Workspace":
        """The work stays. A file that went with a removed one comes to stand alone."""
        if not names:
            return self
        kept = [part for part in self.parts if part.name not in names]
        for place, part in enumerate(kept):
            earlier = {other.name for other in kept[:place]}
            if part.arrival == Arrival(drop=part.arrival.drop) or any(
                part.name in files and files & earlier for files in self.assembly.files
            ):
                continue
            if not assembled(kept[:place]).pairs(part):
                kept[place] = replace(part, arrival=Arrival(drop=part.arrival.drop))
        return replace(self, parts=tuple(kept)).following(self.assembly.scenarios)

    def without_counts(self) -> "Workspace":
        """How many replications a summary had, as the user stated it, is no guide to its rerun."""
        edits = {key: replace(edit, replications=None) for key, edit in self.edits.items()}
        return self._with_work(edits=edits, summary_replications=None)

    def _after(self, earlier: "Workspace", parts: Iterable[Part]) -> "Workspace":
        tied = (part for part in parts if part.arrival.relation is not Relation.APART)
        measures = (m for p in tied for m in p.reading.study.scenarios[0].measures.values())
        is_stale = any(isinstance(m, SummaryMeasure) and not m.n for m in islice(measures, 20))
        changed = self.following(earlier.assembly.scenarios)
        return changed.without_counts() if is_stale else changed

    def successors(self, before: Mapping[str, Scenario]) -> dict[str, str]:
        """From the key of each earlier scenario to that of the one which stands for it now."""
        now = self.assembly.scenarios
        gone, come = [k for k in before if k not in now], [k for k in now if k not in before]
        pairs = matches([before[key] for key in gone], [now[key] for key in come])
        if not pairs and [split_key(k)[0] for k in gone] == [split_key(k)[0] for k in come]:
            pairs = {place: place for place in range(len(come))}  # read again, under other names
        same = {k: k for k in before if k in now and may_be_one(before[k], now[k])}
        return same | {gone[at]: come[p] for p, at in pairs.items()}

    def following(self, before: Mapping[str, Scenario]) -> "Workspace":
        """Edits pass to the scenarios' successors. Those with none wait for their name."""
        if not self.edits:
            return self
        now = self.assembly.scenarios
        heirs = {new: old for old, new in self.successors(before).items()}
        waiting = {split_key(key)[1]: key for key in self.edits if key not in now}
        edits = dict(self.edits)
        for key in (key for key in now if key not in before):
            old = heirs.get(key) or (key if key in edits else waiting.pop(split_key(key)[1], key))
            if old in edits:
                edits[key] = edits.pop(old)
        for key in (key for key in now if heirs.get(key) != key and key in edits):
            edit, scenario = edits[key], now[key]
            if key not in heirs and not may_be_one(
                scenario, replace(scenario, factors=edit.factors or {})
            ):
                edit = replace(edit, name=None, factors=None)  # the file says that it is another
            others = (
                k
                for k in now
                if k != key and (edits.get(k, Edit()).name or now[k].name) == edit.name
            )
            is_taken = any(now[k].measures.keys() & scenario.measures.keys() for k in others)
            edits[key] = replace(edit, name=None) if is_taken else edit
        return self._with_work(edits=edits)

    def with_edits(self, changes: Mapping[str, Mapping[str, object]]) -> "Workspace":
        """`changes` gives, for each scenario's key, the fields of its Edit to set."""
        edits = dict(self.edits)
        for key, fields in changes.items():
            edits[key] = replace(edits.get(key, Edit()), **fields)  # type: ignore[arg-type]
        return self._with_work(edits=edits)
