"""Starts the real app on loopback and works it in a real browser. The benchmarks use this too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from weakref import WeakSet

from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 60_000
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
COMMANDS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "msedge",
)
ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
)
ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")

expect.set_options(timeout=PATIENCE)
_watched = WeakSet()


def find_browser(playwright):
    """The path of Chrome, Edge or Chromium; None if there is none."""
    candidates = [os.environ.get("HALFWIDTH_BROWSER"), *map(shutil.which, COMMANDS)]
    for folder in filter(
        None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"))
    ):
        candidates += [Path(folder, program) for program in ON_WINDOWS]
    for folder in (Path("/Applications"), Path.home() / "Applications"):
        candidates += [folder / f"{name}.app/Contents/MacOS/{name}" for name in ON_MACOS]
    candidates.append(playwright.chromium.executable_path)
    return next((str(path) for path in candidates if path and Path(path).is_file()), None)


def launch(playwright, *flags):
    program = find_browser(playwright)
    return playwright.chromium.launch(executable_path=program, args=[*QUIET, *flags])


@contextmanager
def serving(
    command=(sys.executable, "-m", "halfwidth", "--port"), folder=ROOT, log=None, **variables
):
    """Yields the address and the process. `command` is completed with a free port."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true", **variables}
    process = subprocess.Popen(
        [*command, str(port)], cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=log
    )
    try:
        _wait_for(port, process)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


def _wait_for(port, process):
    deadline = time.monotonic() + PATIENCE / 1000
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError("The server did not start.")


class App:
    """One visitor's tab."""

    def __init__(self, page, address):
        self.page, self.address = page, address
        page.set_default_timeout(PATIENCE)
        if page.context not in _watched:
            _watched.add(page.context)
            page.context.add_init_script(path=Path(__file__).with_name("activity.js"))

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        expect(self.page.locator("h1")).to_be_visible()
        return self.settle()

    def reload(self):
        self.page.reload()
        expect(self.page.locator("h1")).to_be_visible()
        return self.settle()

    def settle(self):
        """Waits until the page has nothing left to do (see activity.js). Fails on any exception."""
        waiting = f"window.untilSettled?.({PATIENCE})"
        assert self.page.wait_for_function(waiting, timeout=2 * PATIENCE).json_value() == []
        return self

    def upload(self, *files):
        box = self.page.locator("input[type=file]")
        before = box.element_handle()
        box.set_input_files(files)
        self.page.wait_for_function("(box) => !box.isConnected", arg=before, timeout=10 * PATIENCE)
        return self.settle()

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
        expect(self.page.locator("h1")).to_have_text(title)
        return self.settle()

    def tab(self, title):
        self.page.get_by_role("tab", name=title, exact=True).click()
        return self.settle()

    def click(self, label):
        self.page.get_by_role("button", name=label).first.click()
        return self.settle()

    def type(self, label, value):
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def every_analysis(self):
        """Opens each tab in turn, and within it each fold alone. Yields the name of each."""
        for title in self.main.get_by_role("tab").all_inner_texts():
            self.tab(title)
            yield title
            for fold in self.main.locator("summary").all_inner_texts():
                name = fold.splitlines()[-1].strip()
                if not name.startswith(("Table:", "How this works")):
                    summary = self.main.locator("summary").filter(has_text=name).first
                    summary.click()
                    self.settle()
                    yield name
                    summary.click()
                    self.settle()

    def find_slider(self, label):
        """The first slider whose name starts with `label`, whichever tab or fold it is in."""
        slider = self.main.get_by_role("slider", name=re.compile(f"^{label}")).first
        if slider.count() or any(slider.count() for _ in self.every_analysis()):
            return slider
        raise LookupError(f"The page has no slider called {label}.")

    @contextmanager
    def holding(self, slider):
        """Holds the thumb down. Yields a function that moves it to a share of the track."""
        slider.scroll_into_view_if_needed()
        thumb, track = (slider.locator(up).bounding_box() for up in ("../..", "../../.."))
        y = thumb["y"] + thumb["height"] / 2
        self.page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
        self.page.mouse.down()
        yield lambda share: self.page.mouse.move(track["x"] + share * track["width"], y)
        self.page.mouse.up()

    def download(self, label, folder):
        with self.page.expect_download() as event:
            self.page.get_by_role("button", name=label).first.click()
        path = Path(folder, event.value.suggested_filename)
        event.value.save_as(path)
        return path

    @property
    def main(self):
        return self.page.get_by_test_id("stMain")

    @property
    def verdict(self):
        return self.page.locator(".hw-verdict:visible")

    @property
    def figures(self):
        return self.page.locator(".hw-figures:visible")

    @property
    def sliders(self):
        return self.main.get_by_role("slider")
