"""Gives memory back after visitors leave. This is the one module that reaches into Streamlit.

Streamlit's own collection after every run is turned off in config.toml: it took three times as
long as a slider move, and never ran once the last visitor had gone.
"""

import asyncio
import ctypes
import gc
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any
from weakref import WeakSet

import pyarrow
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

SECONDS_BETWEEN = 30  # under the 120 s that Streamlit lists a closed session, so each is seen

_seen: WeakSet[Any] = WeakSet()


async def _empty_expired_sessions(server: Any) -> None:
    """Streamlit stops listing an expired session, but holds it until other visitors come and go."""
    listed = {info.session for info in server._session_mgr.list_sessions()}
    for session in set(_seen) - listed:
        _seen.discard(session)
        session.shutdown()  # lets go of its uploads and downloads
        # Replaced, since clearing them would keep the widgets' callbacks and the data in those.
        session._session_state = type(session._session_state)()
        session._fragment_storage = type(session._fragment_storage)()
    _seen.update(listed)


def _sweep() -> None:
    # Should a later version rename these, expired sessions merely stay for longer.
    with suppress(AttributeError, RuntimeError, TimeoutError):
        server = runtime.get_instance()
        loop = server._get_async_objs().eventloop  # sessions are safe to touch only from here
        emptying = asyncio.run_coroutine_threadsafe(_empty_expired_sessions(server), loop)
        emptying.result(SECONDS_BETWEEN)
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
