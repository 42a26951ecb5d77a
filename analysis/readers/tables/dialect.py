"""Works out what separates the fields of a text table, and splits lines by it."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from analysis.errors import InputError
from analysis.readers.tables.numbers import is_missing, is_number
from analysis.readers.tables.quantities import parse_quantity
from analysis.readers.tables.stamps import is_stamp

SPACES = " "
NONE = "\x1f"  # for one column: a separator that text does not hold
FILLER = "` \t\x1a"  # a line of only these is blank: code fences, and DOS's end of file
_COMMAS_NOTE = (
    "Read the commas as {}. If that is wrong, set the decimal mark in the column mapping."
)


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    wrapped: bool = False  # whether whole rows are in quotes, as after a trip through Excel
    notes: tuple[str, ...] = ()

    def rows(self, lines: Iterable[str]) -> Iterator[list[str]]:
        if self.delimiter == SPACES:
            lines = (line.replace("\t", " ").removeprefix("# ").strip() for line in lines)
        try:
            for row in self._split(lines):
                yield next(self._split(row), []) if self.wrapped and len(row) == 1 else row
        except csv.Error as error:
            raise InputError(
                "A quotation mark is never closed, or a line is far too long for a table. "
                "Save the table again as CSV."
            ) from error

    def _split(self, lines: Iterable[str]) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)


def find_dialect(lines: Sequence[str], decimal: str | None) -> Dialect:
    lines = [line.rstrip("\r\n") for line in lines if line.strip() and not line.startswith("```")]
    if declared := re.fullmatch(r'"?sep=([\t!#-~])"?[,;\t]*', "".join(lines[:1]), re.IGNORECASE):
        return Dialect(declared[1])
    body = [line for line in lines if re.search(r"\d", line)][-40:] or lines
    wrapped = 2 * sum(map(_is_wrapped, body)) > len(body)
    for delimiter in "\t;|":
        if _splits_most(Dialect(delimiter, wrapped), body):
            return Dialect(delimiter, wrapped)
    if 2 * sum(is_number(line.strip(' "')) for line in body) > len(body):
        return _for_lines_like_numbers(lines, body, decimal)
    if 2 * sum(map(_is_one_quantity, body)) > len(body) and not _heads_columns(lines[0]):
        return Dialect(NONE)
    if 2 * sum(map(_is_spaced_numbers, body)) > len(body):
        return Dialect(SPACES)
    if _splits_most(Dialect(",", wrapped), body):
        return Dialect(",", wrapped)
    spaced = sum(any(map(is_number, line.split())) and len(line.split()) > 1 for line in body)
    return Dialect(SPACES if 2 * spaced > len(body) else NONE)


def _is_wrapped(line: str) -> bool:
    inside = re.fullmatch(r'"((?:[^"]|"")*)"', line)
    return bool(inside and re.search("[,;\t]", inside[1]) and not is_number(inside[1]))


def _is_one_quantity(line: str) -> bool:
    return bool(parse_quantity(line.strip(' "')))


def _heads_columns(line: str) -> bool:
    """Below "Run,Wait", a line such as "1,5 min" is two cells."""
    return "," in line and not _is_one_quantity(line)


def _splits_most(dialect: Dialect, lines: Sequence[str]) -> bool:
    # Quoted cells go first: a name may hold any separator.
    bare = lines if dialect.wrapped else [re.sub(r'"[^"]*"', "x", line) for line in lines]
    return 2 * sum(dialect.delimiter in line for line in bare) > len(lines)


def _is_spaced_numbers(line: str) -> bool:
    cells = line.split()
    if len(cells) < 2 or is_stamp(line.strip()) or any(cell.endswith(",") for cell in cells):
        return False
    if "," in line and cells[1].startswith("("):  # as in 1,21 (14)
        return False
    return all(is_number(cell) or is_missing(cell) for cell in cells)


def _for_lines_like_numbers(
    lines: Sequence[str], body: Sequence[str], decimal: str | None
) -> Dialect:
    """Lines such as "1,5" or "1 250" are one number or two."""
    numbers = [line.strip() for line in body if is_number(line.strip())]
    heads = [line for line in lines if not is_number(line.strip(' "'))][:1]
    first_line_is_head = bool(heads) and heads[0] == lines[0]
    for delimiter in ("\t", ";", ","):  # one column may run on after the others have ended
        if any(sum(map(is_number, line.split(delimiter))) > 1 for line in lines) and (
            delimiter != "," or (first_line_is_head and "," in heads[0])
        ):
            return Dialect(delimiter)
    if numbers and all(" " in line for line in numbers) and _counts_up(numbers, " "):
        return Dialect(SPACES)
    if not numbers or not all("," in line for line in numbers):
        return Dialect(NONE)
    if any("," in line for line in lines if not is_number(line.strip())):
        return Dialect(",")
    if first_line_is_head or decimal == ",":
        return Dialect(NONE)
    if decimal == "." and not all(re.search(r",\d{3}\b", line) for line in numbers):
        return Dialect(",")
    if _counts_up(numbers, ","):
        return Dialect(",", notes=(_COMMAS_NOTE.format("separating two columns"),))
    return Dialect(NONE, notes=(_COMMAS_NOTE.format("part of the numbers"),))


def _counts_up(lines: Sequence[str], delimiter: str) -> bool:
    """Whether the first fields rise as observation numbers or times do."""
    firsts = [line.partition(delimiter)[0] for line in lines]
    if len(firsts) < 3 or not all(first.isdecimal() for first in firsts):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(firsts)}
    return min(steps) > 0 and (len(steps) == 1 or len(firsts) >= 8)
