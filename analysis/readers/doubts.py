"""An open question about a file, with the mapping that gives each answer."""

import zlib
from collections.abc import Iterable, Mapping

from analysis.notes import Note, Severity, as_note
from analysis.readers.overrides import ColumnMapping, closed_roles, roles_of


class Doubt(Note):
    """The question. A reader raises one by putting it among its notes.

    `answers` holds, under each answer's words, what to add to the file's mapping. The first is
    the reading in use. `files` are those that it is about. `subject` names the question and its
    column, whatever the wording. Saved studies hold it, so it never changes.
    """

    answers: dict[str, ColumnMapping]
    files: tuple[str, ...]

    def __new__(
        cls,
        question: str,
        subject: str = "",
        answers: Mapping[str, ColumnMapping] | None = None,
        files: Iterable[str] = (),
    ) -> "Doubt":
        doubt = super().__new__(cls, question, severity=Severity.QUESTION, subject=subject)
        doubt.answers, doubt.files = dict(answers or {}), tuple(files)
        return doubt

    @property
    def acceptance(self) -> ColumnMapping:
        """Closes the question and leaves every guess as it was. It is short enough to type."""
        return ColumnMapping(accepted=(self.subject or self,))

    def is_settled_by(self, mapping: ColumnMapping) -> bool:
        """Whether the mapping holds an answer, accepts the question, or rules the others out."""
        # Scripts for earlier releases accept a question by its sentence, or by a checksum of that.
        names = (self.subject, self, f"q{zlib.crc32(self.encode(errors='replace')):08x}")
        answers = [*self.answers.values(), *(ColumnMapping(accepted=(n,)) for n in names if n)]
        others = list(self.answers.values())[1:]
        is_ruled_out = bool(others) and all(_contradicts(each, mapping) for each in others)
        return is_ruled_out or any(answer.over(mapping) == mapping for answer in answers)

    @property
    def with_answers(self) -> str:
        """The question, and a line for each answer as it is given in Python."""
        lines = (f"\n  {words}: mapping={mapping!r}" for words, mapping in self.answers.items())
        return "".join([self, *lines])


def _contradicts(answer: ColumnMapping, mapping: ColumnMapping) -> bool:
    stated, closed, given = roles_of(mapping), closed_roles(mapping), mapping.stated()
    added_to = ("roles", "accepted", "missing")
    return any(
        stated[column] != role if column in stated else role in closed
        for column, role in (answer.roles or {}).items()
    ) or any(given.get(f, new) != new for f, new in answer.stated().items() if f not in added_to)


def about(file: str, remark: str) -> Note:
    """The note or doubt, with the file's name before it."""
    named = as_note(remark).prefixed(f"{file}: ")
    return Doubt(named, named.subject, named.answers, [file]) if isinstance(named, Doubt) else named
