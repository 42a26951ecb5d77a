import numpy as np
import pytest

import analysis
from analysis import Analysis, ReplicationMeasure, Scenario, Study
from halfwidth.finding import unfolded
from halfwidth.sections import compare
from halfwidth.sections.compare.changes import what_changed
from tests.halfwidth.sections.studies import find

NOISE = np.array([-1.5, -1, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 1, 1.5])
COUNTS = {
    "Simio": (
        "P.[Population].Throughput.NumberCreated.Total",
        "P.[Population].Throughput.NumberDestroyed.Total",
    ),
    "ARENA": ("Part.NumberIn", "Part.NumberOut"),
    "ARENA's workbook": ("Part.NumberIn: Number In", "Part.NumberOut: Number Out"),
}


def plant(*shares, names=COUNTS["ARENA"], arrivals=500):
    """The fewer leave, the cheaper it looks."""

    def scenario(number, share):
        columns = {"Cost": NOISE + 100 * share + 9 * number, names[0]: arrivals + NOISE}
        columns[names[1]] = share * (arrivals + NOISE)
        measures = {n: ReplicationMeasure(tuple("0123456789"), v) for n, v in columns.items()}
        return Scenario(f"S{number}", measures, {"x": float(number)})

    return Study(tuple(scenario(*each) for each in enumerate(shares)))


@pytest.mark.parametrize("names", COUNTS.values(), ids=COUNTS)
def test_a_gridlocked_scenario_is_never_best_and_gets_no_runs_unless_included(names):
    study = plant(0, 0.6, 0.99, 1, names=names)
    found = analysis.choose(study, "Cost", False)
    assert (found.best, found.set_aside, found.reliable) == ("S2", ("S0", "S1"), True)
    assert list(found.table["scenario"]) == ["S2", "S3", "S0", "S1"]
    assert set(Analysis(study).runs_needed("Cost", 0.01)) == {"S2", "S3"}
    assert "In S1, only 60.0% of the entities leave" in Analysis(study).answer("Cost", "S1").reason
    assert not Analysis(study).compare("Cost", "S1", "S2").reliable
    included = Analysis(study, include_all=True).choose("Cost", False)
    assert included.best == "S0"
    assert "This includes S0 and S1, where many entities never leave" in included.reason


@pytest.mark.parametrize(
    "study", [plant(0.43, 0.45, 0.41), plant(0.9, 1), plant(0.75, 1, arrivals=12), plant(0, 0)]
)
def test_ordinary_studies_stay_quiet(study):
    found = analysis.choose(study, "Cost", False)
    assert (found.set_aside, found.reliable) == ((), True)


@pytest.mark.parametrize("section", unfolded(compare.SECTIONS), ids=lambda each: each.title)
def test_every_comparison_says_what_was_set_aside_and_why(section):
    found = find(section.find, plant(1, 0.1, 0.99, 1), measure="Cost", **{"better|Cost": "Smaller"})
    said = " ".join([found.verdict, *found.doubts, *found.cautions])
    assert "S1" in said
    assert "entities" in said


def test_changes_from_a_gridlocked_baseline_lead_with_that():
    said = find(what_changed, plant(0.1, 0.2, 1)).verdict
    assert said.startswith("Many entities never leave in the baseline, S0")
