"""Finds which way a table lies: whether its rows or its columns are the replications."""

import numpy as np

from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.parameters import is_named, is_typed
from analysis.readers.mapper.plan import PROBE_ROWS, Answers, Plan, as_role
from analysis.readers.overrides import CHOICES, Role
from analysis.readers.wording import quoted

_MOST_NAMED_ROWS = 40  # beyond that, names are more likely those of customers or parts
_SCALES_APART = 3
_COLUMNS_ARE = CHOICES["columns_are"]


def find_named_rows(plan: Plan) -> None:
    """Rows that each have a name of their own are measures or scenarios, not replications."""
    table, m = plan.table, plan.mapping
    if Role.RESULT in plan.closed or Role.GROUP in plan.denied or not 1 < len(table) <= PROBE_ROWS:
        return
    texts = [name for name in table.columns if table[name].is_text and name != m.filter_column]
    label = plan.split or identity.split_column(table, table.columns.keys() - texts)
    label = label or max(reversed(texts), key=lambda name: len(table[name].groups), default="")
    if not label or not table.groups(*texts).one_row_each or label in (plan.run, plan.time):
        return
    columns = [name for name in plan.free_numbers if plan.place(name) > plan.place(label)]
    if not columns or _only_numbers_the_rows(plan, label):
        return
    if across := _replications_across(plan, label, columns):
        _as_replications(plan, across)
        is_scenario = table.keys[label] in names.SCENARIO or m.scenario == label
        is_scenario |= identity.are_scenarios(table.labels(label).names)
        other = identity.scenario_column(table, [label])
        plan.name_scenarios(label if is_scenario and not plan.split else other)
        plan.give(Role.GROUP, [label])
        # Where a measure has several rows, the other names say which scenario each belongs to.
        cells = plan.series()
        if others := [n for n in texts if len(cells.crossed(table[n].groups)) > len(cells)]:
            plan.give(Role.PARAMETER, others, close=True)
        plan.note(f"Read the {len(across):,} columns of numbers as replications.")
    elif table[label].groups.one_row_each and label in plan.free and not plan.split:
        _one_value_each(plan, label, columns)


def _as_replications(plan: Plan, columns: list[str]) -> None:
    plan.settle(columns_are="replications")
    plan.give(Role.RESULT, columns, close=True)
    plan.give(Role.RUN, close=True)


def find_settings_down_the_side(plan: Plan) -> None:
    """Numbers before the columns of replications are parameters, unless they count or time."""
    table, numbers = plan.table, plan.free_numbers
    is_stated = plan.measures or plan.time or Role.PARAMETER in plan.denied
    is_stated = is_stated or plan.mapping.columns_are in ("measures", "scenarios")
    if is_stated or len(table) > _MOST_NAMED_ROWS or any(table[n].is_text for n in table.columns):
        return
    tails = (numbers[start:] for start in range(1, min(len(numbers) - 3, 9)))
    across = identity.replication_columns(numbers) or next(
        (own for own in tails if structure.stem(own) and _columns_are_alike(_matrix(plan, own))), []
    )
    front = [*plan.factors, *numbers[: numbers.index(across[0])]] if across else []
    settings = tuple(name for name in front if len(table[name].groups) > 1)
    orders = [n for n in settings if identity.is_label_name(n) or clock.is_clock_name(n)]
    orders += [n for n in settings if len(table) > 12 and structure.is_counter(table[n])]
    is_chosen = len(settings) > 1 or any(is_typed(table[name]) for name in settings)
    is_chosen &= table.unnamed.isdisjoint(settings)
    if orders or not is_chosen or not table.groups(*settings).one_row_each:
        return
    is_open = len(settings) == 1 and not identity.names_a_setting(settings[0])
    seen = "has a row of replications for each value"
    plan.ask_role("factor-or-time", settings[0], seen, Role.PARAMETER, Role.TIME, is_open=is_open)
    plan.give(Role.PARAMETER, settings, close=True)
    _as_replications(plan, across)


def _only_numbers_the_rows(plan: Plan, label: str) -> bool:
    labels = plan.table.labels(label).names
    word = structure.stem(labels)
    if word is None:
        return all(map(names.numbered_replication, labels))
    is_few = len(labels) <= 12 and not identity.names_an_entity(word)
    return not (is_few and identity.replication_columns(plan.free_numbers))


def _matrix(plan: Plan, columns: list[str]) -> Floats:
    return np.array([plan.table[name].numbers[:PROBE_ROWS] for name in columns[:200]]).T


def _effects(values: Floats) -> tuple[float, float]:
    """How many times larger the largest row is than the smallest, and likewise the columns."""
    logs = np.ma.log(np.ma.masked_invalid(np.abs(values)))
    if not logs.count():
        return 1.0, 1.0
    rows = np.ma.median(logs, axis=1)
    columns = np.ma.median(logs - rows[:, None], axis=0)
    return float(np.exp(np.ma.ptp(rows))), float(np.exp(np.ma.ptp(columns)))


def _columns_are_alike(values: Floats) -> bool:
    """Whether no column is steadily above another, as no replication is."""
    rows, columns = np.indices(values.shape, dtype=np.int32)
    centred = values - np.ma.median(np.ma.masked_invalid(values), axis=1).filled(0)[:, None]
    return structure.separation(centred.ravel(), columns.ravel(), 0 * rows.ravel()) < 0.3


