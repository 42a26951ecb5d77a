"""Coverage or error rate of every interval, test and selection rule, by simulation.

python -m benchmarks.method_coverage [--trials 4000] [TEXT]

Each is tried under its own assumptions, and on skewed queue output. TEXT picks rows by name.
"""

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import signal, stats

import analysis
from analysis.models.queues import single_server_waits
from analysis.numeric import Floats

LOAD, DAY = 0.8, 200
RUN_LENGTH = 20_000
Rng = np.random.Generator


def queue_waits(rng: Rng, runs: int, customers: int) -> Floats:
    """M/M/1 waits that start in steady state, with mean LOAD / (1 - LOAD)."""
    backlog = rng.exponential(1 / (1 - LOAD), (runs, 1)) * (rng.random((runs, 1)) < LOAD)
    gaps, work = rng.exponential(size=(2, runs, customers))
    return single_server_waits(gaps / LOAD, work, backlog)


@dataclass(frozen=True)
class World:
    """A source of replications (mean 0, sd 1) and of long runs, with their true figures."""

    replications: Callable[[Rng, int], Floats]
    quartile: float  # the upper one
    run: Callable[[Rng], Floats]
    run_mean: float
    run_quantile: float  # at 0.9


def normal_world() -> World:
    phi = 0.8

    def run(rng: Rng) -> Floats:
        return signal.lfilter([1], [1, -phi], rng.standard_normal(RUN_LENGTH + 100))[100:]

    upper = stats.norm.ppf(0.9) / math.sqrt(1 - phi**2)
    return World(lambda rng, n: rng.standard_normal(n), stats.norm.ppf(0.75), run, 0, upper)


def queue_world() -> World:
    """Replications are drawn from a large pool of simulated days, whose figures are exact."""
    rng = np.random.default_rng(0)
    days = np.concatenate([queue_waits(rng, 10_000, DAY).mean(axis=1) for _ in range(20)])
    days = (days - days.mean()) / days.std()
    return World(
        lambda rng, n: rng.choice(days, n),
        float(np.quantile(days, 0.75)),
        lambda rng: queue_waits(rng, 1, RUN_LENGTH)[0],
        LOAD / (1 - LOAD),
        math.log(LOAD / 0.1) / (1 - LOAD),
    )


Trial = Callable[[World, Rng], bool]
TRIALS: list[tuple[str, float, Trial]] = []


def trial(name: str, nominal: float = 0.95) -> Callable[[Trial], Trial]:
    def register(function: Trial) -> Trial:
        TRIALS.append((name, nominal, function))
        return function

    return register


def scenarios(
    world: World, rng: Rng, means: list[float], spreads: list[float], n: int, shared: float = 0
) -> dict[str, Floats]:
    """`shared` is the correlation that common random numbers give."""
    common = world.replications(rng, n)
    return {
        str(i): mean
        + sd * (shared**0.5 * common + (1 - shared) ** 0.5 * world.replications(rng, n))
        for i, (mean, sd) in enumerate(zip(means, spreads, strict=True))
    }


UNEQUAL, EQUAL, ZEROS = [1, 1.5, 2, 2.5, 3], [1.0] * 5, [0.0] * 5
DESIGNS = {"independent": 0.0, "paired": 0.7}


def register_replications() -> None:
    for n in (10, 30):
        trial(f"t interval, n = {n}")(
            lambda w, r, n=n: analysis.mean_interval(w.replications(r, n)).holds(0)
        )
        trial(f"Bootstrap-t, n = {n}")(
            lambda w, r, n=n: analysis.bootstrap_interval(w.replications(r, n)).holds(0)
        )
    trial("Prediction interval, n = 10")(
        lambda w, r: analysis.prediction_interval(w.replications(r, 10)).holds(
            w.replications(r, 1)[0]
        )
    )
    for method in ("wilson", "normal"):
        trial(f"Probability 0.75, {method}, n = 30")(
            lambda w, r, m=method: analysis.probability_interval(
                w.replications(r, 30), w.quartile, method=m
            ).holds(0.75)
        )
    for method in ("exact", "normal"):

        @trial(f"Quantile 0.75, {method}, n = 30")
        def quantile(world: World, rng: Rng, method: str = method) -> bool:
            found = analysis.quantile_interval(world.replications(rng, 30), 0.75, method=method)
            return found.low <= world.quartile <= found.high

    @trial("Bayesian interval, truth drawn from the prior")
    def bayesian(world: World, rng: Rng) -> bool:
        truth = rng.normal(0, 2)
        return analysis.bayesian_interval(truth + world.replications(rng, 1)[0], 1, 0, 2).holds(
            truth
        )

    @trial("Band of the mean over time, one period, n = 10")
    def band(world: World, rng: Rng) -> bool:
        runs = tuple(analysis.Tally(str(i), world.replications(rng, 8)) for i in range(10))
        found = analysis.mean_over_time(analysis.SeriesMeasure(runs), periods=4)
        return abs(found.means[1]) <= found.half_widths[1]

    for name in ("Shapiro-Wilk", "Anderson-Darling", "Kolmogorov-Smirnov", "Cramér-von Mises"):
        trial(f"{name} rejects, n = 30", 0.05)(
            lambda w, r, name=name: (
                analysis.normality_tests(w.replications(r, 30)).p_values[name] < 0.05
            )
        )


