"""Puts the studies of several files together."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.data.rounds.constants import agreed
from analysis.data.rounds.exports import export_kind, is_one_run
from analysis.data.rounds.extending import extended
from analysis.data.study import Round, Scenario, Study, replication_labels
from analysis.errors import InputError
from analysis.notes import Note, as_note
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.assembly.copies import checked_for_copies
from analysis.readers.assembly.time_units import on_one_clock
from analysis.readers.doubts import Doubt, about
from analysis.readers.overrides import ColumnMapping
from analysis.readers.wording import listed, quoted, suspect

_REPLICATION_FILE = re.compile(r"(?:(.*)[_ -])?rep(?:lication)?[_ -]?(\d{1,9})", re.IGNORECASE)
MappingOf = Callable[[str], ColumnMapping]  # from a file's name


def _no_mapping(_: str) -> ColumnMapping:
    return ColumnMapping()


def replication_file(name: str) -> tuple[str, str] | None:
    """("log", "7") for "log_Rep7.csv"."""
    match = _REPLICATION_FILE.fullmatch(names.file_stem(name))
    return (match[1] or "Replications", str(int(match[2]))) if match else None


def as_replication_file(scenarios: Sequence[Scenario], name: str) -> tuple[Scenario, ...]:
    """Labels the one replication of a file named "..._Rep<N>", and marks the set it is part of."""
    parts = replication_file(name)
    if not parts or any(
        len(replication_labels(m)) != 1 for s in scenarios for m in s.measures.values()
    ):
        return tuple(scenarios)
    base, label = parts
    folder = name.replace("\\", "/").rpartition("/")[0]
    marked = []
    for scenario in scenarios:
        title = base if scenario.name == names.file_stem(name) else scenario.name
        measures = {n: _relabelled(measure, label) for n, measure in scenario.measures.items()}
        key = f"{folder}/{base.casefold()}/{title.casefold()}"
        partial = (label,) if scenario.partial else ()
        marked.append(
            replace(scenario, name=title, measures=measures, replication_set=key, partial=partial)
        )
    return tuple(marked)


def _relabelled(measure: Measure, label: str) -> Measure:
    if isinstance(measure, SeriesMeasure):
        return replace(measure, runs=(replace(measure.runs[0], label=label),))
    return replace(measure, labels=(label,)) if isinstance(measure, ReplicationMeasure) else measure


def observation_count(study: Study) -> int:
    return sum(
        sum(len(run.values) for run in m.runs)
        if isinstance(m, SeriesMeasure)
        else len(replication_labels(m))
        for scenario in study.scenarios
        for m in scenario.measures.values()
    )


def combine(studies: Sequence[Study], mapping_of: MappingOf = _no_mapping) -> Study:
    """One study. Files of one replication each are joined, and so are two exports of one run."""
    scenarios, remarks = _with_sets_joined(studies, mapping_of)
    study = with_remarks(named_apart(_each_run_once(scenarios, remarks), remarks), remarks)
    return replace(study, history=_longest_history(studies))


def side_by_side(studies: Sequence[Study], mapping_of: MappingOf) -> Study:
    """As `combine`, where the caller says which files go together. Names may still clash."""
    return with_remarks(*_with_sets_joined(studies, mapping_of))


def _longest_history(studies: Sequence[Study]) -> tuple[Round, ...]:
    return max(studies, key=lambda study: study.rounds).history if studies else ()


def _each_run_once(scenarios: Sequence[Scenario], notes: list[str]) -> list[Scenario]:
    held = Counter(scenario.source for scenario in scenarios)
    kept: list[Scenario] = []
    places: dict[object, list[int]] = defaultdict(list)
    for new in scenarios:
        kind = export_kind(new)
        twins = (
            at
            for at in chain.from_iterable(own for other, own in places.items() if other != kind)
            if (old := kept[at]).source != new.source
            and (old.name == new.name or held[old.source] == held[new.source] == 1)
            and is_one_run(old, new)
        )
        if (at := next(twins, None)) is not None:
            with suppress(InputError):  # they state different units, and so stay apart
                kept[at] = _as_one(kept[at], new)
                note = (
                    f"{new.source}: It holds the same replications as {kept[at].source}, so the "
                    "two were read as one, with the fuller version of each measure."
                )
                notes += [] if note in notes else [note]
                continue
        places[kind].append(len(kept))
        kept.append(new)
    return kept


def _as_one(a: Scenario, b: Scenario) -> Scenario:
    return extended(Study((a,)), Study((b,)), {0: 0}).scenarios[0]


def with_remarks(scenarios: Iterable[Scenario], remarks: Sequence[str]) -> Study:
    """Notes and doubts travel together, until they come to a study."""
    notes = tuple(as_note(remark) for remark in remarks if not isinstance(remark, Doubt))
    doubts = tuple(remark for remark in remarks if isinstance(remark, Doubt))
    return Study(tuple(scenarios), notes, doubts)


def remarks_of(study: Study) -> list[str]:
    return [*study.notes, *(d if isinstance(d, Doubt) else Doubt(d) for d in study.doubts)]


def _with_sets_joined(
    studies: Sequence[Study], mapping_of: MappingOf
) -> tuple[list[Scenario], list[str]]:
    remarks = [remark for study in studies for remark in remarks_of(study)]
    sets = _sets([scenario for study in studies for scenario in study.scenarios], remarks)
    joined = [own[0] if len(own) == 1 else _joined(own, mapping_of, remarks) for own in sets]
    return on_one_clock(joined, remarks), collapsed(remarks)


def collapsed(remarks: Iterable[str]) -> list[str]:
    """Remarks of three or more files that differ only in their figures become one."""
    alike: dict[object, list[Note]] = defaultdict(list)
    for remark in map(as_note, dict.fromkeys(remarks)):
        answers = tuple(remark.answers.values()) if isinstance(remark, Doubt) else None
        wording = re.sub(r"\d[\d,.]*|s\b", "", remark.partition(": ")[2] or remark)
        alike[wording, remark.kind, remark.subject, answers].append(remark)
    result: list[str] = []
    for group in alike.values():
        first, others = group[0], len({remark.partition(": ")[0] for remark in group}) - 1
        likewise = first.prefixed("", f" Likewise in {counted(others, 'other file')}.")
        if isinstance(first, Doubt):
            files = (file for doubt in group if isinstance(doubt, Doubt) for file in doubt.files)
            likewise = Doubt(likewise, first.subject, first.answers, files)
        result += [likewise] if others > 1 else group
    return result


def _shape(measure: Measure) -> tuple[object, ...]:
    timing = (measure.timed, measure.time_unit) if isinstance(measure, SeriesMeasure) else ()
    return (measure.kind, *timing)


class _Set:
    """Scenarios that can be joined: no replication twice, and each measure of one kind."""

    def __init__(self) -> None:
        self.parts: list[Scenario] = []
        self._labels: set[str] = set()
        self._shapes: dict[str, tuple[object, ...]] = {}

    def accepts(self, scenario: Scenario) -> bool:
        labels = {
            label for measure in scenario.measures.values() for label in replication_labels(measure)
        }
        shapes = {name: _shape(measure) for name, measure in scenario.measures.items()}
        if labels & self._labels or any(self._shapes.get(n, s) != s for n, s in shapes.items()):
            return False
        self.parts.append(scenario)
        self._labels |= labels
        self._shapes |= shapes
        return True


def _sets(scenarios: Sequence[Scenario], notes: list[str]) -> list[list[Scenario]]:
    by_key: dict[str, list[_Set]] = defaultdict(list)
    sets = []
    for scenario in scenarios:
        if not scenario.replication_set:
            sets.append([scenario])
            continue
        candidates = by_key[scenario.replication_set]
        if any(candidate.accepts(scenario) for candidate in candidates):
            continue
        if candidates:
            why = "it repeats a replication or was read as another kind. Give them the same mapping"
            first = candidates[0].parts[0].source
            notes.append(suspect(f"{scenario.source}: Not joined to {first}, since {why}."))
        candidates.append(_Set())
        candidates[-1].accepts(scenario)
        sets.append(candidates[-1].parts)
    return sets


def _joined(parts: Sequence[Scenario], mapping_of: MappingOf, remarks: list[str]) -> Scenario:
    pieces: dict[str, list[Measure]] = defaultdict(list)
    for part in parts:
        for name, measure in part.measures.items():
            pieces[name].append(measure)
    first = min(parts, key=lambda part: names.natural_order(part.source))
    measures = {name: _joined_measure(own, len(parts)) for name, own in pieces.items()}
    partial = _all(part.partial for part in parts)
    whole = replace(first, measures=measures, partial=partial, constants=agreed(parts))
    found: list[str] = []
    (whole,) = checked_for_copies([whole], mapping_of(first.source), found)
    remarks += [about(first.source, remark) for remark in found]
    return whole


def _all(names: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for own in names for name in own))


def _joined_measure(pieces: Sequence[Measure], files: int) -> Measure:
    first = pieces[0]
    if isinstance(first, SummaryMeasure):
        return first
    if isinstance(first, SeriesMeasure):
        runs = [run for piece in pieces if isinstance(piece, SeriesMeasure) for run in piece.runs]
        return replace(first, runs=tuple(sorted(runs, key=lambda r: names.natural_order(r.label))))
    pairs = [
        pair
        for piece in pieces
        if isinstance(piece, ReplicationMeasure)
        for pair in zip(piece.labels, piece.values, strict=True)
    ]
    labels, values = zip(*sorted(pairs, key=lambda pair: names.natural_order(pair[0])), strict=True)
    return replace(first, labels=labels, values=np.array(values), left_out=files - len(pieces))


def named_apart(scenarios: Sequence[Scenario], notes: list[str]) -> tuple[Scenario, ...]:
    uses = Counter(scenario.name for scenario in scenarios)
    clashing = [scenario for scenario in scenarios if uses[scenario.name] > 1]
    if not clashing:
        return tuple(scenarios)
    stems = Counter((s.name, names.file_stem(s.source)) for s in clashing)

    def title(scenario: Scenario) -> str:
        stem = names.file_stem(scenario.source)
        if uses[scenario.name] == 1 or not scenario.source:
            return scenario.name
        if stem == scenario.name:
            return scenario.source
        return f"{scenario.name} ({stem if stems[scenario.name, stem] == 1 else scenario.source})"

    notes.append(
        f"{clashing[0].source}: Several files have a scenario called "
        f"{listed(dict.fromkeys(s.name for s in clashing), 3)}. They are kept apart, and named "
        "for their files."
    )
    titles = names.distinct(map(title, scenarios))
    return tuple(replace(s, name=name) for s, name in zip(scenarios, titles, strict=True))


def merge_scenarios(scenarios: Sequence[Scenario], name: str) -> Scenario:
    """One scenario from files of one run. Of a measure that two hold, the fuller is kept."""
    if not scenarios:
        raise InputError("There is nothing to merge. Choose two or more scenarios.")
    measures: dict[str, Measure] = {}
    for place, scenario in enumerate(scenarios):
        own = dict(scenario.measures)
        if shared := {measure: measures[measure] for measure in own if measure in measures}:
            earlier, later = Scenario(name, shared), Scenario(name, own)
            if not is_one_run(earlier, later):
                measure = next(iter(shared))
                holders = (s for s in scenarios[: place + 1] if measure in s.measures)
                sources = dict.fromkeys(s.source or s.name for s in holders)
                raise InputError(
                    f"Two scenarios of {listed(sources)} both hold {quoted(measure)}, and are not "
                    f"clearly the same runs, so they cannot be merged as {quoted(name)}. Keep "
                    "them apart, or add one file to the other as more replications."
                )
            own = dict(_as_one(earlier, later).measures)
        measures |= own
    return Scenario(
        name,
        measures,
        {factor: level for s in scenarios for factor, level in s.factors.items()},
        ", ".join(dict.fromkeys(s.source for s in scenarios if s.source)),
        true_means={m: mean for s in scenarios for m, mean in s.true_means.items()},
        responses=_all(s.responses for s in scenarios),
        larger_is_better={m: way for s in scenarios for m, way in s.larger_is_better.items()},
        partial=_all(s.partial for s in scenarios),
        objective=next((s.objective for s in scenarios if s.objective), ""),
        at_least={m: limit for s in scenarios for m, limit in s.at_least.items()},
        at_most={m: limit for s in scenarios for m, limit in s.at_most.items()},
        model=scenarios[0].model,
        seeded=all(s.seeded for s in scenarios),
    )


def merged(studies: Sequence[Study], mapping_of: MappingOf = _no_mapping) -> Study:
    """Like `combine`, but files are parts of one run. Scenarios are matched by name."""
    scenarios, notes = _with_sets_joined(studies, mapping_of)
    titles = {scenario.name for scenario in scenarios}
    own_titles = {s.name for s in scenarios if not names.file_stem(s.source).startswith(s.name)}
    if len(own_titles) <= 1 and len(titles) > 1:
        name = next(iter(own_titles), scenarios[0].name)
        return with_remarks([merge_scenarios(scenarios, name)], notes)
    by_name: dict[str, list[Scenario]] = defaultdict(list)
    for scenario in scenarios:
        by_name[scenario.name].append(scenario)
    return with_remarks((merge_scenarios(own, name) for name, own in by_name.items()), notes)
