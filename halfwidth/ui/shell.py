"""What surrounds every page: the style, the navigation and the state of having no data."""

import runpy
from pathlib import Path
from urllib.parse import quote

import streamlit as st

from analysis import InputError, SeriesMeasure
from halfwidth.server import APP_FOLDER
from halfwidth.ui import examples, markup, session, undo, visit
from halfwidth.view import View

HERE = Path(__file__).parent
STYLE = "".join(sheet.read_text(encoding="utf-8") for sheet in sorted(HERE.rglob("*.css")))
LOGO = HERE / "logo.svg"
STYLE += f':root {{ --hw-logo: url("data:image/svg+xml,{quote(LOGO.read_bytes())}"); }}'


def start() -> None:
    st.session_state["app_has_run"] = True
    st.set_page_config(page_icon=str(HERE / "icon.svg"), layout="wide", initial_sidebar_state=270)
    st.logo(str(LOGO))
    st.html(f"<style>{STYLE}</style>")
    visit.start()


def open_page(title: str, purpose: str) -> None:
    """Every page starts here.

    On a fresh server, Streamlit runs a page that is opened at its own address without app.py.
    Running app.py from here declares the real pages, and then runs this one properly.
    """
    if "app_has_run" not in st.session_state:
        runpy.run_path(str(APP_FOLDER / "app.py"), run_name="__main__")
        st.stop()
    state = session.current()
    st.set_page_config(page_title=f"{title} · Halfwidth")
    markup.title(title, purpose)
    undo.show()
    if state.problem:
        markup.message(state.problem, "error")
        state.problem = ""


def way_on(suited: tuple[str, ...]) -> None:
    st.page_link("pages/upload.py", label="Upload an export", icon=":material/upload_file:")
    if not session.current().has_files:  # an example would mix with the user's own scenarios
        examples.offer(suited)


def data(suited: tuple[str, ...]) -> View | None:
    """The view; or, with nothing loaded, None and an offer of the `suited` examples."""
    state = session.current()
    if state.workspace.parts:
        return state.view()
    markup.message("Nothing is loaded yet.")
    way_on(suited)
    return None


def observations(suited: tuple[str, ...]) -> View | None:
    """As `data`, for a page that needs every observation of a run."""
    view = data(suited)
    if view is None:
        return None
    try:
        view.judge.trace(view.series)
    except InputError as error:
        markup.message(str(error))
        _offer_series(view)
        way_on(suited)
        return None
    return view


def _offer_series(view: View) -> None:
    for scenario in view.study.scenarios:
        for name, measure in scenario.measures.items():
            if isinstance(measure, SeriesMeasure) and measure is not view.measure:
                st.button(
                    markup.label(f"Show {name} of {scenario.name} instead"),
                    on_click=view.settings.update,
                    args=({"scenario": scenario.name, "measure": name},),
                )
                return
