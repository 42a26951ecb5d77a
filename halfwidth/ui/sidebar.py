"""The choices that carry from page to page, and the ways to take results away."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from analysis import SummaryMeasure, saved
from analysis.data.measures import series_behind
from analysis.saved.settings import KEY_MEASURES
from halfwidth import text
from halfwidth.export.findings import all_tables
from halfwidth.export.report import report_html
from halfwidth.export.tables import workbook_bytes
from halfwidth.ui import clipboard, display, examples, formulas, markup, session, visit
from halfwidth.ui.controls import Controls, drop_down, mirror
from halfwidth.view import View, clock_unit, warmup_setting

LEVELS = (0.8, 0.9, 0.95, 0.98, 0.99)
PICKER_WIDTH = 520
LETTERS_THAT_FIT = 26
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _list(label: str, name: str, options: list[Any], value: Any, **looks: Any) -> None:
    store = partial(session.current().settings.__setitem__, name)
    drop_down(label, options, f"list:{name}", value, store, **looks)
    if len(str(value)) > LETTERS_THAT_FIT:
        st.caption(markup.label(value))


def _choices(view: View, with_warmup: bool) -> None:
    _list("Scenario", "scenario", [s.name for s in view.study.scenarios], view.scenario.name)
    key = [name for name in view.key_measures if name in view.scenario.measures]
    _list("Measure", "measure", list(dict.fromkeys([*key, *view.scenario.measures])), view.name)
    with st.container(gap="xsmall"):
        formulas.button()
        if len(view.scenario.measures) > 1:
            picker = st.popover("Key measures", width="stretch", key="key", on_change="rerun")
            if picker.open:  # it lists every measure, and there can be 20,000
                with picker, st.container(width=PICKER_WIDTH, key="key_measures"):
                    _mark_key_measures(view)
    level(view)
    controls, measure = Controls(view.settings), view.measure
    if with_warmup and (series := series_behind(measure)):
        about = "Deleted from the start of each replication. The Warm-up page recommends one."
        controls.number(
            warmup_setting(measure), f"Warm-up ({clock_unit(series)})", view.warmup, 0, help=about
        )
    if isinstance(measure, SummaryMeasure) and measure.half_width is not None:
        _about_summary(measure)
    if view.name in view.scenario.true_means:
        controls.toggle("show_truth", "Draw the true mean", True)


def _mark_key_measures(view: View) -> None:
    every = dict.fromkeys(name for scenario in view.study.scenarios for name in scenario.measures)
    store = partial(view.settings.__setitem__, KEY_MEASURES)
    st.multiselect(
        "The few that matter. They lead the list of measures, the overview and the report.",
        list(every),
        placeholder="Type to search",
        filter_mode="contains",
        select_all=False,
        wrap=True,
        **mirror(KEY_MEASURES, view.key_measures, store, "default"),
    )


def level(view: View) -> None:
    levels = sorted({*LEVELS, view.level})
    _list("Confidence level", "level", levels, view.level, format_func=text.percent)


def _about_summary(measure: SummaryMeasure) -> None:
    state = session.current()
    st.number_input(
        "Replications behind the summary",
        min_value=2,
        placeholder="Not in the file",
        help=(
            "Tests and plans need it. Where scenarios differ, set each on Upload, under Scenarios."
        ),
        **mirror(
            "summary_replications",
            state.workspace.summary_replications,
            lambda n: state.change(replace(state.workspace, summary_replications=n)),
        ),
    )
    drop_down(
        "Level of the file's half-widths",
        sorted({*LEVELS, measure.level}),
        "summary_level",
        measure.level,
        lambda value: state.change(replace(state.workspace, summary_level=value)),
        format_func=text.percent,
    )


def _downloads() -> None:
    state = session.current()

    def snapshot() -> View:
        # Downloads are built on another thread, while the page may go on changing the settings.
        return replace(state.view(), settings=dict(state.settings))

    st.download_button(
        "Save study",
        lambda: saved.dump(state.workspace, dict(state.settings)),
        f"study{saved.SUFFIX}",
        "application/octet-stream",
        on_click="ignore",
        icon=":material/save:",
        type="primary" if state.has_files else "secondary",
        width="stretch",
    )
    with st.container(horizontal=True, gap="xsmall"):
        for label, build, name, kind in (
            ("Report", lambda: report_html(snapshot()), "report.html", "text/html"),
            ("Tables", lambda: workbook_bytes(all_tables(snapshot())), "tables.xlsx", XLSX),
        ):
            st.download_button(
                label,
                build,
                name,
                kind,
                on_click="ignore",
                icon=":material/download:",
                width="stretch",
            )


def show(page: str) -> None:
    clipboard.start()
    state = session.current()
    if not (state.has_files if page == "Classroom" else state.workspace.parts):
        return
    with st.sidebar:
        if page != "Classroom":
            _choices(state.view(), with_warmup=page != "Warm-up")
        _downloads()
        visit.clear_button()
        if state.example and page != "Classroom":
            display.folded(
                "Example: parameters and link", partial(examples.parameters, state.example)
            )
