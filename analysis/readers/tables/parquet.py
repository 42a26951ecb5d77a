"""Parquet tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import Column, NumberColumn, TextColumn
from analysis.readers.tables.header import Header
from analysis.readers.tables.numbers import bounded
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, lost

_PREVIEW_ROWS = 100_000
_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError("The Parquet file is damaged or cut off. Write it again.") from error


def parquet_table(content: bytes, mapping: ColumnMapping, sample_only: bool = False) -> Table:
    with _damage_refused():
        schema = parquet.read_schema(pa.BufferReader(content))
        nested = [field.name for field in schema if pa.types.is_nested(field.type)]
        flat = [name for name in schema.names if name not in nested]
        # As a dictionary, a long text that repeats is held once.
        file = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=flat)
        _check_size(file.metadata, sum(_is_number(field.type) for field in schema))
        if sample_only and file.metadata.num_rows and flat:
            data = pa.Table.from_batches([next(file.iter_batches(_PREVIEW_ROWS, columns=flat))])
        else:
            data = file.read(flat)
        data.validate(full=True)
        columns = [_column(column) for column in data.columns]
    cells = [_title(field) for field in data.schema]
    table = replace(Header(1, cells, 0).table(columns, ColumnMapping()), saved_as=ColumnMapping())
    note = lost(f"Left out {listed(nested)}, where a cell holds several values.")
    return table.with_decimal(mapping.decimal).noting(*([note] if nested else []))


def _check_size(metadata: parquet.FileMetaData, numeric_columns: int) -> None:
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(abs(group.num_rows) for group in groups))
    limits.check_table(rows, metadata.num_columns, numeric_columns)
    limits.check_unpacked_size(sum(group.total_byte_size for group in groups))


def _title(field: pa.Field) -> str:
    if field.name.startswith("__index_level_"):
        return ""
    return f"{field.name} (seconds)" if pa.types.is_duration(field.type) else field.name


def _is_number(kind: pa.DataType) -> bool:
    return pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)


def _column(cells: pa.ChunkedArray) -> Column:
    if pa.types.is_duration(cells.type):
        return NumberColumn(_floats(cells.cast(pa.int64())) / _PER_SECOND[cells.type.unit])
    if _is_number(cells.type) or pa.types.is_boolean(cells.type):
        return NumberColumn(bounded(_floats(cells)))
    if pa.types.is_timestamp(cells.type):  # Windows has no time zone database for Arrow to use
        cells = cells.cast(pa.timestamp(cells.type.unit))
    return TextColumn.of_chunks([_encoded(chunk) for chunk in cells.chunks])


def _floats(cells: pa.ChunkedArray) -> pa.Array:
    return pc.cast(cells, pa.float64(), safe=False).to_numpy()


def _encoded(cells: pa.Array) -> pa.DictionaryArray:
    """As a dictionary of text, with "" for the missing cells."""
    if not pa.types.is_dictionary(cells.type):
        cells = cells.cast(pa.string()).dictionary_encode()
    texts = pa.concat_arrays([cells.dictionary.cast(pa.string()), pa.array([""])])
    codes = cells.indices.cast(pa.int32()).fill_null(len(texts) - 1)
    return pa.DictionaryArray.from_arrays(codes, texts.fill_null(""))
