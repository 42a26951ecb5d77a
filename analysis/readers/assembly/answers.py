"""Tries each answer to a doubt before it is offered."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from analysis.data.measures import Measure, SummaryMeasure
from analysis.data.study import Study
from analysis.errors import InputError
from analysis.readers.doubts import Doubt
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading

Read = Callable[[ColumnMapping], Reading]
_MOST_ROWS = 50_000
_MOST_COMPARED = 40  # of scenarios, and of the measures in each


def with_answers_tried(read: Read, mapping: ColumnMapping, row_count: int = 0) -> Reading:
    """The first answer keeps the reading, no two read alike, and none is refused.

    Trying them on a large table would take longer than reading it, so there only the first holds.
    """
    reading, notes = read(mapping), list[str]()
    for note in reading.study.notes:
        if not isinstance(note, Doubt) or len(note.answers) < 2 or note.is_settled_by(mapping):
            notes.append(note)
        elif row_count > _MOST_ROWS:
            first = {next(iter(note.answers)): note.acceptance}
            notes.append(Doubt(note, note.answers | first, note.files))
        elif tried := _tried(note, read, mapping, reading.study):
            notes.append(tried)
        else:  # the checks that it held back get their turn
            return with_answers_tried(read, note.acceptance.over(mapping))
    return replace(reading, study=replace(reading.study, notes=tuple(notes)))


def _tried(doubt: Doubt, read: Read, mapping: ColumnMapping, study: Study) -> Doubt | None:
    """None if every answer gives the same numbers, so that there is nothing to ask."""
    outlines: dict[str, object] = {}
    for words, answer in doubt.answers.items():
        try:
            outlines[words] = _outline(read(answer.over(mapping)).study)
        except InputError:
            outlines[words] = None
    (first, in_use), seen = next(iter(doubt.answers.items())), [_outline(study)]
    # What is once stated can sway other guesses.
    answers = {first: in_use if outlines.pop(first) == seen[0] else doubt.acceptance}
    for words, outline in outlines.items():
        if outline is not None and outline not in seen:
            answers[words] = doubt.answers[words]
            seen.append(outline)
    is_open = len(answers) > 1 or None in outlines.values()
    return Doubt(doubt, answers, doubt.files) if is_open else None


def _outline(study: Study) -> object:
    return len(study.scenarios), [
        (scenario.name, len(scenario.measures), name, _figures(measure))
        for scenario in study.scenarios[:_MOST_COMPARED]
        for name, measure in islice(scenario.measures.items(), _MOST_COMPARED)
    ]


def _figures(measure: Measure) -> object:
    if isinstance(measure, SummaryMeasure):
        return measure.mean, measure.half_width, measure.n
    values = measure.replications().values
    return measure.kind, len(values), f"{values.sum():.9g}"
