"""Measures made from others: how often they are warned of, and how often they mislead."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

import analysis
from analysis import ReplicationMeasure, Scenario, SeriesMeasure, Study, Tally
from analysis.numeric import Floats
from benchmarks.coverage.trials import LOAD, Rng, queue_waits

# Whether the answer has a warning, whether it holds the truth, and whether the textbook's does.
Outcome = tuple[bool, bool, bool]


def _judged(study: Study, formula: str, truth: float, plain: Floats | None = None) -> Outcome:
    study = study.derive("y", formula)
    values = study.scenarios[0]["y"].replications().values if plain is None else plain
    found = analysis.Analysis(study, terminating=plain is None).answer("y")
    return not found.reliable, found.holds(truth), analysis.mean_interval(values).holds(truth)


def _of(rows: Floats) -> Study:
    runs = tuple(Tally(str(k), row) for k, row in enumerate(rows))
    return Study((Scenario("Base", {"x": SeriesMeasure(runs)}),))


def percentile(percent: int, runs: int, size: int, rng: Rng) -> Outcome:
    truth = -math.log(1 - percent / 100)
    return _judged(_of(rng.exponential(size=(runs, size))), f"percentile(x, {percent})", truth)


def queue_percentile(runs: int, size: int, rng: Rng) -> Outcome:
    truth = math.log(LOAD / 0.1) / (1 - LOAD)
    return _judged(_of(queue_waits(rng, runs, size)), "percentile(x, 90)", truth)


def ratio(mean: float, rng: Rng) -> Outcome:
    """Strictly it has no mean, so the ratio of the means stands for the truth."""
    labels = tuple(map(str, range(20)))
    parts = {"a": rng.normal(10, 1, 20), "b": rng.normal(mean, 1, 20)}
    measures = {name: ReplicationMeasure(labels, values) for name, values in parts.items()}
    return _judged(Study((Scenario("Base", measures),)), "a / b", 10 / mean)


def long_share(limit: float, size: int, rng: Rng) -> Outcome:
    """The textbook here takes the observations as independent."""
    waits, truth = queue_waits(rng, 1, size), LOAD * math.exp(-(1 - LOAD) * limit)
    return _judged(_of(waits), f"share(x > {limit})", truth, (waits[0] > limit).astype(float))


ROWS: tuple[tuple[str, Callable[[Rng], Outcome]], ...] = (
    ("Percentile 99, 100 replications of 8", partial(percentile, 99, 100, 8)),
    ("Percentile 90, 30 replications of 20", partial(percentile, 90, 30, 20)),
    ("Percentile 90, 10 replications of 100", partial(percentile, 90, 10, 100)),
    ("Percentile 90, 10 replications of 2,000", partial(percentile, 90, 10, 2000)),
    ("Percentile 50, 10 replications of 100", partial(percentile, 50, 10, 100)),
    ("Percentile 90, 30 queues of 200", partial(queue_percentile, 30, 200)),
    ("Percentile 90, 10 queues of 5,000", partial(queue_percentile, 10, 5000)),
    ("Ratio, denominator 1 sd above 0, n = 20", partial(ratio, 1)),
    ("Ratio, denominator 2 sd above 0, n = 20", partial(ratio, 2)),
    ("Ratio, denominator 10 sd above 0, n = 20", partial(ratio, 10)),
    ("Share of 36%, one queue of 20,000", partial(long_share, 4, 20_000)),
    ("Share of 4%, one queue of 20,000", partial(long_share, 15, 20_000)),
    ("Share of 36%, one queue of 2,000", partial(long_share, 4, 2000)),
)


def print_table(trials: int, wanted: str) -> None:
    print("| Formula | Warned | Wrong with no warning | Textbook wrong |\n|---|---|---|---|")
    for name, trial in (row for row in ROWS if wanted in row[0]):
        rng = np.random.default_rng(list(name.encode()))
        warned, held, textbook = np.array([trial(rng) for _ in range(trials)]).T
        silent = (~warned & ~held).mean()
        print(f"| {name} | {warned.mean():.0%} | {silent:.1%} | {(~textbook).mean():.1%} |")
