import math

import numpy as np
import pytest
from scipy import stats

import analysis
from analysis import InputError

BANK = analysis.example("bank-delay").scenarios[0]["Wait in queue"].values
OFFICE = analysis.example("licence-office").scenarios[0]["Time in system"].values


def test_worked_replication_counts():
    assert analysis.replications_needed(BANK, half_width=2, level=0.9) == 39
    assert analysis.replications_needed(BANK, relative_error=0.1, level=0.9) == 174
    plan = analysis.replication_plan(OFFICE, half_width=3)
    assert (plan.needed, plan.by_ratio) == (24, 28)


def test_rossettis_plans_from_a_half_width():
    plan = analysis.plan_from_half_width(9.09, 5, target=1)
    assert (plan.by_ratio, plan.by_normal) == (414, 206)
    assert analysis.plan_from_half_width(0.06, 32, target=0.02).by_ratio == 288


@pytest.mark.parametrize("target", [0.3, 1, 4, 5.2, 50])
def test_the_count_is_the_least_that_meets_the_target(target):
    counts = np.arange(len(BANK), 5000)
    enough = stats.t.ppf(0.975, counts - 1) * BANK.std(ddof=1) / np.sqrt(counts) <= target
    assert analysis.replications_needed(BANK, half_width=target) == counts[enough][0]


def test_a_tiny_target_is_answered_without_counting_up_to_it():
    assert analysis.replications_needed(BANK, half_width=1e-9) > 10**20


def draws(mean, sd, indices):
    return [mean + sd * np.random.default_rng(i).normal() for i in indices]


@pytest.mark.parametrize(("mean", "sd", "n"), [(100, 4, 3), (1, 1, 332), (44, 27, 171)])
def test_hoads_rule_matches_sim_tools(mean, sd, n):
    assert analysis.hoad_replications(draws(mean, sd, range(500)), 0.1, look_ahead=10) == n


@pytest.mark.parametrize(("mean", "sd", "n"), [(7, 0.2, 5), (10, 2, 58), (50, 1, 4)])
def test_the_first_crossing_matches_sim_tools(mean, sd, n):
    values = draws(mean, sd, range(1, 101))
    assert analysis.hoad_replications(values, 0.05, look_ahead=0, fewest=4) == n


def test_hoads_rule_waits_for_its_look_ahead():
    steady = [100, 100.1, 99.9, 100, 100.1, 99.9, 100, 100.1]
    assert analysis.hoad_replications(steady, 0.05) == 3
    assert analysis.hoad_replications(steady[:-1], 0.05) is None


def test_hoads_rule_does_not_stop_on_equal_values():
    assert analysis.hoad_replications([7.0] * 50, 0.05) is None
    assert analysis.hoad_replications([0.3, 0.1 + 0.2] * 25, 0.05) is None
    served = np.where(np.arange(400) % 40 == 30, 0.0, 1.0)
    stop = analysis.hoad_replications(served, 0.05)
    exact = stats.binomtest(int(served[:stop].sum()), stop).proportion_ci()
    assert (exact.high - exact.low) / 2 <= 0.05 * served[:stop].mean()


@pytest.mark.parametrize(
    ("pilot", "target"), [([1.0] * 17 + [3, 5, 30], 2), ([0] * 19 + [1], 0.05)]
)
def test_the_plan_for_skewed_results_gives_the_half_width_that_is_shown(pilot, target):
    plan = analysis.replication_plan(pilot, half_width=target)
    assert plan.advised == plan.for_shape > plan.needed
    enough = math.ceil(plan.advised / len(pilot))
    assert analysis.replication_mean(pilot * enough).half_width <= target
    assert analysis.replication_mean(pilot * (plan.needed // len(pilot))).half_width > target


def test_balanced_results_keep_the_textbook_plan():
    assert analysis.replication_plan(OFFICE, half_width=3).advised == 24


def test_centeno_and_reyes_run_length():
    assert analysis.run_length(3000, 20, 900, rate=12 / 60) == pytest.approx(93_900)


@pytest.mark.parametrize(
    "target", [{}, {"half_width": 1, "relative_error": 0.1}, {"half_width": 0}, {"half_width": -1}]
)
def test_exactly_one_positive_target_is_needed(target):
    with pytest.raises(InputError, match="half-width"):
        analysis.replications_needed(BANK, **target)


def test_the_surer_count_meets_the_target_nine_times_in_ten():
    met = []
    for runs in np.random.default_rng(0).normal(size=(1000, 1500)):
        plan = analysis.replication_plan(runs[:10], half_width=0.25)
        met.append(
            [analysis.mean_interval(runs[:n]).half_width <= 0.25 for n in (plan.needed, plan.surer)]
        )
    usual, surer = np.mean(met, axis=0)
    assert usual < 0.55
    assert 0.88 < surer < 0.95
