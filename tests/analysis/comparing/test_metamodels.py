from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import analysis
from analysis import InputError, SummaryMeasure
from analysis.comparing.lack_of_fit import _overall_p
from analysis.comparing.lineup import Lineup
from tests.analysis.comparing.test_factors import experiment, long_table

LINE = [(float(x),) for x in range(1, 6)]
GRID = list(product((1.0, 2.0, 3.0, 4.0), repeat=2))
NOISE = np.array([-1.5, -0.5, 0, 0.5, 1.5])


def even(points, response, spread=0.1):
    """Each scenario has exactly that mean, and the same spread."""
    samples, levels = experiment(points, response, replications=5, noise=0)
    return {name: values + spread * NOISE for name, values in samples.items()}, levels


@pytest.mark.parametrize(
    ("points", "response", "cure", "words"),
    [
        (LINE, lambda a: (a - 3) ** 2, "squares", "adding squares,"),
        (LINE, np.exp, "logarithm", "fitting the logarithm,"),
        (GRID, lambda a, b: (a - 2) * (b - 2), "interactions", "adding interactions,"),
    ],
)
def test_a_wrong_shape_is_told_what_would_fit(points, response, cure, words):
    data = even(points, response)
    wrong = analysis.metamodel(*data)
    assert not wrong.reliable
    assert f"Try {words}" in wrong.reason
    assert not wrong.predict({"A": 2.5, "B": 2.5}).reliable
    assert analysis.metamodel(*data, **{cure: True}).reliable


def test_where_nothing_fits_nothing_is_promised():
    assert "narrower range" in analysis.metamodel(*even(LINE, lambda a: 5 + a % 2)).reason


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-200), (0, 1e200)])
@pytest.mark.parametrize("paired", [False, True])
def test_the_verdict_ignores_origin_and_unit(shift, scale, paired):
    for response, fits in ((lambda a: a, True), (lambda a: 0.2 * a * a, False)):
        samples, levels = experiment(LINE, response, noise=0.1)
        moved = {name: shift + scale * values for name, values in samples.items()}
        assert analysis.metamodel(moved, levels, paired=paired).reliable == fits


def test_an_exact_formula_fits_despite_rounding():
    data = even([(1000.0 + x,) for x in range(7)], lambda a: 0.1 * (a - 1003) ** 2, spread=0)
    assert analysis.metamodel(*data, squares=True).predict({"A": 1001.5}).reliable
    assert not analysis.metamodel(*data).reliable


def test_with_equal_spreads_the_overall_test_is_the_textbooks():
    samples, _ = even(GRID, lambda a, b: 0.3 * a * b, spread=1)
    lineup = Lineup.of(samples, False)
    design = np.array([(1, a > 2, b > 2) for a, b in GRID], dtype=float)
    weights = np.eye(16) - design @ np.linalg.pinv(design)
    misses = np.abs(weights @ lineup.means.mean)
    ratio = 5 * (misses**2).sum() / 13 / NOISE.var(ddof=1)
    assert _overall_p(lineup, weights, misses) == pytest.approx(stats.f.sf(ratio, 13, 64))


def test_a_prediction_is_that_of_least_squares():
    data = even(GRID, lambda a, b: a * a + a * b, spread=1)
    fit = smf.ols("y ~ A * B + I(A**2) + I(B**2)", long_table(*data)).fit()
    theirs = fit.get_prediction(pd.DataFrame({"A": [2.5], "B": [1.5]}))
    ours = analysis.metamodel(*data, interactions=True, squares=True).predict({"A": 2.5, "B": 1.5})
    assert ours.reliable
    assert ours.mean == pytest.approx(theirs.predicted_mean[0])
    error = theirs.se_mean[0] * np.sqrt(NOISE.var(ddof=1) / fit.scale)  # from pure error alone
    assert stats.t.ppf(0.975, 64) <= ours.half_width / error <= stats.t.ppf(0.975, 4)


def test_a_prediction_allows_for_a_curve_too_slight_to_detect():
    model = analysis.metamodel(*even(LINE, lambda a: 0.3 * (a - 3) ** 2, spread=1))
    assert model.predict({"A": 3}).reliable
    assert model.predict({"A": 3}).holds(0)


def test_many_skewed_scenarios_raise_few_false_alarms():
    rng, levels = np.random.default_rng(1), {str(x): {"A": x} for x in range(30)}
    draws = (dict(zip(levels, rng.lognormal(size=(30, 10)), strict=True)) for _ in range(40))
    assert sum(not analysis.metamodel(samples, levels).reliable for samples in draws) <= 5


def test_the_logarithm_predicts_the_mean_and_not_the_geometric_mean():
    days = np.exp(NOISE) / np.exp(NOISE).mean()
    samples = {str(x): np.exp(x) * days for x in range(4)}
    model = analysis.metamodel(samples, {str(x): {"A": x} for x in range(4)}, logarithm=True)
    assert model.predict({"A": 1.5}).mean == pytest.approx(np.exp(1.5))


@pytest.mark.parametrize(
    ("points", "at", "words"),
    [
        (LINE, {"A": 6}, "outside the range that was run (1 to 5)"),
        (LINE[::4], {"A": 3}, "Only 2 levels of A"),
        ([(a, a) for (a,) in LINE], {"A": 2, "B": 3}, "near this combination"),
        ([p for p in GRID if abs(p[0] - p[1]) < 2], {"A": 1, "B": 4}, "near this combination"),
    ],
)
def test_a_prediction_beyond_the_scenarios_is_warned_of(points, at, words):
    prediction = analysis.metamodel(*even(points, lambda *x: sum(x))).predict(at)
    assert not prediction.reliable
    assert words in prediction.reason


def test_a_factor_that_moved_in_step_follows():
    model = analysis.metamodel(*even([(a, 10 - 2 * a) for (a,) in LINE], lambda a, b: a + b))
    assert model.predict({"A": 2.5}).reliable
    assert model.predict({"A": 2.5}).mean == pytest.approx(7.5)


def test_means_alone_predict_with_a_warning():
    samples = {str(x): SummaryMeasure(x * x) for x in range(4)}
    model = analysis.metamodel(samples, {str(x): {"A": x} for x in range(4)})
    assert "no interval" in model.predict({"A": 1.5}).reason


@pytest.mark.parametrize(
    ("at", "words"),
    [
        ({"A": "fifo"}, "needs a level of B"),
        ({"A": "spt", "B": 1}, "never 'spt'"),
        *(({"A": "fifo", "B": bad}, "must be a number") for bad in ("x", np.nan, 10**400, None)),
    ],
)
def test_a_bad_point_is_refused(at, words):
    model = analysis.metamodel(*even(list(product(("fifo", "lifo"), (1, 2, 3))), lambda a, b: b))
    with pytest.raises(InputError, match=words):
        model.predict(at)
