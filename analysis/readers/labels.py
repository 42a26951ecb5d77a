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

Codes = NDArray[np.int32]
Mask = NDArray[np.bool_]
Rows = slice | Indices


@dataclass(frozen=True, eq=False)
class Groups:
    """Numbers each row's group, in order of first appearance."""

    codes: Codes
    first_rows: Indices

    @classmethod
    def of(cls, values: NDArray[Any]) -> "Groups":
        if not len(values):
            return cls(np.zeros(0, np.int32), np.zeros(0, np.intp))
        starts = stretch_starts(values)  # labels mostly come in long stretches
        codes = pd.factorize(values[starts], use_na_sentinel=False)[0].astype(np.int32)
        first = stretch_starts(np.maximum.accumulate(codes))
        if len(starts) < len(values):
            codes = np.repeat(codes, np.diff(starts, append=len(values)))
        return cls(codes, starts[first])

    def __len__(self) -> int:
        return len(self.first_rows)

    def crossed(self, *others: "Groups") -> "Groups":
        """A group for each combination that occurs."""
        result = self
        for other in others:
            if len(result) <= 1:
                result = other
            elif len(other) > 1:
                width = np.int32 if len(result) * len(other) < 2**31 else np.int64
                pairs = np.multiply(result.codes, len(other), dtype=width)
                pairs += other.codes
                result = Groups.of(pairs)
        return result

    @property
    def one_row_each(self) -> bool:
        return len(self) == len(self.codes)

    @cached_property
    def in_blocks(self) -> bool:
        return not (self.codes[1:] < self.codes[:-1]).any()

    @cached_property
    def sizes(self) -> Indices:
        if self.in_blocks:
            return np.diff(self.first_rows, append=len(self.codes))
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
        codes = np.broadcast_to(np.int32(0), (count,))
        return cls(Groups(codes, np.zeros(min(count, 1), np.intp)), [name])

    @classmethod
    def of(cls, names: Sequence[str]) -> "Labels":
        groups = Groups.of(np.array(names, dtype=object))
        return cls(groups, [names[row] for row in groups.first_rows])

    def at(self, rows: Rows) -> list[str]:
        return [self.names[code] for code in self.groups.codes[rows].tolist()]

    def where(self, test: Callable[[str], object]) -> Mask:
        """Which rows have a name that passes the test."""
        passed = np.array([bool(test(name)) for name in self.names], dtype=bool)
        if not passed.any():
            return np.zeros(len(self.groups.codes), dtype=bool)
        return passed[self.groups.codes]

    def renamed(self, rename: Callable[[str], str]) -> "Labels":
        """Groups that come to share a name become one."""
        merged = Labels.of([rename(name) for name in self.names])
        if len(merged.names) == len(self.names):
            return Labels(self.groups, merged.names)
        return Labels(Groups.of(merged.groups.codes[self.groups.codes]), merged.names)

    def take(self, rows: Rows | Mask) -> "Labels":
        codes = self.groups.codes[rows]
        groups = Groups.of(codes)
        return Labels(groups, [self.names[code] for code in codes[groups.first_rows].tolist()])


def joined(parts: Sequence[Labels], separator: str) -> Labels:
    """A label for each combination, made of the names that are not blank."""
    groups = parts[0].groups.crossed(*(part.groups for part in parts[1:]))
    columns = [part.at(groups.first_rows) for part in parts]
    names = [separator.join(filter(None, row)) for row in zip(*columns, strict=True)]
    return Labels(groups, names).renamed(str)


def stretch_starts(values: NDArray[Any]) -> Indices:
    """Where each stretch of equal values begins."""
    changed = np.ones(len(values), dtype=bool)
    changed[1:] = values[1:] != values[:-1]
    return np.flatnonzero(changed)
