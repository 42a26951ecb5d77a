import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.stats.power import TTestPower

import analysis
from analysis import InputError, ReplicationMeasure, SeriesMeasure, SummaryMeasure, Tally, validate
from analysis.deciding.validation import visible_difference
from benchmarks.coverage.trials import queue_waits

MODEL, REAL = [5.1, 6.3, 4.4, 5.9, 7.0, 5.2], [4.0, 5.8, 3.1, 5.0, 6.6, 4.7]


@pytest.mark.parametrize(
    ("observed", "paired", "expected"),
    [
        (4.3, False, stats.ttest_1samp(MODEL, 4.3)),
        ([4.3], False, stats.ttest_1samp(MODEL, 4.3)),
        (REAL[:4], False, stats.ttest_ind(MODEL, REAL[:4], equal_var=False)),
        (REAL, True, stats.ttest_rel(MODEL, REAL)),
    ],
)
def test_the_plain_test_is_scipys(observed, paired, expected):
    found = validate(MODEL, observed, paired=paired)
    assert (found.t, found.df, found.p_value) == pytest.approx(
        (expected.statistic, expected.df, expected.pvalue)
    )


def test_the_power_is_statsmodels_and_a_summary_gives_the_same():
    found = validate(MODEL, 5, tolerance=1)
    assert found.power == pytest.approx(TTestPower().power(1 / np.std(MODEL, ddof=1), 6, 0.05))
    size = TTestPower().solve_power(nobs=6, alpha=0.05, power=0.8)
    assert visible_difference(found.test) == pytest.approx(size * np.std(MODEL, ddof=1), rel=1e-3)
    plain = analysis.mean_interval(MODEL)
    assert validate(SummaryMeasure(plain.mean, plain.half_width, 6), 5, 1).t == pytest.approx(
        found.t
    )
    quoted = analysis.replication_mean(MODEL)
    assert (found.low, found.high) == pytest.approx((quoted.low - 5, quoted.high - 5))


def test_a_list_pairs_with_replications_in_their_order_whatever_their_labels():
    runs = ReplicationMeasure(tuple(map(str, range(6))), MODEL)
    assert validate(runs, REAL, paired=True).t == pytest.approx(
        stats.ttest_rel(MODEL, REAL).statistic
    )


def test_no_difference_is_never_agreement():
    found = validate(MODEL, np.mean(MODEL))
    assert (found.verdict, found.runs_needed) == ("unsure", None)
    assert [validate(MODEL, 5.6, e).verdict for e in (0.1, 5)] == ["unsure", "close"]
    assert [validate(MODEL, 1, e).verdict for e in (None, 1, 4.6, 9)] == [
        "differs",
        "differs",
        "unsure",
        "close",
    ]


def test_it_errs_seldom_and_finds_what_is_there():
    rng = np.random.default_rng(0)

    def share(verdict, observed, tolerance=None):
        samples = rng.gamma(4, 1, (400, 20))
        return np.mean([validate(x, observed, tolerance).verdict == verdict for x in samples])

    assert max(share("differs", 4), share("close", 2.49, 1.5), share("close", 5.51, 1.5)) <= 0.065
    assert min(share("differs", 2.5), share("close", 4, 2.2)) >= 0.8


def test_the_runs_that_it_asks_for_usually_settle_it():
    rng, settled = np.random.default_rng(1), []
    for runs in rng.normal(size=(200, 20_000)):
        if total := validate(runs[:10], 0, 0.6).runs_needed:
            settled.append(validate(runs[:total], 0, 0.6).verdict == "close")
    assert len(settled) > 100
    assert np.mean(settled) > 0.75


def test_more_runs_are_not_advised_when_the_observed_sample_is_the_small_one():
    found = validate(np.random.default_rng(2).normal(5, 1, 200), REAL[:3], 0.5)
    assert (found.verdict, found.runs_needed) == ("unsure", None)
    assert "observed sample is the small one" in found.reason


def test_one_stretch_of_the_system_allows_for_its_correlation():
    rng = np.random.default_rng(3)
    stretches = signal.lfilter([1], [1, -0.8], rng.normal(size=(200, 500)))
    found = [validate(rng.normal(0, 0.1, 10), stretch) for stretch in stretches]
    assert np.mean([each.verdict == "differs" for each in found]) < 0.09
    assert np.mean([each.reliable for each in found]) > 0.8
    assert "correlated" in found[0].reason


