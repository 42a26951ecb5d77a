"""The Excel report of ARENA 16 (_rpt.xlsm)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.formats.arena import runs
from analysis.readers.formats.arena.partial import STOPPED
from analysis.readers.formats.arena.runs import TIME_UNITS, Run, Statistic, stored_half_width
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading, Source
from analysis.readers.tables.table import Table
from analysis.readers.tables.workbook import Workbook
from analysis.readers.wording import listed, lost, quoted

_TALLIES = "DiscreteTimeStatsByRep"
_FREQUENCIES = "FrequencyStatsByRep"
# For counters and outputs, "Average" is the mean across replications, repeated on every row.
_VALUE_COLUMNS = {
    _TALLIES: "average",
    "ContinuousTimeStatsByRep": "average",
    "CounterStatsByRep": "recordedvalue",
    "OutputStatsByRep": "recordedvalue",
    _FREQUENCIES: "standardpercentage",
}
_INSTEAD = "Upload the run's .out report or .db file instead."


class _Row(NamedTuple):
    project: str
    date: str
    name: str
    kind: str  # of a frequency, the category
    origin: str
    sheet: str
    replication: int
    value: float
    half_width: float


def title(name: str, kind: str) -> str:
    """Such as "Patient: Wait Time". ARENA writes "None" for a statistic of no standard type."""
    return ": ".join(part for part in (name, kind) if part not in ("", "None"))


def recognises(source: Source) -> bool:
    sheets = source.workbook.sheets if source.workbook else ()
    return not set(map(names.key, sheets)).isdisjoint(map(names.key, _VALUE_COLUMNS))


def read(source: Source) -> Reading:
    book = source.workbook
    assert book
    notes: list[str] = []
    rows = [row for sheet in _VALUE_COLUMNS for row in _rows(book, sheet, notes)]
    if not rows:
        raise InputError(
            f"This is ARENA's report workbook, but it was never filled with results. {_INSTEAD}"
        )
    by_run = _by_run(_named(rows, notes))
    projects = _table(book, "ProjectInformation")
    found = [_run(own, _settings(projects, own[0], len(by_run) == 1)) for own in by_run]
    runs.name_runs(found, source, notes)
    notes += _missing_sheets(found, by_run)
    return runs.reading(source, "ARENA report workbook", found, notes)


def _table(book: Workbook, wanted: str) -> Table | None:
    for sheet in book.sheets:
        if names.key(sheet) == names.key(wanted):
            for number, row in enumerate(book.rows(sheet, 20), start=1):
                if {"projectname", "replication"} & set(map(names.key, row)):
                    return book.table(ColumnMapping(sheet=sheet, header_row=number))
    return None


def _texts(table: Table, *keys: str) -> list[str]:
    return table.labels(table.find(*keys)).at(slice(None))


def _numbers(table: Table, key: str) -> list[float]:
    return table[table.find(key)].numbers.tolist() if table.has(key) else [math.nan] * len(table)


def _rows(book: Workbook, sheet: str, notes: list[str]) -> list[_Row]:
    table, value = _table(book, sheet), _VALUE_COLUMNS[sheet]
    if not table:
        return []
    if not table.has("name", "replication", value):
        raise InputError("A sheet of this ARENA report lacks columns. Upload the unedited report.")
    table = table.without(table[table.find("name")].blank)
    unnumbered = ~np.isfinite(_numbers(table, "replication"))
    table = table.without(unnumbered, "with no replication number")
    table = table.without(np.array(_numbers(table, "numberobservations")) == 0)
    notes += table.notes
    columns = (
        *(_texts(table, key) for key in ("projectname", "projectrundatetime", "name")),
        _texts(table, "type", "category"),
        _texts(table, "source"),
        [sheet] * len(table),
        map(int, _numbers(table, "replication")),
        _numbers(table, value),
        _numbers(table, "batchmeanshalfwidth"),
    )
    return list(map(_Row._make, zip(*columns, strict=True)))


def _named(rows: list[_Row], notes: list[str]) -> list[_Row]:
    """Of a model written in SIMAN blocks, the workbook can call every statistic "None"."""
    named = [row for row in rows if row.name != "None"]
    if not named:
        raise InputError(f"This ARENA workbook does not name its statistics. {_INSTEAD}")
    if len(named) < len(rows):
        advice = "The .out and .db files name them."
        notes.append(lost(f"Left out the statistics that have no name. {advice}"))
    return named


def _by_run(rows: list[_Row]) -> list[list[_Row]]:
    """Runs pile up with their rows interleaved, and differ in their project or their date."""
    dates = {row.project: row.date for row in rows if row.date}
    grouped: dict[tuple[str, str], list[_Row]] = defaultdict(list)
    for row in rows:
        grouped[row.date or dates.get(row.project, ""), row.project].append(row)
    return [grouped[key] for key in sorted(grouped, key=lambda key: key[0])]


def _settings(projects: Table | None, row: _Row, is_alone: bool) -> tuple[str, int]:
    """The time unit and the planned replications of a row's run, where the workbook lists it."""
    if not projects:
        return "", 0
    columns = (
        _texts(projects, "projectname"),
        _texts(projects, "modelrundate"),
        _numbers(projects, "timeunits"),
        _numbers(projects, "numberofreplications"),
    )
    listed_runs = list(zip(*columns, strict=True))
    own = [run for run in listed_runs if run[0] == row.project] or listed_runs * is_alone
    if not own:
        return "", 0
    _, _, unit, planned = max(own, key=lambda run: run[1] == row.date)
    return TIME_UNITS.get(unit, ""), int(planned) if math.isfinite(planned) else 0


def _run(rows: list[_Row], settings: tuple[str, int]) -> Run:
    unit, planned = settings
    run = Run(rows[0].project, planned)
    statistics: dict[tuple[str, ...], Statistic] = {}
    for row in rows:
        if row.sheet == _FREQUENCIES:
            run.record_share(row.name, row.kind, row.replication, row.value)
            continue
        key = row.name, row.kind, row.origin, row.sheet
        if key not in statistics:
            is_tally = row.sheet == _TALLIES
            is_time = is_tally and "time" in names.words(row.kind)
            statistics[key] = Statistic(unit if is_time else "", is_tally)
        statistics[key].record(row.replication, row.value, stored_half_width(row.half_width))
    titles = names.distinct(title(name, kind) for name, kind, _, _ in statistics)
    run.statistics = dict(zip(titles, statistics.values(), strict=True))
    run.stop = STOPPED if run.replications()[-1] < planned else ""
    return run


def _missing_sheets(found: Sequence[Run], by_run: Sequence[list[_Row]]) -> Iterator[str]:
    sheets = [{row.sheet for row in rows} for rows in by_run]
    every = set().union(*sheets)
    for run, own in zip(found, sheets, strict=True):
        if lacking := sorted(every - own):
            yield lost(
                f"{quoted(run.name)} has no rows on the sheet {listed(lacking)}, so it lacks those "
                "measures. The .db file beside the workbook may have them."
            )
