"""How much may be read. Each check comes before the memory is spent."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from analysis.errors import InputError

MAX_FILE_BYTES = 500 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_FILES = 5_000
MAX_OBSERVATIONS = 50_000_000
MAX_SERIES = 1_000_000
MAX_COLUMNS = 16_384
MAX_LINE_LENGTH = 1_000_000
MAX_CELLS = 250_000_000
MAX_SHEET_CELLS = 20_000_000

# zipfile reports damage with whatever its decompressors and its own arithmetic raise.
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
_SHORTEN = "Export fewer measures or a shorter run."


class LimitError(InputError):
    """Input past a limit. Unlike one unreadable member, it stops the reading of a whole zip."""


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"The file is over the limit of {MAX_FILE_BYTES >> 20} MB. {_SHORTEN}")


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES >> 30
        raise LimitError(f"Unpacked, the data are over the limit of {limit} GB. {_SHORTEN}")


def check_file_count(count: int) -> None:
    _check(count, MAX_FILES, "files", "Read fewer at a time.")


def check_observations(count: int) -> None:
    _check(count, MAX_OBSERVATIONS, "observations", _SHORTEN)


def check_series(count: int) -> None:
    advice = "Check the scenario, replication and split columns."
    _check(count, MAX_SERIES, "separate series", advice)


def check_table(rows: int, columns: int, numeric_columns: int = 1) -> None:
    _check(columns, MAX_COLUMNS, "columns", "Put the observations in rows.")
    # Scenario, replication and time may be numbers without being observations.
    check_observations(rows * max(1, numeric_columns - 3))
    _check(rows * columns, MAX_CELLS, "cells", _SHORTEN)


def check_line(length: int) -> None:
    _check(length, MAX_LINE_LENGTH, "characters in a line", "Put the observations in rows.")


def check_sheet(rows: int, columns: int) -> None:
    advice = "Delete stray cells far from the table, or save the sheet as CSV."
    _check(rows * columns, MAX_SHEET_CELLS, "cells in a sheet's range", advice)


def _check(count: int, limit: int, things: str, advice: str) -> None:
    if count > limit:
        raise LimitError(f"There are {count:,} {things}, over the limit of {limit:,}. {advice}")


@contextmanager
def zip_damage_refused() -> Iterator[None]:
    """Wraps calls into zipfile, so that damage comes out as an InputError."""
    try:
        yield
    except InputError:
        raise
    except _ZIP_ERRORS as error:
        raise InputError(
            "The zip or workbook is damaged, cut off or locked with a password. Save it again."
        ) from error


def open_zip(content: bytes) -> zipfile.ZipFile:
    """The archive, once its listing has passed the limits. Take members out with `unpack`."""
    with zip_damage_refused():
        archive = zipfile.ZipFile(io.BytesIO(content))
    check_file_count(len(zip_files(archive)))
    check_unpacked_size(sum(member.file_size for member in archive.infolist()))
    return archive


def zip_files(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The members, without folders and the litter that Finder, Explorer and Excel leave."""
    return [member for member in archive.infolist() if not _is_litter(member.filename)]


def _is_litter(path: str) -> bool:
    name = path.replace("\\", "/").rpartition("/")[2].casefold()
    litter = ("", ".ds_store", "thumbs.db", "desktop.ini")
    return name in litter or name.startswith(("._", "~$"))


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A member's bytes, never more than the listing declared."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile cannot bound the output of the other methods.
        raise InputError("The zip uses an unusual compression. Zip it again with Deflate.")
    with zip_damage_refused(), archive.open(member) as file:
        return file.read(member.file_size + 1)
