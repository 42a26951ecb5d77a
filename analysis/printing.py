"""How numbers and lists are written in sentences, and how a result prints."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd

DIGITS = 5
MOST_ITEMS = 6
LINE_WIDTH = 88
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


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Long names leave room for fewer of them."""
    while most > 2 and sum(map(len, names[:most])) > LETTERS_FOR_EACH * max(most, 4):
        most -= 1
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


class Result:
    """A base for dataclasses. Empty fields, and those declared `repr=False`, are left out."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # A dataclass writes a repr of its own unless the class itself holds one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        name, digits = type(self).__name__, _digits(self)
        shown = {
            field: _brief(value, digits if field in ("mean", "low", "high") else DIGITS)
            for field, value in _fields(self).items()
        }
        line = f"{name}({', '.join(f'{field}={value}' for field, value in shown.items())})"
        if len(line) <= LINE_WIDTH:
            return line
        width = max(map(len, shown))
        return "\n".join([name, *(f"  {field:<{width}}  {v}" for field, v in shown.items())])


def _fields(result: Any) -> dict[str, Any]:
    every = {f.name: getattr(result, f.name) for f in dataclasses.fields(result) if f.repr}
    return {k: v for k, v in every.items() if not (v is None or (isinstance(v, str) and not v))}


def _digits(result: object) -> int:
    """Enough that the limits of a narrow interval do not print alike."""
    mean, half_width = (getattr(result, name, None) for name in ("mean", "half_width"))
    if not (isinstance(mean, float) and isinstance(half_width, float) and half_width > 0):
        return DIGITS
    ratio = abs(mean) / half_width
    return min(15, max(DIGITS, 3 + int(math.log10(ratio)))) if 1 < ratio < math.inf else DIGITS


def _brief(value: Any, digits: int = DIGITS) -> str:
    if isinstance(value, Enum):
        return str(value.value)
    if isinstance(value, float):
        return f"{value:.{min(15, max(digits, len(f'{abs(value):.0f}')))}g}"
    if isinstance(value, pd.DataFrame):
        return f"<table of {len(value):,} rows: {', '.join(map(str, value.columns))}>"
    if isinstance(value, np.ndarray | tuple | list | Mapping):
        return _collection(value)
    if isinstance(value, Result) and hasattr(value, "low"):
        limits = (_brief(getattr(value, f, math.nan), _digits(value)) for f in ("low", "high"))
        middle = _brief(getattr(value, "mean", getattr(value, "value", math.nan)), _digits(value))
        return f"{middle} ({' to '.join(limits)})"
    if dataclasses.is_dataclass(value):
        return f"<{type(value).__name__}>"
    return repr(value) if isinstance(value, str) else str(value)


def _collection(items: Any) -> str:
    if len(items) > MOST_ITEMS:
        return f"<{len(items):,} values>"
    if isinstance(items, Mapping):
        return "{" + ", ".join(f"{key}: {_brief(value)}" for key, value in items.items()) + "}"
    return f"[{', '.join(map(_brief, items))}]"
