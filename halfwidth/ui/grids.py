"""The editable grids: scenario names and counts, and factor levels."""

import math

import pandas as pd
import streamlit as st

from analysis import SummaryMeasure
from analysis.factors import level_name
from halfwidth.ui import session

NAME, COUNT = "Name", "Replications"


def _edited_rows(key: str) -> dict[int, dict[str, object]]:
    return {int(row): cells for row, cells in st.session_state[key]["edited_rows"].items()}


def scenarios() -> None:
    state = session.current()
    workspace, key = state.workspace, f"scenarios:{state.revision}"
    keys, each = list(workspace.scenarios), list(workspace.scenarios.values())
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

    def edited() -> None:
        changes: dict[str, dict[str, object]] = {}
        for row, cells in _edited_rows(key).items():
            change = changes.setdefault(keys[row], {})
            if NAME in cells:
                change["name"] = str(cells[NAME] or "").strip() or None
            if COUNT in cells:
                change["replications"] = int(float(str(cells[COUNT] or 0))) or None
        state.change(workspace.with_edits(changes))

    _rename(keys)
    st.caption("You can also edit the grid. Clear a name to undo a rename or a merge.")
    st.data_editor(
        grid,
        key=key,
        on_change=edited,
        hide_index=True,
        disabled=["File", "Measures"],
        placeholder="–",
        column_config={
            COUNT: st.column_config.NumberColumn(min_value=2, step=1, help="For summaries only.")
        },
        alt="Scenarios",
    )


def _rename(keys: list[str]) -> None:
    state = session.current()
    known = state.workspace.scenarios
    with (
        st.form(f"rename:{state.revision}"),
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
    state = session.current()
    workspace, key = state.workspace, f"factors:{state.revision}"
    each = workspace.scenarios
    known = list(dict.fromkeys(name for s in each.values() for name in s.factors))
    added = st.session_state.setdefault("added_factors", [])
    factors = list(dict.fromkeys([*known, *added])) or ["Factor A"]
    grid = pd.DataFrame(
        [[level_name(s.factors.get(name, "")) for name in factors] for s in each.values()],
        index=pd.Index([s.name for s in each.values()], name="Scenario"),
        columns=factors,
    )

    def edited() -> None:
        changes = {}
        for row, cells in _edited_rows(key).items():
            scenario_key = list(each)[row]
            levels = {
                **each[scenario_key].factors,
                **{name: _level(cell or "") for name, cell in cells.items()},
            }
            changes[scenario_key] = {
                "factors": {name: level for name, level in levels.items() if level != ""}
            }
        state.change(workspace.with_edits(changes))

    def add() -> None:
        if name := st.session_state["new_factor"].strip():
            added.append(name)
        st.session_state["new_factor"] = ""

    complete = bool(known) and all(len(s.factors) == len(known) for s in each.values())
    with st.expander("Factor levels", expanded=not complete or bool(added)):
        st.data_editor(grid, key=key, on_change=edited, disabled=["_index"], alt="Factor levels")
        st.text_input(
            "Add a factor", key="new_factor", on_change=add, placeholder="Its name, then Enter"
        )
        st.caption("Give every scenario a level of each factor. Clear a column to drop its factor.")
