from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.stats.weightstats import DescrStatsW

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
    saved,
)
from analysis.comparing.changes import changes
from analysis.data.formulas.parsing import quoted
from analysis.judging.judge import Judge
from analysis.readers import read_file
from analysis.saved.workspace import Part, Workspace

RNG = np.random.default_rng(0)
WAITS, TALKS = RNG.exponential(3, (2, 2, 200))
TIMES = np.arange(200.0)
STUDY = Study(
    (
        Scenario(
            "Base",
            {
                "a": ReplicationMeasure(("1", "2"), [2, 4], "hours"),
                "b`c d": ReplicationMeasure(("2", "1"), [0, 8], "minutes"),
                "wait": SeriesMeasure(
                    tuple(Tally(k, x, TIMES) for k, x in zip("12", WAITS, strict=True))
                ),
                "talk": SeriesMeasure(
                    tuple(Tally(k, x, TIMES) for k, x in zip("12", TALKS, strict=True))
                ),
                "queue": SeriesMeasure(
                    tuple(Steps(k, [0, 9, 4, 1], [0, 6, 6, 8], 10) for k in "12")
                ),
                "busy": SeriesMeasure(tuple(Steps(k, [1, 2], [0, 5], 10) for k in "12")),
            },
            {"Clerks": 3.0, "Rule": "FIFO"},
        ),
    )
)


def made(formula, warmup=0.0, study=STUDY):
    return study.derive("new", formula).scenarios[0]["new"].replications(warmup)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * a - a / 4 / 2", [4.75, 8.5]),
        ("-a ^ 2 + 2 ^ 3 ^ 2 + 2 ** -1", [508.5, 496.5]),
        ("60 * a + `b``c d`", [128, 240]),
        ("10 × Clerks − a", [28, 26]),
        ("=Clerks * 2", [6, 6]),
        ("max(a-3,0)", [0, 1]),
        ("(a >= 3) + (a = 2) * 5", [5, 1]),
        ("max(a, 3, Clerks) + MIN(a, 3) + sum(a, a) + mean(a, 0)", [10, 17]),
        ("sqrt(abs(-a * a)) + log(1)", [2, 4]),
        ("wait", WAITS.mean(axis=1)),
        ("sum(wait + talk) / count(wait)", (WAITS + TALKS).mean(axis=1)),
        ("sd(wait) + max(wait) - min(wait)", WAITS.std(axis=1, ddof=1) + np.ptp(WAITS, axis=1)),
        ("percentile(wait, 90)", np.percentile(WAITS, 90, axis=1)),
        ("count(wait > a)", (np.array([[2], [4]]) < WAITS).sum(axis=1)),
        ("share(wait > mean(wait))", (WAITS.mean(axis=1, keepdims=True) < WAITS).mean(axis=1)),
        ("share((wait < 4) * (talk < 4))", ((WAITS < 4) & (TALKS < 4)).mean(axis=1)),
        ("mean(max(wait - 4, 0))", np.maximum(WAITS - 4, 0).mean(axis=1)),
        ("share(queue >= 1)", [0.4] * 2),
        ("max(queue) + percentile(queue, 70)", [5] * 2),
        ("sum(queue)", [10] * 2),
        ("sd(queue)", [DescrStatsW([0, 4, 1], [6, 2, 2]).std] * 2),
        ("share(queue + busy > 1)", [0.5] * 2),
    ],
)
def test_a_formula_is_worked_out_within_each_replication(formula, expected):
    found = made(formula)
    assert dict(zip(found.labels, found.values, strict=True)) == pytest.approx(
        dict(zip("12", expected, strict=True))
    )


def test_it_follows_the_warmup_through_another_formula():
    study = STUDY.derive("late", "share(wait > 4)").derive("percent", "100 * late")
    expected = 100 * (WAITS[:, 50:] > 4).mean()
    assert study.summary(warmup=50)["mean"].iloc[-1] == pytest.approx(expected)
    assert analysis.answer(study, "percent", warmup=50).mean == pytest.approx(expected)
    assert made("share(queue >= 1)", 5).values == pytest.approx([0.8] * 2)


def test_comparisons_follow_the_warmup_too():
    study = analysis.example("mm1", customers=5000, replications=30).derive(
        "x", "mean(`Wait in queue`)"
    )
    table = changes(Judge(analysis.Analysis(study, warmup=1500))).set_index("measure")
    assert table["low"]["x"] == pytest.approx(table["low"]["Wait in queue"])
    assert "start of the runs" in analysis.answer(study, "x", warmup=0).reason


@pytest.mark.parametrize(
    "formula", ["a / `b``c d`", "min(1 / `b``c d`, 5)", "(1 / `b``c d`) ^ 0", "log(3 - a) > 0"]
)
def test_a_replication_without_a_value_is_left_out_and_counted(formula):
    study = STUDY.derive("new", formula)
    assert study["Base"]["new"].labels == ("1",)
    assert study.notes[-1].startswith("new leaves out 1 replication")


