"""The SIMAN summary report (.out)."""

import io
import math
import re

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.formats.arena import messages, runs
from analysis.readers.formats.arena.partial import STOPPED, STOPPED_OR_CUT
from analysis.readers.formats.arena.report_lines import Block, Report, parse
from analysis.readers.formats.arena.runs import Run, Statistic, unit_of
from analysis.readers.formats.refusals import is_trace
from analysis.readers.source import Reading, Source
from analysis.readers.wording import listed, lost, quoted

# At the start of a line, or after a prompt.
_SIGNS = re.compile(
    r'(?:^|>)[ \t"]*(?:ARENA\s+Simulation\s+Results|Summary\s+for\s+Replication\s+\d+\s+of'
    rf"|{messages.CONTROLLER}|{messages.FAULT} at time)",
    re.IGNORECASE | re.MULTILINE,
)
_RULE = re.compile(r'^[ "]*_{20}', re.MULTILINE)  # below the heads of a section
_FIELDS = re.compile(r"[^\s,;][,;\t]+[^\s,;]")
_TOP_LINES = 40
_ENDS_EARLY = "The report ends early, so its last replication may lack some statistics."


def recognises(source: Source) -> bool:
    """A table or a trace may quote the same words in a cell."""
    head = source.head.replace("\r", "\n")
    if not _SIGNS.search(head) or is_trace(head):
        return False
    lines = [line for line in head.splitlines() if line.strip()][:_TOP_LINES]
    is_table = 2 * sum(bool(_FIELDS.search(line)) for line in lines) > len(lines)
    return not is_table or bool(_RULE.search(head))


def read(source: Source) -> Reading:
    assert source.text
    text = source.text.utf8.decode()
    report, faults = parse(io.StringIO(text, newline=None)), messages.fault_notes(text)
    blocks = [block for block in report.blocks if block.values or block.shares]
    if not blocks and faults:
        raise InputError(f"This report holds no statistics. {faults[0]} Mend that, and run again.")
    if not blocks:
        raise InputError(
            "This ARENA report holds no statistics, or is in a language other than English or "
            "Portuguese. Let a replication finish, or upload the .db or _rpt.xlsm report."
        )
    notes = [*faults, *source.text.notes, *_report_notes(report)]
    found = [_run(own, report.unit, notes) for own in _distinct_runs(blocks, notes)]
    runs.name_runs(found, source, notes)
    return runs.reading(source, "ARENA report", found, notes)


def _moment(time: str, unit: str) -> str:
    return f"{time.removesuffix('.0')} {unit}".strip()


def _report_notes(report: Report) -> list[str]:
    notes = []
    if report.cleared:
        when = _moment(report.cleared, report.unit)
        notes.append(f"ARENA has already applied a warm-up of {when} to these results.")
    if report.unknown_sections:
        notes.append(lost(f"Skipped the section {listed(report.unknown_sections)}."))
    if report.unreadable:
        count = counted(len(report.unreadable), "unreadable line")
        notes.append(lost(f"Skipped {count}, such as {quoted(report.unreadable[0])}."))
    last = report.blocks[-1]
    if not (report.finished or last.closed or last.was_stopped):
        notes.append(lost(_ENDS_EARLY))
    return notes


def _distinct_runs(blocks: list[Block], notes: list[str]) -> list[list[Block]]:
    """A replication number that does not rise starts another run."""
    found: list[list[Block]] = []
    for block in blocks:
        if not found or block.number <= found[-1][-1].number:
            found.append([])
        found[-1].append(block)
    distinct = list({repr([(b.values, b.shares) for b in run]): run for run in found}.values())
    if len(distinct) < len(found):
        notes.append("The file holds the same report more than once. It is counted once.")
    return distinct


def _stop(blocks: list[Block], unit: str) -> str:
    *earlier, last = blocks
    # A shorter replication alone proves nothing: a model can end on a condition.
    if last.closed or {block.end for block in earlier} == {last.end}:
        return ""
    if last.was_stopped:
        return f"{STOPPED} at {_moment(last.end, unit)}" if last.end else STOPPED
    return STOPPED_OR_CUT if last.number < last.planned else ""


def _run(blocks: list[Block], unit: str, notes: list[str]) -> Run:
    keys = list(dict.fromkeys(key for block in blocks for key in block.values))
    first_sections = {title: section for section, title, _ in reversed(keys)}
    titles = names.distinct(
        title if first_sections[title] == section else f"{title} ({section})"
        for section, title, _ in keys
    )
    if shared := dict.fromkeys(title for _, title, occurrence in keys if occurrence > 1):
        notes.append(
            f"ARENA cuts long names, so several statistics are called {listed(shared, 3)}. "
            "They are numbered in the report's order."
        )
    statistics = {title: Statistic(unit_of(title, unit)) for title in titles}
    by_key = dict(zip(keys, statistics.values(), strict=True))
    run = Run("", blocks[-1].planned, _stop(blocks, unit), statistics)
    for block in blocks:
        for key, (value, half_width) in block.values.items():
            by_key[key].record(block.number, value, half_width)
            # A report lists a tally even with no observations; one that is absent was cut off.
            by_key[key].may_be_unobserved |= key[0] == "tally" and math.isnan(value)
        for name, shares in block.shares.items():
            run.frequencies.setdefault(name, {})[block.number] = shares
    return run
