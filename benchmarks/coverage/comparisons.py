"""Trials of the methods that compare scenarios."""

from itertools import product

import numpy as np

import analysis
from analysis.numeric import Floats
from benchmarks.coverage.trials import Rng, World, trial

UNEQUAL, EQUAL, ZEROS = [1, 1.5, 2, 2.5, 3], [1.0] * 5, [0.0] * 5
DESIGNS = {"independent": 0.0, "paired": 0.7}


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

    def scaled(world: World, rng: Rng) -> list[Floats]:
        """A change that halves every result, under common random numbers."""
        common = world.replications(rng, 10)
        return [2 * common, common + 0.1 * world.replications(rng, 10)]

    trial("Paired t, one a multiple of the other")(
        lambda w, r: analysis.paired_interval(*scaled(w, r)).holds(0)
    )
    for name, draw, paired in (
        ("paired, n = 10", pair, True),
        ("paired, one a multiple of the other", scaled, True),
        (
            "independent, n = 10 and 20",
            lambda w, r: [2 * w.replications(r, 10), w.replications(r, 20)],
            False,
        ),
    ):
        trial(f"Difference allowing for skew, {name}")(
            lambda w, r, draw=draw, p=paired: analysis.compare(
                *draw(w, r), paired=p
            ).headline.holds(0)
        )

    def uneven(world: World, rng: Rng) -> dict[str, Floats]:
        return {str(n): sd * world.replications(rng, n) for n, sd in ((5, 4), (15, 1), (30, 1))}

    for name, equal in (("Classic", True), ("Welch's", False)):
        trial(f"{name} ANOVA rejects; n = 5, 15, 30 and sd = 4, 1, 1", 0.05)(
            lambda w, r, equal=equal: analysis.anova(uneven(w, r), False, equal).p_value < 0.05
        )

    @trial("Effect of seven levels, curve or off the curve, rejects", 0.1)
    def no_shape(world: World, rng: Rng) -> bool:
        samples = scenarios(world, rng, [0] * 7, [1] * 7, 10)
        table = analysis.factor_effects(samples, {name: {"x": int(name)} for name in samples})
        return bool(table["significant"][1:].any())

    @trial("Main effect, paired, results that grow with the level")
    def growing(world: World, rng: Rng) -> bool:
        """As a queue's waits do under common random numbers. The true effect is 0."""
        days = world.replications(rng, 10)
        samples = {
            str(k): size * days + 0.1 * world.replications(rng, 10)
            for k, size in enumerate((1, 1.5, 1.5, 2.5))
        }
        levels = {str(k): {"A": k // 2, "B": k % 2} for k in range(4)}
        return not analysis.factor_effects(samples, levels, paired=True)["significant"][0]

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

    @trial(f"Selection among the contenders picks the best, {design}")
    def screened(world: World, rng: Rng) -> bool:
        samples = scenarios(world, rng, [-9, -3, 0, 0, 1], [4, 1, 2, 2.5, 3], 4000, shared)
        pilot = {name: values[:10] for name, values in samples.items()}
        totals = analysis.replications_to_select(pilot, 1, paired=paired, larger_is_better=True)
        kept = [name for name in pilot if totals[name] > 10] or list(pilot)
        return max(kept, key=lambda name: samples[name][: totals[name]].mean()) == "4"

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
    line = {str(x): {"x": x} for x in range(5)}
    trial(f"Metamodel prediction, {design}")(
        lambda w, r: (
            analysis.metamodel(
                scenarios(w, r, [0, 1, 2, 3, 4], UNEQUAL, 10, shared), line, paired=paired
            )
            .predict({"x": 3.5})
            .holds(3.5)
        )
    )
    trial(f"Metamodel coefficient, {design}")(
        lambda w, r: covers(
            analysis.metamodel(experiment(w, r), square, paired=paired).coefficients.iloc[2], 2
        )
    )
