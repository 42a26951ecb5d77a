"""Reads any table, by the user's roles, a simulator's known layout, and guesses."""

from dataclasses import fields, replace
from typing import Any

from analysis.readers.assembly.combining import replication_file
from analysis.readers.mapper import building
from analysis.readers.mapper.guessing import resolve
from analysis.readers.mapper.plan import Layout, Plan
from analysis.readers.overrides import ColumnMapping, Role, roles_of
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.tables.tidying import check_has_rows
from analysis.readers.wording import listed

_HOW_SAVED = ("sheet", "header_row", "decimal", "encoding", "day_first")


def read_layout(source: Source, layout: Layout) -> Reading:
    check_has_rows(layout.table)
    mapping = source.mapping.over(_defaults_left(layout.defaults, source.mapping))
    plan = resolve(layout, mapping, replication_file(source.name) is not None)
    notes = [*plan.table.notes, *_unread_note(plan)]
    scenarios = building.scenarios(plan, layout, source.stem, notes)
    resolved = layout.table.saved_as.over(_in_full(plan, layout))
    unused = set(_HOW_SAVED) - set(layout.table.saved_as.stated())
    unused -= {"day_first"} if resolved.day_first is not None else set()
    adjustable = tuple(field.name for field in fields(resolved) if field.name not in unused)
    return Reading(study_of(scenarios, notes), layout.format, resolved, adjustable)


def _unread_note(plan: Plan) -> list[str]:
    is_guess = Role.RESULT not in plan.fixed
    table, texts = plan.table, [name for name in plan.free if plan.table[name].is_text]
    unread = [*plan.free_numbers * is_guess, *texts]
    is_same = all(name in texts and len(table[name].groups) == 1 for name in unread)
    why = ", which is the same in every row" * is_same
    return [f"Did not read {listed(unread)}{why}."] if unread else []


def _in_full(plan: Plan, layout: Layout) -> ColumnMapping:
    """The mapping that leaves nothing to a guess."""
    columns = (*layout.table.columns, *(plan.given.roles or ()), *plan.table.columns)
    roles = {name: Role.IGNORE for name in columns if name != plan.end_column}
    roles |= {name: role for role, columns in plan.roles.items() for name in columns}
    named: dict[str, Any] = {"replication": plan.run, "time": plan.time, "split": plan.split}
    return replace(plan.mapping, roles=roles, factors=plan.factors, measures=plan.measures, **named)


def _defaults_left(defaults: ColumnMapping, mapping: ColumnMapping) -> ColumnMapping:
    """The layout's defaults, less the columns to which the user gave a role."""
    used = roles_of(mapping)
    left: dict[str, Any] = {
        field: tuple(name for name in value if name not in used) if type(value) is tuple else value
        for field, value in defaults.stated().items()
        if value not in used and (field != "kind" or used.keys().isdisjoint([defaults.time]))
    }
    if "measures" in left:
        left["measures"] += tuple(title for title, _, _ in mapping.differences or ())
    return ColumnMapping(**left)
