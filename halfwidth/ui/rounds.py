"""The one question about a file that matches those loaded, and what a round changed."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from analysis import InputError
from analysis.saved.assembling import assembled
from analysis.saved.parts import Asking, Part, Relation
from halfwidth import text
from halfwidth.sections.upload import rounds
from halfwidth.ui import markup, session
from halfwidth.ui.controls import drop_down

ANSWERS = {
    Relation.MORE: "more replications",
    Relation.REPLACEMENT: "a replacement",
    Relation.APART: "different scenarios",
}


def show() -> None:
    """Files that came together and were taken alike share one question."""
    state = session.current()
    parts = state.workspace.parts
    latest = [part for part in parts if part.arrival.drop == parts[-1].arrival.drop]
    asked = [part for part in parts if part.arrival.asking is Asking.QUESTION]
    asked = asked or [part for part in latest if part.arrival.asking is Asking.OFFER]
    if not asked:
        if news := _news(latest):
            with st.container(key="arrival"):
                st.html(f'<p class="hw-arrival" role="status">{escape(news)}</p>')
        return
    first = asked[0].arrival
    alike = [
        p for p in asked if (p.arrival.drop, p.arrival.relation) == (first.drop, first.relation)
    ]
    names = [part.name for part in alike]
    news = _news(latest) if alike[0] in latest else ""
    is_open = first.asking is Asking.QUESTION
    # Two reports are nearly always two scenarios, so that offer takes only one line.
    is_brief = not is_open and first.relation is Relation.APART
    details = f"{first.why} {news}" if is_open else "" if is_brief else news or first.why
    taken = f"{text.listed(names, 3)}: taken as {ANSWERS[first.relation]}."
    looks: dict[str, Any] = {
        "horizontal": is_brief,
        "vertical_alignment": "center",
        "gap": "xsmall",
    }
    with st.container(key="doubt_arrival" if is_open else "arrival", **looks):
        words = f"<b>{escape(taken)} Is that right?</b> {escape(details)}"
        st.html(f'<p class="hw-arrival" role="status">{words}</p>')
        with st.container(horizontal=True, width="content"):
            for relation in sorted(ANSWERS, key=lambda relation: relation is not first.relation):
                is_taken = relation is first.relation
                st.button(
                    f"{'Yes' if is_taken else 'No'}, {ANSWERS[relation]}",
                    key=f"arrival_{relation}",
                    on_click=state.relate,
                    args=(names, relation),
                )


def _news(latest: list[Part]) -> str:
    state = session.current()
    joined = {part.name for part in latest if part.arrival.relation is Relation.MORE}
    files = [file for file in state.workspace.study.history if file.source in joined]
    if not files:
        return ""
    view, earlier = state.view(), state.workspace.parts[: -len(latest)]
    if not earlier or not any(file.added or file.longer for file in files):
        return rounds.brought(files)
    before = state.memo.get(
        ("before the round",), lambda: state.workspace.without(*(p.name for p in latest)).study
    )
    effect = ""
    with suppress(InputError):  # a warm-up may leave nothing of the earlier, shorter runs
        effect = rounds.effect(view, replace(view, study=before))
    return f"Round {view.study.rounds}: {rounds.brought(files)} {effect}"


def relation(part: Part) -> None:
    """For the Files tab, where the answer can be given or changed at any time."""
    state = session.current()
    earlier = state.workspace.parts[: state.workspace.parts.index(part)]
    if not earlier or part.example or part.reading.study.scenarios[0].replication_set:
        return
    loaded = state.memo.get(("before", part), lambda: assembled(earlier))
    keys, pairs, arrival = loaded.sharing(part), loaded.pairs(part), part.arrival
    is_lone = len(part.reading.study.scenarios) == 1
    if not (pairs or (is_lone and keys)):
        return
    target = loaded.keys[pairs[0] if pairs else keys[0]] if is_lone else ""
    with st.container(horizontal=True):
        choose = partial(state.relate, [part.name], target=target)
        drop_down(
            "This file is",
            list(ANSWERS),
            f"relation:{part.name}",
            arrival.relation,
            choose,
            format_func=ANSWERS.get,
        )
        if is_lone and len(keys) > 1:
            known = state.workspace.scenarios
            drop_down(
                "Compared with the scenario",
                [loaded.keys[at] for at in keys],
                f"target:{part.name}",
                target,
                partial(state.relate, [part.name], arrival.relation),
                format_func=lambda key: known[key].name if key in known else key,
            )


def waiting() -> None:
    for work in session.current().waiting[:1]:
        markup.message(f"Your work is kept for the next files of the same model: {work.contents}.")
