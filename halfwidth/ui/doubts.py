"""The open questions about the files, each with its answers as buttons."""

from html import escape

import streamlit as st

from analysis import ColumnMapping
from analysis.readers.doubts import Doubt
from analysis.saved.workspace import Part
from halfwidth import text
from halfwidth.ui import mapper, markup, session

MOST_ASKED_AT_ONCE = 3


def show() -> None:
    state = session.current()
    doubts = [d for d in state.workspace.study.doubts if isinstance(d, Doubt)]
    for number, doubt in enumerate(doubts[:MOST_ASKED_AT_ONCE]):
        _ask(doubt, f"doubt_{number}")
    if len(doubts) > MOST_ASKED_AT_ONCE:
        st.caption(f"{text.counted(len(doubts) - MOST_ASKED_AT_ONCE, 'more question')} to come.")


def _ask(doubt: Doubt, key: str) -> None:
    state = session.current()
    parts = [part for part in state.workspace.parts if part.name in doubt.files and part.content]
    is_alone = len(state.workspace.parts) == 1
    question = doubt.removeprefix(f"{state.workspace.parts[0].name}: ") if is_alone else doubt
    with st.container(key=key, gap="small"):
        st.html(f'<p class="hw-question" role="status">{escape(question)}</p>')
        with st.container(horizontal=True):
            for place, (words, answer) in enumerate(doubt.answers.items() if parts else ()):
                st.button(
                    markup.label(words),
                    key=f"answer_{key}_{place}",
                    help="The reading now in use" if place == 0 else None,
                    on_click=_answer,
                    args=(parts, answer),
                )
            if parts and mapper.has_roles(parts[0]):
                st.button("None of these", key=f"none_{key}", on_click=_open_roles, args=parts[:1])
    for part in parts[:1]:
        # A table's roles show the refusal themselves.
        if (refusal := state.refusals.get(part.name)) and not mapper.has_roles(part):
            markup.message(f"{refusal.message} The earlier reading is still in use.", "error")


def _open_roles(part: Part) -> None:
    session.current().opened.update({"tabs:upload": mapper.FILES_TAB, "file": part.name})


def _answer(parts: list[Part], answer: ColumnMapping) -> None:
    state = session.current()
    with st.spinner("Reading…", show_time=True):
        for part in parts:
            # One file of a set of replications takes the others with it.
            if state.part(part.name) is part and part.content:
                mapping = answer.over(part.mapping)
                state.read_again(part.name, part.content, mapping, part.keep_partial)
