"""Validate's table of observed values, and its queueing model."""

from functools import partial

import streamlit as st

from analysis import InputError, Scenario
from analysis.data.clocks import SECONDS_IN
from analysis.data.factors import numeric_factors
from analysis.deciding.checks import true_mean, typed
from analysis.models import theory
from analysis.readers.tables.listed import Listed
from analysis.saved import settings
from analysis.saved.settings import OBSERVED, REAL_SYSTEM, TOLERANCE
from halfwidth import text
from halfwidth.sections.validate.checks import model_in, rows_in
from halfwidth.ui import display, markup, session
from halfwidth.ui.controls import drop_down, mirror
from halfwidth.view import View

WIDTHS = (3, 4, 1.5, 2.2)
MOST_OFFERED = 40  # rows that the user has not asked for
TYPED, OWN_UNIT, NO_MEASURE = "A number", "The model's unit", "No measure"


def _setting(model: Scenario, name: str) -> str:
    return f"{OBSERVED}{model.name}|{name}"


def _as_typed(view: View, model: Scenario, name: str) -> str:
    return view.judge.questions.observed.get((model.name, name), true_mean(view.judge, model, name))


def _reading(view: View, model: Scenario, name: str) -> Listed | None:
    if truth := true_mean(view.judge, model, name):
        return Listed([float(truth)])
    try:
        return typed(view.judge, model, name)
    except InputError:
        return None


def _read_as(view: View, name: str, reading: Listed | None) -> str:
    """So that a comma or a space that was misread is in sight."""
    if reading is None or (reading.question and not reading.values):
        return "Not understood"
    values = reading.values
    if len(values) > 1:
        return f"{len(values):,} values, mean {text.number(sum(values) / len(values), 4)}"
    if values:
        return f"Exactly {text.number(values[0], 6)}"
    real = view.study[view.work.real_system] if view.work.real_system else None
    return f"From {text.shortened(real.name, 22)}" if real and name in real.measures else ""


def _row(view: View, model: Scenario, name: str) -> None:
    title, values, tolerance, read = st.columns(WIDTHS, vertical_alignment="center")
    unit = f"({model[name].unit})"
    title.text(name if unit == "()" or name.endswith(unit) else f"{name} {unit}")
    for column, label, setting, shown, hint in (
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
            **mirror(setting, shown, partial(view.settings.__setitem__, setting)),
        )
    reading = _reading(view, model, name)
    read.caption(markup.label(_read_as(view, name, reading)))
    if reading and reading.answers:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Which do you mean?**", width="content")
            for words, plain in reading.answers.items():
                answer = partial(view.settings.__setitem__, _setting(model, name), plain)
                st.button(markup.label(words), f"mean:{name}:{words}", on_click=answer)


def inputs() -> None:
    view = session.current().view()
    model, asked = model_in(view), view.judge.questions.observed
    rows = [n for k, n in enumerate(rows_in(view)) if k < MOST_OFFERED or (model.name, n) in asked]
    with st.container(key="observed", gap="xxsmall"):
        for column, title in zip(
            st.columns(WIDTHS), ("Measure", "Observed", "Tolerance", "Read as"), strict=True
        ):
            column.markdown(f"**{title}**")
        for name in rows:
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
    display.folded("Check against queueing theory", partial(_theory, view, model))


def _add_row(view: View, model: Scenario, name: str | None) -> None:
    if name:
        view.settings.setdefault(_setting(model, name), "")


def _pick(view: View, label: str, setting: str, options: list[str], value: object) -> None:
    """The first option stands for none."""

    def store(chosen: str) -> None:
        view.settings[setting] = "" if chosen == options[0] else chosen

    options = options if not value or value in options else [*options, str(value)]
    drop_down(label, options, setting, value or options[0], store)


def _input(view: View, part: str) -> None:
    stated = view.judge.questions.theory
    given, name = stated.inputs.get(part), theory.name_of(stated, part).capitalize()
    factor = given if isinstance(given, str) else ""
    if part in theory.MEAN_NAMES:
        kinds = [settings.RATE, settings.MEAN_TIME]
        kind = kinds[part in stated.means]
        _pick(view, f"{part.capitalize()} given as", settings.INPUT_KIND + part, kinds, kind)
    if (factors := numeric_factors(view.study)) or factor:
        _pick(view, f"{name} comes from", settings.INPUT_FACTOR + part, [TYPED, *factors], factor)
    if not factor:
        setting, value = settings.INPUT + part, None if given is None else float(given)
        store = partial(view.settings.__setitem__, setting)
        st.number_input(name, step=1.0, format="%g", **mirror(setting, value, store))


def _theory(view: View, model: Scenario) -> None:
    stated = view.judge.questions.theory
    first, *columns = st.columns(1 + len(theory.INPUTS[stated.queue]), border=True)
    with first:
        _pick(view, "Queue", settings.QUEUE, list(theory.INPUTS), stated.queue)
        units = [OWN_UNIT, *list(SECONDS_IN)[3:]]
        _pick(view, "Its times and rates are in", settings.QUEUE_UNIT, units, stated.unit)
    for column, part in zip(columns, theory.INPUTS[stated.queue], strict=True):
        with column:
            _input(view, part)
    try:
        figures = theory.queue_of(stated, model.factors).figures
        st.caption("Say which measure each figure should match.")
    except InputError as error:
        figures, is_complete = {}, len(stated.inputs) == len(columns)
        markup.message(str(error), "error" if is_complete else "notice")
    names = list(dict.fromkeys([*rows_in(view), *model.measures]))
    chosen = {figure: name for name, figure in stated.figures.items() if name in names}
    for column, figure in zip(st.columns(3) * 2, theory.FIGURES, strict=True):
        if figure != theory.SHARES[1] or stated.queue == theory.MMCK or figure in chosen:
            label = f"{figure}: {text.number(figures[figure])}" if figures else figure
            free = [NO_MEASURE, *(n for n in names if stated.figures.get(n, figure) == figure)]
            with column:
                match = partial(_match, view, figure, chosen.get(figure))
                drop_down(label, free, f"figure:{figure}", chosen.get(figure, NO_MEASURE), match)


def _match(view: View, figure: str, before: str | None, name: str) -> None:
    if before:
        view.settings.pop(settings.FIGURE + before, None)
    if name != NO_MEASURE:
        view.settings[settings.FIGURE + name] = figure
