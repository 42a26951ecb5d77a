import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import normal_ad
from statsmodels.stats.proportion import proportion_confint

import analysis

RANKS = np.arange(1.0, 101)


def test_nelsons_ranks():
    found = analysis.quantile_interval(RANKS[::-1], 0.75, method="normal")
    assert found.ranks == (found.low, found.value, found.high) == (66, 75, 83)


def test_simios_percentiles_of_thirty():
    plot = analysis.smore(RANKS[:30])
    assert (plot.lower.value, plot.median, plot.upper.value) == (8, 16, 23)
    assert (plot.minimum, plot.maximum) == (1, 30)


@pytest.mark.parametrize("probability", [0.1, 0.5, 0.75, 0.9])
def test_the_exact_quantile_interval_matches_scipy(probability):
    expected = stats.quantile_test(RANKS, p=probability).confidence_interval()
    found = analysis.quantile_interval(RANKS, probability)
    assert (found.low, found.high) == tuple(expected)


def test_too_few_values_for_a_quantile_says_how_many_it_takes():
    found = analysis.quantile_interval(RANKS[:10], 0.95)
    assert (found.reliable, found.high) == (False, np.inf)
    assert "at least 72 replications" in found.reason
    assert analysis.quantile_interval(RANKS[:72], 0.95).reliable
    assert not analysis.quantile_interval(RANKS[:71], 0.95).reliable


@pytest.mark.parametrize("threshold", [0, 3, 50, 100])
def test_wilsons_interval_matches_statsmodels(threshold):
    found = analysis.probability_interval(RANKS, threshold)
    expected = proportion_confint(threshold, 100, method="wilson")
    assert (found.low, found.high) == pytest.approx(expected, abs=1e-12)


def test_nelsons_normal_form_for_a_probability():
    found = analysis.probability_interval(RANKS, 75, method="normal")
    assert found.half_width == pytest.approx(1.959964 * (0.75 * 0.25 / 99) ** 0.5)


@pytest.mark.parametrize(
    ("name", "statistic"),
    [("Anderson-Darling", "ad"), ("Kolmogorov-Smirnov", "ks"), ("Cramér-von Mises", "cvm")],
)
def test_normality_p_values_allow_for_estimated_parameters(name, statistic):
    values = np.random.default_rng(5).gamma(6, size=25)
    expected = stats.goodness_of_fit(stats.norm, values, statistic=statistic, rng=1).pvalue
    assert analysis.normality_tests(values).p_values[name] == pytest.approx(expected, abs=0.02)


def test_normality_of_a_sample_larger_than_the_simulated_null():
    values = np.random.default_rng(3).standard_normal(1500)
    found = analysis.normality_tests(values)
    assert found.p_values["Anderson-Darling"] == pytest.approx(normal_ad(values)[1], abs=0.04)
    assert not analysis.normality_tests(np.exp(values)).normal
