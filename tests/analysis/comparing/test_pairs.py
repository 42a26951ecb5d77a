import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.oneway import anova_oneway
from statsmodels.stats.power import TTestPower

import analysis
from analysis import InputError, ReplicationMeasure, SeriesMeasure, SummaryMeasure, Tally
from analysis.deciding.textbook import equicorrelated_t, rinott_constant

# Rossetti, Simulation Modeling using the Kotlin Simulation Library, sections 5.7.3 and 5.7.4.
KSL = {
    "One": [63.72, 32.24, 40.28, 36.94, 36.29, 56.94, 34.1, 63.36, 49.29, 87.2],
    "Two": [63.06, 31.78, 40.32, 37.71, 36.79, 57.93, 33.39, 62.92, 47.67, 80.79],
    "Three": [57.74, 29.65, 36.52, 35.71, 33.81, 51.54, 31.39, 57.24, 42.63, 67.27],
    "Four": [62.63, 31.56, 39.87, 37.35, 36.65, 57.15, 33.3, 62.21, 47.46, 79.6],
}


def test_pairing_is_by_label_not_position():
    a = ReplicationMeasure(("1", "2", "3"), [10, 20, 30])
    b = ReplicationMeasure(("3", "1", "2"), [29, 9, 19])
    found = analysis.compare(a, b)
    assert (found.paired, found.interval.mean, found.interval.half_width) == (True, 1, 0)


def test_unequal_counts_are_paired_on_those_that_both_have():
    a, b = KSL["One"], KSL["Three"][:6]
    assert analysis.compare(a, b, paired=False).interval == analysis.welch_interval(a, b)
    assert analysis.compare(a, b, paired=True).interval == analysis.paired_interval(a[:6], b)


@pytest.mark.parametrize(("count", "blanks"), [(20, [6]), (10, [0, 9]), (4, [1])])
def test_blanks_leave_the_other_replications_paired(count, blanks):
    a = np.random.default_rng(1).normal(20, 5, count)
    b = a + np.linspace(1, 1.01, count)
    b[blanks] = np.nan
    with pytest.warns(UserWarning, match="Left out"):
        found = analysis.compare(a, b)
    expected = stats.ttest_rel(a, b, nan_policy="omit").confidence_interval()
    assert (found.interval.low, found.interval.high) == pytest.approx(tuple(expected))
    assert (len(found.pairing.labels), found.differ) == (count - len(blanks), True)


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_rounding_error_is_no_difference(paired, scale):
    samples = {"a": [(0.1 + 0.2) * scale] * 5, "b": [0.3 * scale] * 5}
    assert not analysis.compare(*samples.values(), paired=paired).differ
    assert analysis.paired_interval(*samples.values()).holds(0)
    assert analysis.welch_interval(*samples.values()).holds(0)
    assert not analysis.bonferroni_intervals(samples, paired=paired)["differ"].any()
    assert analysis.screen_for_best(samples, paired=paired) == ("a", "b")
    assert analysis.anova(samples, paired).p_value == 1
    assert not analysis.factor_effects(samples, {"a": {"x": 0}, "b": {"x": 1}})["significant"][0]
    assert analysis.compare([0.3000001 * scale] * 5, samples["b"], paired=paired).differ


def test_welchs_anova_matches_statsmodels():
    samples = KSL | {"Four": np.multiply(KSL["Four"][:4], 3)}
    found = analysis.anova(samples, equal_variances=False)
    expected = anova_oneway(list(samples.values()), use_var="unequal")
    assert (found.statistic, found.df_within, found.p_value) == pytest.approx(
        (expected.statistic, expected.df_denom, expected.pvalue)
    )


def test_welchs_anova_takes_a_constant_scenario_as_known():
    found = analysis.anova({"a": [50.0] * 4, "b": KSL["Three"]}, equal_variances=False)
    assert found.p_value == pytest.approx(stats.ttest_1samp(KSL["Three"], 50).pvalue)


def test_sorted_columns_are_not_paired_by_default():
    ranks = ReplicationMeasure(("1", "2", "3"), [1, 2, 3], pairable=False)
    assert not analysis.compare(ranks, [2, 3, 5]).paired


def test_what_common_random_numbers_bought():
    a, b = np.array(KSL["One"]), np.array(KSL["Two"])
    pairing = analysis.compare(a, b).pairing
    assert pairing.correlation == pytest.approx(stats.pearsonr(a, b).statistic)
    assert pairing.variance_ratio == pytest.approx((a - b).var() / (a.var() + b.var()))


def test_the_count_that_settles_a_comparison_has_eighty_percent_power():
    gaps = np.subtract(KSL["One"], KSL["Two"])
    expected = TTestPower().solve_power(gaps.mean() / gaps.std(ddof=1), alpha=0.05, power=0.8)
    assert analysis.compare(KSL["One"], KSL["Two"]).to_settle == pytest.approx(expected, abs=1.5)
    assert analysis.compare(KSL["One"], KSL["Three"]).to_settle is None


def test_summaries_with_n_give_welchs_interval():
    each = [analysis.mean_interval(KSL[name], 0.9) for name in ("One", "Three")]
    found = analysis.compare(*(SummaryMeasure(i.mean, i.half_width, 10, 0.9) for i in each))
    assert found.interval.low == pytest.approx(
        analysis.welch_interval(KSL["One"], KSL["Three"]).low
    )
    with pytest.raises(InputError, match="number of replications"):
        analysis.compare(SummaryMeasure(1, 0.1), SummaryMeasure(2, 0.1))


