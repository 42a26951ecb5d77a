import numpy as np
import pytest

import analysis
from analysis import InputError
from analysis.models import EXAMPLES, demonstrations, theory


def assert_holds_its_true_means(study, warmup=0.0):
    table = study.summary(level=0.999, warmup=warmup)
    known = [(row, study[row.scenario].true_means.get(row.measure)) for row in table.itertuples()]
    known = [(row, truth) for row, truth in known if truth is not None]
    assert known
    for row, truth in known:
        assert abs(row.mean - truth) <= row.half_width < 0.2 * truth, row


def test_theory_matches_textbook_figures():
    assert theory.mmc(1, 1 / 0.9).wait == pytest.approx(8.1)
    assert theory.mmc(1, 1 / 1.6, 2).wait == pytest.approx(0.8**2 / (1 - 0.8**2) * 1.6)
    assert theory.mg1(0.8, 1, 0).wait == pytest.approx(2)  # M/D/1 waits half as long as M/M/1


@pytest.mark.parametrize(
    ("name", "parameters", "warmup"),
    [
        ("mm1", {"load": 0.7, "replications": 20}, 1500),
        ("ar1", {"replications": 10}, 500),
        ("bank", {"days": 100}, 0),
        ("designs", {"load": 0.7, "replications": 20, "customers": 4000}, 0),
        ("designs", {"load": 0.7, "replications": 20, "customers": 4000, "common": 0}, 0),
        ("factorial", {"replications": 30, "customers": 5000}, 0),
    ],
)
def test_each_model_agrees_with_theory(name, parameters, warmup):
    assert_holds_its_true_means(analysis.example(name, **parameters), warmup)


def test_the_bank_open_all_day_approaches_erlangs_wait_and_obeys_littles_law():
    bank = analysis.example("bank", service=3, hours=24, days=100).scenarios[0]
    waits, lengths = bank["Wait in queue"], bank["Queue length"]
    assert analysis.mean_interval(waits.replications(200).values, 0.999).holds(
        theory.mmc(1, 1 / 3, 4).wait
    )
    day, line = waits.runs[0], lengths.runs[0]
    assert line.mean() * line.end == pytest.approx(day.values.sum())


def test_the_starting_queue_is_there_at_time_zero():
    run = analysis.example("mm1", queue=40, customers=500).scenarios[0]["Queue length"].runs[0]
    assert run.values[run.times == 0][-1] == 40


def test_ar1_has_its_correlation_and_start():
    values = (
        analysis.example("ar1", phi=0.9, start=0, length=100_000)
        .scenarios[0]["Value"]
        .runs[0]
        .values
    )
    assert values[0] == pytest.approx(10, abs=4)
    assert analysis.correlogram(values[200:], 2)[1:] == pytest.approx([0.9, 0.81], abs=0.01)


def test_common_random_numbers_correlate_the_designs():
    def correlation(common):
        a, b, *_ = analysis.example("designs", common=common, replications=20).scenarios
        return analysis.compare(a["Time in system"], b["Time in system"]).pairing.correlation

    assert correlation(1) > 0.95
    assert abs(correlation(0)) < 0.6


def test_links_keep_their_numbers():
    """A lecturer's link names a seed, so the streams must not change between releases."""
    means = {
        name: analysis.example(name).summary()["mean"][0]
        for name in ("mm1", "bank", "ar1", "designs", "factorial")
    }
    assert list(means.values()) == pytest.approx(
        [5.854587, 12.419328, 99.149521, 4.130088, 0.4612417]
    )


@pytest.mark.parametrize(
    ("given", "expected"),
    [("1e99", 1.2), ("-inf", 0.3), ("nan", 0.85), ("x", 0.85), (None, 0.85), ("0.5", 0.5)],
)
def test_parameters_from_an_address_are_bounded(given, expected):
    assert EXAMPLES["mm1"].bounded({"load": given})["load"] == expected


def test_a_script_is_told_of_a_parameter_out_of_range():
    with pytest.raises(InputError, match=r"load 0\.3 to 1\.2"):
        analysis.example("mm1", load=5)


def test_the_demonstrations_show_what_they_claim():
    hits = [
        i.holds(10) for seed in range(10) for i in demonstrations.hundred_intervals(seed, 10, 0.95)
    ]
    assert np.mean(hits) == pytest.approx(0.95, abs=0.02)
    coverage = demonstrations.coverage_by_load(1, 5000, 30, 0.95).set_index("load")
    assert coverage["naive"][0.9] < 0.3 < coverage["batch_means"][0.9] < coverage["automatic"][0.5]
    tradeoff = demonstrations.bias_and_variance(1, 0.8, 50)
    assert tradeoff.bias[0] > 5 * tradeoff.bias[60]
    assert tradeoff.sd[-1] > 2 * tradeoff.sd[60]
    both = demonstrations.common_or_independent(1, 0.03, 15, 0.95)
    assert both["Common"][1].half_width < both["Independent"][1].half_width / 3
    last = demonstrations.error_and_risk(1, 400, 0.95).iloc[-1]
    assert (last["confidence"], last["prediction"]) == pytest.approx((0.196, 3.92), rel=0.12)
    false = demonstrations.false_findings(1, 10, 10, 0.95)
    assert false["unadjusted"].iloc[0] == pytest.approx(0.05, abs=0.015)
    assert false["bonferroni"].iloc[-1] < 0.06 < 0.5 < false["unadjusted"].iloc[-1]
