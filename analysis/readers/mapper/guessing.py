"""Fills in whatever a mapping leaves to be guessed, and says what it guessed."""

from dataclasses import replace
from typing import Any

import numpy as np

from analysis.data.measures import Kind
from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.mapper import clock, durations, factors, identity, orientation, results
from analysis.readers.mapper.checks.reading import check_reading, refuse_event_log
from analysis.readers.mapper.kinds import guess_kind
from analysis.readers.mapper.layout import Layout
from analysis.readers.mapper.plan import Plan
from analysis.readers.mapper.repeats import find_repeats
from analysis.readers.mapper.states import guess_extents
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables import tidying
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, quoted

_ONE_COLUMN = ("scenario", "replication", "time", "split", "filter_column")


def resolve(layout: Layout, mapping: ColumnMapping, is_one_replication: bool) -> Plan:
    table = durations.with_differences(layout.table, mapping)
    exact = _with_exact_names(table, mapping)
    end_column = layout.end_column if exact.time == layout.defaults.time else ""
    plan = Plan(table, exact, mapping, is_one_replication, end_column)
    for step in (
        _filter,
        orientation.find_named_rows,
        orientation.find_settings_down_the_side,
        _identify,
        refuse_event_log,
        factors.find_design,
        _time,
        results.find_constant_factors,
        results.count_flags,
        results.find_measures,
        orientation.find_column_roles,
        find_repeats,
        _without_totals,
        guess_kind,
        _check_states,
        guess_extents,
        check_reading,
    ):
        step(plan)
    return plan


def _with_exact_names(table: Table, mapping: ColumnMapping) -> ColumnMapping:
    stated = mapping.stated()
    exact: dict[str, Any] = {f: table.exact_name(stated[f]) for f in _ONE_COLUMN if stated.get(f)}
    for field in ("measures", "factors"):
        if field in stated:
            exact[field] = tuple(dict.fromkeys(map(table.exact_name, stated[field])))
    return replace(mapping, **exact)


def _filter(plan: Plan) -> None:
    plan.settle(filter_column="", filter_values=())
    column, wanted = plan.mapping.filter_column, plan.mapping.filter_values
    if wanted and not column:
        raise InputError("The mapping has filter values but no filter column. Name the column.")
    if not column or not wanted:
        return
    labels = plan.table.labels(column)
    keep = labels.where(set(map(names.clean, wanted)).__contains__)
    if not keep.any():
        raise InputError(
            f"No row has {listed(wanted)} in {quoted(column)}. Choose from {listed(labels.names)}."
        )
    plan.table = plan.table.without(~keep)


def _identify(plan: Plan) -> None:
    if plan.mapping.replication is None:
        _guess_replication(plan)
    if plan.mapping.scenario is None:
        plan.settle(scenario=identity.scenario_column(plan.table, plan.taken))
    if plan.mapping.split is None:
        plan.settle(split=identity.split_column(plan.table, plan.taken))
    m = plan.mapping
    plan.table = tidying.with_labels(plan.table, m.scenario or "", m.replication or "")
    if m.split:
        plan.note(*tidying.lookalikes_note(plan.table, m.split))
        if not plan.table[m.split].blank.all():
            reason = f"with no {quoted(m.split)}"
            plan.table = plan.table.without(plan.table[m.split].blank, reason)


def _guess_replication(plan: Plan) -> None:
    column = identity.replication_column(plan.table, plan.taken)
    if not column and not plan.is_one_replication:
        column = identity.likely_replication_column(plan.table, plan.taken)
        if column:
            plan.note(f"Read {quoted(column)} as the replication.")
    plan.settle(replication=column)


def _time(plan: Plan) -> None:
    m = plan.mapping
    is_settled = plan.is_one_replication and m.time is not None and m.measures
    if m.kind != Kind.PER_REPLICATION and not (is_settled or plan.runs().one_row_each):
        rows = plan.probe()
        numeric = [name for name in plan.free_numbers if name not in plan.labelling]
        stamps = clock.stamp_columns(plan.table, [*filter(None, [m.time]), *numeric], rows)
        if (
            len(numeric) == 1
            and not m.measures
            and not m.time
            and not _has_empty_column(plan.table)
        ):
            stamps = []  # the only column of numbers is the measure, whatever its name
        plan.stamps = tuple(stamps)
        if m.time is None:
            plan.settle(time=clock.time_column(plan, rows))
        durations.guess_durations(plan)
        if m.time is None:
            _mind_blank_times(plan)
    plan.settle(time="")
    plan.table, plan.mapping = clock.with_numeric_time(plan.table, plan.mapping, plan.end_column)


def _has_empty_column(table: Table) -> bool:
    return not all(c.is_numeric or c.is_text or c.is_stamps for c in table.columns.values())


def _mind_blank_times(plan: Plan) -> None:
    """Rows with no time are left out, so a time that is seldom given must not be the clock."""
    table, name = plan.table, plan.mapping.time
    if not name or not table[name].blank.any():
        return
    columns = [each for each in plan.results if each not in plan.stamps]
    filled = np.any([~table[each].blank for each in columns], axis=0)
    share = np.sum(table[name].blank & filled) / max(np.sum(filled), 1)
    if share > 0.5:
        plan.revise(time="")
        plan.sequence = ""
        plan.note(f"{quoted(name)} is blank in most rows, so they were read in order, without it.")
    elif share > 0.05:
        plan.ask(
            f"{quoted(name)} is blank in {share:.0%} of the rows with results. Should they count?",
            {"No, leave them out": {"time": name}, "Yes, and read without times": {"time": ""}},
        )


def _without_totals(plan: Plan) -> None:
    m = plan.mapping
    if not (m.replication or m.time or m.split or plan.restarts) and len(plan.scenarios()) == 1:
        plan.table = tidying.without_unlabelled_totals(plan.table, m.measures or ())


def _check_states(plan: Plan) -> None:
    if not plan.given.states:
        return
    parts, columns = plan.table.labels(plan.mapping.split or "").names, plan.mapping.measures or ()
    known = {plan.measure_name(part, column) for part in parts for column in columns}
    if unknown := [name for name in plan.given.states if name not in {*known, *columns}]:
        raise InputError(
            f"{listed(unknown)} is not a measure, so it cannot be a state. "
            f"Choose from {listed(sorted(known), 30)}."
        )
