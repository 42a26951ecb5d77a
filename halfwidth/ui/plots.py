"""A chart on a page. scripts/chart.js draws it, and keeps it in place from one run to the next."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from analysis import InputError
from halfwidth.charts.chart import Chart
from halfwidth.export.tables import file_stem
from halfwidth.ui import frames, session, web
from halfwidth.ui.controls import if_shown

TOOLS_HEIGHT = 26
HTML = """<div class="hw-chart" aria-busy="true"><div class="hw-plot" role="figure"></div>
<div class="hw-save"><span class="hw-waiting">Working…</span>
<button class="hw-copy-chart" title="As a picture on white, for Word or slides">Copy chart</button>
Save as
<button value="png">PNG</button><button value="svg">SVG</button></div></div>"""


def go_to(settings: Mapping[str, Any], page: str = "") -> None:
    """Applies `settings`, and ends this run for the first tab of `page`, or for the same page."""
    state = session.current()
    state.settings.update(settings)
    if page:
        state.opened.pop(f"tabs:{page}", None)
        st.switch_page(f"pages/{page}.py")
    st.rerun()  # the sidebar may show these settings


def chart(figure: Chart, place: int = 0, live: Mapping[str, Any] | None = None) -> None:
    """`place` is unique on the page. `live` tells the browser how to ask for frames."""
    key, settings = f"chart{place}", session.current().settings
    if live and (stage := frames.stage_of(live["token"])):
        stage.movable.update(live["sliders"], [figure.cut["setting"]] if figure.cut else [])
    subject = [settings.get("scenario"), settings.get("measure"), figure.x["title"]]
    data = {
        "figure": figure.as_json(),
        "title": figure.title,
        "subject": f"{figure.title}|{subject}",  # a zoom lasts as long as this does
        "file": file_stem(figure.title),
        "cut": figure.cut,
        "rows": len(figure.row_opens),
        "live": live,
    }
    draw = st.components.v2.component(
        "chart", html=HTML, js=web.loader("chart.js"), isolate_styles=False
    )
    events = draw(
        key=key,
        data=data,
        height=figure.layout["height"] + TOOLS_HEIGHT,
        on_cut_change=if_shown(key, lambda: _move_cut(key)),
        on_row_change=lambda: None,
    )
    if events.row in range(len(figure.row_opens)):
        go_to(figure.row_opens[events.row], figure.opens_page)


def _move_cut(key: str) -> None:
    if cut := st.session_state[key].get("cut"):
        with suppress(InputError):
            session.current().settings.update(frames.pointed_at(cut))
