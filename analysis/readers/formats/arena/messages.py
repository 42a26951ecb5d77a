"""What SIMAN writes into a report while it runs: prompts, errors and warnings."""

import itertools
import re
import textwrap

from analysis.readers import names
from analysis.readers.tables.numbers import parse_number
from analysis.readers.wording import suspect

CONTROLLER = r"SIMAN Run Controller|Controlador de execu\S+ do SIMAN"
_TIME = r"(\d{1,15}[.,]\d{0,15}(?:E[+-]?\d{1,3})?)"
# Such as "333.75 Minutes>". It has no line end, so whatever is printed next follows on its line.
_PROMPT = re.compile(rf"\s*{_TIME}(?: [^\W\d]+)?(?: \([^()]{{0,80}}\))?>", re.I)
_LATE_PROMPT = re.compile(rf"(?<![\d.]){_TIME} ([^\W\d]{{1,10}})>", re.I)
FAULT = r"A runtime (?:error|warning) was detected"
# In any language, a fault is a ruled box that opens with a code.
_FAULT = re.compile(rf"^-{{20,}}\s{{1,9}}\d+:\w+\s{{1,9}}(.*)|({FAULT}.*)", re.I | re.M)
_END_OF_MESSAGE = re.compile(rf"-{{20,}}|Possible causes|{CONTROLLER}|ARENA Simulation", re.I)
_BLOCK_LISTING = re.compile(r"^ *\*.*(\n.*\S.*)*?(; *$|(?=\n\s*$))|^ *Entity: *\d+ *$", re.M)
_WARNING = re.compile(r"warning|aviso|advert", re.I)
_MOST_FAULTS = 1000
_MOST_QUOTED = 3


def without_prompts(line: str) -> tuple[str, float | None]:
    """The rest of the line, and the simulation time of its last prompt, if it has any."""
    if ">" not in line:
        return line, None
    time, start = None, 0
    while match := _PROMPT.match(line, start):
        time, start = match[1], match.end()
    rest = line[start:]
    for match in _LATE_PROMPT.finditer(rest):
        if names.time_unit(match[2]):
            time, line, start = match[1], rest, match.end()
    return line[start:], None if time is None else clock(time)


def clock(text: str) -> float:
    return parse_number(text.replace(",", "."))


def fault_notes(report: str) -> list[str]:
    """Quotes the errors, then the warnings, each once."""
    notes: dict[tuple[bool, str], str] = {}
    for match in itertools.islice(_FAULT.finditer(report), _MOST_FAULTS):
        opening = match[1] or match[2] or ""
        body = _END_OF_MESSAGE.split(report[match.end() : match.end() + 2000])[0]
        message = names.clean(_BLOCK_LISTING.sub("", body.replace("\r", ""))) or opening
        message = textwrap.shorten(message, 200, placeholder="...")
        is_warning = bool(_WARNING.search(opening))
        time = re.search(_TIME, opening)
        when = f" at time {time[1]}" if time else ""
        kind = "warning" if is_warning else "error"
        note = suspect(f'ARENA reported a run-time {kind}{when}: "{message}"')
        notes.setdefault((is_warning, re.sub(r"\d+", "", message)), note)
    return [notes[key] for key in sorted(notes, key=lambda key: key[0])][:_MOST_QUOTED]
