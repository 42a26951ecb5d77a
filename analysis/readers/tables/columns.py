"""A table's columns: numbers already parsed, or text that may yet turn out to be numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.numeric import Floats, Indices
from analysis.readers import limits
from analysis.readers.names import clean, natural_places
from analysis.readers.tables.labels import Codes, Groups, Labels, Mask, Rows
from analysis.readers.tables.numbers import (
    bounded,
    is_missing,
    is_number,
    number_text,
    parse_numbers,
)
from analysis.readers.tables.quantities import Scale
from analysis.readers.tables.stamps import is_stamp

_PROBE_CELLS = 200


@dataclass(frozen=True, eq=False)
class NumberColumn:
    numbers: Floats  # NaN where the cell is empty
    is_stamps = False
    is_text = False

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def blank(self) -> Mask:
        return np.isnan(self.numbers)

    @cached_property
    def is_numeric(self) -> bool:
        return bool(np.isfinite(self.numbers[:100]).any() or np.isfinite(self.numbers).any())

    @cached_property
    def groups(self) -> Groups:
        return Groups.of(self.numbers)

    @cached_property
    def labels(self) -> Labels:
        limits.check_series(len(self.groups))
        return Labels(self.groups, self.cells(self.groups.first_rows))

    @property
    def ranks(self) -> Codes:
        """Small whole numbers that sort as the cells do."""
        return _ranks(self.groups, np.argsort(np.argsort(self.numbers[self.groups.first_rows])))

    def cells(self, rows: Rows) -> list[str]:
        return [number_text(value) for value in self.numbers[rows].tolist()]

    def take(self, rows: Rows | Mask) -> "NumberColumn":
        return NumberColumn(self.numbers[rows])


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Cell i is texts[codes[i]], so that a text that repeats is parsed once."""

    codes: Codes
    texts: pa.Array
    decimal: str = "."
    scale: Scale | None = None  # if the cells are durations, or carry a unit

    @classmethod
    def of(cls, cells: Sequence[str]) -> "TextColumn":
        return cls.of_chunks([pa.array(cells, pa.string()).dictionary_encode()])

    @classmethod
    def of_labels(cls, labels: Labels) -> "TextColumn":
        return cls(labels.groups.codes, pa.array(labels.names, pa.string()))

    @classmethod
    def of_chunks(cls, chunks: Sequence[pa.DictionaryArray]) -> "TextColumn":
        codes = np.empty(sum(map(len, chunks)), dtype=np.int32)
        row = offset = 0
        for chunk in chunks:
            np.add(chunk.indices.to_numpy(), np.int32(offset), out=codes[row : row + len(chunk)])
            row, offset = row + len(chunk), offset + len(chunk.dictionary)
        texts = pa.concat_arrays([pa.array([], pa.string()), *(c.dictionary for c in chunks)])
        return cls(codes, pc.utf8_trim_whitespace(texts))

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def numbers(self) -> Floats:
        if self.scale:
            return bounded(self.scale.numbers(self.texts.to_pylist(), self.decimal))[self.codes]
        return parse_numbers(self.texts, self.decimal)[self.codes]

    @cached_property
    def blank(self) -> Mask:
        empty = pc.equal(self.texts, "").to_numpy(zero_copy_only=False)
        return empty[self.codes] if empty.any() else np.zeros(len(self), dtype=bool)

    @cached_property
    def probe(self) -> list[str]:
        """Cells that hold something, from all along the column."""
        filled = self.codes[~self.blank] if self.blank.any() else self.codes
        codes = filled[:: max(1, len(filled) // _PROBE_CELLS)]
        return [text for text in self.texts.take(codes).to_pylist() if not is_missing(text)]

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.scale) or 2 * sum(map(is_number, self.probe)) >= len(self.probe) > 0

    @cached_property
    def is_stamps(self) -> bool:
        """A column of 8:05:30 is numeric too: only its role says if it is a clock or a duration."""
        is_plain = self.is_numeric and not self.scale
        return not is_plain and 2 * sum(map(is_stamp, self.probe)) > len(self.probe)

    @property
    def is_text(self) -> bool:
        return bool(self.probe) and not self.is_numeric and not self.is_stamps

    @cached_property
    def groups(self) -> Groups:
        """By the exact text, which is enough for counting and cheaper than `labels`."""
        return Groups.of(self.codes, self.texts.dictionary_encode().indices.to_numpy())

    @cached_property
    def labels(self) -> Labels:
        limits.check_series(len(self.groups))
        return Labels(self.groups, self.cells(self.groups.first_rows)).renamed(clean)

    @property
    def ranks(self) -> Codes:
        if self.is_numeric:
            return NumberColumn(self.numbers).ranks
        return _ranks(self.labels.groups, natural_places(self.labels.names))

    def cells(self, rows: Rows) -> list[str]:
        return self.texts.take(self.codes[rows]).to_pylist()

    def take(self, rows: Rows | Mask) -> "TextColumn":
        return replace(self, codes=self.codes[rows])


Column = NumberColumn | TextColumn


def _ranks(groups: Groups, places: Indices) -> Codes:
    return places.astype(np.min_scalar_type(len(places)))[groups.codes]  # these get a radix sort
