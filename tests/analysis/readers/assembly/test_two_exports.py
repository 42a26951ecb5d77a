"""Two exports of one run are one run."""

import io

import numpy as np
import pytest

from analysis import InputError, SeriesMeasure, read

RUNS = np.random.default_rng(0).exponential(5, (6, 40)).round(6)


def named(name, header, rows):
    file = io.BytesIO("\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode())
    file.name = name
    return file


def report(name="report.txt", digits=3, shift=0.0):
    rows = [
        (k, round(run.mean() + shift, digits), 100 + k * k % 7) for k, run in enumerate(RUNS, 1)
    ]
    return named(name, "Replication,Wait,Served", rows)


def observations():
    rows = [(k, t, v) for k, run in enumerate(RUNS, 1) for t, v in enumerate(run)]
    return named("waits.csv", "Replication,Time,Wait", rows)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("merge", [False, True])
def test_the_fuller_version_of_each_measure_is_kept(order, merge):
    (finer,) = read(*[report(), report("fine.csv", 9)][::order], merge=merge).scenarios
    assert finer["Wait"].values == pytest.approx(RUNS.mean(axis=1), abs=1e-8)
    (fuller,) = read(*[report(), observations()][::order], merge=merge).scenarios
    assert isinstance(fuller["Wait"], SeriesMeasure)
    assert len(fuller["Served"].values) == 6


def test_other_runs_stay_apart_and_cannot_be_merged():
    assert len(read(report(shift=0.01), observations()).scenarios) == 2
    with pytest.raises(InputError, match="more replications"):
        read(report(shift=0.01), observations(), merge=True)


def test_equal_reports_are_two_scenarios_in_which_a_change_had_no_effect():
    assert len(read(report("a.txt"), report("b.txt")).scenarios) == 2
