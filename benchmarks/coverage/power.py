"""How often each verdict errs where there is nothing to find, and finds what is there."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import analysis
from analysis import ReplicationMeasure, Scenario, Study
from analysis.comparing.factors import leading_effects
from analysis.comparing.lineup import Lineup, as_estimate, judged_pairs
from analysis.comparing.matching import matching_of
from analysis.numeric import Floats
from benchmarks.coverage.trials import Rng, World

RUNS = 10
STRETCHES = (25, 1), (100, 1), (500, 1), (5000, 1)  # observed values, and the difference
LABELS = tuple(map(str, range(RUNS)))
Draw = Callable[..., Floats]
# Given a way to draw and a gap in standard deviations: whether Halfwidth and the textbook claim it.
Claims = Callable[[Draw, float], tuple[bool, bool]]


def study_of(tables: Floats) -> Study:
    """Scenario by measure by replication."""
    measures = ({f"m{k}": ReplicationMeasure(LABELS, x) for k, x in enumerate(t)} for t in tables)
    return Study(tuple(Scenario(str(place), own) for place, own in enumerate(measures)))


def two(shared: float, draw: Draw, gap: float) -> tuple[bool, bool]:
    a, b = shared**0.5 * draw() + (1 - shared) ** 0.5 * draw(2)
    textbook = analysis.paired_interval if shared else analysis.welch_interval
    return analysis.compare(a + gap, b).differ, not textbook(a + gap, b).holds(0)


def search(scenarios: int, measures: int, draw: Draw, gap: float) -> tuple[bool, bool]:
    tables = draw(scenarios, measures)
    tables[1, 0] += gap
    ours = analysis.differences(study_of(tables))["differs"].to_numpy()
    p = stats.ttest_ind(tables[1:], tables[:1], axis=2, equal_var=False).pvalue.ravel()
    theirs = p < 0.05 / len(p)
    return (ours[0], theirs[0]) if gap else (ours.any(), theirs.any())


def all_pairs(draw: Draw, gap: float) -> tuple[bool, bool]:
    samples = {str(k): row + gap * (k == 0) for k, row in enumerate(draw(5))}
    each = {name: as_estimate(row) for name, row in samples.items()}
    lineup = Lineup(each, matching_of([found.replications for found in each.values()]))
    found = judged_pairs(lineup, 0.95), analysis.bonferroni_intervals(samples)
    ours, theirs = (table["differ"][0] if gap else table["differ"].any() for table in found)
    return ours, theirs


def effect(draw: Draw, gap: float) -> tuple[bool, bool]:
    levels = {str(k): {"A": k % 2, "B": k // 2} for k in range(4)}
    table = analysis.factor_effects(
        {str(k): x + gap * (k % 2) for k, x in enumerate(draw(4))}, levels
    )
    led = leading_effects(table, 0.95).index
    return (
        (0 in led, table["significant"][0]) if gap else (len(led) > 0, table["significant"].any())
    )


def misfit(spreads: Floats, shared: float, draw: Draw, gap: float) -> tuple[bool, bool]:
    """A line through means that bend: the middle is `gap` from the ends. The textbook pools."""
    count = len(spreads)
    x = np.linspace(-1, 1, count)
    noise = shared**0.5 * draw() + (1 - shared) ** 0.5 * draw(count)
    table = (3 * x + gap * x**2)[:, None] + spreads[:, None] * noise
    samples, levels = (
        {str(k): own for k, own in enumerate(c)} for c in (table, [{"x": v} for v in x])
    )
    means = table.mean(axis=1)
    left = ((means - np.polyval(np.polyfit(x, means, 1), x)) ** 2).sum() / (count - 2)
    ratio = RUNS * left / table.var(axis=1, ddof=1).mean()
    textbook = stats.f.sf(ratio, count - 2, count * (RUNS - 1)) < 0.05
    return not analysis.metamodel(samples, levels, paired=shared > 0).reliable, textbook


def best(count: int, shared: float, draw: Draw, gap: float) -> tuple[bool, bool]:
    table = shared**0.5 * draw() + (1 - shared) ** 0.5 * draw(count)
    table[0] -= gap
    ours = analysis.choose(study_of(table[:, None]), "m0", False).best
    samples = {str(k): row for k, row in enumerate(table)}
    hsu = analysis.compare_with_best(samples, 0.95, shared > 0, False, pooled=True)["contender"]
    if gap:
        return ours == "0", hsu.sum() == 1 and hsu[0]
    return ours is not None, hsu.sum() == 1


def keeps(draw: Draw, gap: float) -> tuple[bool, bool]:
    """Eight scenarios lie on the limit, except that the first is inside it by the gap."""
    waits = draw(8)
    waits[0] -= gap
    costs = np.arange(2.0, 10)[:, None] + np.zeros(RUNS)
    found = analysis.choose(study_of(np.stack([costs, waits], 1)), "m0", False, {}, {"m1": 0})
    under = [analysis.mean_interval(row).high < 0 for row in waits]
    return (found.safe == "0", under[0]) if gap else (found.safe is not None, any(under))


def differs(draw: Draw, gap: float) -> tuple[bool, bool]:
    values = draw() + gap
    return analysis.validate(values, 0).verdict == "differs", not analysis.mean_interval(
        values
    ).holds(0)


def close(draw: Draw, gap: float) -> tuple[bool, bool]:
    """The tolerance is 1.5, and the true gap is less by `gap`. The textbook finds no difference."""
    values = draw() + 1.501 - gap
    return analysis.validate(values, 0, 1.5).verdict == "close", analysis.mean_interval(
        values
    ).holds(0)


def few_days(draw: Draw, gap: float) -> tuple[bool, bool]:
    return _against_a_sample(draw(10).ravel() + gap, draw()[:5])


def calm_model(draw: Draw, gap: float) -> tuple[bool, bool]:
    """Each replication is as long as 25 observed days."""
    return _against_a_sample(draw(2, 25).mean(axis=1).ravel() + gap, draw()[:5])


def many_days(draw: Draw, gap: float) -> tuple[bool, bool]:
    return _against_a_sample(draw(2).ravel() + gap, draw(3).ravel()[:25])


def _against_a_sample(model: Floats, observed: Floats) -> tuple[bool, bool]:
    """A verdict that comes with a warning does not count."""
    found = analysis.validate(model, observed)
    return found.verdict == "differs" and found.reliable, found.p_value < 0.05


ROWS: tuple[tuple[str, float, Claims], ...] = (
    ("Two differ, independent; Welch", 1.3, partial(two, 0)),
    ("Two differ, correlation 0.7; paired t", 0.8, partial(two, 0.7)),
    ("A change among 15 rows; Welch with Bonferroni", 2, partial(search, 4, 5)),
    ("A change among 100 rows; the same", 2, partial(search, 2, 100)),
    ("A pair among 5 scenarios; Bonferroni", 2, all_pairs),
    ("The leading one of 3 effects; each alone", 1, effect),
    ("Lack of fit, 5 levels; pooled F", 1.3, partial(misfit, np.ones(5), 0)),
    ("Lack of fit, 30 levels; the same", 1.3, partial(misfit, np.ones(30), 0)),
    ("Lack of fit, sd 0.25 to 2; the same", 1.3, partial(misfit, np.geomspace(0.25, 2, 5), 0)),
    ("Lack of fit, correlation 0.7; the same", 0.8, partial(misfit, np.ones(5), 0.7)),
    ("The best of 3; Hsu", 2, partial(best, 3, 0)),
    ("The best of 8; Hsu", 2, partial(best, 8, 0)),
    ("The best of 20; Hsu", 2, partial(best, 20, 0)),
    ("The best of 8, correlation 0.7; Hsu", 1, partial(best, 8, 0.7)),
    ("One of 8 keeps a limit; each t interval", 2, keeps),
    ("A model differs from a value; t", 1, differs),
    ("A model is close; t does not reject", 1.5, close),
    ("100 replications differ from 5 observed days; Welch", 1.3, few_days),
    ("20 long replications differ from 5 observed days; Welch", 1.3, calm_model),
    ("20 replications differ from 25 observed days; Welch", 1, many_days),
)


def print_table(worlds: tuple[World, World], trials: int, wanted: str) -> None:
    print("| Verdict; textbook method | Gap | Errs | Finds | Errs on queues | Finds on queues |")
    print("|---|---|---|---|---|---|")
    for name, gap, claims in (row for row in ROWS if wanted in row[0]):
        cells = []
        for world in worlds:
            draw = partial(_draw, world, np.random.default_rng(list(name.encode())))
            for size, digits in ((0, 1), (gap, 0)):
                ours, theirs = np.mean([claims(draw, size) for _ in range(trials)], axis=0)
                cells.append(f"{ours:.{digits}%} ({theirs:.{digits}%})")
        print(f"| {name} | {gap:g} | {' | '.join(cells)} |", flush=True)
    for count, gap in STRETCHES:
        if wanted in (name := f"A model differs from {count:,} successive observed values; Welch"):
            rates = (_stretches(world, count, gap, trials) for world in worlds)
            print(f"| {name} | {gap:g} | {' | '.join(rates)} |", flush=True)


def _stretches(world: World, count: int, gap: float, trials: int) -> str:
    """The model is ten long runs. The difference is in standard deviations of one observation."""
    rng = np.random.default_rng(count)
    runs = np.array([world.run(rng) for _ in range(trials)])
    means, cells = runs.mean(axis=1), []
    for size, digits in ((0, 1), (gap * runs.std(), 0)):
        claims = [_against_a_sample(rng.choice(means, 10) + size, run[:count]) for run in runs]
        ours, theirs = np.mean(claims, axis=0)
        cells.append(f"{ours:.{digits}%} ({theirs:.{digits}%})")
    return " | ".join(cells)


def _draw(world: World, rng: Rng, *shape: int) -> Floats:
    return world.replications(rng, RUNS * int(np.prod(shape))).reshape(*shape, RUNS)
