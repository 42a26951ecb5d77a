"""A Study as JSON, with its arrays set aside in one block of little-endian float64."""

import math
from dataclasses import asdict
from typing import IO, Any

import numpy as np

from analysis.data.measures import (
    CORRELATED,
    INSUFFICIENT,
    Kind,
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
)
from analysis.data.runs import Run, Steps, Tally
from analysis.data.study import Scenario, Study
from analysis.notes import Note, Severity, Topic
from analysis.numeric import Floats, check_share, frozen
from analysis.readers.doubts import Doubt
from analysis.readers.overrides import ColumnMapping
from analysis.saved.migration import classified
from analysis.saved.settings import storable

Json = dict[str, Any]


class StudyWriter:
    def __init__(self, numbers: IO[bytes]) -> None:
        self._numbers, self._count = numbers, 0
        self._labels: dict[tuple[str, ...], int] = {}
        self._places: dict[tuple[int, int], list[int]] = {}

    def study(self, study: Study) -> Json:
        scenarios = [self._scenario(scenario) for scenario in study.scenarios]
        return {
            "notes": [[note, note.kind, note.severity, note.subject] for note in study.notes],
            "doubts": [_write_doubt(doubt) for doubt in study.doubts],
            "scenarios": scenarios,
            "labels": list(self._labels),
        }

    def _array(self, values: Floats) -> list[int]:
        """[start, length]. Measures that share their times store them once."""
        identity = values.ctypes.data, len(values)
        if identity not in self._places:
            self._places[identity] = [self._count, len(values)]
            self._numbers.write(values.astype("<f8").tobytes())
            self._count += len(values)
        return self._places[identity]

    def _scenario(self, scenario: Scenario) -> Json:
        return {
            "name": scenario.name,
            "source": scenario.source,
            "replication_set": scenario.replication_set,
            "factors": dict(scenario.factors),
            "true_means": dict(scenario.true_means),
            "responses": scenario.responses,
            "larger_is_better": {m: bool(way) for m, way in scenario.larger_is_better.items()},
            "partial": scenario.partial,
            "objective": scenario.objective,
            "at_least": storable(scenario.at_least),
            "at_most": storable(scenario.at_most),
            "model": scenario.model,
            "seeded": bool(scenario.seeded),
            "constants": dict(scenario.constants),
            "measures": {name: self._measure(each) for name, each in scenario.measures.items()},
        }

    def _measure(self, measure: Measure) -> Json:
        common: Json = {"kind": measure.kind.value, "unit": measure.unit}
        if isinstance(measure, SummaryMeasure):
            return common | asdict(measure)
        if isinstance(measure, SeriesMeasure):
            runs = [self._run(run) for run in measure.runs]
            return common | {"time_unit": measure.time_unit, "runs": runs}
        labels = self._labels.setdefault(tuple(measure.labels), len(self._labels))
        values = self._array(measure.values)
        if measure.arena_half_width is not None:
            common["arena_half_width"] = measure.arena_half_width
        if measure.left_out:
            common["left_out"] = measure.left_out
        return common | {"labels": labels, "values": values, "pairable": bool(measure.pairable)}

    def _run(self, run: Run) -> Json:
        return {
            "label": run.label,
            "values": self._array(run.values),
            "times": None if run.times is None else self._array(run.times),
            "end": float(run.end),
            **({"unserved": run.unserved} if isinstance(run, Tally) and run.unserved else {}),
        }


def _write_doubt(question: str) -> Json:
    doubt = question if isinstance(question, Doubt) else Doubt(question)
    answers = {words: mapping.stated() for words, mapping in doubt.answers.items()}
    return {"question": doubt, "answers": answers, "files": doubt.files, "subject": doubt.subject}


def _read_doubt(stored: Json) -> Doubt:
    answers = {words: ColumnMapping(**fields) for words, fields in stored["answers"].items()}
    question, subject = _texts([stored["question"], stored.get("subject", "")])
    return Doubt(question, subject, answers, _texts(stored["files"]))


def _read_note(stored: list[Any] | str) -> Note:
    if isinstance(stored, str):
        return classified(stored)
    text, kind, severity, subject = stored
    return Note(typed(text, str), Topic(kind), Severity(severity), typed(subject, str))


