"""Brings cells that lie far from the others closer, so that a stray one costs nothing.

calamine fills the whole rectangle around a sheet's cells. Each format has a module that finds its
cells, and moves them as this one says. Rows and columns count from 1.
"""

import io
from collections.abc import Collection, Mapping
from itertools import pairwise
from zipfile import ZipFile, ZipInfo

from analysis.readers import limits
from analysis.readers.tables.workbooks.sheets import FAR_ROWS

FAR_COLUMNS = 20
_SMALL_RANGE = 100_000  # cells

Moves = dict[int, int]


def is_sparse(height: int, width: int, filled: int) -> bool:
    return height * width > max(_SMALL_RANGE, 10 * filled)


def closed_up(used: Collection[int], most_between: int) -> Moves:
    new = {-1: -1}
    for before, number in pairwise([-1, *sorted(set(used))]):
        new[number] = new[before] + min(number - before, most_between + 1)
    return new


def moves(
    rows: Collection[int], columns: Collection[int], filled: int
) -> tuple[Moves, Moves] | None:
    """Where each row and each column in use goes; None if they may stay."""
    height, width = max(rows, default=1), max(columns, default=1)
    if not is_sparse(height, width, filled):
        limits.check_sheet(height, width)
        return None
    new_rows, new_columns = closed_up(rows, FAR_ROWS), closed_up(columns, FAR_COLUMNS)
    limits.check_sheet(max(new_rows.values()), max(new_columns.values()))
    return new_rows, new_columns


def repacked(archive: ZipFile, members: list[ZipInfo], changed: Mapping[ZipInfo, bytes]) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w") as packed:
        for name, member in {member.filename: member for member in members}.items():
            with limits.zip_damage_refused():
                packed.writestr(name, changed.get(member) or limits.unpack(archive, member))
    return file.getvalue()
