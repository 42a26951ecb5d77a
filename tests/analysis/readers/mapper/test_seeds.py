from itertools import product

import numpy as np
import pytest

from analysis.data.study import replication_labels
from tests.analysis.readers.samples import csv, means, reading

SIZES = (10, 20, 40)
SEEDS = (834721, 90213, 455017, 671243, 12989, 300451)


def sweep(rng, seeds=SEEDS):
    """Mesa numbers the runs straight through. The seed sways the result more than the size."""
    common = {seed: rng.normal(50, 9) for seed in seeds}
    cells = enumerate(product(SIZES, seeds))
    return [(i, 0, n, s, round(common[s] + n / 10 + rng.normal(0, 0.1), 4)) for i, (n, s) in cells]


def labels(study, measure="Out"):
    return [(set(replication_labels(s[measure])), s.seeded) for s in study.scenarios]


@pytest.mark.parametrize(
    ("name", "seeds", "asks"),
    [("seed", SEEDS, 0), ("rng", range(6), 0), ("z", SEEDS, 0), ("z", (42, 123, 456, 7, 99), 1)],
)
def test_runs_are_labelled_by_their_seed_whatever_it_is_called(name, seeds, asks):
    rows = sweep(np.random.default_rng(2), seeds)
    study = reading(csv(f"RunId,iteration,N,{name},Out", rows)).study
    assert (labels(study), len(study.doubts)) == ([(set(map(str, seeds)), True)] * 3, asks)


def test_equal_run_numbers_on_different_seeds_share_no_label():
    rows = [("A", 1, 11, 2.5), ("A", 2, 12, 3.5), ("B", 1, 12, 4.5), ("B", 2, 13, 6.5)]
    study = reading(csv("policy,rep,seed,Out", rows)).study
    assert labels(study) == [({"11", "12"}, True), ({"12", "13"}, True)]


@pytest.mark.parametrize("mapping", [{}, {"roles": {"seed": "ignore"}}])
def test_a_seed_for_the_whole_experiment_or_an_ignored_one_labels_nothing(mapping):
    rows = [(p, k, 42 + k * len(mapping), k + len(p) / 7) for p in ("A", "Bb") for k in (1, 2)]
    study = reading(csv("policy,rep,seed,Out", rows), **mapping).study
    assert labels(study) == [({"1", "2"}, False)] * 2


def test_netlogo_runs_are_labelled_by_their_seed():
    rows = [(i + 1, n, s, 100, x) for i, _, n, s, x in sweep(np.random.default_rng(1))]
    study = reading(csv("[run number],N,dice,[step],Out", rows)).study
    assert labels(study) == [(set(map(str, SEEDS)), True)] * 3


def test_a_result_that_repeats_with_its_seed_is_no_factor():
    rows = [(*row[:4], 280 + row[3] % 37, row[4]) for row in sweep(np.random.default_rng(1))]
    result = reading(csv("RunId,iteration,N,seed,Arrivals,Out", rows))
    assert (means(result)["N=10", "Arrivals"][0], result.study.doubts) == (6, ())


def test_a_seed_that_was_run_twice_gives_copies_and_no_factor():
    rows = [row[2:] for row in sweep(np.random.default_rng(1))] * 2
    text = csv("RunId,N,seed,Out", [(i, *row) for i, row in enumerate(rows)])
    assert ["exact copy" in doubt for doubt in reading(text).study.doubts] == [True]
    assert [n for n, _ in means(reading(text, copies="drop")).values()] == [6] * 3


def test_a_models_result_counts_once_a_step_and_an_agents_once_a_row():
    steps = product(range(3), enumerate([10, 10, 40, 10, 10] * 2))
    rows = [(r, t, n, a, (a + t + r) % 7) for r, (t, n) in steps for a in range(n)]
    found = means(reading(csv("RunId,Step,Alive,AgentID,Wealth", rows)))
    assert found["run", "Alive"] == (3, 16)
    assert found["run", "Wealth"] == (3, pytest.approx(np.mean([row[-1] for row in rows])))
