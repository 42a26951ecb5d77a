"""A workbook's sheets as rows of Python values, through calamine.

This file also runs as a program, from a workbook on standard input to its pickled sheets on
standard output, and so imports nothing of the project.
"""

import ctypes
import io
import pickle
import struct
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

Cells = list[Sequence[object]]  # rows from A1 on, each of the full width or else empty

FAR_ROWS = 1000  # more blank rows than this in a stretch count as this many
_MOST_MEMORY = 4 << 30


def worksheets(book: CalamineWorkbook) -> dict[str, bool]:
    """Their names, and whether each is visible."""
    sheets = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}


def cells_of(sheet: CalamineSheet, count: int | None = None) -> Cells:
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]
    rows: Cells = []
    blanks = 0
    for row in islice(sheet.iter_rows(), count):
        blanks = 0 if row.count("") < len(row) else blanks + 1
        if not blanks:
            rows.append([*margin, *row] if margin else row)
        elif blanks <= FAR_ROWS:
            rows.append(())
    return rows


def limit_memory(most_bytes: int) -> None:
    """For this process, which then also dies quietly: with no core file, and no dialog box."""
    if sys.platform == "win32":
        kernel, handle = ctypes.WinDLL("kernel32", use_last_error=True), ctypes.c_void_p
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = handle
        job = handle(kernel.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION of 64-bit Windows: LimitFlags, ProcessMemoryLimit.
        extended_limits, process_memory, die_on_exception = 9, 0x100, 0x400
        terms = struct.pack("<16xI92xQ24x", process_memory | die_on_exception, most_bytes)
        if not (
            kernel.SetInformationJobObject(job, extended_limits, terms, len(terms))
            and kernel.AssignProcessToJobObject(job, handle(kernel.GetCurrentProcess()))
        ):
            raise ctypes.WinError(ctypes.get_last_error())
    else:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def _main(most_cells: int) -> None:
    with suppress(ValueError, OSError):  # a system that allows no limit may still read workbooks
        limit_memory(_MOST_MEMORY)
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    visible = worksheets(book)
    cells: dict[str, Cells] = {}
    size = 0
    for name in visible:
        sheet = book.get_sheet_by_name(name)
        size += (sheet.total_height + 1) * (sheet.total_width + 1)
        cells[name] = cells_of(sheet) if size <= most_cells else []
    pickle.dump((visible, cells, size), sys.stdout.buffer)


if __name__ == "__main__":
    _main(int(sys.argv[1]))
