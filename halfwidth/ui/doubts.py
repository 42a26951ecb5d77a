"""The open questions about the files, each with its answers as buttons."""

from html import escape

import streamlit as st

from analysis import ColumnMapping
from analysis.readers.doubts import Doubt
from analysis.readers.preview import how_read
from analysis.saved.workspace import Part
from halfwidth import text
from halfwidth.ui import markup, session

MOST_ASKED_AT_ONCE = 3
MOST_FILES_DESCRIBED = 3


def show() -> None:
    """The questions, above a line for each file concerned that says how it was read."""
    state = session.current()
    doubts = [d if isinstance(d, Doubt) else Doubt(d) for d in state.workspace.study.doubts]
    for number, doubt in enumerate(doubts[:MOST_ASKED_AT_ONCE]):
        _ask(doubt, f"doubt_{number}")
    if len(doubts) > MOST_ASKED_AT_ONCE:
        st.caption(f"{text.counted(len(doubts) - MOST_ASKED_AT_ONCE, 'more question')} to come.")
    asked = {doubt.files[0] for doubt in doubts[:MOST_ASKED_AT_ONCE] if doubt.files}
    tables = [part for part in state.workspace.parts if part.reading.mapping.measures]
    described = [part for part in state.workspace.parts if part.name in asked]
    for part in described or (tables if len(tables) <= MOST_FILES_DESCRIBED else []):
        subject = f"{part.name} was read" if len(state.workspace.parts) > 1 else "Read"
        line = f"{subject} as {how_read(part.reading)}"
        st.html(f'<p class="hw-how-read">{escape(line)}</p>')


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
    for part in parts[:1]:
        if refusal := state.refusals.get(part.name):
            markup.message(f"{refusal.message} The earlier reading is still in use.", "error")


def _answer(parts: list[Part], answer: ColumnMapping) -> None:
    state = session.current()
    with st.spinner("Reading…", show_time=True):
        for part in parts:
            # One file of a set of replications takes the others with it.
            if state.part(part.name) is part and part.content:
                mapping = answer.over(part.mapping)
                state.read_again(part.name, part.content, mapping, part.keep_partial)
