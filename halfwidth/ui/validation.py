"""Validate's table of observed values, and the formulas that can fill it in."""

from functools import partial

import streamlit as st

from analysis import InputError, Scenario
from analysis.data.typed import typed_numbers
from analysis.deciding.checks import true_mean
from analysis.models import theory
from analysis.saved.settings import OBSERVED, REAL_SYSTEM, TOLERANCE
from halfwidth import text
from halfwidth.sections.validate.checks import model_in, rows_in
from halfwidth.ui import display, markup, session
from halfwidth.ui.controls import Controls, drop_down, mirror
from halfwidth.view import View

WIDTHS = (3, 4, 1.5, 2.2)
MOST_ROWS = 40
QUEUES = MMC, MMCK, MG1 = "M/M/c", "M/M/c/K", "M/G/1"


def _setting(model: Scenario, name: str) -> str:
    return f"{OBSERVED}{model.name}|{name}"


def _as_typed(view: View, model: Scenario, name: str) -> str:
    return view.judge.questions.observed.get((model.name, name), true_mean(view.judge, model, name))


def _read_as(view: View, model: Scenario, name: str) -> str:
    """So that a comma or a space that was misread is in sight."""
    try:
        values = typed_numbers(_as_typed(view, model, name), "")
    except InputError:
        return "Not understood"
    if len(values) > 1:
        return f"{len(values):,} values, mean {text.number(sum(values) / len(values), 4)}"
    if values:
        return f"Exactly {text.number(values[0], 6)}"
    real = view.study[view.work.real_system] if view.work.real_system else None
    return f"From {text.shortened(real.name, 22)}" if real and name in real.measures else ""


def _row(view: View, model: Scenario, name: str) -> None:
    title, values, tolerance, read = st.columns(WIDTHS, vertical_alignment="center")
    title.text(text.with_unit(name, f"({model[name].unit})" * bool(model[name].unit)))
    for column, label, setting, typed, hint in (
        (
            values,
            "Observed",
            _setting(model, name),
            _as_typed(view, model, name),
            "A value, or several",
        ),
        (
            tolerance,
            "Tolerance",
            TOLERANCE + name,
            view.judge.questions.tolerances.get(name, ""),
            "0.5 or 5%",
        ),
    ):
        column.text_input(
            markup.label(f"{label} for {name}"),
            placeholder=hint,
            label_visibility="collapsed",
            **mirror(setting, typed, partial(view.settings.__setitem__, setting)),
        )
    read.caption(markup.label(_read_as(view, model, name)))


def inputs() -> None:
    view = session.current().view()
    model, rows = model_in(view), rows_in(view)
    with st.container(key="observed", gap="xxsmall"):
        for column, title in zip(
            st.columns(WIDTHS), ("Measure", "Observed", "Tolerance", "Read as"), strict=True
        ):
            column.markdown(f"**{title}**")
        for name in rows[:MOST_ROWS]:
            _row(view, model, name)
    with st.container(horizontal=True):
        if others := [name for name in model.measures if name not in rows]:
            add = partial(_add_row, view, model)
            drop_down("Check another measure", others, f"another{len(rows)}", None, add, width=380)
        if len(view.study.scenarios) > 1:
            drop_down(
                "An uploaded scenario is the real system",
                [scenario.name for scenario in view.study.scenarios],
                REAL_SYSTEM,
                view.work.real_system,
                partial(view.settings.__setitem__, REAL_SYSTEM),
                placeholder="None is",
                width=380,
            )
        if view.work.real_system:
            st.button("Unmark it", on_click=view.settings.pop, args=(REAL_SYSTEM, None))
    display.folded("Fill in from a queueing formula", partial(_formulas, view, model))


def _add_row(view: View, model: Scenario, name: str | None) -> None:
    if name:
        view.settings.setdefault(_setting(model, name), "")


def _queue(view: View) -> theory.Queue:
    ask = Controls(view.settings)
    with st.container(horizontal=True):
        kind = ask.choice("queue_kind", "Queue", QUEUES)
        arrivals = ask.number("queue_arrivals", "Arrival rate", 0.8, 0)
        services = ask.number("queue_services", "Service rate of one server", 1.0, 0)
        if kind == MG1:
            spread = ask.number("queue_spread", "Sd of a service time", 0.5, 0)
            return theory.mg1(arrivals, services, spread)
        servers = ask.whole("queue_servers", "Servers", 1, 1)
        if kind == MMC:
            return theory.mmc(arrivals, services, servers)
        capacity = ask.whole("queue_capacity", "Capacity, with those in service", 10, 1)
        return theory.mmck(arrivals, services, servers, capacity)


def _formulas(view: View, model: Scenario) -> None:
    st.caption("Give both rates per unit of the time that the model reports in.")
    try:
        figures = _queue(view).figures
    except InputError as error:
        markup.message(str(error), "error")
        return
    names = list(dict.fromkeys([*rows_in(view), *model.measures]))
    chosen: dict[str, float] = {}
    for column, (title, figure) in zip(st.columns(3) * 2, figures.items(), strict=False):
        label = f"{title}: {text.number(figure)}"
        name = column.selectbox(
            label, names, None, key=f"fill:{title}", placeholder="Which measure is it?"
        )
        if name:
            chosen[name] = figure * (100 if model[name].unit in ("%", "percent") else 1)
    filled = {_setting(model, name): f"{figure:.6g}" for name, figure in chosen.items()}
    st.button("Fill in", disabled=not chosen, on_click=view.settings.update, args=(filled,))
