import re
import sys

import pytest
from playwright.sync_api import expect

import analysis
from app import PAGES
from halfwidth import text
from halfwidth.sections import classroom
from tests import samples
from tests.browser.driver import serving

ON_SHOW = """() => JSON.stringify([
    ...[...document.querySelectorAll('.hw-verdict, .hw-figures')].map((each) => each.innerText),
    ...[...document.querySelectorAll('.js-plotly-plot')].map((c) => [c.data, c.layout?.xaxis]),
])"""


def move_every_slider(app, first=0):
    for index in range(first, app.sliders.count()):
        slider, before = app.sliders.nth(index), app.page.evaluate(ON_SHOW)
        now, most = (float(slider.evaluate(f"(s) => s.{name}")) for name in ("value", "max"))
        slider.press("PageDown" if now > most / 2 else "PageUp")
        app.page.wait_for_function(f"(before) => ({ON_SHOW})() !== before", arg=before)
        app.settle()


def try_every_analysis(app):
    tabs, above = app.main.get_by_role("tab").all_inner_texts(), 0
    for name in app.every_analysis():
        expect(app.verdict.first).to_be_visible()
        move_every_slider(app, first=0 if name in tabs else above)
        above = app.sliders.count() if name in tabs else above


@pytest.mark.parametrize(("path", "title"), [("warm-up", "Warm-up"), ("compare", "Compare")])
def test_a_pages_own_address_on_a_fresh_server_gives_the_whole_app(visit, path, title):
    with serving((sys.executable, "-m", "streamlit", "run", "app.py", "--server.port")) as (
        address,
        _,
    ):
        app = visit(address).open(path)
        expect(app.page.locator("h1")).to_have_text(title)
        expect(app.page.get_by_test_id("stTopNavLink")).to_contain_text(list(PAGES))
        expect(app.page.get_by_role("dialog")).to_have_count(0)
        app.click("M/M/1 queue")
        expect(app.verdict).to_contain_text("Wait in queue")
        expect(app.page.get_by_role("button", name="Save study")).to_be_visible()


def test_the_chosen_warmup_changes_the_mean_and_carries_on(app, tmp_path):
    file = samples.queue_log(tmp_path / "log.csv")
    app.open().upload(file)
    expect(app.verdict).to_contain_text("1 scenario × 5 replications × 1 measure")
    app.go("Warm-up").type("Warm-up (time units), exactly", 1234)
    row = analysis.read(file).summary(warmup=1234).iloc[0]
    expect(app.figures).to_contain_text(text.number(row["mean"]))
    for page in ("Replications", "Batch Means", "Replications"):
        app.go(page)
        expect(app.page.get_by_label("Warm-up (time units)", exact=True)).to_have_value("1234")
    expect(app.verdict).to_contain_text("A warm-up of 1,234")
    expect(app.figures).to_contain_text(text.number(row["half_width"]))
    app.type("Warm-up (time units)", 0)
    expect(app.verdict).to_contain_text("Doubtful")


def test_the_cut_is_set_by_a_click_or_by_mser(app, tmp_path):
    file = samples.queue_log(tmp_path / "log.csv")
    app.open().upload(file).go("Warm-up")
    box = app.page.get_by_label("Warm-up (time units), exactly")
    area = app.page.locator(".nsewdrag").bounding_box()
    for share in (0.4, 0.2):
        app.page.mouse.click(area["x"] + share * area["width"], area["y"] + 40)
        app.settle()
        assert float(box.input_value()) == pytest.approx(share * 7500, abs=40)
    app.click("MSER's")
    cut = analysis.mser(analysis.trace(analysis.read(file).scenarios[0]["Wait"].runs).values).cut
    assert float(box.input_value()) == pytest.approx(2.5 * cut, abs=12)


@pytest.mark.parametrize("title", ["Warm-up", "Replications", "Batch Means"])
def test_every_slider_changes_what_is_shown(app, tmp_path, title):
    app.open().upload(samples.queue_log(tmp_path / "log.csv", replications=15))
    try_every_analysis(app.go("Warm-up").go(title))


