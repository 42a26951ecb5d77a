"""Tables of means with half-widths or bounds: Simio's summaries, Halfwidth's own, and the like."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.readers import limits, names
from analysis.readers.formats.simio.statistics import statistic_labels
from analysis.readers.formats.summary_columns import (
    COUNT,
    HALF_WIDTH,
    LEVEL,
    LOWER,
    MEAN,
    MOST_UNNAMED_ROWS,
    SD,
    IntervalColumns,
    assumptions_of,
    figures_in,
    intervals_in,
    summary_from,
)
from analysis.readers.mapper import clock, structure
from analysis.readers.mapper.building import factor_levels
from analysis.readers.mapper.identity import are_scenarios, scenario_column
from analysis.readers.overrides import (
    OF_MEANS,
    OF_RUNS,
    SUMMARY,
    ColumnMapping,
    Role,
    columns_by_role,
    roles_of,
)
from analysis.readers.source import Reading, Source, study_of, table_reading
from analysis.readers.tables.columns import TextColumn
from analysis.readers.tables.labels import Labels, joined
from analysis.readers.tables.stated import as_stated, without_marks
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import missing_values_note, with_labels
from analysis.readers.wording import counted, listed, quoted

_PARTS = dict(zip(OF_MEANS, ("half_width", "lower", "upper", "count"), strict=True))
_ADJUSTABLE = ("roles", "kind", "missing", "filter_column", "filter_values")


def upright(table: Table) -> Table:
    """A summary with its statistics down the side, as pandas describes data, turned round."""
    first, *others = table.columns or [""]
    if not (2 <= len(table) <= 20 and isinstance(table[first], TextColumn) and others):
        return table
    cells = table[first].cells(slice(None))
    keys = set(map(names.key, cells))
    has_spread = any(map(HALF_WIDTH.fullmatch, keys)) or any(map(LOWER.fullmatch, keys))
    has_spread = has_spread or bool(keys.intersection(SD) and keys.intersection(COUNT))
    if not (has_spread and keys.intersection(MEAN)) or len(keys) < len(cells):
        return table
    if not all(table[name].is_numeric for name in others) or any(
        map(str.isdecimal, keys - {"25", "50", "75"})
    ):
        return table
    rows = zip(*(table[name].cells(slice(None)) for name in others), strict=True)
    columns = {"Scenario" if are_scenarios(others) else "Measure": TextColumn.of(others)}
    columns |= {title: TextColumn.of(row) for title, row in zip(cells, rows, strict=True)}
    turned = replace(table, columns=columns, unnamed=frozenset(), units={})
    return turned.with_decimal(table.saved_as.decimal)


def read(source: Source, table: Table) -> Reading | None:
    if not _may_be_means(source.mapping) or source.mapping.differences:
        return None
    whole = table
    try:
        table, mapping = as_stated(table, source.mapping)
    except InputError:
        if _states_means(source.mapping):
            raise
        return None  # a simulator's layout may yet add the column
    roles, intervals = columns_by_role(mapping), intervals_in(table)
    intervals = _as_stated(table, intervals if _are_means(table, intervals) else [], mapping)
    if not intervals:
        return None
    figures = {name for each in intervals for name in vars(each).values()}
    no_parameters = {*figures, *roles[Role.GROUP]}
    scenario = (
        scenario_column(table, no_parameters) if mapping.scenario is None else mapping.scenario
    )
    table = with_labels(table, scenario, "")
    guessed = table.find("dataitem") or _measure_column(
        table, intervals, {scenario, *roles_of(mapping)}
    )
    is_open = mapping.split is None and guessed not in roles_of(mapping)
    named_by = [*[guessed] * bool(guessed and is_open), *roles[Role.GROUP]]
    for name in named_by:
        table = table.without(table[name].blank, "with no measure")
    limits.check_series(len(table))
    table = without_marks(table, [each.mean for each in intervals], mapping.missing)
    measures, units, format_name = _measures(table, named_by)
    owners, factors = _scenarios(table, intervals, measures, scenario, mapping, source.stem)
    notes = [*table.notes, *missing_values_note(table, [each.mean for each in intervals])]
    found = _summaries(table, intervals, owners, measures, units, notes)
    levels, are_responses = factor_levels(table, owners, factors), table.has("response")
    scenarios = [
        Scenario(name, own, levels[name], responses=tuple(own) if are_responses else ())
        for name, own in found.items()
    ]
    notes += assumptions_of(table, intervals)
    reading = table_reading(table, study_of(scenarios, notes), format_name)
    if table.has("objectname", "dataitem"):
        return reading
    used = _roles_used(whole, intervals, [scenario, *factors], named_by)
    mapping = replace(mapping, roles=used, kind=SUMMARY).over(reading.mapping)
    return replace(reading, mapping=mapping, adjustable=(*reading.adjustable, *_ADJUSTABLE))


def _states_means(mapping: ColumnMapping) -> bool:
    return mapping.kind == SUMMARY or not set(roles_of(mapping).values()).isdisjoint(OF_MEANS)


def _may_be_means(mapping: ColumnMapping) -> bool:
    """Whoever names runs, another kind, or all the measures, wants the rows read one by one."""
    of_runs = [name for name, role in roles_of(mapping).items() if role in OF_RUNS]
    is_other_kind = mapping.kind not in (None, SUMMARY)
    if not _states_means(mapping):
        return not (of_runs or is_other_kind or mapping.measures is not None)
    if of_runs:
        raise InputError(
            f"A table of means has no runs, times or order. "
            f"Make {listed(of_runs)} a parameter, or ignore it."
        )
    if is_other_kind:
        raise InputError(
            f"Half-widths, bounds and counts belong to means, not to the kind {mapping.kind}. "
            "Make the kind summary, or give those columns other roles."
        )
    return True


def _are_means(table: Table, intervals: Sequence[IntervalColumns]) -> bool:
    return bool(intervals) and _has_a_row_for_each(table, intervals)


def _roles_in(intervals: Sequence[IntervalColumns]) -> dict[str, Role]:
    parts = {Role.RESULT: "mean", **_PARTS}
    return {n: role for i in intervals for role, part in parts.items() if (n := getattr(i, part))}


def _as_stated(
    table: Table, guessed: list[IntervalColumns], mapping: ColumnMapping
) -> list[IntervalColumns]:
    """The guessed intervals, made anew where the user says otherwise; [] if there are no means."""
    stated, before = roles_of(mapping), _roles_in(guessed)
    if mapping.measures is not None:
        before = {name: role for name, role in before.items() if role != Role.RESULT}
    roles = {n: role for n in table.columns if (role := stated.get(n) or before.get(n))}
    figures = {name: role for name, role in roles.items() if role in (Role.RESULT, *OF_MEANS)}
    if guessed and figures == _roles_in(guessed):
        return guessed
    sds = {each.mean: each.sd for each in guessed if each.sd and each.sd not in stated}
    if not (_states_means(mapping) or sds or set(figures.values()) - {Role.RESULT, Role.COUNT}):
        return []
    if text := [name for name in figures if not table[name].is_numeric and name in stated]:
        raise InputError(f"{listed(text)} holds no numbers. Give it another role.")
    means = [name for name in figures if figures[name] == Role.RESULT]
    if mapping.measures is None and not (guessed and means):
        more = _likely_means(table, roles)
        means = [name for name in table.columns if name in (*means, *more)]
    if not means:
        raise InputError("No column holds the means. Give one the role of a result.")
    parts: dict[str, dict[str, str]] = {mean: {"sd": sds.get(mean, "")} for mean in means}
    for role, part in _PARTS.items():
        columns = [name for name in figures if figures[name] == role]
        columns.sort(key=stated.__contains__)  # so that a stated one takes a guessed one's place
        for mean, name in _paired(list(table.columns), means, columns, role):
            if (rival := parts[mean].get(part, "")) in stated:
                raise InputError(f"{listed([rival, name])} cannot both be the {role} of one mean.")
            parts[mean][part] = name
    return [IntervalColumns(mean, **own) for mean, own in parts.items()]


def _likely_means(table: Table, roles: Mapping[str, Role]) -> list[str]:
    """The numbers that come after whatever tells the rows apart."""
    others = [name for name in table.columns if name not in roles]
    keys = [
        n for n in table.columns if roles.get(n) in (Role.PARAMETER, Role.GROUP) or table[n].is_text
    ]
    statistics = table.named({*SD, *COUNT, *LEVEL} | names.SUMMARY_WORDS - set(MEAN))
    numbers = [n for n in others if table[n].is_numeric and n not in (*statistics, *table.unnamed)]
    has_mean = Role.RESULT in roles.values()
    while len(numbers) > (not has_mean) and not table.groups(*keys).one_row_each:
        keys.append(numbers.pop(0))
    order = list(table.columns)
    first = min((order.index(n) for n in roles if roles[n] == Role.RESULT), default=0)
    return [name for name in numbers if order.index(name) >= first]


def _paired(
    order: list[str], means: list[str], columns: list[str], role: Role
) -> list[tuple[str, str]]:
    """Each mean's column: in turn if there are as many, or else the one that stands after it."""
    if role == Role.COUNT and len(columns) == 1:
        return [(mean, columns[0]) for mean in means]
    if len(columns) == len(means):
        return list(zip(means, sorted(columns, key=order.index), strict=True))
    earlier = ([m for m in means if order.index(m) < order.index(name)] for name in columns)
    return [((own or means[:1])[-1], name) for own, name in zip(earlier, columns, strict=True)]