def test_only_scenarios_with_the_parts_get_it():
    other = Scenario("Other", {"z": ReplicationMeasure(("1",), [1])})
    study = Study((*STUDY.scenarios, other)).derive("new", "2 * a")
    assert ["new" in scenario.measures for scenario in study.scenarios] == [True, False]
    assert study.notes == ("new cannot be worked out for Other. It has no a.",)
    assert "new" not in STUDY["Base"].measures


def test_means_alone_give_only_what_is_valid():
    ranked = ReplicationMeasure(("1", "2"), [1, 3], pairable=False)
    measures = {
        "a": SummaryMeasure(4, 1, 10),
        "b": SummaryMeasure(6, 2, 10),
        "r": ranked,
        "s": ranked,
    }
    study = Study((Scenario("Base", measures, {"n": 2.0}),))
    found = [study.derive("x", f)["Base"]["x"] for f in ("1 - n * a", "(a + b) / n", "r + s")]
    assert [(m.mean, m.half_width) for m in found] == [(-7, 2), (5, None), (4, None)]
    for formula in ("a / b", "a * b", "sqrt(a)", "a > 1", "r * s", "a ^ 2"):
        with pytest.raises(InputError, match="only sums and multiples"):
            study.derive("x", formula)


def test_the_unit_is_kept_only_where_nothing_changes_it():
    assert [made(f).unit for f in ("a + 1", "max(a, 3)", "a + 2 * Clerks", "a > 1")] == [
        "hours",
        "hours",
        "",
        "",
    ]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("2 * wiat", r"character 5.*Did you mean “wait”"),
        ("percentil(wait, 9)", "Did you mean “percentile”"),
        ("a +", "At the end"),
        ("(a", "closing bracket"),
        ("`a", "never closed"),
        ("Wait time", "backticks"),
        ("max(a, 0,5)", "decimals with a point"),
        ("0,5 * a", "decimals with a point"),
        ("1 < a < 3", "two things at a time"),
        ("percentile(wait, 0.9)", "out of 100"),
        ("share(wait)", "needs a condition"),
        ("mean(a)", "every observation"),
        ("mean(wait + queue)", "line up"),
        ("count(queue)", "no observations to count"),
        ("a + `b``c d`", "hours beside minutes"),
        ("Rule * 2", "no number"),
        ("a / 0", "division by zero"),
        ("__import__('os')", "no function"),
        ("a.values", "no measure"),
        ("(" * 100 + "a" + ")" * 100, "nested"),
        ("-" * 3000 + "a", "nested"),
        ("a+" * 5000, "4,000 characters"),
    ],
    ids=lambda each: each[:20],
)
def test_a_mistake_is_named(formula, cause):
    with pytest.raises(InputError, match=cause):
        STUDY.derive("new", formula)


PIECES = [*map(quoted, STUDY.measure_names), "Clerks", "0", "90", "1e308", ", ", *"()()+-*/^<=` "]
CALLS = [f"{name}(" for name in ("min", "sum", "mean", "sd", "share", "count", "percentile", "log")]
TREES = st.recursive(
    st.sampled_from(PIECES[:10]),
    lambda parts: (
        st.builds("({} {} {})".format, parts, st.sampled_from("+-*/^<="), parts)
        | st.builds("{}{}{})".format, st.sampled_from(CALLS), parts, st.sampled_from(["", ", 90"]))
    ),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=500, database=None)
@given(
    st.text(max_size=30)
    | st.lists(st.sampled_from(PIECES + CALLS), max_size=12).map("".join)
    | TREES
)
def test_any_text_gives_a_measure_or_an_input_error(formula):
    with suppress(InputError):
        measure = STUDY.derive("new", formula)["Base"]["new"]
        for warmup in (0, 7, 1e9):
            assert np.isfinite(measure.replications(warmup).values).all()


def part(name, text):
    return Part(name, read_file(name, text.encode()), text.encode())


def test_formulas_are_saved_apply_to_later_files_and_guard_each_other():
    workspace = Workspace((part("a.csv", "rep,x\n1,2\n2,5\n"),)).with_formula("y", "2 * x")
    workspace = saved.load("s", saved.dump(workspace.with_formula("z", "y + 1"), {}))[0]
    later = workspace.with_parts(part("b.csv", "rep,x\n1,10\n2,30\n")).with_formula("y", "3 * x")
    assert list(later.study["b"]["z"].values) == [31, 91]
    with pytest.raises(InputError, match="z is made from y"):
        later.with_formula("y", None)
    with pytest.raises(InputError, match="made before it"):
        later.with_formula("y", "z")
    assert later.with_formula("z", None).study.measure_names == ["x", "y"]


def test_a_stored_formula_that_does_not_parse_costs_only_itself():
    workspace = Workspace((part("a.csv", "rep,x\n1,2\n2,5\n"),), formulas={"y": "open('f')"})
    study = saved.load("s", saved.dump(workspace, {}))[0].study
    assert (study.measure_names, study.notes[-1][:15]) == (["x"], "y is not in use")
