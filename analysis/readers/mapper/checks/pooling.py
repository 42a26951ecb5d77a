"""Finds groups of rows that were pooled, though they differ."""

from itertools import takewhile

import numpy as np

from analysis.data.measures import Kind
from analysis.readers.mapper import clock, identity, states, structure
from analysis.readers.mapper.parameters import leading
from analysis.readers.mapper.plan import FAR_APART, Answers, Plan, as_role
from analysis.readers.overrides import Role
from analysis.readers.tables.columns import Column
from analysis.readers.tables.labels import Groups
from analysis.readers.wording import listed, quoted

_APART = 0.25  # groups that explain less of the spread get only a note
_IN_CLUSTERS = 0.7  # more than a count usually explains of another result
_MOST_CODES = 8  # numbers with more levels than this are not taken for a class
_SURELY_FLAT = 6  # odds of 400 to 1


def _ask_to_part(plan: Plan, subject: str, name: str, question: str, as_measures: bool) -> None:
    answers: Answers = {"No, keep them together": {"accepted": (f"pooling {name}",)}}
    if as_measures:
        answers["Yes, as separate measures"] = as_role(Role.GROUP, name)
    answers["Yes, as separate scenarios"] = as_role(Role.PARAMETER, name)
    plan.ask(f"{subject} {name}", question, answers)


def _open_columns(plan: Plan) -> list[str]:
    """Those whose role the user has not settled."""
    guessed = [name for name in plan.measures if name not in plan.stated]
    accepted = plan.mapping.accepted or ()
    free = [name for name in plan.free if not identity.is_seed_name(name)]
    return [name for name in (*free, *guessed) if f"pooling {name}" not in accepted]


def held_results(plan: Plan) -> None:
    """A column that keeps one round value through each run was more likely set than measured."""
    table, runs, series = plan.table, plan.runs(), plan.series()
    if Role.PARAMETER in plan.fixed or len(runs) == len(series) or 3 * len(runs) > len(table):
        return
    named = [name for name in _open_columns(plan) if not identity.is_label_name(name)]
    named = [n for n in named if len(plan.results) > table[n].is_numeric and not table[n].is_stamps]
    for name in plan.held(named, runs):
        firsts, count = table[name].take(runs.first_rows), len(series.crossed(table[name].groups))
        if count == len(series) or (firsts.is_numeric and structure.is_counter(firsts)):
            continue
        if firsts.is_numeric and not structure.are_round(firsts.numbers):
            return  # the results of whole runs have begun
        if count < len(runs) or name in leading(plan):
            seen = f"{quoted(name)} keeps one value through each run, and differs between runs."
            _ask_to_part(plan, "held", name, f"{seen} Should its values be reported apart?", False)
            return


def pooled_groups(plan: Plan) -> None:
    table, series, rows = plan.table, plan.series(), plan.sample()
    is_observed = plan.mapping.kind != Kind.PER_REPLICATION
    if plan.is_one_replication or (Role.PARAMETER in plan.fixed and not is_observed):
        return
    front = leading(plan)
    for name in _open_columns(plan):
        column = table[name]
        levels = column.take(rows).groups
        if not 1 < len(levels) <= len(rows) / 2:
            continue
        if _may_classify(plan, name, levels, front):
            enough = FAR_APART if is_observed and name in plan.results else _APART
        elif not is_observed and _may_be_swept(column.take(rows)):
            enough = FAR_APART if structure.is_balanced(levels) else _IN_CLUSTERS
        else:
            continue
        sampled = Groups.of(series.codes_at(rows))
        if len(sampled.crossed(levels)) == len(sampled):
            continue
        # A state differs with the kind of event that changed it, and is none the worse.
        passed = [name, *states.state_columns(plan)]
        if column.is_numeric and not is_observed:  # such as a cost that is worked out from a count
            passed += [n for n in plan.results if len(table[n].take(rows).groups) <= len(levels)]
        share, measure = plan.separation(column.groups, passed)
        if share >= enough:
            means = structure.finite(structure.means(table[measure].numbers[rows], levels))
            question = (
                f"The mean of {quoted(measure)} goes from {min(means):.3g} to {max(means):.3g} "
                f"among the {len(levels)} values of {quoted(name)}. Should they be reported apart?"
            )
            _ask_to_part(plan, "groups", name, question, is_observed or column.is_text)
            return
        if column.is_text:
            plan.note(f"The rows mix {len(column.groups)} values of {quoted(name)}.")