def _roles_used(
    table: Table,
    intervals: Sequence[IntervalColumns],
    parameters: Sequence[str],
    groups: Sequence[str],
) -> dict[str, Role]:
    """A deviation, a level and a unit count by their names, and have no role."""
    by_name = {table.find(*LEVEL), table.find("unit"), *(each.sd for each in intervals)}
    roles = {name: Role.IGNORE for name in table.columns if name not in by_name}
    roles |= dict.fromkeys(filter(None, parameters), Role.PARAMETER)
    return roles | dict.fromkeys(groups, Role.GROUP) | _roles_in(intervals)


def _summaries(
    table: Table,
    intervals: Sequence[IntervalColumns],
    owners: Labels,
    measures: Labels,
    units: Mapping[str, str],
    notes: list[str],
) -> dict[str, dict[str, SummaryMeasure]]:
    found: dict[str, dict[str, SummaryMeasure]] = defaultdict(dict)
    repeats = 0
    for interval in intervals:
        is_bare = len(intervals) == 1 and (any(measures.names) or table.keys[interval.mean] in MEAN)
        title = "" if is_bare else interval.mean
        places = (labels.at(slice(None)) for labels in (owners, measures))
        for owner, part, *figures in zip(*places, *figures_in(table, interval), strict=True):
            name = ": ".join(filter(None, [part, title])) or "Value"
            if summary := summary_from(figures, units.get(part) or table.unit(interval.mean)):
                repeats += name in found[owner]
                if found[owner].setdefault(name, summary) != summary:
                    raise InputError(
                        f"{quoted(name)} has two different means in scenario {quoted(owner)}. "
                        "Make the column that tells them apart a parameter or a group."
                    )
    notes += [f"Counted {counted(repeats, 'repeated row')} only once."] if repeats else []
    return found


