"""Which columns of a table of means make an interval, and the figures that they give."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from analysis.data.measures import SummaryMeasure
from analysis.numeric import Floats, t_critical
from analysis.readers import names
from analysis.readers.mapper import structure
from analysis.readers.mapper.identity import likely_replication_column
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed

MEAN = ("mean", "average", "avg", "media", "promedio", "mittelwert", "moyenne", "pointestimate")
HALF_WIDTH = re.compile(r"(\d\d)?(?:ci)?(?:halfwidth|hw|ci|moe|marginoferror)(?:ci)?(\d\d)?")
_BOUND = r"(\d\d)?(?:ci|ic|conf|limite)?(\d\d)?(?:%s)(?:bound|limit)?(\d\d)?(?:ci)?(\d\d)?"
LOWER = re.compile(_BOUND % "lower|low|lo|lcl|lb|inferior")
_UPPER = re.compile(_BOUND % "upper|high|hi|ucl|ub|superior")
COUNT = ("n", "replications", "reps", "runs", "numberofreplications", "count")
SD = ("standarddeviation", "stddev", "stdev", "std", "sd")
LEVEL = ("level", "confidence", "confidencelevel")
_USUAL_LEVEL = 0.95
_NO_HALF_WIDTH = 1e20  # and above: ARENA's codes for why it gives none
MOST_UNNAMED_ROWS = 200


@dataclass(frozen=True)
class IntervalColumns:
    """The columns of one mean. Those that the table lacks are ""."""

    mean: str
    half_width: str = ""
    lower: str = ""
    upper: str = ""
    sd: str = ""
    count: str = ""


def intervals_in(table: Table) -> list[IntervalColumns]:
    return [replace(each, count=table.find(*COUNT)) for each in _spreads(table)]


def _spreads(table: Table) -> list[IntervalColumns]:
    if table.named(names.REPLICATION - set(COUNT)):
        return []
    # "CI" may also hold text such as "[4.1, 6.3]".
    keys = {n: key for n, key in table.keys.items() if not ("ci" in key and table[n].is_text)}
    named = _named_interval(keys)
    has_spread = named.half_width or (named.lower and named.upper)
    if named.mean and (has_spread or table.has("objectname", "dataitem")):
        return [named]
    if centred := list(_centred(table)):
        return centred
    is_of_runs = _counts_runs(table)
    if named.mean and named.sd and is_of_runs:
        return [named]
    return [each for each in _prefixed(table) if each.half_width or (each.sd and is_of_runs)]


def _counts_runs(table: Table) -> bool:
    """A row for each run may have a mean, a deviation and a count too: those of its customers."""
    count = table.find(*COUNT)
    if not count or likely_replication_column(table, ()):
        return False
    return len(table[count].groups) == 1 or any(c.is_text for c in table.columns.values())


def _named_interval(keys: Mapping[str, str]) -> IntervalColumns:
    """`keys` holds the loose name of each column."""
    mean, sd = (
        next((name for word in words for name in keys if keys[name] == word), "")
        for words in (MEAN, SD)
    )
    half_width, lower, upper = (
        next((name for name in keys if pattern.fullmatch(keys[name])), "")
        for pattern in (HALF_WIDTH, LOWER, _UPPER)
    )
    return IntervalColumns(mean, half_width, lower, upper, sd)


def _prefixed(table: Table) -> Iterator[IntervalColumns]:
    """Such as "wait_mean" with "wait_ci95", in a table that names no runs."""
    is_large = len(table) > MOST_UNNAMED_ROWS or len(table.columns) > 300
    if is_large or likely_replication_column(table, ()):
        return
    keys = {name: key for name, key in table.keys.items() if table[name].is_numeric}
    for key in keys.values():
        if measure := next((rest for word in MEAN if (rest := _less(key, word))), ""):
            left = {name: rest for name, own in keys.items() if (rest := _less(own, measure))}
            yield _named_interval(left)


def _less(key: str, part: str) -> str:
    """What is left without the part at its start or end; "" if it has no such part."""
    rest = key.removeprefix(part) if key.startswith(part) else key.removesuffix(part)
    return "" if rest == key else rest


def _centred(table: Table) -> Iterator[IntervalColumns]:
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


def _numbers(table: Table, name: str, otherwise: float = math.nan) -> Floats:
    return table[name].numbers if name else np.full(len(table), otherwise)


def _level_in_header(interval: IntervalColumns) -> float | None:
    stated = re.search(r"(?<!\d)(80|9\d)(?![\d.])", interval.half_width or interval.lower)
    return int(stated[0]) / 100 if stated else None


def _half_widths(table: Table, interval: IntervalColumns) -> Floats:
    if interval.half_width:
        return table[interval.half_width].numbers
    mean, lower, upper = (
        _numbers(table, n) for n in (interval.mean, interval.lower, interval.upper)
    )
    if bool(interval.lower) != bool(interval.upper):
        return np.fmax(mean - lower, upper - mean)
    longer, half = np.maximum(upper - mean, mean - lower), (upper - lower) / 2
    return np.where(longer > 1.1 * half, longer, half)  # so as to cover bounds that are lopsided


def figures_in(table: Table, interval: IntervalColumns) -> list[list[float]]:
    columns = (
        table[interval.mean].numbers,
        _half_widths(table, interval),
        _numbers(table, interval.count),
        _numbers(table, interval.sd),
        _numbers(table, table.find(*LEVEL), _level_in_header(interval) or _USUAL_LEVEL),
    )
    return [column.tolist() for column in columns]


def summary_from(figures: list[float], unit: str) -> SummaryMeasure | None:
    mean, half_width, count, sd, level = figures
    if not math.isfinite(mean):
        return None
    level = level / 100 if level > 1 else level
    level = level if 0 < level < 1 else _USUAL_LEVEL
    n = int(count) if 1 <= count < 1e15 else None
    if math.isnan(half_width) and n and n > 1:
        half_width = t_critical(level, n - 1) * sd / math.sqrt(n)
    return SummaryMeasure(
        mean, half_width if 0 <= half_width < _NO_HALF_WIDTH else None, n, level, unit
    )


def assumptions_of(table: Table, intervals: Sequence[IntervalColumns]) -> list[str]:
    notes, first = [], intervals[0]
    bounds = [name for name in (first.lower, first.upper) if name]
    if bounds and not first.half_width:
        notes.append(f"Took {listed(bounds)} for confidence limits.")
    states_level = _level_in_header(first) or table.find(*LEVEL)
    if (first.half_width or bounds) and not states_level:
        notes.append("This summary does not state its confidence level, so 95% is assumed.")
    if not first.count:
        notes.append("This summary does not say how many replications were made.")
    return notes