def test_long_runs_are_compared_through_their_batch_means():
    rng = np.random.default_rng(4)
    a, b = (SeriesMeasure((Tally("1", rng.normal(mean, 1, 20_000)),)) for mean in (5, 4))
    found = analysis.compare(a, b).interval
    assert found.holds(1)
    assert found.half_width == pytest.approx(1.96 * (2 / 20_000) ** 0.5, rel=0.4)


def test_bonferroni_gives_five_comparisons_at_ninety_percent_ninety_eight_each():
    six = KSL | {"Five": np.sqrt(KSL["One"]), "Six": np.log(KSL["Two"])}
    table = analysis.bonferroni_intervals(six, 0.9, paired=True, baseline="Two")
    assert list(table["level"]) == pytest.approx([0.98] * 5)
    for row in table.itertuples():
        expected = stats.ttest_rel(six[row.a], six["Two"]).confidence_interval(0.98)
        assert (row.low, row.high) == pytest.approx(tuple(expected))


def test_all_pairs_reproduce_the_published_intervals():
    table = analysis.bonferroni_intervals(KSL, 1 - 6 * 0.05, paired=True)
    lows = [-0.7171639, 1.8671699, -0.4180697, 2.4227030, 0.2115552, -6.6730631]
    highs = [2.3171639, 9.5048301, 2.9340697, 7.3492970, 0.7044448, -2.1829369]
    assert (list(table["low"]), list(table["high"])) == (pytest.approx(lows), pytest.approx(highs))


def test_one_way_anova_matches_scipy_with_unequal_counts():
    samples = KSL | {"Four": KSL["Four"][:4]}
    found, expected = analysis.anova(samples), stats.f_oneway(*samples.values())
    assert (found.statistic, found.p_value) == pytest.approx((expected.statistic, expected.pvalue))


def test_blocked_anova_matches_statsmodels_and_the_paired_t_test():
    long = pd.DataFrame(KSL).reset_index().melt("index")
    expected = AnovaRM(long, "value", "index", within=["variable"]).fit().anova_table["F Value"]
    assert analysis.anova(KSL, paired=True).statistic == pytest.approx(expected.iloc[0])
    two = {name: KSL[name] for name in ("One", "Two")}
    assert analysis.anova(two, paired=True).p_value == pytest.approx(
        stats.ttest_rel(*two.values()).pvalue
    )


def test_published_screening_and_second_stage():
    assert analysis.screen_for_best(KSL, paired=True) == ("One", "Two")
    assert analysis.screen_for_best(KSL, paired=True, larger_is_better=False) == ("Three",)
    assert set(analysis.replications_to_select(KSL, 2.0, paired=True).values()) == {45}
    # The tightest published limit for One is 48.5865, against its mean of 50.036.
    table = analysis.compare_with_best(KSL, paired=True, larger_is_better=False)
    assert table["high"][0] == pytest.approx(5.686 + 48.5865 - 44.35, abs=1e-3)


@pytest.mark.parametrize(
    ("larger", "limits"),
    [
        (True, [[0, 0.8], [-0.8, 0], [-5.686, 0], [-1.258, 0]]),
        (False, [[0, 5.686], [0, 4.886], [-4.428, 0], [0, 4.428]]),
    ],
)
def test_the_published_algebra_of_comparison_with_the_best(larger, limits):
    noiseless = {name: [np.mean(values)] * 2 for name, values in KSL.items()}
    table = analysis.compare_with_best(noiseless, larger_is_better=larger)
    np.testing.assert_allclose(table[["low", "high"]], limits, atol=1e-9)


def test_hsus_margin():
    table = analysis.compare_with_best(KSL, pooled=True)
    pooled_sd = np.sqrt(np.mean([np.var(values, ddof=1) for values in KSL.values()]))
    margin = equicorrelated_t(3, 0.95, 36) * pooled_sd * np.sqrt(2 / 10)
    assert (table["low"][0], table["high"][0]) == pytest.approx((0.8 - margin, 0.8 + margin))


@pytest.mark.parametrize(
    ("k", "level", "df", "h"),
    [
        (10, 0.975, 50, 4.045),
        (1000, 0.975, 50, 6.057),
        (10_000, 0.975, 50, 6.893),
        (1000, 0.9, 50, 5.488),
        (20_000, 0.95, 50, 6.878),
        (2, 0.9, 9, 1.9986),
        (4, 0.95, 19, 3.2032),
        (10, 0.95, 99, 3.6316),
    ],
)
def test_rinotts_constants(k, level, df, h):
    assert rinott_constant(k, level, df) == pytest.approx(h, abs=0.005)


@pytest.mark.parametrize(
    ("df", "values"),
    [
        (5, (2.4403, 2.6821, 3.2979)),
        (10, (2.1509, 2.3376, 2.8080)),
        (27, (1.9976, 2.1552, 2.5509)),
        (60, (1.9522, 2.1040, 2.4762)),
    ],
)
def test_published_equicorrelated_t_quantiles(df, values):
    assert [equicorrelated_t(dim, 0.95, df) for dim in (2, 3, 9)] == pytest.approx(
        values, abs=0.003
    )


def test_rinotts_totals_follow_each_scenarios_variance():
    totals = analysis.replications_to_select(KSL, 5.0)
    assert totals == {
        name: np.ceil((3.4763 * np.std(v, ddof=1) / 5) ** 2) for name, v in KSL.items()
    }
