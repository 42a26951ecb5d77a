"""Finds the design of an experiment: the columns that tell its scenarios and runs apart.

A parameter gives itself away. It holds through a run, or steps through its levels as a loop
does, or tells apart rows that would otherwise be the same run at the same time.
"""

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, sequences, structure
from analysis.readers.mapper.keys import put_in_order, telling_apart
from analysis.readers.mapper.parameters import candidates, is_named, is_typed
from analysis.readers.mapper.plan import Plan
from analysis.readers.mapper.seeds import part_seeds_from_factors
from analysis.readers.mapper.sweeps import adopt_loops, find_one_row_for_each_level, find_sweep
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Groups, stretch_starts
from analysis.readers.wording import listed, quoted

_MOST_STATIONS = 12
_VALUES = names.vocabulary("value valor valeur valore wert waarde")


def find_design(plan: Plan) -> None:
    keys = put_in_order(plan)
    plan.sequence = sequences.sequence_column(plan)
    if Role.PARAMETER in plan.closed or plan.is_one_replication:
        return
    if keys:
        _adopt_keys(plan, keys)
        plan.sequence = sequences.sequence_column(plan)
    elif not _held_through_runs(plan) and not plan.sequence:
        find_sweep(plan)
    if plan.sequence:
        _telling_rows_apart(plan)
        _logged_in_turn(plan)
    find_one_row_for_each_level(plan)
    part_seeds_from_factors(plan)
    if factors := [name for name in plan.factors if name not in plan.stated]:
        each = "value" if len(factors) == 1 else "mix"
        plan.note(f"Each {each} of {listed(factors)} was read as a scenario of its own.")


def _adopt_keys(plan: Plan, keys: list[str]) -> None:
    """They are parameters, unless one names the measures or counts a run's steps."""
    table, count = plan.table, max(keys, key=lambda name: len(plan.table[name].groups))
    if plan.sequence in ("", *keys) and _names_measures(plan, keys[-1]):
        _split_by(plan, keys[-1])
    is_long = len(table[count].groups) > _MOST_STATIONS and structure.is_counter(table[count])
    is_count = table[count].is_numeric and (count == plan.sequence or is_long)
    is_count &= plan.runs().crossed(table.groups(*keys)).one_row_each
    is_count &= bool(plan.sequence) and not identity.names_a_setting(count)
    plan.give(Role.PARAMETER, [name for name in keys if not (is_count and name == count)])
    if is_count and count != plan.sequence:
        plan.labelling.add(count)
    elif is_count and not identity.names_a_step(count) and plan.is_apart(count):
        means = structure.means(table[plan.results[0]].numbers, table[count].groups)
        is_walk = is_long and structure.is_correlated([[means]])
        roles = (Role.ORDER, Role.PARAMETER) if is_walk else (Role.PARAMETER, Role.ORDER)
        plan.ask_role("crossed", count, "has a row for each of its values in every run", *roles)


def _episodes(plan: Plan) -> Groups:
    """Stretches of rows that belong to one run each, though their labels may not show it."""
    runs = plan.runs()
    if plan.sequence:
        restarts = sequences.restarts(plan.table[plan.sequence].numbers, runs)
        return runs.crossed(restarts.groups) if restarts else runs
    if runs.in_blocks or not plan.run or not structure.is_sticky(runs):
        return runs
    starts = stretch_starts(runs.codes)
    return Groups(len(plan.table), starts, np.arange(len(starts), dtype=np.int32))


def _held_through_runs(plan: Plan) -> bool:
    """Whether runs of several rows each hold parameters."""
    table, episodes, before = plan.table, _episodes(plan), plan.factors
    if not (plan.sequence or plan.run) or len(episodes) < 2 or 2 * len(episodes) > len(table):
        return False
    if not plan.run or len(plan.runs()) == len(episodes):
        find_sweep(plan, episodes)
    for name in plan.held(candidates(plan), episodes) if plan.run else []:
        is_shared = len(plan.series().crossed(table[name].groups)) < len(episodes)
        is_needed = len(plan.runs().crossed(table[name].groups)) > len(plan.runs())
        if is_needed and (is_shared or is_typed(table[name].take(episodes.first_rows))):
            plan.give(Role.PARAMETER, [name])
    return plan.factors != before


