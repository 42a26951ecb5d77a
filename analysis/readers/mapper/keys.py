"""Finds the columns that name each row, by evidence that the order of rows does not change.

Such a table is sorted by them while it is guessed, so that its order cannot sway any guess.
"""

from collections.abc import Collection

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.parameters import candidates, is_typed, leading
from analysis.readers.mapper.plan import Plan
from analysis.readers.overrides import Role
from analysis.readers.tables.columns import Column
from analysis.readers.tables.labels import Groups

_LARGE = 50_000  # rows; such a table is not sorted again if its runs are in order
_SHARED, _LOOSELY_SHARED = 0.75, 0.3


def put_in_order(plan: Plan) -> list[str]:
    """Returns the columns that tell apart the runs with one number."""
    table, place = plan.table, plan.place
    if not plan.run or plan.is_one_replication:
        return []
    columns, runs = candidates(plan), plan.runs()
    stated = [name for name in (plan.order, plan.time) if name and table[name].is_numeric]
    clocks = stated[:1] or list(filter(clock.is_clock_name, plan.free_numbers))
    if len(table) > _LARGE and _is_in_order(plan, [*clocks, *plan.entities], columns):
        return []
    inner = [] if runs.one_row_each else _steps_and_agents(plan, clocks, columns)
    places = runs.crossed(*(table[name].groups for name in inner))
    loose = [name for name in columns if table[name].is_text or place(name) < place(plan.run)]
    if not (keys := telling_apart(plan, places, loose)) and not places.one_row_each:
        return []
    # What stands between the step and the results varies within a run.
    end = max((place(name) for name in plan.results if name not in keys), default=0)
    within = [n for n in keys if inner and max(map(place, (*inner, plan.run))) < place(n) < end]
    outer = [name for name in keys if name not in within or identity.names_a_setting(name)]
    loops = [*plan.roles[Role.PARAMETER], *plan.roles[Role.GROUP]]
    loops += sorted(outer, key=lambda name: len(table[name].groups))
    # Runs that are numbered straight through a sweep give its scenarios their order too.
    is_numbered = not keys and len(table[plan.run].groups) == len(runs)
    is_numbered &= table[plan.run].is_numeric and not identity.is_seed_name(plan.run)
    by = (*loops * (not is_numbered), *plan.roles[Role.RUN], *inner, *within)
    ranks = [_ranks(table[name]) for name in reversed(by)]
    if (np.diff(order := np.lexsort(ranks)) < 0).any():
        plan.table, plan.places = table.take(order), plan.places if is_numbered else order
    return outer


def _ranks(column: Column) -> np.ndarray:
    if column.is_numeric:
        return column.numbers
    return names.natural_places(column.labels.names)[column.labels.groups.codes]


def restore_order(plan: Plan) -> None:
    """The file's first scenario is the baseline, and its first measure leads."""
    if len(plan.places) == len(plan.table) and not (plan.restarts or plan.blocks):
        plan.table = plan.table.take(np.argsort(plan.places))


def _is_in_order(plan: Plan, steps: list[str], columns: list[str]) -> bool:
    table, place = plan.table, plan.place
    if not steps or not table[steps[0]].is_numeric:
        return not columns
    front = (table[name].groups for name in columns if place(name) < place(steps[0]))
    blocks, values = plan.runs().crossed(*front), table[steps[0]].numbers
    return blocks.in_blocks and int(np.count_nonzero(values[1:] < values[:-1])) < len(blocks)


def _steps_and_agents(plan: Plan, clocks: list[str], columns: list[str]) -> list[str]:
    """Every run goes through the same steps. A log of events has none, and its order counts."""
    table, runs, place = plan.table, plan.runs(), plan.place
    clocks = [n for n in clocks if table[n].numbers.min() != table[n].numbers.max()]
    steps = [n for n in clocks if identity.is_whole(table, n) or plan.recurs(n)]
    steps = [n for n in steps if structure.overlap(runs, table[n].groups) >= _SHARED]
    steps = [n for n in steps if len(runs.crossed(table[n].groups)) > len(runs)][:1]
    agents = [n for n in plan.entities if n not in columns and not table[n].groups.one_row_each]
    agents = [n for n in agents if identity.names_a_thing(n) or place(n) > place(plan.run)]
    if steps or clocks or any(map(clock.names_a_moment, plan.free)):
        return [*steps, *agents * len(steps)]
    # Sorting by numbers that were drawn at random would hide how customers follow on.
    return [n for n in agents if np.ptp(table[n].numbers) < 2 * len(table[n].groups)]


def telling_apart(plan: Plan, places: Groups, loose: Collection[str] = ()) -> list[str]:
    """The fewest columns that leave one row in each place. `loose` ones need less evidence."""
    table, columns = plan.table, candidates(plan)
    if places.one_row_each or not table.take(plan.probes(places)[0]).groups(*columns).one_row_each:
        return []
    front, keys = leading(plan), []
    for name in columns:
        levels, is_loose = table[name].groups, name in loose
        is_possible = is_loose or name in front or len(levels) <= identity.MOST_LEVELS
        if is_possible and (is_loose or levels.sizes.min() > 1):
            # A parameter's level occurs with most run numbers; a result's does not.
            enough = _LOOSELY_SHARED if is_loose else _SHARED
            keys += [name] * (structure.overlap(places, levels) >= enough)
    if not places.crossed(table.groups(*keys)).one_row_each:
        return []
    # Of settings that were drawn at random, one would do, but all belong to the design.
    spare = [name for name in reversed(keys) if name not in front or is_typed(table[name])]
    sizes = {name: table[name].groups.sizes for name in spare}
    for name in sorted(sizes, key=lambda n: (n in loose, round(min(sizes[n]) / max(sizes[n]), 1))):
        others = [each for each in keys if each != name]
        keys = others if others and places.crossed(table.groups(*others)).one_row_each else keys
    return keys
