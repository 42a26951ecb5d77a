"""Grids with a row for each scenario, whose headings take several rows.

They come as text in any locale, as a paste, or as a sheet, and are read here as rows of cells.
"""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import pyarrow as pa

from analysis.data.measures import Measure, SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.formats.refusals import sheet_to_read
from analysis.readers.source import Source
from analysis.readers.tables.dialect import Dialect
from analysis.readers.tables.numbers import decimal_mark, is_missing, is_number, parse_number
from analysis.readers.wording import listed, lost, quoted

MEANS_ONLY = (
    "The means have no spread, so they can be ranked and plotted against the controls, but no "
    "interval can be given and no difference tested."
)
_TOP_ROWS = 12
_LARGEST_SEARCHED = 5 * 2**20  # of a larger workbook, only the first sheet is opened to look
_LARGEST_NUMBER = 1e300

Row = Sequence[str]
Levels = dict[str, float | str]
IsHeading = Callable[[Row], bool]


@dataclass(frozen=True)
class Grid:
    above: Row  # the row over the heading
    heading: Row
    rows: list[Row]  # each as wide as the heading
    decimal: str
    notes: tuple[str, ...] = ()

    def column(self, *keys: str) -> int | None:
        return next((i for i, cell in enumerate(self.heading) if names.key(cell) in keys), None)

    def cells(self, column: int | None) -> list[str]:
        return ["" if column is None else row[column] for row in self.rows]

    def band(self, caption: str) -> list[int]:
        """The named columns below a caption, which stands over the first of them or over each."""
        found, current = [], ""
        for column, name in enumerate(self.heading):
            current = names.key("".join(self.above[column : column + 1])) or current
            found += [column] * bool(name and current == caption)
        return found

    def number(self, cell: str) -> float:
        number = parse_number(cell, self.decimal)
        return number if abs(number) < _LARGEST_NUMBER else math.nan

    def levels(self, controls: Mapping[str, int]) -> list[Levels]:
        return [
            {
                name: number if math.isfinite(number := self.number(row[column])) else row[column]
                for name, column in controls.items()
                if row[column].strip("-")
            }
            for row in self.rows
        ]

    def titled(self, columns: Iterable[int], notes: list[str]) -> dict[str, int]:
        """The columns by their names. One that only repeats another is left out."""
        once: dict[tuple[str, ...], int] = {}
        for column in columns:
            name = self.heading[column]
            if once.setdefault((name, *self.cells(column)), column) != column:
                notes.append(f"{quoted(name)} is listed twice, and counts once.")
        titles = names.distinct(re.sub(r"^\[(.+)\]$", r"\1", key[0]) for key in once)
        return dict(zip(titles, once.values(), strict=True))

    def scenarios(
        self,
        titles: Row,
        counts: Row,
        levels: Sequence[Levels],
        means: Mapping[str, int],
        notes: list[str],
    ) -> list[Scenario]:
        """Those that have results. `counts` are the cells that say how many replications."""
        limits.check_series(len(self.rows) * len(means))
        found, never_run, lacking = [], [], list[str]()
        for row, title, count, factors in zip(
            self.rows, names.distinct(titles), counts, levels, strict=True
        ):
            stated = re.match(r"\d{1,9}\b", count)
            n = int(stated[0]) if stated else None
            measures: dict[str, Measure] = {
                name: SummaryMeasure(mean, n=n, unit=names.split_unit(name)[1])
                for name, column in means.items()
                if n != 0 and math.isfinite(mean := self.number(row[column]))
            }
            if measures:
                found.append(Scenario(title, measures, factors, responses=tuple(measures)))
                lacking += [name for name in means if name not in measures]
            else:
                never_run.append(title)
        if not found:
            raise InputError("No scenario in this grid has results. Run them, and copy it again.")
        if never_run:
            left_out = counted(len(never_run), "scenario")
            notes.append(lost(f"Left out {left_out} with no results: {listed(never_run)}."))
        if lacking:
            where = listed(dict.fromkeys(lacking), 3)
            notes.append(
                lost(f"Left out {counted(len(lacking), 'cell')} with no number in {where}.")
            )
        return found

    def keeping(self, is_scenario: Callable[[Row], object]) -> "Grid":
        """Without the rows that people add, such as totals."""
        rows = [row for row in self.rows if is_scenario(row)]
        dropped = len(self.rows) - len(rows)
        note = f"Left out {counted(dropped, 'row')} with no scenario in it."
        return replace(self, rows=rows, notes=(*self.notes, *[note] * bool(dropped)))


def is_in(source: Source, is_heading: IsHeading, word: str) -> bool:
    """`word` is part of the heading, in lower case: without it no text needs to be split."""
    if source.mapping.measures is not None:  # whoever names them wants the column mapper
        return False
    if source.workbook:
        return bool(_sheet(source, is_heading))
    return word in source.head.lower() and _dialect(source.head, is_heading) is not None


