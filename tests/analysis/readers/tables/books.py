"""The smallest workbooks of the kinds that no test library writes."""

import struct
from itertools import groupby
from xml.sax.saxutils import escape

from tests.analysis.readers.samples import zipped

COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_END_OF_CHAIN, _FREE = -2, -1


def compound_file(name, stream):
    """One stream, of at most 60 kB: a sector table, a directory, then the stream's sectors."""
    count = max(8, -(-len(stream) // 512))
    head = COMPOUND_FILE + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, _END_OF_CHAIN, 0, _END_OF_CHAIN, 0, 0
    )
    chain = [-3, _END_OF_CHAIN, *range(3, count + 2), _END_OF_CHAIN]

    def entry(title, kind, child, start, size):
        spelled = f"{title}\0".encode("utf-16-le")
        links = (_FREE, _FREE, child)
        return struct.pack("<64sHBB3i36xiQ", spelled, len(spelled), kind, 1, *links, start, size)

    directory = entry("Root Entry", 5, 1, _END_OF_CHAIN, 0) + entry(name, 2, _FREE, 2, count * 512)
    return (
        head.ljust(512, b"\xff")
        + struct.pack(f"<{len(chain)}i", *chain).ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(count * 512, b"\0")
    )


def xls(rows, corner=None):
    """`corner` is the row and column of one more number."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(row, column, value):
        place = struct.pack("<3H", row, column, 0)
        if isinstance(value, str):
            text = struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
            return record(0x204, place + text)
        return record(0x203, place + struct.pack("<d", value))

    def book(offset):
        sheet = record(0x85, struct.pack("<I4B", offset, 0, 0, 1, 0) + b"S")
        return start(5) + sheet + record(0xA)

    # Excel writes no text record for an empty cell.
    cells = [cell(r, c, x) for r, row in enumerate(rows) for c, x in enumerate(row) if x != ""]
    cells += [cell(*corner, 7)] if corner else []
    return compound_file("Workbook", book(len(book(0))) + start(16) + b"".join(cells) + record(0xA))


def xlsb(rows, corner=None):
    def record(kind, data=b""):
        number = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return number + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if isinstance(value, str):
            return record(6, place + text(value))
        return record(5, place + struct.pack("<d", value))

    filled = {number: list(enumerate(row)) for number, row in enumerate(rows)}
    if corner:
        filled.setdefault(corner[0], []).append((corner[1], 7))
    data = b"".join(
        record(0, struct.pack("<I13x", number)) + b"".join(cell(*each) for each in cells)
        for number, cells in filled.items()
    )
    last_column = max(cells[-1][0] for cells in filled.values())
    extent = record(148, struct.pack("<4I", 0, max(filled), 0, last_column))
    sheet = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("S"))
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return zipped(
        {
            "_rels/.rels": link.format("rId1", kinds + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": sheet + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(
                "rId1", kinds + "worksheet", "worksheets/sheet1.bin"
            ),
            "xl/worksheets/sheet1.bin": extent + record(145) + data + record(146),
        }
    )


def ods(rows, corner=None):
    def cell(value, times):
        repeated = f' table:number-columns-repeated="{times}"' if times > 1 else ""
        if value is None:
            return f"<table:table-cell{repeated}/>"
        if isinstance(value, str):
            kind, shown = 'office:value-type="string"', escape(value)
        else:
            kind, shown = f'office:value-type="float" office:value="{value}"', value
        return f"<table:table-cell{repeated} {kind}><text:p>{shown}</text:p></table:table-cell>"

    def line(row, times=1):
        cells = "".join(cell(value, len(list(alike))) for value, alike in groupby(row))
        return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'

    lines = list(map(line, rows))
    if corner:
        lines += [line([None], corner[0] - len(rows)), line([*[None] * corner[1], 7])]
    # LibreOffice spells out the rest of the sheet, if it has a style.
    rest = (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<table:table table:name="S">{"".join(lines)}{rest}</table:table>',
        }
    )
