import streamlit as st

from halfwidth.ui import examples, files, grids, overview, session, shell

shell.open_page("Upload", "Drop in an ARENA or Simio export, just as it was saved")
files.uploader()
files.refusals()

if session.current().workspace.parts:
    names = ["Overview", "Files and column mapping", "Scenarios", "Paste numbers", "Examples"]
    bodies = [overview.show, files.loaded, grids.scenarios, files.paste_box, examples.offer]
    for tab, body in zip(st.tabs(names, key="tabs:upload", on_change="rerun"), bodies, strict=True):
        if tab.open:
            with tab:
                body()
else:
    with st.expander("Paste numbers from a spreadsheet"):
        files.paste_box()
    examples.offer()
    files.what_to_export()
