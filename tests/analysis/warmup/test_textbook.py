import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis
from analysis import InputError

NOISE = np.random.default_rng(0).standard_normal(4000)
TRANSIENT = NOISE + 10 * np.exp(-np.arange(4000) / 150)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e3, 1e3), min_size=1, max_size=40), st.data())
def test_moving_average_is_welchs_definition(values, data):
    window = data.draw(st.integers(0, len(values) - 1))
    reach = [min(i, window) for i in range(len(values) - window)]
    expected = [np.mean(values[i - r : i + r + 1]) for i, r in enumerate(reach)]
    assert analysis.moving_average(values, window) == pytest.approx(expected, abs=1e-9)


def test_a_window_as_long_as_the_run_is_refused():
    with pytest.raises(InputError, match="window of 3"):
        analysis.moving_average([1, 2, 3], 3)


def test_trailing_and_cumulative_averages_match_pandas():
    series = pd.Series(TRANSIENT)
    assert analysis.trailing_average(series, 7) == pytest.approx(series.rolling(7).mean().dropna())
    assert analysis.cumulative_average(series) == pytest.approx(series.expanding().mean())


@pytest.mark.parametrize("size", [1, 5, 13])
def test_mser_matches_a_direct_search(size):
    means = TRANSIENT[: 4000 // size * size].reshape(-1, size).mean(axis=1)
    scores = [means[d:].var() / (len(means) - d) for d in range(len(means) // 2 + 1)]
    found = analysis.mser(TRANSIENT, size)
    assert (found.cut, found.reliable) == (size * np.argmin(scores), True)
    assert found.scores == pytest.approx(scores / np.max(scores))


def test_mser_may_delete_nothing():
    assert analysis.mser(np.tile([1.0, 2, 3, 4, 5, 9, 1], 100), 1).cut == 0


def test_equal_last_values_do_not_draw_mser_to_the_end():
    assert 200 < analysis.mser(np.append(TRANSIENT, [0.0] * 6), 1).cut < 1000


def test_a_minimum_at_the_halfway_edge_is_unreliable():
    found = analysis.mser(np.arange(1000.0))
    assert (found.cut, found.reliable) == (500, False)
    assert "too short" in found.reason


def test_schruben_by_hand():
    first, second = [0.0] * 2 + [5.0] * 8, [1.0] * 5 + [2.0] * 5
    found = analysis.schruben_test(np.repeat(first + second, 5))
    assert found.statistic == pytest.approx((8**2 / (2 * 8)) / (2.5**2 / (5 * 5)))
    assert found.biased
    root = found.statistic**0.5  # the tail of F(3, 3) has a closed form
    tail = 1 - 2 / np.pi * (np.arctan(root) + root * (root**2 - 1) / (1 + root**2) ** 2)
    assert found.p_value == pytest.approx(tail)


def test_schruben_finds_bias_until_it_is_cut_and_seldom_cries_wolf():
    assert analysis.schruben_test(TRANSIENT).biased
    assert not analysis.schruben_test(TRANSIENT[1000:]).biased
    runs = np.random.default_rng(2).standard_normal((400, 1000))
    assert np.mean([analysis.schruben_test(run).biased for run in runs]) <= 0.05
