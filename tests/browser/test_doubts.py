from playwright.sync_api import expect

from tests.analysis.readers.samples import csv

APPENDED = csv("Run,Wait", [(r, base + r * 7 % 10 / 8) for base in (3, 7, 14) for r in range(1, 9)])


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def test_a_doubt_marks_the_verdicts_until_one_click_answers_it(app, tmp_path):
    question, line = app.page.locator(".hw-question"), app.page.locator(".hw-how-read")
    app.open().upload(write(tmp_path / "runs.csv", APPENDED))
    expect(question).to_contain_text("Run numbers 1 to 8 occur 3 times")
    expect(line).to_contain_text("3 scenarios, 8 runs each, 1 result")
    expect(app.go("Replications").verdict.first).to_contain_text("occur 3 times")
    app.go("Upload").click("No, more replications of one")
    expect(question).to_have_count(0)
    expect(line).to_contain_text("1 scenario, 24 runs")
    expect(app.go("Replications").verdict.first).not_to_contain_text("occur 3 times")


def test_the_mapper_subtracts_columns_and_gives_each_measure_its_kind(app, tmp_path):
    rows = [(0, 10, 4), (1, 30, 9), (10, 20, 2)]
    app.open().upload(write(tmp_path / "log.csv", csv("time,income,cost", rows)))
    app.tab("Files and column mapping").page.get_by_text("Subtract one column").click()
    app.settle()
    for label, column in (("Take", "income"), ("Less", "cost")):
        box = app.page.get_by_role("combobox", name=label)
        box.scroll_into_view_if_needed()  # scrolling closes an open list
        app.settle()
        box.click()
        box.fill(column)
        app.page.get_by_role("option", name=column).click()
        app.settle()
    app.main.get_by_role("textbox", name="Name").fill("Profit")
    app.click("Add the result")
    expect(app.page.locator(".hw-how-read")).to_contain_text("3 results")
    app.choose("Time-persistent results", "cost").go("Replications")
    for measure, weighted_by_time in (("cost", "8.5"), ("Profit", "19.5")):
        expect(app.choose("Measure", measure).verdict.first).to_contain_text(weighted_by_time)
