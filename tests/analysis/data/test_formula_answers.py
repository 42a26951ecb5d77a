"""Formulas whose arithmetic is right, and whose mean could still mislead."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis import InputError, ReplicationMeasure, Scenario, SeriesMeasure, Steps, Study, Tally
from analysis.data.formulas import recipe
from analysis.judging.judge import Judge
from analysis.models.queues import single_server_waits
from analysis.notes import Topic
from analysis.readers import read_file
from analysis.saved import dump, load
from analysis.saved.settings import with_measure_renamed
from analysis.saved.workspace import Part, Workspace


def tally(rows, labels=None, timed=True):
    labels = labels or range(1, len(rows) + 1)
    return SeriesMeasure(
        tuple(
            Tally(str(k), row, np.arange(float(len(row))) if timed else None)
            for k, row in zip(labels, rows, strict=True)
        )
    )


def study_of(factors=(), **measures):
    return Study((Scenario("Base", measures, dict(factors)),))


def estimate(study, formula, **work):
    study = study.derive("y", formula)
    return Judge(analysis.Analysis(study, **work)).estimate(study.scenarios[-1], "y")


WAITS = tally(np.random.default_rng(0).exponential(size=(4, 200)))
REWORK = tally([[2, 3, 4], [5]], (1, 3))


@pytest.mark.parametrize(
    ("formula", "warmup", "expected"),
    [
        ("count(rework)", 0, [3, 0, 1, 0]),
        ("sum(rework)", 0, [9, 0, 5, 0]),
        ("count(rework > 2) / count(wait)", 0, [0.01, 0, 0.005, 0]),
        ("sum(rework)", 1, [7, 0, 0, 0]),
        ("count(rework)", 50, [0, 0, 0, 0]),
        ("mean(rework)", 0, [3, 5]),
    ],
)
def test_a_total_is_zero_where_nothing_happened(formula, warmup, expected):
    found = estimate(study_of(rework=REWORK, wait=WAITS), formula, warmup=warmup, terminating=True)
    assert found.replications.values == pytest.approx(expected)
    assert not found.doubt


def test_rare_events_are_judged_by_a_fuller_series():
    study = study_of(rework=REWORK, wait=WAITS)
    assert not estimate(study, "count(rework)", warmup=50, terminating=False).doubt
    with pytest.raises(InputError, match="leaves no observations"):
        estimate(study, "count(rework)", warmup=500)


def test_a_record_that_stops_early_is_missing_and_not_zero():
    found = estimate(study_of(wait=WAITS, talk=replace(WAITS, runs=WAITS.runs[:2])), "count(talk)")
    assert found.mean == 200
    assert "no value in 2 of its 4" in found.doubt


def test_replications_that_a_log_skips_are_warned_of():
    study = study_of(rework=tally([[2], [3, 4], [5]], (1, 2, 5)))
    assert "skip these replications: 3 and 4" in estimate(study, "count(rework)").doubt


@pytest.mark.parametrize(
    ("source", "rework", "counted"), [("a", WAITS, True), ("b", REWORK, True), ("b", WAITS, False)]
)
def test_a_scenario_with_no_event_totals_zero(source, rework, counted):
    busy = Scenario("Busy", {"wait": WAITS, "rework": rework}, source="a")
    study = Study((busy, Scenario("Calm", {"wait": WAITS}, source=source)))
    assert "y" not in study.derive("y", "mean(rework)")["Calm"].measures
    assert ("y" in study.derive("y", "sum(rework)")["Calm"].measures) == counted
    if counted:
        found = estimate(study, "sum(rework)")
        assert (found.mean, found.runs, found.exact) == (0, 4, False)
        assert found.headline.high > 0


def test_a_biased_percentile_gives_the_one_over_all_observations():
    rows = np.random.default_rng(1).exponential(10, (100, 8))
    study = study_of(x=tally(rows)).derive("p", "percentile(x, 99)")
    doubt = estimate(study, "2 * p", terminating=True).doubt
    assert f"{np.quantile(rows, 0.99, method='inverted_cdf'):.4g}" in doubt
    assert doubt.kind is Topic.FORMULA
    many = study_of(x=tally(np.random.default_rng(1).exponential(10, (10, 2000))))
    assert not estimate(many, "percentile(x, 90)", terminating=True).doubt


@pytest.mark.parametrize(
    ("formula", "warned"),
    [
        ("cost / gain", True),
        ("cost * gain ^ -1", True),
        ("1 + earlier", True),
        ("mean(cost / (wait - 1))", True),
        ("cost / (wait - 3)", False),
        ("gain / cost", False),
        ("cost * gain ^ 2", False),
        ("cost / abs(gain)", False),
    ],
)
def test_a_denominator_that_changes_sign_is_warned_of(formula, warned):
    cost, gain = (ReplicationMeasure(tuple("1234"), x) for x in ([5, 6, 7, 9], [1, -2, 3, 4]))
    study = study_of(cost=cost, gain=gain, wait=WAITS).derive("earlier", "cost / gain")
    assert ("negative" in estimate(study, formula, terminating=True).doubt) == warned


def long_run(load, size=20_000):
    gaps, work = np.random.default_rng(1).exponential(size=(2, 1, size))
    return single_server_waits(gaps / load, work)[0]


RUN = long_run(0.5)
LONG = study_of({"n": 3.0}, x=tally([RUN]), z=tally([RUN[::-1]]))
LONG = LONG.derive("late", "share(x > 2)").derive("staff", "18 * n")


@pytest.mark.parametrize(
    ("formula", "series"),
    [
        ("late", RUN > 2),
        ("100 * (1 - late)", 100.0 * (RUN <= 2)),
        ("staff + 2 * x - z / n", 54 + 2 * RUN - RUN[::-1] / 3),
        ("mean(max(x - staff / 54, 0)) + late", np.maximum(RUN - 1, 0) + (RUN > 2)),
        ("share((x > 1) + (z > 1))", (RUN > 1) | (RUN[::-1] > 1)),
    ],
)
def test_one_long_run_gets_the_automatic_interval_of_its_series(formula, series):
    found = estimate(LONG, formula, warmup=500)
    expected = analysis.steady_state_mean(np.asarray(series, float)[500:])
    assert (found.interval.low, found.interval.high) == pytest.approx((expected.low, expected.high))
    assert found.batched
    assert not found.doubt
    assert "500" in found.deletion


def test_the_share_of_a_state_is_weighted_by_time():
    rng = np.random.default_rng(2)
    levels, times = rng.integers(4, size=5000) * 1.0, np.cumsum(rng.exponential(size=5000))
    made, plain = (
        study_of(q=SeriesMeasure((Steps("1", values, times, times[-1]),)))
        for values in (levels, (levels > 2) * 1.0)
    )
    found = estimate(made, "share(q > 2)", terminating=False).interval
    expected = analysis.Analysis(plain, terminating=False).answer("q")
    assert (found.low, found.high) == pytest.approx((expected.low, expected.high), rel=1e-3)


@pytest.mark.parametrize(
    "formula", ["percentile(x, 90)", "x * z", "share(x > mean(x))", "1 / late"]
)
def test_other_formulas_of_one_long_run_say_that_they_have_no_interval(formula):
    assert "no interval" in estimate(LONG, formula).doubt


def test_one_run_needs_a_steady_state():
    overloaded = study_of(x=tally([long_run(1.2)]))
    assert "drifting" in estimate(overloaded, "share(x > 2)").doubt
    assert "never varied" in estimate(LONG, "share(x > 500)").doubt
    assert not estimate(LONG, "late", terminating=True).testable


def test_constraints_and_validation_use_that_interval():
    truth, work = 0.5 * np.exp(-1), analysis.Analysis(LONG)
    two = Study((*LONG.scenarios, replace(LONG.scenarios[0], name="Twin")))
    near = {"late": work.answer("late").mean - 0.001}
    assert set(analysis.choose(two, "x", False, at_most=near).table["meets"]) == {"unsure"}
    assert work.validate("late", truth, tolerance=0.05).verdict == "close"


def test_a_long_chain_needs_no_recursion():
    for study in (study_of(f0=WAITS), study_of(f0=tally([RUN]))):
        for k in range(1, 1100):
            study = study.derive(f"f{k}", f"f{k - 1} + 1")
        first, last = (analysis.answer(study, name, warmup=10) for name in ("f0", "f1099"))
        assert last.high == pytest.approx(first.high + 1099)


def test_a_long_formula_holds_few_terms_in_memory():
    tracemalloc.start()
    LONG.derive("y", f"mean({' + '.join(f'{k}*x' for k in range(400))})")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * RUN.nbytes


def workspace(**formulas):
    content = b"rep,x\n1,2\n2,5\n3,0\n"
    return Workspace((Part("a.csv", read_file("a.csv", content), content),), formulas=formulas)


def contents(study):
    measures = study.scenarios[0].measures.items()
    return (
        [(n, m.unit, list(m.values)) for n, m in measures],
        [*study.formulas.items()],
        study.notes,
    )


@pytest.mark.parametrize(
    ("change", "worked_out"),
    [
        (("e", "c + 1"), 1),
        (("a", "3 / x [kg]"), 2),
        (("b", None), 0),
        (("A b", "1 / x", "a"), 2),
    ],
)
def test_a_change_costs_only_its_own_work_and_equals_a_fresh_start(change, worked_out, monkeypatch):
    before, calls = workspace(a="1 / x", b="2 / x", c="a + x", d="x", idle="gone"), []
    assert before.study
    monkeypatch.setattr(recipe, "in_each", lambda *a, f=recipe.in_each: calls.append(a) or f(*a))
    after = before.with_formula(*change)
    assert len(calls) == worked_out
    assert contents(after.study) == contents(load("s", dump(after, {}))[0].study)


def test_formulas_follow_a_new_name():
    before = workspace(max="x + 1 [max]", other="max(max, 2) + `max` [max]")
    after = before.with_formula("Top speed", "x + 1 [km/h]", "max")
    assert after.formulas["other"] == "max(`Top speed`, 2) + `Top speed` [max]"
    assert [m.unit for m in after.study.scenarios[0].measures.values()] == ["", "km/h", "max"]
    for taken in ("other", "x"):
        with pytest.raises(InputError, match="already"):
            before.with_formula(taken, "x + 1", "max")
    with pytest.raises(InputError, match="no measure"):
        before.with_formula("new", "new + 1", "max")


def test_settings_follow_a_new_name():
    def settings(name):
        return {
            "objective": name,
            "key_measures": ["x", name],
            "limits": [f"at most|{name}", "at most|a|Time"],
            f"limit|at most|{name}": 4,
            f"observed|Time|{name}": "3",
            "better|a|Time": "Smaller",
            "scenario": "Time",
            "batch_by": "Time",
        }

    assert with_measure_renamed(settings("Time"), "Time", "New", ["a|Time"]) == settings("New")
