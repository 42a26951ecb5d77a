"""Gives memory back after visitors leave. This is the one module that reaches into Streamlit.

Streamlit's own collection after every run is turned off in config.toml: it took three times as
long as a slider move, and never ran once the last visitor had gone.
"""

import ctypes
import gc
import sys
import threading
import time
from contextlib import suppress
from functools import cache

import pyarrow
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

SECONDS_BETWEEN = 30


def _sweep() -> None:
    # Streamlit drops expired sessions only when their list is next used. Should a later version
    # rename this, they merely stay until the next visitor leaves.
    with suppress(AttributeError, RuntimeError):
        runtime.get_instance()._session_mgr.list_sessions()
    gc.collect()  # finalises those sessions, which lets go of their uploads and downloads
    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc holds on to freed memory, and has this
            ctypes.CDLL(None).malloc_trim(0)


def _sweep_forever() -> None:
    while True:
        time.sleep(SECONDS_BETWEEN)
        _sweep()


@cache
def start() -> None:
    threading.Thread(target=_sweep_forever, name="housekeeping", daemon=True).start()


def forget_upload(file_id: str) -> None:
    """Streamlit would keep its copy until the visitor leaves, even after the file is removed."""
    if context := get_script_run_ctx():
        with suppress(AttributeError):
            context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]
