"""Numbers and lists as they appear in sentences."""

import math
from collections.abc import Sequence

from analysis import Interval

LETTERS_FOR_EACH = 22
PLAIN_RANGE = (1e-5, 1e15)  # outside it, an exponent is easier to read than the zeros


def _written(value: float, decimals: int) -> str:
    if value and not PLAIN_RANGE[0] <= abs(value) < PLAIN_RANGE[1]:
        digits = min(15, max(0, decimals + math.floor(math.log10(abs(value)))))
        return f"{value:.{digits}e}"
    return f"{round(value, decimals) + 0.0:,.{min(15, max(decimals, 0))}f}"


def number(value: float, digits: int = 5) -> str:
    """To `digits` significant digits, but never rounding the whole part."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    if not PLAIN_RANGE[0] <= abs(value) < PLAIN_RANGE[1]:
        return f"{value:.{digits}g}"
    text = _written(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def supported(value: float, half_width: float) -> str:
    """With the digits that the half-width supports: down to its second significant one."""
    if not (math.isfinite(value) and math.isfinite(half_width) and half_width > 0):
        return number(value)
    return _written(value, 1 - math.floor(math.log10(half_width)))


def to_supported(value: float, half_width: float) -> float:
    """The number that `supported` writes."""
    if not (math.isfinite(value) and value):
        return value
    if 0 < half_width < math.inf:
        return round(value, 1 - math.floor(math.log10(half_width))) + 0.0
    return float(number(value).replace(",", ""))


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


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


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Long names leave room for fewer of them."""
    while most > 2 and sum(map(len, names[:most])) > LETTERS_FOR_EACH * max(most, 4):
        most -= 1
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def shortened(name: str, most: int = 34) -> str:
    """Cut in the middle, since simulators' names differ at both ends."""
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-(most // 2) :]}"


def handy(value: float, digits: int = 2) -> float:
    """A round number near `value`, to start a control at."""
    return float(f"{value:.{digits}g}")
