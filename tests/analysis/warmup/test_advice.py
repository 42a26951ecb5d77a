"""The warm-up from several replications, and the bias that a cut leaves."""

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.long_run.automatic.interval import steady_state_mean
from analysis.long_run.automatic.verdict import Status
from analysis.replications.intervals import mean_interval
from analysis.warmup.advice import recommended_warmup, warmup_bias
from benchmarks.processes import SETTLED_QUEUE, autoregressive, normal, waits

STARTS_LOW = autoregressive(0.9, -20)


def studies(draw, length, count, trials=1):
    rng = np.random.default_rng([length, count])
    return [[draw(rng, length) for _ in range(count)] for _ in range(trials)]


@pytest.mark.parametrize("count", [5, 10, 30])
@pytest.mark.parametrize(("draw", "truth"), [(STARTS_LOW, 0), (waits(0.7), 7 / 3)])
def test_the_cut_and_then_a_t_interval_cover(draw, truth, count):
    trusted, holds = [], []
    for runs in studies(draw, 1_000, count, 200):
        advice = recommended_warmup(runs)
        trusted.append(advice.reliable)
        holds.append(mean_interval([run[advice.cut :].mean() for run in runs]).holds(truth))
    assert np.mean(trusted) > 0.9
    assert np.mean(holds) >= 0.9


@pytest.mark.parametrize("draw", [STARTS_LOW, waits(1.2), autoregressive(0.999), normal])
def test_one_run_agrees_with_the_interval(draw):
    (runs,) = studies(draw, 2_000, 1)
    advice, found = recommended_warmup(runs), steady_state_mean(runs[0])
    assert (advice.cut, advice.status, advice.needed) == (found.cut, found.status, found.needed)


def test_replications_settle_what_one_run_cannot():
    (runs,) = studies(autoregressive(0.995, -100), 5_000, 10)
    assert not steady_state_mean(runs[0]).reliable
    assert recommended_warmup(runs).status is Status.OK


def test_an_empty_start_shows_across_replications():
    assert all(recommended_warmup(runs).cut > 0 for runs in studies(waits(0.8), 2_000, 10, 20))


def test_steady_output_needs_no_warmup():
    advice = recommended_warmup(studies(normal, 500, 10)[0])
    assert (advice.cut, advice.status) == (0, Status.OK)
    assert "No warm-up" in advice.reason


def test_overload_is_drifting_and_brevity_too_short():
    assert recommended_warmup(studies(waits(1.05), 2_000, 10)[0]).status is Status.DRIFTING
    brief = recommended_warmup(studies(normal, 2, 10)[0])
    assert (brief.status, brief.reliable, brief.needed) == (Status.TOO_SHORT, False, 200)


def test_unequal_lengths_use_the_common_part():
    (runs,) = studies(STARTS_LOW, 1_000, 5)
    ragged = [runs[0][:800], *runs[1:]]
    assert recommended_warmup(ragged) == recommended_warmup([run[:800] for run in runs])
    whole = mean_interval([run[30:].mean() for run in ragged], 0.9)
    assert warmup_bias(ragged, 30, 0.9).half_width == pytest.approx(whole.half_width)


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-200), (0, 1e200), (0, -1)])
def test_shift_scale_and_sign_change_nothing(shift, scale):
    (runs,) = studies(STARTS_LOW, 1_000, 10)
    moved = [shift + scale * run for run in runs]
    assert recommended_warmup(moved) == recommended_warmup(runs)
    assert warmup_bias(moved, 0).serious
    assert warmup_bias(moved, 0).bias / scale == pytest.approx(warmup_bias(runs, 0).bias, rel=1e-4)


def test_constant_replications():
    runs = [np.full(100, 0.1), np.full(90, 0.1)]
    assert recommended_warmup(runs).status is Status.CONSTANT
    found = warmup_bias(runs, 10)
    assert (found.bias, found.half_width, found.serious) == (0, 0, False)


def test_bias_is_measured_and_the_recommended_cut_removes_it():
    (runs,) = studies(STARTS_LOW, 1_000, 30)
    found = warmup_bias(runs, 0)
    assert found.serious
    assert found.bias == pytest.approx(-20 * 9 / 1_000, rel=0.2)
    assert "down" in found.reason
    assert not warmup_bias(runs, recommended_warmup(runs).cut).serious


def test_no_cut_removes_the_bias_of_an_overloaded_queue():
    found = warmup_bias(studies(waits(1.2), 2_000, 10)[0], 1_200)
    assert found.serious
    assert "drifting" in found.reason


@pytest.mark.parametrize("draw", [normal, SETTLED_QUEUE.draw])
def test_steady_output_seldom_raises_the_alarm(draw):
    assert np.mean([warmup_bias(runs, 0).serious for runs in studies(draw, 2_000, 10, 150)]) < 0.05


def test_what_cannot_be_computed_is_refused():
    (runs,) = studies(normal, 100, 3)
    with pytest.raises(InputError, match="at least one replication"):
        recommended_warmup([])
    with pytest.raises(InputError, match="at least 2 replications"):
        warmup_bias(runs[:1], 0)
    with pytest.raises(InputError, match="101 values"):
        warmup_bias(runs, 100)
    with pytest.raises(InputError, match="whole number"):
        warmup_bias(runs, -1)


@pytest.mark.parametrize("stopped_at", [1, 30, 700])
@pytest.mark.parametrize("others", [1, 4])
def test_a_replication_that_stopped_early_is_not_judged(stopped_at, others):
    (runs,) = studies(STARTS_LOW, 1_000, others + 1)
    assert recommended_warmup([runs[0][:stopped_at], *runs[1:]]) == recommended_warmup(runs[1:])
