"""Reads any table, by the user's mapping, a simulator's known layout, and guesses."""

from contextlib import suppress
from dataclasses import fields
from typing import Any

from analysis.data.measures import Kind
from analysis.errors import InputError
from analysis.readers.assembly.combining import replication_file
from analysis.readers.doubts import Doubt
from analysis.readers.mapper import building
from analysis.readers.mapper.guessing import resolve
from analysis.readers.mapper.layout import Layout
from analysis.readers.mapper.plan import Plan
from analysis.readers.mapper.states import state_columns
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.tables.tidying import check_has_rows

_HOW_SAVED = ("sheet", "header_row", "decimal", "encoding", "day_first")


def read_layout(source: Source, layout: Layout) -> Reading:
    check_has_rows(layout.table)
    plan = _resolved(source, layout, source.mapping)
    notes = [
        _confirming(note, source, layout, plan) if isinstance(note, Doubt) else note
        for note in plan.table.notes
    ]
    scenarios = building.scenarios(plan, layout, source.stem, notes)
    resolved = layout.table.saved_as.over(plan.mapping)
    unused = set(_HOW_SAVED) - set(layout.table.saved_as.stated())
    unused -= {"day_first"} if resolved.day_first is not None else set()
    adjustable = tuple(field.name for field in fields(resolved) if field.name not in unused)
    return Reading(study_of(scenarios, notes), layout.format, resolved, adjustable)


def _resolved(source: Source, layout: Layout, given: ColumnMapping) -> Plan:
    mapping = given.over(_defaults_left(layout.defaults, given))
    return resolve(layout, mapping, replication_file(source.name) is not None)


def _confirming(doubt: Doubt, source: Source, layout: Layout, plan: Plan) -> Doubt:
    """The first answer must keep the reading, but a field once stated can sway other guesses."""
    first = next(iter(doubt.answers.values()), None)
    if first is None or first.accepted or doubt.is_settled_by(source.mapping):
        return doubt
    with suppress(InputError):
        if _outline(_resolved(source, layout, first.over(source.mapping))) == _outline(plan):
            return doubt
    return doubt.only_accepting()


def _outline(plan: Plan) -> tuple[object, ...]:
    m, is_single = plan.mapping, plan.mapping.kind == Kind.PER_REPLICATION
    runs = () if is_single else (len(plan.runs()), m.time, state_columns(plan))
    design = (m.scenario, m.factors, m.split, len(plan.series()))
    return len(plan.table), design, m.measures, m.columns_are, runs


def _defaults_left(defaults: ColumnMapping, mapping: ColumnMapping) -> ColumnMapping:
    """The layout's defaults, less the columns to which the user gave another role."""
    used = {mapping.scenario, mapping.replication, mapping.time, mapping.split}
    used |= {*(mapping.measures or ()), *(mapping.factors or ())}
    left: dict[str, Any] = {
        field: tuple(name for name in value if name not in used) if type(value) is tuple else value
        for field, value in defaults.stated().items()
        if value not in used
    }
    if "measures" in left:
        left["measures"] += tuple(title for title, _, _ in mapping.differences or ())
    return ColumnMapping(**left)
