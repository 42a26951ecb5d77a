"""Compare's first line: minimise or maximise a measure, subject to constraints."""

from functools import partial

import streamlit as st

from analysis import InputError
from analysis.data.factors import numeric_factors
from analysis.data.typed import typed_number
from analysis.deciding.constraints import constraints_from
from analysis.judging.work import AT_LEAST, AT_MOST, Side
from analysis.saved.settings import (
    DIRECTION,
    LARGER,
    OBJECTIVE,
    SMALLER,
    constraint_setting,
    with_constraints,
)
from halfwidth import text
from halfwidth.ui import markup, session
from halfwidth.ui.controls import drop_down, mirror
from halfwidth.view import View

GOALS = {False: "Minimise", True: "Maximise"}
SIGNS = {AT_LEAST: "≥", AT_MOST: "≤"}
WHOLE_PAGE = "question_moved"


def _state(view: View, changes: dict[str, object]) -> None:
    """Any edit makes this the study's question, which Upload and the report then answer."""
    view.settings.update(changes)
    view.settings[OBJECTIVE] = changes.get("measure", view.name)


def _set_measure(view: View, name: str) -> None:
    _state(view, {"measure": name, "scenario": view.on(name).scenario.name})
    st.session_state[WHOLE_PAGE] = True  # the sidebar shows the measure too


def _set_goal(view: View, goal: str | None) -> None:
    if goal:
        way = LARGER if goal == GOALS[True] else SMALLER
        _state(view, {DIRECTION + view.name: way})


def _set_constraint(view: View, side: Side, figure: float | None) -> None:
    constraints = {**session.current().view().constraints, side: figure}
    _state(view, with_constraints({k: x for k, x in constraints.items() if x is not None}))


def line() -> None:
    if st.session_state.pop(WHOLE_PAGE, False):
        st.rerun()
    view = session.current().view().deciding
    larger, constraints = view.larger_is_better, view.constraints
    goal = None if larger is None else GOALS[larger]
    names = list(
        dict.fromkeys([*view.key_measures, *numeric_factors(view.study), *view.study.measure_names])
    )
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
        if constraints:
            st.text("subject to", width="content")
        for side, figure in constraints.items():
            _constraint(view, side, figure)
        _new_constraint(view, names)
        if (stated := view.objective) not in ("", view.name):
            back = markup.label(f"Back to {text.shortened(stated, 24)}")
            st.button(back, type="tertiary", on_click=_set_measure, args=(view, stated))


def _constraint(view: View, side: Side, figure: float) -> None:
    key, store = constraint_setting(side), partial(_set_constraint, view, side)
    label = f"{text.shortened(side[0], 28)} {SIGNS[side[1]]} {text.number(figure, 10)}"
    with st.popover(markup.label(label)):
        st.number_input(
            markup.label(f"The mean of {side[0]} is {side[1]}"),
            format="%g",
            **mirror(f"edit:{key}", float(figure), store),
        )
        st.button("Remove this constraint", key=f"remove:{key}", on_click=store, args=(None,))


def _new_constraint(view: View, names: list[str]) -> None:
    def add() -> None:
        name, way, typed = (
            st.session_state.get(f"new_constraint_{part}", "") for part in ("on", "way", "at")
        )
        try:
            if not (name and way):
                raise InputError("A constraint needs a measure, and “at least” or “at most”.")
            figure = typed_number(typed, f"The constraint on {name}")
            constraints_from({**view.constraints, (name, way): figure})
        except InputError as error:
            st.session_state["new_constraint_problem"] = str(error)
            return
        _set_constraint(view, (name, way), figure)
        st.session_state["new_constraint_at"] = ""
        st.session_state["adding_constraint"] = False

    adding = st.popover(
        "Add a constraint", type="tertiary", key="adding_constraint", on_change="rerun"
    )
    if adding.open:  # it lists every measure, and there can be 20,000
        with adding, st.form("new_constraint", border=False, width=340):
            st.selectbox(
                "Constrain the mean of",
                names,
                None,
                key="new_constraint_on",
            )
            st.segmented_control(
                "To", [AT_LEAST, AT_MOST], key="new_constraint_way", label_visibility="collapsed"
            )
            st.text_input("The number", key="new_constraint_at", placeholder="A number")
            if problem := st.session_state.pop("new_constraint_problem", ""):
                markup.message(problem, "error")
            st.form_submit_button("Add", on_click=add, type="primary")
