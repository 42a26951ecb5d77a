"""Finds a tab's study again after a reload, and tells its user how long it is kept.

The key lives in the tab's own sessionStorage (see scripts/tab.js), so it is in no address.
"""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

import streamlit as st

from halfwidth import text
from halfwidth.ui import examples, housekeeping, session, web
from halfwidth.ui.store import CARRY_ON, Tab

# Set by tab.js, and the same for everyone. Without it, no tab of this browser can hold a key.
RETURNING = "halfwidth_returning"
RESTARTED = f"Your study is gone, because the server was restarted. {CARRY_ON}"


@st.fragment  # so that a receipt reruns nothing else
def _receipts() -> None:
    """Tells scripts/typing.js that all it sent before has been taken in."""
    data = {"received": (st.session_state.get("typing") or {}).get("asked")}
    script = st.components.v2.component("typing", js=web.loader("typing.js"))
    script(key="typing", data=data, on_asked_change=lambda: None)


def _component(tab: Tab | None) -> None:
    data = {"key": tab.key, "turn": tab.turn, "files": tab.session.has_files} if tab else {}
    script = st.components.v2.component("tab", js=web.loader("tab.js"))
    with st.container(key="tab"):
        script(key="tab_script", data=data, on_claim_change=lambda: None)
        _receipts()


def _ask_again(tab: Tab, dropped: object) -> None:
    """`dropped` lists what was in the drop boxes when the page was left."""
    with tab.reading:  # a file that did arrive belongs on the page that is about to be drawn
        lost = Counter(map(str, dropped if isinstance(dropped, list) else ())) - tab.arrived
        tab.arrived.clear()
    if names := [entry.partition("/")[2] for entry in lost]:
        tab.session.problem = (
            f"{tab.session.problem} The page was reloaded before {text.listed(names)} had arrived. "
            f"Upload {'it' if len(names) == 1 else 'them'} again."
        ).lstrip()


def _arrive(claim: Mapping[str, Any], address: Mapping[str, str]) -> Tab:
    store, connection = housekeeping.store(), housekeeping.connection()
    key, same_tab = str(claim.get("key")), bool(claim.get("same_tab"))
    tab = store.resume(key, connection, same_tab, claim.get("turn"))
    if tab is None:
        tab = store.open(connection)
        tab.session.problem = RESTARTED if claim.get("files") else ""
    elif tab.key == key:  # a copy cannot know what reached its original
        _ask_again(tab, claim.get("dropped"))
    st.session_state.update(tab=tab, session=tab.session)
    examples.follow_address(address)
    return tab


def start() -> None:
    """Ends the run early if the browser must first say which study is this tab's."""
    connection, tab = housekeeping.connection(), st.session_state.get("tab")
    if tab and tab.connection != connection:  # a duplicate took it up while this page was away
        tab = _arrive({"key": tab.key, "files": tab.session.has_files}, {})
    if tab is None:
        claim = (st.session_state.get("tab_script") or {}).get("claim")
        if claim and isinstance(claim, Mapping):
            tab = _arrive(claim, dict(parse_qsl(str(claim.get("query", "")))))
        elif st.context.cookies.get(RETURNING) != "1":
            tab = _arrive({}, st.query_params.to_dict())
    _component(tab)
    if tab is None:
        st.stop()


def clear_button() -> None:
    """For the sidebar: the button that clears the study, and how long it is otherwise kept."""
    state = session.current()
    if state.example and state.has_files:
        remove = partial(state.remove, state.example.name)
        st.button("Remove the example", on_click=remove, icon=":material/close:", width="stretch")
    st.button("Clear study", on_click=state.clear, icon=":material/delete:", width="stretch")
    if state.has_files:
        st.caption(housekeeping.store().keeping.sentence)
