"""Nothing vanishes unsaid, and large files lose no more than small ones."""

import random

import pytest

from analysis import InputError
from analysis.readers import ColumnMapping, read_file
from analysis.readers.tables import delimited, regular
from analysis.readers.tables.decoding import Text
from analysis.readers.tables.tidying import tidied
from tests.analysis.readers.samples import csv, means, notes, reading

WAITS = csv("Replication,Wait", [(run, 10 + run % 7) for run in range(1, 701)])


@pytest.mark.parametrize("cell", ["#DIV/0!", "NaN", ""])
def test_column_with_no_values_is_named(cell):
    result = reading(csv("Replication,Wait,Cost", [(1, 2, cell), (2, 5, cell)]))
    assert means(result) == {("run", "Wait"): (2, 3.5)}
    assert 'Left out "Cost", with no values' in notes(result)


@pytest.mark.parametrize("fast_from", [0, 10**6])
@pytest.mark.parametrize("end", ['"4","14', '"4","14\n', '"4","', '"4', '"4"'])
def test_row_cut_off_inside_its_quotes(monkeypatch, fast_from, end):
    monkeypatch.setattr(delimited, "FAST_PATH_BYTES", fast_from)
    result = reading('"Replication","Grass"\n"1","1398"\n"2","1410"\n"3","1392"\n' + end)
    assert means(result) == {("run", "Grass"): (3, 1400)}
    assert "cut off" in notes(result)


def test_last_cell_of_two_lines_is_not_cut_off():
    result = reading('Replication,Wait,Remark\n1,2,ok\n2,3,ok\n3,7,"slow,\nbut fine"\n')
    assert means(result) == {("run", "Wait"): (3, 4)}


@pytest.mark.parametrize("length", [1, 3, 100, 3000])
def test_zeroed_stretch_is_refused(length):
    start = WAITS.index("\n100,") + 2
    with pytest.raises(InputError, match=r"damaged.*zero bytes"):
        reading(WAITS[:start] + "\0" * length + WAITS[start + length :])


def test_zeroed_end_loses_only_the_unfinished_line():
    result = reading(WAITS + "701,1" + "\0" * 4096)
    assert means(result) == {("run", "Wait"): (700, 13)}
    assert "zero bytes" in notes(result)


def test_zero_bytes_that_pad_every_line_are_harmless():
    rows = [("A long name for the base case" * 3 + "\0" * 3, run, run) for run in (1, 2, 3)]
    assert list(means(reading(csv("Scenario,Replication,Wait", rows))).values()) == [(3, 2)]


ODD_LINES = ["", "  ", "3", "3,0.5", "3,0.5,1.5,a,,", "Total,,7", "End of run", "a,b,c,d,e,f"]
ODD_LINES += ['3,"0,5",1', '3,1,2,"x,y"', "3,#DIV/0!,NA,b", "rep,time,wait,kind", "3, 2 ,1e999"]


@pytest.mark.parametrize("seed", range(12))
def test_fast_path_agrees_with_the_forgiving_parser(monkeypatch, seed):
    rng = random.Random(seed)
    lines = [f"{1 + i // 300},{i / 4},{rng.random():.2f},{rng.choice('ab')}" for i in range(900)]
    for _ in range(3):
        lines.insert(rng.randrange(150, 901), rng.choice(ODD_LINES))
    text = Text(rng.choice(["\n", "\r\n"]).join(["rep,time,wait,kind", *lines, ""]).encode(), "")

    def outcome():
        try:
            table = tidied(delimited.delimited_table(text, ColumnMapping()))
        except InputError as error:
            return str(error)
        numbers = [str(table[name].numbers.tolist()) for name in ("rep", "time", "wait")]
        return numbers, table["kind"].cells(slice(None)), table.notes

    forgiving = outcome()
    monkeypatch.setattr(delimited, "FAST_PATH_BYTES", 0)
    monkeypatch.setattr(regular, "_STRETCH_BYTES", 4000)
    monkeypatch.delattr(delimited, "_text_columns")
    assert outcome() == forgiving


def test_late_number_that_reads_both_ways_is_still_refused():
    with pytest.raises(InputError, match="thousands separator"):
        reading(csv("rep,cost", [(1 + i // 9000, 900) for i in range(20_000)]) + '3,"1,234"\n')


def test_row_too_long_deep_in_a_large_file_is_refused_by_number():
    with pytest.raises(InputError, match="Row 20,002 has 3 fields"):
        reading(csv("rep,wait", [(1, 0.25)] * 20_000) + "1,0,25\n")


@pytest.mark.parametrize("rows", [50, 300_000])
def test_a_short_row_is_named_alike_in_a_small_file_and_a_large_one(rows):
    lines = ["run,wait,stay", *(f"{k % 3},{k % 7}.5,{k % 11}.25" for k in range(rows))]
    lines[rows - 5] = "1,2.5"
    notes = read_file("a.csv", "\r\n".join(lines).encode()).study.notes
    assert f"more fields than 1 row, from row {rows - 4:,} on" in " ".join(notes)


def test_a_narrower_table_below_the_first_is_refused():
    first = "Type,Key,Value\nCounter,came,527\nCounter,left,525\n\nTime,Level\n"
    with pytest.raises(InputError, match='second table seems to start at "Time"'):
        reading(first + "".join(f"{t / 4},{t % 3}\n" for t in range(200)))
