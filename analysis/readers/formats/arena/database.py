"""The SQLite report database of ARENA 16 (.db). It is read from a copy in memory."""

import itertools
import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import cache
from typing import Any

from analysis.errors import InputError
from analysis.readers import limits, names
from analysis.readers.formats.arena import runs
from analysis.readers.formats.arena.code_page import CodePage
from analysis.readers.formats.arena.partial import STOPPED
from analysis.readers.formats.arena.runs import (
    TIME_UNITS,
    Run,
    Statistic,
    stored_half_width,
    unit_of,
)
from analysis.readers.source import Reading, Source
from analysis.readers.wording import lost

_TALLY = 3
_TABLES = {"Definition", "Rep", "RunOutput", "Statistic"}
# The views would be shorter, but in some databases they call every statistic "None".
_VALUES = """
    SELECT r.RunOutputID, r.ReplicationNumber, d.ID, d.Name, d.DefinitionTypeID, {fields}
    FROM "{table}" v JOIN Definition d ON d.ID = v.DefinitionID
    JOIN Rep r ON r.ID = v.ReplicationID ORDER BY d.ID
"""
_AVERAGE = f"CASE WHEN d.DefinitionTypeID = {_TALLY} AND v.NumObs = 0 THEN NULL ELSE v.AvgObs END"
_FREQUENCIES = """
    SELECT r.RunOutputID, r.ReplicationNumber, d.Name, named.Name, v.StandardPercent
    FROM Frequency v JOIN Definition d ON d.ID = v.DefinitionID
    JOIN Rep r ON r.ID = v.ReplicationID JOIN Category c ON c.FrequencyID = v.ID
    JOIN Definition named ON named.ID = c.DefinitionID ORDER BY d.ID, v.ID
"""
_PROJECTS = """
    SELECT o.ID, p.Name FROM RunOutput o
    JOIN Scenario s ON s.ID = o.ScenarioID JOIN Project p ON p.ID = s.ProjectID
"""
_MOST_STEPS = 200_000_000
_STEPS_PER_CHECK = 100_000


def recognises(source: Source) -> bool:
    return source.content.startswith(b"SQLite format 3\0")


def read(source: Source) -> Reading:
    code_page, notes = CodePage(source), list[str]()
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            _load(database, source.content)
            database.text_factory = cache(code_page.text)
            found = _runs(database, notes)
    except (sqlite3.Error, UnicodeDecodeError, MemoryError) as error:
        raise InputError(
            "The database is damaged, or is not laid out as ARENA's. Upload the .out report."
        ) from error
    runs.name_runs(found, source, notes)
    return code_page.offered(runs.reading(source, "ARENA report database", found, notes))


def _load(database: sqlite3.Connection, content: bytes) -> None:
    # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
    database.deserialize(b"".join([content[:18], b"\1\1", memoryview(content)[20:]]))
    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 100_000)
    checks = itertools.count()
    database.set_progress_handler(
        lambda: next(checks) * _STEPS_PER_CHECK > _MOST_STEPS, _STEPS_PER_CHECK
    )
    for setting in ("query_only = ON", "trusted_schema = OFF", "temp_store = MEMORY"):
        database.execute(f"PRAGMA {setting}")


def _query(database: sqlite3.Connection, query: str) -> list[Any]:
    rows = database.execute(query).fetchmany(5 * limits.MAX_SERIES + 1)
    limits.check_series(len(rows) // 5 + 1)
    return rows


def _runs(database: sqlite3.Connection, notes: list[str]) -> list[Run]:
    listing = _query(database, "SELECT name FROM sqlite_master WHERE type = 'table'")
    tables = {name for (name,) in listing}
    if not tables >= _TABLES:
        raise InputError("This database is not an ARENA report. Export its table as CSV.")
    outputs = _query(database, "SELECT ID, RepsPerRun, RepsCompleted, TimeUnits FROM RunOutput")
    projects = dict(_query(database, _PROJECTS)) if {"Scenario", "Project"} <= tables else {}
    found = {
        key: Run(str(projects.get(key) or ""), planned if isinstance(planned, int) else 0)
        for key, planned, _, _ in outputs
    }
    units = {key: TIME_UNITS.get(code, "") for key, _, _, code in outputs}
    _add_statistics(found, units, _value_rows(database, tables))
    if {"Frequency", "Category"} <= tables:
        for key, number, name, category, percent in _query(database, _FREQUENCIES):
            if key in found and isinstance(number, int):
                found[key].record_share(str(name), str(category), number, _number(percent))
    query = "SELECT RunOutputID, ReplicationNumber, EndTime FROM Rep"
    ends = {(key, number): end for key, number, end in _query(database, query)}
    for key, _, completed, _ in outputs:
        own_ends = [ends.get((key, number)) for number in found[key].replications()]
        found[key].stop = STOPPED if _was_stopped(own_ends, found[key].planned, completed) else ""
    filled = [run for run in found.values() if run.statistics or run.frequencies]
    if not filled:
        raise InputError("This ARENA database holds no run. Let the run finish, then upload it.")
    if len(filled) < len(found):
        empty = len(found) - len(filled)
        notes.append(lost(f"Left out {empty:,} of its runs, for having no results."))
    return filled


def _value_rows(database: sqlite3.Connection, tables: set[str]) -> Iterator[Any]:
    columns = {row[1] for row in _query(database, "PRAGMA table_info(Statistic)")}
    half_width = "v.HalfWidth" if "HalfWidth" in columns else "NULL"
    for table, fields in (
        ("Statistic", f"{_AVERAGE}, {half_width}"),
        ("Count", 'v."Count", NULL'),
        ("Output", "v.Value, NULL"),
    ):
        if table in tables:
            yield from _query(database, _VALUES.format(table=table, fields=fields))


def _add_statistics(found: dict[Any, Run], units: dict[Any, str], rows: Iterator[Any]) -> None:
    defined: dict[Any, dict[Any, tuple[str, Statistic]]] = {key: {} for key in found}
    for key, number, definition, name, kind, value, half_width in rows:
        if key in found and isinstance(number, int):
            if definition not in defined[key]:
                title = str(name or f"Statistic {definition}")
                statistic = Statistic(unit_of(title, units[key]), may_be_unobserved=kind == _TALLY)
                defined[key][definition] = title, statistic
            _, statistic = defined[key][definition]
            statistic.record(number, _number(value), stored_half_width(half_width))
    for key, own in defined.items():
        titles = names.distinct(title for title, _ in own.values())
        found[key].statistics = dict(zip(titles, (s for _, s in own.values()), strict=True))


def _number(cell: object) -> float:
    return float(cell) if isinstance(cell, int | float) else math.nan


def _was_stopped(ends: list[object], planned: int, completed: object) -> bool:
    """Whether the last of the replications, which ended at these times, ended early."""
    if len(ends) > 1 and len(set(ends)) == 1:
        return False
    return (isinstance(completed, int) and completed < len(ends)) or len(ends) < planned
