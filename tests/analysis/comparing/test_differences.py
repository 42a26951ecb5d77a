import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.proportion import confint_proportions_2indep

import analysis
from analysis import ReplicationMeasure
from analysis.comparing.differences import row_differences
from analysis.comparing.matching import Why, matching_of


@pytest.mark.parametrize("paired", [True, False])
def test_a_skewed_difference_is_covered(paired):
    rng = np.random.default_rng(0)
    a = rng.exponential(3, (4000, 12))
    b = (a if paired else rng.exponential(3, a.shape)) / 3
    gaps = row_differences(a, b, paired)
    low, high = gaps.bounds(0.95)
    assert np.mean((low <= 2) & (high >= 2)) > 0.935
    assert np.mean(np.abs(gaps.mean - 2) <= gaps.t_half_widths(0.95)) < 0.925


def test_two_shares_get_agresti_and_caffos_interval():
    found = analysis.compare(np.arange(20) < 7, np.arange(30) < 2, paired=False).headline
    expected = confint_proportions_2indep(7, 20, 2, 30, method="agresti-caffo")
    assert (found.low, found.high) == pytest.approx(expected)


@pytest.mark.parametrize("paired", [True, False])
def test_two_ones_against_two_zeros_is_no_proof(paired):
    assert not analysis.compare([1, 1], [0, 0], paired=paired).differ
    assert analysis.compare([1] * 8, [0] * 8, paired=paired).differ


def runs(values, first=0):
    return ReplicationMeasure(tuple(map(str, range(first, first + len(values)))), values)


def test_two_scenarios_are_paired_just_when_pearsons_test_says_so():
    rng, seen = np.random.default_rng(1), set()
    for _ in range(200):
        a, b = rng.normal(size=(2, 8)) + 0.7 * rng.normal(size=8)
        p = stats.pearsonr(a, b, alternative="greater").pvalue
        seen.add(paired := analysis.compare(1e9 + a, 1e-200 * b).paired)
        assert paired == (p < 0.05 or p > 0.99)
    assert seen == {True, False}


@pytest.mark.parametrize(("shared", "least", "most"), [(0, 0.02, 0.1), (0.7, 0.85, 1)])
def test_many_scenarios_pool_their_evidence_of_correlation(shared, least, most):
    rng = np.random.default_rng(2)
    tables = rng.normal(size=(400, 8, 10)) + shared * rng.normal(size=(400, 1, 10))
    paired = [
        matching_of([runs(row[: 10 - k % 3]) for k, row in enumerate(t)]).paired for t in tables
    ]
    assert least <= np.mean(paired) <= most


def test_seeds_and_the_users_word_pair_without_evidence():
    sides = [runs([1.0, 2, 3, 4]), runs([2.0, 4, 1, 3])]
    found = [matching_of(sides, *how) for how in ((None,), (None, True), (True,), (False, True))]
    assert [(each.paired, each.why) for each in found] == [
        (False, Why.UNCORRELATED),
        (True, Why.SEEDS),
        (True, Why.STATED),
        (False, Why.STATED),
    ]
    assert not matching_of([sides[0], runs([1.0, 2], first=9)], True).paired


def test_more_runs_of_one_side_do_not_undo_a_sharp_pairing():
    rng = np.random.default_rng(3)
    common = rng.normal(0, 10, 40)
    a, b = common + rng.normal(size=40), common[:10] + 3 + rng.normal(size=10)
    assert analysis.compare(a, b).differ


def test_winning_more_runs_never_shows_less():
    base = np.array([13, 17, 14, 11, 15, 19, 13, 12, 15, 16.0])
    lows = [analysis.compare(base, base - (np.arange(10) < k)).headline.low for k in range(7, 11)]
    assert lows == sorted(lows)
    assert 0 < lows[0] < lows[-1] < 1


def test_equal_gaps_leave_room_for_another():
    base = np.array([13, 15, 12, 14, 13.0])
    found = analysis.compare(base + 1, base)
    assert found.headline.half_width == pytest.approx(1 - 0.025 ** (1 / 5))
    assert not analysis.compare([2, 2, 2], [5, 5, 5]).reliable


def test_the_textbook_test_is_scipys():
    a, b = [3.1, 4.0, 2.2, 5.5, 3.9], [6.0, 5.2, 9.9, 7.1]
    found, expected = analysis.compare(a, b).interval, stats.ttest_ind(a, b, equal_var=False)
    assert (found.t, found.df, found.p_value) == pytest.approx(
        (expected.statistic, expected.df, expected.pvalue)
    )
    levels = {"a": {"x": 1}, "b": {"x": 0}}
    for table in (
        analysis.factor_effects({"a": a, "b": b}, levels),
        analysis.metamodel({"a": a, "b": b}, levels).coefficients,
    ):
        assert tuple(table.iloc[-1][["t", "df", "p_value"]]) == pytest.approx(
            (found.t, found.df, found.p_value)
        )
