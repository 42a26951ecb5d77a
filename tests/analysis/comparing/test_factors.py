from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import analysis
from analysis import InputError, SummaryMeasure


def experiment(points, response, replications=6, noise=1.0):
    rng = np.random.default_rng(0)
    levels = {str(point): dict(zip("ABC", point, strict=False)) for point in points}
    samples = {str(p): response(*p) + noise * rng.standard_normal(replications) for p in points}
    return samples, levels


def long_table(samples, levels):
    return pd.DataFrame({**levels[name], "y": y} for name, ys in samples.items() for y in ys)


CUBE = list(product((-1.0, 1.0), repeat=3))


def test_effects_are_twice_the_coded_regression_coefficients():
    samples, levels = experiment(CUBE, lambda a, b, c: 3 * a - b + 2 * a * b)
    fit = smf.ols("y ~ A * B * C", long_table(samples, levels)).fit()
    table = analysis.factor_effects(samples, levels)
    terms = ["A", "B", "C", "A:B", "A:C", "B:C"]
    assert list(table["estimate"]) == pytest.approx(list(2 * fit.params[terms]))
    assert list(table["textbook"]) == pytest.approx(list(2 * 2.021 * fit.bse[terms]), rel=0.02)
    assert table["significant"][[0, 1, 3]].all()
    assert not table["significant"][4]


def test_paired_effects_use_each_replications_own_contrast():
    samples, levels = experiment(CUBE, lambda a, b, c: a)
    contrasts = sum(levels[name]["A"] * values for name, values in samples.items()) / 4
    first = analysis.factor_effects(samples, levels, paired=True).iloc[0]
    assert first["textbook"] == pytest.approx(analysis.mean_interval(contrasts).half_width)


@pytest.mark.parametrize("paired", [False, True])
def test_the_effect_of_two_scenarios_is_their_difference(paired):
    a, b = np.random.default_rng(4).lognormal(size=(2, 10)) * [[1], [3]]
    levels = {"a": {"X": 0}, "b": {"X": 1}}
    effect = analysis.factor_effects({"a": a, "b": b}, levels, paired=paired).iloc[0]
    quoted = analysis.compare(b, a, paired=paired).headline
    assert (effect["low"], effect["high"]) == pytest.approx((quoted.low, quoted.high))
    assert effect["half_width"] > effect["textbook"]


def test_a_half_fraction_names_its_aliases():
    half = [point for point in CUBE if np.prod(point) > 0]
    table = analysis.factor_effects(*experiment(half, lambda a, b, c: a))
    assert len(table) == 3
    assert table["confounded_with"][0] == "B × C"


def test_text_levels_are_compared_with_the_first():
    points = list(product(("fifo", "lifo", "spt"), (1.0, 2.0)))
    samples, levels = experiment(
        points, lambda a, b: {"fifo": 0, "lifo": 1, "spt": -4}[a] * b, noise=0
    )
    table = analysis.factor_effects(samples, levels).set_index("term")["estimate"]
    assert (table["A (fifo → spt)"], table["B (1 → 2)"]) == pytest.approx((-6, -1))
    assert analysis.level_means(samples, levels, ["A"]).to_dict() == {
        "fifo": 0,
        "lifo": 1.5,
        "spt": -6,
    }


@pytest.mark.parametrize("logarithm", [False, True])
def test_the_metamodel_matches_least_squares(logarithm):
    points = list(product((1.0, 2.0, 4.0), (100.0, 300.0)))
    samples, levels = experiment(points, lambda a, b: 20 + a * a + 0.01 * a * b)
    response = "np.log(y)" if logarithm else "y"
    fit = smf.ols(f"{response} ~ A * B + I(A**2)", long_table(samples, levels)).fit()
    model = analysis.metamodel(
        samples, levels, interactions=True, squares=True, logarithm=logarithm
    )
    assert list(model.coefficients["estimate"]) == pytest.approx(list(fit.params))
    assert list(model.residuals["residual"]) == pytest.approx(list(fit.resid))
    assert model.r_squared == pytest.approx(fit.rsquared)


SEVEN = [(float(x),) for x in range(1, 8)]


def test_a_u_shape_is_an_effect_without_a_slope():
    table = analysis.factor_effects(*experiment(SEVEN, lambda a: 5 * (a - 4) ** 2, noise=0.1))
    assert list(table["estimate"]) == pytest.approx([0, -45], abs=0.2)
    assert list(table["significant"]) == [False, True]


def test_a_shape_with_neither_slope_nor_curve_is_an_effect():
    quartic = dict(enumerate([3, -7, 1, 6, 1, -7, 3], 1))
    table = analysis.factor_effects(*experiment(SEVEN, quartic.get, noise=0)).set_index("term")
    assert list(table.index[table["significant"]]) in (
        ["A (at 2, off the curve)"],
        ["A (at 6, off the curve)"],
    )
    assert table["estimate"].iloc[-1] == pytest.approx(-7)


def test_the_metamodels_digits_reproduce_its_fit():
    points = [(1000.0 + x,) for x in range(7)]
    samples, levels = experiment(points, lambda a: 1.234 * (a - 1003) ** 2)
    model = analysis.metamodel(samples, levels, squares=True)
    printed = [float(f"{b:.{model.digits}g}") for b in model.coefficients["estimate"]]
    by_hand = np.polyval(printed[::-1], np.repeat(np.ravel(points), 6))
    assert by_hand == pytest.approx(model.residuals["fitted"].to_numpy(), abs=0.02)


def test_means_alone_give_effects_without_intervals():
    table = analysis.factor_effects(
        {"a": SummaryMeasure(1), "b": SummaryMeasure(4)}, {"a": {"X": 0}, "b": {"X": 1}}
    )
    assert table["estimate"][0] == pytest.approx(3)
    assert np.isnan(table["low"][0])
    assert not table["significant"][0]


def test_a_missing_level_is_named():
    with pytest.raises(InputError, match="b has no level of X"):
        analysis.factor_effects({"a": [1, 2], "b": [2, 4]}, {"a": {"X": 0}})


def test_the_plot_agrees_with_the_effect_where_a_mix_was_never_run():
    cells = {"1x": 12, "2x": 14, "1y": 17}
    samples = {name: mean + np.array([-1, 0, 1.0]) for name, mean in cells.items()}
    levels = {name: {"A": float(name[0]), "B": name[1]} for name in cells}
    assert list(analysis.level_means(samples, levels, ["A"])) == pytest.approx([14.5, 16.5])
    assert analysis.factor_effects(samples, levels)["estimate"][0] == pytest.approx(2)
    assert list(analysis.level_means(samples, levels, ["A", "B"])) == pytest.approx([12, 17, 14])
