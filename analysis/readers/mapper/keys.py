"""Finds the columns that name each row, by evidence that the order of rows does not change.

Such a table is sorted by them while it is guessed, so that its order cannot sway any guess.
"""

from collections.abc import Collection

import numpy as np

from analysis.readers.mapper import clock, identity, sequences, structure
from analysis.readers.mapper.identity import MOST_LEVELS
from analysis.readers.mapper.parameters import candidates, is_typed, leading
from analysis.readers.mapper.plan import PROBE_ROWS, Plan
from analysis.readers.overrides import Role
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
    front = [name for name in columns if place(name) < place(plan.run)]
    keys = telling_apart(plan, places, [n for n in columns if table[n].is_text or n in front])
    if not (keys or places.one_row_each):
        if not inner and (times := _jumbled_times(plan, clocks)):
            _sort(plan, [n for n in columns if n in front or identity.names_a_setting(n)], [times])
        return []
    # What stands between the step and the results varies within a run.
    end = max((place(name) for name in plan.results if name not in keys), default=0)
    within = [n for n in keys if inner and max(map(place, (*inner, plan.run))) < place(n)]
    within = [name for name in within if place(name) < end or identity.names_a_part(name)]
    outer = [name for name in keys if name not in within or identity.names_a_setting(name)]
    _sort(plan, outer, [*inner, *within])
    return _with_tied(plan, outer) if outer else []


def _with_tied(plan: Plan, keys: list[str]) -> list[str]:
    """Settings that follow from the keys may name them better. Drawn ones are all needed."""
    table, front = plan.table, leading(plan)
    tied = plan.held(candidates(plan), plan.series().crossed(table.groups(*keys)))
    if not all(is_typed(table[name]) for name in keys):
        return [name for name in tied if name in (*keys, *front) and len(table[name].groups) > 1]
    tied = [name for name in tied if name in keys or table[name].is_text]
    counts = [len(plan.series().crossed(table.groups(*tied[:n]))) for n in range(len(tied) + 1)]
    return [name for name, more in zip(tied, np.diff(counts), strict=True) if more]


def _sort(plan: Plan, outer: list[str], inner: list[str]) -> None:
    table, loops = plan.table, sorted(outer, key=lambda name: len(plan.table[name].groups))
    # Runs that are numbered straight through a sweep give its scenarios their order too.
    is_numbered = len(table[plan.run].groups) == len(plan.runs().crossed(table.groups(*outer)))
    is_numbered &= table[plan.run].is_numeric and not identity.is_seed_name(plan.run)
    loops = [] if is_numbered else [*plan.roles[Role.PARAMETER], *plan.roles[Role.GROUP], *loops]
    order = np.lexsort([table[n].ranks for n in reversed([*loops, *plan.roles[Role.RUN], *inner])])
    if (order[1:] < order[:-1]).any():
        plan.table, plan.places = table.take(order), plan.places if is_numbered else order


def restore_order(plan: Plan) -> None:
    """The file's first scenario is the baseline, and its first measure leads."""
    if len(plan.places) == len(plan.table) and not (plan.restarts or plan.blocks):
        series = plan.series()
        firsts = np.array([plan.places[rows].min() for rows in series.rows])
        plan.table = plan.table.take(np.argsort(firsts[series.codes], kind="stable"))


def _is_in_order(plan: Plan, steps: list[str], columns: list[str]) -> bool:
    table, place = plan.table, plan.place
    if not steps or not table[steps[0]].is_numeric:
        return not columns
    front = (table[name].groups for name in columns if place(name) < place(steps[0]))
    blocks, values = plan.runs().crossed(*front), table[steps[0]].numbers
    return blocks.in_blocks and int(np.count_nonzero(values[1:] < values[:-1])) < len(blocks)


def _steps_and_agents(plan: Plan, clocks: list[str], columns: list[str]) -> list[str]:
    """Every run goes through the same steps. A log of events has none."""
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


def _jumbled_times(plan: Plan, clocks: list[str]) -> str:
    """Times spread evenly from 0, unlike durations. If they restart cleanly, logs were appended."""
    name = next(iter(clocks or filter(clock.names_a_moment, plan.free_numbers)), "")
    times = structure.finite(plan.table[name].numbers[plan.probe()]) if name else np.empty(0)
    shares, runs = np.array([0, 0.25, 0.75]), plan.runs()
    if len(set(times)) < 20 or max(abs(np.quantile(times, shares) / max(times) - shares)) > 0.15:
        return ""
    if rounds := sequences.restarts(plan.table[name].numbers, runs):
        return name if runs.crossed(rounds.groups).sizes.min() < 4 else ""
    return name if abs(structure.trend(times)) < 0.5 else ""


def telling_apart(plan: Plan, places: Groups, loose: Collection[str] = ()) -> list[str]:
    """The fewest columns that leave one row in each place. `loose` ones need less evidence."""
    table, columns = plan.table, candidates(plan)
    if not columns or places.one_row_each:
        return []
    fullest = np.flatnonzero(places.codes == places.sizes.argmax())[:PROBE_ROWS]
    if not table.take(fullest).groups(*columns).one_row_each:
        return []
    front, sizes = leading(plan), {name: table[name].groups.sizes for name in columns}
    few = [n for n in columns if min(sizes[n]) > 1 and (n in front or len(sizes[n]) <= MOST_LEVELS)]
    # A parameter's level occurs with most run numbers; a result's does not.
    enough = dict.fromkeys(few, _SHARED) | dict.fromkeys(loose, _LOOSELY_SHARED)
    keys = [name for name in columns if name in enough]
    keys = [n for n in keys if structure.overlap(places, table[n].groups) >= enough[n]]
    if not places.crossed(table.groups(*keys)).one_row_each:
        return []
    merits = {n: (n in loose, round(min(sizes[n]) / max(sizes[n]), 1)) for n in reversed(keys)}
    for name in sorted(merits, key=merits.__getitem__):
        others = [each for each in keys if each != name]
        keys = others if others and places.crossed(table.groups(*others)).one_row_each else keys
    return keys
