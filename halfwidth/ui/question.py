"""Compare's first line: minimise or maximise a measure, subject to limits."""

from functools import partial

import streamlit as st

from analysis import InputError
from halfwidth import question, text
from halfwidth.question import AT_LEAST, AT_MOST, LARGER, SMALLER, Side
from halfwidth.typed import typed_number
from halfwidth.ui import markup, session
from halfwidth.ui.controls import drop_down, mirror
from halfwidth.view import View

GOALS = {False: "Minimise", True: "Maximise"}
SIGNS = {AT_LEAST: "≥", AT_MOST: "≤"}
WHOLE_PAGE = "question_moved"


def _state(view: View, changes: dict[str, object]) -> None:
    """Any edit makes this the study's question, which Upload and the report then answer."""
    view.settings.update(changes)
    view.settings[question.OBJECTIVE] = changes.get("measure", view.name)


def _set_measure(view: View, name: str) -> None:
    _state(view, {"measure": name, "scenario": view.on(name).scenario.name})
    st.session_state[WHOLE_PAGE] = True  # the sidebar shows the measure too


def _set_goal(view: View, goal: str | None) -> None:
    if goal:
        way = LARGER if goal == GOALS[True] else SMALLER
        _state(view, {question.direction_setting(view.name): way})


def _set_limit(view: View, side: Side, figure: float | None) -> None:
    limits = {**question.sides(view), side: figure}
    _state(view, question.with_sides({k: x for k, x in limits.items() if x is not None}))


def line() -> None:
    if st.session_state.pop(WHOLE_PAGE, False):
        st.rerun()
    view = session.current().view()
    larger, limits = question.direction(view, view.name), question.sides(view)
    goal = None if larger is None else GOALS[larger]
    names = list(dict.fromkeys([*view.key_measures, *view.study.measure_names]))
    with st.container(key="question", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.segmented_control(
            "Goal",
            list(GOALS.values()),
            required=goal is not None,
            label_visibility="collapsed",
            **mirror("goal", goal, partial(_set_goal, view), "default"),
        )
        width = min(380, max(170, 60 + 8 * len(view.name)))
        looks = {"label_visibility": "collapsed", "width": width}
        drop_down("Objective", names, "objective", view.name, partial(_set_measure, view), **looks)
        if limits:
            st.text("subject to", width="content")
        for side, figure in limits.items():
            _limit(view, side, figure)
        _new_limit(view, names)
        if (stated := question.objective(view)) not in ("", view.name):
            back = markup.label(f"Back to {text.shortened(stated, 24)}")
            st.button(back, type="tertiary", on_click=_set_measure, args=(view, stated))


def _limit(view: View, side: Side, figure: float) -> None:
    key, store = question.limit_setting(side), partial(_set_limit, view, side)
    label = f"{text.shortened(side[0], 28)} {SIGNS[side[1]]} {text.number(figure, 10)}"
    with st.popover(markup.label(label)):
        st.number_input(
            markup.label(f"The mean of {side[0]} is {side[1]}"),
            format="%g",
            **mirror(f"edit:{key}", float(figure), store),
        )
        st.button("Remove this limit", key=f"remove:{key}", on_click=store, args=(None,))


def _new_limit(view: View, names: list[str]) -> None:
    def add() -> None:
        name, way, typed = (st.session_state[f"new_limit_{part}"] for part in ("on", "way", "at"))
        try:
            if not (name and way):
                raise InputError("A limit needs a measure, and “at least” or “at most”.")
            figure = typed_number(typed, f"The limit on {name}")
            question.as_limits({**question.sides(view), (name, way): figure})
        except InputError as error:
            st.session_state["new_limit_problem"] = str(error)
            return
        _set_limit(view, (name, way), figure)
        st.session_state["new_limit_at"] = ""
        st.session_state["adding_limit"] = False

    adding = st.popover("Add a limit", type="tertiary", key="adding_limit", on_change="rerun")
    if adding.open:  # it lists every measure, and there can be 20,000
        with adding, st.form("new_limit", border=False, width=340):
            st.selectbox(
                "Limit the mean of",
                names,
                None,
                key="new_limit_on",
                help="For a control, first make a new measure that is just its name.",
            )
            st.segmented_control(
                "To", [AT_LEAST, AT_MOST], key="new_limit_way", label_visibility="collapsed"
            )
            st.text_input("The limit", key="new_limit_at", placeholder="A number")
            if problem := st.session_state.pop("new_limit_problem", ""):
                markup.message(problem, "error")
            st.form_submit_button("Add", on_click=add, type="primary")
