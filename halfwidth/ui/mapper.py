"""How one file was read, open to change: its roles, and folded under them the other settings."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from analysis import ColumnMapping, InputError, Kind, Study
from analysis.readers import TablePreview, preview_table
from analysis.readers.overrides import CHOICES, OF_MEANS, OF_RUNS, SUMMARY, Role
from analysis.saved.workspace import Part
from halfwidth import text
from halfwidth.ui import display, markup, roles, session
from halfwidth.ui.controls import drop_down, mirror

FILES_TAB = "Files and column mapping"
NONE = "(none)"
TIME_UNITS = ("seconds", "minutes", "hours", "days", "weeks")
ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1254", "gbk", "shift_jis")
KINDS = {
    "An observation (tally)": "tally",
    "A change of state (time-persistent)": "time-persistent",
    "One run's results": "per-replication",
    "A running average or total": "cumulative",
    "A mean of several runs": "summary",
}
KIND_HELP = (
    "An observation, such as a wait, counts once. A state, such as a queue length, holds until the "
    "next row. Of a running average, each run's last value is the result."
)
# A label, and the words for each of the field's choices.
CHOICE_WORDS = {
    "repeats": ("Runs that start again are", "Scenarios", "Replications", "Observations"),
    "ends": ("Replications end", "Together", "At their own last rows"),
    "gaps": ("A missing state is", "Left out", "Unchanged"),
    "copies": ("Copies of a replication", "All count", "Count once"),
}


@dataclass(frozen=True)
class _Form:
    """`shown` is the mapping in use, guesses included; a change adds to the user's own."""

    name: str
    shown: ColumnMapping
    adjustable: tuple[str, ...]
    change: Callable[[str, Any], None]

    def bound(
        self, field: str, value: Any, stored: Callable[[Any], Any]
    ) -> tuple[str, Any, Callable[[Any], None]]:
        return f"mapper:{self.name}:{field}", value, lambda new: self.change(field, stored(new))

    def one(
        self,
        field: str,
        label: str,
        options: Mapping[str, Any],
        help: str | None = None,
        empty: str = "Guess",
    ) -> None:
        if field not in self.adjustable:
            return
        now = getattr(self.shown, field)
        if now and now not in options.values():
            options = {**options, str(now): now}
        value = next((words for words, each in options.items() if each == now), None)
        bound = self.bound(field, value, options.get)
        drop_down(label, list(options), *bound, placeholder=empty, help=help)

    def several(
        self, field: str, label: str, options: tuple[str, ...], help: str | None = None
    ) -> None:
        if field in self.adjustable:
            value = [each for each in getattr(self.shown, field) or () if each in options]
            st.multiselect(
                label, options, help=help, **mirror(*self.bound(field, value, tuple), "default")
            )

    def number(self, field: str, label: str, step: float, help: str) -> None:
        if field in self.adjustable:
            now = getattr(self.shown, field)
            bound = self.bound(field, now if now is None else type(step)(now), lambda n: n)
            st.number_input(
                label, 0 * step, step=step, placeholder="Guess", help=help, **mirror(*bound)
            )


def _named(names: tuple[str, ...], optional: bool = False) -> dict[str, str]:
    return ({NONE: ""} if optional else {}) | {name: name for name in names}


def _kind(form: _Form) -> None:
    kinds = KINDS if "roles" in form.adjustable else dict(list(KINDS.items())[:2])
    empty = "It differs by result" if form.shown.states else "Guess"
    shown = replace(form.shown, kind=None) if form.shown.states else form.shown
    replace(form, shown=shown).one("kind", "Each row is", kinds, KIND_HELP, empty)


def _values(form: _Form) -> None:
    with st.container(horizontal=True):
        form.one("time_unit", "Time unit", {"(not stated)": ""} | _named(TIME_UNITS))
        if form.shown.kind == "time-persistent" or form.shown.states:
            form.number("end_time", "End of each run", 1.0, "If empty, the last time logged.")
        if "missing" in form.adjustable:
            now = "; ".join(f"{value:.15g}" for value in form.shown.missing or ())
            bound = mirror(*form.bound("missing", now, _numbers_in))
            st.text_input("Values that mean missing", placeholder="Such as -1; 999", **bound)
        form.one("columns_are", "Result columns are", _named(CHOICES["columns_are"]))


def _numbers_in(typed: str) -> list[str] | None:
    """A comma parts them only before a space or a sign, since it may be a decimal mark."""
    items = filter(None, re.split(r"[;\s]+|,(?=[\s-]|$)", typed.replace("−", "-")))
    return [item.replace(",", ".") for item in items] or None


def _states(form: _Form, study: Study | None) -> None:
    """The kind belongs to each measure, so the list shows what the study has."""
    if not (study and form.shown.time and "states" in form.adjustable):
        return
    measures = {name: m for scenario in study.scenarios for name, m in scenario.measures.items()}
    states = [name for name, measure in measures.items() if measure.kind == Kind.TIME_PERSISTENT]
    if len(measures) > 1:
        bound = form.bound("states", states, tuple)
        about = "Each holds its value until the next row. The others are tallies."
        st.multiselect("Time-persistent results", measures, help=about, **mirror(*bound, "default"))


def _choices(form: _Form) -> None:
    """Those that have come up for this file, so that an answer can be changed."""
    arisen = [field for field in CHOICE_WORDS if getattr(form.shown, field)]
    if arisen:
        with st.container(horizontal=True):
            for field in arisen:
                label, *words = CHOICE_WORDS[field]
                form.one(field, label, dict(zip(words, CHOICES[field], strict=True)))


