"""Undo and Redo, in the corner of every page, and the news of the last step."""

import streamlit as st

from halfwidth.ui import markup, session

MOST_NEWS = 4


def show() -> None:
    """Undo is never greyed out: a control in a tab makes a step without redrawing this."""
    state = session.current()
    with st.container(key="undo", horizontal=True, gap="small", width="content"):
        if state.history.future:
            st.button("Redo", icon=":material/redo:", type="tertiary", on_click=state.redo)
        if state.workspace.parts or state.history.past:
            st.button("Undo", icon=":material/undo:", type="tertiary", on_click=state.undo)
    with st.container(key="news"):  # always there, so that what follows keeps its place
        if state.news:
            markup.message(" ".join(dict.fromkeys(state.news[:MOST_NEWS])))
            state.news.clear()
        steps = state.history.past
        if steps and steps[-1][0].workspace.parts and not (state.workspace.parts or state.waiting):
            with st.container(horizontal=True, vertical_alignment="center"):
                markup.message("The study is empty now. Undo brings it back.")
                st.button("Delete it for good", icon=":material/delete:", on_click=state.erase)
