"""All that the server asks of Streamlit and Starlette beyond what they promise to keep.

requirements.txt allows the versions that these were tested on. On another, each that fails says
once what is lost, and the app carries on without it.
"""

import logging
import secrets
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

import streamlit as st

from halfwidth.server import TESTED_VERSIONS

P = ParamSpec("P")
T = TypeVar("T")


@cache
def _warn(loss: str, cause: str) -> None:
    logging.getLogger(__name__).warning(
        "With Streamlit %s, %s (%s). %s", st.__version__, loss, cause, TESTED_VERSIONS
    )


def _if_missing(loss: str, instead: Callable[[], T]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    def guard(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def guarded(*given: P.args, **named: P.kwargs) -> T:
            try:
                return function(*given, **named)
            except (ImportError, AttributeError, TypeError) as error:
                _warn(loss, str(error))
                return instead()

        return guarded

    return guard


def _context() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx()


def _runtime() -> Any:
    from streamlit import runtime

    return runtime.get_instance() if runtime.exists() else None


_UNWATCHED = "a closed tab looks open, so its study stays until the memory is needed"
_OWN_NAME = "unwatched "  # starts the name of a connection that Streamlit knows by another


def _own_name() -> str:
    return str(st.session_state.setdefault("connection", _OWN_NAME + secrets.token_hex()))


@_if_missing(_UNWATCHED, _own_name)
def connection() -> str:
    return context.session_id if (context := _context()) else ""


@_if_missing(_UNWATCHED, lambda: True)
def is_open(name: str) -> bool:
    return name.startswith(_OWN_NAME) or bool((rt := _runtime()) and rt.is_active_session(name))


@_if_missing("the memory of a closed tab is given back late", lambda: None)
def close(name: str) -> None:
    """Streamlit would hold its widgets' callbacks, and the data in those, indefinitely."""
    _runtime().close_session(name)


@_if_missing("an upload takes memory until its visitor leaves", lambda: None)
def forget_upload(file_id: str) -> None:
    """Streamlit would keep its copy until the visitor leaves, even after the file is removed."""
    if context := _context():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


@_if_missing("large uploads may pass through temporary files", lambda: None)
def keep_uploads_off_the_disk() -> None:
    """An upload over 1 MB would pass through a temporary file. A limit of 0 means none."""
    from starlette.formparsers import MultiPartParser

    if MultiPartParser.spool_max_size:  # read first, since setting an unknown name would pass
        MultiPartParser.spool_max_size = 0
