"""The lines of a SIMAN summary report, in English or Portuguese."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from analysis.data.measures import CORRELATED, INSUFFICIENT
from analysis.readers import names
from analysis.readers.formats.arena.messages import CONTROLLER, clock, without_prompts
from analysis.readers.formats.arena.runs import HalfWidth, stored_half_width
from analysis.readers.tables.numbers import is_number, parse_number

_NAME_WIDTH = 42
_FIELD_COUNTS = {"tally": 5, "time-persistent": 5, "counter": 2, "output": 1, "frequency": 4}
# The dots stand for accents, which a wrong encoding turns into one or two other characters.
_SECTIONS = {
    "tally": r"TALLY VARIABLES|VARI.{1,2}VEIS DE REGISTRO",
    "time-persistent": r"(DISCRETE|CONTINUOUS)-CHANGE VARIABLES|VARI.{1,2}VEIS DISCRETAS",
    "counter": r"COUNTERS|CONTADORES",
    "output": r"OUTPUTS|RESULTADOS",
    "frequency": r"FREQUENCIES|FREQ\w{1,3}.{0,2}NCIAS",
}
_LINES = {
    "title": r"ARENA Simulation Results",
    "block": r"(?:Summary for|Sum.{1,2}rio para) Replica\S+ (\d{1,9}) (?:of|de) (\d{1,9})",
    "summary": r"Output Summary for \d|Resumo de resultados para \d",
    "next": r"Beginning replication \d|Iniciando replica",
    "ended": r"(?:Replication ended at time|Replica.{2,4}o terminada no tempo de) ?: ?(\S+)",
    "cleared": r"Statistics were cleared at time ?: ?(\S+)",
    "unit": r"(?:Base Time Units|Unidade de Tempo Base) ?: ?(\w+)",
    "error": r"A runtime error was detected at time (\S+)",
    "paused": rf"{CONTROLLER}|A runtime error|ERROR:",
    "finished": r"Simulation run (?:time|complete)|Simula.{2,4}o completada|Tempo (?:d. )?exec",
    "heads": r"Identifi(?:er|cador) \D*$",
    **{section: f"(?:{title})$" for section, title in _SECTIONS.items()},
}
_LINE = re.compile("|".join(f"(?P<{k.replace('-', '_')}>{p})" for k, p in _LINES.items()), re.I)
_WORD_FIELD = re.compile(r"--|\(\w+\.?\)|Infinit\w|\*+|-?1\.#\w+", re.IGNORECASE)
_UPPER_HEADS = re.compile(r"--[^\W\d]+--\D*")  # FREQUENCIES has two lines of column heads
_MARKS = {"(insuf": INSUFFICIENT, "(corr": CORRELATED}

Key = tuple[str, str, int]  # section, name, and which one of that name


@dataclass
class Block:
    """One replication's report."""

    number: int
    planned: int
    pause: float | None  # when the run was last halted before it; NaN if that is not said
    end: str = ""
    closed: bool = False  # whether ARENA went on to another replication or to its summary
    values: dict[Key, tuple[float, HalfWidth]] = field(default_factory=dict)
    shares: dict[str, dict[str, float]] = field(default_factory=dict)  # by statistic and category
    seen: Counter[tuple[str, str]] = field(default_factory=Counter)

    def numbered(self, group: str, name: str) -> str:
        """Long names are cut, so two in a group can come to be the same."""
        self.seen[group, name] += 1
        return f"{name} ({self.seen[group, name]})" if self.seen[group, name] > 1 else name

    @property
    def was_stopped(self) -> bool:
        """A run that is only paused goes on, and ends later than its last prompt."""
        return self.pause is not None and not clock(self.end) > self.pause * (1 + 1e-7)


