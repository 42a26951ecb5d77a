"""The editable grids: scenario names and counts, and factor levels."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from analysis import InputError, SummaryMeasure
from analysis.comparing.factor_terms import level_name
from analysis.readers.formats.simio.pasted_grid import pasted_levels
from halfwidth.ui import markup, session
from halfwidth.ui.controls import if_shown

NAME, COUNT = "Name", "Replications"
Edits = list[tuple[int, str, Any]]  # row, column, new cell


def _editor(name: str, grid: pd.DataFrame, apply: Callable[[Edits], None], **looks: Any) -> None:
    """A grid that keeps the cursor from one edit to the next.

    Streamlit starts a grid afresh when its data change. So it goes on being given the data that
    it started with, until the study differs from those and the edits that it has reported.
    """
    records = st.session_state.setdefault("grids", {})
    generation, start, expected = records.get(name, (0, grid, None))
    if f"{name}#{generation}" not in st.session_state or not grid.equals(expected):
        generation, start = generation + 1, grid
    records[name] = generation, start, grid
    key = f"{name}#{generation}"

    def edited() -> None:
        now, before = start.copy(), records[name][2]
        for row, cells in st.session_state[key]["edited_rows"].items():
            for column, cell in cells.items():
                now.iat[int(row), now.columns.get_loc(column)] = cell
        records[name] = generation, start, now
        rows, columns = (
            (now.astype(str).fillna("") != before.astype(str).fillna("")).to_numpy().nonzero()
        )
        apply(
            [(row, now.columns[c], now.iat[row, c]) for row, c in zip(rows, columns, strict=True)]
        )

    st.data_editor(start, key=key, on_change=if_shown(key, edited), alt=name, **looks)


def scenarios() -> None:
    each = session.current().workspace.scenarios.values()
    if len(each) < 2:
        _names()
        return
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Names", anchor=False)
        _names()
    with right:
        st.subheader("Factor levels", anchor=False)
        _levels()


def _names() -> None:
    state = session.current()
    keys, each = list(state.workspace.scenarios), list(state.workspace.scenarios.values())
    grid = pd.DataFrame(
        {
            NAME: [s.name for s in each],
            "File": [s.source for s in each],
            "Measures": [len(s.measures) for s in each],
        }
    )
    summaries = [
        next((m for m in s.measures.values() if isinstance(m, SummaryMeasure)), None) for s in each
    ]
    if any(summaries):
        grid[COUNT] = pd.array([m.n if m else None for m in summaries], dtype="Int64")

    def apply(edits: Edits) -> None:
        changes: dict[str, dict[str, object]] = {}
        for row, column, cell in edits:
            change = changes.setdefault(keys[row], {})
            if column == NAME:
                change["name"] = None if pd.isna(cell) else cell.strip() or None
            else:
                change["replications"] = None if pd.isna(cell) else int(cell)
        state.change(state.workspace.with_edits(changes))

    _rename(keys)
    st.caption("You can also edit the grid. Clear a name to undo a rename or a merge.")
    count = st.column_config.NumberColumn(min_value=2, step=1, help="For summaries only.")
    _editor(
        "Scenarios",
        grid,
        apply,
        hide_index=True,
        disabled=["File", "Measures"],
        placeholder="–",
        column_config={COUNT: count},
    )


def _rename(keys: list[str]) -> None:
    state = session.current()
    known = state.workspace.scenarios
    with (
        st.form(f"rename:{[s.name for s in known.values()]}"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        chosen = st.multiselect(
            "Choose one scenario to rename, or several to merge",
            keys,
            default=keys if len(keys) == 1 else None,
            format_func=lambda key: f"{known[key].name} ({keys.index(key) + 1})",
            help="Merge files that hold different measures of the same run.",
        )
        name = st.text_input("New name").strip()
        if st.form_submit_button("Apply") and chosen:
            change = {"name": name or known[chosen[0]].name}
            state.change(state.workspace.with_edits(dict.fromkeys(chosen, change)))
            st.rerun()


def _level(typed: object) -> float | str:
    text = str(typed).strip()
    try:
        number = float(
            text.replace(",", ".")
            if text.count(",") == 1 and len(text.split(",")[1]) != 3
            else text
        )
    except ValueError:
        return text
    return number if math.isfinite(number) else text


def factor_levels() -> None:
    """Folded away once the levels are known, unless the user is entering them."""
    known = any(s.factors for s in session.current().workspace.scenarios.values())
    is_entering = st.session_state.get("added_factors") or st.session_state.get("has_pasted")
    with st.expander("Factor levels", expanded=not known or bool(is_entering)):
        _levels()


def _take_pasted_levels(box: str) -> None:
    """Leaves what came of it for the next run to show."""
    state = session.current()
    keys, each = list(state.workspace.scenarios), list(state.workspace.scenarios.values())
    try:
        found = pasted_levels(st.session_state.get(box, ""), each)
    except InputError as error:
        st.session_state["levels_refused"] = str(error)
        return
    edits = {keys[i]: {"factors": {**each[i].factors, **own}} for i, own in found.levels.items()}
    state.change(state.workspace.with_edits(edits))
    kind = "caution" if len(found.notes) > 1 else "notice"
    st.session_state["levels_taken"] = " ".join(found.notes), kind
    st.session_state[box], st.session_state["has_pasted"] = "", True


def _paste_box() -> None:
    box = f"levels_box:{session.current().clearings}"
    with st.form("paste_levels", border=False):
        st.text_area(
            "Or paste them from Simio's Design grid, with its header",
            key=box,
            height=68,
            placeholder="Name\tServers\nScenario1\t2",
            help="Rows are matched by scenario name. A table from Excel works too.",
        )
        st.form_submit_button("Take these levels", on_click=_take_pasted_levels, args=(box,))
    if refusal := st.session_state.pop("levels_refused", ""):
        markup.message(refusal, "error")


def _levels() -> None:
    state = session.current()
    each = state.workspace.scenarios
    known = list(dict.fromkeys(name for s in each.values() for name in s.factors))
    added = st.session_state.setdefault("added_factors", [])
    factors = [*(name for name in known if name not in added), *added]
    grid = pd.DataFrame(
        [[level_name(s.factors.get(name, "")) for name in factors] for s in each.values()],
        index=pd.Index([s.name for s in each.values()], name="Scenario"),
        columns=factors,
    )

    def apply(edits: Edits) -> None:
        now, keys = state.workspace.scenarios, list(each)
        levels = {keys[row]: dict(now[keys[row]].factors) for row, _, _ in edits}
        for row, factor, cell in edits:
            if pd.isna(cell) or not cell.strip():
                levels[keys[row]].pop(factor, None)
            else:
                levels[keys[row]][factor] = _level(cell)
        state.change(state.workspace.with_edits({k: {"factors": own} for k, own in levels.items()}))

    def add() -> None:
        name = st.session_state.get("new_factor", "").strip()
        if name and name not in factors:
            added.append(name)
        st.session_state["new_factor"] = ""

    with st.container():  # always there, so that the grid below keeps its place and its cursor
        if taken := st.session_state.pop("levels_taken", None):
            markup.message(*taken)
        st.caption(
            "Type each scenario's levels, or paste them from Simio's grid: most Simio projects "
            "keep their controls closed. Compare then shows each factor's effect."
        )
    st.text_input(
        "Add a factor", key="new_factor", on_change=add, placeholder="Its name, then Enter"
    )
    if factors:
        _editor("Factor levels", grid, apply, disabled=["_index"])
        st.caption("Give every scenario a level of each factor. Clear a column to drop it.")
    _paste_box()
