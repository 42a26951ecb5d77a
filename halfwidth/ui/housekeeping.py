"""The server's one store of studies, and the sweep that gives memory back.

Streamlit's own collection after every run is turned off in config.toml: it took three times as
long as a slider move, and never ran once the last visitor had gone.
"""

import asyncio
import ctypes
import gc
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import pyarrow
import streamlit as st

from halfwidth.keeping import Keeping
from halfwidth.ui import internals
from halfwidth.ui.store import Store

SECONDS_BETWEEN = 30  # under the 120 s that Streamlit lists a closed connection, so each is seen

_connections: set[str] = set()
forget_upload = internals.forget_upload


@cache
def store() -> Store:
    return Store(Keeping.on(st.get_option("server.address") or ""), internals.is_open)


def connection() -> str:
    """Names this visitor's connection, and has the sweep watch it."""
    name = internals.connection()
    _connections.add(name)
    return name


def _release_memory() -> None:
    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc holds on to freed memory, and has this
            ctypes.CDLL(None).malloc_trim(0)


@contextmanager
def _logged() -> Iterator[None]:
    try:
        yield
    except Exception:
        logging.getLogger(__name__).exception("A step of the sweep failed. The sweep goes on.")


async def sweep_forever() -> None:
    """Runs on the server's event loop, the only place where Streamlit's sessions may be closed."""
    while True:
        await asyncio.sleep(min(SECONDS_BETWEEN, 60 * store().keeping.minutes))
        for name in list(_connections):
            with _logged():
                if not internals.is_open(name):
                    _connections.discard(name)
                    internals.close(name)
        for step in (store().tidy, _release_memory):
            with _logged():
                await asyncio.to_thread(step)
