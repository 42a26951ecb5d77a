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
    count: str = ""


_PARTS = dict(zip(OF_MEANS, ("half_width", "lower", "upper", "count"), strict=True))
_ADJUSTABLE = ("roles", "kind", "missing", "filter_column", "filter_values")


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
    if not _may_be_means(source.mapping) or source.mapping.differences:
        return None
    whole = table
    try:
        table, mapping = as_stated(table, source.mapping)
    except InputError:
        if _states_means(source.mapping):
            raise
        return None  # a simulator's layout may yet add the column
    roles, intervals = columns_by_role(mapping), _intervals(table)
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
    notes += _assumptions(table, intervals)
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


def _are_means(table: Table, intervals: Sequence[_Interval]) -> bool:
    return bool(intervals) and _has_a_row_for_each(table, intervals)


def _roles_in(intervals: Sequence[_Interval]) -> dict[str, Role]:
    parts = {Role.RESULT: "mean", **_PARTS}
    return {n: role for i in intervals for role, part in parts.items() if (n := getattr(i, part))}


def _as_stated(table: Table, guessed: list[_Interval], mapping: ColumnMapping) -> list[_Interval]:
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
    return [_Interval(mean, **own) for mean, own in parts.items()]


def _likely_means(table: Table, roles: Mapping[str, Role]) -> list[str]:
    """The numbers that come after whatever tells the rows apart."""
    others = [name for name in table.columns if name not in roles]
    keys = [
        n for n in table.columns if roles.get(n) in (Role.PARAMETER, Role.GROUP) or table[n].is_text
    ]
    statistics = table.named({*_SD, *_COUNT, *_LEVEL} | names.SUMMARY_WORDS - set(_MEAN))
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
    table: Table, intervals: Sequence[_Interval], parameters: Sequence[str], groups: Sequence[str]
) -> dict[str, Role]:
    """A deviation, a level and a unit count by their names, and have no role."""
    by_name = {table.find(*_LEVEL), table.find("unit"), *(each.sd for each in intervals)}
    roles = {name: Role.IGNORE for name in table.columns if name not in by_name}
    roles |= dict.fromkeys(filter(None, parameters), Role.PARAMETER)
    return roles | dict.fromkeys(groups, Role.GROUP) | _roles_in(intervals)


def _summaries(
    table: Table,
    intervals: Sequence[_Interval],
    owners: Labels,
    measures: Labels,
    units: Mapping[str, str],
    notes: list[str],
) -> dict[str, dict[str, SummaryMeasure]]:
    found: dict[str, dict[str, SummaryMeasure]] = defaultdict(dict)
    repeats = 0
    for interval in intervals:
        is_bare = len(intervals) == 1 and (
            any(measures.names) or table.keys[interval.mean] in _MEAN
        )
        title = "" if is_bare else interval.mean
        places = (labels.at(slice(None)) for labels in (owners, measures))
        for owner, part, *figures in zip(*places, *_figures(table, interval), strict=True):
            name = ": ".join(filter(None, [part, title])) or "Value"
            if summary := _summary(figures, units.get(part) or table.unit(interval.mean)):
                repeats += name in found[owner]
                if found[owner].setdefault(name, summary) != summary:
                    raise InputError(
                        f"{quoted(name)} has two different means in scenario {quoted(owner)}. "
                        "Make the column that tells them apart a parameter or a group."
                    )
    notes += [f"Counted {counted(repeats, 'repeated row')} only once."] if repeats else []
    return found


def _intervals(table: Table) -> list[_Interval]:
    return [replace(each, count=table.find(*_COUNT)) for each in _spreads(table)]


def _spreads(table: Table) -> list[_Interval]:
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


def _measure_column(table: Table, intervals: Sequence[_Interval], taken: set[str]) -> str:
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
    if table.keys[intervals[0].mean] not in _MEAN and len(means) and means.max() < 3 * means.min():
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
    intervals: Sequence[_Interval],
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
    if bool(interval.lower) != bool(interval.upper):
        return np.fmax(mean - lower, upper - mean)
    longer, half = np.maximum(upper - mean, mean - lower), (upper - lower) / 2
    return np.where(longer > 1.1 * half, longer, half)  # so as to cover bounds that are lopsided


def _figures(table: Table, interval: _Interval) -> list[list[float]]:
    columns = (
        table[interval.mean].numbers,
        _half_widths(table, interval),
        _numbers(table, interval.count),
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
    bounds = [name for name in (first.lower, first.upper) if name]
    if bounds and not first.half_width:
        notes.append(f"Took {listed(bounds)} for confidence limits.")
    states_level = _level_in_header(first) or table.find(*_LEVEL)
    if (first.half_width or bounds) and not states_level:
        notes.append("This summary does not state its confidence level, so 95% is assumed.")
    if not first.count:
        notes.append("This summary does not say how many replications were made.")
    return notes
