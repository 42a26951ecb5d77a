"""Finds the design of an experiment: the columns that tell its scenarios and runs apart.

A parameter gives itself away. It holds through a run, or steps through its levels as a loop
does, or tells apart rows that would otherwise be the same run at the same time.
"""

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import clock, identity, sequences, structure
from analysis.readers.mapper.keys import put_in_order, telling_apart
from analysis.readers.mapper.parameters import candidates, is_held, is_parameter, is_set, leading
from analysis.readers.mapper.plan import Plan, as_role
from analysis.readers.mapper.seeds import part_seeds_from_factors
from analysis.readers.mapper.sweeps import find_sweep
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
    for step in (_numbered_settings, _held_through_runs, _telling_rows_apart, _logged_in_turn):
        step(plan)
    if not keys:
        find_sweep(plan)
    part_seeds_from_factors(plan)
    if factors := [name for name in plan.factors if name not in plan.stated]:
        each = "value" if len(factors) == 1 else "mix"
        plan.note(f"Each {each} of {listed(factors)} was read as a scenario of its own.")


def _adopt_keys(plan: Plan, keys: list[str]) -> None:
    """They are parameters, unless one names the measures or counts a run's steps."""
    if not plan.split and Role.GROUP not in plan.fixed and _names_measures(plan, keys[-1]):
        _split_by(plan, keys[-1])
    count = plan.sequence if plan.sequence in keys else ""
    plan.give(Role.PARAMETER, [n for n in keys if n != count or identity.names_a_setting(n)])
    if count in plan.free and not identity.names_a_step(count) and plan.is_apart(count):
        answers = {"A parameter": as_role(Role.PARAMETER, count)}
        answers["The steps of a run"] = as_role(Role.ORDER, count)
        means = structure.means(plan.table[plan.results[0]].numbers, plan.table[count].groups)
        is_walk = len(means) > _MOST_STATIONS and structure.is_correlated([[means]])
        question = f"Every run number has a row for each {quoted(count)}. What is it?"
        plan.ask(question, answers, "The steps of a run" * is_walk)


def _numbered_settings(plan: Plan) -> None:
    """A count that comes with the same values in every replication numbers points of a design."""
    table, name, runs = plan.table, plan.sequence, plan.runs()
    if not name or len(runs) < 2 or len(plan.series()) > 1 or name == plan.time:
        return
    if clock.is_clock_name(name) or identity.names_a_thing(name):
        return
    fixed = [each for each in candidates(plan) if each in _levels(plan)]
    if not fixed or 2 * len(points := table[name].groups) > len(table):
        return
    fixed = [each for each in fixed if is_held(table, each, points, plan.probes(points))]
    if fixed and fixed[0] == plan.results[0] and len(table.groups(*fixed)) == len(points):
        plan.labelling.add(name)
        plan.sequence = ""
        plan.give(Role.PARAMETER, fixed)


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


def _held_through_runs(plan: Plan) -> None:
    table, episodes = plan.table, _episodes(plan)
    is_whole_scenarios = not (plan.sequence or plan.run)
    if is_whole_scenarios or len(episodes) < 2 or 2 * len(episodes) > len(table):
        return
    probes, firsts = plan.probes(episodes), episodes.first_rows
    held = [name for name in candidates(plan) if is_held(table, name, episodes, probes)]
    front = leading(plan) if held else []
    cells, runs = (Groups.of(groups.codes_at(firsts)) for groups in (plan.series(), plan.runs()))
    chosen: list[str] = []
    for name in held:
        column = table[name].take(firsts)
        finer = cells.crossed(column.groups)
        if len(finer) == len(cells):
            continue
        is_typed = column.is_text or structure.are_round(structure.finite(column.numbers))
        if plan.run and not runs.one_row_each:
            is_design = len(runs.crossed(column.groups)) > len(runs)
            is_design &= is_typed or not finer.one_row_each
        elif finer.one_row_each:  # it may only number the runs, or sum each one up
            is_design = not plan.run and is_typed
            is_design &= name in front or structure.has_rhythm(column.groups)
            if is_design and not is_parameter(plan, name, chosen):
                break
        else:
            spoils_balance = chosen and structure.is_balanced(cells) and not finer.in_blocks
            is_design = column.is_text or structure.is_balanced(finer)
            is_orderly = structure.is_sticky(column.groups) or structure.has_rhythm(column.groups)
            is_design |= name in front and not spoils_balance and (is_orderly or is_set(plan, name))
            is_design &= 2 * len(finer) <= len(firsts)
        if is_design:
            chosen.append(name)
            cells, runs = finer, runs.crossed(column.groups)
    plan.give(Role.PARAMETER, chosen)


