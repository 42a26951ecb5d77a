"""The fast path for large text tables. An odd row slows only the few lines around it."""

import csv
import os
import re
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from analysis.errors import InputError
from analysis.numeric import Floats, Indices
from analysis.readers import names
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import Column, NumberColumn, TextColumn
from analysis.readers.tables.dialect import FILLER, SPACES
from analysis.readers.tables.header import Header, Row
from analysis.readers.tables.numbers import PLAIN, bounded, decimal_mark, is_number

_EMPTY = ("", "NA")
_STRETCH_BYTES = 4 << 20
_SPLITS = 32  # of a stretch that holds something odd
_MOST_THREADS = 4


@dataclass(frozen=True)
class _Texts:
    """Cells of text. Labels come in long stretches, and comparing is cheaper than hashing."""

    heads: pa.DictionaryArray
    lengths: Indices | None = None  # of the stretch that each head starts; None if all are 1

    @classmethod
    def of(cls, cells: pa.Array) -> "_Texts":
        changes = pc.not_equal(cells[1:], cells[:-1])
        if 2 * (changes.true_count + 1) > len(cells):
            return cls(cells.dictionary_encode())
        starts = np.append(0, pc.indices_nonzero(changes).to_numpy().astype(np.intp) + 1)
        return cls(cells.take(starts).dictionary_encode(), np.diff(starts, append=len(cells)))

    def __len__(self) -> int:
        return len(self.heads) if self.lengths is None else int(self.lengths.sum())

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a value for each head to one for each cell."""
        return values if self.lengths is None else values.repeat(self.lengths)


Piece = list[Floats | _Texts]  # some rows, column by column


class _IrregularError(Exception):
    """The rows need the forgiving parser, if only to say what is wrong with them."""


@dataclass(frozen=True)
class RegularText:
    data: bytes
    start: int  # where the rows begin
    delimiter: str
    width: int
    row_limit: int

    def columns(
        self, header: Header, sample: Sequence[Row], mapping: ColumnMapping
    ) -> tuple[list[Column] | None, str | None]:
        """The columns, or None if rows are too irregular; and the decimal mark, if settled."""
        decimal = mapping.decimal or _sampled_decimal(sample, self.delimiter)
        numeric = [i for i in _plain_columns(header, sample, decimal, mapping) if i < self.width]
        try:
            columns = self._gather(numeric, decimal or ".")
        except _IrregularError:
            return None, mapping.decimal
        # Whole numbers at the top do not settle a "1,234" further down.
        shown = any(str(decimal) in cell for row in sample for cell in row if is_number(cell))
        all_plain = all(isinstance(columns[i], NumberColumn) for i in numeric)
        return columns, decimal if numeric and (shown or all_plain) else mapping.decimal

    def _stretches(self, whole: slice, size: int) -> Iterator[slice]:
        start = whole.start
        while start < whole.stop:
            stop = self.data.find(b"\n", start + size, whole.stop) + 1 or whole.stop
            yield slice(start, stop)
            start = stop

    def _pieces(self, numeric: Sequence[int], decimal: str) -> Iterator[Piece]:
        stretches = self._stretches(slice(self.start, len(self.data)), _STRETCH_BYTES)
        pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
        try:
            for pieces in pool.map(partial(self._stretch_pieces, numeric, decimal), stretches):
                yield from pieces
        finally:
            pool.shutdown(cancel_futures=True)

    def _gather(self, numeric: Sequence[int], decimal: str) -> list[Column]:
        """Stretch by stretch into the final arrays, so that the numbers are never held twice."""
        numbers = {i: np.empty(self.row_limit) for i in numeric}
        parts: list[Piece] = [[] for _ in range(self.width)]
        count = 0
        for piece in self._pieces(numeric, decimal):
            rows = slice(count, count := count + len(piece[0]))
            if count > self.row_limit:
                raise _IrregularError
            for i, cells in enumerate(piece):
                if isinstance(cells, np.ndarray):
                    numbers[i][rows] = cells
                parts[i].append(numbers[i][rows] if isinstance(cells, np.ndarray) else cells)
        return [
            NumberColumn(numbers[i][:count])
            if i in numbers and all(isinstance(cells, np.ndarray) for cells in parts[i])
            else _text_column(parts[i], decimal)
            for i in range(self.width)
        ]

    def _stretch_pieces(self, numeric: Sequence[int], decimal: str, stretch: slice) -> list[Piece]:
        data = pa.py_buffer(self.data)
        with suppress(pa.ArrowInvalid):
            is_quoted = self.data.find(b'"', stretch.start, stretch.stop) >= 0
            return [self._parse(data[stretch], numeric, decimal, is_quoted)]
        pieces = []
        for part in self._stretches(stretch, _STRETCH_BYTES // _SPLITS):
            try:
                pieces.append(self._parse(data[part], numeric, decimal))
            except pa.ArrowInvalid:
                pieces.append(self._odd_piece(self.data[part], numeric, decimal))
        return pieces

    def _odd_piece(self, data: bytes, numeric: Sequence[int], decimal: str) -> Piece:
        """Rows are brought to the table's width, and only a column with words becomes text."""
        evened = pa.py_buffer(b"\n".join([*map(self._evened, data.splitlines()), b"", b""]))
        with suppress(pa.ArrowInvalid):
            return self._parse(evened, numeric, decimal)
        try:
            piece = self._parse(evened, (), decimal)
        except pa.ArrowInvalid as error:
            raise _IrregularError from error
        return [
            _plain(cells, decimal) if i in numeric and isinstance(cells, _Texts) else cells
            for i, cells in enumerate(piece)
        ]

    def _evened(self, line: bytes) -> bytes:
        text = line.decode()
        if not text.strip(FILLER):
            return b""
        if text.count(self.delimiter) == self.width - 1 and '"' not in text:
            return line
        if self.delimiter == SPACES or text.count('"') % 2 or len(text) > csv.field_size_limit():
            raise _IrregularError
        row = next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True))
        if any(map(str.strip, row[self.width :])) and any(map(is_number, row)):
            raise _IrregularError
        cells = [*row, *[""] * self.width][: self.width]
        return self.delimiter.join('"' + c.replace('"', '""') + '"' for c in cells).encode()

    def _parse(
        self, data: pa.Buffer, numeric: Collection[int], decimal: str, is_quoted: bool = True
    ) -> Piece:
        types = {str(i): pa.float64() if i in numeric else pa.string() for i in range(self.width)}
        table = arrow_csv.read_csv(
            data,
            arrow_csv.ReadOptions(
                column_names=list(types), use_threads=False, block_size=2 * _STRETCH_BYTES
            ),
            arrow_csv.ParseOptions(delimiter=self.delimiter, quote_char=is_quoted and '"'),
            arrow_csv.ConvertOptions(
                column_types=types, null_values=_EMPTY, decimal_point=decimal, check_utf8=False
            ),
        )
        return [
            bounded(cells.to_numpy()) if i in numeric else _Texts.of(_whole(cells))
            for i, cells in enumerate(table.columns)
        ]


