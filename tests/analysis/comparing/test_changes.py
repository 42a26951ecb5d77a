from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import analysis
from analysis import InputError, ReplicationMeasure, Scenario, Study, SummaryMeasure
from analysis.comparing.changes import changes
from analysis.comparing.lineup import Lineup, judged_pairs
from analysis.comparing.matching import matching_of
from analysis.data.copies import redundant_measures
from analysis.judging.judge import Judge


def measure(values, unit=""):
    if isinstance(values, SummaryMeasure):
        return values
    values = np.asarray(values, float)
    kept = np.flatnonzero(np.isfinite(values))
    return ReplicationMeasure(tuple(map(str, kept)), values[kept], unit)


def study(**scenarios):
    return Study(
        tuple(
            Scenario(name, {key: measure(values) for key, values in measures.items()})
            for name, measures in scenarios.items()
        )
    )


def rich(found, asked=(), pairing=None):
    work = analysis.Analysis(found, paired=pairing, key_measures=asked)
    return changes(Judge(work)).set_index("measure")


def test_each_row_is_what_compare_gives():
    rng = np.random.default_rng(0)
    common = rng.normal(20, 5, 12)

    def measures():
        return {
            "paired": common + rng.normal(size=12),
            "skewed": rng.exponential(size=12) ** 2,
            "a blank": np.where(np.arange(12) == rng.integers(12), np.nan, rng.normal(size=12)),
            "events": rng.random(12) < 0.4,
            "summary": SummaryMeasure(rng.normal(), 0.5, 10),
        }

    mixed = {"mixed": SummaryMeasure(1.0, 0.4, 8), "counts": rng.normal(size=40)}
    base = {**measures(), "mixed": rng.exponential(size=9), "counts": rng.normal(size=5)}
    found = study(A=base, B=measures() | mixed, C=measures())
    found = Study(found.scenarios[:2])
    table = analysis.differences(found, level=0.9, key_measures=found.measure_names)
    assert " ".join(table) == "measure scenario baseline difference low high differs"
    assert (len(table), set(table["baseline"])) == (7, {"A"})
    for row in table.itertuples():
        gap = analysis.compare(found[row.scenario][row.measure], found["A"][row.measure], 0.9)
        expected = gap.headline.mean, gap.headline.low, gap.headline.high
        assert (row.difference, row.low, row.high) == pytest.approx(expected), row.measure


def test_a_named_baseline_turns_the_sign():
    found = study(A={"x": [1, 2, 4]}, B={"x": [11, 13, 14]})
    row = analysis.differences(found, "B").iloc[0]
    assert (row["scenario"], row["baseline"], row["differs"]) == ("A", "B", True)
    assert row["difference"] == pytest.approx(-31 / 3)


@pytest.mark.parametrize("draw", ["normal", "exponential"])
def test_a_hundred_unchanged_measures_seldom_show_any(draw):
    rng = np.random.default_rng(1)

    def scenario():
        return {str(k): row for k, row in enumerate(getattr(rng, draw)(size=(100, 10)))}

    alarms = [
        analysis.differences(study(A=scenario(), B=scenario()))["differs"].any() for _ in range(200)
    ]
    assert np.mean(alarms) < 0.08


def test_differs_follows_holm_on_symmetric_differences():
    noise = stats.norm.ppf((np.arange(10) + 0.5) / 10)
    p_values = np.array([0.001, 0.012, 0.016, 0.03, 0.04])  # Holm's bars: .01 .0125 .0167 .025
    shifts = stats.t.isf(p_values / 2, 9) * stats.sem(noise)
    before = {str(k): np.arange(10.0) + k for k in range(5)}
    after = {
        name: x + noise + shift for (name, x), shift in zip(before.items(), shifts, strict=True)
    }
    table = analysis.differences(study(A=before, B=after))
    assert list(table["differs"]) == [True, True, True, False, False]
    assert list(table["low"] > 0) == list(table["differs"])
    asked = analysis.differences(study(A=before, B=after), key_measures=["4"])
    assert list(asked["differs"]) == [True] * 5


def test_constants_and_copies_cost_no_power_and_keep_their_rows():
    noise = stats.norm.ppf((np.arange(10) + 0.5) / 10)
    before, after = np.arange(10.0), np.arange(10.0) + noise + 0.75
    padding = {f"zero {k}": np.zeros(10) for k in range(20)}
    found = study(
        A={f"copy {k}": before for k in range(20)} | padding,
        B={f"copy {k}": after for k in range(20)} | padding,
    )
    table = rich(found, asked=["copy 3"])
    assert list(table["differs"]) == [True] * 20 + [False] * 20
    assert set(table["redundant"]) == {"", "same as copy 3", "constant"}


def test_a_setting_that_changed_is_neither_constant_nor_a_copy():
    found = study(A={"x": [1] * 4, "y": [1] * 4}, B={"x": [2] * 4, "y": [2] * 4})
    assert redundant_measures(found) == {}
    assert list(rich(found)["relative"]) == [1, 1]


def test_relative_limits_are_fiellers():
    noise = stats.norm.ppf((np.arange(10) + 0.5) / 10)
    before = 10 + 2 * noise[[3, 9, 0, 5, 7, 1, 4, 8, 2, 6]]
    after = before + 3 + noise

    def excess(share):
        return stats.ttest_1samp(after - (1 + share) * before, 0).pvalue - 0.05

    row = rich(study(A={"x": before}, B={"x": after})).loc["x"]
    expected = optimize.brentq(excess, -1, 0.3), 0.3, optimize.brentq(excess, 0.3, 2)
    assert tuple(row[["relative_low", "relative", "relative_high"]]) == pytest.approx(expected)


