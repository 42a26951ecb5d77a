import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import analysis
from analysis import ColumnMapping, InputError, saved
from analysis.readers import read_file
from analysis.saved.archive import MANIFEST
from halfwidth.view import View

# Each must open unchanged in every later release: never write them again.
VERSION_1 = Path(__file__).parents[2] / "fixtures" / "version-1.halfwidth"
VERSION_2 = VERSION_1.with_name("version-2.halfwidth")
VERSION_4 = VERSION_1.with_name("version-4.halfwidth")
VERSION_3 = VERSION_1.with_name("version-3.halfwidth")


def opened(content):
    file = io.BytesIO(content)
    file.name = "study.halfwidth"
    return analysis.read(file)


def rewritten(change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(buffer, "w") as new:
        manifest = json.loads(old.read(MANIFEST))
        change(manifest)
        for name in reversed(old.namelist()):
            new.writestr(name, json.dumps(manifest) if name == MANIFEST else old.read(name))
    return buffer.getvalue()


def test_the_version_1_file_opens_whole():
    study = analysis.read(VERSION_1)
    table = study.summary(warmup=2).set_index("measure")
    assert list(table["scenario"]) == ["Base", "Base", "=1+1", "Given"]
    expected = {"Queue": (2, 3.5), "Wait": (2, 4.5), "Cost": (3, 20), "Profit": (10, 7.5)}
    assert {name: (row.n, row["mean"]) for name, row in table.iterrows()} == expected
    assert study["=1+1"].factors == {"Clerks": 3.0, "Rule": "FIFO"}
    workspace, settings = saved.load("study", VERSION_1.read_bytes())
    assert settings == {"level": 0.9, "warmup": 2.0, "scenario": "Base", "window|Base|Wait": 1}
    first = workspace.parts[0]
    assert first.mapping == ColumnMapping(kind="time-persistent", time_unit="hours")
    assert (
        read_file(first.name, first.content, first.mapping).study.summary(warmup=2)["mean"][0]
        == 3.5
    )


def test_saving_again_changes_nothing():
    workspace, settings = saved.load("study", VERSION_1.read_bytes())
    again, settings_again = saved.load("study", saved.dump(workspace, settings))
    pd.testing.assert_frame_equal(
        again.study.summary(0.9, 1), workspace.study.summary(0.9, 1), check_exact=True
    )
    assert (settings_again, again.edits, again.study.notes) == (
        settings,
        workspace.edits,
        workspace.study.notes,
    )
    assert [p.content for p in again.parts] == [p.content for p in workspace.parts]


def test_a_newer_version_says_to_update():
    with pytest.raises(InputError, match=r"newer Halfwidth.*Update"):
        opened(rewritten(lambda manifest: manifest.update(version=99, parts=None)))


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.pop("parts"),
        lambda m: m.update(parts=[]),
        lambda m: m.update(version="one"),
        lambda m: m.update(settings=[]),
        lambda m: m.update(summary_level=95.0),
        lambda m: m["parts"][0]["study"]["scenarios"][0]["measures"]["Queue"]["runs"][0].update(
            values=[0, 10**12]
        ),
        lambda m: m["parts"][0]["study"]["scenarios"][0].update(name=3),
    ],
)
def test_a_broken_manifest_is_called_damaged(change):
    with pytest.raises(InputError, match="damaged"):
        opened(rewritten(change))


