"""What marks a column as a parameter of the model, and not one of its results."""

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.plan import PROBE_ROWS, Plan
from analysis.readers.tables.columns import Column
from analysis.readers.tables.labels import Rows
from analysis.readers.tables.table import Table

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
        and plan.recurs(name)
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
    order, rows = sorted({*plan.free_numbers, *plan.measures}, key=plan.place), plan.sample()
    for place, name in enumerate(order):
        values = np.unique(structure.finite(plan.table[name].numbers[rows]))
        is_fine = len(values) > 12 and not structure.are_round(values)
        is_varied = is_fine or 2 * len(values) > len(rows)
        is_label = name in (plan.sequence, plan.time) or identity.is_label_name(name)
        if is_varied and not is_label and not (np.diff(values) == 1).all():
            return order[:place]
    return order[:-1]


def is_set(plan: Plan, name: str, firsts: Rows) -> bool:
    """What marks a parameter where the runs have a number each, in whatever order they came."""
    place, column = plan.place, plan.table[name].take(firsts)
    if not plan.run or not 2 <= len(levels := column.groups) <= len(column) / 2:
        return False
    # Seeds hide the loops, so balance must do. Two outcomes often balance by chance; more seldom.
    is_seeded = identity.are_strewn(plan.table[plan.run].numbers[firsts][_HEAD])
    is_chosen = is_seeded and len(levels) > 2 and len(column) > 11
    is_chosen |= column.is_numeric and structure.look_chosen(column.numbers[_HEAD], True)
    is_chosen &= structure.is_balanced(levels)
    is_chosen |= len(names.words(name)) == 1 and identity.names_a_setting(name)
    is_chosen |= place(name) < place(plan.run) < max(map(place, plan.results), default=0)
    front = leading(plan) if is_chosen else []
    return is_chosen and all(place(name) < place(n) for n in plan.results if n not in front)


def is_typed(column: Column) -> bool:
    return column.is_text or structure.are_round(structure.finite(column.numbers))


def is_named(table: Table, name: str) -> bool:
    return identity.names_a_setting(name) or identity.are_scenarios(table[name].labels.names)