def test_a_baseline_near_zero_gives_no_relative_limits():
    row = rich(study(A={"x": [-1, 1, 0.3]}, B={"x": [50, 52, 51]})).loc["x"]
    assert row["differs"]
    assert np.isnan(row["relative_low"])


def test_single_replications_give_a_difference_and_no_claim():
    row = analysis.differences(study(A={"x": [1]}, B={"x": [9]})).iloc[0]
    assert (row["difference"], row["differs"]) == (8, False)
    assert np.isnan(row["low"])


def test_different_units_are_not_subtracted():
    found = Study(tuple(Scenario(u, {"x": measure([1, 2, 4], u)}) for u in ("hours", "minutes")))
    with pytest.warns(UserWarning, match="units differ"):
        assert np.isnan(analysis.differences(found)["difference"][0])


def test_the_warmup_is_deleted_and_its_absence_is_said():
    found = analysis.example("mm1", customers=5000, replications=30)
    with pytest.warns(UserWarning, match="The start of the runs"):
        analysis.differences(found)
    means = found.summary(warmup=1500).set_index(["measure", "scenario"])["mean"]["Wait in queue"]
    table = changes(Judge(analysis.Analysis(found, warmup=1500, key_measures=())))
    assert table["difference"][0] == pytest.approx(means["Faster server"] - means["Present server"])


@pytest.mark.parametrize(
    ("scenarios", "baseline", "cause"),
    [
        ({"A": {"x": [1, 2]}}, None, "two scenarios"),
        ({"A": {"x": [1, 2]}, "B": {"y": [1, 2]}}, None, "same name"),
        ({"A": {"x": [1, 2]}, "B": {"x": [1, 2]}}, "C", "no scenario"),
    ],
)
def test_nothing_to_compare_is_refused(scenarios, baseline, cause):
    with pytest.raises(InputError, match=cause):
        analysis.differences(study(**scenarios), baseline)


@pytest.mark.parametrize(
    ("draw", "counts"),
    [
        (lambda rng, size: rng.exponential(size=size), (5, 30)),
        (lambda rng, size: rng.poisson(0.3, size), (10, 100)),
        (lambda rng, size: rng.poisson(2, size), (3, 3)),
        (lambda rng, size: rng.random(size) < 0.5, (30, 30)),
    ],
)
def test_samples_that_are_calm_by_luck_are_no_clear_change(draw, counts):
    rng = np.random.default_rng(2)

    def alarm():
        a, b = ({str(k): row for k, row in enumerate(draw(rng, (100, n)))} for n in counts)
        return rich(study(A=a, B=b))["differs"].any()

    assert np.mean([alarm() for _ in range(100)]) <= 0.09


def test_copied_replications_are_doubted():
    with pytest.warns(UserWarning, match="seed"):
        analysis.differences(study(A={"x": [1.1, 2.3, 0.7] * 4}, B={"x": [2.1, 2.9, 1.2] * 4}))


def test_a_third_scenarios_blanks_do_not_part_a_pair():
    rng = np.random.default_rng(3)
    common = rng.normal(20, 5, 20)
    rows = {name: common + shift + rng.normal(0, 0.5, 20) for shift, name in enumerate("ABC")}
    rows["B"][6], rows["C"][5:] = np.nan, np.nan
    estimates = {name: analysis.estimate(measure(row)) for name, row in rows.items()}
    for pair in judged_pairs(
        Lineup(estimates, matching_of([e.replications for e in estimates.values()])), 0.85
    ).itertuples():
        alone = analysis.compare(estimates[pair.a], estimates[pair.b], pair.level, True).headline
        assert (pair.low, pair.high) == pytest.approx((alone.low, alone.high))


def test_a_key_measure_is_asked_alone_and_the_rest_are_searched():
    noise, rng = stats.norm.ppf((np.arange(10) + 0.5) / 10), np.random.default_rng(5)
    shift = stats.t.isf(0.015, 9) * stats.sem(noise)
    others = [{f"m{k}": rng.normal(size=10) for k in range(30)} for _ in "AB"]
    before = {"Time in system": np.arange(10.0), "Odd": np.arange(10.0) + 5}
    after = {name: x + noise + shift for name, x in before.items()}
    table = rich(found := study(A=others[0] | before, B=others[1] | after), asked=["Odd"])
    assert list(table.index[table["differs"]]) == ["Odd"]
    assert table["hint"]["Time in system"]
    assert (table["paired"]["Odd"], table["paired"]["m0"]) == (True, False)
    table = analysis.differences(found)
    assert list(table["measure"][table["differs"]]) == ["Time in system"]
    assert list(table["differs"]) == list((table["low"] > 0) | (table["high"] < 0))


def test_independent_runs_are_not_paired_and_keep_their_power():
    rng = np.random.default_rng(6)

    def is_found():
        tables = rng.normal(size=(4, 5, 10))
        tables[1, 0] += 2
        scenarios = {str(j): dict(zip("abcde", rows, strict=True)) for j, rows in enumerate(tables)}
        return analysis.differences(study(**scenarios))["differs"][0]

    assert np.mean([is_found() for _ in range(100)]) > 0.62


def test_each_model_has_its_own_baseline_until_one_is_named():
    plain = study(**{name: {"x": [k, k + 1, k + 3]} for k, name in enumerate("ABCD")})
    found = Study(tuple(replace(s, model=m) for s, m in zip(plain.scenarios, "1212", strict=True)))
    table = analysis.differences(found)
    assert list(table["scenario"] + table["baseline"]) == ["CA", "DB"]
    assert list(analysis.differences(found, "B")["scenario"]) == ["A", "C", "D"]
    with pytest.raises(InputError, match="name a baseline"):
        analysis.differences(Study(found.scenarios[:2]))
