"""OptQuest's solutions and the Process Analyzer's pasted grid: a scenario in each row."""

import pytest

from analysis import InputError
from tests.analysis.readers.formats.arena_samples import OPTQUEST, PASTED_GRID, as_text, optquest
from tests.analysis.readers.samples import means, notes, reading, workbook
from tests.analysis.readers.tables.books import xls

WAYS = {
    "csv": as_text,
    "semicolons": lambda rows: as_text(rows, ";", ",").encode("cp1252"),
    "quoted commas": lambda rows: as_text(rows, ",", ","),
    "pasted": lambda rows: as_text(rows, "\t").removesuffix("\r\n"),
    "pasted commas": lambda rows: as_text(rows, "\t", ","),
    "unicode text": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "workbook": lambda rows: workbook(Notes=[["Mine"]], Grid=[[], ["Run 2"], *rows]),
    "xls": xls,
    "one column": lambda rows: workbook(S=[[line] for line in as_text(rows).splitlines()]),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_pasted_grid_is_a_scenario_a_row(way):
    result = reading(WAYS[way](PASTED_GRID))
    assert means(result) == {
        ("Today", "Wait"): (10, 4.125),
        ("Today", "Served"): (10, 120),
        ("Más", "Wait"): (20, 1.375),
        ("Más", "Served"): (20, 131),
    }
    assert [s.factors for s in result.study.scenarios] == [{"Desks": 1}, {"Desks": 2}]
    assert not any(s.objective or s.larger_is_better for s in result.study.scenarios)
    assert all(words in notes(result) for words in ("no spread", '"Later"', "listed twice"))


@pytest.mark.parametrize("way", WAYS)
def test_optquest_is_a_design_a_row(way):
    result = reading(WAYS[way](OPTQUEST))
    second = result.study["Iteration 2"]
    assert (len(result.study.scenarios), second.factors) == (4, {"Desks": 2})
    assert [(m.mean, m.half_width, m.n) for m in second.measures.values()] == [
        (7.25, None, None),
        (0.25, None, None),
    ]
    assert (second.responses, second.objective) == (("Objective", "Wait"), "Objective")
    assert "no spread" in notes(result)


@pytest.mark.parametrize(
    ("rows", "larger"),
    [
        (OPTQUEST, False),
        (optquest([5, 7, 3, 7], {1, 2}), True),
        (optquest([5, 4, 3], {1}), True),
        (optquest([5, 7, 3], {1}), None),
        (optquest([5, 5, 5], {1}), None),
        (optquest([5, 7, 9], set()), None),
        (optquest([5, 7, 9], {1, 2}), None),
        ([*OPTQUEST[:3], *OPTQUEST[:2:-1]], False),
        ([row for row in optquest([5, 9, 3], {1, 2}) if row[1:2] != [2]], None),
    ],
    ids=range(9),
)
def test_the_direction_is_only_what_the_marks_show(rows, larger):
    first = reading(as_text(rows)).study.scenarios[0]
    assert first.larger_is_better.get("Objective") is larger
    assert first.objective == ("" if larger is None else "Objective")


def test_infeasible_designs_break_a_limit():
    study = reading(as_text(optquest([1, 7, 2, 5], {1, 2, 4}, ["No", "Yes", "No", "Yes"]))).study
    assert [s["Feasible"].mean for s in study.scenarios] == [0, 1, 0, 1]
    assert study.scenarios[0].at_least == {"Feasible": 1}
    assert study.scenarios[0].larger_is_better == {"Objective": False}


def test_another_program_is_a_factor_and_added_rows_are_no_scenarios():
    other = ["", "Kiosk", "1 : Kiosk.p", 10, 1, 10, 2.5, "---", 2.5]
    total = ["", "Average", "", "", "", "", 2.75, 125.5, 2.75]
    result = reading(as_text([*PASTED_GRID, other, total]))
    programs = [s.factors["Program file"] for s in result.study.scenarios]
    assert programs == ["Bank.p", "Bank.p", "Kiosk.p"]
    assert "1 row with no scenario" in notes(result)
    assert '1 cell with no number in "Served"' in notes(result)


def test_a_cut_row_is_left_out():
    result = reading(as_text(OPTQUEST)[:-4])
    assert len(result.study.scenarios) == 3
    assert "cut off" in notes(result)


def test_a_grid_beside_a_sheet_of_replications_is_never_averaged():
    runs = [["replication", "wait"], *([n, n + 0.5] for n in range(1, 9))]
    content = workbook(Runs=runs, Grid=PASTED_GRID)
    assert list(means(reading(content)).values()) == [(8, 5)]
    assert len(reading(content, sheet="Grid").study.scenarios) == 2
    result = reading(workbook(Grid=PASTED_GRID, Runs=runs))
    assert len(result.study.scenarios) == 2
    assert 'not "Runs"' in notes(result)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (as_text(PASTED_GRID[1:]), "both rows of headings"),
        (as_text([*PASTED_GRID[:2], PASTED_GRID[-1]]), "No scenario in this grid has results"),
        (as_text([*PASTED_GRID, [*PASTED_GRID[1][:4], "Ovens"]]), "second grid"),
        (as_text([*OPTQUEST[:2], *OPTQUEST[3:]]), "row of ranges"),
        (as_text(OPTQUEST).replace("7.25", "7,25"), "8 fields"),
    ],
    ids=range(5),
)
def test_a_grid_that_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        reading(text)
