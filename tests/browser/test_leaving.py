"""What a reload, a lost connection, another tab and the passing of time do to a study."""

import sys
import time

import pytest
from playwright.sync_api import expect

from tests import samples
from tests.browser.driver import PATIENCE, App, serving

# The real app with its sweep hastened. It leaves marks: when it holds a study, when it has let
# go of them all, when it has closed a connection, and if it ever makes a temporary file.
WATCHED_SERVER = """
import gc, pathlib, runpy, sys, threading, time
from analysis import Tally
from halfwidth.ui import housekeeping, internals

marks = pathlib.Path(sys.argv.pop(1))

def watch():
    for held in (True, False):
        while any(type(each) is Tally for each in gc.get_objects()) != held:
            time.sleep(0.3)
        (marks / ("held" if held else "freed")).touch()

threading.Thread(target=watch, daemon=True).start()
sys.addaudithook(lambda event, _: event == "tempfile.mkstemp" and (marks / "disk").touch())
close = internals.close
internals.close = lambda name: (close(name), (marks / "closed").touch())
housekeeping.SECONDS_BETWEEN = 1
runpy.run_module("halfwidth", run_name="__main__")
"""
# Lets a test close the page's connection, and keep it from coming back.
CUTTABLE = """
window.WebSocket = class extends WebSocket {
    constructor(address, protocols) {
        super(window.cut ? address.replace("stream", "cut") : address, protocols);
        window.socket = this;
    }
};"""
EMPTY = "Nothing is loaded yet"


def watched(folder, **variables):
    return serving((sys.executable, "-c", WATCHED_SERVER, str(folder), "--port"), **variables)


def appears(path):
    deadline = time.monotonic() + PATIENCE / 1000
    while not path.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    return path.exists()


@pytest.fixture
def log(tmp_path):
    return samples.queue_log(tmp_path / "log.csv")


def at_work(app, log):
    app.open().upload(log).choose("Confidence level", "90%").go("Warm-up")
    return app.type("Warm-up (time units), exactly", 1234)


def duplicate(app):
    with app.page.expect_popup() as opened:  # copies the tab's storage, as Duplicate does
        app.page.evaluate("void window.open(location.href)")
    return App(opened.value, app.address)


def test_a_reload_or_back_returns_to_the_same_study_page_tab_and_settings(app, log):
    at_work(app, log).main.get_by_role("tab").nth(1).click()
    shown = app.settle().main.inner_text()
    assert "1,234 time units" in shown
    assert app.reload().main.inner_text() == shown
    expect(app.page.get_by_role("combobox", name="Confidence level")).to_have_value("90%")
    app.page.goto("about:blank")
    app.page.go_back()
    expect(app.figures).to_be_visible()
    assert app.settle().main.inner_text() == shown


def test_a_reload_keeps_an_examples_settings_and_another_link_loads_its_own(app):
    app.open("warm-up?example=mm1").type("Warm-up (minutes), exactly", 777)
    expect(app.reload().figures).to_contain_text("777 minutes")
    expect(app.open("warm-up?example=ar1").figures).not_to_contain_text("minutes")


def test_a_copied_link_shows_nothing_and_a_duplicated_tab_goes_its_own_way(app, visit, log):
    at_work(app, log)
    assert app.page.url == f"{app.address}/warm-up"
    for other in (visit(app.address), visit(app.address, beside=app)):
        expect(other.open("warm-up").main).to_contain_text(EMPTY)
    twin = duplicate(app)
    expect(twin.figures).to_contain_text("1,234 time units")
    twin.settle().type("Warm-up (time units), exactly", 99).click("Clear study")
    expect(twin.reload().main).to_contain_text(EMPTY)
    expect(app.reload().figures).to_contain_text("1,234 time units")


def test_a_tab_duplicated_after_its_page_was_left_goes_its_own_way_too(app, log):
    at_work(app, log).page.goto(f"{app.address}/_stcore/health")
    twin = duplicate(app)
    twin.page.wait_for_url("**/health")
    for each in (app, twin):
        expect(each.open("warm-up").figures).to_contain_text("1,234 time units")
    expect(twin.click("Clear study").main).to_contain_text(EMPTY)
    expect(app.reload().figures).to_contain_text("1,234 time units")


def test_a_dropped_connection_loses_nothing_even_once_streamlit_has_forgotten_it(visit, log):
    with watched(log.parent) as (address, _):
        app = visit(address)
        app.page.add_init_script(CUTTABLE)
        at_work(app, log).page.evaluate("window.cut = true; socket.close()")
        assert appears(log.parent / "closed")
        app.page.evaluate("window.cut = false")
        expect(app.page.get_by_label("Window, exactly")).to_be_enabled()
        app.settle().type("Window, exactly", 7)
        expect(app.figures).to_contain_text("1,234 time units")
        expect(app.reload().page.get_by_label("Window, exactly")).to_have_value("7")


def test_a_study_deleted_for_good_is_freed_and_never_touched_the_disk(visit, tmp_path):
    large = samples.queue_log(tmp_path / "large.csv", length=20_000)
    assert large.stat().st_size > 2**20
    with watched(tmp_path) as (address, _):
        app = visit(address).open().upload(large).go("Warm-up")
        assert appears(tmp_path / "held")
        expect(app.click("Clear study").main).to_contain_text(EMPTY)
        app.click("Delete it for good")
        assert appears(tmp_path / "freed")
        expect(app.reload().main).to_contain_text(EMPTY)
    assert not (tmp_path / "disk").exists()


def test_a_study_is_let_go_when_its_time_is_up_and_its_visitor_is_told(visit, log):
    with watched(log.parent, HALFWIDTH_KEEP_MINUTES="0.02") as (address, _):
        app = at_work(visit(address), log).go("Batch Means").go("Upload")
        assert appears(log.parent / "held")
        assert not (log.parent / "freed").exists()
        app.page.goto("about:blank")
        assert appears(log.parent / "freed")
        expect(app.open().page.get_by_role("alert")).to_contain_text("you were away for over")


def test_at_the_cap_the_absent_make_room_and_those_at_work_do_not(visit, log):
    with serving(HALFWIDTH_MEMORY_MB="1") as (address, _):
        first, second = (visit(address).open().upload(log) for _ in range(2))
        expect(second.page.get_by_role("alert")).to_contain_text("The server is full")
        first.page.goto("about:blank")
        expect(second.settle().upload(log).verdict).to_be_visible()
        expect(first.open().page.get_by_role("alert")).to_contain_text("reached its cap of 1 MB")


def test_the_keyboards_focus_stays_in_the_page_after_an_example_button(app):
    app.open("warm-up").page.get_by_role("button", name="M/M/1 queue").first.focus()
    app.page.keyboard.press("Enter")
    expect(app.main.get_by_role("tab", selected=True)).to_be_focused()
