"""Opens each kind of workbook without letting it end this process.

calamine fills the whole rectangle around a sheet's cells, and aborts if memory runs out. So far-off
cells are brought closer first, and all but .xlsx are opened in a process that may die.
"""

import io
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.tables.workbooks import ods, sheets, spacing, xlsb, xlsx
from analysis.readers.tables.workbooks.sheets import Cells

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_MOST_SECONDS = 300
_DAMAGED = "The workbook is damaged or locked with a password. Open it and save it again as .xlsx."
_OUT_OF_MEMORY = (b"memory allocation of", b"MemoryError", b"Cell limit")  # Rust, Python, calamine
_TOO_LARGE = (
    "The workbook needs more memory or time than one file may take. It may have stray cells far "
    "from the table, or be damaged. Delete any such cells, and save it as .xlsx or CSV."
)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise InputError(_DAMAGED) from error


class XlsxSheets:
    """Sheets are parsed when they are first asked for."""

    def __init__(self, content: bytes, archive: ZipFile) -> None:
        prepared = xlsx.prepared(content, archive)
        with _damage_refused():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(prepared))
            self.visible = sheets.worksheets(self._book)
        self._parsed: dict[str, CalamineSheet] = {}

    def cells(self, name: str, count: int | None = None) -> Cells:
        with _damage_refused():
            if name not in self._parsed:
                held = sum(sheet.height * sheet.width for sheet in self._parsed.values())
                if held > limits.MAX_SHEET_CELLS // 4:
                    self._parsed.clear()
                self._parsed[name] = self._book.get_sheet_by_name(name)
            return sheets.cells_of(self._parsed[name], count)


class OtherSheets:
    """Those of an .xls, .xlsb or .ods file."""

    def __init__(self, content: bytes) -> None:
        # -P keeps the program's neighbours from hiding standard modules; -B writes no cache.
        command = [sys.executable, "-P", "-B", sheets.__file__, str(limits.MAX_SHEET_CELLS)]
        try:
            done = subprocess.run(
                command, input=content, capture_output=True, check=True, timeout=_MOST_SECONDS
            )
        except subprocess.TimeoutExpired as error:
            raise InputError(_TOO_LARGE) from error
        except subprocess.CalledProcessError as error:
            starved = any(words in error.stderr for words in _OUT_OF_MEMORY)
            raise InputError(_TOO_LARGE if starved else _DAMAGED) from error
        self.visible: dict[str, bool]
        self._cells: dict[str, Cells]
        self.visible, self._cells, size = pickle.loads(done.stdout)
        limits.check_sheet(size, 1)

    def cells(self, name: str, count: int | None = None) -> Cells:
        return self._cells[name][:count]


Sheets = XlsxSheets | OtherSheets


def open_sheets(content: bytes, archive: ZipFile | None) -> Sheets | None:
    """None if the file is no workbook."""
    members = (
        {member.filename.casefold(): member for member in archive.infolist()} if archive else {}
    )
    if archive and "xl/workbook.xml" in members:
        return XlsxSheets(content, archive)
    if archive and "xl/workbook.bin" in members:
        return OtherSheets(_closed_up(content, archive, "xl/worksheets/*.bin", xlsb.compact))
    if (
        archive
        and "mimetype" in members
        and limits.unpack(archive, members["mimetype"]).startswith(_OPEN_DOCUMENT)
    ):
        return OtherSheets(_closed_up(content, archive, "content.xml", ods.compact))
    # An .xls sheet has too few rows and columns to pass the limit.
    is_xls = has_stream(content, "Workbook") or has_stream(content, "Book")
    return OtherSheets(content) if is_xls else None


def _closed_up(
    content: bytes, archive: ZipFile, pattern: str, compact: Callable[[bytes], bytes]
) -> bytes:
    changed = {}
    for member in archive.infolist():
        if fnmatchcase(member.filename.casefold(), pattern):
            data = limits.unpack(archive, member)
            if (closer := compact(data)) != data:
                changed[member] = closer
    return spacing.repacked(archive, archive.infolist(), changed) if changed else content


def is_compound_file(content: bytes) -> bool:
    """The container of Office 97, which ARENA's models use too."""
    return content.startswith(_COMPOUND_FILE)


def has_stream(content: bytes, name: str) -> bool:
    # Each entry of the directory has 128 bytes, and starts with its name.
    spelled = f"{name}\0".encode("utf-16-le")
    starts = range(512, len(content), 128) if is_compound_file(content) else ()
    return any(content.startswith(spelled, start) for start in starts)
