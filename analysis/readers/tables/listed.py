"""The numbers of one measure, typed or pasted into a box that keeps no line ends."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.printing import counted
from analysis.readers.tables.delimited import cells_in_a_row
from analysis.readers.tables.numbers import decimal_mark, is_number, number_text, parse_numbers
from analysis.readers.wording import quoted

WIDEST = 4  # columns
MORE_ALIKE = 3  # how much less the values must spread, for a space to pass for a thousands mark
_FIXED_SPACE = re.compile(r"(?<=\d)[\u00a0\u202f](?=\d{3})")  # how Excel groups thousands
_SPACE_IN_NUMBER = re.compile(r"(?<![\d.,])([1-9]\d?) (?=\d{3}(?!\d))| (?=0\d\d(?!\d))")


@dataclass(frozen=True)
class Listed:
    """`values` is the likelier reading, if there is one. `answers` give each as certain text."""

    values: list[float]
    question: str = ""
    answers: Mapping[str, str] = field(default_factory=dict)


def listed_numbers(text: str) -> Listed:
    """Never asks about numbers that only semicolons part."""
    text = _FIXED_SPACE.sub("", text).strip().rstrip(",")
    if ";" in text and all(map(is_number, cells := re.split(r"\s*;\s*", text.rstrip(";")))):
        return Listed(_numbers(cells, ";").tolist())
    if not text.strip(" ,;"):
        return Listed([])
    cells = _cells(text)
    if "," in text and is_number(text) and " " not in text:
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
            readings = [_numbers([text.replace(",", mark)], ";") for mark in ("", ".")]
            return _asked("The comma could mark thousands or decimals.", readings, guess=False)
        if "." not in text and len(cells) > 2:
            readings = [_numbers(cells, ";"), _numbers([text], ";")]
            return _asked("The commas could separate values, or mark thousands.", readings)
        cells = [text]
    values = _numbers(cells, ";" if "," in text else " ")
    if columns := _as_columns(text, values):
        return columns
    if _are_years(values) and len(values) > 2:
        return _asked("These look like years. Paste the column beside them.", [values], guess=False)
    joined = _SPACE_IN_NUMBER.sub(r"\1", text)
    cells = _cells(joined) if " " in joined else [joined]
    if joined != text and all(map(is_number, cells)):
        fewer = _numbers(cells, ";")
        if re.search(r" 0\d\d", text) or MORE_ALIKE * _spread(fewer) < _spread(values):
            whole = [_numbers([text], ";")] if len(fewer) > 1 and is_number(text) else []
            return _asked(
                "A space could separate values, or mark thousands.", [fewer, values, *whole]
            )
    return Listed(values.tolist())


def _cells(text: str) -> list[str]:
    """Without the headings, unless a number may be part of the last, as in "Server 1"."""
    cells = cells_in_a_row(text.replace("\t", " ")) or re.findall(r"[^\s;]+", text)
    cells = list(filter(None, (cell.strip(",") for cell in cells))) or [text]
    body = cells[next((place for place, cell in enumerate(cells) if re.search(r"\d", cell)), 0) :]
    is_in_heading = body and body[0].isdecimal() and not any(map(str.isdecimal, body[1:]))
    return body if len(body) > 1 and not is_in_heading else cells


def _numbers(cells: list[str], delimiter: str) -> Floats:
    texts = pa.array([cell.encode(errors="replace").decode() for cell in cells], pa.string())
    try:
        values = parse_numbers(texts, decimal_mark([texts], delimiter)[0])
    except InputError as error:
        raise InputError(
            "A point or a comma could mark decimals or thousands. Leave out those for thousands, "
            "and write 1.25 for 1.250."
        ) from error
    if not np.isfinite(values).all():
        wrong = quoted(cells[int(np.argmin(np.isfinite(values)))][:40])
        raise InputError(f"Each observed value must be a number, such as 4.5; got {wrong}.")
    return values


def _as_columns(text: str, values: Floats) -> Listed | None:
    """A spreadsheet's cells come with tabs. Without those, only a column that counts up tells."""
    tabs = [row.count("\t") for row in re.split(r"[ \r\n]+", text) if "\t" in row]
    is_pasted = len(tabs) > 1
    for width in [tabs[-1] + 1] if is_pasted else range(2, WIDEST + 1):
        if len(values) % width:
            if is_pasted:
                raise InputError("These look like several columns, with gaps. Paste only one.")
            continue
        first, *rest = columns = list(values.reshape(-1, width).T)
        if not (_are_years(first) or (_counts_up(first) and first[0] <= 1 and len(first) > 2)):
            if is_pasted:
                return _asked(f"These are {width} columns.", [*columns[:WIDEST], values], False)
        elif is_pasted and width == 2:
            return Listed(rest[0].tolist())
        elif not _are_years(values):
            is_likely = is_pasted or _are_years(first) or len(first) > 4 or (values % 1).any()
            readings = [*rest[:WIDEST], values] if is_likely else [values, *rest]
            question = f"{_shown(first)} could number the rows of a table."
            return _asked(question, readings, guess=width == 2 or not is_likely)
    return None


def _counts_up(values: Floats) -> bool:
    return len(values) > 1 and values[0] % 1 == 0 and bool((np.diff(values) == 1).all())


def _are_years(values: Floats) -> bool:
    steps = set(np.diff(values))
    return 1950 <= values[0] <= 2100 and values[0] % 1 == 0 and steps in ({1}, {-1})


def _spread(values: Floats) -> float:
    return float(np.abs(values).max() / max(np.abs(values).min(), 1))


def _shown(values: Floats) -> str:
    return "; ".join(map(number_text, values[:3].tolist())) + ("…" if len(values) > 3 else "")


def _asked(question: str, readings: list[Floats], guess: bool = True) -> Listed:
    answers = {
        f"{counted(len(each), 'value')}: {_shown(each)}": "; ".join(
            # 1.250 could be taken for thousands, and 1.2500 cannot.
            re.sub(r"\.\d{3}$", r"\g<0>0", number_text(value))
            for value in each.tolist()
        )
        for each in readings
    }
    taken = f" It was read as {next(iter(answers))}" if guess else ""
    way_out = "Choose a reading, or put semicolons between the values."
    said = f"{question}{taken}{'.' if taken[-1:].isdigit() else ''} {way_out}"
    return Listed(readings[0].tolist() if guess else [], said, answers)
