import sys
import time

from tests.browser.driver import PATIENCE, serving

# The real app with its waits shortened. It leaves a mark once the studies it held are all gone.
WATCHED_SERVER = """
import gc, os, pathlib, runpy, sys, threading, time
from analysis import Study
from halfwidth.ui import housekeeping

def watch(mark):
    for held in (True, False):
        while any(type(each) is Study for each in gc.get_objects()) != held:
            time.sleep(0.2)
        (mark / ("held" if held else "freed")).touch()

threading.Thread(target=watch, args=[pathlib.Path(sys.argv.pop(1))], daemon=True).start()
os.environ["STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL"] = "1"
housekeeping.SECONDS_BETWEEN = 1
runpy.run_module("halfwidth", run_name="__main__")
"""


def appears(path):
    deadline = time.monotonic() + PATIENCE / 1000
    while not path.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    return path.exists()


def test_the_last_visitors_data_are_let_go_after_they_leave(visit, tmp_path):
    run = tmp_path / "run.csv"
    run.write_text("Time,Wait\n" + "".join(f"{n},{n * 7 % 11}\n" for n in range(500)))
    with serving((sys.executable, "-c", WATCHED_SERVER, str(tmp_path), "--port")) as (address, _):
        app = visit(address).open().upload(run).go("Warm-up").go("Batch Means")
        assert appears(tmp_path / "held")
        assert not (tmp_path / "freed").exists()
        app.page.close()
        assert appears(tmp_path / "freed")