def _telling_rows_apart(plan: Plan) -> None:
    """A customer has a row at each station, and a time has one for each machine."""
    table, rows, keys, is_visits = plan.table, plan.probe(), list[str](), False
    if not plan.sequence:
        plan.give(Role.PARAMETER, _sessions(plan, plan.runs()))
        return
    for mark in dict.fromkeys([*plan.entities, plan.sequence]):
        marks = table[mark].take(rows).groups
        if not keys and 1 < len(marks) <= 0.8 * marks.row_count and not _is_state_log(plan):
            is_visits = identity.names_an_entity(mark)
            places = _episodes(plan).crossed(table[mark].groups)
            keys = telling_apart(plan, places, plan.free if is_visits else ())
    if not keys:
        return
    last = table[keys[-1]]
    if last.is_numeric and not (plan.run or is_visits):
        if not is_parameter(plan, keys[-1], keys[:-1]):
            keys.pop()
    elif last.is_text or structure.is_counter(last):
        if len(last.groups) > (identity.MOST_LEVELS if last.is_text else _MOST_STATIONS):
            plan.labelling.add(keys.pop())
        elif not plan.split and Role.GROUP not in plan.fixed:
            _split_by(plan, keys.pop())
    plan.give(Role.PARAMETER, keys)


def _split_by(plan: Plan, name: str) -> None:
    plan.give(Role.GROUP, [name])
    plan.note(f"Each value of {quoted(name)} has its own measures.")


def _logged_in_turn(plan: Plan) -> None:
    """The counts of several machines, mixed in one log, make sense only machine by machine."""
    if not plan.sequence or plan.split or Role.GROUP in plan.fixed:
        return
    table, columns = plan.table.take(plan.probe()), candidates(plan)
    is_sampled = table[plan.sequence].groups.one_row_each and clock.is_clock_name(plan.sequence)
    is_sampled = is_sampled and structure.are_even(table[plan.sequence].numbers)
    levels = _levels(plan)[:5] if columns and not is_sampled else []
    for name in columns:
        things = table[name].groups
        most = identity.MOST_LEVELS if table[name].is_text else _MOST_STATIONS
        if not 1 < len(things) <= min(len(table) / 3, most):
            continue
        for values in (table[each].numbers for each in levels if each != name):
            mixed = np.abs(np.diff(values))
            apart = np.abs(np.concatenate([np.diff(values[rows]) for rows in things.rows]))
            by_one = np.mean(apart == 1) > 0.9 and np.mean(mixed == 1) < 0.8
            is_smoother = mixed.mean() > max(1.5, 2 * apart.mean()) and table[name].is_text
            if len(apart) >= 10 and structure.are_whole(values) and (by_one or is_smoother):
                _split_by(plan, name)
                return


def _names_measures(plan: Plan, name: str) -> bool:
    """Whether a text column says what the only column of numbers holds, as in a long table."""
    table, results = plan.table, plan.results
    if not table[name].is_text or not results or identity.are_scenarios(table.labels(name).names):
        return False
    order, rows = list(table.columns), plan.sample()
    is_beside = order[order.index(name) + 1 :][:1] == results[-1:]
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


def _sessions(plan: Plan, runs: Groups) -> list[str]:
    """Where sessions were appended, a setting stays while the run numbers go by."""
    is_open = plan.run and len(runs) > 1 and plan.mapping.kind in (None, "per-replication")
    is_open = is_open and not (runs.one_row_each or structure.is_sticky(runs))
    columns = candidates(plan) if is_open else []
    held = [name for name in columns if structure.is_sticky(plan.table[name].groups)]
    held = [name for name in held if plan.table[name].groups.sizes.min() > 1]
    return [n for n in held if n in leading(plan) and plan.separation(plan.table[n].groups, [n])[0]]
