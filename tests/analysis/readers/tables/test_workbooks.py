"""Every kind of workbook, and what can hide in one."""

import ctypes
import io
import random
import subprocess
import sys
import tracemalloc
from contextlib import suppress
from itertools import product

import openpyxl
import pytest
import xlsxwriter

from analysis import InputError
from analysis.readers import ColumnMapping, preview_table
from analysis.readers.source import Source
from analysis.readers.tables.workbooks import ods, sheets, xlsb
from tests.analysis.readers import samples
from tests.analysis.readers.samples import means, notes, only, reading
from tests.analysis.readers.tables import books

ROWS = [["Replication", "Espera média"], [1, 2.5], [2, 3.5], [3, 6.0]]
MEANS = {("run", "Espera média"): (3, 4)}


def with_cells(rows, **cells):
    book = openpyxl.load_workbook(io.BytesIO(samples.workbook(S=rows)))
    for place, value in cells.items():
        book.active[place] = value
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def written(rows, result=0):
    """As a library writes it, which stores `result` for each formula."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, None, *[result] * str(cell).startswith("="))
    return file.getvalue()


def with_formulas(rows):
    return [[*rows[0], "Cost"], *([*row, f"=B{i}*2"] for i, row in enumerate(rows[1:], 2))]


@pytest.mark.parametrize("build", [books.xls, books.xlsb, books.ods])
def test_other_kinds_of_workbook(build):
    assert means(reading(build(ROWS))) == MEANS
    assert preview_table("run", build(ROWS)).sheets == ("S",)


def test_workbook_pasted_into_a_model_is_not_its_results():
    with pytest.raises(InputError, match="ARENA model"):
        reading(books.xls(ROWS), "Model1.doe")


def test_xls_that_asks_for_all_memory_is_refused():
    with pytest.raises(InputError, match=r"damaged|over the limit"):
        reading(books.xls(ROWS, corner=(65_535, 65_535)))


def test_damaged_xls_is_read_or_refused():
    rng, whole, refused = random.Random(1), books.xls(ROWS), 0
    for _ in range(12):
        start = rng.randrange(8, 1800)
        try:
            assert means(reading(whole[:start] + rng.randbytes(40) + whole[start + 40 :]))
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("place", ["B2000", "B1048576", "S1048576", "XFD1048576"])
def test_stray_cell_is_left_out_and_costs_little(place):
    content = with_cells(ROWS, **{place: 99})
    tracemalloc.start()
    result = reading(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert means(result) == MEANS
    assert '1 stray cell far below the table: "99"' in notes(result)
    assert peak < 20e6


def test_stated_range_is_not_trusted():
    parts = samples.unzipped(with_cells(ROWS, XFD1048576=99))
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"A1:XFD1048576", b"A1:B4")
    assert means(reading(samples.zipped(parts))) == MEANS


@pytest.mark.parametrize(
    ("build", "corner"),
    [
        (books.xls, (65_535, 1)),
        (books.xls, (5000, 255)),
        *product([books.xlsb, books.ods], [(1_048_575, 1), (5000, 16_383), (1_048_575, 16_383)]),
    ],
)
def test_stray_cell_in_other_kinds_of_workbook(build, corner):
    result = reading(build(ROWS, corner))
    assert means(result) == MEANS
    assert '1 stray cell far below the table: "7"' in notes(result)


def test_stray_cell_under_a_large_xlsb():
    rows = [["Replication", "Wait"], *([n, n % 2] for n in range(1, 24_001))]
    assert means(reading(books.xlsb(rows, (1_048_575, 16_383)))) == {("run", "Wait"): (24_000, 0.5)}


def test_closing_up_an_ods_keeps_each_value_in_its_column():
    gap = [None] * 100
    rows = [["A", *gap, "B", "C"], [1, *gap, 2, 2], [None, *gap, None, 3], [4, *gap[:50], 5]]
    book = Source("run", books.ods(rows, (900_000, 9000)), ColumnMapping()).workbook
    columns = ["".join(column) for column in zip(*book.rows("S", 4), strict=True)]
    assert list(filter(None, columns)) == ["A14", "5", "B2", "C23"]


@pytest.mark.parametrize(
    ("compact", "build", "member"),
    [
        (xlsb.compact, books.xlsb, "xl/worksheets/sheet1.bin"),
        (ods.compact, books.ods, "content.xml"),
    ],
)
def test_closing_up_survives_damage_and_leaves_a_plain_sheet_alone(compact, build, member):
    plain, stray = (samples.unzipped(build(ROWS, at))[member] for at in (None, (900_000, 9000)))
    assert compact(plain) == plain
    rng = random.Random(2)
    for start in range(len(stray)):
        assert isinstance(compact(stray[:start]), bytes)
        with suppress(InputError):
            compact(stray[:start] + rng.randbytes(3) + stray[start + 3 :])


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere it might be given the memory.")
def test_workbook_that_runs_out_of_memory_is_not_just_called_damaged(monkeypatch):
    monkeypatch.setattr(xlsb, "compact", lambda data: data)
    with pytest.raises(InputError, match=r"needs more memory.*stray cells"):
        reading(books.xlsb(ROWS, (1_048_575, 16_383)))


def test_the_child_process_is_held_to_its_memory():
    program = (
        "import runpy, sys; runpy.run_path(sys.argv[1])['limit_memory'](2**29)\n"
        "print(len(bytes(2**20)), flush=True); bytes(2**30)"
    )
    done = subprocess.run([sys.executable, "-c", program, sheets.__file__], capture_output=True)
    if sys.platform == "darwin":
        pytest.skip("macOS does not enforce the limit.")
    assert int(done.stdout) == 2**20
    if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        pytest.skip("Wine accepts the limit, but does not enforce it.")
    assert b"MemoryError" in done.stderr


def test_table_far_from_the_corner():
    cells = {
        f"{c}{r}": v for r, row in enumerate(ROWS, 500) for c, v in zip("DE", row, strict=True)
    }
    result = reading(with_cells([], **cells))
    assert (means(result), result.mapping.header_row) == (MEANS, 500)


def test_sheet_that_cannot_be_closed_up_is_refused():
    cells = {f"{column}{row}000": 1 for row in range(1, 900) for column in ("A", "Z", "AZ")}
    with pytest.raises(InputError, match="stray cells"):
        reading(with_cells([], **cells))


def test_column_of_errors_is_named():
    result = reading(written(with_formulas(ROWS), "#DIV/0!"))
    assert means(result) == MEANS
    assert '"Cost", with no values, only cells such as "#DIV/0!"' in notes(result)


@pytest.mark.parametrize("write", [written, lambda rows: samples.workbook(S=rows)])
def test_formulas_that_were_never_worked_out(write):
    result = reading(write(with_formulas(ROWS)))
    assert means(result) == MEANS
    assert notes(result).count('"Cost"') == 1
    assert "no stored values" in notes(result)
    with pytest.raises(InputError, match="open the workbook in Excel"):
        reading(write([["Replication", "Cost"], [1, "=1+1"], [2, "=2+2"]]))


def test_formulas_give_their_stored_values():
    assert means(reading(written(with_formulas(ROWS), 8)))["run", "Cost"] == (3, 8)


@pytest.mark.parametrize("shown_as", ["h:mm:ss", "[h]:mm:ss", "mm:ss"])
def test_duration_cells(shown_as):
    minutes = [5.5, 1620, 0, 1440, 63]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": shown_as})
        sheet.write_column(0, 0, ["Replication", 1, 2, 3, 4, 5])
        sheet.write_column(0, 1, ["Wait", *(m / 1440 for m in minutes)], style)
    wait = only(reading(file.getvalue()))
    assert (list(wait.values), wait.unit) == (pytest.approx(minutes), "minutes")


def test_filled_sheets_are_those_with_numbers():
    content = samples.workbook(Notes=[["Read me"]], Blank=[], A=ROWS, B=[["0:05:30"], ["2 min"]])
    assert Source("run", content, ColumnMapping()).workbook.filled_sheets == ("A", "B")
