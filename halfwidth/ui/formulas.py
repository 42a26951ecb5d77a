"""The dialog that makes, changes and removes measures from formulas."""

from collections.abc import Callable
from itertools import islice

import pandas as pd
import streamlit as st

from analysis import InputError, SeriesMeasure, Study, SummaryMeasure
from analysis.data.formulas.parsing import quoted, split_unit, with_unit
from analysis.saved.settings import KEY_MEASURES
from analysis.saved.workspace import Workspace
from halfwidth import text
from halfwidth.export.digits import rounded
from halfwidth.ui import markup, session
from halfwidth.view import View

NAME, FORMULA, UNIT, EDITED = "formula_name", "formula_text", "formula_unit", "formula_edited"
FORMS = OWN, SUM, RATIO, PERCENTILE, SHARE = (
    "Own formula",
    "Sum of several",
    "Ratio",
    "Percentile",
    "Share within a limit",
)
PREVIEWED = 5  # scenarios, and replications of each
HELP = (
    "Numbers, measures and controls, with + - * / ^, brackets and comparisons; min, max, abs, sqrt "
    "and log. Over observations: mean, sum, count, min, max, sd, percentile(x, 90), share(x <= 4), "
    "and unserved(x) for the share with no value."
)


def button() -> None:
    if st.button("New measure", icon=":material/function:", width="stretch"):
        _edit("")
        _dialog()


def _edit(name: str) -> None:
    formula, unit = split_unit(session.current().workspace.formulas.get(name, ""))
    boxes = {NAME: name, FORMULA: formula, UNIT: unit}
    st.session_state.update({**boxes, EDITED: name, "formula_form": OWN})


def _names(view: View) -> list[str]:
    controls = (
        f for s in view.study.scenarios for f, x in s.factors.items() if not isinstance(x, str)
    )
    every = dict.fromkeys([*view.key_measures, *controls, *view.study.measure_names])
    return [name for name in every if name != st.session_state[EDITED]]


def _writes(compose: Callable[..., str], *keys: str) -> Callable[[], None]:
    """A callback that writes the formula, once each of those widgets has a value."""

    def write() -> None:
        values = [st.session_state.get(key) for key in keys]
        if all(value not in (None, []) for value in values):
            st.session_state[FORMULA] = compose(*values)

    return write


def _insert() -> None:
    if name := st.session_state.get("formula_insert"):
        st.session_state[FORMULA] = f"{st.session_state.get(FORMULA, '')} {quoted(name)}".lstrip()
        st.session_state["formula_insert"] = None


def _pickers(view: View, form: str) -> None:
    names = _names(view)
    if form == SUM:
        write = _writes(lambda parts: " + ".join(map(quoted, parts)), "formula_parts")
        st.multiselect("Add up", names, key="formula_parts", on_change=write, select_all=False)
    elif form == RATIO:
        write = _writes(lambda a, b: f"{quoted(a)} / {quoted(b)}", "formula_top", "formula_bottom")
        st.selectbox("Divide", names, None, key="formula_top", on_change=write)
        st.selectbox("By", names, None, key="formula_bottom", on_change=write)
    elif form in (PERCENTILE, SHARE):
        _observation_pickers(view, form)
    else:
        label = "Add a measure or control to the formula"
        st.selectbox(label, names, None, key="formula_insert", on_change=_insert)


def _observation_pickers(view: View, form: str) -> None:
    measures = (item for scenario in view.study.scenarios for item in scenario.measures.items())
    series = list(dict.fromkeys(name for name, m in measures if isinstance(m, SeriesMeasure)))
    if not series:
        markup.message("This needs every observation, and these files hold whole-run figures only.")
        return
    shape = "percentile({}, {:.10g})" if form == PERCENTILE else "share({} <= {:.10g})"
    keys = f"formula_of{form}", f"formula_figure{form}"
    write = _writes(lambda name, figure: shape.format(quoted(name), figure), *keys)
    st.selectbox("Of the observations of", series, None, key=keys[0], on_change=write)
    label, start = ("Percentile", 90.0) if form == PERCENTILE else ("At most", None)
    st.number_input(label, value=start, format="%g", step=1.0, key=keys[1], on_change=write)


def _preview(view: View, study: Study, name: str) -> None:
    rows = []
    for scenario in islice((s for s in study.scenarios if name in s.measures), PREVIEWED):
        measure, row = scenario[name], dict[str, object](Scenario=scenario.name)
        if isinstance(measure, SummaryMeasure):
            row["Its mean"] = measure.mean
        else:
            runs = measure.replications(view.judge.warmup_of(measure))
            first = islice(zip(runs.labels, runs.values, strict=True), PREVIEWED)
            row |= {f"Replication {label}": value for label, value in first}
        rows.append(row)
    st.dataframe(rounded(pd.DataFrame(rows)), hide_index=True, placeholder="–", alt="Preview")
    markup.notes(note for note in study.notes if note.subject == name)


def _adopt(workspace: Workspace, shown: str = "", was: str = "") -> None:
    state = session.current()
    state.change(workspace)
    if shown and not state.problem:
        if was and was != shown:
            state.follow_measure(was, shown)
        view = state.view()
        state.settings.update(measure=shown, scenario=view.on(shown).scenario.name)
        if (marked := view.work.key_measures) and shown not in marked:
            state.settings[KEY_MEASURES] = [*marked, shown]
    st.rerun()


def _made() -> None:
    workspace = session.current().workspace
    for place, (name, formula) in enumerate(workspace.formulas.items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            idle = "" if name in workspace.study.formulas else " (not in use)"
            st.text(f"{name} = {text.shortened(formula, 80)}{idle}", width="stretch")
            st.button("Edit", key=f"edit_formula{place}", on_click=_edit, args=(name,))
            removing = st.button("Remove", key=f"remove_formula{place}")
        try:
            if removing:
                _adopt(workspace.with_formula(name, None))
        except InputError as error:
            markup.message(str(error), "error")


@st.dialog("Measures made from others", width="medium")
def _dialog() -> None:
    state = session.current()
    view, edited = state.view(), st.session_state[EDITED]
    _made()
    form = st.pills(
        "Start from", FORMS, key="formula_form", required=True, label_visibility="collapsed"
    )
    with st.container(horizontal=True):
        _pickers(view, form or OWN)
    formula = st.text_input(
        "Formula", key=FORMULA, help=markup.label(HELP), placeholder="18 * Agents + 2 * Wait"
    )
    left, right = st.columns([2, 1])
    name = left.text_input("Name", key=NAME, placeholder="Total cost").strip()
    about = "A label for the results. It converts nothing."
    unit = right.text_input("Unit (optional)", key=UNIT, max_chars=40, help=about)
    shown, tried = st.container(), None
    saving = st.button("Save the change" if edited else "Add the measure", type="primary")
    if not (formula.strip() or saving):
        return
    with shown:
        title = name or edited or "The new measure"
        try:
            if name != edited and name in state.workspace.formulas:
                raise InputError(f"There is a measure called {name} already. Choose another name.")
            tried = state.workspace.with_formula(title, with_unit(formula, unit), edited)
            _preview(view, tried.study, title)
            if saving and not name:
                raise InputError("Give it a name.")
        except InputError as error:
            markup.message(str(error), "error")
            return
    if saving:
        _adopt(tried, name, edited)