def _whole(cells: pa.ChunkedArray) -> pa.Array:
    return cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()  # which copies


def _plain(cells: _Texts, decimal: str) -> Floats | _Texts:
    """The cells as numbers, if that is all that they are."""
    texts = cells.heads.dictionary.to_pylist()
    if not all(text in _EMPTY or PLAIN[decimal].fullmatch(text) for text in texts):
        return cells
    numbers = [np.nan if text in _EMPTY else float(text.replace(",", ".")) for text in texts]
    return bounded(cells.spread(np.array(numbers, dtype=float)[cells.heads.indices.to_numpy()]))


def _text_column(parts: Piece, decimal: str) -> TextColumn:
    pieces = [_spelled(c, decimal) if isinstance(c, np.ndarray) else c for c in parts]
    parts.clear()  # to free them before the next column is made
    column = TextColumn.of_chunks([piece.heads for piece in pieces])
    if any(piece.lengths is not None for piece in pieces):
        lengths = [np.ones(len(p), np.intp) if p.lengths is None else p.lengths for p in pieces]
        column = replace(column, codes=column.codes.repeat(np.concatenate(lengths)))
    # Arrow keeps a quote that follows a space, and lets an unclosed one swallow lines.
    if pc.any(pc.match_substring_regex(column.texts, '^"|\n')).as_py():
        raise _IrregularError
    return column


def _spelled(numbers: Floats, decimal: str) -> _Texts:
    cells = pa.array(numbers, mask=np.isnan(numbers)).dictionary_encode(null_encoding="encode")
    texts = pc.replace_substring(cells.dictionary.cast(pa.string()), ".", decimal)
    return _Texts(pa.DictionaryArray.from_arrays(cells.indices, texts.fill_null("")))


def _sampled_decimal(body: Sequence[Row], delimiter: str) -> str | None:
    """The decimal mark, if the first rows leave no doubt of it."""
    columns = [[c.strip() for c in cells if is_number(c)] for cells in zip(*body, strict=False)]
    try:
        decimal, doubts = decimal_mark([pa.array(c, pa.string()) for c in columns], delimiter)
    except InputError:
        return None
    shown = delimiter != ";" or any(decimal in cell for c in columns for cell in c)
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
