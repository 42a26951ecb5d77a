"""Guesses whether a table holds means, and which columns make the interval of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from analysis.printing import counted
from analysis.readers import names
from analysis.readers.doubts import Doubt
from analysis.readers.formats.means.figures import LEVEL, IntervalColumns, columns_in, roles_in
from analysis.readers.formats.means.naming import (
    BARE,
    COUNT,
    SD,
    UNSURE,
    named_interval,
    parts_by_name,
)
from analysis.readers.mapper import clock, structure
from analysis.readers.mapper.identity import likely_replication_column, scenario_column
from analysis.readers.names import MEAN
from analysis.readers.overrides import ColumnMapping, Role
from analysis.readers.tables.table import Table
from analysis.readers.wording import quoted

_MOST_LEVELS = 200  # of a number that tells means apart; with more, they make a series


def guessed_intervals(table: Table) -> tuple[list[IntervalColumns], Doubt | None]:
    """Those of a table of means, with a question if only a vague name suggests them."""
    runs = table.named(names.REPLICATION - set(COUNT))
    if any(len(table[name].groups) > 1 or not table[name].numbers[0] > 1 for name in runs):
        return [], None
    intervals, unsure = _intervals(table)
    if not intervals:
        return [], None
    named = table.find(*COUNT) or "".join(runs[:1])
    for count in dict.fromkeys([named, ""]):  # "N" may be what tells the rows apart
        own = [replace(each, count=count) for each in intervals]
        if _has_a_row_for_each(table, own, bool(unsure)):
            return _with_other_means(table, own), _question(own, unsure)
    return [], None


def _intervals(table: Table) -> tuple[list[IntervalColumns], list[str]]:
    # "CI" may also hold text such as "[4.1, 6.3]".
    keys = {n: key for n, key in table.keys.items() if not ("ci" in key and table[n].is_text)}
    named = named_interval(keys)
    has_spread = named.half_width or (named.lower and named.upper)
    if named.mean and (has_spread or table.has("objectname", "dataitem")):
        return [named], []
    found, is_of_runs = {each.mean: each for each in centred(table)}, _counts_runs(table)
    if named.mean and named.sd and is_of_runs and not found:
        return [named], []
    unsure = []
    is_open = len(table.columns) <= 300 and not likely_replication_column(table, ())
    used = columns_in(list(found.values())) - set(found)
    for mean, parts in parts_by_name(table, used).items() if is_open else ():
        parts = {part: name for part, name in parts.items() if name not in found}
        vague = parts.pop(UNSURE, "")
        each = IntervalColumns(mean, **parts)
        is_spread = each.half_width and not (table[each.half_width].numbers < 0).any()
        if mean in found:  # its bounds settle it, and the rest are no measures
            found[mean] = replace(found[mean], half_width=each.half_width, sd=each.sd)
        elif is_spread or (each.lower and each.upper) or (each.sd and is_of_runs):
            found[mean] = each
        elif vague:
            found[mean] = replace(each, half_width=vague)
            unsure.append(vague)
    return [found[name] for name in table.columns if name in found], unsure


def _question(intervals: Sequence[IntervalColumns], unsure: Sequence[str]) -> Doubt | None:
    if not (asked := [each for each in intervals if each.half_width in unsure]):
        return None
    answers = {
        "Yes": ColumnMapping(roles=roles_in(asked)),
        "No, another result": ColumnMapping(roles=dict.fromkeys(unsure, Role.RESULT)),
    }
    spread, mean = quoted(asked[0].half_width), quoted(asked[0].mean)
    others = f", and likewise {counted(len(asked) - 1, 'other column')}" if asked[1:] else ""
    question = f"Is {spread} the half-width of a mean in {mean}{others}?"
    return Doubt(question, f"half-width {asked[0].half_width}", answers)


def _counts_runs(table: Table) -> bool:
    """A row for each run may have a mean, a deviation and a count too: those of its customers."""
    count = table.find(*COUNT)
    if not count or likely_replication_column(table, ()):
        return False
    return len(table[count].groups) == 1 or any(c.is_text for c in table.columns.values())


def centred(table: Table) -> Iterator[IntervalColumns]:
    """In any language, a mean lies halfway between its bounds."""
    numeric = [name for name, column in table.columns.items() if column.is_numeric]
    if (
        not 2 <= len(table) <= 5000
        or len(numeric) > 300
        or any(map(names.numbered_replication, numeric))
    ):
        return
    used: set[str] = set()
    for place, first in enumerate(numeric):
        for others in combinations(numeric[place + 1 : place + 6], 2):
            if used.isdisjoint(trio := (first, *others)) and (found := _as_interval(table, trio)):
                used.update(trio)
                yield found


def _as_interval(table: Table, trio: Sequence[str]) -> IntervalColumns | None:
    values = np.array([table[name].numbers for name in trio])
    values = values[:, np.isfinite(values).all(axis=0)]
    order = np.argsort(values.sum(axis=1))
    low, mean, high = values[order]
    is_wide = high > low
    # Two rows of small whole numbers can be evenly spaced by chance.
    enough = 5 if structure.are_whole(values) else 3 if structure.are_round(values.ravel()) else 2
    if is_wide.sum() < max(enough, len(mean) / 2) or len(set(mean.tolist())) < 2:
        return None
    rounding = next((10.0**-d for d in range(1, 7) if (values.round(d) == values).all()), 0.0)
    errors, widths = np.abs(low + high - 2 * mean), high - low
    if (widths < 0).any() or (errors > 1e-3 * widths + 2.01 * rounding).any():
        return None
    lower, middle, upper = (trio[i] for i in order)
    return IntervalColumns(middle, "", lower, upper) if errors.sum() < 0.03 * widths.sum() else None


def key_columns(table: Table, intervals: Sequence[IntervalColumns]) -> list[str]:
    """Those that say what a row is: any text, and the numbers before the first figure."""
    order = list(table.columns)
    spreads = [each for each in intervals if each.has_spread]
    figures = {*columns_in(spreads or intervals), *table.named({*SD, *LEVEL})}
    first = min(map(order.index, figures - {intervals[0].count}))
    keys = (name for i, name in enumerate(order) if table[name].is_text or i < first)
    return [name for name in keys if name not in columns_in(intervals)]


def _has_a_row_for_each(table: Table, intervals: Sequence[IntervalColumns], is_vague: bool) -> bool:
    if table.has("objectname", "dataitem") or table.has("response"):
        return True
    keys = key_columns(table, intervals)
    texts = [name for name in keys if table[name].is_text]
    if 2 * len(table.groups(scenario_column(table, ()), *texts)) > len(table):
        return True
    # A mean with its band over time, or over more and more replications, is a series.
    counts = [*table.named(names.REPLICATION), *keys[:1] * (is_vague and len(table) > 12)]
    counts = [n for n in counts if structure.is_counter(table[n])]
    counts = [n for n in counts if n not in keys or table[n].groups.one_row_each]
    levels = max((len(table[name].groups) for name in keys if name not in texts), default=0)
    is_timed = levels > 12 and any(map(clock.is_clock_name, keys))
    return not (counts or levels > _MOST_LEVELS or is_timed) and table.groups(*keys).one_row_each


def _with_other_means(table: Table, intervals: list[IntervalColumns]) -> list[IntervalColumns]:
    """Beside a mean that is named for its measure, other numbers are means with no interval."""
    if table.keys[intervals[0].mean] in BARE:
        return intervals
    roles = dict.fromkeys(columns_in(intervals), Role.IGNORE) | roles_in(intervals)
    found = {
        name: IntervalColumns(name, count=intervals[0].count) for name in likely_means(table, roles)
    }
    found |= {each.mean: each for each in intervals}
    return [found[name] for name in table.columns if name in found]


def likely_means(table: Table, roles: Mapping[str, Role]) -> list[str]:
    """The numbers that come after whatever tells the rows apart."""
    order = list(table.columns)
    keys = [n for n in order if roles.get(n) in (Role.PARAMETER, Role.GROUP) or table[n].is_text]
    statistics = table.named({*SD, *COUNT, *LEVEL} | names.SUMMARY_WORDS - set(MEAN))
    passed = {*roles, *statistics, *table.unnamed, *table.named(names.REPLICATION)}
    numbers = [name for name in order if table[name].is_numeric and name not in passed]
    means = [name for name in order if roles.get(name) == Role.RESULT]
    while len(numbers) > (not means) and not table.groups(*keys).one_row_each:
        keys.append(numbers.pop(0))
    # Before the first mean, a number that recurs is more likely a setting.
    first = next(iter(means), table.find(*MEAN))
    front = order[: order.index(first)] if first else []
    return [n for n in numbers if n not in front or 2 * len(table[n].groups) > len(table)]