def _key_columns(table: Table, intervals: Sequence[IntervalColumns]) -> list[str]:
    """Those that say what a row is: any text, and the numbers before the first figure."""
    order = list(table.columns)
    figures = [name for i in intervals for name in vars(i).values() if name]
    first = min(map(order.index, [*figures, *table.named({*SD, *COUNT, *LEVEL})]))
    return [name for i, name in enumerate(order) if table[name].is_text or i < first]


def _has_a_row_for_each(table: Table, intervals: Sequence[IntervalColumns]) -> bool:
    if table.has("objectname", "dataitem") or table.has("response"):
        return True
    keys = _key_columns(table, intervals)
    texts = [name for name in keys if table[name].is_text]
    if 2 * len(table.groups(scenario_column(table, ()), *texts)) > len(table):
        return True
    # A mean with its band over time, or over more and more replications, is a series.
    counts = [name for name in table.named(names.REPLICATION) if structure.is_counter(table[name])]
    is_series = counts or len(table) > MOST_UNNAMED_ROWS or any(map(clock.is_clock_name, keys))
    return not is_series and table.groups(*keys).one_row_each


def _measure_column(table: Table, intervals: Sequence[IntervalColumns], taken: set[str]) -> str:
    taken = {*taken, *_roles_in(intervals)}
    named = [*table.named(names.MEASURE), *table.named({"name", "identifier"})]
    named = [name for name in named if name not in taken]
    others = [
        name
        for name in table.columns
        if table[name].is_text and name not in taken and len(intervals) == 1
        if not are_scenarios(table[name].labels.names)
    ]
    means = structure.finite(np.abs(table[intervals[0].mean].numbers))
    # Rows of much the same size, under a heading such as "Profit", are scenarios.
    if table.keys[intervals[0].mean] not in MEAN and len(means) and means.max() < 3 * means.min():
        others = []
    first = list(table.columns).index(intervals[0].mean)
    before = [
        name
        for name in others
        if name in list(table.columns)[:first] and table.keys[name] != "unit"
    ]
    return next(iter(named or before[::-1] or [n for n in others if table.keys[n] != "unit"]), "")


def _measures(table: Table, columns: Sequence[str]) -> tuple[Labels, dict[str, str], str]:
    if table.has("objectname", "dataitem"):
        return *statistic_labels(table), "Simio result summaries"
    labels = joined([table.labels(name) for name in columns or [""]], ": ")
    stated = table.labels(table.find("unit")).at(labels.groups.first_rows)
    units = dict(zip(labels.names, stated, strict=True))
    return labels, units, "Simio response summary" if table.has("response") else "Summary table"


def _scenarios(
    table: Table,
    intervals: Sequence[IntervalColumns],
    measures: Labels,
    scenario: str,
    mapping: ColumnMapping,
    stem: str,
) -> tuple[Labels, list[str]]:
    """The scenario of each row, and the factors that it takes to tell them apart."""
    stated = roles_of(mapping)
    factors = [name for name in stated if stated[name] == Role.PARAMETER and name != scenario]
    cells = measures.groups.crossed(table.groups(scenario, *factors))
    keys = [
        name
        for name in _key_columns(table, intervals)
        if name not in table.unnamed or table[name].is_text
        if name not in stated and mapping.factors is None
    ]
    for name in [] if table.has("objectname", "dataitem") else keys:
        if len(finer := cells.crossed(table[name].groups)) > len(cells):
            cells = finer
            factors.append(name)
    factors.sort(key=list(table.columns).index)
    parts = [table.labels(n).renamed(str if table[n].is_text else f"{n}=".__add__) for n in factors]
    named = [table.labels(scenario, stem)] if scenario or not parts else []
    return joined([*named, *parts], ", "), factors
