"""Finds the header among the first rows, past titles, group names and units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile, zip_longest
from statistics import median_high

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import Column
from analysis.readers.tables.numbers import holds_several, is_missing, is_number
from analysis.readers.tables.quantities import parse_quantity
from analysis.readers.tables.stamps import is_stamp
from analysis.readers.tables.table import Table

Row = Sequence[str]
SAMPLE_ROWS = 120
_SEARCHED_ROWS = 60


@dataclass(frozen=True)
class Header:
    row: int  # counted from 1; 0 if there is none
    cells: Row
    body_start: int  # how many rows come before the data
    units: Row = ()
    notes: tuple[str, ...] = ()
    captions: tuple[str, ...] = ()

    def table(self, columns: Sequence[Column], saved_as: ColumnMapping) -> Table:
        """Names the columns, and drops those with neither a name nor a value."""
        given = [*map(names.clean, self.cells), *[""] * len(columns)][: len(columns)]
        titles = names.distinct(name or f"Column {i + 1}" for i, name in enumerate(given))
        kept = [i for i, column in enumerate(columns) if given[i] or not column.blank.all()]
        return Table(
            {titles[i]: columns[i] for i in kept},
            saved_as.over(ColumnMapping(header_row=self.row)),
            self.notes,
            frozenset(titles[i] for i in kept if not given[i]),
            {t: names.unit(u).strip("-") for t, u in zip(titles, self.units, strict=False)},
            self.captions,
        ).with_scales()


@dataclass(frozen=True)
class _Line:
    """Which cells of a row hold what."""

    index: int
    cells: Row
    with_units: frozenset[int]  # the columns in which "5 min" is a value, and not a name

    @cached_property
    def filled(self) -> set[int]:
        return {i for i, cell in enumerate(self.cells) if cell}

    @cached_property
    def values(self) -> set[int]:
        return {i for i in self.filled if self._is_value(i)}

    def _is_value(self, column: int) -> bool:
        cell = self.cells[column]
        is_quantity = column in self.with_units and parse_quantity(cell)
        return is_number(cell) or bool(is_quantity or holds_several(cell)) or is_stamp(cell)

    @cached_property
    def words(self) -> set[int]:
        return {i for i in self.filled - self.values if not is_missing(self.cells[i])}

    @property
    def is_units(self) -> bool:
        if self.values:
            return False
        cells = [self.cells[i] for i in self.filled]
        units = sum(bool(names.unit(c)) or c[0] + c[-1] in ("()", "[]") for c in cells)
        return 2 * units > len(cells)


def find_header(rows: Sequence[Row], header_row: int | None) -> Header:
    with_units = _columns_with_units(rows)
    lines = [_Line(i, [cell.strip() for cell in row], with_units) for i, row in enumerate(rows)]
    lines = [line for line in lines if line.filled and not _is_comment(line, lines[0])]
    if header_row is not None and header_row > len(rows):
        raise InputError(f"There is no row {header_row} to be the header. Choose an earlier row.")
    if not lines:
        raise InputError("The file is empty. Export it again after the run has finished.")
    row = _guess_row(lines) if header_row is None else header_row
    if not row:
        first = next((line for line in lines if _is_data(line, _typical_width(lines))), lines[0])
        return Header(0, (), first.index, notes=_skipped(lines, first.index))
    cells = [cell.strip() for cell in rows[row - 1]]
    cells[:1] = [cell.removeprefix("# ") for cell in cells[:1]]  # as numpy.savetxt writes it
    notes = _skipped(lines, row - 1) if header_row is None else ()
    below = next((line for line in lines if line.index >= row), None)
    above = [line.cells for line in lines if line.index < row - 1]
    captions = tuple(names.clean(cell) for own in above[-1:] for cell in own if cell)
    if joined := _under_groups(row, lines):
        return Header(row, joined[0], joined[1], notes=notes, captions=captions)
    if below and below.is_units:
        return Header(row, cells, below.index + 1, below.cells, notes, captions)
    return Header(row, cells, row, notes=notes, captions=captions)


def _under_groups(row: int, lines: Sequence[_Line]) -> tuple[Row, int] | None:
    """pandas heads a grouped table with the measures, their statistics, and the index's names."""
    near = {line.index: line for line in lines}
    for top in (row - 1, row - 2):
        groups, parts, index = (near.get(top + i) for i in range(3))
        if not (groups and parts) or groups.values or parts.values or groups.filled != parts.filled:
            continue
        pairs = [(groups.cells[i], parts.cells[i]) for i in sorted(parts.filled)]
        has_repeats = len({group for group, _ in pairs}) < len(pairs)
        if 0 not in parts.filled and has_repeats and len(set(pairs)) == len(pairs):
            is_index = index is not None and not index.values and not index.filled & parts.filled
            rows = [groups, parts, *[index] * is_index]
            titles = zip_longest(*(line.cells for line in rows if line), fillvalue="")
            return [" ".join(filter(None, title)) for title in titles], top + len(rows)
    return None


