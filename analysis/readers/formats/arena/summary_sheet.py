"""The report workbook's summary sheet, saved alone: five pivot tables side by side."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from analysis.data.measures import ARENA_LEVEL, Measure, ReplicationMeasure, SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.formats.arena.runs import NO_VALUE, lone_notes, share_name, stored_half_width
from analysis.readers.formats.arena.workbook import title
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.tables.delimited import delimited_table
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed

_HEADS = re.compile(
    r"Project Name\W+Name\W+(Type|Category)\W+Source\W+Average (Of Rep|Across Rep|Standard)", re.I
)
_TOP_ROWS = 10
_LARGEST_SEARCHED = 5 * 2**20  # of a larger workbook, only the first sheet is opened to look
_LEVELS = (ARENA_LEVEL, 0.9, 0.99, 0.98, 0.8)
_COUNTS = np.arange(2, 10_001)
_NOTE = (
    "This is the summary sheet of ARENA's report, with means and half-widths only. For paired "
    "comparisons and replication counts, upload the whole _rpt.xlsm, or the .out or .db file."
)


@dataclass(frozen=True)
class _Row:
    measure: str
    unit: str
    mean: float
    half_width: float
    sd: float
    in_every_replication: bool


def recognises(source: Source) -> bool:
    if source.workbook:
        return any(True for _ in _sheets(source))
    return bool(_HEADS.search(source.head[:4096]))


def read(source: Source) -> Reading:
    projects = [project for table in _tables(source) for project in _projects(table).items()]
    if not projects:
        raise InputError(
            "This summary sheet of ARENA's report has no results. Upload the .out or .db file."
        )
    scenarios, lone, uncounted = [], [], []
    titles = names.distinct(
        name if name and len(projects) > 1 else source.stem for name, _ in projects
    )
    for name, (_, rows) in zip(titles, projects, strict=True):
        is_lone = _is_one_replication(rows)
        measures = map(_lone_measure, rows) if is_lone else _summaries(rows)
        by_name = dict(zip(names.distinct(row.measure for row in rows), measures, strict=True))
        scenarios.append(Scenario(name, by_name))
        if is_lone:
            lone.append(scenarios[-1])
        elif not any(_count_and_level(row) for row in rows):
            uncounted.append(name)
    notes = [_NOTE, *lone_notes(source, lone, len(scenarios))]
    if uncounted:
        notes.append(
            f"The figures of {listed(uncounted, 3)} do not show how many replications were made, "
            "or the confidence level, so 95% is assumed."
        )
    return Reading(study_of(scenarios, notes), "ARENA summary sheet")


def _sheets(source: Source) -> Iterator[ColumnMapping]:
    book = source.workbook
    assert book
    for sheet in book.sheets if len(source.content) < _LARGEST_SEARCHED else book.sheets[:1]:
        for number, row in enumerate(book.rows(sheet, _TOP_ROWS), start=1):
            if _HEADS.search(",".join(row)):
                yield ColumnMapping(sheet=sheet, header_row=number)
                break


def _tables(source: Source) -> list[Table]:
    if source.workbook:
        return [source.workbook.table(place) for place in _sheets(source)]
    heads = _HEADS.search(source.head)
    assert heads
    assert source.text
    above = source.head[: source.head.rfind("\n", 0, heads.start()) + 1]
    below = replace(source.text, utf8=source.text.utf8[len(above.encode()) :])
    return [delimited_table(below, ColumnMapping(header_row=1, decimal=source.mapping.decimal))]


def _projects(table: Table) -> dict[str, list[_Row]]:
    pivots: list[dict[str, str]] = []
    for column in table.columns:
        key = names.key(re.sub(r" \(\d+\)$", "", column))  # as repeated heads are numbered
        pivots += [{}] if key == "projectname" else []
        if pivots:
            pivots[-1].setdefault(key, column)
    projects = defaultdict(list)
    for pivot in pivots:
        for project, row in _pivot_rows(table, pivot):
            projects[project].append(row)
    return projects


def _pivot_rows(table: Table, pivot: dict[str, str]) -> Iterator[tuple[str, _Row]]:
    def figures(word: str) -> list[float]:
        column = next((name for key, name in pivot.items() if word in key), "")
        return table[column].numbers.tolist() if column else [math.nan] * len(table)

    keys = ("projectname", "name", "category" if "category" in pivot else "type", "source")
    labels = zip(*(table.labels(pivot.get(key, "")).at(slice(None)) for key in keys), strict=True)
    numbers = zip(*map(figures, ("average", "halfwidth", "stdev", "requested")), strict=True)
    path: tuple[str, ...] = ("",) * len(keys)
    for own, (mean, half_width, sd, complete) in zip(labels, numbers, strict=True):
        # A pivot table leaves out the leading labels that repeat, and a total has no last label.
        if not own[-1] or not abs(mean) < NO_VALUE:
            continue
        first = next(place for place, label in enumerate(own) if label)
        path = (*path[:first], *own[first:])
        project, name, kind, _ = path
        measure, unit = (
            (share_name(name, kind), "%") if "category" in pivot else (title(name, kind), "")
        )
        yield project, _Row(measure or "Unnamed", unit, mean, half_width, sd, complete != 0)


def _is_one_replication(rows: list[_Row]) -> bool:
    """Then nothing varies, and the half-widths are those within the replication, or codes."""
    return not any(row.sd > 0 for row in rows) and any(
        row.half_width >= NO_VALUE or (row.half_width > 0 and row.sd == 0) for row in rows
    )


def _lone_measure(row: _Row) -> Measure:
    own = stored_half_width(row.half_width)
    return ReplicationMeasure(("1",), np.array([row.mean]), row.unit, arena_half_width=own)


def _summaries(rows: list[_Row]) -> Iterator[Measure]:
    found = [_count_and_level(row) for row in rows]
    whole = (each for each, row in zip(found, rows, strict=True) if row.in_every_replication)
    made, level = next(filter(None, whole), None) or (None, ARENA_LEVEL)
    for row, own in zip(rows, found, strict=True):
        summary = SummaryMeasure(row.mean, level=level, unit=row.unit)
        if own:
            yield replace(summary, half_width=row.half_width, n=own[0], level=own[1])
            continue
        # With no spread, a half-width other than 0 is not one across replications.
        is_usable = row.half_width == 0 or (0 < row.half_width < NO_VALUE and row.sd != 0)
        count = made if row.in_every_replication else None
        yield replace(summary, half_width=row.half_width if is_usable else None, n=count)


def _count_and_level(row: _Row) -> tuple[int, float] | None:
    """The sheet states neither, but half-width over standard deviation is t / √n for one pair."""
    if not (0 < row.half_width < NO_VALUE and row.sd > 0):
        return None
    for level in _LEVELS:
        misses = np.abs(_ratios(level) * row.sd / row.half_width - 1)
        if misses.min() < 1e-8:
            return int(_COUNTS[misses.argmin()]), level
    return None


@cache
def _ratios(level: float) -> Floats:
    return np.asarray(scipy.special.stdtrit(_COUNTS - 1, (1 + level) / 2) / np.sqrt(_COUNTS))
