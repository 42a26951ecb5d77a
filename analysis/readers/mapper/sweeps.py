"""Finds the loops of a sweep in which nothing but its parameters marks the scenarios."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.parameters import candidates, is_parameter, is_set, leading
from analysis.readers.mapper.plan import PROBE_ROWS, Plan, as_role
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Groups
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, quoted

_HEAD = slice(PROBE_ROWS)
_MANY_CUSTOMERS = 20


def find_sweep(plan: Plan) -> None:
    table, runs = plan.table, plan.runs()
    is_unnamed = plan.sequence in plan.free and not clock.is_clock_name(plan.sequence)
    if is_unnamed and not plan.run and structure.are_even(table[plan.sequence].numbers):
        _one_row_for_each_level(plan)
    # Run numbers that start again with each scenario leave nothing more to tell apart.
    if plan.sequence or (runs.one_row_each and len(table.groups(plan.run)) < len(table)):
        return
    base = plan.series() if runs.one_row_each else runs
    columns = [name for name in candidates(plan) if is_set(plan, name) or _looks_swept(table, name)]
    designs, cells, chosen = [], base, list[str]()
    for name in columns:
        if len(finer := cells.crossed(table[name].groups)) > len(cells):
            cells, chosen = finer, [*chosen, name]
            if _is_design(plan, chosen, cells, base):
                designs.append((chosen, cells))
    if not designs:
        _one_row_for_each_level(plan)
        return
    # A rare result can split a cell or two by chance, but it leaves them uneven.
    chosen, cells = max(designs, key=lambda d: len(d[1]) * (1 + structure.is_balanced(d[1]) / 2))
    _adopt_sweep(plan, list(chosen), cells)


def _looks_swept(table: Table, name: str) -> bool:
    column = table[name]
    levels = column.groups
    if len(levels) < 2 or 2 * len(levels) > len(table):
        return False
    if column.is_numeric and 2 * levels.sizes.max() > len(table) > 4 * levels.sizes.min():
        return structure.is_sticky(levels) and levels.sizes.min() > 2
    return structure.is_balanced(levels) or structure.is_sticky(levels)


def _is_design(plan: Plan, columns: Sequence[str], cells: Groups, base: Groups) -> bool:
    table, front = plan.table, leading(plan)
    is_in_front = all(name in front or table[name].is_text for name in columns)
    levels = table.groups(*columns)
    if not cells.one_row_each and all(is_set(plan, name) for name in columns):
        return bool(np.median(cells.sizes) >= 2)
    if cells.one_row_each:
        is_grid = all(structure.has_rhythm(table[name].groups) for name in columns)
        # Results do not give every mix of their values exactly once.
        is_full = math.prod(len(table[name].groups) for name in columns) == len(table) >= 12
        is_even = all(structure.is_balanced(table[name].groups) for name in columns)
        is_large = len(table) > 7 and len(columns) > 1
        return is_grid or (is_even and is_large and (is_in_front or is_full))
    if structure.is_balanced(cells):
        is_loop = cells.in_blocks or structure.has_rhythm(levels)
        return (is_in_front and is_loop) or structure.chance_of_pattern(levels) < 0.004
    is_sorted_export = plan.mapping.scenario and plan.run
    if not (is_in_front and cells.in_blocks) or is_sorted_export or np.median(cells.sizes) < 2:
        return False
    is_named = all(table[name].is_text for name in columns) and cells.sizes.min() > 1
    is_in_each = len(base) == 1 or len(cells) >= 0.75 * len(base) * len(levels)
    return is_in_each and (is_named or structure.chance_of_pattern(cells) < 0.004)


def _adopt_sweep(plan: Plan, chosen: list[str], cells: Groups) -> None:
    table = plan.table
    counters = [name for name in chosen if structure.is_counter(table[name])]
    counter = max(reversed(counters), key=partial(_likeness_to_runs, plan), default="")
    if counter and cells.one_row_each:
        if not identity.are_scenarios(table[counter].labels.names):
            _drop_or_keep_counter(plan, counter, chosen)
            return
    elif counter == chosen[-1] and not is_parameter(plan, counter, chosen[:-1]):
        chosen.pop()
    elif not (counter or plan.run or structure.is_balanced(cells) or table[chosen[0]].is_text):
        plan.ask(
            f"The rows come in {len(cells):,} blocks by {listed(chosen)}. Is each a scenario?",
            {"Yes": as_role(Role.PARAMETER, *chosen), "No, one scenario": {"factors": ()}},
        )
    plan.give(Role.PARAMETER, chosen)


def _likeness_to_runs(plan: Plan, name: str) -> tuple[bool, int, bool]:
    """Runs do not lie apart, are many, and may be numbered from 0."""
    column = plan.table[name]
    return not plan.is_apart(name), len(column.groups), structure.counts_from_zero(column)


def _drop_or_keep_counter(plan: Plan, name: str, loops: Sequence[str]) -> None:
    """In a grid with one row to a cell, a long loop from 1 to n is most likely the replications."""
    column, every = plan.table[name], (*plan.factors, *loops)
    inner = [each for each in loops[1:] if each != name]
    # Around a long loop of customers and one of stations, the outermost numbers the runs.
    is_nested = inner and loops[0] != name and len(column.groups) >= _MANY_CUSTOMERS
    if is_nested and not plan.separation(plan.table[loops[0]].groups, loops)[0]:
        plan.labelling.add(name)
        plan.give(Role.PARAMETER, [loops[0]] * is_parameter(plan, loops[0], inner) + inner)
        return
    plan.give(Role.PARAMETER, [each for each in loops if each != name])
    count, is_from_zero = len(column.groups), structure.counts_from_zero(column)
    is_followed = 4 < count < _MANY_CUSTOMERS and plan.results_follow(name)
    if identity.names_a_setting(name):
        plan.give(Role.PARAMETER, [name])
        return
    is_open = plan.is_apart(name) or is_followed or (not is_from_zero and (count < 5 or plan.run))
    if not (is_open or plan.run):
        plan.labelling.add(name)
        return
    is_seed = is_from_zero and count > 4 and not is_followed  # these lie apart too, but in no order
    plan.ask(
        f"There is one row for each mix of {listed(every)}. "
        f"Is {quoted(name)} a parameter, or the number of the replication?",
        {"A parameter": as_role(Role.PARAMETER, name), "The replication": as_role(Role.RUN, name)},
        "A parameter" if is_open and not is_seed else "The replication",
        is_open,
    )


def _one_row_for_each_level(plan: Plan) -> None:
    """A first column of round numbers that only rises or falls is no result of chance."""
    table, is_single = plan.table, len(plan.series()) == 1 and not plan.mapping.scenario
    if Role.RESULT in plan.closed or not is_single or not 3 + bool(plan.run) <= len(table) <= 200:
        return
    varied = [name for name in plan.free_numbers if len(table[name].groups) > 1]
    numbers = [name for name in varied if not identity.is_identifier(table, name, _HEAD)]
    if varied and varied[0] not in numbers and _counts_settings(plan, varied[0], numbers):
        numbers.insert(0, varied[0])
    is_log = len(varied) > len(numbers) or sum(map(clock.names_a_moment, numbers)) > 1
    if len(numbers) < 2 - bool(plan.measures) or (is_log and clock.names_a_moment(numbers[0])):
        return
    name, values = numbers[0], table[numbers[0]].numbers
    is_stepped = structure.rising_share(values) in (0, 1) and len(set(values)) == len(values)
    is_even, is_named = structure.are_even(np.sort(values), 0.01), identity.names_a_setting(name)
    is_stepped &= (
        len(values) > 4 or is_even or is_named or _counts_settings(plan, name, numbers[1:])
    )
    if not is_stepped or not (is_even or structure.are_round(values)) or name in table.unnamed:
        return
    if names.numbered_replication(name) or (plan.run and not plan.runs().one_row_each):
        return
    is_setting = not is_even or values.max() <= 1 or any(map(clock.names_an_average, numbers[1:]))
    is_setting &= len(values) > 4 and not clock.is_clock_name(name) and plan.results_follow(name)
    plan.sequence = ""
    plan.ask(
        f"{quoted(name)} steps from {values[0]:g} to {values[-1]:g}, with a row for each value. "
        "What is it?",
        {
            "A parameter: each row is a scenario": as_role(Role.PARAMETER, name),
            "The time within one run": as_role(Role.TIME, name, replication=""),
            "A result": as_role(Role.RESULT, name, kind="per-replication"),
        },
        is_open=not (is_setting or (is_named and (is_even or len(values) > 4))),
    )


def _counts_settings(plan: Plan, count: str, results: Sequence[str]) -> bool:
    """Results rise or fall with a number of servers, but not with the number of the run."""
    table = plan.table
    if identity.names_a_setting(count):
        return True
    if identity.is_label_name(count) or identity.names_a_step(count) or len(table) > 20:
        return False
    columns = [structure.finite(table[name].numbers) for name in results]
    following = [values for values in columns if abs(structure.trend(values)) > 0.95]
    if len(table) < 5:  # so few often fall in order by chance, but seldom far apart as well
        is_far = any(values.max() > 3 * values.min() > 0 for values in following)
        return is_far and len(following) == len(columns)
    return 2 * len(following) >= len(columns) > 0
