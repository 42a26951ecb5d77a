"""The automatic interval from one run."""

import math

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.long_run.automatic.interval import steady_state_mean
from analysis.long_run.automatic.verdict import Status
from analysis.numeric import t_critical
from analysis.replications.intervals import satterthwaite, t_interval
from benchmarks.processes import CLASSIC, VARIED, autoregressive, lognormal, normal, waits

TIME = np.arange(5000.0)


def results(draw, length, runs, level=0.95):
    rng = np.random.default_rng(length)
    return [steady_state_mean(draw(rng, length), level) for _ in range(runs)]


def noise(length=5000):
    return np.random.default_rng(1).normal(size=length)


@pytest.mark.parametrize(
    ("draw", "truth", "length", "fewest_trusted"),
    [
        (waits(0.9), 9, 1_000, 0),
        (waits(0.9), 9, 5_000, 0.5),
        (waits(0.9, 113), 9, 20_000, 0.85),
        (waits(0.8), 4, 20_000, 0.95),
        (autoregressive(0.9, -20), 0, 5_000, 0.95),
        (autoregressive(-0.8), 0, 300, 0.95),
        (lognormal, math.exp(0.5), 300, 0.95),
    ],
)
def test_it_is_seldom_trusted_and_wrong(draw, truth, length, fewest_trusted):
    found = results(draw, length, 500)
    assert np.mean([r.reliable for r in found]) >= fewest_trusted
    assert np.mean([r.reliable and not r.holds(truth) for r in found]) <= 0.07


@pytest.mark.parametrize(("level", "least", "most"), [(0.9, 0.87, 0.95), (0.99, 0.975, 1)])
def test_other_levels_cover(level, least, most):
    assert least <= np.mean([r.holds(1) for r in results(waits(0.5), 3_000, 500, level)]) <= most


def test_an_ample_run_is_nearly_as_narrow_as_theory_allows():
    exact = 1.96 * math.sqrt(1976 / 20_000)  # 1976 is this queue's asymptotic variance
    assert np.median([r.half_width for r in results(waits(0.8), 20_000, 300)]) < 1.25 * exact


def test_standard_errors_give_an_interval_for_a_difference():
    found = results(waits(0.8), 5_000, 600)
    holds = []
    for a, b in zip(found[::2], found[1::2], strict=True):
        assert a.standard_error * t_critical(0.95, a.df) == pytest.approx(a.half_width)
        errors = np.array([a.standard_error, b.standard_error])
        error, df = satterthwaite(errors, np.array([a.df, b.df]))
        holds.append(t_interval(a.mean - b.mean, float(error), float(df), 0.95).holds(0))
    assert np.mean(holds) >= 0.93


def test_an_overloaded_queue_is_drifting_and_a_busy_one_too_short():
    overloaded = results(waits(1.05), 5_000, 200)
    assert not any(r.reliable for r in overloaded)
    assert np.mean([r.status is Status.DRIFTING for r in overloaded]) > 0.8
    refused = [r for r in results(waits(0.9), 2_000, 200) if not r.reliable]
    assert np.mean([r.status is Status.TOO_SHORT for r in refused]) > 0.9


def test_a_random_walk_is_refused():
    assert np.mean([r.reliable for r in results(autoregressive(1), 1_000, 200)]) <= 0.01


@pytest.mark.parametrize(("sign", "word"), [(1, "upwards"), (-1, "downwards")])
def test_a_faint_trend_is_drifting(sign, word):
    found = steady_state_mean(noise() + sign * TIME / 10_000)
    assert (found.status, found.needed) == (Status.DRIFTING, None)
    assert word in found.reason


def test_the_length_asked_for_is_usually_enough():
    draw, rng = autoregressive(0.99), np.random.default_rng(2)
    refused = [r for r in results(draw, 1_500, 60) if r.needed]
    assert all(f"{r.needed // 1_500} times as long" in r.reason for r in refused)
    assert np.mean([steady_state_mean(draw(rng, r.needed)).reliable for r in refused]) > 0.85


