"""Formats 1 to 3 held notes as plain text, and knew an accepted question by its wording."""

import re
from contextlib import suppress
from dataclasses import replace

from analysis.errors import InputError
from analysis.notes import Note, Topic, warning
from analysis.readers import ColumnMapping, read_file
from analysis.readers.doubts import Doubt
from analysis.saved.workspace import Part

# The released wordings. They stay as they are here, whatever the readers come to say.
_HARMLESS = (
    r"Left out .*(of totals or|header is repeated|with no values|having no observations"
    r"|stray cell|no scenario in it|only repeated another)|with numbers above the table"
)
_LOST = (
    r": (Left out|Skipped|Read the sheet|Did not read the sheet|Read only the|The header has more"
    r"|The run was stopped|The report ends early|The file (holds only|is damaged|ends in zero)"
    r'|Experiment "|The interactive run:|The controls, objective|The formulas in|The time in which)'
    r"|holds no plain numbers|has no rows on the sheet"
)
_SUSPECT = r": (ARENA reported|Not joined|The status of)|only ranks|seems a running|them alike"
_BY_WORDING = re.compile(r"q[0-9a-f]{8}|.*\?")


def classified(text: str) -> Note:
    for pattern, kind in ((_SUSPECT, Topic.SUSPECT_DATA), (_LOST, Topic.LOST_DATA)):
        if re.search(pattern, text) and not re.search(_HARMLESS, text):
            return warning(text, kind)
    is_lone = "For an interval across replications" in text
    return Note(text, Topic.ONE_REPLICATION if is_lone else Topic.READING)


def _by_wording(mapping: ColumnMapping) -> list[str]:
    return list(filter(_BY_WORDING.fullmatch, mapping.accepted or ()))


def _other_answers(doubt: Doubt) -> tuple[ColumnMapping, ...]:
    return tuple(doubt.answers.values())[1:]


def with_subjects(part: Part) -> Part:
    """Reads the file again for its questions: one that was not stored as open was accepted.

    Questions are matched by what their answers do, so this still works after a rewording.
    """
    study, old = part.reading.study, _by_wording(part.mapping)
    doubts = [doubt for doubt in study.doubts if isinstance(doubt, Doubt)]
    offered = (answer for doubt in doubts for answer in doubt.answers.values())
    if part.content is None or not (old or any(map(_by_wording, offered))):
        return part
    kept = tuple(name for name in part.mapping.accepted or () if name not in old)
    mapping, subjects = replace(part.mapping, accepted=kept or None), {}
    with suppress(InputError):  # the stored numbers must open even if the file is now refused
        for spare in range(len(old), -1, -1):  # an open question may hold back the next
            asked = read_file(part.name, part.content, mapping, part.keep_partial).study.doubts
            subjects = {_other_answers(d): d.subject for d in asked if isinstance(d, Doubt)}
            closed = [subjects[k] for k in subjects if k not in map(_other_answers, doubts)]
            if not (spare and closed):
                break
            mapping = ColumnMapping(accepted=(closed[0],)).over(mapping)
    for doubt in doubts:
        if subject := subjects.get(_other_answers(doubt)):
            doubt.subject = subject
            doubt.answers |= {
                w: doubt.acceptance for w, a in doubt.answers.items() if _by_wording(a)
            }
    accepted = ColumnMapping(accepted=mapping.accepted)
    reading = replace(part.reading, mapping=accepted.over(part.reading.mapping))
    return replace(part, reading=reading, mapping=accepted.over(part.mapping))
