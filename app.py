"""Halfwidth's pages and shared sidebar. Start it with `streamlit run app.py`."""

import streamlit as st

from halfwidth.ui import shell, sidebar

# A file's name is its address, so that a fresh server finds it too (see shell.open_page).
PAGES = [
    st.Page("pages/upload.py", title="Upload", icon=":material/upload_file:", default=True),
    st.Page("pages/warm-up.py", title="Warm-up", icon=":material/content_cut:"),
    st.Page("pages/replications.py", title="Replications", icon=":material/repeat:"),
    st.Page("pages/batch-means.py", title="Batch Means", icon=":material/view_week:"),
    st.Page("pages/compare.py", title="Compare", icon=":material/compare_arrows:"),
    st.Page("pages/classroom.py", title="Classroom", icon=":material/school:"),
]

page = st.navigation(PAGES, position="top")
shell.start()
sidebar.show(page.title)
page.run()
shell.finish()
