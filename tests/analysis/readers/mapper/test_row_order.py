"""Where each row names its run, the order of rows never matters."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from tests.analysis.readers.mapper.made.making import changes, queue, time_average
from tests.analysis.readers.samples import csv, means, reading

LEVELS = {
    "N": [10, 20, 50, 100],
    "servers": [1, 2, 3, 4],
    "p": [0.1, 0.25, 0.5, 0.75],
    "kuri": ["fifo", "spt", "edd", "lifo"],
    "koko": [9, 4, 7, 6],
}
SEEDS = np.random.default_rng(0).integers(10**9, size=1000)
# From the run's place in the whole sweep, and in its scenario.
LABELS = {
    "number": lambda overall, own: {"rep": own + 1},
    "text": lambda overall, own: {"run": f"run_{own + 1}"},
    "shared seed": lambda overall, own: {"seed": SEEDS[own]},
    "own seed": lambda overall, own: {"seed": SEEDS[overall]},
    "straight through": lambda overall, own: {"RunId": overall},
    "mesa": lambda overall, own: {"RunId": overall, "iteration": own},
}
REPEATING = ("number", "text", "shared seed")


def sweep(rng, label, settings_stand):
    """Balanced or not, with or without steps, agents and a result that is a small count."""
    names = rng.choice(list(LEVELS), rng.integers(1, 3), replace=False).tolist()
    cells = list(product(*(LEVELS[name][: rng.integers(2, 5)] for name in names)))
    counts = rng.integers(3, 9, len(cells)) if rng.random() < 0.5 else [5] * len(cells)
    runs = [(cell, k) for cell, count in zip(cells, counts, strict=True) for k in range(count)]
    steps = [{"Step": t} for t in range(9)] if rng.random() < 0.4 else [{}]
    agents = [{"AgentID": a} for a in range(3)] if steps[0] and rng.random() < 0.3 else [{}]
    has_count, rows = rng.random() < 0.5, []
    for (overall, (cell, own)), step, agent in product(enumerate(runs), steps, agents):
        results = {"lost": rng.poisson(2)} if has_count else {}
        results["Out"] = round(rng.normal(10 + 4 * cells.index(cell)), 4)
        parts = [LABELS[label](overall, own), step | agent | results]
        parts.insert(settings_stand, dict(zip(names, cell, strict=True)))
        rows.append(parts[0] | parts[1] | parts[2])
    return pd.DataFrame(rows), sorted(counts)


def other_orders(rng, count):
    swapped = np.arange(count)
    swapped[[1, -2]] = swapped[[-2, 1]]
    return swapped, np.arange(count)[::-1], rng.permutation(count)


def outcome(table):
    result = reading(table.to_csv(index=False))
    return means(result), result.study.doubts, result.mapping.roles, result.mapping.kind


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings_stand", [0, 1, 2], ids=["first", "after the run", "last"])
@pytest.mark.parametrize("label", LABELS)
def test_a_sweep_reads_alike_in_every_order(label, settings_stand, seed):
    rng = np.random.default_rng([seed, settings_stand, len(label)])
    table, counts = sweep(rng, label, settings_stand)
    first = outcome(table)
    for order in other_orders(rng, len(table)):
        assert outcome(table.iloc[order]) == first
    if label in REPEATING or not settings_stand:  # then nothing but the order could mislead
        assert sorted(n for (_, name), (n, _) in first[0].items() if name == "Out") == counts


def test_the_first_scenario_and_measure_of_the_file_stay_first():
    cells = product((30, 10, 20), range(3), ("wait", "cost"))
    rows = [(n, k, name, n + k / 7 + len(name)) for n, k, name in cells]
    study = reading(csv("N,rep,metric,value", rows)).study
    assert [scenario.name for scenario in study.scenarios] == ["N=30", "N=10", "N=20"]
    assert study.measure_names == ["wait", "cost"]


def test_a_large_table_is_put_in_order_too():
    rng = np.random.default_rng(1)
    index = pd.MultiIndex.from_product([[5, 2], range(3), range(9000)], names=["N", "rep", "step"])
    table = pd.DataFrame({"Out": rng.normal(9, 1, len(index)).round(3)}, index).reset_index()
    assert outcome(table.sample(frac=1, random_state=1)) == outcome(table)


@pytest.mark.parametrize("seed", range(4))
def test_a_log_of_changes_reads_alike_in_every_order(seed):
    rng = np.random.default_rng(seed)
    logs = {cell: changes(rng, 100) for cell in product((10, 20), (1, 2, 3))}
    rows = [(*cell, *row) for cell, log in logs.items() for row in zip(*log, strict=True)]
    table = pd.DataFrame(rows, columns=["N", "rep", "time", "queue"])
    right = np.mean([time_average(*logs[20, rep]) for rep in (1, 2, 3)])
    swapped, _, shuffled = other_orders(rng, len(table))
    for order in (slice(None), swapped, shuffled):
        found, doubts, *_ = outcome(table.iloc[order])
        assert (found["N=20", "queue"], doubts) == ((3, pytest.approx(right)), ())


def test_durations_called_time_are_not_sorted_into_a_clock():
    rng = np.random.default_rng(1)
    rows = [(k, rng.exponential(4), rng.normal(9)) for k in range(3) for _ in range(100)]
    assert reading(csv("rep,time,cost", rows)).study.measure_names == ["time", "cost"]


def test_customers_under_an_unknown_name_are_no_scenarios():
    rng = np.random.default_rng(1)
    runs = [queue(rng, 60) for _ in range(4)]
    rows = [(k, *row) for k, run in enumerate(runs) for row in zip(range(60), *run, strict=True)]
    assert reading(csv("run,asiakas,tulo,alku,loppu", rows)).study.shape.startswith(
        "1 scenario × 4 replications"
    )


def test_a_result_that_repeats_in_every_run_does_not_stand_in_for_the_parameter():
    rows = [(rate, k, rate * 1.234567, rate / 7.7) for rate in (0.1, 0.2, 0.5) for k in range(4)]
    assert reading(csv("rate,rep,busy,wait", rows)).study.measure_names == ["busy", "wait"]


def test_a_setting_that_follows_from_another_still_names_the_scenarios():
    cells = [("fixed", 0), ("adaptive", 10), ("adaptive", 20)]
    rows = [(*cell, k, cell[1] + k / 7) for cell in cells for k in range(3)]
    study = reading(csv("tapa,raja,rep,Out", rows)).study
    assert study.scenarios[-1].factors == {"tapa": "adaptive", "raja": 20}


def test_outcomes_that_balance_by_chance_are_seldom_taken_for_parameters():
    rng, split = np.random.default_rng(1), 0
    for _ in range(40):
        outcomes = rng.choice(["ok", "late"], 20), rng.poisson(1, 20) + 2, rng.normal(9, 1, 20)
        rows = zip(SEEDS[:20], *outcomes, strict=True)
        split += len(reading(csv("seed,status,longest,wait", rows)).study.scenarios) > 1
    assert split <= 1
