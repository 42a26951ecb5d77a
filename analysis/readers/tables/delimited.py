"""Tables in text: CSV and its relatives."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from analysis.errors import InputError
from analysis.readers import limits, names
from analysis.readers.decoding import Text
from analysis.readers.mapping import ColumnMapping
from analysis.readers.tables.columns import Column, NumberColumn, TextColumn
from analysis.readers.tables.dialect import NONE, SPACES, Dialect, find_dialect
from analysis.readers.tables.header import SAMPLE_ROWS, Header, Row, find_header
from analysis.readers.tables.numbers import PLAIN, decimal_mark, is_number
from analysis.readers.tables.table import Table
from analysis.readers.wording import counted

FAST_PATH_BYTES = 100_000  # below this, the forgiving parser is fast enough
_SAMPLE_BYTES = 1 << 20
_CHUNK_CELLS = 200_000
_EMPTY = ("", "NA")


def delimited_table(text: Text, mapping: ColumnMapping, sample_only: bool = False) -> Table:
    data = _spread_sample(text.utf8) if sample_only else text.utf8
    data = _one_line_as_column(data)
    lines = list(islice(_lines(data), SAMPLE_ROWS + min(mapping.header_row or 0, 100_000)))
    dialect = find_dialect(lines, mapping.decimal)
    rows = list(dialect.rows(lines))
    limits.check_table(1, max(map(len, rows), default=0))
    header = find_header(rows, mapping.header_row)
    body = [row for row in rows[header.body_start :] if any(row)]
    header, width = _fit_header(header, body)
    row_limit = data.count(b"\n") + 1
    limits.check_table(row_limit - 1, width, sum(map(is_number, body[0])) if body else 0)
    saved_as = ColumnMapping(encoding=text.encoding)
    notes = [*text.notes, *dialect.notes]
    is_regular = not dialect.wrapped and len(rows) == len(lines)
    if len(data) > FAST_PATH_BYTES and is_regular and width:
        start = sum(len(line.encode()) for line in lines[: header.body_start])
        decimal = mapping.decimal or _sampled_decimal(body, dialect)
        numeric = _plain_columns(header, body, decimal, mapping)
        buffer = pa.py_buffer(data)[start:]
        for typed in (numeric, []) if numeric else ([],):
            if columns := _arrow_columns(buffer, dialect, width, row_limit, typed, decimal):
                table = header.table(columns, saved_as).noting(*notes)
                return table.with_decimal(decimal if typed else mapping.decimal, dialect.delimiter)
    even_rows = _even_rows(data, dialect, header, width, notes)
    table = header.table(text_columns(even_rows, width), saved_as).noting(*notes)
    return table.with_decimal(mapping.decimal, dialect.delimiter)


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")


def _spread_sample(data: bytes) -> bytes:
    """The first lines, and whole lines from all along a large file."""
    if len(data) <= 2 * _SAMPLE_BYTES:
        return data
    head = data[: data.rfind(b"\n", 0, _SAMPLE_BYTES) + 1]
    starts = range(_SAMPLE_BYTES, len(data), len(data) // 200)
    pieces = (data[start : start + 4096].split(b"\n")[1:-1] for start in starts)
    return head + b"".join(line + b"\n" for piece in pieces for line in piece)


def _one_line_as_column(data: bytes) -> bytes:
    """Numbers typed or pasted in a row are a list, not one observation of many measures."""
    if data.find(b"\n", 0, len(data) - 4) >= 0 and len(data) > 4:
        return data
    line = data.decode().strip().strip("[]").rstrip(",;")
    for separator in (r"\s*[\t;]\s*", r",?\s+", ","):
        cells = re.split(separator, line, maxsplit=limits.MAX_SERIES)
        if len(cells) > 1 and all(map(is_number, cells)):
            return "\n".join([*cells, ""]).encode()
    return data


def _fit_header(header: Header, body: Sequence[Row]) -> tuple[Header, int]:
    """The header and the table's width. R writes no name above its row numbers."""
    if not header.row:
        return header, max(map(len, body), default=0)
    width = len(header.cells)
    numbered = all(
        len(row) == width + 1 and row[0] == str(i + 1) and row[-1] for i, row in enumerate(body)
    )
    if len(body) > 2 and numbered and names.key(header.cells[0]) not in names.REPLICATION:
        return replace(header, cells=["", *header.cells]), width + 1
    return header, width


def _sampled_decimal(body: Sequence[Row], dialect: Dialect) -> str | None:
    """The decimal mark, if the first rows leave no doubt of it."""
    cells = [cell.strip() for row in body for cell in row if is_number(cell)]
    try:
        decimal, doubts = decimal_mark([pa.array(cells, pa.string())], dialect.delimiter)
    except InputError:
        return None
    shown = dialect.delimiter != ";" or any(decimal in cell for cell in cells)
    return decimal if shown and not doubts else None


