"""Holds a table to what a mapping states: its columns, the rows to keep, and missing values."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.overrides import ColumnMapping, Role, columns_by_role
from analysis.readers.tables.columns import NumberColumn, TextColumn
from analysis.readers.tables.stamps import parse_stamps
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, quoted

_ONE_COLUMN = ("scenario", "replication", "time", "split", "filter_column")


def as_stated(table: Table, mapping: ColumnMapping) -> tuple[Table, ColumnMapping]:
    """The rows and columns that count, and the mapping with the table's own spellings."""
    mapping = _with_exact_names(table, mapping)
    roles = columns_by_role(mapping)
    table = _filtered(table, mapping)
    if roles[Role.IGNORE]:
        kept = {n: column for n, column in table.columns.items() if n not in roles[Role.IGNORE]}
        if not kept:
            raise InputError("Every column is ignored. Give one the role of a result.")
        table = replace(table, columns=kept, unnamed=table.unnamed.intersection(kept))
    for name in roles[Role.ORDER]:
        table = table if table[name].is_numeric else _with_places(table, name, mapping.day_first)
    if mapping.scenario and mapping.scenario not in roles[Role.PARAMETER]:
        mapping = replace(mapping, scenario="")
    return table, mapping


def _with_places(table: Table, name: str, day_first: bool | None) -> Table:
    """Dates put rows in order, and so do names such as "P9" and "P10"."""
    column = table[name]
    if not isinstance(column, TextColumn) or not column.probe:
        raise InputError(f"{quoted(name)} holds nothing to order by. Change its role.")
    if column.is_stamps:
        places = parse_stamps(column.texts, day_first).seconds[column.codes]
    else:
        places = np.where(column.blank, np.nan, column.ranks)
    return table.adding({name: NumberColumn(places)})


def _with_exact_names(table: Table, mapping: ColumnMapping) -> ColumnMapping:
    stated = mapping.stated()
    exact: dict[str, Any] = {f: table.exact_name(stated[f]) for f in _ONE_COLUMN if stated.get(f)}
    for field in ("measures", "factors"):
        if field in stated:
            exact[field] = tuple(dict.fromkeys(map(table.exact_name, stated[field])))
    if mapping.roles:
        exact["roles"] = {table.exact_name(name): role for name, role in mapping.roles.items()}
    return replace(mapping, **exact)


def _filtered(table: Table, mapping: ColumnMapping) -> Table:
    column, wanted = mapping.filter_column, mapping.filter_values
    if wanted and not column:
        raise InputError("The mapping has filter values but no filter column. Name the column.")
    if not column or not wanted:
        return table
    labels = table.labels(column)
    keep = labels.where(set(map(names.clean, wanted)).__contains__)
    if not keep.any():
        raise InputError(
            f"No row has {listed(wanted)} in {quoted(column)}. Choose from {listed(labels.names)}."
        )
    return table.without(~keep)


def without_marks(table: Table, columns: Iterable[str], marks: Sequence[float] | None) -> Table:
    """Empties the cells of these columns that hold a value which means missing."""
    for name in columns if marks else ():
        values = table[name].numbers
        if count := int((is_mark := np.isin(values, marks or ())).sum()):
            emptied = NumberColumn(np.where(is_mark, np.nan, values))
            table = table.with_unit(name, table.unit(name)).adding({name: emptied})
            table = table.noting(f"Took {counted(count, 'value')} of {quoted(name)} for missing.")
    return table
