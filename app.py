"""Halfwidth's pages and shared sidebar. Start it with `streamlit run app.py`."""

import streamlit as st

from halfwidth.ui import examples, shell, sidebar, web

# A file's name is its address, so that a fresh server finds it too (see shell.open_page).
# They have no icons, because the browser would fetch one from Google for its tab.
PAGES = {
    "Upload": "pages/upload.py",
    "Warm-up": "pages/warm-up.py",
    "Replications": "pages/replications.py",
    "Batch Means": "pages/batch-means.py",
    "Compare": "pages/compare.py",
    "Validate": "pages/validate.py",
    "Classroom": "pages/classroom.py",
}

# Streamlit imports this file once to find the server, then runs it as __main__ for every visitor.
if __name__ == "__main__":
    pages = [st.Page(path, title=title, default=title == "Upload") for title, path in PAGES.items()]
    page = st.navigation(pages, position="top")
    shell.start()
    sidebar.show(page.title)
    page.run()
    examples.update_address(page.title)
else:
    app = st.App(__file__, routes=web.routes(), lifespan=web.lifespan)