def read(source: Source, is_heading: IsHeading) -> Grid:
    book, decimal = source.workbook, source.mapping.decimal
    if not book:
        assert source.text
        if source.text.damage:
            raise InputError(source.text.damage)
        grid = of_text(source.text.utf8.decode(), is_heading, decimal)
        assert grid
        return replace(grid, notes=(*source.text.notes, *grid.notes))
    sheet = _sheet(source, is_heading)
    rows = book.rows(sheet)
    grid = of_text(_unsplit(rows), is_heading, decimal) or _grid(rows, is_heading, decimal)
    others = [name for name in book.filled_sheets if name != sheet]
    note = lost(
        f"Read the sheet {quoted(sheet)}, not {listed(others)}. Upload those by themselves."
    )
    return replace(grid, notes=(*[note] * bool(others), *grid.notes))


def of_text(text: str, is_heading: IsHeading, decimal: str | None = None) -> Grid | None:
    dialect = _dialect(text, is_heading)
    if not dialect:
        return None
    rows = list(dialect.rows(io.StringIO(text, newline="")))
    width = len(next(row for row in rows if is_heading(row)))
    is_cut = len(rows[-1]) < width and not text.endswith(("\n", "\r")) and any(rows[-1])
    grid = _grid(rows[:-1] if is_cut else rows, is_heading, decimal)
    note = lost("Left out the last row, which is incomplete: the file may be cut off.")
    return replace(grid, notes=(*[note] * is_cut, *grid.notes))


def _dialect(text: str, is_heading: IsHeading) -> Dialect | None:
    """The one in which a row near the top is the heading."""
    lines = list(islice(io.StringIO(text[:100_000], newline=""), _TOP_ROWS))
    for delimiter in "\t;,":
        dialect = Dialect(delimiter, wrapped=True)
        try:
            if any(map(is_heading, dialect.rows(lines))):
                return dialect
        except InputError:
            continue
    return None


def _unsplit(rows: Sequence[Row]) -> str:
    """The text, if Excel put each line of it into one cell."""
    is_one_column = all(len(row) == 1 for row in rows)
    return "".join(f"{row[0]}\n" for row in rows) if is_one_column else ""


def _sheet(source: Source, is_heading: IsHeading) -> str:
    """The one with the grid; "" if there is none, or if another with replications is read."""
    book, chosen = source.workbook, source.mapping.sheet
    assert book
    sheets = book.sheets if len(source.content) < _LARGEST_SEARCHED else book.sheets[:1]
    tops = {name: book.rows(name, _TOP_ROWS) for name in sheets if name == (chosen or name)}
    grids = [
        name
        for name, top in tops.items()
        if any(map(is_heading, top)) or _dialect(_unsplit(top), is_heading)
    ]
    others = (cell for name, top in tops.items() if name not in grids for cell in chain(*top))
    if grids and any(names.key(cell) in names.REPLICATION for cell in others if cell):
        return grids[0] if sheet_to_read(source) in ("", *grids) else ""
    return "".join(grids[:1])


def _grid(rows: Sequence[Row], is_heading: IsHeading, decimal: str | None) -> Grid:
    limits.check_table(len(rows), max(map(len, rows), default=0))
    start = next((i for i, row in enumerate(rows) if is_heading(row)), None)
    if start is None:
        raise InputError("The grid has no rows below its headings. Copy it again.")
    above, heading = (
        [names.clean(cell) for cell in row]
        for row in (rows[start - 1] if start else (), rows[start])
    )
    body = list(_body(rows, start, heading, is_heading))
    notes: list[str] = []
    return Grid(above, heading, body, decimal or _decimal(body, notes), tuple(notes))


def _body(rows: Sequence[Row], start: int, heading: Row, is_heading: IsHeading) -> Iterator[Row]:
    width = len(heading)
    for number, given in enumerate(rows[start + 1 :], start + 2):
        row = [*map(names.clean, given), *[""] * (width - len(given))]
        if is_heading(row):
            if row[:width] != heading:
                raise InputError(
                    f"A second grid, with other columns, starts at row {number:,}. Put each in a "
                    "file of its own."
                )
        elif any(row[width:]) or (len(given) > width and not heading[-1]):
            raise InputError(
                f"Row {number:,} has {counted(len(given), 'field')} where the heading has {width}, "
                "so its columns cannot be told apart. Look for a number or name that holds the "
                "separator."
            )
        elif any(row):
            yield row[:width]


def _decimal(rows: Sequence[Row], notes: list[str]) -> str:
    cells = [cell for cell in set(chain(*rows)) if not is_missing(cell) and is_number(cell)]
    try:
        return decimal_mark([pa.array(cells, pa.string())], "")[0]
    except InputError:  # such as 1,199: these grids print three decimals, and never group digits
        mark = "," if not any("." in cell for cell in cells) else "."
        example = min(cell for cell in cells if mark in cell)
        notes.append(f"Read the {quoted(mark)} in {quoted(example)} as a decimal mark.")
        return mark
