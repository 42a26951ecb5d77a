"""The examples: their buttons, their parameters, and the address that holds both."""

import json
from collections.abc import Mapping
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from analysis.models import EXAMPLES
from analysis.saved.workspace import Part
from halfwidth.ui import markup, session
from halfwidth.ui.controls import mirror

MODELS = tuple(key for key, about in EXAMPLES.items() if about.parameters)
WORKED = tuple(key for key in EXAMPLES if key not in MODELS)


def _load(key: str, parameters: Mapping[str, object]) -> None:
    with st.spinner(f"Simulating {EXAMPLES[key].title}…", show_time=True):
        session.current().load_example(key, parameters)


def _buttons(keys: tuple[str, ...], first: str = "") -> None:
    with st.container(horizontal=True):
        for key in keys:
            st.button(
                EXAMPLES[key].title,
                help=EXAMPLES[key].description,
                type="primary" if key == first else "secondary",
                on_click=_load,
                args=(key, {}),
            )


def offer(keys: tuple[str, ...] = ()) -> None:
    """Buttons for `keys`, the likeliest first; by default, for every example."""
    beside = session.current().has_files
    heading = "Add an example beside your files" if beside else "No file at hand? Load an example"
    st.subheader(heading, anchor=False)
    shown = keys or MODELS
    _buttons(shown, first="" if beside else shown[0])
    if not keys:
        st.caption("Or a worked example from the texts that Halfwidth follows:")
        _buttons(WORKED)


def _query(part: Part | None) -> str:
    if part is None:
        return ""
    numbers = {name: f"{value:.12g}" for name, value in part.parameters.items()}
    return "?" + urlencode({"example": part.example, **numbers})


def follow_address(given: Mapping[str, str]) -> None:
    """Loads the example that the address names, when a visitor arrives without it."""
    state, key = session.current(), given.get("example", "")
    if key in EXAMPLES:
        if _query(state.example) != f"?{urlencode(given)}":
            _load(key, given)
    elif "example" in given:
        state.problem = "The address names an example that does not exist. Choose one on Upload."


def update_address(page: str) -> None:
    """Keeps the address in step with the example. Naming the page makes the script run on each.

    st.query_params would add to the history at every change, and so trap the Back button.
    """
    query = json.dumps(_query(session.current().example))
    script = f"history.replaceState(history.state, '', location.pathname + {query}); // {page}"
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def parameters(part: Part) -> None:
    state = session.current()

    def turn(name: str, value: float | None) -> None:
        now = state.example or part
        _load(part.example, {**now.parameters, name: float(value or 0)})

    for each in EXAMPLES[part.example].parameters:
        value, changed = part.parameters.get(each.name, each.default), partial(turn, each.name)
        key = f"example:{part.example}:{each.name}"
        if (each.low, each.high) == (0, 1):
            st.toggle(each.label, **mirror(key, bool(value), changed))
        elif each.name == "seed":
            st.number_input(each.label, each.low, each.high, **mirror(key, value, changed))
        else:
            st.slider(
                each.label,
                each.low,
                each.high,
                step=each.step,
                format="%g",
                **mirror(key, value, changed),
            )
    markup.notes([EXAMPLES[part.example].description])
    st.caption("This link gives everyone the same numbers:")
    st.code(f"{st.context.url or ''}{_query(part)}", language=None, wrap_lines=True)
