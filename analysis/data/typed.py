"""Numbers as people type and paste them, with a decimal point or a decimal comma."""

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


def typed_numbers(typed: str, what: str) -> list[float]:
    """Parted by spaces, semicolons or commas. In "2,5 3,1" and in "2,5" the commas are decimal."""
    joined = re.sub(r"(?<=\d)[\u00a0\u202f](?=\d{3})", "", typed)  # how Excel groups thousands
    words = [word for word in re.split(r"[\s;]+", joined) if word.strip(",")]
    if len(words) == 1 and re.fullmatch(r"\d{1,3}(,\d{3}){2,}", words[0]):
        raise InputError(f"{what} could be one number or several. Put spaces between several.")
    if len(words) == 1 and not (_NUMBER.fullmatch(words[0]) or _GROUPED.fullmatch(words[0])):
        words = list(filter(None, words[0].split(",")))
    values = [typed_number(word.strip(",") if len(words) > 1 else word, what) for word in words]
    firsts = values[::2]
    if len(values) % 2 == 0 and len(firsts) > 2 and firsts == list(range(1, len(firsts) + 1)):
        raise InputError("These look like two columns, with 1, 2, 3… in the first. Paste only one.")
    return values
