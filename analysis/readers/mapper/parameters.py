"""What marks a column as a parameter of the model, and not one of its results."""

from collections.abc import Sequence

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.plan import PROBE_ROWS, Plan, as_role
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Groups
from analysis.readers.tables.table import Table
from analysis.readers.wording import quoted

_HEAD = slice(PROBE_ROWS)


def candidates(plan: Plan) -> list[str]:
    """Columns whose values recur, other than those that are named for a clock or a label."""
    table = plan.table
    return [
        name
        for name in plan.free
        if name != plan.sequence
        and name not in plan.labelling
        and not (table[name].is_stamps or _labels_rows(plan, name) or clock.is_clock_name(name))
        and not (name in table.unnamed and table[name].is_numeric and name not in leading(plan))
        and 2 * len(head := table[name].take(_HEAD).groups) <= head.row_count + 1
    ]


def _labels_rows(plan: Plan, name: str) -> bool:
    """A column called "batch" or "agent" may also be a size that was swept, or a kind."""
    column = plan.table[name]
    if not identity.names_an_entity(name) or names.words(name)[-1] == "id":
        return identity.is_label_name(name)
    head = column.take(_HEAD)
    is_many = len(head.groups) > 12 and (head.is_text or structure.are_numbering(head.numbers))
    return is_many or structure.is_counter(head)


def leading(plan: Plan) -> list[str]:
    """The columns that stand before the first result, as a model's inputs usually do."""
    numbers, rows = plan.free_numbers, plan.sample()
    known = set(numbers) | set(plan.measures)
    order = [name for name in plan.table.columns if name in known]
    for place, name in enumerate(order):
        values = np.unique(structure.finite(plan.table[name].numbers[rows]))
        is_varied = 2 * len(values) > len(rows) or (
            len(values) > 12 and not structure.are_round(values)
        )
        is_label = name in (plan.sequence, plan.time) or identity.is_label_name(name)
        if is_varied and not is_label and not (np.diff(values) == 1).all():
            return order[:place]
    return order[:-1]


def is_held(table: Table, name: str, groups: Groups, probes: Sequence[slice | np.ndarray]) -> bool:
    """Whether a column keeps one value within each group. The probes rule most out cheaply."""
    column = table[name]
    if any(len(column.take(rows).groups) > 1 for rows in probes[:3]):
        return False
    return len(groups.crossed(column.groups)) == len(groups)


def is_parameter(plan: Plan, name: str, others: Sequence[str]) -> bool:
    """A column that goes 1, 2, 3 may be a number of servers, or the number of the run."""
    column = plan.table[name]
    if plan.run or Role.RUN in plan.closed or not structure.is_counter(column):
        return True
    if column.is_text and identity.are_scenarios(column.labels.names):
        return True
    count, is_apart = len(column.groups), plan.is_apart(name)
    is_timed = bool(plan.sequence) and not structure.is_counter(plan.table[plan.sequence])
    is_timed |= clock.is_clock_name(plan.sequence) or identity.names_an_entity(plan.sequence)
    is_factor = is_apart or (count < 4 and not structure.counts_from_zero(column))
    answers = {"Scenarios": as_role(Role.PARAMETER, *others, name)}
    answers["Replications"] = as_role(Role.RUN, name)
    plan.ask(
        f"{quoted(name)} numbers {count:,} groups of rows. "
        "Are they scenarios, or replications of one system?",
        answers,
        "Scenarios" if is_factor else "Replications",
        is_open=is_timed if is_apart else count < 5 or not is_timed,
    )
    return is_factor


def is_set(plan: Plan, name: str) -> bool:
    """What marks a parameter where the runs have a number each, in whatever order they came."""
    table, place = plan.table, list(plan.table.columns).index
    column, levels = table[name], table[name].groups
    if not plan.run or len(levels) < 2 or not (column.is_text or name in leading(plan)):
        return False
    if place(name) < place(plan.run) < max(map(place, plan.results), default=0):
        return True
    if column.is_numeric and structure.look_chosen(column.numbers[_HEAD], True):
        return True
    is_seeded = identity.are_strewn(table[plan.run].numbers[_HEAD])  # so the loops cannot be seen
    is_flag = set(column.numbers[levels.first_rows]) == {0, 1}
    return is_seeded and structure.is_balanced(levels) and levels.sizes[0] > 2 and not is_flag
