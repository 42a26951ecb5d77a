import json
from itertools import product

import numpy as np
import pytest

from analysis import ColumnMapping, InputError
from analysis.readers import read_file
from analysis.readers.overrides import Role
from tests.analysis.readers import samples
from tests.analysis.readers.mapper.made import KINDS
from tests.analysis.readers.samples import csv, means, notes, only, reading

NOISE = np.random.default_rng(5).gamma(9, size=400).round(4)
MEANS = "load,size,stat,slack,runs made\n1,2,5.5,0.5,10\n1,4,3.5,0.25,12\n2,2,9.5,0.75,10\n"


def stated(text, roles, **more):
    header = text.partition("\n")[0].split(",")
    given = {name: role for name, role in zip(header, roles.split(), strict=True) if role != "?"}
    return reading(text, roles=given, **more)


@pytest.mark.parametrize(
    ("text", "roles", "more", "expected"),
    [
        ("T,Run,x\n5,1,2\n5,2,4\n9,1,6\n9,2,8\n", "parameter ? ?", {},
         {("T=5", "x"): (2, 3), ("T=9", "x"): (2, 7)}),
        ("Run,x\n1,2\n2,4\n", "result ?", {}, {("run", "Run"): (2, 1.5), ("run", "x"): (2, 3)}),
        ("Scenario,x\nA,2\nB,4\n", "ignore ?", {}, {("run", "x"): (2, 3)}),
        ("a,b,x\n1,1,2\n1,2,4\n2,1,9\n", "run run result", {}, {("run", "x"): (3, 5)}),
        ("a,b,x\nN,u,2\nN,v,4\nN,u,6\n", "group group result", {"kind": "tally"},
         {("run", "N: u: x"): (1, 4), ("run", "N: v: x"): (1, 4)}),
        ("k,t,x\n1,2,7\n1,1,5\n2,1,1\n2,2,3\n", "run time result", {"kind": "cumulative"},
         {("run", "x"): (2, 5)}),
        ("n,x\n1,2\n1,4\n2,6\n2,12\n", "order result", {"repeats": "replications"},
         {("run", "x"): (2, 6)}),
        ("k,x\n0,2\n1,0\n2,-1\n3,4\n", "run ?", {"missing": (0, -1)}, {("run", "x"): (2, 3)}),
    ],
)  # fmt: skip
def test_stated_roles_are_obeyed(text, roles, more, expected):
    result = stated(text, roles, **more)
    assert (means(result), result.study.doubts) == (expected, ())


def test_an_order_sorts_the_rows_and_is_no_clock():
    (run,) = only(stated("n,x\n30,3\n10,1\n20,2\n", "order result")).runs
    assert (run.values.tolist(), run.times) == ([1, 2, 3], None)


@pytest.mark.parametrize("roles", ["? ? ? half-width count", "parameter ? result half-width count"])
def test_a_mean_with_its_half_width_and_count_under_any_names(roles):
    stat = stated(MEANS, roles).study["load=1, size=4"]["stat"]
    assert (stat.mean, stat.half_width, stat.n) == (3.5, 0.25, 12)


def test_each_mean_takes_its_own_bounds():
    text = "k,p,a,q,r,b,s\nx,4,5,6,10,13,16\ny,1,3,5,20,21,22\n"
    found = stated(text, "? low result high low result high").study["x"].measures
    assert {name: (m.mean, m.half_width) for name, m in found.items()} == {
        "a": (5, 1),
        "b": (13, 3),
    }


def test_the_reader_of_means_obeys_the_mapping():
    text = "KPI,Mean,Half width\nwait,5,1\ncost,-1,3\nstay,8,2\n"
    assert [s.name for s in stated(text, "parameter ? ?").study.scenarios] == [
        "wait",
        "cost",
        "stay",
    ]
    assert list(reading(text, missing=-1).study["run"].measures) == ["wait", "stay"]
    assert only(reading(text, filter_column="KPI", filter_values=["stay"])).half_width == 2
    assert means(stated(text, "run ? ?"))["run", "Half width"] == (3, 2)


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"roles": {"load": "factor"}}, "The roles are parameter, run"),
        ({"roles": ["load"]}, "must be like"),
        ({"roles": {"speed": "run"}}, 'no column "speed"'),
        ({"roles": {"load": "time", "size": "time"}}, "Only one column"),
        ({"roles": {"load": "run", "slack": "half-width"}}, "has no runs"),
        ({"roles": {"slack": "half-width"}, "kind": "tally"}, "belong to means"),
        ({"roles": dict.fromkeys(MEANS.split("\n")[0].split(","), "ignore")}, "Every column"),
        ({"missing": ["none"]}, "must be numbers"),
    ],
)
def test_roles_that_make_no_sense_are_explained(mapping, message):
    with pytest.raises(InputError, match=message):
        reading(MEANS, **mapping)