def register_planning() -> None:
    for rule in ("needed", "by_ratio", "by_normal"):

        @trial(f"t interval after planning from 10 (`{rule}`)")
        def planned(world: World, rng: Rng, rule: str = rule) -> bool:
            pilot = world.replications(rng, 10)
            more = getattr(analysis.replication_plan(pilot, half_width=0.25), rule) - 10
            return analysis.mean_interval(
                np.append(pilot, world.replications(rng, max(0, more)))
            ).holds(0)

    @trial("t interval where Hoad's rule stops")
    def hoad(world: World, rng: Rng) -> bool:
        values = 5 + world.replications(rng, 600)
        return analysis.mean_interval(values[: analysis.hoad_replications(values, 0.05)]).holds(5)


def lag_of(run: Floats) -> int:
    return analysis.correlation_lag(run).lag or len(run) // 4


def register_long_runs() -> None:
    times = np.arange(float(RUN_LENGTH))
    estimators: dict[str, Callable[[Floats], analysis.Interval]] = {
        "Batch means, 20 batches": lambda run: analysis.batch_means(run, len(run) // 20),
        "Batch means by time, 20 batches": lambda run: analysis.batch_means_by_time(
            analysis.Steps("1", run, times, RUN_LENGTH), RUN_LENGTH / 20
        ),
        "Batch means, size = the lag": lambda run: analysis.batch_means(run, lag_of(run)),
        "Batch means, size = 10 × the lag": lambda run: analysis.batch_means(
            run, min(10 * lag_of(run), len(run) // 3)
        ),
        "Overlapping batch means, size n/20": lambda run: analysis.overlapping_batch_means(
            run, len(run) // 20
        ),
        "Autocovariances to 2 × the lag": lambda run: analysis.autocovariance_interval(
            run, 2 * lag_of(run)
        ),
        "ARENA's rule": lambda run: analysis.arena_half_width(analysis.Tally("1", run)).batches,
    }
    for name, estimator in estimators.items():
        trial(name)(lambda w, r, estimator=estimator: estimator(w.run(r)).holds(w.run_mean))
    trial("Steady-state quantile 0.9")(
        lambda w, r: analysis.steady_state_quantile(w.run(r), 0.9).holds(w.run_quantile)
    )
    trial("Von Neumann rejects, 20 batches", 0.05)(
        lambda w, r: analysis.batch_means(w.run(r), RUN_LENGTH // 20).independence.correlated
    )
    trial("Schruben rejects, no bias", 0.05)(lambda w, r: analysis.schruben_test(w.run(r)).biased)

    @trial("Difference of two long runs")
    def long_runs(world: World, rng: Rng) -> bool:
        a, b = (
            analysis.SeriesMeasure((analysis.Tally("1", k * world.run(rng)),)) for k in (1.2, 1)
        )
        return analysis.compare(a, b).interval.holds(0.2 * world.run_mean)


def register_comparisons() -> None:
    def pair(world: World, rng: Rng) -> list[Floats]:
        return list(scenarios(world, rng, [0, 0], [1, 1.5], 10, 0.7).values())

    trial("Paired t, n = 10")(lambda w, r: analysis.paired_interval(*pair(w, r)).holds(0))
    trial("Bootstrap of differences, n = 10")(
        lambda w, r: analysis.bootstrap_interval(np.subtract(*pair(w, r))).holds(0)
    )
    trial("Welch, n = 10 and 20")(
        lambda w, r: analysis.welch_interval(
            2 * w.replications(r, 10), w.replications(r, 20)
        ).holds(0)
    )
    for design, shared in DESIGNS.items():
        register_many(design, shared)


def register_many(design: str, shared: float) -> None:
    paired = shared > 0

    def tied(world: World, rng: Rng, spreads: list[float] = UNEQUAL) -> dict[str, Floats]:
        return scenarios(world, rng, ZEROS, spreads, 10, shared)

    for name, baseline in (("all pairs", None), ("against a baseline", "0")):
        trial(f"Bonferroni, {name}, {design}")(
            lambda w, r, b=baseline: (
                not analysis.bonferroni_intervals(tied(w, r), paired=paired, baseline=b)[
                    "differ"
                ].any()
            )
        )
    trial(f"ANOVA rejects, {design}", 0.05)(
        lambda w, r: analysis.anova(tied(w, r, UNEQUAL if paired else EQUAL), paired).p_value < 0.05
    )
    trial(f"Screening keeps the best, {design}")(
        lambda w, r: "4" in analysis.screen_for_best(tied(w, r), paired=paired)
    )
    for name, pooled, spreads in (
        ("Comparison with the best", False, UNEQUAL),
        ("Hsu's pooled form", True, EQUAL),
    ):

        @trial(f"{name}, {design}")
        def with_best(
            world: World, rng: Rng, pooled: bool = pooled, spreads: list[float] = spreads
        ) -> bool:
            samples = scenarios(world, rng, [0, 0, 0, 0, 0.1], spreads, 10, shared)
            table = analysis.compare_with_best(samples, paired=paired, pooled=pooled)
            truth = np.array([-0.1] * 4 + [0.1])
            return bool(((table["low"] <= truth) & (truth <= table["high"])).all())

    @trial(f"Two-stage selection picks the best, {design}")
    def selection(world: World, rng: Rng) -> bool:
        samples = scenarios(world, rng, [0, 0, 0, 0, 1], UNEQUAL, 3000, shared)
        totals = analysis.replications_to_select(
            {k: v[:10] for k, v in samples.items()}, 1, paired=paired
        )
        return max(samples, key=lambda name: samples[name][: totals[name]].mean()) == "4"

    square = {str(i): {"A": a, "B": b} for i, (a, b) in enumerate(product((0, 1), (0, 1)))}

    def experiment(world: World, rng: Rng) -> dict[str, Floats]:
        return scenarios(world, rng, [0, 2, 1, 3], UNEQUAL[:4], 10, shared)

    def covers(row: dict[str, float], truth: float) -> bool:
        return row["low"] <= truth <= row["high"]

    for name, row, truth in (("Main effect", 0, 1), ("Interaction", 2, 0)):
        trial(f"{name}, {design}")(
            lambda w, r, row=row, truth=truth: covers(
                analysis.factor_effects(experiment(w, r), square, paired=paired).iloc[row], truth
            )
        )
    trial(f"Metamodel coefficient, {design}")(
        lambda w, r: covers(
            analysis.metamodel(experiment(w, r), square, paired=paired).coefficients.iloc[2], 2
        )
    )


def rate(function: Trial, world: World, seed: list[int], trials: int) -> float:
    rng = np.random.default_rng(seed)
    return sum(bool(function(world, rng)) for _ in range(trials)) / trials


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("text", nargs="?", default="")
    parser.add_argument("--trials", type=int, default=4000)
    args = parser.parse_args()
    for register in (
        register_replications,
        register_planning,
        register_long_runs,
        register_comparisons,
    ):
        register()
    worlds = normal_world(), queue_world()
    print("| Method | Nominal | Its assumptions | Queue output |\n|---|---|---|---|")
    for name, nominal, function in TRIALS:
        if args.text in name:
            own, queue = (
                rate(function, world, list(name.encode()), args.trials) for world in worlds
            )
            shortfall = nominal - own if nominal > 0.5 else own - nominal
            missed = shortfall > 3 * math.sqrt(nominal * (1 - nominal) / args.trials)
            print(
                f"| {name} | {nominal:.0%} | {own:.1%}{' †' * missed} | {queue:.1%} |", flush=True
            )


if __name__ == "__main__":
    main()
