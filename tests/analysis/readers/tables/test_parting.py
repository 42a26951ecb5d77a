"""Cells that hold an interval."""

import pytest

from analysis import InputError
from tests.analysis.readers.samples import notes, reading

ROWS = [("Base", 5.25, 4.75, 5.75), ("Extra till", 3.5, 3.25, 3.75), ("Late", 8.5, 7.0, 10.0)]
EXPECTED = [(5.25, 0.5), (3.5, 0.25), (8.5, 1.5)]


def table(header, cells):
    rows = (f"{name}\t{cells.format(m=mean, a=low, b=high)}" for name, mean, low, high in ROWS)
    return "\n".join([f"Scenario\t{header}", *rows])


def figures(result):
    assert len(result.study.measure_names) == 1
    return list(result.study.summary()[["mean", "half_width"]].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Wait (95% CI)", "{m} ({a} to {b})"),
        ("Wait (95% CI)", "{m} ({a}–{b})"),
        ("Wait", "{m} [{a}, {b}]"),
        ("IC espera", "[{a}; {b}]"),
        ("wait_ci", "({a},{b})"),
        ("Mean\t95% CI", "{m}\t[{a}, {b}]"),
        ("wait\twait_ci", "{m}\t(np.float64({a}), np.float64({b}))"),
    ],
)
def test_an_interval_in_one_cell_is_read(header, cells):
    result = reading(table(header, cells))
    assert (figures(result), result.study.doubts) == (EXPECTED, ())
    assert "Parted cells such as" in notes(result)
    assert figures(reading(table(header, cells), **result.mapping.stated())) == EXPECTED


def test_bounds_in_a_cell_may_have_decimal_commas():
    text = table("Wait (95% CI)", "{m} [{a}; {b}]").replace(".", ",")
    assert figures(reading(text)) == EXPECTED


def test_a_range_is_no_interval_until_it_is_said_to_be():
    text = "Scenario\tStay\nBase\t455 (131 to 1178)\nNew\t390 (120 to 905)\nOld\t501 (99 to 1300)"
    guessed = reading(text).study.summary()
    assert (list(guessed["mean"]), guessed.half_width.isna().all()) == ([455, 390, 501], True)
    stated = reading(text, roles={"Stay (from)": "low", "Stay (to)": "high"})
    assert figures(stated)[0] == (455, 723)


def test_a_pair_of_settings_stays_a_name():
    policies = [("(20, 40)", 120.5), ("(20, 80)", 118.25)]
    rows = [f'"{policy}",{run},{cost + run}' for policy, cost in policies for run in (1, 2, 3)]
    study = reading("\n".join(["policy,run,cost", *rows])).study
    assert [scenario.name for scenario in study.scenarios] == ["(20, 40)", "(20, 80)"]


def test_another_measure_that_lies_within_an_interval_is_not_its_mean():
    study = reading(table("queue\twait_ci", "{a}\t[{a}; {b}]")).study
    assert [(s["wait_ci"].mean, s["wait_ci"].half_width) for s in study.scenarios] == EXPECTED


def test_bounds_in_a_cell_may_have_thousands():
    text = "Plan\tCost (95% CI)\nA\t1,500.5 (1,400.5 to 1,600.5)\nB\t900.5 (800 to 1,001)"
    assert figures(reading(text)) == [(1500.5, 100), (900.5, 100.5)]


@pytest.mark.parametrize("cell", ["1,500 ± 1,250", "1,500 (1,400 to 1,600)"])
def test_a_comma_that_could_mean_either_is_refused_in_these_cells_too(cell):
    text = f"Plan\tCost (95% CI)\nA\t{cell}\nB\t{cell}"
    with pytest.raises(InputError, match="decimal mark"):
        reading(text)
    assert [figures(reading(text, decimal=mark))[0][0] for mark in ",."] == [1.5, 1500]


def test_a_list_in_brackets_says_nothing_of_the_decimal_mark():
    rows = [f'"({k},2,3)",{k}.125' for k in (1, 2, 3)]
    assert list(reading("\n".join(["servers,cost", *rows])).study.summary()["mean"])[-1] == 3.125
