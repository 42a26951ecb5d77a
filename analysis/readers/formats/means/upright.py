"""Turns round a summary that has its statistics down the side."""

from dataclasses import replace

import numpy as np

from analysis.readers import names
from analysis.readers.formats.means.guessing import centred
from analysis.readers.formats.means.naming import COUNT, HALF_WIDTH, LOWER, MEAN, SD
from analysis.readers.mapper.identity import are_scenarios
from analysis.readers.tables.columns import NumberColumn, TextColumn
from analysis.readers.tables.table import Table


def upright(table: Table) -> Table:
    return _by_names(table) or _by_values(table) or table


def _by_names(table: Table) -> Table | None:
    """As pandas describes data."""
    first, *others = table.columns or [""]
    if not (2 <= len(table) <= 20 and isinstance(table[first], TextColumn) and others):
        return None
    cells = table[first].cells(slice(None))
    keys = set(map(names.key, cells))
    has_spread = any(map(HALF_WIDTH.fullmatch, keys)) or any(map(LOWER.fullmatch, keys))
    has_spread = has_spread or bool(keys.intersection(SD) and keys.intersection(COUNT))
    if not (has_spread and keys.intersection(MEAN)) or len(keys) < len(cells):
        return None
    is_numbered = any(map(str.isdecimal, keys - {"25", "50", "75"}))
    if is_numbered or not all(table[name].is_numeric for name in others):
        return None
    rows = zip(*(table[name].cells(slice(None)) for name in others), strict=True)
    columns = {title: TextColumn.of(row) for title, row in zip(cells, rows, strict=True)}
    turned = _turned(table, others).adding(columns)
    return turned.with_decimal(table.saved_as.decimal)


def _by_values(table: Table) -> Table | None:
    """Saved without its row names, it still has a mean halfway between bounds in every column."""
    if not 3 <= len(table) <= 5 or not 4 <= len(table.columns) <= 300:
        return None
    if not all(column.is_numeric for column in table.columns.values()):
        return None
    rows = np.array([column.numbers for column in table.columns.values()]).T
    columns = {f"Row {number}": NumberColumn(row) for number, row in enumerate(rows, 1)}
    turned = _turned(table, list(table.columns)).adding(columns)
    # A sweep over even steps has a row halfway too, but in its place between the other two.
    if not (found := next((i for i in centred(turned) if i.mean < i.lower < i.upper), None)):
        return None
    titles = {found.mean: "Mean", found.lower: "Lower", found.upper: "Upper"}
    named = {titles.get(name, name): column for name, column in turned.columns.items()}
    note = "Read the rows as a mean and its bounds, since one lies halfway between two others."
    return replace(turned, columns=named).noting(note)


def _turned(table: Table, titles: list[str]) -> Table:
    side = {"Scenario" if are_scenarios(titles) else "Measure": TextColumn.of(titles)}
    return replace(table, columns=side, unnamed=frozenset(), units={})
