import numpy as np
import pytest
from scipy import stats

import analysis
from analysis import InputError

A = [10.98, 8.87, 10.53, 9.4, 10.1, 10.28, 8.86, 9.0, 9.99, 9.57]
B = [8.93, 9.82, 9.27, 8.5, 9.63, 9.55, 9.3, 9.31, 9.23, 8.88, 8.05, 8.74]


def columns(example, measure):
    return [scenario[measure].values for scenario in analysis.example(example).scenarios]


@pytest.mark.parametrize(
    ("example", "measure", "level", "mean", "half_width"),
    [
        ("bank-delay", "Wait in queue", 0.9, 10.2, 4.2787472),
        ("queue-size", "Average queue", 0.9, 9.52005556, 1.01531312),
        ("queue-size", "Maximum queue", 0.9, 55.66666667, 6.53786814),
        ("licence-office", "Time in system", 0.95, 257.44, 5.00169491),
    ],
)
def test_worked_intervals(example, measure, level, mean, half_width):
    found = analysis.mean_interval(*columns(example, measure), level=level)
    assert (found.mean, found.half_width) == pytest.approx((mean, half_width), rel=1e-7)
    assert (found.low, found.high) == pytest.approx((mean - half_width, mean + half_width))


@pytest.mark.parametrize(
    ("example", "mean", "half_width"),
    [
        ("one-or-two-servers", 2.01396, 0.49826673),
        ("independent-streams", -0.18660475, 0.27896828),
        ("common-streams", -0.1708579, 0.06876195),
    ],
)
def test_worked_paired_intervals(example, mean, half_width):
    found = analysis.paired_interval(*columns(example, "Time in system"))
    assert (found.mean, found.half_width) == pytest.approx((mean, half_width), rel=1e-7)


def test_welch_matches_scipy_on_rossettis_samples():
    found, expected = analysis.welch_interval(A, B), stats.ttest_ind(A, B, equal_var=False)
    assert (found.low, found.high) == pytest.approx(tuple(expected.confidence_interval()))
    assert (found.low, found.high, found.df) == pytest.approx((0.07398166, 1.24035168, 15.498324))
    assert found.p_value == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("scale", [1, 2.0**600, 2.0**-600])
@pytest.mark.parametrize(
    ("gaps", "t", "p"), [([1, 2], 3, 0.20483276469913345), ([2, 3, 4], 5.1961524227, 0.0350987186)]
)
def test_paired_t_survives_rescaling(gaps, t, p, scale):
    found = analysis.paired_interval(np.array(gaps) * scale, np.zeros(len(gaps)))
    assert (found.mean / found.standard_error, found.p_value) == pytest.approx((t, p))


def test_prediction_interval_matches_a_regression_on_a_constant():
    import statsmodels.api as sm

    expected = sm.OLS(A, np.ones(len(A))).fit().get_prediction([1]).conf_int(obs=True)[0]
    found = analysis.prediction_interval(A)
    assert [found.low, found.high] == pytest.approx(expected)


def test_running_interval_is_the_interval_of_each_prefix():
    running = analysis.running_interval(B, 0.9)
    for n in range(2, len(B) + 1):
        low, high = stats.t.interval(0.9, n - 1, np.mean(B[:n]), stats.sem(B[:n]))
        assert running.means[n - 1] == pytest.approx((low + high) / 2)
        assert running.half_widths[n - 1] == pytest.approx((high - low) / 2)


def test_bootstrap_is_seeded_follows_the_skew_and_covers():
    samples = np.random.default_rng(1).exponential(size=(300, 15))
    found = [analysis.bootstrap_interval(values) for values in samples]
    assert found[0] == analysis.bootstrap_interval(samples[0])
    assert np.mean([each.high - each.mean > each.mean - each.low for each in found]) > 0.9
    assert 0.91 < np.mean([each.holds(1) for each in found]) < 0.98


def test_bootstrap_refuses_values_that_are_nearly_all_equal():
    with pytest.raises(InputError, match="equal"):
        analysis.bootstrap_interval([0] * 9 + [1])


def test_bayesian_interval_matches_the_closed_form():
    found = analysis.bayesian_interval(12, spread=3, prior_mean=10, prior_sd=4)
    assert found.mean == pytest.approx((10 / 16 + 12 / 9) / (1 / 16 + 1 / 9))
    assert found.half_width == pytest.approx(1.959964 * 2.4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: analysis.mean_interval([1]), "at least 2"),
        (lambda: analysis.mean_interval([]), "at least 2"),
        (lambda: analysis.mean_interval(["a", "b"]), "numbers"),
        (lambda: analysis.mean_interval([[1, 2], [3, 4]]), "one column"),
        (lambda: analysis.mean_interval(A, level=95), "between 0 and 1"),
        (lambda: analysis.paired_interval(A, B), "equal counts"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
