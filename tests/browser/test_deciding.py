"""Whole tasks, from an upload to a sentence on the clipboard."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.analysis.readers import samples
from tests.analysis.readers.formats import arena_samples


@pytest.fixture
def teams(tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "teams.csv"
    rows = [
        f"{name},{clerks},{k},{rng.normal(wait, 0.3):.3f},{rng.normal(90 / clerks, 1):.3f}"
        for name, clerks, wait in (
            ("North", 1, 12),
            ("East", 2, 7),
            ("South", 3, 4),
            ("West", 4, 2),
        )
        for k in range(1, 11)
    ]
    path.write_text("\n".join(["Scenario,Clerks,Replication,Wait,Busy", *rows]), encoding="utf-8")
    return path


def copied(app):
    app.page.context.grant_permissions(["clipboard-read"])
    app.verdict.first.get_by_role("button", name="Copy").click()
    return app.page.evaluate("navigator.clipboard.readText()")


def pick(app, label, option):
    """Within a dialog or a pop-over, which Escape would shut."""
    box = app.page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    box.click()
    box.fill(option)
    app.page.get_by_role("option", name=option, exact=True).click()
    return app.settle()


def add_limit(app, measure, figure):
    pick(app.click("Add a constraint"), "Constrain the mean of", measure)
    app.page.get_by_text("at most", exact=True).click()
    return app.type("The number", figure)


def test_a_cost_is_built_from_controls_and_the_choice_is_copied_and_saved(
    visit, address, teams, tmp_path
):
    app = visit(address).open().upload(teams)
    expect(app.verdict).to_contain_text("4 scenarios, over Clerks")
    app.go("Compare").click("New measure").type("Formula", "100 * Clercs")
    expect(app.page.get_by_role("alert")).to_contain_text("Did you mean “Clerks”")
    pick(app.type("Formula", "2 * Wait + 100 *"), "Add a measure or control", "Clerks")
    app.type("Name", "Cost").click("Add the measure")
    expect(app.verdict).to_contain_text("minimised or maximised")
    app.main.get_by_text("Minimise", exact=True).click()
    expect(app.verdict).to_contain_text("Choose North (Clerks 1): it has the lowest Cost")
    add_limit(app.settle(), "Wait", "five")
    expect(app.page.get_by_role("alert")).to_contain_text("must be a number")
    app.type("The number", "5,5")
    decision = "Choose South (Clerks 3): it has the lowest Cost among those that meet"
    expect(app.verdict).to_contain_text(decision)
    assert copied(app).startswith(decision)
    app.click("New measure").page.get_by_role("button", name="Edit", exact=True).click()
    app.settle().type("Name", "Outlay").click("Save the change")
    other = visit(address).open().upload(app.download("Save study", tmp_path))
    expect(other.verdict).to_contain_text(decision.replace("Cost", "Outlay"))


def test_the_answer_follows_a_limit_while_it_is_dragged(app):
    app.open("compare?example=staffing")
    expect(app.verdict).to_contain_text("Choose 12 agents")
    with app.holding(app.find_slider("Answered in 20 s at least")) as move:
        move(0)
        expect(app.verdict).to_contain_text("10 agents")
        move(1)
        expect(app.verdict).to_contain_text("No scenario is yet shown to meet")
    app.settle().click("Answered in 20 s ≥").click("Remove this constraint")
    expect(app.verdict).to_contain_text("No constraints apply")


def test_an_arena_report_is_validated_and_the_verdict_copied(app, tmp_path):
    path = tmp_path / "Model1.out"
    blocks = (samples.report_block(k, 3, f"2.{k}") for k in (1, 2, 3))
    path.write_text("".join(blocks) + arena_samples.FINISHED, encoding="utf-8")
    app.open().upload(path).go("Validate")
    expect(app.main).to_contain_text("Type or paste what was observed")
    box = app.main.get_by_role("textbox", name="Observed for").first
    name = box.get_attribute("aria-label").removeprefix("Observed for ")
    app.type(f"Observed for {name}", "many")
    expect(app.main).to_contain_text("must be a number")
    app.type(f"Observed for {name}", "900,5")
    expect(app.verdict).to_contain_text("is too low")
    app.type(f"Tolerance for {name}", "200%")
    expect(app.verdict).to_contain_text("is close")
    assert "within the tolerance of" in copied(app)


def test_theory_is_checked_beside_the_observed_values_and_refuses_an_unstable_queue(app):
    app.open("validate").click("M/M/1 queue").click("Use the recommended warm-up")
    app.type("Tolerance for Queue length", "15%")
    expect(app.verdict).to_contain_text("Queue length is close")
    app.type("Observed for Wait in queue", "1 200,5").click("2 values: 1; 200.5")
    expect(app.main).to_contain_text("2 values, mean 100.8")
    app.main.get_by_text("Check against queueing theory").click()
    app.settle().type("Arrival rate", 2).type("Service rate", 1)
    expect(app.main.get_by_role("alert")).to_contain_text("unstable")
    app.type("Arrival rate", 0.5).choose("Wait in queue: 1", "Wait in queue")
    expect(app.verdict).to_contain_text("Against the observed values: Queue length is close")
    expect(app.verdict).to_contain_text(
        "M/M/1 theory (arrival rate 0.5, service rate 1): Wait in queue is too high"
    )


def test_a_share_of_one_long_run_has_an_interval_and_takes_a_new_name(visit, address, tmp_path):
    path, waits = tmp_path / "run.csv", np.random.default_rng(0).exponential(size=5000)
    rows = [f"{time},{wait:.4f}" for time, wait in enumerate(waits)]
    path.write_text("\n".join(["Time,Wait", *rows]), encoding="utf-8")
    app = visit(address).open().upload(path).go("Replications").click("New measure")
    app.type("Formula", "100 * share(Wait > 2)").type("Name", "Late").click("Add the measure")
    expect(app.verdict).to_contain_text("The steady-state mean of Late is 1")
    app.click("New measure").click("Edit").type("Name", "Slow").type("Unit (optional)", "percent")
    app.click("Save the change").go("Batch Means")
    expect(app.verdict).to_contain_text("The steady-state mean of Slow is 1")
    expect(app.verdict).to_contain_text("percent: between")
    app.click("Undo").choose("Measure", "Late")
    expect(app.verdict).to_contain_text("The steady-state mean of Late is 1")


def test_every_measure_can_get_a_row(app, tmp_path):
    path, rng = tmp_path / "wide.csv", np.random.default_rng(0)
    names = [f"Queue {a}{b}" for a in "ABCDEFGHI" for b in "abcde"]
    rows = [
        ",".join([scenario, str(k), *map(str, rng.gamma(9, size=len(names)).round(2))])
        for scenario in ("Model", "Real")
        for k in range(1, 6)
    ]
    path.write_text("\n".join([",".join(["scenario", "replication", *names]), *rows]), "utf-8")
    app.open().upload(path).go("Validate").choose("An uploaded scenario is the real", "Real")
    app.choose("Check another measure", names[-1]).type(f"Observed for {names[-1]}", "900")
    expect(app.verdict).to_contain_text(f"{names[-1]} is too low")
