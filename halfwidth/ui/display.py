"""Lays a finding out: the verdict, the chart beside its controls, then the folded details."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from analysis import InputError
from analysis.notes import Topic, WarmupWarning
from analysis.saved.settings import TIMED_WARMUP, UNTIMED_WARMUP
from halfwidth import text
from halfwidth.finding import Finding, Section
from halfwidth.ui import frames, markup, session
from halfwidth.ui.controls import Controls, mirror
from halfwidth.ui.plots import chart, go_to
from halfwidth.ui.tables import table
from halfwidth.view import View

Extra = Callable[[], None]
MOST_CHARTS = 100  # in one analysis


def _remembered(key: str, value: Any, start: str) -> dict[str, Any]:
    return mirror(key, value, partial(session.current().opened.__setitem__, key), start)


def folded(title: str, body: Extra, key: str = "") -> None:
    """An expander whose body is neither built nor sent while it is shut."""
    key = f"fold{key}:{title}"
    fold = st.expander(
        title, **_remembered(key, session.current().opened.get(key, False), "expanded")
    )
    if fold.open:
        with fold:
            body()


def open_tab(page: str, titles: Sequence[str]) -> tuple[str, DeltaGenerator]:
    """Draws a page's tabs, and gives the title and the panel of the one that is open."""
    key = f"tabs:{page}"
    chosen = session.current().opened.get(key)
    title = next((each for each in titles if each == chosen), titles[0])
    return title, st.tabs(titles, **_remembered(key, title, "default"))[titles.index(title)]


def offer_warmup(warnings: Iterable[str], key: str) -> bool:
    """A button under any warning that a warm-up would cure. False if there is none."""
    curable = (each for each in warnings if isinstance(each, WarmupWarning))
    if (found := max(curable, key=lambda each: each.warmup, default=None)) is None:
        return False
    label = "Use the recommended warm-up" if found.kind is Topic.START_UP else "Leave whole cycles"
    if st.button(label, key=key, type="primary"):
        go_to({TIMED_WARMUP if found.timed else UNTIMED_WARMUP: found.warmup})
    return True


def tables_of(finding: Finding, key: str = "") -> None:
    """Folded, except those that are part of the answer."""
    for title, data in finding.tables.items():
        if data.attrs.get("open"):
            st.markdown(f"**{markup.label(title)}**")
            if caption := data.attrs.get("caption"):
                st.caption(caption)
            table(title, data)
        else:
            folded(f"Table: {title}", partial(table, title, data), key)


def _details(finding: Finding, number: int) -> None:
    if finding.charts:
        tables_of(finding, str(number))
    if finding.method:
        with st.expander("How this works"):
            markup.method(finding.method)


@st.fragment
def section(
    shown: Section,
    above: Extra | None = None,
    between: Extra | None = None,
    below: Extra | None = None,
) -> None:
    """A fragment, so that a control reruns this tab alone. `between` follows the verdict."""
    state = session.current()
    if state.problem:  # the study may have been cleared while the tab lay idle
        st.rerun()
    if above:
        above()
    view = state.view()
    drawn: set[str] = set()
    _analysis(view, shown, 0, drawn, between, below)
    for number, fold in enumerate(shown.folds, 1):
        if not fold.lacks(view):
            folded(fold.title, partial(_analysis, view, fold, number, drawn))


def _analysis(
    view: View,
    shown: Section,
    number: int,
    drawn: set[str],
    between: Extra | None = None,
    below: Extra | None = None,
) -> None:
    """`number` tells apart the analyses of one tab, and `drawn` holds the controls above."""
    top = st.container(key=f"verdict{number}")
    if between:
        between()
    main, side = st.container(key=f"stage{number}").columns([3.2, 1], gap="medium")
    if below:
        below()
    ask = Controls(view.settings, drawn)
    with top:
        try:
            with st.spinner("Working…", show_time=True), side.container():
                finding = shown.find(view, ask)
        except InputError as error:
            markup.message(str(error))
            return
        markup.verdict(finding, view.study.doubts)
        offer_warmup([*finding.doubts, *finding.cautions], f"cure{number}")
    live = {
        "token": session.current().stage(number, shown).token,
        "number": number,
        "sliders": ask.live_sliders,
        **frames.words(finding, view),
    }
    with main:
        _body(finding, number, live)
    _details(finding, number)


def _body(finding: Finding, number: int, live: Mapping[str, Any]) -> None:
    if finding.figures:
        with st.container(key=f"figures{number}"):
            markup.figures(finding.figures)
    for place, figure in enumerate(finding.charts):
        if len(finding.charts) > 1:
            st.markdown(f"**{markup.label(figure.title)}**")
        chart(figure, MOST_CHARTS * number + place, {**live, "place": place})
    if not finding.charts:
        for title, data in finding.tables.items():
            table(title, data)


def tabs(
    page: str, sections: Sequence[Section], extras: Mapping[str, Mapping[str, Extra]] | None = None
) -> None:
    """Only the open tab is computed. `extras` has further arguments of `section`, by tab."""
    view = session.current().view()
    suited = [each for each in sections if not each.lacks(view)] or sections[:1]
    by_title = {each.title: each for each in suited}
    title, panel = open_tab(page, list(by_title))
    with panel:
        section(by_title[title], **(extras or {}).get(title, {}))
    _what_else(view, [each for each in sections if each not in suited])


def _what_else(view: View, hidden: Sequence[Section]) -> None:
    """Needs of one kind, such as two scenarios and three, become one: more scenarios."""
    by_noun: dict[str, dict[str, str]] = defaultdict(dict)
    for each in hidden:
        need = each.lacks(view)
        by_noun[need.split()[-1]][f"“{each.title}”"] = need
    clauses = []
    for noun, needs in by_noun.items():
        need, *others = set(needs.values())
        clauses.append(f"{text.listed(list(needs))} with {f'more {noun}' if others else need}")
    if clauses:
        st.caption(markup.label(f"You would also see {'; '.join(clauses)}."))
