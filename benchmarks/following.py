"""Follow the advice to the end, as a user would: python -m benchmarks.following [STUDIES]

Each study makes the replications that are asked for, extends itself, and asks again.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

import analysis
from analysis.models.queues import single_server_waits

ROUNDS, MOST = 8, 3000


@dataclass(frozen=True)
class Case:
    """`draw` gives, for each measure, a table of scenarios by replications."""

    draw: Callable
    question: dict = field(default_factory=dict)
    right: int = 0  # the scenario to name
    true_mean: float | None = None  # makes it a question of precision
    first: int = 10


def ahead(count, lead, shared=0.0):
    def draw(rng):
        own = (1 - shared) ** 0.5 * rng.normal(size=(count, MOST))
        trail = lead * (np.arange(count) > 0)[:, None]
        return {"y": own + shared**0.5 * rng.normal(size=MOST) + trail}

    return draw


def service(*means):
    def draw(rng):
        costs = np.arange(2.0, len(means) + 2)[:, None] + np.zeros(MOST)
        return {"y": costs, "service": rng.normal(np.array(means)[:, None], 5, costs.shape)}

    return draw


def _queue_days():
    gaps, work = np.random.default_rng(0).exponential(size=(2, 5000, 200))
    return np.array(
        [single_server_waits(g, 0.8 * w).mean() for g, w in zip(gaps, work, strict=True)]
    )


DAYS = _queue_days()
CASES = {
    "Best of 5, ahead by 0.5 sd": Case(ahead(5, 0.5)),
    "Best of 20, ahead by 0.5 sd, common random numbers": Case(ahead(20, 0.5, 0.7)),
    "Two, and one trails by just over the tolerance": Case(ahead(2, 0.2001), {"tolerance": 0.2}),
    "The cheapest just breaks its constraint": Case(
        service(79.999, 92), {"at_least": {"service": 80}}, right=1
    ),
    "Precision, from 5 queue replications": Case(
        lambda rng: {"y": rng.choice(DAYS, (1, MOST))},
        {"half_width": 0.3 * DAYS.std()},
        true_mean=DAYS.mean(),
        first=5,
    ),
}


def _study(tables, before, after):
    def scenario(name):
        new = range(before.get(name, 0), after[name])
        labels = tuple(str(k + 1) for k in new)
        rows = {measure: table[int(name), new] for measure, table in tables.items()}
        return analysis.Scenario(
            name, {m: analysis.ReplicationMeasure(labels, v) for m, v in rows.items()}
        )

    return analysis.Study(tuple(scenario(n) for n in after if after[n] > before.get(n, 0)))


def follow(case, rng):
    """Whether it ended, whether wrongly, whether it was stuck, and the replications in all."""
    tables = case.draw(rng)
    made = {str(row): case.first for row in rng.permutation(len(tables["y"]))}
    study = _study(tables, {}, made)
    for left in range(ROUNDS, -1, -1):
        work = analysis.Analysis(study)
        if case.true_mean is None:
            found = work.choose("y", False, **case.question)
            asked, ended = found.runs_needed, found.best is not None
            wrong = ended and int(found.best) != case.right
        else:
            asked = work.runs_needed("y", **case.question)
            ended, wrong = not asked, not asked and not work.answer("y").holds(case.true_mean)
        totals = {name: min(MOST, asked.get(name, count)) for name, count in made.items()}
        if ended or totals == made or not left:
            break
        study, made = study.extend(_study(tables, made, totals)), totals
    return ended, wrong, not (ended or asked), sum(made.values())


if __name__ == "__main__":
    studies = int(sys.argv[1]) if sys.argv[1:] else 500
    print("| Question | Ends | Wrong | Stuck | Replications |\n|---|---|---|---|---|")
    for name, case in CASES.items():
        rng = np.random.default_rng(7)
        ended, wrong, stuck, total = np.mean([follow(case, rng) for _ in range(studies)], axis=0)
        print(f"| {name} | {ended:.0%} | {wrong:.1%} | {stuck:.0%} | {total:,.0f} |", flush=True)