def _replications_across(plan: Plan, label: str, columns: list[str]) -> list[str]:
    table, wanted = plan.table, plan.mapping.columns_are
    if wanted not in (None, "replications"):
        return []
    if known := identity.replication_columns(columns):
        return known if len({names.numbered_replication(n)[0] for n in known}) == 1 else []  # type: ignore[index]
    is_headless = all(name in table.unnamed for name in columns)
    columns = _before_their_mean(plan, columns)
    if not is_headless:
        columns = next((c for c in _shortened(columns) if structure.stem(c) is not None), [])
    if wanted or not columns:
        return columns
    values, is_scenarios = _matrix(plan, columns), identity.are_scenarios(columns)
    if len(columns) < 3 or is_scenarios or len(table) > 10 * _MOST_NAMED_ROWS:
        return []
    by_row, by_column = _effects(values)
    if by_column > max(by_row, _SCALES_APART) or not _columns_are_alike(values):
        return []
    answers: Answers = {
        "Yes": {"columns_are": "replications"},
        "No, scenarios": as_role(Role.GROUP, label, columns_are="scenarios"),
        "No, different measures": {"columns_are": "measures"},
    }
    question = f"Each row has a name and {len(columns):,} numbers. Are those its replications?"
    plan.ask("across", question, answers, is_open=len(columns) < 5 or by_row < _SCALES_APART)
    return columns


def _shortened(columns: list[str]) -> list[list[str]]:
    """The columns, less up to eight of statistics at the end."""
    return [columns[: len(columns) - cut] for cut in range(min(9, len(columns) - 1))]


def _before_their_mean(plan: Plan, columns: list[str]) -> list[str]:
    for own in _shortened(columns)[1:]:
        values = np.array([plan.table[name].numbers for name in own])
        after = plan.table[columns[len(own)]].numbers
        margin = 0.02 * values.std(axis=0) + 1e-9 * np.abs(after)
        agree = np.abs([values.mean(axis=0) - after, values.sum(axis=0) - after]) <= margin
        if len(own) > 2 and values.std(axis=0).any() and agree.all(axis=1).any():
            return own
    return columns


def _one_value_each(plan: Plan, label: str, columns: list[str]) -> None:
    table, m = plan.table, plan.mapping
    scenario = m.scenario or identity.scenario_column(table, plan.taken)
    is_setting = identity.names_a_setting(label)
    is_said = scenario == label or m.scenario == "" or m.kind or plan.time
    has_runs = (plan.run or identity.replication_column(table, [label])) and not is_setting
    is_label = identity.is_label_name(label) and table.keys[label] != "name"
    is_long = len(table) > _MOST_NAMED_ROWS or len(table.groups(scenario)) > 1
    if is_said or has_runs or is_label or is_long or identity.split_column(table, ()):
        return
    by_row, by_column = _effects(_matrix(plan, columns))
    answers = {
        "A scenario": as_role(Role.PARAMETER, label),
        "A measure": as_role(Role.GROUP, label),
        "A replication": as_role(Role.IGNORE, label, kind="per-replication"),
        "An observation": as_role(Role.IGNORE, label, kind="tally"),
    }
    is_measure = bool(scenario) or (by_row > 2 * _SCALES_APART * by_column and not is_setting)
    example = quoted(min(table.labels(label).names))
    question = f"Each row has its own name, such as {example}. What is a row?"
    is_open = by_row < 30 * by_column and not is_named(table, label)
    plan.ask(
        f"named-rows {label}",
        question,
        answers,
        "A measure" if is_measure else "A scenario",
        is_open,
    )
    plan.closed |= {Role.RUN, Role.TIME}


def find_column_roles(plan: Plan) -> None:
    """Whether the columns of results are measures, or else replications or scenarios of one."""
    m, columns = plan.mapping, list(plan.measures)
    if m.columns_are is None and not plan.run:
        if len(identity.replication_columns(columns)) == len(columns):
            plan.settle(columns_are="replications")
        elif Role.RESULT not in plan.fixed and _may_be_replications(plan, columns):
            replies = zip(("No, a measure", "Yes", "No, a scenario"), _COLUMNS_ARE, strict=True)
            plan.ask(
                "columns",
                f"The {len(columns):,} columns from {quoted(columns[0])} on hold much the same "
                "values. Is each a replication?",
                {words: {"columns_are": meaning} for words, meaning in replies},
                "Yes",
            )
    if plan.mapping.columns_are is None and not m.scenario and identity.are_scenarios(columns):
        plan.settle(columns_are="scenarios")
        plan.note("Read each column as a scenario.")
    plan.settle(columns_are="measures")


def _may_be_replications(plan: Plan, columns: list[str]) -> bool:
    is_headless = all(name in plan.table.unnamed for name in columns)
    is_numbered = structure.stem(columns) is not None and not identity.are_scenarios(columns)
    if len(columns) < 4 or plan.is_one_replication or not (is_headless or is_numbered):
        return False
    values = _matrix(plan, columns)
    # Runs that wander lie apart by themselves.
    may_wander = is_numbered and len(columns) > 4 and not identity.names_a_part(columns[0])
    if may_wander and plan.rows_follow_on(plan.runs()):
        return _effects(values)[1] < _SCALES_APART**2
    return _columns_are_alike(values) and _effects(values)[1] < _SCALES_APART
