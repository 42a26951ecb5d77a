"""Mends the XML of an .xlsx file where calamine would waste memory or hide something."""

import re
from zipfile import ZipFile

from analysis.readers import limits
from analysis.readers.tables.workbooks import spacing

UNCALCULATED = "#UNCALCULATED"  # stands for a formula's missing value, and looks like an error

_CELL = rb"<(?:\w+:)?c"
_REFERENCE = rb"""\s(?:[^<>]*?\s)??r\s*=\s*["']([A-Za-z]{1,9})([0-9]{1,18})["']"""
_FILLED_CELL = re.compile(_CELL + _REFERENCE + rb"[^<>]*+(?<!/)>")
_UNPLACED_CELL = re.compile(_CELL + rb"(?=[\s>])(?!" + _REFERENCE + rb")")
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*([0-9]{1,18})""")
_RANGE = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})([0-9]{1,7})"')
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]{1,30})""")
# An empty text is a formula's proper value, so those cells are passed over.
_FORMULA = rb'(<c r="\w+")(?![^<>]*t="str")[^<>]*>\s*<f\b[^<>]*(?:/>|>[^<]*</f>)\s*%s\s*</c>'
_EMPTY_FORMULA = re.compile(_FORMULA % rb"(?:<v ?/>|<v></v>)?")
_ZERO_FORMULA = re.compile(_FORMULA % rb"<v>0</v>")
_MARKED_FORMULA = rb'\1 t="str"><v>%s</v></c>' % UNCALCULATED.encode()


def prepared(content: bytes, archive: ZipFile) -> bytes:
    """The workbook, packed again if a sheet had to change."""
    members = [m for m in archive.infolist() if not m.filename.endswith((".bin", ".png", ".jpeg"))]
    book = next(m for m in members if m.filename.casefold() == "xl/workbook.xml")
    is_stale = b'fullCalcOnLoad="1"' in limits.unpack(archive, book)
    changed = {}
    for member in members:
        xml = limits.unpack(archive, member)
        if declared := _STRING_COUNT.search(xml, 0, 4096):
            limits.check_sheet(int(declared[1]), 1)
        if b"sheetData" in xml and (mended := _compact(_with_faults_shown(xml, is_stale))) != xml:
            changed[member] = mended
    return spacing.repacked(archive, members, changed) if changed else content


def _with_faults_shown(xml: bytes, is_stale: bool) -> bytes:
    """calamine gives errors, and formulas that were never worked out, as blank cells."""
    xml = xml.replace(b' t="e">', b' t="str">')
    formulas = xml.count(b"<f>") + xml.count(b"<f ")
    if not formulas:
        return xml
    xml, empty = _EMPTY_FORMULA.subn(_MARKED_FORMULA, xml)
    if not is_stale:
        return xml
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it.
    marked, zeros = _ZERO_FORMULA.subn(_MARKED_FORMULA, xml)
    return marked if empty + zeros == formulas else xml


def _compact(xml: bytes) -> bytes:
    if _keeps_to_a_full_range(xml):
        return xml
    places = _FILLED_CELL.findall(xml)
    rows = {digits: int(digits) for digits in {digits for _, digits in places}}
    columns = {letters: _column_number(letters) for letters in {letters for letters, _ in places}}
    if _UNPLACED_CELL.search(xml):
        width = max(columns.values(), default=1)
        last_row = max(map(int, _ROW_NUMBER.findall(xml)), default=0) + xml.count(b"row>") // 2
        limits.check_sheet(last_row, width + max(row.count(b"c>") for row in xml.split(b"row>")))
        return xml
    moves = spacing.moves(rows.values(), columns.values(), len(places))
    if moves is None:
        return xml
    new_rows, new_columns = moves

    def moved(cell: re.Match[bytes]) -> bytes:
        place = b"%s%d" % (_letters(new_columns[columns[cell[1]]]), new_rows[rows[cell[2]]])
        return xml[cell.start() : cell.start(1)] + place + xml[cell.end(2) : cell.end()]

    return _FILLED_CELL.sub(moved, xml)


def _keeps_to_a_full_range(xml: bytes) -> bool:
    """A quick test that the usual sheet passes: it states its range, and roughly fills it."""
    stated = _RANGE.search(xml, 0, 4096)
    if not stated or re.search(rb":c[\s>]", xml):
        return False
    size = _column_number(stated[1]) * int(stated[2])
    inside = b' r="%s%s"' % (_up_to(stated[1], b"A-Z"), _up_to(stated[2], b"0-9"))
    is_full = size <= min(len(xml) // 10, limits.MAX_SHEET_CELLS)
    return is_full and not re.search(rb"<c(?!%s)[\s>]" % inside, xml)


def _up_to(last: bytes, digits: bytes) -> bytes:
    """A pattern for the numbers up to `last`, and for none over twice as large."""
    rest = len(last) - 1
    return b"(?:[%c-%c][%s]{%d}|[%s]{0,%d})" % (digits[0], last[0], digits, rest, digits, rest)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _letters(column: int) -> bytes:
    rest, last = divmod(column - 1, 26)
    return (_letters(rest) if rest else b"") + bytes([65 + last])