def _columns_with_units(rows: Sequence[Row]) -> frozenset[int]:
    last = [row for row in rows if any(row)][-12:]
    counts = Counter(i for row in last for i, c in enumerate(row) if parse_quantity(c.strip()))
    return frozenset(i for i, count in counts.items() if count > 1)


def _is_comment(line: _Line, first: _Line) -> bool:
    return line.cells[0].startswith("```") or (line is first and line.cells[0].startswith("sep="))


def _skipped(lines: Sequence[_Line], start: int) -> tuple[str, ...]:
    count = sum(bool(line.values) for line in lines if line.index < start)
    if not count or any("BehaviorSpace" in cell for cell in lines[0].cells):
        return ()
    return (f"Skipped {counted(count, 'row')} with numbers above the table.",)


def _typical_width(lines: Sequence[_Line]) -> int:
    return median_high([len(line.filled) for line in lines if line.values] or [1])


def _is_data(line: _Line, width: int) -> bool:
    return not line.words or (bool(line.values) and 2 * len(line.filled) > width)


def _guess_row(lines: Sequence[_Line]) -> int:
    if not any(line.values for line in lines):
        return max(lines, key=lambda line: len(line.filled)).index + 1
    width = _typical_width(lines)
    wide = [line for line in lines if 2 * len(line.filled) >= width or not line.words]
    candidates = [
        (_merit(wide, position), line.index)
        for position, line in enumerate(wide[:_SEARCHED_ROWS])
        if (line.words or not position) and _could_head(wide, position)
    ]
    if not candidates:
        return 0
    best = max(candidates, key=lambda candidate: candidate[0])[1]
    cells = next(line.cells for line in wide if line.index == best)
    # It may be repeated, with each block's title in the corner.
    start = int(sum(map(bool, cells)) > 2)
    return next(line.index for line in wide if line.cells[start:] == cells[start:]) + 1


def _could_head(lines: Sequence[_Line], position: int) -> bool:
    line, above, below = lines[position], lines[:position], lines[position + 1 : position + 21]
    data = [other for other in below if other.values]
    if not data or (line.is_units and any(not other.values for other in above[-1:])):
        return False
    # After rows of bare numbers as wide as itself, a row of words is a remark or a second table.
    if any(not other.words and other.values and other.filled >= line.filled for other in above):
        return len(line.filled) > 1 and any("run number" in cell for cell in line.cells)
    if not line.values:
        is_value = _is_annotated_value(line, above[-1:]) or _lacks_its_values(line, data)
        # Among names with their values, one whose value is blank.
        is_value |= line.filled < data[0].filled and any(
            (row.words, row.values) == (data[0].words, data[0].values) and line.filled <= row.words
            for row in above[-1:]
        )
        return bool(line.words) and not is_value
    over_numbers = any(2 * sum(i in row.values for row in data) > len(data) for i in line.words)
    # The header may leave its corner blank, above the names of the rows.
    after_names = any(not row.values and len(row.filled | {0}) >= len(line.filled) for row in above)
    return not after_names and (over_numbers or _numbers_the_columns(line, data[0]))


def _lacks_its_values(line: _Line, data: Sequence[_Line]) -> bool:
    """Whether it is a row like those below, with only "NaN" or blanks where they have numbers."""
    recur = (i for i in line.words for row in data if row.cells[i : i + 1] == [line.cells[i]])
    return not line.words & data[0].values and any(True for _ in recur)


def _is_annotated_value(line: _Line, above: Sequence[_Line]) -> bool:
    """Whether it is a first value such as "about 5", right below the real header."""
    has_header = any(row.index == line.index - 1 and row.filled == line.filled for row in above)
    return has_header and all(any(map(is_number, line.cells[i].split())) for i in line.words)


def _numbers_the_columns(line: _Line, below: _Line) -> bool:
    """Whether it is a header such as "0,1,2", which pandas writes for unnamed columns."""
    cells = [line.cells[i] for i in sorted(line.values)]
    counts = any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
    fractions = sum(not below.cells[i].isdecimal() for i in below.values)
    corner = 0 not in line.filled and 0 in below.filled
    titled = names.key(line.cells[0]) in names.SCENARIO | names.MEASURE
    return counts and (corner or (len(cells) > 1 and (titled or fractions >= len(cells))))


def _merit(lines: Sequence[_Line], position: int) -> tuple[bool, int, int]:
    """A header has many different names, and many rows of data right below it."""
    line = lines[position]
    below = lines[position + 1 :]
    below = below[1:] if below[0].is_units else below
    data = list(takewhile(lambda row: row.values or not row.words, below))
    is_netlogo = any("[run number]" in cell.casefold() for cell in line.cells)
    return is_netlogo, len({line.cells[i] for i in line.filled}), len(data)