def _telling_rows_apart(plan: Plan) -> None:
    """A customer has a row at each station, and a time has one for each machine."""
    table, rows, keys, is_visits = plan.table, plan.probe(), list[str](), False
    for mark in dict.fromkeys([*plan.entities, plan.sequence]):
        marks = table[mark].take(rows).groups
        if not keys and 1 < len(marks) <= 0.8 * marks.row_count and not _is_state_log(plan):
            is_visits = identity.names_an_entity(mark)
            places = _episodes(plan).crossed(table[mark].groups)
            keys = telling_apart(plan, places, plan.free if is_visits else ())
    if keys and (last := table[keys[-1]]).is_numeric and not (plan.run or is_visits):
        adopt_loops(plan, keys, keys[-1:])
    elif keys and (last.is_text or structure.is_counter(last)):
        if len(last.groups) > (identity.MOST_LEVELS if last.is_text else _MOST_STATIONS):
            plan.labelling.add(keys.pop())
        else:
            _split_by(plan, keys[-1])
    plan.give(Role.PARAMETER, keys)


def _split_by(plan: Plan, name: str) -> None:
    if not plan.split and Role.GROUP not in plan.fixed:
        plan.give(Role.GROUP, [name])
        plan.note(f"Each value of {quoted(name)} has its own measures.")


def _logged_in_turn(plan: Plan) -> None:
    """The counts of several machines, mixed in one log, make sense only machine by machine."""
    table, columns = plan.table.take(plan.probe()), candidates(plan)
    times = table[plan.sequence].numbers  # what has one row a step is logged for the whole model
    if plan.split or (clock.is_clock_name(plan.sequence) and len(set(np.diff(times))) == 1):
        return
    levels = _levels(plan)[:5] if columns else []
    for name in columns:
        things = table[name].groups
        most = identity.MOST_LEVELS if table[name].is_text else _MOST_STATIONS
        if not 1 < len(things) <= min(len(table) / 3, most):
            continue
        for values in (table[each].numbers for each in levels if each != name):
            mixed = np.abs(np.diff(values))
            apart = np.abs(np.concatenate([np.diff(values[rows]) for rows in things.rows]))
            is_smoother = mixed.mean() > max(1.5, 2 * apart.mean()) and table[name].is_text
            by_one = np.mean(apart == 1) > 0.9 and np.mean(mixed == 1) < 0.8
            if len(apart) >= 10 and structure.are_whole(values) and (by_one or is_smoother):
                _split_by(plan, name)
                return


def _names_measures(plan: Plan, name: str) -> bool:
    """Whether a text column says what the only column of numbers holds, as in a long table."""
    table, results = plan.table, plan.results
    if not table[name].is_text or not results or is_named(table, name):
        return False
    rows, is_beside = plan.sample(), plan.place(results[-1]) == plan.place(name) + 1
    if not is_beside and not (len(results) == 1 and plan.mapping.scenario):
        return False
    sizes = np.abs(table[results[-1]].numbers[rows])
    means = [np.nanmean(np.append(sizes[own], 0)) for own in table[name].take(rows).groups.rows]
    return table.keys[results[-1]] in _VALUES or bool(max(means) > 10 * min(means))


def _levels(plan: Plan) -> list[str]:
    """The results that go up and down, unlike a count of arrivals or a customer's number."""
    rows, named = plan.probe(), (n for n in plan.results if not identity.is_label_name(n))
    columns = {name: plan.table[name].numbers[rows] for name in named}
    moving = [name for name, own in columns.items() if 0.2 < structure.rising_share(own) < 0.8]
    return [name for name in moving if structure.trend(structure.finite(columns[name])) < 0.95]


def _is_state_log(plan: Plan) -> bool:
    """Then the rows of one customer are its events, and belong to one series."""
    rows, times = plan.probe(), plan.table[plan.sequence].numbers
    is_count = (structure.moves_by_one(plan.probed(name, [rows])) for name in _levels(plan))
    return not structure.are_even(times[rows]) and any(is_count)
