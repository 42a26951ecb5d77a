"""A study over several rounds of runs, with nothing retyped."""

import numpy as np
from playwright.sync_api import expect

from tests.browser.test_deciding import add_limit, pick

# Three clerks meet the constraint on the wait, but ten replications cannot show it.
NOISE = np.random.default_rng(4).normal(0, 1, (3, 200))
WAITS = (
    np.array([[9], [5.6], [3]])
    + NOISE
    - NOISE[:, :10].mean(axis=1, keepdims=True) * (np.arange(200) < 10)
)


def staffing(path, runs, numbered_from=None):
    moved = 0 if numbered_from is None else numbered_from - runs[0]
    rows = [f"{c},{k + moved},{WAITS[c - 2, k - 1]:.4f}" for c in (2, 3, 4) for k in runs]
    path.write_text("\n".join(["Clerks,Replication,Wait", *rows]), encoding="utf-8")
    return path


def test_three_rounds_of_a_staffing_study(visit, address, tmp_path):
    file = tmp_path / "staffing.csv"
    app = visit(address).open().upload(staffing(file, range(1, 11)))
    app.go("Compare").click("New measure").type("Formula", "100 * Clerks + Wait")
    app.type("Name", "Cost").click("Add the measure")
    app.main.get_by_text("Minimise", exact=True).click()
    add_limit(app.settle(), "Wait", "6")
    expect(app.verdict).not_to_contain_text("Choose Clerks=3")

    app.go("Upload").upload(staffing(tmp_path / "more.csv", range(11, 16), numbered_from=1))
    expect(app.main).to_contain_text("more.csv: taken as more replications")
    expect(app.verdict).to_contain_text("Doubtful")
    app.click("Yes, more replications")
    expect(app.verdict).not_to_contain_text("Doubtful")
    expect(app.main).to_contain_text("Round 2: 3 scenarios went from 10 to 15 replications")

    app.upload(staffing(file, range(1, 201)))
    expect(app.main).to_contain_text("Round 3: 3 scenarios went from 15 to 200 replications")
    expect(app.main).to_contain_text("The half-width of Cost in Clerks=2 fell")
    expect(app.verdict).to_contain_text("Choose Clerks=3")
    app.upload(file)
    expect(app.main).to_contain_text("is loaded already")

    assert "from 15 to 200" in app.download("Report", tmp_path).read_text(encoding="utf-8")
    other = visit(address).open().upload(app.download("Save study", tmp_path))
    expect(other.main).to_contain_text("Round 3")
    expect(other.verdict).to_contain_text("Choose Clerks=3")


def test_the_work_outlives_its_file_and_each_loss_can_be_undone(app, tmp_path):
    app.open().upload(staffing(tmp_path / "a.csv", range(1, 11))).go("Validate")
    observed = app.main.get_by_role("textbox", name="Observed for Wait")
    app.type("Observed for Wait", "8.5 9 9.5")
    app.main.get_by_text("Check against queueing theory").click()
    app.settle().type("Arrival rate", 0.8).type("Service rate", 1)
    pick(app, "Wait in queue", "Wait")
    expect(app.verdict).to_contain_text("M/M/1 theory")
    app.click("Undo")
    expect(app.verdict).not_to_contain_text("M/M/1 theory")
    expect(observed).to_have_value("8.5 9 9.5")

    app.go("Upload").tab("Files and column mapping").click("Remove this file")
    expect(app.main).to_contain_text("Your work is kept")
    app.upload(staffing(tmp_path / "b.csv", range(1, 31))).go("Validate")
    expect(observed).to_have_value("8.5 9 9.5")

    app.click("Clear study")
    expect(app.main).to_contain_text("Nothing is loaded yet")
    app.click("Undo")
    expect(observed).to_have_value("8.5 9 9.5")
    app.click("Redo")
    expect(app.main).to_contain_text("Nothing is loaded yet")
    app.click("Delete it for good")
    expect(app.page.get_by_role("button", name="Undo")).to_have_count(0)