def test_a_kind_of_tables_is_refused_for_a_statistic_file():
    with pytest.raises(InputError, match="Only a table"):
        reading(samples.every_format()["dat"], kind="cumulative")


def test_roles_survive_json_add_up_and_win_over_the_older_fields():
    first = ColumnMapping(roles={"a": "time", "b": "run"}, missing=-1)
    stored = ColumnMapping(**json.loads(json.dumps(first.stated())))
    assert (stored, hash(stored)) == (first, hash(first))
    assert ColumnMapping(roles={"c": "time"}).over(first).roles == {"b": "run", "c": "time"}
    text = "x,y\n1,5\n3,7\n"
    assert means(reading(text, scenario="x", roles={"x": "ignore"})) == {("run", "y"): (2, 6)}


@pytest.mark.parametrize("make", KINDS, ids=lambda make: make.__name__)
def test_any_role_for_any_column_is_obeyed_or_refused(make):
    rng = np.random.default_rng(len(make.__name__))
    content = make(rng).content
    columns = list(reading(content).mapping.roles or ())
    for _ in range(3 * bool(columns)):
        column, role = str(rng.choice(columns)), str(rng.choice(list(Role)))
        try:
            used = reading(content, roles={column: role}).mapping
        except InputError:
            continue
        assert used.roles[column] == role


@pytest.mark.parametrize("make", KINDS, ids=lambda make: make.__name__)
def test_the_roles_on_show_give_the_same_study_without_the_older_fields(make):
    content = make(np.random.default_rng(1)).content
    first = reading(content)
    older = ("scenario", "factors", "replication", "time", "split", "measures")
    shown = {name: value for name, value in first.mapping.stated().items() if name not in older}
    assert sorted(means(reading(content, **shown)).values()) == sorted(means(first).values())


def answers_to(text):
    (doubt,) = reading(text).study.doubts
    return [means(read_file("run.csv", text.encode(), each)) for each in doubt.answers.values()]


def test_a_marker_can_be_answered_as_missing():
    counted, missing = answers_to(csv("rep,wait", enumerate([*NOISE[:9], -999])))
    assert (counted["run", "wait"][0], missing["run", "wait"][0]) == (10, 9)


def test_a_running_average_is_asked_about():
    runs = NOISE.reshape(2, -1).cumsum(axis=1) / np.arange(1, 201)
    rows = [(k, 5 * i, x) for k, run in enumerate(runs) for i, x in enumerate(run)]
    _, last = answers_to(csv("rep,time,running mean", rows))
    assert last == {("run", "running mean"): (2, pytest.approx(NOISE.mean()))}


def test_a_horizon_with_picked_values_is_asked_about():
    rows = zip(product((7, 30, 90, 180, 365, 730), (1, 2, 3)), NOISE, strict=False)
    _, swept = answers_to(csv("days,run,profit", [(*cell, x) for cell, x in rows]))
    assert swept["days=7", "profit"] == (3, pytest.approx(NOISE[:3].mean()))


def test_a_count_that_starts_again_parts_runs_whose_times_are_jumbled():
    times = [*range(0, 60, 2), *range(1, 60, 2)]
    rows = [
        (i, t + NOISE[i] / 30, NOISE[60 * k + i]) for k in range(3) for i, t in enumerate(times)
    ]
    assert means(reading(csv("Unnamed: 0,time,wait", rows))) == {
        ("run", "wait"): (3, pytest.approx(NOISE[:180].mean()))
    }


def test_the_levels_of_an_inventory_policy_are_no_clock():
    cells = product(((20, 40), (20, 60), (40, 60), (40, 80)), (1, 2, 3))
    rows = [(*policy, k, x) for (policy, k), x in zip(cells, NOISE, strict=False)]
    assert len(reading(csv("s,S,rep,cost", rows)).study.scenarios) == 4


def test_cells_with_two_numbers_are_parted_and_said():
    result = reading("rep,served\n1,21 (14)\n2,25 (3)\n3,20\n")
    assert (means(result), '"21 (14)"' in notes(result)) == ({("run", "served"): (3, 22)}, True)
    wait = reading("policy,wait\nA,5.1 ± 0.4\nB,3 ± 0.3\n", roles={"wait ±": "half-width"})
    assert wait.study["A"]["wait"].half_width == 0.4


