"""Upload's first tab: the first answer, what was found, and where to go next."""

from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from analysis import ReplicationMeasure, SeriesMeasure
from analysis.notes import Note, Severity
from analysis.saved.settings import STEADY_STATE, TERMINATING
from analysis.saved.workspace import Part
from halfwidth import text
from halfwidth.finding import Finding
from halfwidth.sections.upload import summary
from halfwidth.sections.upload.first_answer import first_answer
from halfwidth.ui import display, mapper, markup, plots, session, tables
from halfwidth.ui.controls import Controls, drop_down
from halfwidth.view import View
from halfwidth.whole_study import summary_table

NOTES_IN_SIGHT = 2
HORIZON_ANSWERS = {
    TERMINATING: "Terminating: it opens and closes",
    STEADY_STATE: "Steady-state: it runs on",
}


def _horizon(view: View) -> str:
    guess = view.judge.horizon(view.measure)
    looks = (
        "The simulation looks "
        f"{(TERMINATING if guess.terminating else STEADY_STATE).lower()}: {guess.reason}."
    )
    overruled = view.judge.terminating(view.measure) != guess.terminating
    return f"{looks} You have overruled that." if overruled else looks


def _next_pages(view: View) -> list[tuple[str, str]]:
    measure, pages = view.measure, []
    steady = isinstance(measure, SeriesMeasure) and not view.judge.terminating(measure)
    if steady:
        pages.append(("warm-up", "Choose the warm-up"))
    if view.is_long_run:
        pages.append(("batch-means", "Get the interval"))
    else:
        single = isinstance(measure, ReplicationMeasure) and len(measure.values) == 1
        pages.append(("replications", "See what one run allows" if single else "Get the interval"))
    if len(view.study.scenarios) > 1:
        pages.insert(int(steady), ("compare", "Compare and choose"))
    return [*pages, ("validate", "Check against reality")]


def _ask_horizon(view: View) -> None:
    """Buttons, since a choice that starts on the guess could not confirm it."""
    if not (question := view.judge.open_question(view.measure)):
        return
    with st.container(key="doubt_horizon", gap="small"):
        st.html(f'<p class="hw-question" role="status">{escape(question)}</p>')
        with st.container(horizontal=True):
            for horizon, words in HORIZON_ANSWERS.items():
                st.button(words, on_click=view.settings.__setitem__, args=("horizon", horizon))


def _side(view: View) -> None:
    if isinstance(view.measure, SeriesMeasure) and not view.judge.open_question(view.measure):
        now = TERMINATING if view.judge.terminating(view.measure) else STEADY_STATE
        about = "Terminating: it opens and closes, and its start counts. Steady-state: it runs on."
        Controls(view.settings).choice(
            "horizon", "Treat the simulation as", (TERMINATING, STEADY_STATE), now, help=about
        )
        st.caption(markup.label(_horizon(view)))
    with st.container(gap="xxsmall"):
        for page, label in _next_pages(view):
            st.page_link(f"pages/{page}.py", label=label, icon=":material/arrow_forward:")


def _notes(view: View, has_roles: bool) -> tuple[list[Note], list[Note]]:
    """Those beside the answer, and the rest. Roles show what was guessed, but not what was lost."""
    notes = sorted(view.study.notes, key=lambda note: -note.severity)
    warnings = sum(note.severity > Severity.NOTE for note in notes)
    count = max(warnings, 0 if has_roles else NOTES_IN_SIGHT)
    return notes[:count], notes[count:]


def _roles(view: View, parts: list[Part]) -> None:
    """Of the file that the user chose, or else the one asked about, or the scenario's own."""
    opened, names = session.current().opened, [part.name for part in parts]
    asked = (file for doubt in view.study.doubts for file in getattr(doubt, "files", ()))
    wanted = (opened.get("file"), *asked, view.scenario.source, names[0])
    name = next(each for each in wanted if each in names)
    if len(session.current().workspace.parts) > 1:
        choose = partial(opened.__setitem__, "file")
        drop_down("File", names, "file", name, choose, label_visibility="collapsed")
    mapper.show(str(name), is_beside_answer=True)


def _evidence(finding: Finding) -> None:
    if finding.figures:
        markup.figures(finding.figures)
    for chart in finding.charts[:1]:
        plots.chart(chart)


def show() -> None:
    state = session.current()
    view, with_roles = state.view(), list(filter(mapper.has_roles, state.workspace.parts))
    in_sight, notes = _notes(view, len(with_roles) == len(state.workspace.parts))
    room = max(0, NOTES_IN_SIGHT - len(in_sight))
    file = state.workspace.parts[0].name if len(state.workspace.parts) == 1 else ""
    top = st.container()
    main, side = st.columns([1.1, 1] if with_roles else [3.9, 1], gap="medium")
    if with_roles:
        with side.container(gap="xsmall"):
            _roles(view, with_roles)
    with top, st.spinner("Summarising…", show_time=True):
        _ask_horizon(view)
        with side:
            finding = first_answer(view, Controls(view.settings))
            _side(view)
        finding.remarks.append(f"Found {view.study.shape}.")
        asked = ["It rests on a guess until you answer the question above."]
        markup.verdict(replace(finding, doubts=asked[: len(view.study.doubts)] + finding.doubts))
        is_offered = display.offer_warmup(finding.doubts, "cure")
        markup.notes(in_sight, file)
    with main:
        _evidence(finding)
        markup.notes(notes[:room], file)
    if notes := notes[room:]:
        with st.expander(text.counted(len(notes), "more note")):
            markup.notes(notes, file)
    display.tables_of(finding)
    if all(chart.title != summary.PREVIEW for chart in finding.charts[:1]):
        display.folded("The chosen measure's data", lambda: plots.chart(summary.preview(view), 1))
    st.subheader("Summary", anchor=False)
    with st.spinner("Summarising…", show_time=True):
        st.caption(markup.label(summary.caption(view)))
        tables.table("Summary", table := summary_table(view))
        if not is_offered:
            display.offer_warmup(table.get("Remark", ()), "cure_summary")
