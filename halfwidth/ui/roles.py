"""A table's first rows, with a role over each column, and a sentence of what follows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from itertools import dropwhile, islice, takewhile

import streamlit as st

from analysis import ColumnMapping
from analysis.data.study import replication_range
from analysis.readers import Reading, TablePreview
from analysis.readers.overrides import OF_MEANS, OF_RUNS, SUMMARY, Role, columns_by_role, roles_of
from analysis.saved.workspace import Part
from halfwidth import text
from halfwidth.ui import markup, session
from halfwidth.ui.controls import drop_down

COLUMN_WIDTH = 104  # pixels
# How many columns are on show at once, and how many of the first rows.
BESIDE_ANSWER, IN_FULL = (12, 2), (27, 5)
MEANINGS = {
    Role.PARAMETER: "a setting of the model. Each mix of their values is a scenario.",
    Role.RUN: "the number or the seed of the replication.",
    Role.TIME: "the simulation's clock.",
    Role.ORDER: "puts a run's rows in order, as a customer's or a batch's number does.",
    Role.GROUP: "a station, class or statistic within a run. Each gets its own results.",
    Role.RESULT: "something that was measured.",
    Role.HALF_WIDTH: "of the mean beside it, in a table of means.",
    Role.LOW: "the lower confidence limit of a mean.",
    Role.HIGH: "its upper limit.",
    Role.COUNT: "how many replications are behind a mean.",
    Role.IGNORE: "is not read.",
}
HELP = "\n".join(f"- **{role.capitalize()}**: {meaning}" for role, meaning in MEANINGS.items())
_OF_ONE_MEAN = (Role.HALF_WIDTH, Role.LOW, Role.HIGH)
_SHARED = ("roles", "kind", "states", "columns_are", "differences", "repeats", "missing")


def sentence(reading: Reading) -> str:
    """Such as "6 scenarios by T, 4 runs each, 2 results"."""
    scenarios, roles = reading.study.scenarios, columns_by_role(reading.mapping)
    by_parameter, by_group = (_by(roles[role]) for role in (Role.PARAMETER, Role.GROUP))
    runs = replication_range(scenarios).replace("replication", "run")
    runs += " each" if runs and len(scenarios) > 1 else ""
    runs += " by seed" if scenarios[0].seeded else ""
    results = len({name for scenario in scenarios[:100] for name in scenario.measures})
    parts = (
        text.counted(len(scenarios), "scenario") + (by_parameter if scenarios[1:] else ""),
        runs or "a mean a row",
        text.counted(results, "result") + by_group,
    )
    return ", ".join(parts)


def _by(columns: Sequence[str]) -> str:
    return f" by {text.listed(list(columns), 3)}" if columns else ""


def with_role(own: ColumnMapping, used: ColumnMapping, column: str, role: Role) -> ColumnMapping:
    """The user's mapping with one more role, less the earlier choices that it contradicts."""
    is_of_runs, roles = role in OF_RUNS, dict(own.roles or {})
    contradicted = OF_MEANS if is_of_runs else OF_RUNS if role in OF_MEANS else ()
    own = replace(own, roles={name: old for name, old in roles.items() if old not in contradicted})
    if (
        (role in OF_MEANS and own.kind != SUMMARY)
        or (is_of_runs and own.kind == SUMMARY)
        or (role in (Role.TIME, Role.ORDER) and own.kind == "per-replication")
        or (column == used.time and own.kind == "time-persistent")
    ):
        own = replace(own, kind=None)
    # A column that was worked out has to be stated, before it can be given a role.
    is_worked_out = any(column == title for title, _, _ in used.differences or ())
    differences = used.differences if is_worked_out else None
    changes = {column: role}
    if role == Role.IGNORE and (used.roles or {}).get(column) == Role.RESULT:
        # Its interval would otherwise pass to the result before it.
        later = dropwhile(lambda pair: pair[0] != column, (used.roles or {}).items())
        parts = takewhile(lambda pair: pair[1] in _OF_ONE_MEAN, islice(later, 1, None))
        changes |= {name: Role.IGNORE for name, _ in parts}
    changed = ColumnMapping(roles=changes, differences=differences).over(own)
    return replace(changed, states=None)


def row(
    name: str,
    table: TablePreview,
    shown: ColumnMapping,
    changed: Callable[[str, Role], None],
    size: tuple[int, int],
) -> None:
    width, depth = size
    cells = {column: table.rows[column].head(depth).tolist() for column in table.columns}
    cells |= {title: [f"= {a}", f"− {b}"] for title, a, b in shown.differences or ()}
    roles, columns = roles_of(shown), _columns_in_sight(name, list(cells), width)
    is_complete = shown.measures and not shown.roles  # as earlier releases saved it
    key = f"role_row_{name.encode(errors='replace').hex()}"
    with st.container(horizontal=True, key=key):
        for column in columns:
            role = roles.get(column, Role.IGNORE if is_complete else None)
            with st.container(width=COLUMN_WIDTH, gap="xxsmall"):
                drop_down(
                    markup.label(f"Role of {column}"),
                    list(Role),
                    f"role:{name}:{column}",
                    role,
                    partial(_chosen, changed, column),
                    format_func=str.capitalize,
                    placeholder="Guess",
                    label_visibility="collapsed",
                )
                lines = "".join(f"<span>{escape(cell)}</span>" for cell in cells[column])
                title = f'<b title="{escape(column)}">{escape(column)}</b>'
                st.html(f'<div class="hw-column {role or "ignore"}">{title}{lines}</div>')


def _chosen(changed: Callable[[str, Role], None], column: str, role: Role | None) -> None:
    if role:
        changed(column, Role(role))


def _columns_in_sight(name: str, columns: list[str], most: int) -> list[str]:
    """Hundreds of drop-down lists would make the page crawl."""
    if len(columns) <= most:
        return columns
    opened, key = session.current().opened, f"columns:{name}"
    starts = range(0, len(columns), most)
    start = opened[key] if opened.get(key) in starts else 0

    def words(first: int) -> str:
        last = min(first + most, len(columns))
        return f"Columns {first + 1} to {last} of {len(columns):,}, from {columns[first]}"

    choose = partial(opened.__setitem__, key)
    drop_down(
        "Columns", starts, key, start, choose, format_func=words, label_visibility="collapsed"
    )
    return columns[start : start + most]


def offer_to_others(part: Part) -> None:
    state, used = session.current(), part.reading.mapping
    others = [
        other
        for other in state.workspace.parts
        if used.roles and other.content and _header(other) == _header(part)
        if _shared(other.reading.mapping) != _shared(used)
    ]
    if others:
        label = f"Use these roles for {text.counted(len(others), 'other file')} with this header"
        st.button(label, f"share:{part.name}", on_click=_share, args=(others, used))


def _header(part: Part) -> set[str]:
    used = part.reading.mapping
    return set(used.roles or ()) - {title for title, _, _ in used.differences or ()}


def _shared(mapping: ColumnMapping) -> dict[str, object]:
    return {field: getattr(mapping, field) for field in _SHARED}


def _share(others: Sequence[Part], used: ColumnMapping) -> None:
    state = session.current()
    with st.spinner("Reading…", show_time=True):
        for part in others:
            # One file of a set of replications takes the others with it.
            if state.part(part.name) is part and part.content:
                mapping = replace(part.mapping, **_shared(used))  # type: ignore[arg-type]
                state.read_again(part.name, part.content, mapping, part.keep_partial)
                if refusal := state.refusals.get(part.name):
                    state.problem = f"{refusal.message} The earlier reading is still in use."
