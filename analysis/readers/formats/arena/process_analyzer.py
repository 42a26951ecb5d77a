"""The Process Analyzer's project (.pan): scenarios, their controls, and every replication.

It is an MFC archive of five lists. Fields of unknown meaning are skipped, and charts follow.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.formats.arena import runs
from analysis.readers.formats.arena.code_page import CodePage
from analysis.readers.formats.arena.controls import REPLICATION_CONTROL, as_factors
from analysis.readers.formats.arena.partial import STOPPED
from analysis.readers.formats.arena.runs import Run, Statistic, stored_half_width
from analysis.readers.formats.cursor import Cursor
from analysis.readers.source import Reading, Source
from analysis.readers.wording import listed, lost, quoted, suspect

_INSTEAD = "Save it again in the Process Analyzer, or upload each scenario's .out report."
_DAMAGED = f"This Process Analyzer file is cut off, damaged or of an unknown version. {_INSTEAD}"
_NEW_CLASS, _KNOWN_CLASS = 0xFFFF, 0x8000
_TALLY = 2
_FINISHED = "Run completed OK"
_OBSERVED = [(name, "<f8") for name in ("minimum", "maximum", "value", "last", "half_width")]
_RECORDS: dict[int, np.dtype[Any]] = {
    1: np.dtype([*_OBSERVED, ("observations", "<u4")]),
    2: np.dtype([("value", "<i4")]),
    3: np.dtype([("value", "<f8")]),
}
_EXTREMES = {"Min": "minimum", "Max": "maximum"}


@dataclass(frozen=True)
class _Scenario:
    name: str
    status: str
    program: str
    completed: int


@dataclass(frozen=True)
class _Response:
    name: str
    is_tally: bool
    field: str  # the one of its records that the modeller chose


class _Archive(Cursor):
    def __init__(self, content: bytes, code_page: CodePage) -> None:
        super().__init__(content, _DAMAGED)
        self._code_page = code_page

    def text(self) -> str:
        length = self.integer("B")
        length = self.integer("H") if length == 0xFF else length
        return self._code_page.text(bytes(self.take(length)))

    def texts(self, count: int) -> list[str]:
        return [self.text() for _ in range(count)]

    def objects(self, class_name: bytes) -> Iterator[None]:
        """Stops at the fields of each object in a list. Only the first names its class."""
        for place in range(self.integer("H")):
            tag = self.integer("H")
            self.require(tag == _NEW_CLASS if place == 0 else _KNOWN_CLASS <= tag < _NEW_CLASS)
            if place == 0:
                self.require(self.take(self.integer("2xH")) == class_name)
            yield


def recognises(source: Source) -> bool:
    return b"\x0c\0CScenarioAtt" in source.content[:32]


def read(source: Source) -> Reading:
    code_page = CodePage(source)
    file = _Archive(source.content, code_page)
    file.take(6)
    scenarios = dict(_scenario(file) for _ in file.objects(b"CScenarioAtt"))
    controls = dict(_control(file) for _ in file.objects(b"CControlAtt"))
    responses = dict(_response(file) for _ in file.objects(b"CResponseAtt"))
    levels, results = _levels(file), _results(file)
    control_names = dict(zip(controls, names.distinct(controls.values()), strict=True))
    titles = names.distinct(response.name for response in responses.values())
    notes: list[str] = []
    found, never_run = {}, []
    for key, scenario in scenarios.items():
        own = results[key]
        statistics = (
            {
                title: _statistic(response, own[number])
                for title, (number, response) in zip(titles, responses.items(), strict=True)
                if number in own
            }
            if own
            else {}
        )
        if statistics:
            factors = {control_names[c]: level for c, level in levels[key].items() if c in controls}
            found[key] = _run(scenario, statistics, factors, notes)
        else:
            never_run.append(scenario.name)
    _check_results(len(found), never_run, bool(responses), notes)
    programs, own_levels = (
        [scenarios[key].program for key in found],
        [r.factors for r in found.values()],
    )
    aligned = as_factors(own_levels, programs, list(control_names.values()), notes)
    for run, shared in zip(found.values(), aligned, strict=True):
        run.factors = shared
    return code_page.offered(
        runs.reading(source, "ARENA Process Analyzer", list(found.values()), notes)
    )


def _scenario(file: _Archive) -> tuple[int, _Scenario]:
    key, status = file.integer("4xI14x"), file.text()
    file.take(8 * file.integer("12xI") + 21)
    program, _, _, name, *_ = file.texts(7)
    return key, _Scenario(name or "Scenario", status, program, file.integer("5xI28x"))


def _control(file: _Archive) -> tuple[int, str]:
    key = file.integer("4xI34x")
    _, _, name = file.texts(3)
    file.take(20)
    file.text()
    file.take(12)
    return key, name or "Control"


def _response(file: _Archive) -> tuple[int, _Response]:
    key, kind = file.numbers("4xI10xI12x")
    name, description, _ = file.texts(3)
    file.take(56)
    # The description is the chosen figure, if there is a choice, then a space and the name.
    field = _EXTREMES.get(description[:3]) if not description.startswith(name) else None
    title = f"{name} ({field})" if field else name or "Response"
    return key, _Response(title, kind == _TALLY, field or "value")


def _levels(file: _Archive) -> dict[int, dict[int, float]]:
    """By scenario, then control. A control that a scenario's model lacks has a blank cell."""
    levels: dict[int, dict[int, float]] = defaultdict(dict)
    for _ in file.objects(b"CControlDataAtt"):
        scenario, control = file.numbers("II4x")
        shown, _ = file.texts(2)
        (level,) = file.numbers("10xd10x")
        if shown.strip("-") and abs(level) < runs.NO_VALUE:
            levels[scenario][control] = level
    return levels


