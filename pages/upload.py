import streamlit as st

from halfwidth.ui import (
    display,
    doubts,
    examples,
    files,
    grids,
    mapper,
    overview,
    rounds,
    session,
    shell,
    what_to_export,
)

TABS: dict[str, display.Extra] = {
    "Overview": overview.show,
    mapper.FILES_TAB: files.loaded,
    "Scenarios": grids.scenarios,
    "Paste numbers": files.paste_box,
    "Examples": examples.offer,
}

shell.open_page("Upload", "Drop in an ARENA or Simio export, just as it was saved")
files.uploader()
files.refusals()

if session.current().workspace.parts:
    with st.container(key="loaded"):
        rounds.show()
        doubts.show()
        title, panel = display.open_tab("upload", list(TABS))
        with panel:
            TABS[title]()
else:
    rounds.waiting()
    with st.expander("Paste numbers from a spreadsheet"):
        files.paste_box()
    examples.offer()
    what_to_export.show()
