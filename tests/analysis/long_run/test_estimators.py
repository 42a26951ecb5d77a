import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.stattools import acf

import analysis
from analysis import InputError, Steps, Tally
from analysis.models.queues import single_server_waits
from benchmarks.processes import pareto_waits

PHI = 0.8


def ar1(length, seed=0, phi=PHI):
    noise = np.random.default_rng(seed).standard_normal(length + 200)
    return signal.lfilter([1], [1, -phi], noise)[200:]


@pytest.mark.parametrize(
    ("length", "lag"),
    [(5, 4), (100, 0), (9000, 0), (4096, 1), (8190, 1), (20_011, 37), (30_000, 700), (9000, 8999)],
)
def test_correlogram_matches_statsmodels(length, lag):
    values = ar1(length)
    assert analysis.correlogram(values, lag) == pytest.approx(acf(values, nlags=lag), abs=1e-12)


def test_the_correlation_dies_out_where_theory_says():
    found = analysis.correlation_lag(ar1(50_000))
    assert 12 <= found.lag <= 25  # 0.8 ** 18 meets the band, which is near 0.019
    assert found.batch_sizes == (found.lag, 10 * found.lag)
    assert found.band == pytest.approx(
        np.append(
            found.band[0],
            1.959964 * np.sqrt((2 * np.cumsum(found.correlations**2)[:-1] - 1) / 50_000),
        )
    )


def test_von_neumanns_ratio_is_half_of_durbin_and_watsons():
    values = ar1(30)
    ratio = 1 - durbin_watson(values - values.mean()) / 2
    found = analysis.von_neumann_test(values)
    assert found.z == pytest.approx(ratio * np.sqrt(899 / 28))
    assert found.lag_one == pytest.approx(acf(values, nlags=1)[1])
    assert found.correlated


def test_batch_means_drop_the_remainder_at_the_start():
    found = analysis.batch_means([100, 1, 3, 5, 7, 3, 3], 2)
    assert (list(found.means), found.dropped) == ([2, 6, 3], 1)
    assert (found.low, found.high) == pytest.approx(
        stats.t.interval(0.95, 2, 11 / 3, stats.sem([2, 6, 3]))
    )
    assert "only 3 batches" in found.reason


def test_small_batches_are_doubted():
    assert not analysis.batch_means(ar1(5000), 2).reliable
    assert analysis.batch_means(ar1(5000), 250).reliable


def test_batches_by_time_are_weighted_and_counted_back_from_the_end():
    found = analysis.batch_means_by_time(Steps("1", [9, 2, 4], [0, 2, 6], 10), duration=3)
    assert found.means == pytest.approx([13 / 3, 8 / 3, 4])
    assert found.dropped == pytest.approx(1)


def test_an_empty_batch_is_not_a_zero():
    with pytest.raises(InputError, match="no observation"):
        analysis.batch_means_by_time(Tally("1", [1, 2, 3], [0, 1, 30]), 10)


def test_the_half_width_curve_is_batch_means_at_each_size():
    values = ar1(2000)
    curve = analysis.half_width_by_batch_size(values)
    expected = [analysis.batch_means(values, size).half_width for size in curve.positions]
    assert curve.half_widths == pytest.approx(expected)


@pytest.mark.parametrize(
    "estimator",
    [
        lambda values: analysis.autocovariance_interval(values, 50),
        lambda values: analysis.overlapping_batch_means(values, 200),
        lambda values: analysis.batch_means(values, 200),
    ],
)
def test_variance_estimators_find_the_ar1_closed_form(estimator):
    length = 400_000
    assert estimator(ar1(length)).standard_error == pytest.approx(
        1 / (1 - PHI) / length**0.5, rel=0.05
    )


def test_with_no_lags_or_batches_both_estimators_are_the_t_interval():
    values = ar1(50)
    expected = analysis.mean_interval(values).half_width
    assert analysis.autocovariance_interval(values, 0).half_width == pytest.approx(expected)
    assert analysis.overlapping_batch_means(values, 1).half_width == pytest.approx(expected)


