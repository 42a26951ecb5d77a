"""Closes up the sheets of an .ods file, where a gap is one blank row or cell that is repeated."""

import re
from collections.abc import Iterator

from analysis.readers import limits
from analysis.readers.tables.workbooks import spacing
from analysis.readers.tables.workbooks.sheets import FAR_ROWS

_SHEET = re.compile(rb"(?=<table:table[\s>])")
_ROW = re.compile(rb"(?=<table:table-row[\s>])")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b[^<>]*+>")
_ROWS_REPEATED = re.compile(rb'(?<=number-rows-repeated=")[1-9][0-9]{0,17}')
_COLUMNS_REPEATED = re.compile(rb'(?<=number-columns-repeated=")[1-9][0-9]{0,17}')
_MANY_ROWS = re.compile(rb'rows-repeated="[0-9]{3}')
_MANY_COLUMNS = re.compile(rb'columns-repeated="[0-9]{3}')
_FILLED = b"office:value-type"


def compact(xml: bytes) -> bytes:
    return b"".join(map(_compact_sheet, _SHEET.split(xml)))


def _times(repeated: re.Pattern[bytes], xml: bytes) -> int:
    return int(found[0]) if (found := repeated.search(xml)) else 1


def _stretches(row: bytes) -> Iterator[tuple[int, int, bool]]:
    """For each cell: the columns before it, those up to its end, and whether it holds a value."""
    end = 0
    for cell in _CELL.findall(row):
        start, end = end, end + _times(_COLUMNS_REPEATED, cell)
        yield start, end, _FILLED in cell


def _has_gap(gap: re.Pattern[bytes], xml: bytes) -> bool:
    """Before the last value. One after it costs nothing, and most sheets have one."""
    return bool(gap.search(xml, 0, max(0, xml.rfind(_FILLED))))


def _compact_sheet(xml: bytes) -> bytes:
    before, *rows = _ROW.split(xml)
    if not (_has_gap(_MANY_ROWS, xml) or any(_has_gap(_MANY_COLUMNS, row) for row in rows)):
        return xml
    height = width = passed = 0
    edges, filled = {0}, set()
    for row in rows:
        passed += _times(_ROWS_REPEATED, row)
        if _FILLED in row:
            height = passed
            for start, end, has_value in _stretches(row):
                edges.add(end)
                if has_value:
                    filled.add((start, end))
                    width = max(width, end)
    if not spacing.is_sparse(height, width, xml.count(_FILLED)):
        return xml
    limits.check_sheet(1, sum(end - start for start, end in filled))
    edges.update(*(range(start, end) for start, end in filled))
    new = spacing.closed_up(edges, spacing.FAR_COLUMNS)

    def shortened(row: bytes) -> bytes:
        if _FILLED not in row:
            return _ROWS_REPEATED.sub(lambda times: b"%d" % min(int(times[0]), FAR_ROWS), row)
        lengths = (b"%d" % (new[end] - new[start]) for start, end, _ in _stretches(row))
        return _CELL.sub(lambda cell: _COLUMNS_REPEATED.sub(next(lengths), cell[0]), row)

    return before + b"".join(map(shortened, rows))
