"""What a study is made from: the files that a user loaded, and their changes to the scenarios."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import dropwhile

from analysis.data.formulas.parsing import parse
from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario, Study, with_formulas
from analysis.errors import InputError
from analysis.readers import ColumnMapping, Reading, combine, merge_scenarios


@dataclass(frozen=True, eq=False)
class Part:
    """One file or example. `mapping` holds only what the user chose; `content` allows a re-read."""

    name: str
    reading: Reading
    content: bytes | None = None
    mapping: ColumnMapping = field(default_factory=ColumnMapping)
    keep_partial: bool = False
    example: str = ""
    parameters: Mapping[str, float] = field(default_factory=dict)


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
    def _combined(self) -> Study:
        mappings = {part.name: part.mapping for part in self.parts}
        studies = [part.reading.study for part in self.parts]
        return combine(studies, lambda name: mappings.get(name, ColumnMapping()))

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        """The edited scenarios before merging, under keys that other files cannot disturb."""
        seen: Counter[str] = Counter()
        edited = {}
        for scenario in self._combined.scenarios:
            origin = scenario.replication_set or scenario.source
            seen[origin] += 1
            key = f"{origin}#{seen[origin]}"
            edited[key] = self._edited(scenario, self.edits.get(key, Edit()))
        return edited

    @cached_property
    def study(self) -> Study:
        return with_formulas(self.as_read, self.formulas)

    def with_formula(self, name: str, formula: str | None) -> "Workspace":
        """Adds or changes it, or for None removes it, if all the others still work."""
        formulas = {
            k: text for k, text in {**self.formulas, name: formula}.items() if text is not None
        }
        study, later = self.as_read, list(dropwhile(name.__ne__, formulas))
        if formula is not None and (ahead := set(later).intersection(parse(formula).names())):
            raise InputError(
                f"{name} can use only the measures made before it, so not {min(ahead)}."
            )
        for each, text in formulas.items():
            try:
                study = study.derive(each, text)
            except InputError as error:
                if each == name:
                    raise
                if each in self.study.formulas:
                    raise InputError(f"{each} is made from {name}. Change that first.") from error
        return replace(self, formulas=formulas)

    @cached_property
    def as_read(self) -> Study:
        """Scenarios that the user gave one name are merged; a shared measure is an InputError."""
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

    def with_parts(self, *parts: Part) -> "Workspace":
        """Adds the parts; one with the name of an earlier part takes its place."""
        by_name = {part.name: part for part in (*self.parts, *parts)}
        return replace(self, parts=tuple(by_name.values()))._without_stale_edits(self)

    def without(self, *names: str) -> "Workspace":
        kept = tuple(part for part in self.parts if part.name not in names)
        return replace(self, parts=kept)._without_stale_edits(self) if kept else Workspace()

    def _without_stale_edits(self, before: "Workspace") -> "Workspace":
        """Edits go by position within a file, so they lapse when its scenarios change in number."""
        if not self.edits:
            return self
        then, now = (Counter(key.rpartition("#")[0] for key in w.scenarios) for w in (before, self))
        lapsed = {origin for origin in then if then[origin] != now[origin]}
        edits = {k: edit for k, edit in self.edits.items() if k.rpartition("#")[0] not in lapsed}
        return replace(self, edits=edits)

    def with_edits(self, changes: Mapping[str, Mapping[str, object]]) -> "Workspace":
        """`changes` gives, for each scenario's key, the fields of its Edit to set."""
        edits = dict(self.edits)
        for key, fields in changes.items():
            edits[key] = replace(edits.get(key, Edit()), **fields)  # type: ignore[arg-type]
        return replace(self, edits=edits)
