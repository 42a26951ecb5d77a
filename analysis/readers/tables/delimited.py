"""Tables in text: CSV and its relatives."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import Column, TextColumn
from analysis.readers.tables.decoding import Text
from analysis.readers.tables.dialect import FILLER, SPACES, Dialect, find_dialect
from analysis.readers.tables.header import SAMPLE_ROWS, Header, Row, find_header
from analysis.readers.tables.numbers import is_number
from analysis.readers.tables.printed import refuse_printed_text
from analysis.readers.tables.regular import RegularText
from analysis.readers.tables.table import Table
from analysis.readers.wording import lost

FAST_PATH_BYTES = 100_000  # below this, the forgiving parser is fast enough
_SAMPLE_BYTES = 1 << 20
_CHUNK_CELLS = 200_000


def delimited_table(text: Text, mapping: ColumnMapping, sample_only: bool = False) -> Table:
    if text.damage:
        raise InputError(text.damage)
    notes = list(text.notes)
    data = _one_line_as_column(_spread_sample(text.utf8) if sample_only else text.utf8)
    if _ends_inside_quotes(data):
        data = _without_last_line(data, notes)
    lines = list(islice(_lines(data), SAMPLE_ROWS + min(mapping.header_row or 0, 100_000)))
    limits.check_line(max(map(len, lines), default=0))
    dialect = find_dialect(lines, mapping.decimal)
    rows = list(dialect.rows(lines))
    limits.check_table(1, max(map(len, rows), default=0))
    header = find_header(rows, mapping.header_row)
    if mapping.header_row is None and not sample_only:
        refuse_printed_text(rows, header, dialect.delimiter)
    body = [row for row in rows[header.body_start :] if any(row)]
    header, width = _fit_header(header, body)
    if len(body) > 1 and _ends_short(data, dialect, width):
        data = _without_last_line(data, notes)
    row_limit = max(0, _line_count(data) - header.body_start)
    limits.check_table(row_limit, width, sum(map(is_number, body[0])) if body else 0)
    notes += dialect.notes
    columns, decimal = None, mapping.decimal
    if len(data) > FAST_PATH_BYTES and width and not dialect.wrapped and len(rows) == len(lines):
        start = sum(len(line.encode()) for line in lines[: header.body_start])
        regular = RegularText(data, start, dialect.delimiter, width, row_limit)
        columns, decimal = regular.columns(header, body, mapping)
    columns = columns or _text_columns(_even_rows(data, dialect, header, width), width)
    notes += _short_rows_note(data, dialect, header, columns)
    table = header.table(columns, ColumnMapping(encoding=text.encoding)).noting(*notes)
    return table.with_decimal(decimal, dialect.delimiter)


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")


def _line_count(data: bytes) -> int:
    """Several times faster than bytes.count."""
    codes = np.frombuffer(data, np.uint8)
    blocks = (codes[start : start + (1 << 17)] for start in range(0, len(data), 1 << 17))
    ends = sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)
    return ends + (not data.endswith(b"\n"))


def _last_line_start(data: bytes) -> int:
    return data.rfind(b"\n", 0, len(data) - 1) + 1


def _ends_inside_quotes(data: bytes) -> bool:
    start = _last_line_start(data)
    opens = start and data.count(b'"', start) % 2 and re.search(rb'(^|[,;\t| ])"', data[start:])
    return bool(opens and data.count(b'"') % 2)


def _ends_short(data: bytes, dialect: Dialect, width: int) -> bool:
    """Whether the last row lacks both some cells and its line end."""
    line = data[_last_line_start(data) :]
    if line.endswith((b"\n", b"\r")) or line.count(b'"') % 2:
        return False
    *_, row = dialect.rows(_lines(line))
    return len(row) < width and any(map(is_number, row))


def _without_last_line(data: bytes, notes: list[str]) -> bytes:
    notes.append(lost("Left out the last row, which is incomplete: the file may be cut off."))
    return data[: _last_line_start(data)]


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
    if len(data) > limits.MAX_LINE_LENGTH or b"\n" in data.strip():
        return data
    cells = cells_in_a_row(data.decode())
    return "\n".join([*cells, ""]).encode() if cells else data


def cells_in_a_row(line: str) -> list[str]:
    """The numbers of a list, whatever parts them; none unless it is a list of several."""
    line = line.strip().strip("[]").rstrip(",;")
    for separator in (r"[\t;]", r",?\s+", ","):
        cells = [cell.strip() for cell in re.split(separator, line)]
        if len(cells) > 1 and all(map(is_number, cells)):
            return cells
    return []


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


def _short_rows_note(
    data: bytes, dialect: Dialect, header: Header, columns: Sequence[Column]
) -> list[str]:
    """A row may be short because its last cells are empty, or because an earlier one is missing."""
    named = max((place + 1 for place, cell in enumerate(header.cells) if cell), default=0)
    if named < 2 or not columns[named - 1].blank.any():
        return []
    start = sum(len(line.encode()) for line in islice(_lines(data), header.body_start))
    rows: Iterable[tuple[int, Row]]
    rows = islice(enumerate(dialect.rows(_lines(data)), start=1), header.body_start, None)
    is_large = len(data) > FAST_PATH_BYTES  # and so not to be parsed twice
    if is_large and (lines := _short_lines(data, start, dialect.delimiter, named)) is not None:
        rows = ((header.body_start + n, row) for n, line in lines for row in dialect.rows([line]))
    short = [number for number, row in rows if len(row) < named and any(map(is_number, row))]
    seen = f"The header has more fields than {counted(len(short), 'row')}"
    advice = "Their last columns were left empty: check that no cell has shifted."
    return [lost(f"{seen}, from row {number:,} on. {advice}") for number in short[:1]]


def _short_lines(
    data: bytes, start: int, delimiter: str, width: int
) -> list[tuple[int, str]] | None:
    """Each with its number. None where a cell runs over several lines, so that they are no rows."""
    found, before = [], 0
    while start < len(data):
        stop = data.find(b"\n", start + _SAMPLE_BYTES) + 1 or len(data)
        block = np.frombuffer(data, np.uint8, stop - start, start)
        ends, is_mark = np.flatnonzero(block == ord("\n")), block == ord(delimiter[0])
        if data.find(b'"', start, stop) >= 0:
            is_quoted = np.logical_xor.accumulate(block == ord('"'))
            if is_quoted[ends].any():
                return None
            is_mark &= ~is_quoted
        ends = ends if block[-1] == ord("\n") else np.append(ends, len(block))
        marks = np.diff(np.searchsorted(np.flatnonzero(is_mark), ends), prepend=0)
        for line in np.flatnonzero(marks < width - 1).tolist():
            text = block[ends[line - 1] + 1 if line else 0 : ends[line]].tobytes().decode()
            found += [(before + line + 1, text.rstrip("\r"))] * bool(text.strip())
        start, before = stop, before + len(ends)
    return found


def _even_rows(data: bytes, dialect: Dialect, header: Header, width: int) -> Iterator[Row]:
    """The data rows, padded to the width. A row whose cells may have shifted is refused."""
    rows = enumerate(dialect.rows(_lines(data)), start=1)
    for number, row in islice(rows, header.body_start, None):
        text = "".join(row)
        if not text.strip(FILLER):
            continue
        if len(row) != width or "\n" in text:
            _check_row(row, number, width, dialect)
            row = [*row, *[""] * width][:width]
        yield tuple(row)  # unlike lists, these cost the garbage collector little


def _check_row(row: Row, number: int, width: int, dialect: Dialect) -> None:
    text = "".join(row)
    if text.count("\n") > 1 and text.count(dialect.delimiter) >= 2 * (width - 1):
        raise InputError(f"A quotation mark in row {number:,} is never closed. Remove it.")
    if len(row) == width or not any(map(is_number, row)):
        return
    if any(cell.strip() for cell in row[width:]) or (
        dialect.delimiter == SPACES and all(map(is_number, row))
    ):
        raise InputError(
            f"Row {number:,} has {counted(len(row), 'field')} where the table has {width}, so its "
            "columns cannot be told apart. Look for a number or name that holds the separator, "
            "or choose another header row."
        )


def _text_columns(rows: Iterable[Row], width: int) -> list[Column]:
    """Columns from rows of equal width, of which only a few are Python objects at a time."""
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    remaining = iter(rows)
    while block := list(islice(remaining, 1 + _CHUNK_CELLS // max(1, width))):
        for pieces, cells in zip(chunks, zip(*block, strict=True), strict=True):
            pieces.append(pa.array(cells, pa.string()).dictionary_encode())
    return [TextColumn.of_chunks(pieces) for pieces in chunks]
