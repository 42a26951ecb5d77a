from playwright.sync_api import expect

from tests import samples

PASTED = """async (type) => {
    const [item] = await navigator.clipboard.read();
    return (await item.getType(type)).text();
}"""


def measure_box(app):
    return app.page.get_by_role("combobox", name="Measure", exact=True)


def test_a_row_of_the_chart_or_the_table_opens_its_measure(app, tmp_path):
    app.open().upload(samples.many_measures(tmp_path / "a.csv"))
    expect(app.verdict).to_contain_text("clearly changes 2 of 4 measures")
    label = app.page.locator(".ytick", has_text="Queue").bounding_box()
    app.page.mouse.click(label["x"] + label["width"] / 2, label["y"] + label["height"] / 2)
    expect(app.page.locator("h1")).to_have_text("Compare")
    expect(measure_box(app)).to_have_value("Queue")
    app.settle().tab("What changed").page.get_by_text("Table: What changed").click()
    grid = app.settle().page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 40, "y": 50})
    expect(measure_box(app)).to_have_value("Wait")
    expect(app.verdict).to_contain_text("lower Wait")


def test_marked_measures_lead_and_are_saved(visit, address, tmp_path):
    app = visit(address).open().upload(samples.many_measures(tmp_path / "a.csv"))
    app.click("Key measures")
    picker = app.page.locator(".st-key-key_measures")
    for _ in range(4):
        picker.get_by_role("combobox").press("Backspace")
        app.settle()
    picker.get_by_role("combobox").fill("serv")
    app.page.get_by_role("option", name="Served").click()
    expect(app.figures.locator("dt")).to_have_text(["Cost", "Served"])
    app.page.locator("h1").click()
    other = visit(address).open().upload(app.settle().download("Save study", tmp_path))
    expect(other.figures.locator("dt")).to_have_text(["Cost", "Served"])


def test_a_verdict_and_a_table_are_copied(app, tmp_path):
    app.page.context.grant_permissions(["clipboard-read"])
    app.open().upload(samples.responses(tmp_path / "a.csv", samples.HOSTILE))
    app.verdict.get_by_role("button", name="Copy").click()
    answer = app.verdict.locator(".hw-answer").inner_text()
    assert app.page.evaluate(PASTED, "text/plain").startswith(answer)
    app.page.get_by_role("button", name="Copy table").click()
    rows = [line.split("\t") for line in app.page.evaluate(PASTED, "text/plain").splitlines()]
    assert [row[0] for row in rows] == ["Scenario", "'=1+1", *samples.HOSTILE[1:]]
    assert 9 < float(rows[1][rows[0].index("Mean")]) < 11
    table = app.page.evaluate(PASTED, "text/html")
    assert (table.count("<tr>"), "&lt;b&gt;x" in table, "<img" in table) == (4, True, False)
