"""Groups millions of rows by their labels, without a Python loop over the rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.numeric import Indices

_MANY = 10_000

Codes = NDArray[np.int32]
Mask = NDArray[np.bool_]
Rows = slice | Indices


@dataclass(frozen=True, eq=False)
class Groups:
    """Numbers each row's group, in order of first appearance.

    Labels mostly come in long stretches, so the work is done on those and not on the rows.
    """

    row_count: int
    starts: Indices  # the first row of each stretch
    stretch_codes: Codes

    @classmethod
    def of(cls, values: NDArray[Any], meanings: NDArray[Any] | None = None) -> "Groups":
        """Groups by the values, or by meanings[value]."""
        starts = stretch_starts(values)
        heads = values[starts] if len(starts) < len(values) else values
        return cls._numbered(len(values), starts, heads if meanings is None else meanings[heads])

    @classmethod
    def _numbered(cls, row_count: int, starts: Indices, heads: NDArray[Any]) -> "Groups":
        return cls(row_count, starts, _first_seen_codes(heads))

    @cached_property
    def codes(self) -> Codes:
        if len(self.starts) == self.row_count:
            return self.stretch_codes
        if len(self.starts) == 1:
            return np.broadcast_to(np.int32(0), (self.row_count,))
        return np.repeat(self.stretch_codes, self._stretch_lengths)

    @property
    def _stretch_lengths(self) -> Indices:
        return np.diff(self.starts, append=self.row_count)

    @cached_property
    def first_rows(self) -> Indices:
        codes = self.stretch_codes
        until_last = codes[: codes.argmax() + 1] if len(codes) else codes
        return self.starts[stretch_starts(np.maximum.accumulate(until_last))]

    def __len__(self) -> int:
        return len(self.first_rows)

    def codes_at(self, rows: Rows) -> Codes:
        if isinstance(rows, slice) or 10 * len(rows) > self.row_count:
            return self.codes[rows]
        return self.stretch_codes[np.searchsorted(self.starts, rows, side="right") - 1]

    def crossed(self, *others: "Groups") -> "Groups":
        """A group for each combination that occurs."""
        parts = [part for part in (self, *others) if len(part) > 1]
        if len(parts) < 2:
            return parts[0] if parts else self
        changes = np.zeros(self.row_count, dtype=bool)
        for part in parts:
            changes[part.starts] = True
        starts = np.flatnonzero(changes)
        keys, span = np.zeros(len(starts), dtype=np.int64), 1
        for part in parts:
            if span * len(part) >= 2**62:
                keys, span = pd.factorize(keys)[0], len(starts)
            keys *= len(part)
            keys += part.codes_at(starts)
            span *= len(part)
        return self._numbered(self.row_count, starts, keys)

    @property
    def one_row_each(self) -> bool:
        return len(self) == self.row_count

    @cached_property
    def in_blocks(self) -> bool:
        return not (self.stretch_codes[1:] < self.stretch_codes[:-1]).any()

    @cached_property
    def sizes(self) -> Indices:
        if self.in_blocks:
            return np.diff(self.first_rows, append=self.row_count)
        return np.bincount(self.codes)

    @cached_property
    def rows(self) -> Sequence[Rows]:
        """Each group's rows, as slices where they can be, so that no column is copied."""
        edges = [0, *np.cumsum(self.sizes).tolist()]
        blocks = [slice(start, stop) for start, stop in pairwise(edges)]
        if self.in_blocks:
            return blocks
        narrow = self.codes.astype(np.min_scalar_type(len(self)))  # these get a radix sort
        order = np.argsort(narrow, kind="stable")
        return [order[block] for block in blocks]


@dataclass(frozen=True, eq=False)
class Labels:
    """Groups with a name each. A blank cell has the name ""."""

    groups: Groups
    names: Sequence[str]

    @classmethod
    def same(cls, name: str, count: int) -> "Labels":
        stretches = min(count, 1)
        return cls(
            Groups(count, np.zeros(stretches, np.intp), np.zeros(stretches, np.int32)), [name]
        )

    @classmethod
    def of(cls, names: Sequence[str]) -> "Labels":
        groups = Groups.of(np.array(names, dtype=object))
        return cls(groups, [names[row] for row in groups.first_rows])

    def at(self, rows: Rows) -> list[str]:
        return [self.names[code] for code in self.groups.codes_at(rows).tolist()]

    def where(self, test: Callable[[str], object]) -> Mask:
        """Which rows have a name that passes the test."""
        passed = np.array([bool(test(name)) for name in self.names], dtype=bool)
        if not passed.any():
            return np.zeros(self.groups.row_count, dtype=bool)
        return passed[self.groups.codes]

    def renamed(self, rename: Callable[[str], str]) -> "Labels":
        """Groups that come to share a name become one."""
        merged = Labels.of([rename(name) for name in self.names])
        if len(merged.names) == len(self.names):
            return Labels(self.groups, merged.names)
        return Labels(Groups.of(self.groups.codes, merged.groups.codes), merged.names)


def joined(parts: Sequence[Labels], separator: str) -> Labels:
    """A label for each combination, made of the names that are not blank."""
    groups = parts[0].groups.crossed(*(part.groups for part in parts[1:]))
    columns = [part.at(groups.first_rows) for part in parts]
    names = [separator.join(filter(None, row)) for row in zip(*columns, strict=True)]
    return Labels(groups, names).renamed(str)


def _first_seen_codes(values: NDArray[Any]) -> Codes:
    """Many small whole numbers, such as replications, are looked up rather than hashed."""
    if len(values) > _MANY and values.dtype.kind in "if":
        with np.errstate(invalid="ignore"):
            small = values.astype(np.uint16)
        if np.array_equal(small[:_MANY], values[:_MANY]) and np.array_equal(small, values):
            seen, table = pd.unique(small), np.empty(2**16, np.int32)
            table[seen] = np.arange(len(seen))
            return table[small]
    return pd.factorize(values, use_na_sentinel=False)[0].astype(np.int32)


def stretch_starts(values: NDArray[Any]) -> Indices:
    """Where each stretch of equal values begins."""
    changed = np.ones(len(values), dtype=bool)
    changed[1:] = values[1:] != values[:-1]
    return np.flatnonzero(changed)
