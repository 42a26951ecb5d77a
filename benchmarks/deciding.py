"""How choosing, formulas and the report grow with a study. Every figure is a ratio of times.

python -m benchmarks.deciding [FILE]...

For each FILE, the report is also timed against reading it.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import analysis
from analysis import ReplicationMeasure, Scenario, SeriesMeasure, Study, Tally
from analysis.readers import ColumnMapping, Reading
from analysis.saved.workspace import Part, Workspace
from halfwidth.export.report import report_html
from halfwidth.view import View

LABELS = tuple(map(str, range(1, 11)))


def ratio(work: Callable[[], object], beside: Callable[[], object], rounds: int = 5) -> str:
    """The least of several turns each, so that a busy machine slows both alike."""
    times = np.empty((rounds, 2))
    for turn in range(rounds):
        for place, job in enumerate((work, beside)):
            start = time.perf_counter()
            job()
            times[turn, place] = time.perf_counter() - start
    ours, theirs = times.min(axis=0)
    return f"{ours / theirs:.1f} ({ours:.2f} s against {theirs:.2f} s)"


def experiment(count: int, stated: bool = True) -> Study:
    """Two controls, a cost and a service level that rises with it, on common random numbers."""
    rng, scenarios = np.random.default_rng(count), []
    common = rng.normal(size=len(LABELS))
    for k in range(count):
        noise = common + rng.normal(size=(2, len(LABELS)))
        values = {"Cost": 100 + 50 * k / count + noise[0], "Service": k / count + noise[1] / 30}
        scenarios.append(
            Scenario(
                f"S{k}",
                {name: ReplicationMeasure(LABELS, x) for name, x in values.items()},
                {"A": float(k % 10), "B": float(k // 10)},
                larger_is_better={"Cost": False} if stated else {},
                objective="Cost" * stated,
                at_least={"Service": 0.5} if stated else {},
            )
        )
    return Study(tuple(scenarios))


def formula_costs(study: Study) -> Iterator[tuple[str, str]]:
    bare = Workspace((Part("runs", Reading(study, "Example", ColumnMapping(), (), False)),))
    full = replace(bare, formulas={f"f{k}": f"Cost + {k} * Service" for k in range(50)})
    for verb, name in (("Adding", "new"), ("Changing", "f0")):
        jobs = (partial(each.with_formula, name, "Cost + A") for each in (full, bare))
        yield f"{verb} a formula among 50 on 1,000 scenarios, against among none", ratio(*jobs)
    values = np.random.default_rng(0).exponential(size=1_000_000)
    run = Study((Scenario("Base", {"x": SeriesMeasure((Tally("1", values),))}),))
    tracemalloc.start()
    analysis.answer(run.derive("y", f"mean({' + '.join(f'{k}*x' for k in range(400))})"), "y")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    found = f"{peak / values.nbytes:.0f} ({peak / 1e6:.0f} MB)"
    yield "Peak memory of 400 terms on a million observations, against the data", found


def main() -> None:
    def row(name: str, found: str) -> None:
        print(f"| {name} | {found} |", flush=True)

    def report(study: Study) -> Callable[[], str]:
        return lambda: report_html(View(study, {}))

    many, few = experiment(1000), experiment(100)
    row(
        "Choosing among 1,000, against 100",
        ratio(lambda: analysis.choose(many, "Cost"), lambda: analysis.choose(few, "Cost")),
    )
    table = np.random.default_rng(0).exponential(size=(10, 1_000_000))
    runs = tuple(Tally(label, x) for label, x in zip(LABELS, table, strict=True))
    waits = Study((Scenario("Base", {"x": SeriesMeasure(runs)}),))
    for formula, plain in (
        ("share(x <= 4)", lambda: [np.mean(x <= 4) for x in table]),
        ("percentile(x, 90)", lambda: [np.percentile(x, 90) for x in table]),
    ):
        row(
            f"{formula} of 10 million, against NumPy",
            ratio(lambda f=formula: waits.derive("y", f), plain),
        )
    for name, found in formula_costs(many):
        row(name, found)
    for stated, kind in ((True, "with"), (False, "without")):
        found = ratio(report(experiment(2000, stated)), report(experiment(200, stated)), 3)
        row(f"Report on 2,000 scenarios, against 200, {kind} an objective", found)
    for path in sys.argv[1:]:
        found = ratio(report(analysis.read(path)), lambda path=path: analysis.read(path), 3)
        size = len(report(analysis.read(path))().encode()) / 1e6
        row(f"Report on {path} ({size:.1f} MB), against reading it", found)


if __name__ == "__main__":
    main()
