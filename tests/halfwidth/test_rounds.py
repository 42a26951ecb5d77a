"""Further files on Upload, the work that outlives them, and Undo."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis import ColumnMapping, saved
from analysis.saved.parts import Asking, Relation
from halfwidth.cli import main
from halfwidth.export.report import report_html
from halfwidth.sections.upload import rounds
from halfwidth.ui.session import Session

WAITS = np.random.default_rng(1).normal([[9], [6], [5]], 0.5, (3, 60)).round(4)


def table(first, last, clerks=(2, 3, 4), numbered_from=None, shift=0.0, measure="wait"):
    moved = 0 if numbered_from is None else numbered_from - first
    runs = range(first, last + 1)
    rows = [f"{c},{k + moved},{WAITS[c - 2, k - 1] + shift:.4f}" for c in clerks for k in runs]
    return "\n".join([f"clerks,replication,{measure}", *rows]).encode()


def lone(values):
    return "\n".join(["replication,wait", *(f"{k},{v}" for k, v in enumerate(values, 1))]).encode()


def log(seeds, unit="minutes", measure="Wait"):
    rows = [
        f"{seed},{(k + 1) * (1 if unit == 'minutes' else 1 / 60):.6f},{value:.4f}"
        for seed in seeds
        for k, value in enumerate(np.random.default_rng(seed).exponential(size=80))
    ]
    return "\n".join([f"Replication,Time ({unit}),{measure}", *rows]).encode()


def loaded(*files):
    """Each file is a drop of its own."""
    session = Session()
    for file in files:
        add(session, file)
    return session


def add(session, *files):
    session.add_files(list(files))
    session.record()
    assert (session.problem, session.refusals) == ("", {})


def counts(session, measure="wait"):
    summary = session.workspace.study.summary()
    return summary[summary.measure == measure].n.tolist()


def names(session):
    return [scenario.name for scenario in session.workspace.study.scenarios]


def rename(session, place, name, **fields):
    key = list(session.workspace.scenarios)[place]
    session.change(session.workspace.with_edits({key: {"name": name, **fields}}))


@pytest.mark.parametrize(
    ("name", "content", "expected", "is_asked"),
    [
        ("b.csv", table(11, 20), [20, 20, 20], False),
        ("a.csv", table(1, 30), [30, 30, 30], False),
        ("b.csv", table(11, 20, numbered_from=1), [20, 20, 20], True),
        ("a.csv", table(11, 25, (3,)), [10, 25, 10], False),
        ("a.csv", table(1, 15, shift=2), [15, 15, 15], True),
        ("b.csv", table(1, 15, shift=2), [10, 10, 10, 15, 15, 15], True),
    ],
    ids=["further", "rerun", "fresh", "one scenario", "changed, same name", "changed"],
)
def test_the_likeliest_answer_is_acted_on(name, content, expected, is_asked):
    session = loaded(("a.csv", table(1, 10)), (name, content))
    assert counts(session) == expected
    assert len(session.workspace.study.doubts) == is_asked


@pytest.mark.parametrize(
    ("relation", "expected", "files"),
    [
        (Relation.MORE, [25] * 3, 2),
        (Relation.REPLACEMENT, [15] * 3, 1),
        (Relation.APART, [10] * 3 + [15] * 3, 2),
    ],
)
def test_each_answer_closes_the_question_and_keeps_the_work(relation, expected, files):
    session = loaded(("a.csv", table(1, 10)))
    rename(session, 0, "Two")
    session.settings["observed|clerks=3|wait"] = "6.1"
    add(session, ("b.csv", table(11, 25, numbered_from=1)))
    session.relate(["b.csv"], relation)
    assert (counts(session), len(session.workspace.parts)) == (expected, files)
    assert not session.workspace.study.doubts
    assert names(session)[0] == "Two"
    assert session.settings[f"observed|{names(session)[1]}|wait"] == "6.1"


def test_a_replacement_of_some_scenarios_leaves_the_others():
    session = loaded(("a.csv", table(1, 10)), ("b.csv", table(1, 20, (3, 4), shift=2)))
    session.relate(["b.csv"], Relation.REPLACEMENT)
    assert counts(session) == [10, 20, 20]


def test_two_reports_stay_two_scenarios_and_each_finds_its_own_rerun():
    session = loaded(("Base.csv", lone(WAITS[0, :10])), ("Model.csv", lone(WAITS[0, 30:40])))
    assert (counts(session), session.workspace.study.doubts) == ([10, 10], ())
    add(session, ("x.csv", lone(WAITS[0, 30:55])), ("y.csv", lone(WAITS[0, :20])))
    assert (names(session), counts(session)) == (["Base", "Model"], [20, 25])
    assert session.workspace.study.rounds == 2


def test_a_rerun_finds_its_own_experiment_among_two_with_the_same_names():
    session = loaded(("a.csv", table(1, 10)), ("b.csv", table(1, 10, shift=2)))
    session.relate(["b.csv"], Relation.APART)
    add(session, ("c.csv", table(1, 25)))
    assert counts(session) == [25] * 3 + [10] * 3


def test_fresh_files_of_one_drop_stay_paired():
    session = loaded(("a.csv", table(1, 10)))
    add(session, *((f"{c}.csv", table(11, 15, (c,), numbered_from=1)) for c in (2, 3, 4)))
    assert len({s["wait"].labels for s in session.workspace.study.scenarios}) == 1
    assert (counts(session), session.workspace.study.rounds) == ([15] * 3, 2)


def test_rounds_and_an_open_question_are_saved_and_reported():
    files = ("a.csv", table(1, 10)), ("b.csv", table(1, 20)), ("c.csv", table(21, 30, (2, 3), 1))
    session = loaded(*files)
    content = saved.dump(session.workspace, {})
    again = loaded(("study.halfwidth", content))
    assert again.workspace.parts[-1].arrival.asking is Asking.QUESTION
    study = analysis.read(io.BytesIO(content))
    assert (study.rounds, study.summary().n.tolist(), len(study.doubts)) == (3, [30, 30, 20], 1)
    lines = rounds.listing(study)
    assert "3 scenarios went from 10 to 20 replications. 30 repeats" in lines[1]
    assert all(line in report_html(again.view()) for line in lines)


def test_removing_the_first_round_leaves_the_second_with_its_names():
    session = loaded(("a.csv", table(1, 10)), ("b.csv", table(11, 25, numbered_from=1)))
    rename(session, 1, "Three")
    session.remove("a.csv")
    study = session.workspace.study
    assert (counts(session), names(session)[1], study.rounds, study.doubts) == (
        [15] * 3,
        "Three",
        1,
        (),
    )


def test_the_same_file_again_is_said_to_be_loaded():
    session = loaded(("a.csv", table(1, 10)), ("a.csv", table(1, 20)), ("a.csv", table(1, 20)))
    assert (len(session.workspace.parts), session.news) == (
        2,
        ["a (2).csv is loaded already, so nothing was added."],
    )


def test_stated_roles_hold_for_the_next_round():
    session = loaded(("a.csv", table(1, 10)))
    session.read_again("a.csv", table(1, 10), ColumnMapping(roles={"clerks": "group"}))
    shape = session.workspace.study.shape
    add(session, ("b.csv", table(11, 20)))
    assert session.workspace.study.shape == shape.replace("10 rep", "20 rep")
    session.read_again("b.csv", table(11, 20), ColumnMapping())
    assert counts(session) == [20] * 3


def test_renames_and_levels_wait_out_a_changed_role():
    session = loaded(("a.csv", table(1, 10)))
    rename(session, 1, "Three", factors={"pay": 60})
    session.read_again("a.csv", table(1, 10), ColumnMapping(roles={"clerks": "group"}))
    assert len(names(session)) == 1
    session.read_again("a.csv", table(1, 10), ColumnMapping())
    assert session.workspace.study["Three"].factors == {"pay": 60}


def worked_on():
    session = loaded(("run1.csv", log([1, 2, 3])))
    session.change(session.workspace.with_formula("Cost", "2 * Wait"))
    session.settings.update({"warmup": 30, "objective": "Cost", "observed|run1|Wait": "1.1"})
    session.record()
    return session


def test_the_work_waits_for_its_own_model_and_slips_into_no_other():
    session = worked_on()
    session.remove("run1.csv")
    add(session, ("other.csv", log([1, 2], measure="Queue")))
    assert (session.settings, session.workspace.study.notes) == (
        {},
        loaded(("other.csv", log([1, 2], measure="Queue"))).workspace.study.notes,
    )
    session.remove("other.csv")
    add(session, ("run2.csv", log([1, 2, 3, 4], "hours")))
    assert session.settings == {"warmup": 0.5, "objective": "Cost", "observed|run2|Wait": "1.1"}
    assert counts(session, "Cost") == [4]
    assert "a warm-up of 30 minutes, 1 formula" in session.news[-1]


def test_a_warmup_that_reaches_another_file_is_announced():
    session = worked_on()
    add(session, ("other.csv", log([1, 2], measure="Queue")))
    assert "warm-up of 30" in session.news[-1]


def test_opening_a_saved_study_keeps_the_work_on_both():
    other = loaded(("a.csv", table(1, 10)))
    other.change(other.workspace.with_formula("Staff", "20 * clerks"))
    session = worked_on()
    session.settings["limits"] = ["at most|Wait"]
    add(session, ("s.halfwidth", saved.dump(other.workspace, {"limits": ["at most|wait"]})))
    assert set(session.workspace.study.formulas) == {"Cost", "Staff"}
    assert session.settings["limits"] == ["at most|wait", "at most|Wait"]
    assert (session.settings["objective"], session.settings["observed|run1|Wait"]) == (
        "Cost",
        "1.1",
    )


def test_a_saved_study_takes_a_loaded_file_as_its_next_round():
    study = saved.dump(loaded(("a.csv", table(1, 10))).workspace, {})
    assert counts(loaded(("a.csv", table(1, 30)), ("s.halfwidth", study))) == [30] * 3


def test_every_step_is_undone_and_redone_in_turn_and_looking_is_none():
    session, seen = worked_on(), []

    def state():
        work = {name: value for name, value in session.settings.items() if name != "measure"}
        return names(session), counts(session, "Cost"), work

    for step in (
        lambda: session.settings.update({"observed|run1|Wait": "4"}),
        lambda: session.add_files([("run1.csv", log(range(1, 6)))]),
        lambda: rename(session, 0, "Base"),
        lambda: session.remove(*(part.name for part in session.workspace.parts)),
        lambda: session.add_files([("run3.csv", log(range(1, 9)))]),
        session.clear,
    ):
        seen.append(state())
        step()
        session.record()
        session.settings["measure"] = f"looked at {len(seen)}"
        session.record()
    last = state()
    for expected in reversed(seen):
        session.undo()
        assert state() == expected
    for expected in [*seen[1:], last]:
        session.redo()
        assert state() == expected


def test_a_round_says_what_it_changed_and_whether_the_target_is_met():
    session = loaded(("a.csv", table(1, 10)))
    session.settings.update({"precision|clerks=2|wait": "Absolute", "target|clerks=2|wait": 0.2})
    before = session.view()
    add(session, ("a.csv", table(1, 60)))
    old, new = (analysis.replication_mean(WAITS[0, :n]).half_width for n in (10, 60))
    said = rounds.effect(session.view(), before)
    assert f"fell from {old:.2g} to {new:.2g}" in said
    assert "already give a half-width of 0.2" in said


def test_every_command_takes_further_rounds(tmp_path, capsys):
    for name, content in (("a", table(1, 10)), ("b", table(1, 20)), ("c", table(21, 30))):
        (tmp_path / f"{name}.csv").write_bytes(content)
    files = [tmp_path / "a.csv", "--append", tmp_path / "b.csv", "--append", tmp_path / "c.csv"]
    main(["summary", *map(str, files), "--derive", "cost=2 * wait", "--json"])
    assert [row["n"] for row in json.loads(capsys.readouterr().out)] == [30] * 6
    main(["report", *map(str, files), "-o", str(tmp_path / "report.html")])
    assert "from 20 to 30 replications" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_levels_that_were_typed_do_not_overrule_another_experiments_own():
    def experiment(first):
        rows = [f"S{n},{first + n},{k},{WAITS[n, k]}" for n in (0, 1) for k in range(1, 9)]
        return "a.csv", "\n".join(["Scenario,Clerks,Replication,Wait", *rows]).encode()

    session = loaded(experiment(2))
    rename(session, 0, "Two", factors={"Clerks": 2, "Pay": 40})
    session.remove("a.csv")
    add(session, experiment(7))
    assert session.workspace.study["S0"].factors == {"Clerks": 7}


def test_a_summarys_stated_count_is_asked_again_for_its_rerun():
    def summary(mean):
        return "a.csv", f"Scenario,Mean,Half width\nA,{mean},0.5\nB,7.25,0.4\n".encode()

    session = loaded(summary(5.5))
    session.change(replace(session.workspace, summary_replications=10))
    add(session, summary(5.7))
    assert session.workspace.study.summary()["mean"].tolist() == [5.7, 7.25]
    assert session.workspace.summary_replications is None
