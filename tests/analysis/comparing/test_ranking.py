from itertools import permutations

import numpy as np
import pytest
from statsmodels.stats.proportion import confint_proportions_2indep

import analysis
from analysis.comparing.gaps import row_gaps
from analysis.comparing.lineup import Ranking, judged_pairs
from analysis.deciding.textbook import distances_from_best


@pytest.mark.parametrize("paired", [True, False])
def test_a_skewed_difference_is_covered(paired):
    rng = np.random.default_rng(0)
    a = rng.exponential(3, (4000, 12))
    b = (a if paired else rng.exponential(3, a.shape)) / 3
    gaps = row_gaps(a, b, paired)
    low, high = gaps.limits(0.95)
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


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize("count", [2, 4])
def test_a_sole_contender_differs_from_every_other_by_compares_own_rule(paired, count):
    rng, winners = np.random.default_rng(count), 0
    for _ in range(40):
        samples = {str(i): 1.5 * i + rng.gamma(4, 0.5, 10) for i in range(count)}
        ranking = Ranking.of(samples, 0.95, paired)
        differ = {
            (a, b): analysis.compare(samples[a], samples[b], ranking.level_of_each, paired).differ
            for a, b in permutations(samples, 2)
        }
        pairs = judged_pairs(ranking.lineup, 0.95)
        assert all(row.differ == differ[row.a, row.b] for row in pairs.itertuples())
        for larger in (True, False):
            first, *others = kept = ranking.contenders(larger)
            assert (not others) == all(differ[first, name] for name in samples if name != first)
            table = distances_from_best(ranking, larger)
            assert set(table["scenario"][table["contender"]]) == set(kept)
            winners += not others
    assert 0 < winners < 80


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stated", [True, False])
def test_a_beaten_scenario_does_not_set_the_plan(paired, sign, stated):
    noise = np.random.default_rng(3).normal(size=(3, 10))

    def plan(spread):
        samples = {"A": noise[0], "B": noise[1], "C": spread * noise[2] - sign * 500}
        direction = sign > 0 if stated else None
        return analysis.replications_to_select(samples, 0.25, 0.95, paired, direction)

    assert plan(1) == plan(40)
    assert plan(40)["A"] > plan(40)["C"] == 10


@pytest.mark.parametrize("paired", [True, False])
def test_planning_among_the_contenders_keeps_the_guarantee(paired):
    rng, right = np.random.default_rng(4), 0
    means, spreads = np.array([[1, 0, 0, -9]]).T, np.array([[2, 1, 2, 4]]).T
    for _ in range(300):
        runs = dict(zip("ABCD", means + spreads * rng.normal(size=(4, 2000)), strict=True))
        pilot = {name: values[:10] for name, values in runs.items()}
        totals = analysis.replications_to_select(pilot, 1, 0.95, paired, larger_is_better=True)
        kept = Ranking.of(pilot, 0.95, paired).contenders(True)
        right += max(kept, key=lambda name: runs[name][: totals[name]].mean()) == "A"
    assert right >= 0.95 * 300
