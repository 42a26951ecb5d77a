import numpy as np
import pytest

import analysis
from analysis import InputError, SeriesMeasure, Status, Steps, Tally, find_warmup
from analysis.warmup.cycles import Cycle, find_period
from analysis.warmup.cycles.clock import count_before
from analysis.warmup.cycles.profile import cycle_profile
from benchmarks import schedules
from benchmarks.schedules import ACYCLIC, CYCLIC, NOISE, log, waits, wave

HOURLY = log(NOISE, 10, wave(24, 1), step=1)


def drawn(draw, length, replications=1, seed=0):
    rng = np.random.default_rng(seed)
    return SeriesMeasure(tuple(draw(rng, length) for _ in range(replications)), time_unit="hours")


@pytest.mark.parametrize("schedule", [*CYCLIC, *ACYCLIC], ids=lambda schedule: schedule.name)
def test_the_period_is_found_where_there_is_one_and_only_there(schedule):
    for length, replications in schedule.studies:
        found = find_period(drawn(schedule.draw, length, replications).runs)
        assert (found or 0) == pytest.approx(schedule.period or 0, rel=0.01)


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-200), (0, 1e200), (0, -1)])
def test_the_advice_does_not_depend_on_the_unit_of_the_values(shift, scale):
    measure = drawn(HOURLY, 350, 5)
    moved = tuple(Tally("", shift + scale * run.values, run.times) for run in measure.runs)
    assert find_warmup(SeriesMeasure(moved, time_unit="hours")) == find_warmup(measure)


@pytest.mark.parametrize("shape", [np.ones_like, np.sqrt, lambda t: 0.1 * t, lambda t: t > 500])
@pytest.mark.parametrize("copies", [1, 4])
def test_output_without_noise_has_no_cycle(shape, copies):
    assert find_period([Tally("", 0.1 * shape(np.arange(1000.0)))] * copies) is None


def test_noise_that_the_replications_share_is_no_cycle():
    rng = np.random.default_rng(1)
    shared = NOISE(rng, 2000)
    for own in (0, 0.1, 1):
        assert find_period([Tally("", shared + own * NOISE(rng, 2000)) for _ in range(5)]) is None


def test_a_fast_cycle_in_a_long_run_is_not_taken_for_its_alias():
    assert find_period(drawn(log(NOISE, 30, wave(7, 1)), 300_000).runs) == 7


def test_stamps_are_counted_as_numpy_counts_them():
    stamps = np.sort(np.random.default_rng(2).integers(0, 50_000, 123_457)).astype(float)
    edges = np.arange(-2, 50_003, 0.5)
    assert np.array_equal(count_before(stamps, edges), np.searchsorted(stamps, edges))


@pytest.mark.parametrize("hours", [168, 350, 361])
def test_the_cut_leaves_whole_days_of_a_log(hours):
    found = find_warmup(drawn(HOURLY, hours, 10))
    assert (found.period, hours - found.warmup) == (24, 24 * found.cycles)
    assert found.reliable
    assert f"{found.cycles} days of 24 hours" in found.reason


def test_a_tally_ends_with_its_last_day_and_not_with_its_last_observation():
    shop = waits(12, 0.07, schedules.window(24, 9, 17))
    cycle = Cycle.of(drawn(shop, 240, 3).runs, 24)
    assert (cycle.start, cycle.end, cycle.whole(0), cycle.whole(30)) == (0, 240, 0, 48)


def test_runs_that_are_settled_from_the_start_are_kept_whole():
    settled = log(lambda rng, n: rng.normal(size=n), 10, wave(24, 1), step=1)
    found = find_warmup(drawn(settled, 120, 10))
    assert (found.warmup, found.cycles, found.reliable) == (0, 5, True)


def test_the_period_can_be_stated_or_ruled_out():
    measure = drawn(HOURLY, 500, 5)
    assert [find_warmup(measure, period).period for period in (48, None, 0)] == [48, None, None]
    assert (500 - find_warmup(measure, 48).warmup) % 48 == 0
    assert find_warmup(measure, 400).status is Status.TOO_SHORT
    for wrong in (-1, np.nan, np.inf, "daily"):
        with pytest.raises(InputError, match="The period must"):
            find_warmup(measure, wrong)


def test_a_trend_under_a_cycle_is_still_drift():
    overloaded = waits(10, 0.11, wave(24, 0.7))
    assert find_warmup(drawn(overloaded, 336, 10)).status is Status.DRIFTING


def test_one_runs_interval_has_the_width_that_its_noise_alone_gives():
    studies = [drawn(log(NOISE, 10, wave(250, 1)), 2100, seed=seed) for seed in range(60)]
    found = [analysis.estimate(measure).interval for measure in studies]
    theory = 1.96 / (1 - 0.7) / np.sqrt(2000)
    assert np.median([each.half_width for each in found]) == pytest.approx(theory, rel=0.3)
    assert sum(each.holds(10) for each in found) >= 54
    assert analysis.estimate(studies[0], period=None).interval.half_width > 3 * theory


def test_one_runs_mean_is_that_of_its_observations_in_whole_cycles():
    measure = drawn(waits(10, 0.06, wave(24, 0.7)), 1450)
    assert analysis.estimate(measure, 100).mean == pytest.approx(measure.runs[0].mean(106))


def two_levels(label, days, high):
    return Steps(label, np.tile([0, high], days), np.arange(2 * days) * 12.0, 24.0 * days)


def test_the_bias_of_a_part_cycle_is_what_it_adds_to_the_mean():
    run = two_levels("1", 10, 8)
    for warmup in (0, 6, 36, 41.5):
        assert Cycle.of([run], 24).part_cycle_bias(warmup) == pytest.approx(run.mean(warmup) - 4)


def test_the_profile_is_the_mean_at_each_time_of_day_with_a_t_interval():
    runs = [two_levels(str(high), 5, high) for high in (7, 8, 9)]
    profile = cycle_profile(Cycle.of(runs, 24), 30, 4, 0.95)
    expected = analysis.mean_interval([7, 8, 9])
    assert profile.means == pytest.approx([0, 0, 8, 8])
    assert (profile.low[3], profile.high[3]) == pytest.approx((expected.low, expected.high))
    assert (profile.varies, profile.plateau(profile.peak)) == (True, (12, 24))


def test_a_flat_profile_claims_no_peak():
    flat = [drawn(log(NOISE), 2400, seed=seed) for seed in range(20)]
    assert sum(cycle_profile(Cycle.of(m.runs, 24), 24, 24, 0.95).varies for m in flat) <= 1


def test_the_wards_interval_holds_its_true_mean():
    held = 0
    for seed in range(30):
        ward = analysis.example("ward", seed=seed).scenarios[0]
        beds = ward["Beds in use"]
        found = analysis.estimate(beds, find_warmup(beds).warmup)
        held += found.interval.holds(ward.true_means["Beds in use"])
    assert held >= 26
