"""A click that follows typing at once, and a reload that follows a dropped file at once."""

import pytest
from playwright.sync_api import expect

from analysis import saved
from tests import samples

WARMUP = "Warm-up (time units)"


@pytest.fixture
def log(tmp_path):
    return samples.queue_log(tmp_path / "log.csv", length=600)


def box(app, label):
    return app.page.get_by_label(label, exact=True).and_(app.page.locator("input"))


def tap(control):
    """A real touch, whose blur and click come with no timer of the page in between."""
    control.scroll_into_view_if_needed()
    area, screen = control.bounding_box(), control.page.context.new_cdp_session(control.page)
    point = {"x": area["x"] + area["width"] / 2, "y": area["y"] + area["height"] / 2}
    for kind, points in (("touchStart", [point]), ("touchEnd", [])):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def link(app, title):
    return app.page.get_by_test_id("stTopNavLink").filter(has_text=title)


def test_a_tap_on_a_link_or_a_button_keeps_the_typed_value_and_does_its_work(app, log):
    app.open().upload(log).go("Warm-up")
    box(app, f"{WARMUP}, exactly").fill("576")
    tap(link(app, "Replications"))
    expect(app.page.locator("h1")).to_have_text("Replications")
    expect(box(app.settle(), WARMUP)).to_have_value("576")
    box(app.go("Warm-up"), f"{WARMUP}, exactly").fill("432")
    tap(app.page.get_by_role("button", name="New measure"))
    expect(app.page.get_by_role("dialog")).to_be_visible()
    expect(app.figures).to_contain_text("432 time units")


def test_a_download_holds_the_typed_value_and_comes_even_if_that_is_refused(app, log, tmp_path):
    def download(label, typed):
        box(app, WARMUP).fill(typed)
        with app.page.expect_download() as event:
            tap(app.page.get_by_role("button", name=label).first)
        app.settle()
        return event.value.path().read_bytes()

    app.open().upload(log)
    table = download("Save table as CSV", "321")
    assert table == app.download("Save table as CSV", tmp_path).read_bytes()
    for typed in ("576", "-1"):
        assert saved.load("study", download("Save study", typed))[1]["warmup"] == 576


def test_a_file_lost_to_a_reload_is_asked_for_once_and_one_that_arrived_is_not(app, tmp_path):
    page, alert = app.page, app.page.get_by_role("alert")
    lost = samples.responses(tmp_path / "a [long] name &amp; more than a chip shows.csv", ["Two"])
    app.open().upload(samples.responses(tmp_path / "first.csv", ["One"]))
    page.route("**/upload_file/**", lambda route: None)  # never answered
    page.locator("input[type=file]").set_input_files(lost)
    expect(page.get_by_test_id("stFileChip")).to_be_visible()
    page.reload()
    expect(alert).to_have_text(
        f"The page was reloaded before {lost.name} had arrived. Upload it again."
    )
    page.unroute_all()
    expect(app.settle().reload().page.get_by_role("alert")).to_have_count(0)
    # A box that is not given up still shows its file, as one does while the file is being read.
    page.evaluate("window.setInterval = () => 0")
    page.locator("input[type=file]").set_input_files(lost)
    expect(app.verdict).to_contain_text("2 scenarios")
    expect(page.get_by_test_id("stFileChip")).to_have_count(1)
    expect(app.reload().verdict).to_contain_text("2 scenarios")
    expect(alert).to_have_count(0)
