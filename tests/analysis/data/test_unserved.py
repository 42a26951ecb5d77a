import numpy as np
import pandas as pd
import pytest

import analysis
from analysis import saved
from analysis.data.unserved import unserved_share
from analysis.readers import read_file
from analysis.saved.workspace import Part, Workspace
from halfwidth.sections.compare import verdict
from tests.halfwidth.sections.studies import find


def log(patience):
    """Lean is slower, but whoever would wait longer than its `patience` leaves, and has no wait."""
    rng, rows = np.random.default_rng(0), []
    for name, mean, most in (("Base", 3, np.inf), ("Lean", 4, patience)):
        for run in range(1, 11):
            waits = rng.exponential(mean, 100)
            columns = {
                "arrival": np.cumsum(rng.exponential(size=100)),
                "wait": np.where(waits < most, waits, np.nan),
            }
            rows.append(pd.DataFrame({"scenario": name, "replication": run, **columns}))
    return pd.concat(rows)


def test_a_scenario_is_not_best_because_its_worst_waits_are_missing():
    table = log(5)
    study, share = analysis.read(table), table[table["scenario"] == "Lean"]["wait"].isna().mean()
    assert f"{share:.1%} in Lean, 0.0% in Base" in " ".join(study.notes)
    for each, name in ((study, "wait"), (study.derive("p90", "percentile(wait, 90)"), "p90")):
        found = analysis.choose(each, name, False)
        assert (found.best, found.set_aside, found.runs_needed) == ("Base", ("Lean",), {})
        assert f"only {1 - share:.1%} of the customers have a value" in found.reason
    with pytest.warns(UserWarning, match="never served"):
        analysis.differences(study)
    settings = {"better|wait": "Smaller"}
    assert "In Lean many entities never leave" in find(verdict.overview, study, **settings).verdict
    accepted = find(verdict.overview, study, **settings, served_alone=True)
    assert (accepted.verdict[:14], accepted.doubts) == ("Lean is better", [])
    assert "This includes Lean" in accepted.cautions[0]


def test_the_share_is_a_measure_and_is_saved():
    content = log(5).to_csv(index=False).encode()
    workspace = Workspace((Part("a.csv", read_file("a.csv", content)),)).with_formula(
        "lost", "unserved(wait)"
    )
    study = saved.load("s", saved.dump(workspace, {}))[0].study
    assert study["Lean"]["lost"].values.mean() == pytest.approx(
        unserved_share(study["Lean"]["wait"])
    )
    assert analysis.choose(study, "lost", False).best == "Base"


def test_a_few_blanks_or_a_column_for_each_kind_of_event_raise_nothing():
    assert analysis.choose(analysis.read(log(22)), "wait", False).best == "Base"
    table = log(np.inf)
    odd = np.arange(len(table)) % 2 == 1
    table = table.assign(stay=table["wait"].where(odd), wait=table["wait"].where(~odd))
    assert unserved_share(analysis.read(table)["Lean"]["wait"]) == 0