def test_a_cut_or_corrupted_file_is_refused_or_else_unchanged():
    content, rng = VERSION_1.read_bytes(), np.random.default_rng(0)
    expected = opened(content).summary()
    with pytest.raises(InputError, match="saved study is damaged"):
        opened(content[: len(content) // 2])
    for at in rng.integers(len(content), size=300):
        try:
            study = opened(content[:at] + bytes([content[at] ^ 0xFF]) + content[at + 1 :])
        except InputError:
            continue
        pd.testing.assert_frame_equal(study.summary(), expected)


@pytest.mark.parametrize("times_saved_again", [0, 1])
def test_the_version_2_file_opens_whole(times_saved_again):
    workspace, settings = saved.load("study", VERSION_2.read_bytes())
    for _ in range(times_saved_again):
        workspace, settings = saved.load("study", saved.dump(workspace, settings))
    asked, answered, _ = workspace.parts
    (doubt,) = workspace.study.doubts
    assert doubt.files == ("asked.csv",)
    study = read_file(
        asked.name, asked.content, doubt.answers["No, more replications of one"]
    ).study
    assert (study.summary()["n"][0], study.doubts) == (6, ())
    assert answered.mapping == ColumnMapping(
        gaps="skip", differences={"Net": ("level", "owed")}, states=["level"]
    )
    assert workspace.study["answered"]["level"].runs[0].mean() == 3
    lone = workspace.study["Lone"]
    assert (lone.responses, lone.larger_is_better, lone.partial) == (
        ("Out",),
        {"Out": True},
        ("1",),
    )
    assert [measure.arena_half_width for measure in lone.measures.values()] == [0.5, "(Insuf)"]


def test_a_zip_of_a_folder_named_like_the_marker_is_no_study():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("halfwidth-study/", "")
        archive.writestr("halfwidth-study/runs.csv", "rep,wait\n1,2\n2,4\n")
    assert opened(buffer.getvalue()).summary()["mean"][0] == 3


@pytest.mark.parametrize("times_saved_again", [0, 1])
def test_the_version_3_file_opens_whole(times_saved_again):
    workspace, settings = saved.load("study", VERSION_3.read_bytes())
    for _ in range(times_saved_again):
        workspace, settings = saved.load("study", saved.dump(workspace, settings))
    log, (first, _, stated) = workspace.parts[0], workspace.study.scenarios
    assert list(first["Bill"].values) == [14, 18]
    assert [run.unserved for run in first["wait"].runs] == [1, 0]
    assert list(read_file(log.name, log.content, log.mapping).study.summary()["mean"]) == [5, 2.5]
    assert (stated.objective, stated.at_least, stated.at_most) == (
        "Cost",
        {"Service": 0.8},
        {"Cost": 9},
    )
    assert (stated.model, stated.seeded) == ("M", True)
    view = View(workspace.study, settings)
    assert (view.objective, view.constraints) == ("Bill", {("wait", "at most"): 4})
    checked = view.work.validate("wait")
    assert (checked.observed, checked.tolerance) == (5, 0.25)


@pytest.mark.parametrize("times_saved_again", [0, 1])
def test_the_version_4_file_opens_whole(times_saved_again):
    workspace, settings = saved.load("study", VERSION_4.read_bytes())
    for _ in range(times_saved_again):
        workspace, settings = saved.load("study", saved.dump(workspace, settings))
    study = workspace.study
    assert ([scenario.name for scenario in study.scenarios], study.rounds) == (["Base", "B"], 3)
    assert list(study["Base"]["Wait"].values) == [4.113, 5.271, 3.907, 4.618, 4.402, 5.034]
    assert (study["B"]["Wait"].labels, study["B"]["Wait"].left_out) == (
        ("1", "3", "4", "5", "6"),
        1,
    )
    assert study["Base"]["Cost"].values[-1] == pytest.approx(20 + 5.034)
    assert ["fresh.csv" in doubt for doubt in study.doubts] == [True]
    assert View(study, settings).objective == "Cost"


def test_a_saved_studys_formulas_apply_to_the_files_read_with_it():
    more = pd.DataFrame({"team": 3, "day": [1, 1, 2, 2], "at": [1, 2, 1, 2], "wait": [1, 2, 3, 5]})
    mapping = saved.load("study", VERSION_3.read_bytes())[0].parts[0].mapping
    study = analysis.read(VERSION_3, more, mapping=mapping)
    assert list(study.scenarios[-1]["Bill"].values) == [32, 35]
