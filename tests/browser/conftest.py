import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, find_browser, launch, serving

LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if find_browser(playwright) is None:
            missing = pytest.fail if os.environ.get("CI") else pytest.skip
            missing("No Chrome, Edge or Chromium was found. Install one, or set HALFWIDTH_BROWSER.")
        browser = launch(playwright, "--process-per-site", "--disable-gpu")
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def address(browser):
    with serving() as (address, _):
        yield address


class Profile:
    """A browser that one visitor after another uses, and that keeps only its compiled scripts.

    Compiling them again is two thirds of the cost of opening a page. A tab that stays open keeps
    alive the process that holds them.
    """

    def __init__(self, browser, address):
        self.context = browser.new_context(viewport=LAPTOP)
        self.keeper = self.context.new_page()
        self.keeper.goto(f"{address}/_stcore/health")

    def forget_visitor(self):
        for page in set(self.context.pages) - {self.keeper}:
            page.close()
        self.context.clear_cookies()
        self.context.clear_permissions()
        self.context.unroute_all()
        self.context.set_offline(False)
        self.keeper.evaluate("localStorage.clear()")


@pytest.fixture(scope="package")
def free_profiles(browser):
    return []


@pytest.fixture
def visit(browser, address, free_profiles):
    """Opens a tab as a new visitor. Afterwards, checks that it asked no other host for anything."""
    shared, taken, outside = address, [], []

    def visit(address, beside=None):
        """With `beside`, it is another tab of that visitor's browser."""
        if not beside:
            taken.append(free_profiles.pop() if free_profiles else Profile(browser, shared))
        page = (beside.page.context if beside else taken[-1].context).new_page()
        local = (address, "data:", "blob:", "file:")
        page.on("request", lambda r: r.url.startswith(local) or outside.append(r.url))
        return App(page, address)

    yield visit
    for profile in reversed(taken):
        if not profile.keeper.is_closed():
            profile.forget_visitor()
            free_profiles.append(profile)
    assert not outside


@pytest.fixture
def app(visit, address):
    return visit(address)
