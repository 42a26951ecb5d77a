"""Gives a role to each column that has none, and says what it guessed."""

import numpy as np

from analysis.data.measures import Kind
from analysis.errors import InputError
from analysis.readers.mapper import clock, durations, factors, identity, orientation, results, seeds
from analysis.readers.mapper.checks.drift import running_averages
from analysis.readers.mapper.checks.reading import check_reading, refuse_event_log
from analysis.readers.mapper.keys import restore_order
from analysis.readers.mapper.kinds import guess_kind
from analysis.readers.mapper.plan import Layout, Plan, as_role
from analysis.readers.mapper.sequences import find_order, find_repeats, find_row_count
from analysis.readers.mapper.states import guess_extents
from analysis.readers.overrides import ColumnMapping, Role
from analysis.readers.tables import tidying
from analysis.readers.tables.stated import as_stated
from analysis.readers.wording import listed, quoted


def resolve(layout: Layout, mapping: ColumnMapping, is_one_replication: bool) -> Plan:
    table, mapping = as_stated(durations.with_differences(layout.table, mapping), mapping)
    plan = Plan(table, mapping, is_one_replication)
    if plan.time == layout.defaults.time and layout.end_column in table.columns:
        plan.end_column = layout.end_column
    for step in (
        orientation.find_named_rows,
        orientation.find_settings_down_the_side,
        _identify,
        refuse_event_log,
        factors.find_design,
        _time,
        find_row_count,
        results.find_constant_factors,
        results.count_flags,
        results.find_measures,
        orientation.find_column_roles,
        find_repeats,
        _without_totals,
        running_averages,
        guess_kind,
        _check_states,
        guess_extents,
        check_reading,
        find_order,
        restore_order,
        seeds.label_by_seed,
    ):
        step(plan)
    return plan


def _identify(plan: Plan) -> None:
    table, taken = plan.table, plan.table.columns.keys() - plan.free
    plan.give(Role.RUN, [identity.replication_column(table, taken)])
    if not (plan.run or plan.is_one_replication or Role.RUN in plan.closed):
        plan.give(Role.RUN, [identity.likely_replication_column(table, taken)])
        plan.note(*[f"Read {quoted(plan.run)} as the replication."] * bool(plan.run))
    others = table.columns.keys() - {*plan.free, *(plan.factors if plan.given.roles else ())}
    plan.name_scenarios(identity.scenario_column(table, others))
    plan.give(Role.GROUP, [identity.split_column(table, table.columns.keys() - plan.free)])
    plan.table = tidying.with_labels(plan.table, plan.mapping.scenario or "", plan.run)
    for name in plan.roles[Role.GROUP]:
        plan.note(*tidying.lookalikes_note(plan.table, name))
        if not plan.table[name].blank.all():
            plan.table = plan.table.without(plan.table[name].blank, f"with no {quoted(name)}")


def _time(plan: Plan) -> None:
    is_open = Role.TIME not in plan.closed
    is_settled = plan.is_one_replication and not is_open and Role.RESULT in plan.closed
    if plan.mapping.kind != Kind.PER_REPLICATION and not (is_settled or plan.runs().one_row_each):
        rows = plan.probe()
        numeric = [name for name in plan.free_numbers if name not in plan.labelling]
        # The only column of numbers is the measure, whatever its name.
        is_full = all(c.is_numeric or c.is_text or c.is_stamps for c in plan.table.columns.values())
        if len(numeric) > 1 or plan.measures or plan.time or not is_full:
            plan.stamps = clock.stamp_columns(plan.table, [*plan.roles[Role.TIME], *numeric], rows)
        plan.give(Role.TIME, [clock.time_column(plan, rows)] if is_open else [])
        durations.guess_durations(plan)
        if is_open:
            _mind_blank_times(plan)
    clock.read_time(plan)


def _mind_blank_times(plan: Plan) -> None:
    """Rows with no time are left out, so a time that is seldom given must not be the clock."""
    table, name = plan.table, plan.time
    if not name or not table[name].blank.any():
        return
    columns = [each for each in plan.results if each not in plan.stamps]
    filled = np.any([~table[each].blank for each in columns], axis=0)
    share = np.sum(table[name].blank & filled) / max(np.sum(filled), 1)
    if share > 0.5:
        plan.withdraw(Role.TIME, name)
        plan.sequence = ""
        plan.note(f"{quoted(name)} is blank in most rows, so they were read in order, without it.")
    elif share > 0.05:
        plan.ask(
            f"blank-times {name}",
            f"{quoted(name)} is blank in {share:.0%} of the rows with results. Should they count?",
            {"No, leave them out": as_role(Role.TIME, name), "Yes, without times": {"time": ""}},
        )


def _without_totals(plan: Plan) -> None:
    if not (plan.run or plan.time or plan.split or plan.restarts) and len(plan.scenarios()) == 1:
        plan.table = tidying.without_unlabelled_totals(plan.table, plan.measures)


def _check_states(plan: Plan) -> None:
    if not plan.given.states:
        return
    known = {plan.measure_name(part, name) for part in plan.parts().names for name in plan.measures}
    if unknown := sorted({*plan.given.states} - known - {*plan.measures}):
        raise InputError(
            f"{listed(unknown)} is not a measure, so it cannot be a state. "
            f"Choose from {listed(sorted(known), 30)}."
        )
