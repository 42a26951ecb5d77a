"""The sweep, and a Streamlit whose internals have moved."""

import asyncio
import sys
from types import SimpleNamespace

import pytest
import streamlit
from starlette.formparsers import MultiPartParser
from streamlit import runtime
from streamlit.runtime import scriptrunner

from analysis import InputError
from halfwidth import server
from halfwidth.keeping import Keeping
from halfwidth.ui import housekeeping, internals


def test_no_failure_ends_the_sweep_or_keeps_its_other_steps_from_running(monkeypatch, caplog):
    calls = []

    def failing(step):
        def fail(*names):
            calls.append(" ".join([step, *names]))
            raise RuntimeError(f"{step} went wrong")

        return fail

    async def two_rounds():
        sweeping = asyncio.create_task(housekeeping.sweep_forever())
        while calls.count("release") < 2 and not sweeping.done():
            await asyncio.sleep(0.001)
        assert sweeping.cancel()

    store = SimpleNamespace(keeping=Keeping(minutes=1e-5), tidy=failing("tidy"))
    monkeypatch.setattr(housekeeping, "store", lambda: store)
    monkeypatch.setattr(housekeeping, "_connections", {"a", "b"})
    monkeypatch.setattr(housekeeping, "_release_memory", failing("release"))
    monkeypatch.setattr(internals, "close", failing("close"))
    asyncio.run(two_rounds())
    assert sorted(calls[:2]) + calls[2:6] == ["close a", "close b", *["tidy", "release"] * 2]
    assert "tidy went wrong" in caplog.text


def test_missing_internals_clear_no_study_and_are_each_reported_once(monkeypatch, caplog):
    internals._warn.cache_clear()
    monkeypatch.delattr(scriptrunner, "get_script_run_ctx")
    monkeypatch.delattr(MultiPartParser, "spool_max_size")
    monkeypatch.setattr(runtime, "exists", lambda: True)
    monkeypatch.setattr(runtime, "get_instance", object)
    monkeypatch.setattr(streamlit, "session_state", {})
    names = set()
    for _ in range(2):
        names.add(internals.connection())
        assert internals.is_open("anyone")
        internals.close("anyone")
        internals.forget_upload("file")
        internals.keep_uploads_off_the_disk()
    assert len(names) == 1
    assert [server.TESTED_VERSIONS in line for line in caplog.messages] == [True] * 5


def test_a_connection_that_streamlit_cannot_name_is_not_taken_for_closed(monkeypatch):
    monkeypatch.delattr(scriptrunner, "get_script_run_ctx")
    monkeypatch.setattr(streamlit, "session_state", {})
    assert (internals.is_open(internals.connection()), internals.is_open("gone")) == (True, False)


def test_a_streamlit_that_cannot_serve_the_app_is_refused_in_a_sentence(monkeypatch):
    monkeypatch.setitem(sys.modules, "streamlit.web.cli", None)
    with pytest.raises(InputError, match=r"cannot start on this Streamlit.*tested version"):
        server.serve("127.0.0.1", None)
