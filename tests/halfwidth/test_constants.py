"""Columns that are constant within a file, in Python, on Upload and in a saved study."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import analysis
from analysis import ColumnMapping, saved
from analysis.saved.parts import Relation
from halfwidth.cli import main
from halfwidth.sections.upload import rounds
from halfwidth.ui.session import Session


def table(first, last, *scenarios, **constants):
    rng = np.random.default_rng(first)
    rows = [
        {**constants, **levels, "replication": k, "wait": round(rng.normal(5, 1), 4)}
        for levels in scenarios or [{}]
        for k in range(first, last + 1)
    ]
    return pd.DataFrame(rows).to_csv(index=False).encode()


def grid(docks=(2, 3), staff=(2, 3, 4), named=False):
    return [
        {**({"scenario": f"S{d}{s}"} if named else {}), "docks": d, "staff": s}
        for d in docks
        for s in staff
    ]


STAFF = [{"staff": 2}, {"staff": 3}]


def read(content, name="a.csv", **roles):
    file = io.BytesIO(content)
    file.name = name
    return analysis.read(file, mapping=ColumnMapping(roles=roles or None))


def uploaded(*files):
    session = Session()
    for at, content in enumerate(files):
        session.add_files([(f"{at}.csv", content)])
    return session


def outline(study):
    sizes = study.summary().query("measure == 'wait'").n
    return [(s.name, dict(s.factors), n) for s, n in zip(study.scenarios, sizes, strict=True)]


def everywhere(*files):
    """The study, which must be the same whichever way the files came."""
    study, *rest = (read(content, f"{at}.csv") for at, content in enumerate(files))
    for more in rest:
        study = study.extend(more)
    before = read(saved.dump(uploaded(*files[:-1]).workspace, {}), "a.halfwidth")
    workspace = uploaded(*files).workspace
    reopened = read(saved.dump(workspace, {}), "a.halfwidth")
    for other in (workspace.study, reopened, before.extend(rest[-1])):
        assert outline(other) == outline(study)
        assert (other.rounds, other.measure_names) == (study.rounds, study.measure_names)
        assert len(other.doubts) == len(study.doubts)
    return study


def sizes(study):
    return [n for *_, n in outline(study)]


@pytest.mark.parametrize(("column", "a", "b"), [("docks", 8, 9), ("rule", "FIFO", "LIFO")])
def test_a_constant_that_differs_becomes_a_factor_with_a_question(column, a, b):
    study = everywhere(table(1, 10, *STAFF, **{column: a}), table(11, 20, *STAFF, **{column: b}))
    assert outline(study) == [
        (f"{column}={level}, staff={s}", {column: level, "staff": s}, 10)
        for level in (a, b)
        for s in (2, 3)
    ]
    assert f'"{column}" is {a} in the earlier replications, and {b}' in study.doubts[0]
    assert not any("Did not read" in note for note in study.notes)


def test_later_files_find_their_level():
    files = [table(1 + 10 * k, 10 + 10 * k, *STAFF, docks=d) for k, d in enumerate((8, 9, 7, 9))]
    study = everywhere(*files)
    assert (sizes(study), study.rounds, len(study.doubts)) == ([10, 10, 20, 20, 10, 10], 2, 1)


def test_named_and_lone_scenarios_are_kept_apart_too():
    study = everywhere(*(table(k, k + 2, {"scenario": "Base"}, docks=k) for k in (1, 4)))
    assert [s.name for s in study.scenarios] == ["Base, docks=1", "Base, docks=4"]
    assert study.measure_names == ["wait"]


def test_the_question_can_be_answered_either_way():
    files = table(1, 10, *STAFF, docks=8), table(11, 20, *STAFF, docks=9)
    for role, relation, expected in (
        ("ignore", Relation.MORE, [20] * 2),
        ("parameter", Relation.APART, [10] * 4),
    ):
        session = uploaded(*files)
        session.relate(["1.csv"], relation)
        stated = read(files[0], docks=role).extend(read(files[1], docks=role))
        for study in (session.workspace.study, stated):
            assert (sizes(study), study.doubts) == (expected, ())


@pytest.mark.parametrize(
    ("column", "a", "b"),
    [
        ("seed", 1, 2),
        ("JobID", "a7", "b9"),
        ("run_date", 20250101, 20250102),
        ("made", "2025-01-01", "2025-01-02"),
        ("docks", 8, 8),
    ],
)
def test_dates_seeds_and_equal_constants_make_no_scenarios(column, a, b):
    study = everywhere(table(1, 10, *STAFF, **{column: a}), table(11, 20, *STAFF, **{column: b}))
    assert (sizes(study), study.doubts) == ([20, 20], ())


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("places", [(3, 4), (4,), (1, 3), (1, 4)])
def test_a_rerun_of_the_contenders_joins_them(places, named):
    scenarios = grid(named=named)
    study = everywhere(table(1, 10, *scenarios), table(11, 30, *(scenarios[k] for k in places)))
    assert sizes(study) == [30 if k in places else 10 for k in range(6)]
    assert (study.rounds, study.measure_names, study.doubts) == (2, ["wait"], ())


@pytest.mark.parametrize("column", ["rule", "policy"])
def test_a_rerun_of_one_scenario_with_a_level_in_words(column):
    scenarios = [{column: word, **staff} for word in ("FIFO", "LIFO") for staff in STAFF]
    study = everywhere(table(1, 10, *scenarios), table(11, 30, scenarios[2]))
    assert sizes(study) == [10, 10, 30, 10]


@pytest.mark.parametrize(("named", "name"), [(False, "docks=4, staff=3"), (True, "S43")])
def test_new_scenarios_keep_their_level_and_are_no_second_look(named, name):
    study = everywhere(table(1, 10, *grid(named=named)), table(11, 30, *grid([4], [2, 3], named)))
    assert outline(study)[-1] == (name, {"docks": 4, "staff": 3}, 20)
    assert (study.rounds, study.doubts) == (1, ())


def test_a_longer_run_is_a_round():
    def log(length, *servers):
        rows = [
            f"S{c},{c},{1.5 * k + value / 100:.4f},{value:.4f}"
            for c in servers
            for k, value in enumerate(np.random.default_rng(c).exponential(size=length))
        ]
        return "\n".join(["scenario,servers,time,wait", *rows]).encode()

    study = everywhere(log(200, 1, 2, 3), log(800, 2))
    assert (study.rounds, study.measure_names) == (2, ["wait"])
    assert rounds.brought(study.history) == "S2 ran for longer."
    assert study.extend(read(log(800, 2))).rounds == 2


def test_append_matches_the_contenders(tmp_path, capsys):
    (first := tmp_path / "a.csv").write_bytes(table(1, 10, *grid()))
    (more := tmp_path / "b.csv").write_bytes(table(11, 30, *grid([3], [2, 3])))
    main(["summary", str(first), "--append", str(more), "--json"])
    assert [row["n"] for row in json.loads(capsys.readouterr().out)] == [10, 10, 10, 30, 30, 10]


def test_the_work_follows_a_scenario_whose_name_gains_a_factor():
    session = uploaded(table(1, 10, *STAFF, docks=8))
    session.settings["observed|staff=3|wait"] = "6.1"
    session.add_files([("b.csv", table(11, 20, *STAFF, docks=9))])
    assert session.settings["observed|docks=8, staff=3|wait"] == "6.1"
    session.relate(["b.csv"], Relation.MORE)
    assert session.settings["observed|staff=3|wait"] == "6.1"