def _plain_columns(
    header: Header, body: Sequence[Row], decimal: str | None, mapping: ColumnMapping
) -> list[int]:
    """The columns to parse straight into numbers. Names such as "001" must stay text."""
    if decimal is None:
        return []
    labelling = {*names.SCENARIO, names.key(mapping.scenario or "scenario")}
    text = {i for i, name in enumerate(header.cells) if names.key(name) in labelling}
    for row in body:
        for i, cell in enumerate(map(str.strip, row)):
            if cell not in _EMPTY and (
                not PLAIN[decimal].fullmatch(cell) or re.match(r"0\d", cell)
            ):
                text.add(i)
    return [i for i in range(max(map(len, body), default=0)) if i not in text]


def _arrow_columns(
    buffer: pa.Buffer,
    dialect: Dialect,
    width: int,
    row_limit: int,
    numeric: Sequence[int],
    decimal: str | None,
) -> list[Column] | None:
    """Parses block by block into the final arrays. None if any row or cell is irregular."""
    numbers = {i: np.empty(row_limit) for i in numeric if i < width}
    chunks: dict[int, list[pa.Array]] = {i: [] for i in range(width) if i not in numbers}
    text_type = pa.dictionary(pa.int32(), pa.string())
    count = 0
    try:
        for batch in arrow_csv.open_csv(
            buffer,
            arrow_csv.ReadOptions(column_names=[str(i) for i in range(width)], use_threads=False),
            arrow_csv.ParseOptions(delimiter=dialect.delimiter),
            arrow_csv.ConvertOptions(
                column_types={str(i): text_type if i in chunks else "f8" for i in range(width)},
                null_values=_EMPTY,
                decimal_point=decimal or ".",
                check_utf8=False,
            ),
        ):
            if count + len(batch) > row_limit:
                return None
            for i, column in numbers.items():
                column[count : count + len(batch)] = batch[i].to_numpy(zero_copy_only=False)
            for i, pieces in chunks.items():
                pieces.append(batch[i])
            count += len(batch)
    except pa.ArrowInvalid:
        return None
    columns: dict[int, Column] = {i: NumberColumn(numbers[i][:count]) for i in numbers}
    for i in list(chunks):
        column = columns[i] = TextColumn.of_chunks(chunks.pop(i))
        if _has_loose_quotes(column):
            return None
    return [columns[i] for i in range(width)]


def _has_loose_quotes(column: TextColumn) -> bool:
    """Arrow keeps a quote that follows a space, and lets an unclosed one swallow lines."""
    return bool(pa.compute.any(pa.compute.match_substring_regex(column.texts, '^"|\n')).as_py())


def _even_rows(
    data: bytes, dialect: Dialect, header: Header, width: int, notes: list[str]
) -> Iterator[Row]:
    """The data rows, padded to the width. A row whose cells may have shifted is refused."""
    short: Row | None = None  # held back, since the last row may be cut off
    rows = enumerate(dialect.rows(_lines(data)), start=1)
    for number, row in islice(rows, header.body_start, None):
        if not "".join(row).strip("` \t\x1a"):
            continue
        if short:
            yield [*short, *[""] * (width - len(short))]
        short = row if len(row) < width else None
        _check_row(row, number, width, dialect)
        if not short:
            yield row[:width]
    if short and data.endswith((b"\n", b"\r")):
        yield [*short, *[""] * (width - len(short))]
    elif short and any(map(is_number, short)):
        notes.append("Left out the last row, which is incomplete: the file may be cut off.")


def _check_row(row: Row, number: int, width: int, dialect: Dialect) -> None:
    text = "".join(row)
    if text.count("\n") > 1 and text.count(dialect.delimiter) >= 2 * (width - 1):
        raise InputError(f"A quotation mark in row {number:,} is never closed. Remove it.")
    if len(row) == width or not any(map(is_number, row)):
        return
    if any(cell.strip() for cell in row[width:]) or (
        dialect.delimiter == SPACES and all(map(is_number, row))
    ):
        cause = "a decimal comma or a name" if dialect.delimiter != NONE else "a name"
        raise InputError(
            f"Row {number:,} has {counted(len(row), 'field')} where the table has {width}, so its "
            f"columns cannot be told apart. Look for {cause} that holds the separator, or choose "
            "another header row."
        )


def text_columns(rows: Iterable[Row], width: int) -> list[Column]:
    """Columns from rows of equal width, of which only a few are Python objects at a time."""
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    remaining = iter(rows)
    while block := list(islice(remaining, 1 + _CHUNK_CELLS // max(1, width))):
        for pieces, cells in zip(chunks, zip(*block, strict=True), strict=True):
            pieces.append(pa.array(cells, pa.string()).dictionary_encode())
    return [TextColumn.of_chunks(pieces) for pieces in chunks]
