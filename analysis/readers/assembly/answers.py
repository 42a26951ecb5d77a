"""Tries each answer to a doubt before it is offered."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from analysis.data.measures import Measure, SummaryMeasure
from analysis.data.study import Study
from analysis.errors import InputError
from analysis.notes import Note
from analysis.readers.doubts import Doubt
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading

Read = Callable[[ColumnMapping], Reading]


def with_answers_tried(read: Read, mapping: ColumnMapping, is_large: bool = False) -> Reading:
    """The first answer keeps the reading, no two read alike, and none is refused."""
    reading, notes = read(mapping), list[Note]()
    for note in reading.study.notes:
        if not isinstance(note, Doubt) or len(note.answers) < 2 or note.is_settled_by(mapping):
            notes.append(note)
            continue
        (words, first), *others = note.answers.items()
        studies = {each: _study(read, answer.over(mapping)) for each, answer in others}
        if not (offered := _different(studies, reading.study)):
            # The checks that it held back get their turn.
            reading = with_answers_tried(read, note.acceptance.over(mapping), is_large)
            only = Note(f"{note} Only one answer can be read: {words}.")
            said = [only] if None in studies.values() else []
            return _with_notes(reading, [*reading.study.notes, *said])
        # What is once stated can sway other guesses, which merely closing the question does not.
        study = None if is_large else _study(read, first.over(mapping))
        first = first if study and _read_alike(study, reading.study) else note.acceptance
        answers = {words: first} | {each: note.answers[each] for each in offered}
        notes.append(Doubt(note, note.subject, answers, note.files))
    return _with_notes(reading, notes)


def _with_notes(reading: Reading, notes: list[Note]) -> Reading:
    return replace(reading, study=replace(reading.study, notes=tuple(notes)))


def _different(studies: dict[str, Study | None], in_use: Study) -> list[str]:
    """The answers that each give a reading of their own."""
    found: dict[str, Study] = {}
    for words, study in studies.items():
        if study and not any(_read_alike(study, other) for other in (in_use, *found.values())):
            found[words] = study
    return list(found)


def _study(read: Read, mapping: ColumnMapping) -> Study | None:
    with suppress(InputError):
        return read(mapping).study
    return None


def _read_alike(first: Study, second: Study) -> bool:
    """Stops at the first difference, since most measures are made only when they are asked for."""
    return len(first.scenarios) == len(second.scenarios) and all(
        (a.name, list(a.measures)) == (b.name, list(b.measures))
        and all(_are_alike(a[name], b[name]) for name in a.measures)
        for a, b in zip(first.scenarios, second.scenarios, strict=True)
    )


def _are_alike(first: Measure, second: Measure) -> bool:
    return first.kind == second.kind and _figures(first) == _figures(second)


def _figures(measure: Measure) -> object:
    if isinstance(measure, SummaryMeasure):
        return measure.mean, measure.half_width, measure.n
    values = measure.replications().values
    return len(values), f"{values.sum():.9g}"
