import numpy as np
import pytest
from scipy import stats

import analysis
from analysis import ReplicationMeasure, SeriesMeasure, Tally
from analysis.replications.mean import Shape, far_out

WAITS = np.array([1.2, 0.8, 2.5, 1.1, 0.9, 1.7, 14.0, 1.3, 3.9, 0.6])


@pytest.mark.parametrize(
    ("law", "count", "widest"),
    [
        (stats.norm(), 3, 1.3),
        (stats.norm(), 12, 1.15),
        (stats.expon(), 10, 1.6),
        (stats.lognorm(0.8), 25, 1.5),
        (stats.beta(12, 1), 15, 1.5),
        (stats.poisson(0.7), 20, 1.4),
    ],
    ids=lambda each: getattr(getattr(each, "dist", None), "name", None),
)
def test_it_covers_without_being_much_wider(law, count, widest):
    found = [analysis.replication_mean(row) for row in law.rvs((1000, count), random_state=1)]
    assert np.mean([each.holds(law.mean()) for each in found]) > 0.93
    assert np.median([each.half_width / each.textbook.half_width for each in found]) < widest


def test_only_the_arm_towards_the_tail_is_stretched():
    found, textbook = analysis.replication_mean(50 + WAITS), analysis.mean_interval(50 + WAITS)
    assert (found.textbook, found.shape) == (textbook, Shape.RIGHT_SKEWED)
    assert found.low == pytest.approx(textbook.low)
    lean = stats.skew(WAITS, bias=False) / 10**0.5
    stretch = 1 + 0.9 * lean + (1.7 + 23 / 9) * lean**2
    assert found.high == pytest.approx(found.mean + stretch * textbook.half_width)


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e200), (0, 1e-200), (0, -1)])
def test_it_follows_a_shift_a_scale_and_a_mirror(shift, scale):
    plain = analysis.replication_mean(200 + WAITS)
    moved = analysis.replication_mean(shift + scale * (200 + WAITS))
    limits = sorted((limit - shift) / scale for limit in (moved.low, moved.high))
    assert limits == pytest.approx([plain.low, plain.high])


def test_a_higher_level_never_narrows_it():
    found = [analysis.replication_mean(WAITS, level) for level in (0.5, 0.9, 0.99, 0.9999)]
    assert np.all(np.diff([each.high for each in found]) > 0)


def test_it_keeps_to_values_that_are_possible():
    assert analysis.replication_mean(WAITS).low == 0 > analysis.mean_interval(WAITS).low
    assert analysis.replication_mean(100 - WAITS).high == 100
    assert analysis.replication_mean([1, 2, 20]).low < 0  # three could all be positive by chance


@pytest.mark.parametrize("ones", [0, 1, 7, 20])
def test_zeros_and_ones_get_the_exact_binomial_interval(ones):
    found = analysis.replication_mean(np.arange(20) < ones)
    assert (found.low, found.high) == pytest.approx(stats.binomtest(ones, 20).proportion_ci())
    assert found.reliable
    assert ("All 20" in found.reason) == (ones in (0, 20))


def test_identical_results_say_what_could_go_unseen():
    found = analysis.replication_mean([0.3, 0.1 + 0.2] * 10)
    assert (found.reliable, found.half_width) == (False, 0)
    assert f"{1 - 0.025 ** (1 / 20):.0%} of replications" in found.reason


def runs(*rows):
    return SeriesMeasure(tuple(Tally(str(label), row) for label, row in enumerate(rows)))


def listed(values):
    return ReplicationMeasure(tuple(map(str, range(len(values)))), values)


def test_copies_are_doubted():
    a, b, c = np.random.default_rng(0).random((3, 500))
    assert "All 3 replications are copies" in analysis.estimate(runs(a, a, a)).doubt
    assert "Of the 4 replications, 1 repeats" in analysis.estimate(runs(a, b, c, b[:400])).doubt
    assert "4 repeat" in analysis.estimate(listed([*a[:4], *a[:9]])).doubt


def test_chance_ties_and_constants_are_not_copies():
    rng = np.random.default_rng(0)
    innocent = [
        runs(np.ones(99), np.ones(99)),
        runs(*(rng.random((30, 40)) < 0.01)),
        *map(listed, rng.poisson(3, (500, 10)).astype(float)),
    ]
    assert not any(analysis.estimate(measure).doubt for measure in innocent)


def test_a_very_large_sample_is_tested_without_a_warning(recwarn):
    rng = np.random.default_rng(2)
    assert analysis.normality_tests(rng.normal(size=6000)).normal
    assert not analysis.normality_tests(rng.exponential(size=6000)).normal
    assert not recwarn.list


@pytest.mark.parametrize(("mean", "count"), [(1.05, 5), (0.8, 10), (1.5, 3)])
def test_small_counts_that_look_like_shares_are_covered(mean, count):
    rng = np.random.default_rng(0)
    found = (analysis.replication_mean(rng.poisson(mean, count)) for _ in range(1500))
    assert np.mean([each.reliable and not each.holds(mean) for each in found]) < 0.065


def test_the_bootstrap_of_zeros_is_no_certainty():
    assert analysis.bootstrap_interval(np.zeros(50)).high == pytest.approx(1 - 0.025 ** (1 / 50))


def test_a_far_out_replication_is_found_and_seldom_imagined():
    tables = np.random.default_rng(1).normal(size=(2000, 10))
    assert np.mean([far_out(row) is not None for row in tables]) < 0.01
    assert np.mean([far_out(row + 12 * (np.arange(10) == 6)) == 6 for row in tables]) > 0.95
