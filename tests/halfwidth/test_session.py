from pathlib import Path

from analysis import ColumnMapping, saved
from halfwidth.ui.session import Session

TABLE = b"Scenario,Replication,Wait\nA,1,1.5\nA,2,2.5\nA,3,2\n"


def loaded(*files):
    session = Session()
    session.add_files(list(files))
    return session


def names(session):
    return [scenario.name for scenario in session.workspace.study.scenarios]


def test_the_same_file_twice_is_loaded_once():
    assert names(loaded(("a.csv", TABLE), ("a.csv", TABLE))) == ["A"]


def test_a_file_replaces_the_example_and_its_warmup_but_a_bad_file_does_not():
    session = Session()
    session.load_example("ar1", {})
    session.settings.update(warmup_observations=300, level=0.9)
    session.add_files([("empty.csv", b"")])
    assert (names(session), session.settings["warmup_observations"]) == (["AR(1)"], 300)
    session.add_files([("a.csv", TABLE)])
    assert (names(session), session.settings) == (["A"], {"level": 0.9})


def test_a_failed_mapping_keeps_the_earlier_reading():
    session = loaded(("a.csv", TABLE))
    session.read_again("a.csv", TABLE, ColumnMapping(time="Clock"))
    assert "Clock" in session.refusals["a.csv"].message
    assert names(session) == ["A"]


def test_a_rename_outlives_other_files_and_takes_its_settings_along():
    session = loaded(("a.csv", TABLE))
    session.settings.update({"scenario": "A", "target|A|Wait": 2})
    session.change(session.workspace.with_edits({"a.csv\nA": {"name": "Base"}}))
    session.add_files([("b.csv", TABLE + b"A,4,9\n")])
    session.remove("b.csv")
    assert names(session) == ["Base"]
    assert session.settings == {"scenario": "Base", "target|Base|Wait": 2}


def test_a_merge_of_scenarios_that_share_a_measure_is_refused():
    session = loaded(("a.csv", TABLE), ("b.csv", TABLE.replace(b"A,", b"B,") + b"B,4,9\n"))
    session.change(
        session.workspace.with_edits({key: {"name": "X"} for key in session.workspace.scenarios})
    )
    assert "both hold" in session.problem
    assert len(names(session)) == 2


def test_one_mapping_serves_a_whole_set_of_replication_files():
    session = loaded(*((f"log_Rep{n}.csv", b"Time,Level\n0,%d\n1.5,4\n10,4\n" % n) for n in (1, 2)))
    first = session.workspace.parts[0]
    session.read_again(first.name, first.content, ColumnMapping(kind="time-persistent"))
    (scenario,) = session.workspace.study.scenarios
    assert list(scenario["Level"].replications().values) == [3.55, 3.7]


def test_opening_a_study_keeps_the_files_already_loaded():
    study = saved.dump(loaded(("a.csv", TABLE)).workspace, {"level": 0.8})
    session = loaded(("b.csv", TABLE.replace(b"A,", b"B,")), ("study.halfwidth", study))
    assert (sorted(names(session)), session.settings) == (["A", "B"], {"level": 0.8})


def test_files_in_different_units_of_time_share_one_clock():
    hours = b"Time (hours),Wait\n0.5,9\n1.5,1\n2.5,2\n3.5,6\n"
    minutes = b"Time (minutes),Wait\n30,9\n90,1\n150,2\n210,6\n"
    session = loaded(("hours.csv", hours), ("minutes.csv", minutes))
    study = session.workspace.study
    assert list(study.summary(warmup=1)["mean"]) == [3, 3]
    assert any("from minutes to hours" in note for note in study.notes)
    session.settings["warmup"] = 1
    session.remove("hours.csv")
    assert session.settings["warmup"] == 60


def test_settings_follow_garbled_names_when_the_file_is_read_again():
    path = Path(__file__).parents[1] / "fixtures" / "garbled-names.halfwidth"
    session = loaded((path.name, path.read_bytes()))
    (part,) = session.workspace.parts
    session.read_again(part.name, part.content, ColumnMapping())
    view = session.view()
    assert view.name.endswith(".Maximum")
    assert session.settings[view.key("threshold")] == 8.5
