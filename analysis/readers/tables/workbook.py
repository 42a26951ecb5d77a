"""Tables in workbooks: .xlsx, .xlsm, .xls, .xlsb and .ods."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from itertools import islice
from zipfile import ZipFile

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import TextColumn
from analysis.readers.tables.decoding import Text
from analysis.readers.tables.delimited import delimited_table
from analysis.readers.tables.header import SAMPLE_ROWS, Row, find_header
from analysis.readers.tables.numbers import holds_several, is_number
from analysis.readers.tables.quantities import parse_quantity
from analysis.readers.tables.table import Table
from analysis.readers.tables.workbooks.opening import Sheets, open_sheets
from analysis.readers.tables.workbooks.sheets import FAR_ROWS, Cells
from analysis.readers.tables.workbooks.values import cell_text, column_of
from analysis.readers.tables.workbooks.xlsx import UNCALCULATED
from analysis.readers.wording import listed, lost, quoted

_PREVIEW_ROWS = 20_000
_MOST_STRAY_CELLS = 10


def open_workbook(content: bytes, archive: ZipFile | None) -> "Workbook | None":
    sheets = open_sheets(content, archive)
    return Workbook(sheets) if sheets else None


class Workbook:
    def __init__(self, sheets: Sheets) -> None:
        self._book = sheets
        self.sheets = tuple(sheets.visible)

    @cached_property
    def _merits(self) -> dict[str, tuple[bool, int]]:
        visible = [sheet for sheet, is_visible in self._book.visible.items() if is_visible]
        return {sheet: _merit(self.rows(sheet, SAMPLE_ROWS)) for sheet in visible or self.sheets}

    @property
    def filled_sheets(self) -> tuple[str, ...]:
        """The visible sheets that hold numbers."""
        return tuple(sheet for sheet, (_, numbers) in self._merits.items() if numbers)

    def rows(self, sheet: str, count: int | None = None) -> list[Row]:
        """The cells as text, starting at A1."""
        return _as_text(self._book.cells(sheet, count))

    def table(self, mapping: ColumnMapping, sample_only: bool = False) -> Table:
        sheet, notes = self._choose_sheet(mapping.sheet)
        cells = self._book.cells(sheet, _PREVIEW_ROWS if sample_only else None)
        cells = _without_strays(cells, notes)
        top = next((i for i, row in enumerate(cells) if any(map(cell_text, row))), None)
        if top is None:
            raise InputError(f"The sheet {quoted(sheet)} is empty. Choose one that holds results.")
        head = _as_text(cells[: max(top, mapping.header_row or 0) + SAMPLE_ROWS])
        if _is_unsplit_text(head):
            lines = "".join(row[0] + "\n" for row in _as_text(cells))
            table = delimited_table(Text(lines.encode(), "utf-8"), mapping)
        else:
            header = find_header(head, mapping.header_row)
            body = list(filter(None, cells[header.body_start :]))
            columns = [column_of([row[i] for row in body]) for i in range(len(head[0]))]
            table = header.table(columns, ColumnMapping()).with_decimal(mapping.decimal)
        saved_as = replace(table.saved_as, sheet=sheet, encoding=None)
        return replace(table, saved_as=saved_as).noting(*notes, *_formula_notes(table))

    def _choose_sheet(self, wanted: str | None) -> tuple[str, list[str]]:
        if not self.sheets:
            raise InputError("The workbook has no worksheet. Save the results in one.")
        if wanted and wanted not in self.sheets:
            raise InputError(f"There is no sheet {quoted(wanted)}. Choose {listed(self.sheets)}.")
        if wanted or len(self.sheets) == 1:
            return wanted or self.sheets[0], []
        best = max(self._merits, key=self._merits.__getitem__)
        others = self.sheets_besides([best])
        return best, [
            lost(f"Read the sheet {quoted(best)}, not {listed(others)}.")
        ] if others else []

    def sheets_besides(self, read: Collection[str]) -> list[str]:
        """The others that are hidden, or hold anything at all."""
        others = (sheet for sheet in self.sheets if sheet not in read)
        return [
            s for s in others if s not in self._merits or any(map(any, self.rows(s, SAMPLE_ROWS)))
        ]


def _as_text(cells: Cells) -> list[Row]:
    blank = [""] * max(map(len, cells), default=0)
    return [list(map(cell_text, row)) or blank for row in cells]


def _merit(rows: list[Row]) -> tuple[bool, int]:
    """Whether a sheet names its replications, and whether it has more than a few numbers."""
    cells = (cell for row in rows for cell in row if cell)
    values = (c for c in cells if is_number(c) or parse_quantity(c) or holds_several(c))
    numbers = sum(1 for _ in islice(values, 12))
    has_replications = any(names.key(c) in names.REPLICATION for row in rows[:10] for c in row if c)
    return has_replications and numbers > 5, numbers


def _without_strays(cells: Cells, notes: list[str]) -> Cells:
    """A few cells typed far below a table are no part of it."""
    strays: list[str] = []
    end, stray_count, blanks = len(cells), 0, 0
    for number in reversed(range(len(cells))):
        if not cells[number]:
            blanks += 1
            continue
        if blanks >= FAR_ROWS:
            end, stray_count = number + 1, len(strays)
        strays += filter(None, map(cell_text, cells[number]))
        blanks = 0
        if len(strays) > _MOST_STRAY_CELLS:
            break
    if stray_count:
        count, shown = counted(stray_count, "stray cell"), listed(strays[:stray_count], 3)
        notes.append(f"Left out {count} far below the table: {shown}.")
    return cells[:end]


def _formula_notes(table: Table) -> list[str]:
    affected = [
        name
        for name, column in table.columns.items()
        if isinstance(column, TextColumn) and column.texts.index(UNCALCULATED).as_py() >= 0
    ]
    if not affected:
        return []
    fault = (
        f"The formulas in {listed(affected)} have no stored values. To have them worked out, "
        "open the workbook in Excel and save it."
    )
    numeric = {name for name, column in table.columns.items() if column.is_numeric}
    if not numeric - set(table.named(names.REPLICATION | names.SCENARIO)):
        raise InputError(fault)
    return [lost(fault)]


def _is_unsplit_text(rows: list[Row]) -> bool:
    """Whether Excel put each line of a CSV file into one cell."""
    lines = [row[0] for row in rows if row[0]]
    joined = sum(
        bool(re.search("[,;\t]", line)) and not is_number(line) and not parse_quantity(line)
        for line in lines
    )
    return len(rows[0]) == 1 and 2 * joined > len(lines)
