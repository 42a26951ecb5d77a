"""Durations such as 0:05:30, and values with a unit such as 12.14[min], as numbers."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analysis.data.clocks import SECONDS_IN
from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.tables.numbers import PLAIN, parse_number

# "5:30" is 5.5 of its first part, whether that is hours or minutes.
TWO_PARTS = "hours or minutes"

# In a heading, "Ns" is the number in the system.
_IN_CELLS_ONLY = {"ns": "nanoseconds", "us": "microseconds"}
_START = re.compile(r"[-+.P0-9]")
_AMOUNT = r"[0-9]+(?:[.,][0-9]+)?"
_WITH_UNIT = re.compile(r"(.*[0-9.])\s*(?:\[([^\[\]0-9][^\[\]]{0,19})\]|([^\W\d_]+\.?))")
_TWO_PARTS = re.compile(r"(-?)([0-9]+):([0-5][0-9])([.,][0-9]+)?")
# The days are written "1 days " by pandas, "1 day, " by Python and "1." by .NET.
_THREE_PARTS = re.compile(
    r"(?:(-?[0-9]+) days?,? \+?|(-?)(?:([0-9]+)\.)?)"
    r"([0-9]+):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)"
)
# Such as "1h 5m 30s", or ISO 8601's "PT1H5M30S".
_SPELLED = re.compile(
    rf"P?(?:({_AMOUNT}) ?d(?:ays?)? ?)?T?(?:({_AMOUNT}) ?h(?:ours?|rs?)? ?)?"
    rf"(?:({_AMOUNT}) ?m(?:ins?|inutes?)? ?)?(?:({_AMOUNT}) ?s(?:ecs?|econds?)?)?",
    re.IGNORECASE,
)


class Quantity(NamedTuple):
    value: float
    unit: str
    is_composite: bool = False  # of hours, minutes and so on, so that the unit is our choice


def parse_quantity(text: str, decimal: str = ".") -> Quantity | None:
    """None for a plain number, and for a name such as "2 nurses"."""
    if len(text) > 60 or not _START.match(text) or PLAIN["."].fullmatch(text):
        return None
    if ":" in text:
        return _clock_quantity(text)
    if (match := _WITH_UNIT.fullmatch(text)) and (unit := _unit(match[2], match[3])):
        value = parse_number(match[1], decimal)
        if not math.isnan(value):
            return Quantity(value, unit)
    match = _SPELLED.fullmatch(text)
    if match and sum(map(bool, match.groups())) > (0 if text[0] == "P" and "T" in text else 1):
        return Quantity(_minutes(*match.groups()), "minutes", True)
    return None


@lru_cache(maxsize=256)
def _unit(bracketed: str | None, bare: str | None) -> str:
    if unit := _IN_CELLS_ONLY.get(bracketed or bare or ""):
        return unit
    if bracketed:
        return names.time_unit(bracketed) or bracketed
    return "" if not bare or (len(bare) == 1 and bare.isupper()) else names.unit(bare)  # not "3D"


def _clock_quantity(text: str) -> Quantity | None:
    if match := _THREE_PARTS.fullmatch(text):
        signed_days, sign, *parts = match.groups()
        size = _minutes(signed_days, None, None, None) + _minutes(*parts)
        return Quantity(-size if sign else size, "minutes", True)
    if match := _TWO_PARTS.fullmatch(text):
        sign, first, second, fraction = match.groups("")
        size = _minutes(None, None, first, second + fraction)
        return Quantity(-size if sign else size, "minutes" if fraction else TWO_PARTS, True)
    return None


def _minutes(*days_to_seconds: str | None) -> float:
    parts = zip(days_to_seconds, (86_400, 3600, 60, 1), strict=True)
    return sum(float(part.replace(",", ".")) * size for part, size in parts if part) / 60


@dataclass(frozen=True)
class Scale:
    """The one unit in which a column of quantities is read."""

    unit: str
    two_parts: str  # the unit of "5:30" here
    is_composite: bool

    @classmethod
    def of(cls, cells: Sequence[str], title: str, stated_unit: str) -> "Scale | None":
        """None unless most of the cells are quantities."""
        found = [quantity for quantity in map(parse_quantity, cells) if quantity]
        if 2 * len(found) <= len(cells):
            return None
        units = Counter(quantity.unit for quantity in found)
        unit = units.most_common(1)[0][0]
        # Beside 1:03:00, a 5:30 is minutes and seconds.
        two_parts = "minutes" if units["minutes"] else _two_part_unit(title, stated_unit)
        unit = two_parts if unit == TWO_PARTS else unit
        if unit in SECONDS_IN and stated_unit in SECONDS_IN:
            unit = stated_unit
        return cls(unit, two_parts, any(quantity.is_composite for quantity in found))

    def numbers(self, texts: Sequence[str], decimal: str) -> Floats:
        """NaN for a cell whose unit cannot be converted to this one."""
        return np.array([self._number(text, decimal) for text in texts], dtype=float)

    def _number(self, text: str, decimal: str) -> float:
        quantity = parse_quantity(text, decimal)
        if quantity is None:
            bare = parse_number(text, decimal)
            return math.nan if self.is_composite and bare else bare  # 5 what, beside 0:05:30?
        unit = self.two_parts if quantity.unit == TWO_PARTS else quantity.unit
        if unit == self.unit:
            return quantity.value
        return quantity.value * SECONDS_IN.get(unit, math.nan) / SECONDS_IN.get(self.unit, math.nan)


def _two_part_unit(title: str, stated_unit: str) -> str:
    if re.search(r"\b(mm?|min):(ss?|sec)\b", title, re.IGNORECASE) or stated_unit == "minutes":
        return "minutes"
    if re.search(r"\bhh?:(mm?|min)\b", title, re.IGNORECASE) or stated_unit == "hours":
        return "hours"
    return TWO_PARTS
