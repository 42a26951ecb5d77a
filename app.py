"""Halfwidth's pages and shared sidebar. Start it with `streamlit run app.py`."""

import streamlit as st

from halfwidth.ui import examples, shell, sidebar

# A file's name is its address, so that a fresh server finds it too (see shell.open_page).
# They have no icons, because the browser would fetch one from Google for its tab.
PAGES = [
    st.Page("pages/upload.py", title="Upload", default=True),
    st.Page("pages/warm-up.py", title="Warm-up"),
    st.Page("pages/replications.py", title="Replications"),
    st.Page("pages/batch-means.py", title="Batch Means"),
    st.Page("pages/compare.py", title="Compare"),
    st.Page("pages/classroom.py", title="Classroom"),
]

page = st.navigation(PAGES, position="top")
shell.start()
sidebar.show(page.title)
page.run()
examples.update_address(page.title)