def _texts(stored: list[str]) -> tuple[str, ...]:
    return tuple(typed(text, str) for text in typed(stored, list))


def typed(value: Any, *kinds: type) -> Any:
    """The value, so that a wrong type fails now and not in the middle of an analysis."""
    if not isinstance(value, kinds) or (isinstance(value, float) and not math.isfinite(value)):
        raise TypeError(f"{value!r} is not of type {kinds}")
    return value


def _figures(stored: Json) -> dict[str, float]:
    return {name: float(typed(figure, float, int)) for name, figure in stored.items()}


def levels(stored: Json) -> dict[str, float | str]:
    return {name: typed(level, float, int, str) for name, level in stored.items()}


class StudyReader:
    """What an earlier version did not store is read with a default."""

    def __init__(self, stored: Json, numbers: bytes) -> None:
        self._stored = stored
        self._numbers = frozen(np.frombuffer(numbers, "<f8"))
        if not np.isfinite(self._numbers).all():
            raise ValueError("a stored number is not finite")
        self._labels = [_texts(row) for row in stored["labels"]]

    def study(self) -> Study:
        scenarios = tuple(map(self._scenario, self._stored["scenarios"]))
        if not (scenarios and all(scenario.measures for scenario in scenarios)):
            raise ValueError("a file or scenario is empty")
        doubts = tuple(map(_read_doubt, self._stored.get("doubts", [])))
        return Study(scenarios, tuple(map(_read_note, typed(self._stored["notes"], list))), doubts)

    def _array(self, place: list[int]) -> Floats:
        start, length = place
        if not 0 <= start < start + length <= len(self._numbers):
            raise ValueError("an array lies outside the stored numbers")
        return self._numbers[start : start + length]

    def _scenario(self, stored: Json) -> Scenario:
        return Scenario(
            name=typed(stored["name"], str),
            measures={name: self._measure(each) for name, each in stored["measures"].items()},
            factors=levels(stored["factors"]),
            source=typed(stored["source"], str),
            replication_set=typed(stored["replication_set"], str),
            true_means=_figures(stored["true_means"]),
            responses=_texts(stored.get("responses", [])),
            larger_is_better={
                name: typed(way, bool) for name, way in stored.get("larger_is_better", {}).items()
            },
            partial=_texts(stored.get("partial", [])),
            objective=typed(stored.get("objective", ""), str),
            at_least=_figures(storable(stored.get("at_least", {}))),
            at_most=_figures(storable(stored.get("at_most", {}))),
            model=typed(stored.get("model", ""), str),
            seeded=typed(stored.get("seeded", False), bool),
            constants=levels(stored.get("constants", {})),
        )

    def _measure(self, stored: Json) -> Measure:
        kind, unit = Kind(stored["kind"]), typed(stored["unit"], str)
        if kind is Kind.SUMMARY:
            check_share(stored["level"])
            half_width = typed(stored["half_width"], float, int, type(None))
            count = typed(stored["n"], int, type(None))
            return SummaryMeasure(
                typed(stored["mean"], float, int), half_width, count, stored["level"], unit
            )
        if kind is Kind.PER_REPLICATION:
            labels, values = self._labels[stored["labels"]], self._array(stored["values"])
            own = stored.get("arena_half_width")
            own = own if own in (None, INSUFFICIENT, CORRELATED) else typed(own, float, int)
            pairable, left_out = typed(stored["pairable"], bool), stored.get("left_out", 0)
            return ReplicationMeasure(labels, values, unit, pairable, own, typed(left_out, int))
        runs = tuple(self._run(run, kind) for run in stored["runs"])
        return SeriesMeasure(runs, unit, typed(stored["time_unit"], str))

    def _run(self, stored: Json, kind: Kind) -> Run:
        label, values, times = (
            typed(stored["label"], str),
            self._array(stored["values"]),
            stored["times"],
        )
        if kind is Kind.TIME_PERSISTENT:
            return Steps(label, values, self._array(times), stored["end"])
        unserved = max(0, typed(stored.get("unserved", 0), int))
        return Tally(label, values, None if times is None else self._array(times), unserved)
