"""Seeds make no other system, and runs that share one are a pair."""

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import identity, sequences, structure
from analysis.readers.mapper.plan import Plan
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Groups, Labels
from analysis.readers.tables.numbers import replication_label


def part_seeds_from_factors(plan: Plan) -> None:
    """A seed, and a result that repeats with it, step through their values as parameters do."""
    table, order = plan.table, list(plan.table.columns)
    guessed = [n for n in plan.factors if n not in plan.stated and table[n].is_numeric]
    seed = next(filter(identity.is_seed_name, order), "") or _unnamed_seed(plan, guessed)
    parameters = plan.roles[Role.PARAMETER]
    if not seed or len(table[seed].groups) < 2:
        return
    sizes = {n: max(len(table[n].groups), len(table[seed].groups)) for n in parameters}
    tied = [name for name in sizes if len(table.groups(name, seed)) < 1.5 * sizes[name]]
    for name in set(tied).intersection(guessed, order[order.index(seed) :]):
        if len(tied) < len(sizes) or not structure.are_round(table[name].numbers):
            plan.withdraw(Role.PARAMETER, name)
            plan.give(Role.RESULT, [name])


def _unnamed_seed(plan: Plan, factors: list[str]) -> str:
    """Whoever varies the seed mostly runs each setting once, and picks no round values."""
    is_once = len(plan.scenarios().crossed(plan.replications().groups)) == len(plan.scenarios())
    for name in [] if Role.RUN in plan.closed else factors:
        levels = np.unique(structure.finite(plan.table[name].numbers[plan.sample()]))
        is_strewn = identity.are_strewn(levels)
        is_odd = len(levels) > 4 and structure.are_numbering(levels) and (levels % 5).any()
        is_suspect = is_odd and is_once and plan.run and not identity.names_a_setting(name)
        if not (is_strewn or is_suspect) or (len(levels) > 4 and plan.results_follow(name)):
            continue
        is_seed = is_strewn or levels[0] == 0 or levels[-1] > 41 or "seed" in names.words(name)
        plan.withdraw(Role.PARAMETER, name)
        roles = (Role.RUN, Role.PARAMETER) if is_seed else (Role.PARAMETER, Role.RUN)
        seen = "is swept, but no result rises or falls with it"
        plan.ask_role("seed", name, seen, *roles, is_open=not (is_strewn and is_once))
        if is_seed:
            return name
    return ""


def label_by_seed(plan: Plan) -> None:
    """Labels the runs by their seed; or else by the run column that most scenarios share."""
    table, named = plan.table, plan.roles[Role.RUN]
    columns = [name for name in (*named, *plan.free) if identity.is_seed_name(name)]
    columns += sorted(named, key=lambda name: len(table[name].groups))
    if not named or plan.is_one_replication or plan.mapping.columns_are == "replications":
        return
    for name in columns:
        is_named, own = identity.is_seed_name(name), table[name].groups
        is_seed = is_named or identity.are_strewn(table[name].numbers[own.first_rows[:200]])
        is_seed |= name != plan.run and not identity.is_label_name(name)
        if not (is_seed or named[1:]) or table[name].blank.any():
            continue
        scenarios = plan.scenarios()
        runs, told = scenarios.crossed(plan.replications().groups), scenarios.crossed(own)
        is_enough = len(told) == len(runs) or (is_seed and len(told) > len(scenarios))
        if is_enough and len(runs.crossed(own)) == len(runs):
            rounds = sequences.occurrences(told.codes_at(runs.first_rows))
            shared = Labels(Groups.of(runs.codes, rounds), list(map(str, dict.fromkeys(rounds))))
            labels = table.labels(name).renamed(replication_label)
            plan.restarts = sequences.with_rounds(labels, shared)
            plan.roles[Role.RUN], plan.seed = tuple(dict.fromkeys([*named, name])), name * is_seed
            return