def _subtraction(form: _Form, table: TablePreview) -> None:
    made = form.shown.differences or ()
    with st.expander("Subtract one column from another"):
        with st.form(f"subtract:{form.name}", border=False, clear_on_submit=True):
            with st.container(horizontal=True):
                column = st.selectbox("Take", table.columns, index=None, placeholder="A column")
                less = st.selectbox("Less", table.columns, index=None, placeholder="Another")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                title = st.text_input("Name", placeholder="Such as Wait").strip()
                is_added = st.form_submit_button("Add the result")
        if is_added and column and less:
            title = title or f"{column} - {less}"
            others = [each for each in made if each[0] != title]
            form.change("differences", (*others, (title, column, less)))
            st.rerun()
        elif is_added:
            markup.message("Choose both columns.", "error")


def _filter(form: _Form, table: TablePreview) -> None:
    form = replace(form, shown=form.shown.over(ColumnMapping(filter_column="")))
    with st.container(horizontal=True):
        form.one("filter_column", "Filter by", _named(tuple(table.text_values), optional=True))
        if values := table.text_values.get(form.shown.filter_column or ""):
            form.several("filter_values", "Keep only", values)


def _layout(form: _Form, table: TablePreview) -> None:
    with st.container(horizontal=True):
        if table.sheets:
            stacked = {"(all with the same columns)": ""} if form.shown.sheet == "" else {}
            form.one("sheet", "Sheet", stacked | _named(table.sheets))
        form.number("header_row", "Header row", 1, "0 if the table has no headings.")
    with st.container(horizontal=True):
        form.one("decimal", "Decimal mark", {"Point (1.5)": ".", "Comma (1,5)": ","})
        form.one("day_first", "Dates", {"Day first": True, "Month first": False})
        form.one("encoding", "Encoding", _named(ENCODINGS))


def _settings(form: _Form, table: TablePreview | None, study: Study | None) -> None:
    _values(form)
    _states(form, study)
    _choices(form)
    if table:
        _filter(form, table)
        _layout(form, table)
        if "differences" in form.adjustable:
            _subtraction(form, table)


def _changed(own: ColumnMapping, field: str, value: Any) -> ColumnMapping:
    """The user's mapping with one more choice, less the earlier ones that it makes meaningless."""
    changes = {field: value}
    if field in ("sheet", "header_row"):
        own = ColumnMapping(sheet=own.sheet, decimal=own.decimal, encoding=own.encoding)
    elif field == "filter_column":
        changes["filter_values"] = None
    elif field in ("kind", "columns_are"):
        changes["states"] = None
    elif field == "differences":
        changes["roles"] = {**(own.roles or {}), value[-1][0]: Role.RESULT}
    if field == "kind" and own.roles:
        gone = OF_RUNS if value == SUMMARY else OF_MEANS
        changes["roles"] = {name: role for name, role in own.roles.items() if role not in gone}
    return replace(own, **changes)


def has_roles(part: Part) -> bool:
    """Studies saved by earlier releases list the measures as adjustable instead."""
    return bool(part.content and {"roles", "measures"}.intersection(part.reading.adjustable))


def show(name: str, is_beside_answer: bool = False) -> None:
    state = session.current()
    part, refusal = state.part(name), state.refusals.get(name)
    content = refusal.content if refusal else (part.content if part else None) or b""
    own = refusal.mapping if refusal else part.mapping if part else ColumnMapping()
    used, keep_partial = part.reading.mapping if part else own, bool(part and part.keep_partial)

    def read(mapping: ColumnMapping, keep: bool = keep_partial) -> None:
        state.opened["file"] = name  # so that it stays on show
        with st.spinner("Reading…", show_time=True):
            state.read_again(name, content, mapping, keep)

    def change(field: str, value: Any) -> None:
        try:
            read(_changed(own, field, value))
        except InputError as error:  # what was typed makes no mapping
            state.problem = str(error)

    def change_role(column: str, role: Role) -> None:
        read(roles.with_role(own, used, column, role))

    if part and refusal:
        markup.message(f"{refusal.message} The earlier reading is still in use.", "error")
    if part and part.reading.has_partial:
        bound = mirror(f"partial:{name}", keep_partial, lambda keep: read(own, keep))
        st.toggle("Keep the partial last replication", **bound)
    adjustable = part.reading.adjustable if part else tuple(f.name for f in fields(ColumnMapping))
    adjustable += ("roles", "missing") if "measures" in adjustable else ()
    form = _Form(name, own.over(used), adjustable, change)
    table = state.memo.get(("preview", name, own), lambda: preview_table(name, content, own))
    if table and "roles" in adjustable:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            said = roles.sentence(part.reading) if part else "nothing yet"
            st.html(f'<p class="hw-how-read">Read as <b>{escape(said)}</b>.</p>')
            about = f"Roles of {text.counted(len(table.columns), 'column')}"
            st.caption(about, help=roles.HELP, width="content")
        size = roles.BESIDE_ANSWER if is_beside_answer else roles.IN_FULL
        roles.row(name, table, form.shown, change_role, size)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _kind(form)
        if own.stated():
            st.button("Back to the guesses", f"guess:{name}", on_click=read, args=[ColumnMapping()])
    if part:
        roles.offer_to_others(part)
    settings = partial(_settings, form, table, part.reading.study if part else None)
    if is_beside_answer:
        display.folded("Sheet, header, missing values, filter and more", settings)
    else:
        settings()
