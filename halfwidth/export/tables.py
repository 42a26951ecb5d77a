"""Tables as CSV and as a workbook. Users' text stays text in both."""

import io
import math
import re
from collections.abc import Mapping

import pandas as pd
import xlsxwriter

FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
LONGEST_SHEET_NAME = 31
MOST_SHEET_ROWS = 1_048_576


def _defused(cell: object) -> object:
    """A spreadsheet would run a cell such as =1+1; a leading apostrophe marks it as text."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA_START.match(cell) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    safe = table.astype(object).map(_defused).rename(columns=_defused)
    # Without the byte-order mark Excel guesses a legacy code page.
    return safe.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def file_stem(title: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", title.lower().replace("'", "")).strip("-")


def workbook_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table. The keys are Halfwidth's own titles, never users' names."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, table in tables.items():
            sheet = book.add_worksheet(title[:LONGEST_SHEET_NAME])
            sheet.freeze_panes(1, 0)
            for column, name in enumerate(table.columns):
                sheet.write_string(0, column, str(name), bold)
                for row, cell in enumerate(table[name].head(MOST_SHEET_ROWS - 1).tolist(), 1):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell)
                    elif isinstance(cell, bool):
                        sheet.write_boolean(row, column, cell)
                    elif isinstance(cell, int | float) and math.isfinite(cell):
                        sheet.write_number(row, column, cell)
            sheet.autofit(400)
    return buffer.getvalue()
