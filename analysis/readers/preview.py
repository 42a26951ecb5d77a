"""A quick look at a table, to show under its columns' roles."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.formats import archive, refusals
from analysis.readers.overrides import ColumnMapping
from analysis.readers.registry import is_fixed_format, is_zip_of_files, layout_of, table_of
from analysis.readers.source import Source
from analysis.readers.tables.table import Table

_SHOWN_ROWS = 20
_MOST_VALUES = 200


@dataclass(frozen=True, eq=False)
class TablePreview:
    sheets: tuple[str, ...]  # empty unless it is a workbook
    columns: tuple[str, ...]
    rows: pd.DataFrame  # the first few, as text
    text_values: dict[str, tuple[str, ...]]  # of a large file, those found in a sample


def preview_table(
    name: str, content: bytes, mapping: ColumnMapping | None = None
) -> TablePreview | None:
    """None if the file is not a table. Of a zip, it shows the first table."""
    source = Source(name, bytes(content), mapping or ColumnMapping(), sample_only=True)
    try:
        limits.check_file_size(len(content))
        files = archive.members(source, []) if is_zip_of_files(source) else [source]
        with np.errstate(all="ignore"):
            return next(filter(None, map(_preview, files)), None)
    except InputError:
        return None


def _preview(source: Source) -> TablePreview | None:
    for attempt in _attempts(source):
        try:
            if is_fixed_format(attempt):
                return None
            sheets = attempt.workbook.sheets if attempt.workbook else ()
            return _of_table(layout_of(_table(attempt)).table, sheets)
        except InputError:
            continue
    return None


def _table(source: Source) -> Table:
    """One that cannot be tidied is shown as it is, so that another header row can be chosen."""
    try:
        return table_of(source)
    except InputError:
        refusals.refuse_known(source)
        if source.table is None:
            raise
        return source.table


def _attempts(source: Source) -> Iterator[Source]:
    """The preview is how a bad setting or a failed guess gets mended, so it must outlive them."""
    mapping = source.mapping
    yield source
    mapping = replace(mapping, decimal=mapping.decimal or ".")
    for fallback in (
        mapping,
        replace(mapping, header_row=None),
        ColumnMapping(decimal=mapping.decimal),
        ColumnMapping(decimal=mapping.decimal, header_row=0),
    ):
        yield replace(source, mapping=fallback)


def _of_table(table: Table, sheets: tuple[str, ...]) -> TablePreview:
    rows = {name: column.cells(slice(_SHOWN_ROWS)) for name, column in table.columns.items()}
    values = {
        name: tuple(filter(None, column.labels.names))
        for name, column in table.columns.items()
        if len(column.groups) <= _MOST_VALUES
        and (column.is_text or 2 * len(column.groups) <= len(table))
    }
    return TablePreview(sheets, tuple(table.columns), pd.DataFrame(rows, dtype=str), values)