def _may_classify(plan: Plan, name: str, levels: Groups, front: list[str]) -> bool:
    column, runs = plan.table[name], plan.runs()
    if column.is_stamps or name in plan.stamps or identity.is_label_name(name):
        return False
    if column.is_text:
        is_few = len(levels) <= max(12, levels.row_count / 20)
        is_few |= plan.mapping.kind == Kind.PER_REPLICATION
        return is_few and len(levels) <= 4 * identity.MOST_LEVELS
    if not column.is_numeric or clock.is_clock_name(name) or name == plan.sequence:
        return False
    if name not in plan.measures:
        return len(levels) <= identity.MOST_LEVELS
    if not runs.one_row_each and plan.held([name], runs):
        return False  # a result of the whole run, written in each of its rows
    values = np.unique(structure.finite(column.numbers[plan.sample()]))
    if name not in front or len(levels) > _MOST_CODES or not structure.are_round(values):
        return False
    # A count has its rare values and follows on from row to row; a class has neither.
    is_spread = levels.sizes.min() >= max(2, 0.15 * levels.row_count / len(levels))
    is_uneven = 2 * levels.sizes.min() < levels.sizes.max()
    is_count = structure.are_even(values) and (values[0] == 0 or is_uneven)
    is_count |= bool((np.diff(values) == 1).any()) and is_uneven
    return bool(is_spread and not is_count and not plan.mapping.states)


def _may_be_swept(column: Column) -> bool:
    """It could as well be a count, but has no rare values, wherever it stands."""
    levels = column.groups
    if not column.is_numeric or len(levels) > _MOST_CODES or levels.sizes.min() < 3:
        return False
    values = np.unique(column.numbers)
    is_count = values[0] <= 0 or (len(values) > 4 and (np.diff(values) == 1).all())
    return structure.is_balanced(levels) or not is_count


def chosen_settings(plan: Plan) -> None:
    """Rows that begin with handpicked or drawn values are runs of different systems."""
    m, table = plan.mapping, plan.table
    is_open = m.kind == Kind.PER_REPLICATION and m.columns_are == "measures" and not m.scenario
    if not is_open or plan.fixed & {Role.RESULT, Role.PARAMETER} or plan.scenarios().one_row_each:
        return
    values = {name: structure.finite(table[name].numbers[plan.sample()]) for name in plan.results}
    series = plan.series()
    tied = plan.held(plan.results, series)
    for label in filter(identity.is_label_name, table.columns) if len(series) > 1 else []:
        if not table[label].groups.one_row_each:  # a result may repeat with its seed
            tied += plan.held(plan.results, table[label].groups)
    varied = [name for name in values if len(values[name]) and name not in tied]
    varied = [name for name in varied if name not in plan.stated or name == varied[-1]]
    settings = list(takewhile(lambda name: structure.are_round(values[name]), varied))
    chosen = [name for name in settings[:3] if structure.look_chosen(values[name], bool(plan.run))]
    if chosen and len(settings) < len(varied):
        found = settings[: settings.index(chosen[-1]) + 1]
        seen = f"{quoted(chosen[0])} looks chosen rather than measured"
    elif len(series) == 1 and (found := _drawn_parameters(plan, varied[:-1])):
        seen = f"The values of {listed(found, 3)} are spread evenly, as if drawn for each run"
    else:
        return
    answers: Answers = {"Yes, pool the runs": {"accepted": ("pooling",)}}
    answers["No, each setting is a scenario"] = as_role(Role.PARAMETER, *found)
    plan.ask(f"one-mean {found[0]}", f"{seen}. Do you want one mean over all the rows?", answers)


def _drawn_parameters(plan: Plan, columns: list[str]) -> list[str]:
    """Results bunch about their mean and move together. A random design's columns do neither."""
    rows = plan.sample()
    drawn: dict[str, np.ndarray] = {}
    for name in columns:
        values = plan.table[name].numbers[rows]
        if not np.isfinite(values).all() or len(np.unique(values)) < 10:
            continue
        if structure.flatness(values) < 1 or abs(structure.trend(values)) > 0.9:
            break
        if all(abs(np.corrcoef(values, other)[0, 1]) < 0.6 for other in drawn.values()):
            drawn[name] = values
    # A spreadsheet model shows its random numbers, which are no settings.
    is_dice = all(0 <= own.min() < 0.1 and 0.9 < own.max() <= 1 for own in drawn.values())
    is_sure = sum(map(structure.flatness, drawn.values())) > _SURELY_FLAT
    return list(drawn) if is_sure and not is_dice else []
