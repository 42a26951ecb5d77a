from playwright.sync_api import expect

from tests.analysis.readers import samples
from tests.analysis.readers.formats import arena_samples as arena
from tests.analysis.readers.formats import simio_samples as simio

CLEARLY_APART = simio.responses(
    {("One", "Cost"): [(1, 20), (2, 21), (3, 23)], ("Two", "Cost"): [(1, 10), (2, 12), (3, 12)]}
)
CLOSED_PROJECT = simio.spfx({"Model/Experiment1 ResponseResults.xml": CLEARLY_APART})


def saved(path, content):
    path.write_bytes(content)
    return path


def test_a_process_analyzer_file_leads_to_its_effects(app, tmp_path):
    scenarios = [
        arena.scenario("One desk", [1], [[20, 22, 21, 23, 24]]),
        arena.scenario("Two desks", [2], [[11, 11, 12, 12, 14]]),
    ]
    content = arena.pan(scenarios, ["Desks"], [("Cost", arena.OUTPUT)])
    app.open().upload(saved(tmp_path / "Clinic.pan", content)).go("Compare")
    expect(app.verdict).to_contain_text("Two desks")
    expect(app.tab("Factors").verdict).to_contain_text("Desks (1 → 2)")


def test_a_simio_project_opens_on_its_response(app, tmp_path):
    app.open().upload(saved(tmp_path / "Bank.spfx", simio.spfx(simio.RESULTS)))
    expect(app.page.get_by_role("combobox", name="Measure").first).to_have_value("Cost")


def test_a_report_of_one_replication_shows_arenas_half_width(app, tmp_path):
    report = samples.report_block(1, 1, "2.0").replace("(Insuf)", ".25000", 1) + arena.FINISHED
    app.open().upload(saved(tmp_path / "Clinic.out", report.encode()))
    expect(app.verdict).to_contain_text("2.00 ± 0.25")
    expect(app.go("Replications").verdict).to_contain_text("ARENA's own")
    app.choose("Measure", "Desk 1.Utilization")
    expect(app.verdict).to_contain_text("(Insuf)")
    expect(app.verdict).to_contain_text("Number of Replications")


def test_levels_pasted_from_simios_grid_lead_to_an_effect(app, tmp_path):
    app.open().upload(saved(tmp_path / "Bank.spfx", CLOSED_PROJECT)).tab("Scenarios")
    expect(app.main).to_contain_text("paste them from Simio's grid")
    box = app.page.get_by_role("textbox", name="paste them from Simio")
    box.fill("One\t1\nTwo\t2")
    expect(app.click("Take these levels").main).to_contain_text("No header")
    expect(box).to_have_value("One\t1\nTwo\t2")
    box.fill("Name\tStatus\tTills\tCost\nTwo\tIdle\t3\t2\nOne\tIdle\t1\t30")
    expect(app.click("Take these levels").main).to_contain_text('"Tills" for 2 scenarios')
    expect(app.go("Compare").tab("Factors").verdict).to_contain_text("Tills (1 → 3)")


def test_levels_of_two_scenarios_are_typed_on_upload(app, tmp_path):
    app.open().upload(saved(tmp_path / "Bank.spfx", CLOSED_PROJECT)).tab("Scenarios")
    app.type("Add a factor", "Tills")
    grid = app.page.get_by_test_id("data-grid-canvas").last.bounding_box()
    app.page.mouse.click(grid["x"] + grid["width"] - 40, grid["y"] + 50)
    for level in ("2", "5"):
        app.settle().page.keyboard.press("Enter")
        app.page.locator("#portal textarea").fill(level)
        app.page.keyboard.press("Enter")
    expect(app.settle().go("Compare").tab("Factors").verdict).to_contain_text("Tills (2 → 5)")
