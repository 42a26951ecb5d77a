import numpy as np
from playwright.sync_api import expect

from tests.analysis.readers.samples import csv
from tests.browser.test_doubts import APPENDED, write

NOISE = np.random.default_rng(1).uniform(2, 3, 24).round(3)
# The horizon passes for a clock, and -1 for a delay.
ROWS = [(t, k, NOISE[4 * i + k - 1]) for i, t in enumerate(range(50, 301, 50)) for k in range(1, 5)]
MISREAD = csv("T,Run,Delay", ROWS)


def sentence(app):
    return app.page.locator(".hw-how-read")


def test_a_misread_table_is_mended_beside_the_answer(app, tmp_path):
    app.open().upload(write(tmp_path / "sweep.csv", MISREAD))
    expect(sentence(app)).to_contain_text("1 scenario, 4 runs, 1 result")
    role = app.page.get_by_role("combobox", name="Role of T", exact=True)
    expect(role).to_have_value("Time")
    for shown in (app.verdict, role, app.page.locator(".hw-plot")):
        expect(shown).to_be_in_viewport(ratio=1)
    app.choose("Role of T", "Parameter")
    expect(sentence(app)).to_contain_text("6 scenarios by T, 4 runs each, 1 result")
    expect(app.verdict).to_contain_text("6 scenarios")
    for shown in (app.verdict, role, app.page.locator(".hw-plot")):
        expect(shown).to_be_in_viewport(ratio=1)
    app.click("Back to the guesses")
    expect(sentence(app)).to_contain_text("1 scenario")


def test_a_column_becomes_a_half_width_and_stays_one_in_a_saved_study(visit, address, tmp_path):
    text = csv("Policy,Wait,Slack", [("A", 5.1, 0.4), ("B", 7.3, 0.5), ("C", 6.2, 0.2)])
    app = visit(address).open().upload(write(tmp_path / "means.csv", text))
    app.choose("Role of Slack", "Half-width")
    expect(sentence(app)).to_contain_text("3 scenarios by Policy, a mean a row, 1 result")
    other = visit(address).open().upload(app.download("Save study", tmp_path))
    expect(other.page.get_by_role("combobox", name="Role of Slack")).to_have_value("Half-width")
    other.choose("Role of Slack", "Result")
    expect(sentence(other)).to_contain_text("1 run each, 2 results")


def test_a_role_that_cannot_be_obeyed_is_explained_and_loses_nothing(app, tmp_path):
    text = csv("Run,Ward,Wait", [(k, "North", NOISE[k]) for k in range(1, 7)])
    app.open().upload(write(tmp_path / "runs.csv", text)).choose("Role of Ward", "Time")
    expect(app.page.locator(".hw-error")).to_contain_text('"Ward" holds no times')
    expect(app.verdict).to_contain_text("6 replications")
    app.choose("Role of Ward", "Ignore")
    expect(app.page.locator(".hw-error")).to_have_count(0)


def test_none_of_these_opens_the_roles_and_missing_values_can_be_typed(app, tmp_path):
    app.open().upload(write(tmp_path / "runs.csv", APPENDED + "9,-5\n")).click("None of these")
    app.choose("Role of Run", "Ignore").choose("Each row is", "One run's results")
    expect(app.page.locator(".hw-question")).to_have_count(0)
    expect(sentence(app)).to_contain_text("25 runs")
    app.type("Values that mean missing", "none")
    expect(app.page.locator(".hw-error")).to_contain_text("must be numbers")
    app.type("Values that mean missing", "-5")
    expect(sentence(app)).to_contain_text("24 runs")


def test_one_set_of_roles_serves_all_files_with_that_header(app, tmp_path):
    other = csv("T,Run,Delay", [(t, k, x + 1) for t, k, x in ROWS])
    files = {"a.csv": MISREAD, "b.csv": other, "c.csv": "Run,Delay\n1,2.5\n2,2.75\n"}
    app.open().upload(*(write(tmp_path / name, text) for name, text in files.items()))
    app.choose("Role of T", "Parameter").click("Use these roles for 1 other file")
    expect(app.verdict).to_contain_text("13 scenarios")


def test_the_roles_of_a_wider_table_are_all_in_sight(app, tmp_path):
    rows = [(k, *NOISE[k : k + 7]) for k in range(1, 9)]
    app.open().upload(
        write(tmp_path / "wide.csv", csv("Run,Wait,Stay,Cost,Use,Lost,Late,Left", rows))
    )
    for name in ("Run", "Left"):
        expect(app.page.get_by_role("combobox", name=f"Role of {name}")).to_be_in_viewport(ratio=1)


def test_ignoring_a_mean_ignores_its_half_width_too(app, tmp_path):
    text = csv("Policy,Queue,Wait,Slack", [("A", 3, 5.1, 0.4), ("B", 9, 7.3, 0.5)])
    app.open().upload(write(tmp_path / "means.csv", text))
    app.choose("Role of Slack", "Half-width").choose("Role of Wait", "Ignore")
    expect(app.page.get_by_role("combobox", name="Role of Slack")).to_have_value("Ignore")