def test_rows_shorter_than_the_header_are_said():
    assert "than 1 row, from row 3" in notes(reading("rep,a,b\n1,2,3\n2,4\n3,5,6\n"))


def test_every_sheet_that_is_not_read_is_named():
    table = [["rep", "wait"], [1, 2.5], [2, 3.5]]
    assert '"Key"' in notes(reading(samples.workbook(A=table, Key=[["wait is in hours"]])))
    assert '"Key"' in notes(reading(samples.workbook(A=table, B=table, Key=[["in hours"]])))


def test_the_column_that_names_scenarios_is_a_factor_where_another_crosses_it():
    cells = product(("fifo", "spt"), (2, 4), (1, 2, 3))
    text = csv("policy,servers,rep,wait", [(*c, x) for c, x in zip(cells, NOISE, strict=False)])
    assert reading(text).study["spt, servers=4"].factors == {"policy": "spt", "servers": 4}


@pytest.mark.parametrize(
    "labels", [("P10", "P2", "P9"), ("2026-03-01", "2025-12-31", "2026-01-02")]
)
def test_names_and_dates_can_be_the_order(labels):
    text = csv("patient,wait", zip(labels, (3.5, 1.5, 2.5), strict=True))
    (run,) = only(reading(text, roles={"patient": "order"})).runs
    assert (run.values.tolist(), run.times) == ([1.5, 2.5, 3.5], None)


def test_numbered_columns_of_two_measures_are_not_pooled_as_replications():
    text = csv("time,idle_1,idle_2,stock_1,stock_2", [(t, 0.25, 0.75, 9, 11) for t in (0, 5, 10)])
    found = means(reading(text, columns_are="replications"))
    assert found == {("run", "idle"): (2, 0.5), ("run", "stock"): (2, 10)}


def test_a_slow_pathway_among_a_fast_one_does_not_start_new_replications():
    for seed in range(5):
        rng = np.random.default_rng(seed)
        entered = np.sort(rng.uniform(0, 130, 2000))
        stay = rng.choice([5, 40], 2000, p=[0.97, 0.03]) + rng.random(2000) / 50
        rows = np.column_stack([entered, stay])[np.argsort(entered + stay)].round(4)
        result = reading(csv("entered,stay", rows), roles={"entered": "time"})
        assert means(result) == {("run", "stay"): (1, pytest.approx(rows[:, 1].mean()))}


def test_a_clock_in_nanoseconds_is_read_but_ns_in_a_heading_is_no_unit():
    text = csv("clock,E[Ns]", [(f"+{t}e+08ns", t % 3) for t in range(1, 10)])
    measure = only(reading(text))
    assert (measure.time_unit, measure.unit, measure.runs[0].times[-1]) == ("nanoseconds", "", 9e8)


def test_running_averages_are_asked_about_though_only_some_are_plain_to_see():
    asked = 0
    for seed in range(20):
        batches = np.random.default_rng(seed).lognormal(size=(64, 5))
        running = np.cumsum(batches, axis=0) / np.arange(1, 65)[:, None]
        text = csv("Batch,ETs,ENs,ETq,ENq,Rho", np.column_stack([range(1, 65), running]))
        asked += "running average" in "".join(reading(text).study.doubts)
        text = csv("Batch,ETs,ENs,ETq,ENq,Rho", np.column_stack([range(1, 65), batches]))
        assert not reading(text).study.doubts
    assert asked >= 19


def test_codes_that_begin_with_numbers_are_no_replications():
    codes = ["320", "319", "333", "333", "738", *["E90", "32B", "320"] * 15]
    rows = list(zip(range(0, 250, 5), codes, NOISE, strict=False))
    found = means(reading(csv("Time,Aircraft,Delay", rows)))
    assert found == {("run", "Delay"): (1, pytest.approx(NOISE[:50].mean()))}


def test_a_column_with_no_heading_also_goes_by_the_name_that_pandas_gives_it():
    text = csv(",wait", [(0, 1.5), (1, 2.5), (2, 5)])
    assert means(reading(text, roles={"Unnamed: 0": "order"})) == {("run", "wait"): (1, 3)}
    with pytest.raises(InputError, match="no column"):
        reading(text, roles={"Unnamed: 1": "order"})
