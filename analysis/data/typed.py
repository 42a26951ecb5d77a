"""A number as people type it, with a decimal point or a decimal comma."""

import math
import re

from analysis.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)


def typed_number(typed: str, what: str) -> float:
    """`what` starts the message, as in "The constraint on Wait"."""
    plain = typed.strip().replace("−", "-")
    if (grouped := _GROUPED.fullmatch(plain)) and (grouped[2] or grouped[3]):
        plain = plain.replace(grouped[1], "")
    elif grouped and grouped[1] == ",":
        raise InputError(
            f"{what} could be {plain.replace(',', '')} or {plain.replace(',', '.')}. "
            "Type the one that you mean."
        )
    if _NUMBER.fullmatch(plain) and math.isfinite(value := float(plain.replace(",", "."))):
        return value
    raise InputError(f"{what} must be a number, such as 4.5; got “{typed.strip()[:40]}”.")
