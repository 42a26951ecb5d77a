import openpyxl
from playwright.sync_api import expect

from tests import samples
from tests.browser.driver import serving


def test_the_report_opens_with_the_network_off(app, browser, tmp_path):
    app.open().upload(samples.responses(tmp_path / "a.csv", samples.HOSTILE)).go("Compare")
    verdict = app.verdict.locator(".hw-answer").inner_text()
    report = app.download("Report", tmp_path)
    with browser.new_context(offline=True) as context:
        page, trouble = context.new_page(), []
        for event in ("pageerror", "requestfailed", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.goto(report.as_uri())
        expect(page.locator("body")).to_contain_text(verdict)
        charts = page.locator(".chart").count()
        assert charts > 5
        expect(page.locator(".chart .cartesianlayer")).to_have_count(charts)
        expect(page.locator("img")).to_have_count(0)
        assert not trouble


def test_tables_and_charts_download(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "a.csv", samples.HOSTILE))
    assert "'=1+1,Wait" in app.download("Save table as CSV", tmp_path).read_text(
        encoding="utf-8-sig"
    )
    cell = openpyxl.load_workbook(app.download("Tables", tmp_path))["Summary"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    app.go("Compare")
    assert app.download("PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    assert "&lt;b&gt;x" in app.download("SVG", tmp_path).read_text(encoding="utf-8").replace(
        "&#60;", "&lt;"
    ).replace("&#62;", "&gt;")


def test_a_saved_study_survives_a_restart(app, visit, tmp_path):
    def on_show(app):
        return [
            (app.go(page).verdict.inner_text(), app.figures.inner_text())
            for page in ("Warm-up", "Replications", "Batch Means")
        ]

    app.open().upload(samples.queue_log(tmp_path / "log.csv")).tab("Files and column mapping")
    app.choose("Time unit", "hours").choose("Confidence level", "90%")
    app.go("Warm-up").type("Warm-up (hours), exactly", 999).type("Window, exactly", 33)
    app.go("Batch Means").type("Batch size (observations), exactly", 77)
    study = app.download("Save study", tmp_path)
    before = on_show(app)
    with serving() as (address, _):
        app = visit(address).open().upload(study)
        assert on_show(app) == before
        assert "90% confidence" in before[1][0]
        expect(app.go("Warm-up").page.get_by_label("Window, exactly")).to_have_value("33")
        app.go("Upload").tab("Files and column mapping")
        expect(app.page.get_by_role("combobox", name="Time unit")).to_have_value("hours")
