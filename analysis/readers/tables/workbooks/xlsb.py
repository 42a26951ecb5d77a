"""Closes up the sheets of an .xlsb file, which are lists of binary records."""

import struct
from array import array
from collections.abc import Iterator

from analysis.readers.tables.workbooks import spacing

_ROW, _RANGE, _CELLS_START, _CELLS_END = 0, 148, 145, 146
_FILLED_CELLS = {*range(2, 12), 62}  # each starts with its column, as a row does with its number
_NUMBER = struct.Struct("<I")
_LARGE = 2**20  # bytes, from which a sheet's word is taken for its range, to save the walk


def _records(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind, start and size of each. It stops at damage, which is calamine's to report."""
    at = 0
    while True:
        head = []
        for most_bytes in (2, 4):
            number = 0
            for place, byte in enumerate(data[at : at + most_bytes]):
                number |= (byte & 127) << 7 * place
                at += 1
                if byte < 128:
                    break
            head.append(number)
        kind, size = head
        if at + max(size, 1) > len(data):
            return
        yield kind, at, size
        at += size


def compact(data: bytes) -> bytes:
    row_at: dict[int, int] = {}  # the row number that is written at each place, if it has a cell
    cell_at, columns = array("Q"), array("Q")
    inside, row = False, None
    for kind, at, size in _records(data):
        if kind == _RANGE and size == 16 and len(data) > _LARGE:
            _, last_row, _, last_column = struct.unpack_from("<4I", data, at)
            if not spacing.is_sparse(last_row + 1, last_column + 1, len(data) // 20):
                return data
        elif kind in (_CELLS_START, _CELLS_END):
            inside = kind == _CELLS_START
        elif inside and size >= _NUMBER.size:
            number = _NUMBER.unpack_from(data, at)[0] + 1
            if kind == _ROW:
                row = at, number
            elif row and kind in _FILLED_CELLS:
                row_at[row[0]] = row[1]
                cell_at.append(at)
                columns.append(number)
    moves = spacing.moves(row_at.values(), columns, len(columns))
    if moves is None:
        return data
    moved = bytearray(data)
    for new, places in zip(
        moves, (row_at.items(), zip(cell_at, columns, strict=True)), strict=True
    ):
        for at, number in places:
            _NUMBER.pack_into(moved, at, new[number] - 1)
    return bytes(moved)
