"""Numbers as people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.readers.names import numbered_replication, vocabulary
from analysis.readers.wording import quoted

_LARGEST = 1e300
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
_MISSING = vocabulary(
    "na n/a n.a. nan -nan null none nil missing - -- --- . ? – — inf +inf -inf infinity "
    "-infinity ∞ -∞ <na> nat"
)
_ERROR = re.compile(r"#[^\d\s]\S*|#+")
_DRESSING = re.compile(r"^['=]|^(?:R\$|US\$|[$€£¥])\s?|(?<=^-)[$€£¥]|\s?[%$€£¥]$")
_SPACED_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?")


def plain_pattern(decimal: str) -> str:
    return rf"[-+]?(?:[0-9]+(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


def _other(decimal: str) -> str:
    return "," if decimal == "." else "."


def _grouped_pattern(decimal: str) -> str:
    group = f"[{_other(decimal)}]"
    return rf"[-+]?[1-9][0-9]{{0,2}}(?:{group}[0-9]{{2,3}})*{group}[0-9]{{3}}(?:[{decimal}][0-9]*)?"


PLAIN = {mark: re.compile(plain_pattern(mark)) for mark in ".,"}
_GROUPED = {mark: re.compile(_grouped_pattern(mark)) for mark in ".,"}


_NUMBER = r"-?[0-9][0-9.,]*%?"
# Such as "21 (14)" and "5.1 ± 0.3".
PAIR = re.compile(rf"^({_NUMBER}) *(?:\(±? *({_NUMBER})\)|(?:±|\+/?-) *({_NUMBER}))$")
# Such as "455 (131 to 1178)", "[4.8; 5.4]" and the tuple that SciPy's interval prints as.
_BOUND = r" *(?:np\.float64\()?(-?[0-9]+(?:,[0-9]{3})*(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?)\)? *"
BOUNDED = re.compile(rf"^({_NUMBER})? *[(\[]{_BOUND}(?:[,;–-]|to){_BOUND}[)\]]$")


def holds_several(text: str) -> re.Match[str] | None:
    return PAIR.fullmatch(text) or BOUNDED.fullmatch(text)


def leading_numbers(cells: Sequence[str]) -> list[str]:
    """Of the cells that hold several. A comma within their brackets may only part two."""
    return [match[1] for match in map(holds_several, cells) if match and match[1]]


def is_missing(text: str) -> bool:
    """Whether the cell is empty, or stands for no value, as "NaN" and "#DIV/0!" do."""
    return not text or text.casefold() in _MISSING or bool(_ERROR.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(PLAIN["."].fullmatch(text)) or not math.isnan(parse_number(text))


def parse_number(text: str, decimal: str = ".") -> float:
    """NaN if it is no number. `decimal` settles only what could be read both ways, as 1,234."""
    if len(text) > 400:
        return math.nan
    if not PLAIN[decimal].fullmatch(text):
        text = _undressed(text)
    for mark in (decimal, _other(decimal)):
        if PLAIN[mark].fullmatch(text) or _GROUPED[mark].fullmatch(text):
            return float(text.replace(_other(mark), "").replace(mark, "."))
    return math.nan


def _undressed(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-").replace("–", "-")
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    if text.endswith("-") and text[:1].isdigit():
        text = "-" + text[:-1]
    text = _DRESSING.sub("", text).strip('"')
    return re.sub("[ '’]", "", text) if _SPACED_THOUSANDS.fullmatch(text) else text


def parse_numbers(texts: pa.Array, decimal: str) -> Floats:
    """`parse_number` of each text, with true and false as 1 and 0."""
    plain = _matching(texts, plain_pattern(decimal))
    digits = pc.replace_substring(texts.filter(plain), ",", ".")
    is_plain = plain.to_numpy(zero_copy_only=False)
    numbers = np.empty(len(texts))
    numbers[is_plain] = pc.cast(digits, pa.float64()).to_numpy()
    truth = {"true": 1.0, "false": 0.0}
    numbers[~is_plain] = [
        truth.get(text.casefold(), parse_number(text, decimal))
        for text in texts.filter(pc.invert(plain)).to_pylist()
    ]
    return bounded(numbers)


def bounded(numbers: Floats) -> Floats:
    """Programs write the largest float, 1.8E+308, for "no value". It becomes infinity."""
    extremes = (np.fmax.reduce(numbers, initial=0), -np.fmin.reduce(numbers, initial=0))
    return (
        np.where(np.abs(numbers) > _LARGEST, np.inf, numbers)
        if max(extremes) > _LARGEST
        else numbers
    )


def number_text(value: float) -> str:
    """The shortest text for a number, such as "1" for 1.0; "" for NaN."""
    if math.isnan(value):
        return ""
    return str(int(value)) if abs(value) < 1e15 and value == int(value) else repr(value)


def _matching(texts: pa.Array, pattern: str) -> pa.Array:
    return pc.match_substring_regex(texts, f"^(?:{pattern})$")


def decimal_mark(columns: Sequence[pa.Array], delimiter: str) -> tuple[str, list[str]]:
    """The decimal mark of some columns of numbers, and a note if it is only a guess."""
    texts = pa.concat_arrays([pa.array([], pa.string()), *columns])
    sure, doubtful = set(), {}
    for mark in ".,":
        marked = texts.filter(pc.match_substring(texts, mark))
        if not len(marked):
            continue
        bare = pc.replace_substring_regex(marked, r"^[^0-9.,]+|[^0-9]+$", "")
        either_way = _matching(bare, rf"[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}")
        if pc.any(either_way).as_py():
            doubtful[mark] = marked.filter(either_way)[0].as_py()
        rest = bare.filter(pc.invert(either_way))
        if pc.any(_matching(rest, rf"[0-9 '’\x{{a0}}\x{{202f}}]*{plain_pattern(mark)}")).as_py():
            sure.add(mark)
        sure.update(m for m in ".," if pc.any(_matching(rest, _grouped_pattern(m))).as_py())
    if len(sure) == 1:
        return sure.pop(), []
    if not doubtful:
        return ".", []
    mark, example = doubtful.popitem()
    looks_grouped = mark == "." and any(map(_could_be_whole_thousands, columns))
    if sure or doubtful or looks_grouped or (mark == "," and delimiter != ";"):
        raise InputError(
            f"In {quoted(example)}, the {quoted(mark)} could be a decimal mark or a thousands "
            "separator. Set the decimal mark in the column mapping, or save the numbers plainly."
        )
    if delimiter != ";":
        return mark, []
    return mark, [
        f"Read the {quoted(mark)} in {quoted(example)} as a decimal mark. "
        "If it separates thousands, set the decimal mark in the column mapping."
    ]


def _could_be_whole_thousands(texts: pa.Array) -> bool:
    """Whether values such as 987 stand beside values such as 1.024."""
    patterns = ("[1-9][0-9]{2}", r"[1-9]\.[0-9]{3}")
    return all(pc.any(_matching(texts, pattern)).as_py() for pattern in patterns)


def replication_label(text: str) -> str:
    """One spelling of "1", "1.0", "01" and "Rep 1", so that files pair up; "" if missing."""
    if text.isascii() and text.isdecimal():
        return text.lstrip("0") or "0"
    numbered = numbered_replication(text)
    if numbered and not numbered[0]:
        return numbered[1]
    value = parse_number(text, "." if re.fullmatch(r"\d+,\d{3}|\d+\.000", text) else ",")
    if math.isfinite(value) and value.is_integer():
        return number_text(value)
    return "" if is_missing(text) else text
