"""Named columns, whatever kind of file they came from."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import Column, TextColumn
from analysis.readers.tables.labels import Groups, Labels, Mask, Rows
from analysis.readers.tables.numbers import decimal_mark, leading_numbers
from analysis.readers.tables.quantities import Scale
from analysis.readers.wording import listed, lost, quoted

_AS_PANDAS_NAMES_IT = re.compile(r"Unnamed: ([0-9]{1,5})")


@dataclass(frozen=True, eq=False)
class Table:
    columns: Mapping[str, Column]
    saved_as: ColumnMapping  # those of sheet, header_row, decimal and encoding that apply
    notes: tuple[str, ...] = ()
    unnamed: frozenset[str] = frozenset()  # columns that have only a made-up name
    units: Mapping[str, str] = field(default_factory=dict)  # from a row below the header
    captions: tuple[str, ...] = ()  # the filled cells of the row above the header

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    @cached_property
    def keys(self) -> dict[str, str]:
        return {name: names.key(name) for name in self.columns}

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.columns)}

    def named(self, keys: Collection[str]) -> list[str]:
        """The columns whose names, compared loosely, are among `keys`."""
        return [name for name, key in self.keys.items() if key in keys]

    def find(self, *keys: str) -> str:
        """The column for the first of the keys that has one; "" if none has."""
        return next((name for key in keys for name in self.named({key})), "")

    def has(self, *keys: str) -> bool:
        return set(keys) <= set(self.keys.values())

    def exact_name(self, name: str) -> str:
        """The column that a user means by `name`."""
        if name in self.columns:
            return name
        matches = self.named({names.key(name)})
        if not matches and (blank := _AS_PANDAS_NAMES_IT.fullmatch(name)):
            matches = list(self.unnamed & {f"Column {int(blank[1]) + 1}"})
        if len(matches) != 1:
            raise InputError(
                f"There is no column {quoted(name)}. Choose from {listed(self.columns, 30)}."
            )
        return matches[0]

    def unit(self, name: str) -> str:
        column = self[name]
        if isinstance(column, TextColumn) and column.scale:
            return column.scale.unit
        if isinstance(column, TextColumn) and column.probe and column.probe[0].endswith("%"):
            return "%"
        return self.units.get(name) or names.split_unit(name)[1]

    def labels(self, name: str, otherwise: str = "") -> Labels:
        """A column's labels; with no column, the same label for every row."""
        return self[name].labels if name else Labels.same(otherwise, len(self))

    def groups(self, *columns: str) -> Groups:
        """The combinations of the columns' values. Names that are "" are passed over."""
        parts = (self[name].labels.groups for name in columns if name)
        return self.labels("").groups.crossed(*parts)

    def take(self, rows: Rows | Mask) -> "Table":
        return replace(self, columns={n: column.take(rows) for n, column in self.columns.items()})

    def without(self, rows: Mask, reason: str = "", are_data: bool = True) -> "Table":
        """Leaves rows out. With a reason, such as "with no time", a note counts them."""
        count = int(np.count_nonzero(rows))
        if not count:
            return self
        at_end = rows[-count:].all()  # then the columns need no copy
        table = self.take(slice(len(self) - count) if at_end else ~rows)
        note = f"Left out {counted(count, 'row')} {reason}."
        return table.noting(lost(note) if are_data else note) if reason else table

    def noting(self, *notes: str) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def with_unit(self, name: str, unit: str) -> "Table":
        return replace(self, units={**self.units, name: unit})

    def adding(self, columns: Mapping[str, Column]) -> "Table":
        return replace(self, columns={**self.columns, **columns})

    def with_scales(self) -> "Table":
        """Makes numbers of the columns that hold durations, or values with a unit."""
        scaled = {
            name: replace(column, scale=scale)
            for name, column in self.columns.items()
            if isinstance(column, TextColumn) and not column.is_numeric
            if (scale := Scale.of(column.probe, name, self.unit(name)))
        }
        return self.adding(scaled)

    def with_decimal(self, decimal: str | None, delimiter: str = "") -> "Table":
        """Fixes the decimal mark of the text columns, from their cells if none is given."""
        texts = {n: c for n, c in self.columns.items() if isinstance(c, TextColumn)}
        notes: Sequence[str] = ()
        if decimal is None:
            numeric = [column.texts for column in texts.values() if column.is_numeric]
            several = (leading_numbers(c.probe) for c in texts.values() if not c.is_numeric)
            numeric += [pa.array(own) for own in several if own]
            decimal, notes = decimal_mark(numeric, delimiter)
        changed = {n: replace(c, decimal=decimal) for n, c in texts.items() if c.decimal != decimal}
        table = replace(self.adding(changed), saved_as=replace(self.saved_as, decimal=decimal))
        return table.noting(*notes)
