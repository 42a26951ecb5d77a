"""Numbers and lists as they appear in sentences."""

import math

from analysis import Interval
from analysis.printing import counted, listed, number, supported, with_unit

__all__ = ["counted", "listed", "number", "supported", "with_unit"]


def to_supported(value: float, half_width: float) -> float:
    """The number that `supported` writes."""
    if not (math.isfinite(value) and value):
        return value
    if 0 < half_width < math.inf:
        return round(value, 1 - math.floor(math.log10(half_width))) + 0.0
    return float(number(value).replace(",", ""))


def plus_minus(interval: Interval, unit: str = "") -> str:
    half = interval.half_width
    return with_unit(f"{supported(interval.mean, half)} ± {supported(half, half)}", unit)


def limits(interval: Interval, unit: str = "") -> str:
    half = interval.half_width
    return with_unit(f"{supported(interval.low, half)} to {supported(interval.high, half)}", unit)


def percent(share: float, digits: int = 4) -> str:
    return f"{number(100 * share, digits)}%"


def p_value(p: float) -> str:
    if math.isnan(p):
        return "not tested"
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def shortened(name: str, most: int = 34) -> str:
    """Cut in the middle, since simulators' names differ at both ends."""
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-(most // 2) :]}"


def handy(value: float, digits: int = 2) -> float:
    """A round number near `value`, to start a control at."""
    return float(f"{value:.{digits}g}")