@pytest.mark.parametrize("process", CLASSIC + VARIED, ids=lambda process: process.name)
@pytest.mark.parametrize("length", [7, 60, 3_001])
def test_shift_scale_and_sign_change_nothing(process, length):
    values = process.draw(np.random.default_rng(3), length)
    plain = steady_state_mean(values)
    assert plain == steady_state_mean(values)
    assert -math.inf < plain.low <= plain.mean <= plain.high < math.inf
    assert plain.mean == pytest.approx(values[plain.cut :].mean())
    assert 0 < plain.batches * plain.batch_size <= length - plain.cut
    for shift, scale in [(1e9, 1), (0, 1e-200), (0, 1e200), (0, -1)]:
        moved = steady_state_mean(shift + scale * values)
        assert (moved.cut, moved.status) == (plain.cut, plain.status)
        limits = sorted([(moved.low - shift) / scale, (moved.high - shift) / scale])
        assert limits == pytest.approx([plain.low, plain.high], rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("first", [0, 1e12, -1e300])
def test_a_slow_transient_is_cut_whatever_the_first_value(first):
    values = noise() + 8 * np.exp(-TIME / 100)
    values[0] += first
    found = steady_state_mean(values)
    assert found.reliable
    assert 400 <= found.cut <= 1_200
    assert found.half_width < 0.05


def test_an_oscillating_start_is_cut_past_its_first_crossings():
    assert steady_state_mean(noise() + 20 * np.exp(-TIME / 100) * np.sin(TIME / 10)).cut > 300


def test_steady_output_and_ordinary_peaks_are_seldom_cut():
    for draw in (normal, waits(0.9)):
        assert np.mean([r.cut > 0 for r in results(draw, 5_000, 200)]) < 0.1


def test_right_skew_lengthens_the_upper_arm_and_says_why():
    found = next(r for r in results(waits(0.9), 10_000, 5) if r.reliable)
    assert found.high - found.mean > 2 * (found.mean - found.low)
    assert "upwards" in found.reason


@pytest.mark.parametrize("length", [2, 30, 5_000])
def test_a_constant_has_no_width(length):
    found = steady_state_mean(np.full(length, 0.1))
    assert (found.mean, found.low, found.high, found.half_width) == (0.1, 0.1, 0.1, 0)
    assert (found.status, found.reliable, found.cut) == (Status.CONSTANT, True, 0)


def test_a_backlog_that_drains_for_good_is_constant_after_the_cut():
    found = steady_state_mean(np.maximum(100 - TIME, 0))
    assert (found.status, found.cut, found.mean) == (Status.CONSTANT, 100, 0)


@pytest.mark.parametrize(
    "events", [[0], [1], [2_000], [4_999], [900, 2_600, 4_300], range(300), range(3_000, 3_300)]
)
def test_rare_events_are_not_trusted(events):
    found = steady_state_mean(np.isin(TIME, events))
    assert found.status is Status.TOO_SHORT
    assert found.half_width > 0


@pytest.mark.parametrize(("period", "length"), [(2, 4_099), (2, 5_000), (3, 5_000), (100, 5_030)])
def test_an_exact_cycle_holds_its_mean(period, length):
    found = steady_state_mean(np.arange(length) % period)
    assert found.reliable
    assert found.holds((period - 1) / 2)


@pytest.mark.parametrize("length", [2, 3, 10, 49])
def test_a_very_short_run_still_gets_limits(length):
    found = steady_state_mean(noise(length))
    assert found.status is Status.TOO_SHORT
    assert found.needed >= 200
    assert 0 < found.half_width < math.inf


def test_missing_values_are_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="2 missing"):
        found = steady_state_mean([np.nan, *noise(), np.inf])
    assert found == steady_state_mean(noise())


@pytest.mark.parametrize(("values", "level"), [([], 0.95), ([1], 0.95), ([1, 1], 95), ("ab", 0.9)])
def test_what_cannot_be_computed_is_refused(values, level):
    with pytest.raises(InputError):
        steady_state_mean(values, level)