def _results(file: _Archive) -> dict[int, dict[int, NDArray[Any]]]:
    """By scenario, then response: a record for each replication."""
    results: dict[int, dict[int, NDArray[Any]]] = defaultdict(dict)
    total = 0
    for _ in file.objects(b"CResponseDataAtt"):
        scenario, response, count, kind = file.numbers("II12xIi4x")
        if kind not in _RECORDS and (kind, count) != (0, 0):
            raise InputError(
                f"This Process Analyzer file stores a response in an unknown way (type {kind}). "
                "Remove that response and save again, or upload each scenario's .out report."
            )
        if count:
            results[scenario][response] = file.records(_RECORDS[kind], count)
            total += count
            limits.check_series(total // 5)
        file.take(10)
    return results


def _statistic(response: _Response, records: NDArray[Any]) -> Statistic:
    is_full = records.dtype == _RECORDS[1]
    values = records[response.field if is_full else "value"].astype(float)
    if is_full and response.is_tally:
        values[records["observations"] == 0] = np.nan
    has_half_widths = is_full and response.field == "value"
    half_widths = records["half_width"].tolist() if has_half_widths else [None] * len(values)
    statistic = Statistic(may_be_unobserved=response.is_tally)
    for number, (value, half_width) in enumerate(zip(values.tolist(), half_widths, strict=True), 1):
        statistic.record(number, value, stored_half_width(half_width))
    return statistic


def _run(
    scenario: _Scenario,
    statistics: dict[str, Statistic],
    levels: dict[str, float],
    notes: list[str],
) -> Run:
    planned = int(levels.pop(REPLICATION_CONTROL, 0))
    run = Run(scenario.name, planned, statistics=statistics, responses=tuple(statistics))
    run.factors.update(levels)
    if scenario.status != _FINISHED:
        notes.append(
            suspect(f"The status of {quoted(scenario.name)} is {quoted(scenario.status)}.")
        )
    if len(run.replications()) == scenario.completed + 1:
        run.stop = STOPPED
    return run


def _check_results(count: int, never_run: list[str], has_responses: bool, notes: list[str]) -> None:
    if not has_responses:
        raise InputError(
            "This Process Analyzer file has no responses. Add some with Insert > Response, run "
            "the scenarios, and save it."
        )
    if not count:
        raise InputError(
            "The scenarios in this Process Analyzer file were never run, so it holds no results. "
            "Select them, choose Run > Go, and save it."
        )
    if never_run:
        verb = "were" if len(never_run) > 1 else "was"
        left_out = f"{counted(len(never_run), 'scenario')} that {verb}"
        notes.append(lost(f"Left out {left_out} never run: {listed(never_run)}."))
