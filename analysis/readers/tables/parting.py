"""Gives a column to each number in cells such as "21 (14)", "5.1 ± 0.3" and "5 [4.8, 5.4]"."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from analysis.printing import counted
from analysis.readers import names
from analysis.readers.tables.columns import Column, NumberColumn, TextColumn
from analysis.readers.tables.numbers import BOUNDED, PAIR, is_number
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, quoted

_PLUS_MINUS = r"^(±|\+/-)\s*"
_INTERVAL = names.vocabulary("ci ic confidence confianza confidenza 95")
_FILLERS = names.vocabulary("interval intervalo intervallo de di of 80 90 99")


def with_cells_parted(table: Table) -> Table:
    columns: dict[str, Column] = {}
    examples, added = [], set[str]()
    for name, column in table.columns.items():
        columns[name] = column
        if not isinstance(column, TextColumn):
            continue
        if column.probe and all(cell.startswith(("±", "+/-")) for cell in column.probe):
            columns[name] = _rewritten(column, _PLUS_MINUS, "")
            continue
        parts = _pair(name, column) or _bounded(table, name, column)
        if parts and table.columns.keys() & parts.keys() <= {name}:
            columns |= parts
            added |= parts.keys() - {name}
            cell = next((cell for cell in column.probe if not is_number(cell)), "")
            examples.append(f"{quoted(cell)} into {listed(parts)}")
    if not examples:
        return replace(table, columns=columns)
    others = f", and {counted(len(examples) - 1, 'column')} likewise" * bool(examples[1:])
    table = replace(table, columns=columns, unnamed=table.unnamed | added)
    return table.noting(f"Parted cells such as {examples[0]}{others}.")


def mean_between(low: Column, high: Column, candidates: Iterable[Column]) -> Column | None:
    """The first that mostly lies within these bounds."""
    lows, highs = low.numbers, high.numbers
    for column in (each for each in candidates if each.is_numeric):
        inside = (lows <= column.numbers) & (column.numbers <= highs)
        if 2 * np.sum(inside) > np.sum(lows <= highs):
            return column
    return None


def _rewritten(column: TextColumn, pattern: str, replacement: str) -> TextColumn:
    return replace(column, texts=pc.replace_substring_regex(column.texts, pattern, replacement))


def _mostly(pattern: re.Pattern[str], column: TextColumn) -> list[re.Match[str]]:
    """The cells that fit, if with the plain numbers they make half of the column."""
    found = list(filter(None, map(pattern.fullmatch, column.probe)))
    is_enough = found and 2 * (len(found) + sum(map(is_number, column.probe))) >= len(column.probe)
    return found if is_enough else []


def _pair(name: str, column: TextColumn) -> dict[str, Column]:
    if not (found := _mostly(PAIR, column)):
        return {}
    title = f"{name} (in brackets)" if found[0][2] else f"{name} ±"
    first = _rewritten(column, PAIR.pattern, r"\1")
    return {name: first, title: _rewritten(column, f"{PAIR.pattern}|^.*$", r"\2\3")}


def _bounded(table: Table, name: str, column: TextColumn) -> dict[str, Column]:
    """Only the title tells an interval from a range, and bare bounds from a place on a grid."""
    found, is_interval = _mostly(BOUNDED, column), not _INTERVAL.isdisjoint(names.words(name))
    if not found or not (found[0][1] or is_interval):
        return {}
    low, high = (_rewritten(column, f"{BOUNDED.pattern}|^.*$", part) for part in (r"\2", r"\3"))
    if (low.numbers > high.numbers).any():
        return {}
    ends = ("low", "high") if is_interval else ("(from)", "(to)")
    bounds: dict[str, Column] = {f"{name} {ends[0]}": low, f"{name} {ends[1]}": high}
    if found[0][1]:
        return {name: _rewritten(column, BOUNDED.pattern, r"\1")} | bounds
    # "wait_ci" belongs to a column that is named for the wait, or just "mean".
    stem = set(names.words(name)) - _INTERVAL - _FILLERS
    named = [n for n in table.columns if stem <= set(names.words(n))]
    owners = [*table.named(names.MEAN), *reversed(named)]
    if mean := mean_between(low, high, map(table.__getitem__, owners)):  # "CI" is its half-width
        longer = np.maximum(high.numbers - mean.numbers, mean.numbers - low.numbers)
        return {name: NumberColumn(longer), **bounds}
    return {name: NumberColumn((low.numbers + high.numbers) / 2), **bounds}
