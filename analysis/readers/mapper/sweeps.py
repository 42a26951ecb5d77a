"""Finds the loops of a sweep in which nothing but its parameters marks the scenarios."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.parameters import candidates, is_named, is_set, is_typed, leading
from analysis.readers.mapper.plan import Plan, as_role
from analysis.readers.overrides import Role
from analysis.readers.tables.columns import Column
from analysis.readers.tables.labels import Groups
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed

_MANY_CUSTOMERS = 20


def find_sweep(plan: Plan, episodes: Groups | None = None) -> None:
    """Each episode is a run, which a parameter holds through. Without them, each row may be."""
    runs, firsts = plan.runs(), episodes.first_rows if episodes else slice(None)
    if runs.one_row_each and not plan.table.groups(plan.run).one_row_each:
        return  # run numbers that start again with each scenario leave nothing to tell apart
    table = plan.table.take(firsts) if episodes else plan.table
    columns = plan.held(candidates(plan), episodes) if episodes else candidates(plan)
    sure = {name for name in columns if is_set(plan, name, firsts)}
    likely = sure | {name for name in columns if episodes and is_typed(table[name])}
    around = runs if structure.is_sticky(runs) and not episodes else plan.series()
    cells = base = Groups.of(around.codes_at(firsts)) if episodes else around
    best, chosen, merit = list[str](), list[str](), 0.0
    for name in (name for name in columns if name in likely or _looks_swept(table[name])):
        if len(finer := cells.crossed(table[name].groups)) > len(cells):
            cells, chosen = finer, [*chosen, name]
            # A rare result can split a cell or two by chance, but it leaves them uneven.
            own = len(cells) * (1 + structure.is_balanced(cells) / 2)
            is_sure = sure.issuperset(chosen) and np.median(cells.sizes) >= 2
            if own > merit and (is_sure or _is_design(plan, table, chosen, cells, base)):
                best, merit = chosen, own
    cells = base.crossed(table.groups(*best))
    is_plain = not best or plan.run or episodes or structure.is_balanced(cells)
    if not (is_plain or any(table[n].is_text or structure.is_counter(table[n]) for n in best)):
        answers = {"Yes": as_role(Role.PARAMETER, *best), "No, one scenario": {"factors": ()}}
        seen = f"The rows come in {len(cells):,} blocks by {listed(best)}."
        plan.ask(f"blocks {best[0]}", f"{seen} Is each a scenario?", answers)
    adopt_loops(plan, best, best if cells.one_row_each else best[-1:])


def _looks_swept(column: Column) -> bool:
    levels, count = column.groups, len(column)
    if column.is_numeric and 2 * levels.sizes.max() > count > 4 * levels.sizes.min():
        return structure.is_sticky(levels) and levels.sizes.min() > 2
    is_orderly = structure.is_balanced(levels) or structure.is_sticky(levels)
    return is_orderly and 2 * len(levels) <= count


def _is_design(plan: Plan, table: Table, columns: list[str], cells: Groups, base: Groups) -> bool:
    front, levels, each = leading(plan), table.groups(*columns), [table[n].groups for n in columns]
    is_in_front = all(name in front or table[name].is_text for name in columns)
    if cells.one_row_each:
        # Results do not give every mix of their values exactly once.
        is_full = math.prod(map(len, each)) == len(table) >= 12
        is_large = len(table) > 7 and len(each) > 1 and all(map(structure.is_balanced, each))
        is_grid = all(map(structure.has_rhythm, each)) and not (plan.run and each[-1].one_row_each)
        return is_grid or (is_large and (is_in_front or is_full))
    if structure.is_balanced(cells):
        is_loop = cells.in_blocks or structure.has_rhythm(levels)
        return (is_in_front and is_loop) or structure.chance_of_pattern(levels) < 0.004
    if not is_in_front or (plan.mapping.scenario and plan.run) or np.median(cells.sizes) < 2:
        return False
    if not cells.in_blocks:  # where sessions were appended, a setting stays while runs go by
        is_kept = len(base) < len(plan.runs()) < len(table) and structure.is_sticky(cells)
        return is_kept and plan.separation(plan.table.groups(*columns), columns)[0] > 0
    is_named = all(table[name].is_text for name in columns) and cells.sizes.min() > 1
    is_in_each = len(base) == 1 or len(cells) >= 0.75 * len(base) * len(levels)
    return is_in_each and (is_named or structure.chance_of_pattern(cells) < 0.004)


def adopt_loops(plan: Plan, loops: list[str], suspects: list[str]) -> None:
    """They are parameters, but a suspect that goes 1, 2, 3 may number the runs instead."""
    table = plan.table
    is_single = plan.series().crossed(table.groups(*loops)).one_row_each
    suspects = [] if Role.RUN in plan.closed or (plan.run and not is_single) else suspects
    counts = [n for n in suspects if structure.is_counter(table[n]) and not is_named(table, n)]
    # Runs do not lie apart, are many, and may be numbered from 0.
    counts.sort(key=lambda n: (not plan.is_apart(n), len(table[n].groups), 0 in table[n].numbers))
    if is_single and counts[2:] and len(table[counts[-1]].groups) >= _MANY_CUSTOMERS:
        plan.labelling.add(counts.pop())  # customers, between loops of runs and of stations
        is_single = False
    plan.give(Role.PARAMETER, [n for n in loops if n not in (*counts[-1:], *plan.labelling)])
    if counts:
        _ask_if_runs(plan, counts[-1], is_single)


def _ask_if_runs(plan: Plan, name: str, is_single: bool) -> None:
    count, is_from_zero = len(plan.table[name].groups), 0 in plan.table[name].numbers
    is_few = not is_from_zero and (count < 4 + is_single or bool(plan.run))
    is_followed = is_single and 4 < count < _MANY_CUSTOMERS and plan.results_follow(name)
    is_apart = is_followed or plan.is_apart(name)
    is_seed = is_single and is_from_zero and count > 4 and not is_followed  # apart, in no order
    if is_single and not (is_apart or is_few or plan.run):  # they may yet turn out to be customers
        plan.labelling.add(name)
        return
    is_open = is_apart or is_few if is_single else bool(plan.sequence) == is_apart
    is_open |= not (is_single or is_apart) and count < 5  # and runs that wander lie apart too
    is_headless = name in plan.table.unnamed and not (is_single or plan.place(name))
    is_open |= is_headless and is_apart
    is_factor = (is_few or is_apart) and not (is_seed or is_headless)
    roles = (Role.PARAMETER, Role.RUN) if is_factor else (Role.RUN, Role.PARAMETER)
    plan.ask_role("counter", name, f"counts up through {count:,} values", *roles, is_open=is_open)


def find_one_row_for_each_level(plan: Plan) -> None:
    """A first column of round numbers that only rises or falls is no result of chance."""
    table, is_single = plan.table, len(plan.series()) == 1 and not plan.mapping.scenario
    if Role.RESULT in plan.closed or not is_single or not 3 + bool(plan.run) <= len(table) <= 200:
        return
    varied = [name for name in plan.free_numbers if len(table[name].groups) > 1]
    numbers = [name for name in varied if not identity.is_identifier(table, name, slice(None))]
    if varied and varied[0] not in numbers and _counts_settings(plan, varied[0], numbers):
        numbers.insert(0, varied[0])
    if len(numbers) < 2 - bool(plan.measures) or (plan.run and not plan.runs().one_row_each):
        return
    name, values = numbers[0], table[numbers[0]].numbers
    is_log = len(varied) > len(numbers) or sum(map(clock.names_a_moment, numbers)) > 1
    is_even, is_named = structure.are_even(np.sort(values), 0.01), identity.names_a_setting(name)
    is_followed = len(values) > 4 and not clock.is_clock_name(name) and plan.results_follow(name)
    if (is_log and clock.names_a_moment(name)) or (plan.sequence and not (is_even and is_followed)):
        return
    is_stepped = structure.rising_share(values) in (0, 1) and len(set(values)) == len(values)
    is_stepped &= len(values) > 4 or is_even or _counts_settings(plan, name, numbers[1:])
    is_unnamed = name in table.unnamed or names.numbered_replication(name)
    if is_stepped and (is_even or structure.are_round(values)) and not is_unnamed:
        is_odd = not is_even or values.max() <= 1 or any(map(clock.names_an_average, numbers[1:]))
        is_sure = (is_odd and is_followed) or (is_named and (is_even or len(values) > 4))
        seen = f"steps from {values[0]:g} to {values[-1]:g}, with a row for each value"
        plan.sequence = ""
        plan.ask_role(
            "swept", name, seen, Role.PARAMETER, Role.TIME, Role.RESULT, is_open=not is_sure
        )


def _counts_settings(plan: Plan, count: str, results: Sequence[str]) -> bool:
    """Results rise or fall with a number of servers, but not with the number of the run."""
    if identity.is_label_name(count) or identity.names_a_step(count) or len(plan.table) > 20:
        return identity.names_a_setting(count)
    columns = [structure.finite(plan.table[name].numbers) for name in results]
    following = [values for values in columns if abs(structure.trend(values)) > 0.95]
    # Fewer than five often fall in order by chance, but seldom far apart as well.
    is_far = any(values.max() > 3 * values.min() > 0 for values in following)
    share = 0.5 if len(plan.table) > 4 else 1 if is_far else math.inf
    return identity.names_a_setting(count) or len(following) >= share * len(columns) > 0
