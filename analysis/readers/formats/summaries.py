"""Tables of means with half-widths or bounds: Simio's summaries, Halfwidth's own, and the like."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.numeric import Floats, t_critical
from analysis.readers import limits, names
from analysis.readers.formats.simio.statistics import statistic_labels
from analysis.readers.mapper import clock, structure
from analysis.readers.mapper.building import factor_levels
from analysis.readers.mapper.identity import (
    are_scenarios,
    likely_replication_column,
    scenario_column,
)
from analysis.readers.source import Reading, Source, study_of, table_reading
from analysis.readers.tables.columns import TextColumn
from analysis.readers.tables.labels import Labels, joined
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import missing_values_note, with_labels
from analysis.readers.wording import counted, quoted

_MEAN = ("mean", "average", "avg", "media", "promedio", "mittelwert", "moyenne", "pointestimate")
_HALF_WIDTH = re.compile(r"(\d\d)?(?:ci)?(?:halfwidth|hw|ci|moe|marginoferror)(?:ci)?(\d\d)?")
_BOUND = r"(\d\d)?(?:ci|ic|conf|limite)?(\d\d)?(?:%s)(?:bound|limit)?(\d\d)?(?:ci)?(\d\d)?"
_LOWER = re.compile(_BOUND % "lower|low|lo|lcl|lb|inferior")
_UPPER = re.compile(_BOUND % "upper|high|hi|ucl|ub|superior")
_COUNT = ("n", "replications", "reps", "runs", "numberofreplications", "count")
_SD = ("standarddeviation", "stddev", "stdev", "std", "sd")
_LEVEL = ("level", "confidence", "confidencelevel")
_USUAL_LEVEL = 0.95
_NO_HALF_WIDTH = 1e20  # and above: ARENA's codes for why it gives none
_MOST_UNNAMED_ROWS = 200


@dataclass(frozen=True)
class _Interval:
    """The columns of one mean. Those that the table lacks are ""."""

    mean: str
    half_width: str = ""
    lower: str = ""
    upper: str = ""
    sd: str = ""


def upright(table: Table) -> Table:
    """A summary with its statistics down the side, as pandas describes data, turned round."""
    first, *others = table.columns or [""]
    if not (2 <= len(table) <= 20 and isinstance(table[first], TextColumn) and others):
        return table
    cells = table[first].cells(slice(None))
    keys = set(map(names.key, cells))
    has_spread = any(map(_HALF_WIDTH.fullmatch, keys)) or any(map(_LOWER.fullmatch, keys))
    has_spread = has_spread or bool(keys.intersection(_SD) and keys.intersection(_COUNT))
    if not (has_spread and keys.intersection(_MEAN)) or len(keys) < len(cells):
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
    # Whoever names the measures wants the column mapper.
    intervals = _intervals(table) if source.mapping.measures is None else []
    if not intervals or not _has_a_row_for_each(table, intervals):
        return None
    table = with_labels(table, scenario_column(table, ()), "")
    named_by = table.find("dataitem") or _measure_column(table, intervals)
    if named_by:
        table = table.without(table[named_by].blank, "with no measure")
    limits.check_series(len(table))
    measures, units, format_name = _measures(table, named_by)
    owners, factors = _scenarios(table, intervals, measures, source.stem)
    notes = [*table.notes, *missing_values_note(table, [each.mean for each in intervals])]
    found: dict[str, dict[str, SummaryMeasure]] = defaultdict(dict)
    repeats = 0
    for interval in intervals:
        is_bare = len(intervals) == 1 and (named_by or table.keys[interval.mean] in _MEAN)
        title = "" if is_bare else interval.mean
        places = (labels.at(slice(None)) for labels in (owners, measures))
        for owner, part, *figures in zip(*places, *_figures(table, interval), strict=True):
            name = ": ".join(filter(None, [part, title])) or "Value"
            if summary := _summary(figures, units.get(part) or table.unit(interval.mean)):
                repeats += name in found[owner]
                if found[owner].setdefault(name, summary) != summary:
                    raise InputError(
                        f"{quoted(name)} has two different means in scenario {quoted(owner)}. "
                        "Give each row its own scenario or measure name."
                    )
    notes += [f"Counted {counted(repeats, 'repeated row')} only once."] if repeats else []
    levels, are_responses = factor_levels(table, owners, factors), table.has("response")
    scenarios = [
        Scenario(name, own, levels[name], responses=tuple(own) if are_responses else ())
        for name, own in found.items()
    ]
    notes += _assumptions(table, intervals)
    return table_reading(table, study_of(scenarios, notes), format_name)


def _intervals(table: Table) -> list[_Interval]:
    if table.named(names.REPLICATION - set(_COUNT)):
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
    count = table.find(*_COUNT)
    if not count or likely_replication_column(table, ()):
        return False
    return len(table[count].groups) == 1 or any(c.is_text for c in table.columns.values())


def _named_interval(keys: Mapping[str, str]) -> _Interval:
    """`keys` holds the loose name of each column."""
    mean, sd = (
        next((name for word in words for name in keys if keys[name] == word), "")
        for words in (_MEAN, _SD)
    )
    half_width, lower, upper = (
        next((name for name in keys if pattern.fullmatch(keys[name])), "")
        for pattern in (_HALF_WIDTH, _LOWER, _UPPER)
    )
    return _Interval(mean, half_width, lower, upper, sd)


def _prefixed(table: Table) -> Iterator[_Interval]:
    """Such as "wait_mean" with "wait_ci95", in a table that names no runs."""
    is_large = len(table) > _MOST_UNNAMED_ROWS or len(table.columns) > 300
    if is_large or likely_replication_column(table, ()):
        return
    keys = {name: key for name, key in table.keys.items() if table[name].is_numeric}
    for key in keys.values():
        if measure := next((rest for word in _MEAN if (rest := _less(key, word))), ""):
            left = {name: rest for name, own in keys.items() if (rest := _less(own, measure))}
            yield _named_interval(left)


def _less(key: str, part: str) -> str:
    """What is left without the part at its start or end; "" if it has no such part."""
    rest = key.removeprefix(part) if key.startswith(part) else key.removesuffix(part)
    return "" if rest == key else rest


def _centred(table: Table) -> Iterator[_Interval]:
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


def _as_interval(table: Table, trio: Sequence[str]) -> _Interval | None:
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
    return _Interval(middle, "", lower, upper) if errors.sum() < 0.03 * widths.sum() else None


def _key_columns(table: Table, intervals: Sequence[_Interval]) -> list[str]:
    """Those that say what a row is: any text, and the numbers before the first figure."""
    order = list(table.columns)
    figures = [name for i in intervals for name in vars(i).values() if name]
    first = min(map(order.index, [*figures, *table.named({*_SD, *_COUNT, *_LEVEL})]))
    return [name for i, name in enumerate(order) if table[name].is_text or i < first]


def _has_a_row_for_each(table: Table, intervals: Sequence[_Interval]) -> bool:
    if table.has("objectname", "dataitem") or table.has("response"):
        return True
    keys = _key_columns(table, intervals)
    texts = [name for name in keys if table[name].is_text]
    if 2 * len(table.groups(scenario_column(table, ()), *texts)) > len(table):
        return True
    # A mean with its band over time, or over more and more replications, is a series.
    counts = [name for name in table.named(names.REPLICATION) if structure.is_counter(table[name])]
    is_series = counts or len(table) > _MOST_UNNAMED_ROWS or any(map(clock.is_clock_name, keys))
    return not is_series and table.groups(*keys).one_row_each


def _measure_column(table: Table, intervals: Sequence[_Interval]) -> str:
    named = [*table.named(names.MEASURE), *table.named({"name", "identifier"})]
    others = [
        name
        for name in table.columns
        if table[name].is_text and name != scenario_column(table, ()) and len(intervals) == 1
        if not are_scenarios(table[name].labels.names)
    ]
    means = structure.finite(np.abs(table[intervals[0].mean].numbers))
    # Rows of much the same size, under a heading such as "Profit", are scenarios.
    if table.keys[intervals[0].mean] not in _MEAN and len(means) and means.max() < 3 * means.min():
        others = []
    first = list(table.columns).index(intervals[0].mean)
    before = [
        name
        for name in others
        if name in list(table.columns)[:first] and table.keys[name] != "unit"
    ]
    return next(iter(named or before[::-1] or others), "")


def _measures(table: Table, column: str) -> tuple[Labels, dict[str, str], str]:
    if table.has("objectname", "dataitem"):
        return *statistic_labels(table), "Simio result summaries"
    labels = table.labels(column)
    stated = table.labels(table.find("unit")).at(labels.groups.first_rows)
    units = dict(zip(labels.names, stated, strict=True))
    return labels, units, "Simio response summary" if table.has("response") else "Summary table"


def _scenarios(
    table: Table, intervals: Sequence[_Interval], measures: Labels, stem: str
) -> tuple[Labels, list[str]]:
    """The scenario of each row, and the factors that it takes to tell them apart."""
    scenario, factors = scenario_column(table, ()), []
    cells = measures.groups.crossed(table.groups(scenario))
    keys = [
        name
        for name in _key_columns(table, intervals)
        if name not in table.unnamed or table[name].is_text
    ]
    for name in [] if table.has("objectname", "dataitem") else keys:
        if len(finer := cells.crossed(table[name].groups)) > len(cells):
            cells = finer
            factors.append(name)
    parts = [table.labels(n).renamed(str if table[n].is_text else f"{n}=".__add__) for n in factors]
    named = [table.labels(scenario, stem)] if scenario or not parts else []
    return joined([*named, *parts], ", "), factors


def _numbers(table: Table, name: str, otherwise: float = math.nan) -> Floats:
    return table[name].numbers if name else np.full(len(table), otherwise)


def _level_in_header(interval: _Interval) -> float | None:
    stated = re.search(r"(?<!\d)(80|9\d)(?![\d.])", interval.half_width or interval.lower)
    return int(stated[0]) / 100 if stated else None


def _half_widths(table: Table, interval: _Interval) -> Floats:
    if interval.half_width:
        return table[interval.half_width].numbers
    mean, lower, upper = (
        _numbers(table, n) for n in (interval.mean, interval.lower, interval.upper)
    )
    longer, half = np.maximum(upper - mean, mean - lower), (upper - lower) / 2
    return np.where(longer > 1.1 * half, longer, half)  # so as to cover bounds that are lopsided


def _figures(table: Table, interval: _Interval) -> list[list[float]]:
    columns = (
        table[interval.mean].numbers,
        _half_widths(table, interval),
        _numbers(table, table.find(*_COUNT)),
        _numbers(table, interval.sd),
        _numbers(table, table.find(*_LEVEL), _level_in_header(interval) or _USUAL_LEVEL),
    )
    return [column.tolist() for column in columns]


def _summary(figures: list[float], unit: str) -> SummaryMeasure | None:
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


def _assumptions(table: Table, intervals: Sequence[_Interval]) -> list[str]:
    notes, first = [], intervals[0]
    if first.lower and not first.half_width:
        notes.append(f"Took {quoted(first.lower)} and {quoted(first.upper)} for confidence limits.")
    states_level = _level_in_header(first) or table.find(*_LEVEL)
    if (first.half_width or first.lower) and not states_level:
        notes.append("This summary does not state its confidence level, so 95% is assumed.")
    if not table.find(*_COUNT):
        notes.append("This summary does not say how many replications were made.")
    return notes
