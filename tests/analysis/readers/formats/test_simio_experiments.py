"""What a Simio project states about its experiments, and the levels that are pasted in."""

import math
from pathlib import Path

import pytest

import analysis
from analysis import InputError, saved
from analysis.data.key_measures import starting_measures
from analysis.readers import limits, read_file
from analysis.readers.formats.simio.garbled_names import mended
from analysis.readers.formats.simio.pasted_grid import pasted_levels
from halfwidth.view import View
from tests.analysis.readers import samples
from tests.analysis.readers.formats import simio_samples as simio
from tests.analysis.readers.formats.simio_samples import DESCRIPTION, GRID, RESULTS, WAIT, level
from tests.analysis.readers.samples import means, notes, reading

GARBLED = Path(__file__).parents[3] / "fixtures" / "garbled-names.halfwidth"
LEVELS = [{"Tills": 1, "Shift": "Early"}, {"Tills": 2, "Shift": "Late"}]


def project(stated="", scenarios=None, controls=(), **mapping):
    """With the responses Cost, of about 15, and Stay, of about 0.5."""
    groups = {
        (scenario, name): [(1, size), (2, 2 * size)]
        for scenario in ("One", "Two")
        for name, size in (("Cost", 10), ("Stay", 1 / 3))
    }
    results = {"Model/Experiment1 ResponseResults.xml": simio.responses(groups)}
    own = simio.experiment(scenarios or {"One": "", "Two": ""}, controls, stated)
    return reading(simio.spfx(results, **{"Project.xml": simio.description(Model=own)}), **mapping)


def test_an_open_project_gives_levels_purpose_and_units():
    result = reading(simio.spfx(RESULTS, **{"Project.xml": DESCRIPTION}))
    assert [s.factors for s in result.study.scenarios] == LEVELS
    for s in result.study.scenarios:
        assert (s.objective, s.larger_is_better, s.model) == ("Cost", {"Cost": False}, "")
        assert (s.at_least, s.at_most, s["Cost"].unit) == ({}, {"Cost": 1.5}, "hours")
    assert means(result) == means(reading(simio.spfx(RESULTS)))
    assert 'displays "Cost" in minutes' in notes(result)
    assert "warm-up of 2 days" in notes(result)
    assert "Scenarios tab" not in notes(result)
    assert not result.study.doubts


@pytest.mark.parametrize(
    ("cost", "stay", "first", "objective"),
    [
        ('Objective="Minimize"', 'Primary="True" Objective="Maximize"', "Stay", "Stay"),
        ('Objective="Minimize"', 'Primary="True"', "Stay", "Cost"),
        ('Objective="Minimize"', 'Objective="Maximize"', "Cost", ""),
        ('Objective="None"', 'Primary="True"', "Stay", ""),
    ],
)
def test_the_primary_response_leads_and_no_objective_is_guessed(cost, stay, first, objective):
    study = project(f'<Response Name="Cost" {cost} /><Response Name="Stay" {stay} />').study
    assert (study["One"].responses[0], study["One"].objective) == (first, objective)
    assert starting_measures(study)[0] == first


@pytest.mark.parametrize(
    ("attributes", "bound", "expected"),
    [
        ("", ">0.8", 0.8),
        ('UnitType="Time" Units="Hours"', ">0.8", 0.8),
        ('UnitType="Time" Units="Minutes"', ' Units="Days">2', 48),
        ('UnitType="Length" Units="Feet"', ' Units="Meters">2', 2),
        ('UnitType="Length" Units="Feet"', ">2", None),
        ("", ">Model.Target", None),
    ],
)
def test_a_limit_is_in_the_stored_unit_or_is_left_out_aloud(attributes, bound, expected):
    result = project(
        f'<Response Name="Stay" {attributes}><LowerBound{bound}</LowerBound></Response>'
    )
    assert result.study["One"].at_least.get("Stay") == expected
    assert ("Left out the limit" in notes(result)) == (expected is None)
    assert not result.study.doubts


@pytest.mark.parametrize(("typed", "limits"), [(45, [0.75, 45]), (0.6, [0.6, 0.01])])
def test_a_limit_that_could_be_in_either_unit_is_asked_about(typed, limits):
    stated = (
        f'<Response Name="Stay" UnitType="Time" Units="Minutes"><UpperBound>{typed}</UpperBound>'
        "</Response>"
    )
    study = project(stated).study
    assert study["One"].at_most == pytest.approx({"Stay": limits[0]})
    (doubt,) = study.doubts
    for answer, limit in zip(doubt.answers.values(), limits, strict=True):
        answered = project(stated, **answer.stated()).study
        assert (answered["One"].at_most["Stay"], answered.doubts) == (pytest.approx(limit), ())


@pytest.mark.parametrize(
    ("one", "two", "expected"),
    [
        (level("X", 30, "Minutes"), level("X", 2, "Hours"), [30, 120]),
        (level("X", 3, "Feet"), level("X", 3, "Meters"), ["3 Feet", "3 Meters"]),
        (level("X", "<Value>Fifo</Value>"), "", ["Fifo", "(default)"]),
        (level("X", "Math.Max(1,2)"), level("X", "1E-2"), ["Math.Max(1,2)", 0.01]),
    ],
)
def test_levels_that_differ_stay_different(one, two, expected):
    study = project(scenarios={"One": one, "Two": two}, controls=["X"]).study
    assert [s.factors["X"] for s in study.scenarios] == expected