@dataclass
class Report:
    blocks: list[Block] = field(default_factory=list)
    unit: str = ""
    cleared: str = ""
    finished: bool = False
    unknown_sections: dict[str, None] = field(default_factory=dict)
    unreadable: list[str] = field(default_factory=list)
    _section: str = ""
    _title: str = ""
    _frequency: str = ""
    _in_block: bool = False
    _pause: float | None = None

    def take(self, line: str) -> None:
        line, prompt = without_prompts(line)
        if prompt is not None:
            self._pause = prompt
        text = " ".join(line.split())
        if _UPPER_HEADS.fullmatch(text):
            return
        if match := _LINE.match(text):
            found = [group for group in match.groups() if group is not None]
            self._take_marker(str(match.lastgroup).replace("_", "-"), found[1:])
        elif text.strip("_- `") and self._section and prompt is None:
            take_row = self._take_share if self._section == "frequency" else self._take_statistic
            if not take_row(line) and any(map(is_number, text.split()[1:])):
                self.unreadable.append(text)
        if text:
            self._title = text

    def _take_marker(self, kind: str, found: list[str]) -> None:
        if kind == "heads":
            if self._in_block and not _LINE.match(self._title):
                self.unknown_sections[self._title], self._section = None, ""
            return
        self._section = kind if kind in _SECTIONS and self._in_block else ""
        if kind == "block":
            self.blocks.append(Block(int(found[0]), int(found[1]), self._pause))
            self._in_block, self._pause, self._frequency, self.finished = True, None, "", False
        elif kind == "ended" and self._in_block:
            self.blocks[-1].end = found[0]
        elif kind in ("summary", "next") and self._in_block:
            self.blocks[-1].closed, self._in_block = True, False
        elif kind == "unit":
            self.unit = names.time_unit(found[0])
        elif kind == "cleared":
            self.cleared = found[0]
        elif kind == "error":
            self._pause = clock(found[0])
        elif kind == "paused" and self._pause is None:
            self._pause = math.nan
        elif kind == "finished":
            self.finished = True
        if kind in ("next", "finished"):
            self._pause = None  # it was on the clock of the replication before

    def _take_statistic(self, line: str) -> bool:
        row = _split_row(line, _FIELD_COUNTS[self._section])
        if row is None:
            return False
        name, cells = names.clean(row[0]), row[1]
        block = self.blocks[-1]
        block.seen[self._section, name] += 1
        unobserved = self._section == "tally" and parse_number(cells[-1]) == 0
        block.values[self._section, name, block.seen[self._section, name]] = (
            math.nan if unobserved else _number(cells[0]),
            _half_width(cells[1]) if self._section in ("tally", "time-persistent") else None,
        )
        return True

    def _take_share(self, line: str) -> bool:
        """The statistic is named only beside its first category."""
        row = _split_row(line, _FIELD_COUNTS["frequency"])
        if row is None:
            return False
        name, category = _split_labels(row[0])
        block = self.blocks[-1]
        if name:
            self._frequency = block.numbered("frequency", name)
        if not (self._frequency and category):
            return False
        shares = block.shares.setdefault(self._frequency, {})
        shares[block.numbered(self._frequency, category)] = _number(row[1][2])
        return True


def parse(lines: Iterable[str]) -> Report:
    report = Report()
    for line in lines:
        # A last line without its line end may stop in the middle of a number.
        if line.endswith(("\n", " ")) or _LINE.match(line.strip()):
            bare = line.rstrip().rstrip(",;")
            report.take(bare[1:-1] if bare[:1] == bare[-1:] == '"' else bare)
    return report


def _split_row(line: str, count: int) -> tuple[str, list[str]] | None:
    """Fields are counted from the right, which survives a change of spacing or encoding."""
    for name, *cells in (
        line.rsplit(None, count),
        [line[:_NAME_WIDTH], *line[_NAME_WIDTH:].split()],
    ):
        if len(cells) == count and all(is_number(c) or _WORD_FIELD.fullmatch(c) for c in cells):
            return (name, cells) if name.strip() else None
    return None


def _split_labels(labels: str) -> tuple[str, str]:
    """A frequency's name, which may be blank, and its category. Both can hold spaces."""
    if "\t" in labels or len(labels) <= _NAME_WIDTH:
        name, category = ["", *re.split(r"\t| {2,}", labels)][-2:]
    else:
        name, category = labels[:_NAME_WIDTH], labels[_NAME_WIDTH:]
    return names.clean(name), names.clean(category)


def _number(cell: str) -> float:
    return parse_number(cell.replace(",", "."))


def _half_width(cell: str) -> HalfWidth:
    marks = (mark for start, mark in _MARKS.items() if cell.casefold().startswith(start))
    return next(marks, None) or stored_half_width(_number(cell))
