"""Inputs that break other tools, each tried on every method that it could trouble."""

import io

import numpy as np
import pytest

import analysis
from analysis import InputError, Steps, Tally

RNG = np.random.default_rng(7)
RUN = RNG.standard_normal(6000) + 8 * np.exp(-np.arange(6000) / 200)
A, B, C = RNG.normal(10, 1, (3, 12)) + np.array([[0], [1.5], [0.2]])

INTERVALS = {
    "mean": analysis.mean_interval,
    "prediction": analysis.prediction_interval,
    "bootstrap": lambda v: analysis.bootstrap_interval(v[:40]),
    "batch means": lambda v: analysis.batch_means(v, 200),
    "overlapping": lambda v: analysis.overlapping_batch_means(v, 200),
    "autocovariance": lambda v: analysis.autocovariance_interval(v, 20),
    "quantile": lambda v: analysis.steady_state_quantile(v, 0.9),
    "automatic": analysis.steady_state_mean,
    "ARENA": lambda v: analysis.arena_half_width(Tally("1", v)).batches,
}
MOVES = [(1e9, 1), (0, 1e-200), (0, 1e200)]


@pytest.mark.parametrize("name", INTERVALS)
def test_a_constant_series_has_half_width_zero(name):
    found = INTERVALS[name](np.full(6000, 0.1))
    assert (found.mean, found.half_width) == (0.1, 0)


def test_a_constant_series_gets_a_plain_remark():
    constant = np.full(1000, 0.1)
    found = analysis.mser(constant)
    assert (found.cut, found.reliable) == (0, True)
    assert "constant" in found.reason
    assert list(analysis.correlogram(constant, 2)) == [1, 0, 0]
    assert not analysis.schruben_test(constant).biased
    assert analysis.replications_needed(constant[:5], relative_error=0.01) == 5


@pytest.mark.parametrize("values", [A, np.full(5, 3.0)])
def test_identical_scenarios(values):
    same = {"a": values, "b": values}
    found = analysis.compare(values, values)
    assert (found.interval.half_width, found.differ, found.to_settle) == (0, False, None)
    for paired in (True, False):
        assert analysis.anova(same, paired).p_value == 1
        assert analysis.screen_for_best(same, paired=paired) == ("a", "b")
        assert not analysis.bonferroni_intervals(same, paired=paired)["differ"].any()


def test_relative_error_uses_the_absolute_mean_and_is_refused_near_zero():
    needed = analysis.replications_needed(A, relative_error=0.01)
    assert analysis.replications_needed(-A, relative_error=0.01) == needed > len(A)
    with pytest.raises(InputError, match="holds 0"):
        analysis.replications_needed(A - A.mean() + 0.01, relative_error=0.1)


@pytest.mark.parametrize(("shift", "scale"), MOVES)
@pytest.mark.parametrize("name", INTERVALS)
def test_intervals_shift_and_scale(name, shift, scale):
    plain, moved = INTERVALS[name](RUN), INTERVALS[name](RUN * scale + shift)
    assert (moved.mean - shift) / scale == pytest.approx(plain.mean, abs=1e-5)
    assert moved.half_width / scale == pytest.approx(plain.half_width, rel=1e-4)


@pytest.mark.parametrize(("shift", "scale"), MOVES)
def test_cuts_and_verdicts_ignore_shift_and_scale(shift, scale):
    def verdicts(shift, scale):
        run = RUN * scale + shift
        trio = {name: values * scale + shift for name, values in zip("abc", (A, B, C), strict=True)}
        levels = {"a": {"x": 1}, "b": {"x": 2}, "c": {"x": 4}}
        return [
            analysis.mser(run).cut,
            analysis.steady_state_mean(run).cut,
            analysis.schruben_test(run).p_value,
            analysis.correlation_lag(run).lag,
            analysis.normality_tests(trio["a"]).p_values["Shapiro-Wilk"],
            analysis.replications_needed(trio["a"], half_width=0.1 * scale),
            analysis.welch_interval(trio["a"], trio["b"]).p_value,
            analysis.compare(trio["a"], trio["c"]).to_settle,
            analysis.metamodel(trio, levels).r_squared,
            *(analysis.anova(trio, paired).p_value for paired in (True, False)),
            *(len(analysis.screen_for_best(trio, paired=paired)) for paired in (True, False)),
            analysis.replications_to_select(trio, 0.3 * scale)["a"],
        ]

    assert verdicts(shift, scale) == pytest.approx(verdicts(0, 1), rel=1e-3)


@pytest.mark.parametrize("huge", [1e12, 1e200])
def test_a_huge_first_value_hides_neither_the_transient_nor_the_digits(huge):
    spiked = np.append(huge, RUN[1:])
    assert analysis.mser(spiked).cut == analysis.mser(RUN).cut > 300
    assert analysis.steady_state_mean(spiked).cut > 300
    assert Tally("1", spiked).mean(10) == pytest.approx(RUN[10:].mean(), rel=1e-12)


def test_the_last_value_at_an_instant_wins_and_a_state_carries_over_the_cut():
    run = Steps("1", values=[1, 99, 3, 5], times=[0, 2, 2, 9.5], end=10)
    assert run.mean(warmup=4) == pytest.approx((3 * 5.5 + 5 * 0.5) / 6)
    assert run.mean(warmup=2) == pytest.approx((3 * 7.5 + 5 * 0.5) / 8)


def test_missing_cells_are_left_out_and_counted():
    file = io.BytesIO(b"Replication,Wait\n1,2\n2,NaN\n3,inf\n4,4\n")
    file.name = "waits.csv"
    study = analysis.read(file)
    assert list(study.summary().loc[0, ["n", "mean"]]) == [2, 3]
    assert any("2" in note for note in study.notes)
    with pytest.warns(UserWarning, match="Left out 2"):
        assert analysis.mean_interval([2, np.nan, np.inf, 4]).mean == 3
    with pytest.warns(UserWarning, match="Left out 1"):
        assert analysis.paired_interval([1, np.nan, 3], [0, 50, 2]).mean == 1


def test_a_run_too_short_to_judge_says_how_much_more():
    found = analysis.mser(RUN[:12])
    assert not found.reliable
    assert "at least 50" in found.reason
    automatic = analysis.steady_state_mean(RUN[-12:])
    assert not automatic.reliable
    assert automatic.needed > 12
