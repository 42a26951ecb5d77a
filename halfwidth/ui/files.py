"""Getting files in and out of the study."""

from functools import partial
from pathlib import Path

import streamlit as st

from analysis.readers import preview_table
from halfwidth import text
from halfwidth.ui import housekeeping, mapper, markup, rounds, session
from halfwidth.ui.controls import drop_down, if_shown

PASTED = "Pasted numbers"
MOST_REFUSALS_SHOWN = 10
WATCH = Path(__file__).with_name("uploads.js").read_text(encoding="utf-8")


@st.fragment  # so that giving up a box reruns nothing else
def uploader() -> None:
    """A new box takes the place of one whose files are in the study, where they are listed.

    Another file may be on its way to the old box, so that stays until the browser lets it go.
    """
    read: dict[int, set[str]] = st.session_state.setdefault("upload_boxes", {0: set()})
    is_first, newest = not session.current().workspace.parts, max(read)
    arrived = []
    with st.container(key="uploads", gap=None):
        for number in range(newest + 1):
            if number not in read:
                st.empty()  # a box that moved would start afresh
                continue
            files = st.file_uploader(
                "Exports, tables, a zip of them, or a saved study",
                accept_multiple_files=True,
                key=f"upload-{number}",
                label_visibility="visible" if is_first else "collapsed",
            )
            arrived += [(number, f) for f in files or () if f.file_id not in read[number]]
        if not arrived and len(read) > 1:
            _watch({number: len(ids) for number, ids in read.items() if number < newest})
    if not arrived:
        return
    with st.spinner(f"Reading {text.counted(len(arrived), 'file')}…", show_time=True):
        tab = st.session_state["tab"]
        with tab.reading:
            tab.arrived.update(f"{number}/{file.name}" for number, file in arrived)
            tab.session.add_files([(file.name, file.getvalue()) for _, file in arrived])
        for number, file in arrived:
            read[number].add(file.file_id)
            housekeeping.forget_upload(file.file_id)
        if read[newest]:
            read[newest + 1] = set()
    st.rerun()


def _watch(read: dict[int, int]) -> None:
    """`read` says how many files of each replaced box have arrived."""

    def give_up() -> None:
        for number in set(st.session_state["upload_watch"].get("done") or ()).intersection(read):
            st.session_state["upload_boxes"].pop(number, None)

    watch = st.components.v2.component("upload_watch", js=WATCH)
    watch(key="upload_watch", data={"read": read}, on_done_change=if_shown("upload_watch", give_up))


def paste_box() -> None:
    with st.form("paste", clear_on_submit=False, border=False):
        pasted = st.text_area(
            "Copy the cells, with their headings if they have any, and paste them here",
            key=f"pasted:{session.current().clearings}",
        )
        if st.form_submit_button("Read these numbers"):
            with st.spinner("Reading the pasted numbers…", show_time=True):
                session.current().add_files([(PASTED, pasted.encode("utf-8", "replace"))])
            st.rerun()


def refusals() -> None:
    """Files that could not be read at all. A table among them can still be mapped by hand."""
    state = session.current()
    refused = {name: each for name, each in state.refusals.items() if not state.part(name)}
    for name, refusal in list(refused.items())[:MOST_REFUSALS_SHOWN]:
        markup.message(refusal.message, "error")
        key = ("preview", name, refusal.mapping)
        if state.memo.get(key, lambda: preview_table(name, refusal.content, refusal.mapping)):  # noqa: B023
            with st.expander(markup.label(f"Choose the columns of {name} yourself")):
                mapper.show(name)
    if len(refused) > MOST_REFUSALS_SHOWN:
        markup.message(
            f"Not read either: {text.listed(list(refused)[MOST_REFUSALS_SHOWN:], 20)}.", "error"
        )
    if refused:
        st.button(
            "Dismiss", on_click=state.dismiss_refusals, type="tertiary", icon=":material/close:"
        )


def loaded() -> None:
    state = session.current()
    names = [part.name for part in state.workspace.parts]
    part = state.part(state.opened.get("file", "")) or state.workspace.parts[-1]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        drop_down("File", names, "file", part.name, partial(state.opened.__setitem__, "file"))
        st.button(
            "Remove this file", icon=":material/delete:", on_click=state.remove, args=(part.name,)
        )
        if len(names) > 1:
            st.button("Remove all", on_click=state.remove, args=tuple(names))
    rounds.relation(part)
    if part.content is not None:
        mapper.show(part.name)
    markup.notes([f"Format: {part.reading.format}.", *part.reading.study.notes], part.name)