@pytest.mark.parametrize("count", [25, 100, 500])
def test_successive_waits_seldom_convict_a_right_model(count):
    rng = np.random.default_rng(count)
    model = queue_waits(rng, 10, 20_000).mean(axis=1)
    stretches = queue_waits(rng, 150, count)
    found = [validate(model, waits) for waits in stretches]
    assert np.mean([each.verdict == "differs" and each.reliable for each in found]) <= 0.07
    plain = stats.ttest_ind(model, stretches[0], equal_var=False)
    assert (found[0].t, found[0].p_value) == pytest.approx((plain.statistic, plain.pvalue))


def test_five_skewed_days_seldom_convict_a_right_model_and_still_a_wrong_one():
    rng = np.random.default_rng(5)
    days = queue_waits(rng, 5000, 200).mean(axis=1)

    def differs(shift):
        pairs = ((rng.choice(days, 100) + shift, rng.choice(days, 5)) for _ in range(400))
        return np.mean([validate(*pair).verdict == "differs" for pair in pairs])

    assert differs(0) <= 0.06
    assert min(differs(1.3 * days.std()), differs(-1.3 * days.std())) >= 0.6


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_the_permutation_test_ignores_order_and_scale(scale):
    model, days = stats.expon.ppf((np.arange(60) + 0.5) / 60), np.array([0.3, 0.5, 0.4, 0.6, 0.45])
    found = validate(model[::-1] * scale, days * scale)
    assert (found.verdict, found.low, found.p_value < 0.01) == ("unsure", 0, True)


def test_a_tolerance_of_0_promises_no_replications():
    found = validate(MODEL, 5.5, 0)
    assert (found.verdict, found.runs_needed) == ("unsure", None)


def test_one_long_run_enters_by_its_automatic_interval():
    run = np.random.default_rng(4).exponential(size=5000)
    found, own = validate(SeriesMeasure((Tally("1", run),)), 1), analysis.steady_state_mean(run)
    assert (found.low, found.high) == pytest.approx((own.low - 1, own.high - 1))


def test_one_replication_of_arena_enters_by_its_own_half_width():
    found = validate(ReplicationMeasure(("1",), [10], arena_half_width=0.5), 9, 1.2)
    assert (found.low, found.high) == pytest.approx((0.5, 1.5))
    assert "times as long" in found.reason


@pytest.mark.parametrize(("factor", "hint"), [(60, "hours"), (1 / 24, "days"), (100, "percentage")])
def test_a_round_ratio_suggests_a_unit(factor, hint):
    assert hint in validate(MODEL, 5.5 * factor).reason
    assert "units" not in validate(MODEL, 55).reason


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((MODEL, "4,3"), "must be a number"),
        ((MODEL, ["a", "b"]), "must be numbers"),
        ((MODEL, []), "no observed value"),
        ((MODEL, np.nan), "no observed value"),
        ((MODEL, 4, -1), "0 or more"),
        ((MODEL, REAL[:4], None, True), "6 replications and 4 observed"),
        ((MODEL, 4, None, True), "each observed day"),
        (([5.0], 4), "two or more replications"),
        ((MODEL, SummaryMeasure(4, 1)), "its number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        validate(*arguments)


def test_more_runs_are_advised_while_the_model_is_the_noisy_side():
    model = 4.3 + stats.expon.ppf((np.arange(30) + 0.5) / 30, scale=4.9)
    observed = [8.1, 9.4, 7.7, 10.2, 8.8]
    found = validate(model, observed, 1.77)
    assert (found.verdict, "small one" in found.reason) == ("unsure", False)
    assert validate(np.tile(model, found.runs_needed // 30 + 1), observed, 1.77).verdict == "close"


@pytest.mark.parametrize(("observed", "way"), [(1, "too high"), (9, "too low")])
def test_it_says_which_way_the_model_is_off(observed, way):
    assert f"The model is {way}" in analysis.validate([4.8, 5.1, 5.0, 5.2, 4.9], observed).reason