@pytest.mark.parametrize(
    "content",
    [
        DESCRIPTION[:-40],
        DESCRIPTION.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'),
        DESCRIPTION.replace(b"utf-8", b"klingon"),
        DESCRIPTION.replace(b"<Models>", b"<a>" * 600 + b"</a>" * 600 + b"<Models>"),
        DESCRIPTION + b" " * 6000,
        b"",
    ],
    ids=["cut", "entities", "encoding", "deep", "large", "empty"],
)
def test_an_unreadable_description_costs_only_the_extras(content, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 6000)
    result = reading(simio.spfx(RESULTS, **{"Project.xml": content}))
    assert means(result) == means(reading(simio.spfx(RESULTS)))
    assert not any(s.factors or s.objective for s in result.study.scenarios)
    assert "Scenarios tab" in notes(result)


def test_a_project_folder_is_described_by_its_simproj():
    folder = {f"Bank/Bank.Files/Results/{path}": content for path, content in RESULTS.items()}
    study = reading(samples.zipped(folder | {"Bank/Bank.simproj": DESCRIPTION})).study
    assert [s.factors for s in study.scenarios] == LEVELS


def test_each_model_has_its_own_mark_and_description():
    other = simio.stats([simio.record("Three", 1, 11.0), simio.record("Three", 2, 14.0)])
    described = simio.description(
        Model=simio.experiment({"One": level("X", 1), "Two": level("X", 2)}, ["X"]),
        Depot=simio.experiment({"Three": level("Y", 3)}, ["Y"]),
    )
    results = RESULTS | {"Depot/Experiment1 Results.stats": other}
    study = reading(simio.spfx(results, **{"Project.xml": described})).study
    assert [(s.name, s.model, s.factors) for s in study.scenarios] == [
        ("Three", "Depot", {"Y": 3}),
        ("One", "Model", {"X": 1}),
        ("Two", "Model", {"X": 2}),
    ]
    alike = reading(simio.spfx(RESULTS | {"Model/Second Results.stats": other})).study
    assert {s.model for s in alike.scenarios} == {""}


def test_a_study_saved_with_garbled_names_opens_with_its_settings():
    workspace, settings = saved.load(GARBLED.name, GARBLED.read_bytes())
    view = View(workspace.study, settings)
    longest = f"{WAIT[:-7]}MaximumSink1"
    assert (view.name, view.key_measures) == (longest, [longest, f"{WAIT}Sink1"])
    assert (settings[view.key("threshold")], list(view.measure.values)) == (8.5, [9])
    (part,) = workspace.parts
    again = read_file(part.name, part.content).study
    view, longest = View(again, mended(settings, workspace.study, again)), f"{WAIT[:-7]}Maximum"
    assert (view.name, view.key_measures) == (longest, [longest, WAIT])
    assert view.settings[view.key("threshold")] == 8.5


def test_the_grid_from_the_screen_is_read_as_scenarios():
    result = reading(GRID, "Pasted numbers")
    assert means(result) == {("Two", "Cost"): (8, 1.125), ("One", "Cost"): (10, 30)}
    assert result.study["Two"].factors == {"Tills": 2.5, "Shift": "Late"}
    assert math.isnan(result.study.summary()["half_width"][0])


SCENARIOS = reading(simio.spfx(RESULTS)).study.scenarios


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.partition("\n")[2].rstrip(),
        "Scenario;Tills;Shift\r\ntwo;2,5;Late\r\nONE;1;Early",
        "\nTills,Shift,Name,Cost (Minutes)\n2.5,Late,Two,4\n1,Early,One,3\n\n",
        "Active;InstanceName;Tills_ExperimentControl;Shift_ExperimentControl;Z_ExperimentResponse\n"
        "Checked;Two;2,5;Late;7\nChecked;One;1;Early;8\n",
    ],
)
def test_pasted_levels_are_matched_by_name(text):
    found = pasted_levels(text, SCENARIOS)
    assert found.levels == {0: LEVELS[0], 1: {"Tills": 2.5, "Shift": "Late"}}
    assert found.notes == ('Took the levels of "Tills" and "Shift" for 2 scenarios.',)


def test_pasted_rows_that_match_nothing_or_too_much_are_named():
    titles = ("001", "A: Base", "B: Base", "A: Fast")
    scenarios = [analysis.Scenario(title, {}) for title in titles]
    found = pasted_levels("Name\tX\n1\t5\nBase\t6\nFast\t7\nGone\t8\n", scenarios)
    assert found.levels == {0: {"X": 5}, 3: {"X": 7}}
    assert all(words in " ".join(found.notes) for words in ('"Base"', '"Gone"', '"B: Base"'))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No header"),
        ("One\t1\nTwo\t2\n", "No header"),
        ("Name\tCost\nOne\t1\n", "no column of levels"),
        ("Name\tX\nThree\t1\n", "No row is named"),
        ("Name\tX\nOne\t1\nOne\t2\n", "two rows"),
        ("Name,X\nOne,1,5\n", "3 fields"),
    ],
)
def test_a_paste_that_cannot_be_used_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        pasted_levels(text, SCENARIOS)
