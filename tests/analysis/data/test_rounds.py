"""Study.extend: every replication counts once, and pairs stay pairs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import analysis
from analysis import (
    InputError,
    ReplicationMeasure,
    Scenario,
    SeriesMeasure,
    Steps,
    Study,
    SummaryMeasure,
    Tally,
)

WAITS = np.random.default_rng(3).normal([[9], [6], [5]], 0.5, (3, 60))


def scenario(name="A", first=1, factors=None, **measures):
    def measure(values):
        return ReplicationMeasure(tuple(str(first + k) for k in range(len(values))), values)

    return Scenario(name, {n: measure(v) for n, v in measures.items()}, factors or {})


def lone(values, first=1, **others):
    return Study((scenario("A", first, wait=values, **others),))


def by_label(study, name="A", measure="wait"):
    results = study[name][measure].replications()
    return dict(zip(results.labels, results.values, strict=True))


def holds(study, values):
    assert sorted(by_label(study).values()) == pytest.approx(sorted(values), rel=1e-12)
    assert not study.doubts


@pytest.mark.parametrize(
    ("start", "stop", "first"),
    [(10, 20, 11), (0, 30, 1), (10, 20, 1), (5, 15, 6), (5, 15, 1), (0, 15, 11), (0, 4, 1)],
)
def test_each_replication_counts_once_however_it_is_numbered(start, stop, first):
    study = lone(WAITS[0, :10]).extend(lone(WAITS[0, start:stop], first))
    holds(study, WAITS[0, : max(stop, 10)])
    assert study.rounds == 1 + (stop > 10)


@pytest.mark.parametrize("coarsen", [lambda v: v.round(2), lambda v: np.floor(v * 1e4) / 1e4])
def test_a_rerun_printed_to_other_digits_repeats_and_the_finer_values_stay(coarsen):
    fine, coarse = WAITS[0, :20], coarsen(WAITS[0, :20])
    holds(lone(fine[:10]).extend(lone(coarse)), [*fine[:10], *coarse[10:]])
    holds(lone(coarse[:10]).extend(lone(fine)), fine)


def test_two_batches_of_seeds_can_each_be_rerun_for_longer():
    a, b = WAITS[0, :30], WAITS[0, 30:]
    study = lone(a[:10])
    for values in (b[:10], b[:10], a[:20], b[:15], a, b):
        study = study.extend(lone(values))
    holds(study, WAITS[0])
    assert study.rounds == 6


def test_a_file_of_everything_so_far_repeats_runs_that_were_numbered_on():
    study = lone(WAITS[0, :10]).extend(lone(WAITS[0, 10:20]))
    holds(study.extend(lone(WAITS[0, :30])), WAITS[0, :30])


def test_a_constant_or_coarse_measure_does_not_make_fresh_runs_repeats():
    others = {"cost": [1234.56] * 10, "ok": [1, 1, 1, 0, 1, 1, 1, 1, 1, 1]}
    study = lone(WAITS[0, :10], **others).extend(lone(WAITS[0, 10:20], **others))
    holds(study, WAITS[0, :20])
    assert list(by_label(study, measure="ok")) == list(by_label(study))


def test_one_clear_scenario_settles_one_that_agrees_by_chance():
    def batch(values):
        return Study((scenario("A", wait=[0] * 10), scenario("B", wait=values)))

    first = batch(WAITS[0, :10])
    assert first.extend(batch(WAITS[0, 10:20])).summary().n.tolist() == [20, 20]
    assert first.extend(first).summary().n.tolist() == [10, 10]
    assert not first.extend(first).doubts


def test_agreement_that_could_be_chance_is_a_question():
    study = lone([1, 1, 1, 1]).extend(lone([1, 1, 1, 1]))
    assert len(by_label(study)) == 4
    assert "could be chance" in study.doubts[0]


def test_perfect_scores_are_not_taken_for_rounded_ones():
    assert len(by_label(lone([1] * 5).extend(lone([0.99, 1, 0.98, 0.98, 1])))) == 10


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.normal(5, 1, n),
        lambda rng, n: rng.lognormal(0, 1.5, n).round(2),
        lambda rng, n: rng.poisson(20, n),
        lambda rng, n: rng.binomial(60, 0.9, n) / 60,
        lambda rng, n: rng.exponential(1, n) * (rng.random(n) < 0.5),
    ],
)
def test_fresh_runs_of_one_model_are_kept_and_seldom_questioned(draw):
    rng, questioned = np.random.default_rng(0), 0
    for n in [5, 10] * 100:
        study = lone(draw(rng, n)).extend(lone(draw(rng, n)))
        assert len(by_label(study)) == 2 * n or study.doubts
        questioned += bool(study.doubts)
    assert questioned <= 1


def test_a_changed_model_is_a_question():
    arrivals, waits = WAITS[1, :20], WAITS[0, :20]
    first = lone(waits[:10], arrivals=arrivals[:10])
    some_measures = first.extend(lone(waits + 0.1, arrivals=arrivals))
    assert list(by_label(some_measures).values()) == list(waits + 0.1)
    some_runs = lone(waits[:10]).extend(lone(np.r_[waits[:9], 9.3]))
    same_seeds = lone(waits[:10]).extend(lone(waits * 1.01))
    other_mean = lone(waits[:10]).extend(lone(waits[10:] + 3, 11))
    two = [
        Study((scenario("A", wait=waits), scenario("B", wait=w))) for w in WAITS[1].reshape(2, 30)
    ]
    for study in (some_measures, some_runs, same_seeds, other_mean, two[0].extend(two[1])):
        assert ["same model" in doubt for doubt in study.doubts] == [True]


def test_pairs_stay_pairs_when_fresh_runs_are_numbered_on():
    old = Study((scenario("A", wait=WAITS[0, :10]), scenario("B", wait=WAITS[1, :15])))
    study = old.extend(Study(tuple(scenario(n, wait=WAITS[k, 20:25]) for k, n in enumerate("ABC"))))
    for row, name in enumerate("ABC"):
        assert [by_label(study, name)[str(k)] for k in range(16, 21)] == list(WAITS[row, 20:25])


def test_scenarios_match_by_levels_before_names():
    old = Study(tuple(scenario(f"S{c}", 1, {"c": c}, wait=WAITS[c, :5]) for c in (0, 1)))
    new = (
        scenario("S0", 6, {"c": 1}, wait=WAITS[1, 5:9]),
        scenario("S1", 1, {"c": 2}, wait=WAITS[2]),
    )
    table = old.extend(Study(new)).summary()
    assert dict(zip(table.scenario, table.n, strict=True)) == {"S0": 5, "S1": 9, "S1 (2)": 60}


def test_a_file_of_one_scenario_finds_it_by_its_constant_column():
    def table(clerks, runs):
        rows = [(c, k + 1, WAITS[c - 2, k]) for c in clerks for k in runs]
        return analysis.read(pd.DataFrame(rows, columns=["clerks", "replication", "wait"]))

    study = table((2, 3), range(10)).derive("cost", "20 * clerks + wait")
    study = study.extend(table((3,), range(10, 25)))
    assert study.summary().n.tolist() == [10, 10, 25, 25]
    assert study["clerks=3"]["cost"].values == pytest.approx(60 + WAITS[1, :25])


def tallies(seeds, length, unit="minutes", scale=1):
    def run(label, seed):
        gaps, values = np.random.default_rng(seed).exponential(size=(length, 2)).T
        return Tally(str(label), values, gaps.cumsum() * scale)

    runs = tuple(run(label, seed) for label, seed in enumerate(seeds, 1))
    return Study((Scenario("A", {"wait": SeriesMeasure(runs, time_unit=unit)}),))


def test_a_longer_rerun_of_series_takes_their_place_on_the_studys_clock():
    study = tallies(range(3), 100).extend(tallies(range(5), 300, "hours", 1 / 60))
    expected = tallies(range(5), 300)
    assert study.summary(warmup=50)["mean"][0] == pytest.approx(
        expected.summary(warmup=50)["mean"][0]
    )
    assert (study["A"]["wait"].time_unit, study.doubts, study.notes) == ("minutes", (), ())
    shorter = expected.extend(tallies(range(5), 100))
    assert [len(run.values) for run in shorter["A"]["wait"].runs] == [300] * 5
    assert "lengths now differ" in tallies(range(3), 100).extend(tallies(range(2), 300)).notes[0]


def test_a_busy_flag_is_told_apart_by_its_times():
    def flag(seed):
        times = np.random.default_rng(seed).exponential(size=50).cumsum()
        run = Steps("1", np.arange(50) % 2, times, 100.0)
        return Study((Scenario("A", {"wait": SeriesMeasure((run,))}),))

    assert len(by_label(flag(1).extend(flag(2)))) == 2
    assert len(by_label(flag(1).extend(flag(1)))) == 1


def test_means_of_more_replications_outrank_observations_with_a_warning():
    means = tallies(range(8), 100)["A"]["wait"].replications().values
    study = tallies(range(3), 100).extend(lone(means))
    holds(study, means)
    assert "no warm-up can be deleted" in study.notes[0]


def test_summaries_are_never_pooled():
    old, new = (Study((Scenario("A", {"wait": SummaryMeasure(5, 1, n)}),)) for n in (10, 30))
    for study in (old.extend(new), new.extend(old)):
        assert study["A"]["wait"].n == 30
        assert "cannot be pooled" in study.notes[0]


def test_sorted_values_are_matched_without_their_ranks():
    def ranked(values):
        measure = replace(lone(np.sort(values))["A"]["wait"], pairable=False)
        return Study((Scenario("A", {"wait": measure}),))

    holds(ranked(WAITS[0, :10]).extend(ranked(WAITS[0, :30])), WAITS[0, :30])
    holds(ranked(WAITS[0, :10]).extend(ranked(WAITS[0, 10:30])), WAITS[0, :30])


def test_sorted_columns_outweigh_a_constant_and_yield_to_numbered_ones():
    def ranked(values):
        study = lone(np.sort(values), cost=[7] * len(values))
        wait = replace(study["A"]["wait"], pairable=False)
        return Study((Scenario("A", {**study["A"].measures, "wait": wait}),))

    assert ranked(WAITS[0, :10]).extend(ranked(WAITS[0, 10:20])).summary().n.tolist() == [20, 20]
    assert ranked(WAITS[0, :10]).extend(ranked(WAITS[1, :10])).doubts
    assert lone(WAITS[0, :10]).extend(ranked(WAITS[0, :10]))["A"]["wait"].pairable


def test_rounding_noise_in_a_constant_is_no_sign_of_the_same_seeds():
    rng = np.random.default_rng(0)

    def batch(values):
        noise = rng.choice([0, 1e-11], (200, 15)) + rng.normal(0, 5e-14, (200, 15))
        return lone(values, **{f"path {k}": 0.34 + row for k, row in enumerate(noise)})

    holds(batch(WAITS[0, :15]).extend(batch(WAITS[0, 15:30])), WAITS[0, :30])


def test_a_finished_replication_replaces_the_one_that_was_cut_short():
    stopped = replace(scenario(wait=[*WAITS[0, :4], 2.0]), partial=("5",))
    study = Study((stopped,)).extend(lone(WAITS[0, :8]))
    holds(study, WAITS[0, :8])
    assert study["A"].partial == ()


def test_a_shorter_rerun_with_more_replications_is_warned_of():
    assert "lengths now differ" in tallies(range(3), 300).extend(tallies(range(5), 100)).notes[0]


def test_five_replications_on_the_same_seeds_show_a_changed_model():
    assert lone(WAITS[0, :5]).extend(lone(WAITS[0, :5] * 1.01)).doubts


def test_replications_without_a_value_stay_counted():
    def failing(values, first, left_out):
        measure = replace(lone(values, first)["A"]["wait"], left_out=left_out)
        return Study((Scenario("A", {"wait": measure}),))

    old = failing(WAITS[0, :8], 1, 2)
    assert old.extend(failing(WAITS[0, 10:17], 11, 3))["A"]["wait"].left_out == 5
    assert old.extend(failing(WAITS[0, :17], 1, 3))["A"]["wait"].left_out == 3


def test_a_report_finds_the_scenario_that_it_repeats_whatever_its_file_is_called():
    def report(name, values):
        return replace(scenario(name, wait=values), source=f"{name}.out")

    old = Study((report("Base", WAITS[0, :10]), report("Fast", WAITS[1, :10])))
    assert old.extend(Study((report("Again", WAITS[1, :30]),))).summary().n.tolist() == [10, 30]
    assert "a new one" in old.extend(Study((report("Other", WAITS[2]),))).notes[0]


def test_what_cannot_be_pooled_is_refused():
    def timed_in(unit):
        return Study((Scenario("A", {"wait": replace(lone(WAITS[0])["A"]["wait"], unit=unit)}),))

    with pytest.raises(InputError, match="same unit"):
        timed_in("minutes").extend(timed_in("hours"))
    with pytest.raises(InputError, match="share no measure"):
        lone(WAITS[0]).extend(Study((scenario(profit=WAITS[0]),)))
    with pytest.raises(InputError, match=r"analysis\.read"):
        lone(WAITS[0]).extend("more.csv")
