"""The columns of one mean and its interval, and the figures that they give."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.data.measures import SummaryMeasure
from analysis.numeric import Floats, t_critical
from analysis.readers.overrides import OF_MEANS, Role
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed

LEVEL = ("level", "confidence", "confidencelevel")
PARTS = dict(zip(OF_MEANS, ("half_width", "lower", "upper", "count"), strict=True))
_USUAL_LEVEL = 0.95
_NO_HALF_WIDTH = 1e20  # and above: ARENA's codes for why it gives none


@dataclass(frozen=True)
class IntervalColumns:
    """The columns of one mean. Those that the table lacks are ""."""

    mean: str
    half_width: str = ""
    lower: str = ""
    upper: str = ""
    sd: str = ""
    count: str = ""

    @property
    def has_spread(self) -> bool:
        return bool(self.half_width or self.lower or self.upper or self.sd)


def roles_in(intervals: Sequence[IntervalColumns]) -> dict[str, Role]:
    parts = {Role.RESULT: "mean", **PARTS}
    return {n: role for i in intervals for role, part in parts.items() if (n := getattr(i, part))}


def columns_in(intervals: Sequence[IntervalColumns]) -> set[str]:
    return {name for each in intervals for name in vars(each).values() if name}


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
    notes = []
    first = next((i for i in intervals if i.half_width or i.lower or i.upper), intervals[0])
    bounds = [name for name in (first.lower, first.upper) if name]
    if bounds and not first.half_width:
        notes.append(f"Took {listed(bounds)} for confidence limits.")
    states_level = _level_in_header(first) or table.find(*LEVEL)
    if (first.half_width or bounds) and not states_level:
        notes.append("This summary does not state its confidence level, so 95% is assumed.")
    if not first.count:
        notes.append("This summary does not say how many replications were made.")
    return notes
