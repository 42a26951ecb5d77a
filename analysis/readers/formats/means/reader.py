"""Reads a table of means into scenarios."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.formats.means.figures import (
    LEVEL,
    IntervalColumns,
    assumptions_of,
    columns_in,
    figures_in,
    roles_in,
    summary_from,
)
from analysis.readers.formats.means.guessing import key_columns
from analysis.readers.formats.means.naming import BARE
from analysis.readers.formats.means.stated import (
    guessed_around_ignored,
    may_be_means,
    stated_intervals,
    states_means,
    with_midpoints,
)
from analysis.readers.formats.simio.statistics import statistic_labels
from analysis.readers.mapper import structure
from analysis.readers.mapper.building import factor_levels
from analysis.readers.mapper.identity import are_scenarios, scenario_column, split_column
from analysis.readers.overrides import SUMMARY, ColumnMapping, Role, columns_by_role, roles_of
from analysis.readers.source import Reading, Source, study_of, table_reading
from analysis.readers.tables.labels import Labels, joined
from analysis.readers.tables.stated import as_stated, without_marks
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import missing_values_note, with_labels
from analysis.readers.wording import listed, quoted

_PLAIN = "Summary table"
_ADJUSTABLE = ("roles", "kind", "missing", "filter_column", "filter_values")


def read(source: Source, table: Table) -> Reading | None:
    if not may_be_means(source.mapping) or source.mapping.differences:
        return None
    whole = table
    try:
        table, mapping = as_stated(table, source.mapping)
    except InputError:
        if states_means(source.mapping):
            raise
        return None  # a simulator's layout may yet add the column
    roles = columns_by_role(mapping)
    table, intervals, doubt = guessed_around_ignored(whole, table, mapping)
    table, mapping = with_midpoints(table, mapping)
    if not (intervals := stated_intervals(table, intervals, mapping)):
        return None
    no_parameters = {*columns_in(intervals), *roles[Role.GROUP]}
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
    is_crossed = scenario and factors and len(table.groups(scenario)) < len(owners.names)
    levels = factor_levels(table, owners, [scenario, *factors] if is_crossed else factors)
    are_responses = table.has("response")
    is_mixed = not all(each.has_spread for each in intervals)
    scenarios = [
        Scenario(name, own, levels[name], responses=_responses(own, are_responses, is_mixed))
        for name, own in found.items()
    ]
    notes += assumptions_of(table, intervals)
    used = _roles_used(whole, intervals, [scenario, *factors], named_by)
    unread = [n for n in used if used[n] == Role.IGNORE and n not in roles[Role.IGNORE]]
    notes += [f"Did not read {listed(unread)}."] if unread and format_name == _PLAIN else []
    notes += [doubt] if doubt and not states_means(mapping) else []
    reading = table_reading(table, study_of(scenarios, notes), format_name)
    if table.has("objectname", "dataitem"):
        return reading
    mapping = replace(mapping, roles=used, kind=SUMMARY).over(reading.mapping)
    return replace(reading, mapping=mapping, adjustable=(*reading.adjustable, *_ADJUSTABLE))


def _responses(
    measures: Mapping[str, SummaryMeasure], are_all: bool, is_mixed: bool
) -> tuple[str, ...]:
    """Whoever gives an interval for only some columns has singled those out."""
    return tuple(
        n for n, m in measures.items() if are_all or (is_mixed and m.half_width is not None)
    )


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
    roles |= dict.fromkeys(groups, Role.GROUP) | roles_in(intervals)
    return {name: role for name, role in roles.items() if name in table.columns}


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
        is_bare = any(measures.names) or table.keys[interval.mean] in names.MEAN
        title = "" if is_bare and len(intervals) == 1 else interval.mean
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


def _measure_column(table: Table, intervals: Sequence[IntervalColumns], taken: set[str]) -> str:
    """The column that says what each row is a mean of."""
    taken, mean = {*taken, *roles_in(intervals)}, intervals[0].mean
    named = [*table.named(names.MEASURE), *table.named({"name", "identifier"})]
    named = [name for name in (*named, split_column(table, taken)) if name and name not in taken]
    if named or len(intervals) > 1:
        return "".join(named[:1])
    order = list(table.columns)
    texts = [n for n in order if table[n].is_text and n not in taken and table.keys[n] != "unit"]
    texts = [name for name in texts if not are_scenarios(table[name].labels.names)]
    before = [name for name in reversed(texts) if order.index(name) < order.index(mean)]
    if not (name := next(iter(before or texts), "")):
        return ""
    # Rows of much the same size are scenarios, if a heading such as "Profit" names the measure
    # or settings tell them apart.
    sizes = structure.finite(structure.means(np.abs(table[mean].numbers), table[name].groups))
    settings = [n for n in key_columns(table, intervals) if table[n].is_numeric]
    is_design = len(settings) > 1 and table.groups(*settings).one_row_each
    is_alike = len(sizes) and sizes.max() < 3 * sizes.min()
    return "" if is_alike and (table.keys[mean] not in BARE or is_design) else name


def _measures(table: Table, columns: Sequence[str]) -> tuple[Labels, dict[str, str], str]:
    if table.has("objectname", "dataitem"):
        return *statistic_labels(table), "Simio result summaries"
    labels = joined([table.labels(name) for name in columns or [""]], ": ")
    stated = table.labels(table.find("unit")).at(labels.groups.first_rows)
    units = dict(zip(labels.names, stated, strict=True))
    return labels, units, "Simio response summary" if table.has("response") else _PLAIN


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
        for name in key_columns(table, intervals)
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