def test_a_lag_past_a_quarter_of_the_run_is_doubted():
    assert "quarter" in analysis.autocovariance_interval(np.arange(100.0), 26).reason


def test_steady_state_quantiles_cover():
    truth = stats.norm.ppf(0.9) / np.sqrt(1 - PHI**2)
    found = [analysis.steady_state_quantile(ar1(5000, seed), 0.9) for seed in range(300)]
    assert 0.91 < np.mean([each.holds(truth) for each in found]) < 0.98


def test_a_states_quantile_is_weighted_by_time():
    times = np.add.outer(np.arange(0, 1000, 10), [0, 9, 9.5]).ravel()
    run = Steps("1", np.tile([1, 5, 7], 100), times, 1000)
    assert [analysis.steady_state_quantile(run, p).mean for p in (0.85, 0.93, 0.97)] == [1, 5, 7]


@pytest.mark.parametrize(
    ("length", "batches", "size"), [(320, 20, 16), (639, 39, 16), (640, 20, 32), (5000, 39, 128)]
)
def test_arena_merges_its_batches_on_reaching_forty(length, batches, size):
    values = ar1(length, phi=-0.5)
    found = analysis.arena_half_width(Tally("1", values)).batches
    assert found.means == pytest.approx(
        values[: batches * size].reshape(batches, size).mean(axis=1)
    )


def test_arenas_two_refusals():
    assert analysis.arena_half_width(Tally("1", ar1(319))).outcome == "Insufficient"
    assert analysis.arena_half_width(Tally("1", ar1(400)), warmup=100).outcome == "Insufficient"
    brief = Steps("1", ar1(1000), np.linspace(0, 4, 1000), 4.5)
    assert "5 units of time" in analysis.arena_half_width(brief).reason
    assert analysis.arena_half_width(Tally("1", ar1(1000, phi=0.999))).outcome == "Correlated"


@pytest.mark.parametrize("step", [1, 0.25])
def test_a_percentile_of_counts_has_counts_for_limits_and_holds_the_truth(step):
    rng, held = np.random.default_rng(3), 0
    for _ in range(100):
        walk = np.cumsum(np.where(rng.random(20_000) < 0.375, 1.0, -1.0))
        found = analysis.steady_state_quantile(step * (walk - np.minimum.accumulate(walk)), 0.95)
        assert found.low % step == found.high % step == 0
        held += found.holds(5 * step)  # the least k with 0.6 ** (k + 1) below 0.05
    assert held >= 95


def test_the_interval_allows_for_services_longer_than_any_in_the_run():
    rng, truth = np.random.default_rng(5), 2.1  # Pollaczek and Khinchine
    found = [analysis.steady_state_mean(pareto_waits(0.7, 2.5)(rng, 50_000)) for _ in range(200)]
    assert sum(each.reliable and not each.holds(truth) for each in found) <= 18


def test_two_batches_give_an_answer_that_is_marked():
    found = analysis.batch_means([154, 180, 175, 162, 200, 173, 191, 183], 4, level=0.9)
    assert (found.low, found.high, found.reliable) == (
        pytest.approx(117.2694),
        pytest.approx(237.2306),
        False,
    )


def test_the_median_of_a_busy_flow_line_is_covered_and_never_negative():
    rng, held = np.random.default_rng(1), []
    for _ in range(200):
        arrivals = left = np.cumsum(rng.exponential(size=8000))
        for work in rng.exponential(0.9, (3, 8000)):
            left = left + single_server_waits(np.diff(left, prepend=0), work) + work
        found = analysis.steady_state_quantile((left - arrivals)[3000:], 0.5)
        held.append(found.holds(stats.gamma.median(3, scale=9)))
        assert found.low >= 0
    assert np.mean(held) > 0.92