def test_every_analysis_of_compare_answers_for_the_factorial(app):
    try_every_analysis(app.open("compare?example=factorial"))


def test_a_page_says_what_other_data_would_add_or_what_to_export(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "details.csv")).go("Replications")
    expect(app.main).to_contain_text("“Over time” with every observation")
    expect(app.main.get_by_role("tab", name="Over time")).to_have_count(0)
    expect(app.go("Warm-up").main).to_contain_text(".dat")
    expect(app.page.get_by_role("button", name="M/M/1 queue")).to_have_count(0)


def test_an_example_beside_the_users_files_is_removed_in_one_click(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "details.csv"))
    before = app.verdict.inner_text()
    app.tab("Examples").click("M/M/1 queue").click("Remove the example").tab("Overview")
    assert app.verdict.inner_text() == before


def test_an_examples_link_gives_everyone_the_same_numbers(visit, address):
    lecturer = visit(address).open("replications?example=bank&days=12&seed=7&hours=9999")
    assert "hours=24" in lecturer.page.url
    mean = analysis.example("bank", days=12, seed=7, hours=24).summary()["mean"][0]
    expect(lecturer.figures).to_contain_text(text.number(mean))
    lecturer.page.get_by_text("Example: parameters and link").click()
    lecturer.type("Seed", 8).go("Upload").go("Replications")
    assert "seed=8" in lecturer.page.url
    lecturer.page.go_back()
    expect(lecturer.settle().page.locator("h1")).to_have_text("Upload")
    lecturer.go("Replications")
    student = visit(address).open(lecturer.page.url.removeprefix(f"{address}/"))
    assert student.figures.inner_text() == lecturer.figures.inner_text()
    expect(student.figures).not_to_contain_text(text.number(mean))


def test_every_demonstration_runs(app):
    app.open("classroom")
    for section in classroom.SECTIONS:
        app.tab(section.title)
        expect(app.verdict).to_contain_text(re.compile(r"\d"))
        before = app.page.evaluate(ON_SHOW)
        assert app.click("New random numbers").page.evaluate(ON_SHOW) != before
        move_every_slider(app)


def test_planning_works_with_no_file(app):
    app.open("replications").type("Half-width now", 9.09).type("Replications made", 5)
    app.type("Half-width wanted", 1)
    expect(app.verdict).to_contain_text("you need 209 replications")
    app.page.get_by_text("The textbook's rules").click()
    expect(app.settle().main).to_contain_text(re.compile(r"Ratio rule.*z rule.*414.*206", re.S))


def test_after_quick_moves_the_last_one_wins_and_stays(app):
    app.open("warm-up?example=mm1")
    slider = app.main.get_by_role("slider", name="Warm-up")
    start, step = (float(slider.evaluate(f"(s) => s.{name}")) for name in ("value", "step"))
    slider.focus()
    for pause in (30, 60, 90, 120, 150) * 4:
        app.page.keyboard.press("ArrowRight")
        app.page.wait_for_timeout(pause)
    last = float(app.settle().main.get_by_role("slider", name="Warm-up").input_value())
    assert last == pytest.approx(start + 20 * step, abs=step)
    app.type("Window, exactly", 7)
    expect(app.page.get_by_label("Warm-up (minutes), exactly")).to_have_value(f"{last:.0f}")
    expect(app.figures).to_contain_text(f"{last:,.0f} minutes")


def test_factor_levels_are_typed_down_the_grid(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "four.csv", "ABCD")).go("Compare").tab("Factors")
    app.type("Add a factor", "Speed")
    grid = app.page.get_by_test_id("data-grid-canvas").bounding_box()
    app.page.mouse.click(grid["x"] + grid["width"] - 40, grid["y"] + 50)
    for level in ("low", "low", "high", "high"):
        app.settle().page.keyboard.press("Enter")
        app.page.locator("#portal textarea").fill(level)
        app.page.keyboard.press("Enter")
    expect(app.verdict).to_contain_text(
        re.compile(r"Speed \(low → high\) has the largest.*: -[34]\.")
    )
