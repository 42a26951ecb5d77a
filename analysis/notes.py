"""Notes and warnings: sentences that know what they are about, and how much they matter."""

from enum import IntEnum, StrEnum, auto
from typing import Self


class Severity(IntEnum):
    """A warning is never folded away, and a question marks every answer until it is settled."""

    NOTE = auto()
    WARNING = auto()
    QUESTION = auto()


class Topic(StrEnum):
    READING = auto()  # how a file was read
    LOST_DATA = auto()
    SUSPECT_DATA = auto()  # all was read, but it looks wrong
    ONE_REPLICATION = auto()  # and how to make more
    FORMULA = auto()
    START_UP = auto()  # the start of the runs biases a mean; a warm-up is the cure
    PART_CYCLE = auto()
    UNSETTLED = auto()  # too short, or still drifting
    HORIZON = auto()
    COPIES = auto()
    SET_ASIDE = auto()  # many of a scenario's entities never leave
    ROUNDS = auto()  # whether further runs belong with the earlier ones


class Note(str):
    """A sentence. It is a `str` to callers, but code goes by its `kind` and `severity` alone."""

    kind: Topic
    severity: Severity
    subject: str  # the measure that a formula makes, or the name under which a question is accepted

    def __new__(
        cls,
        text: str,
        kind: Topic = Topic.READING,
        severity: Severity = Severity.NOTE,
        subject: str = "",
    ) -> Self:
        note = super().__new__(cls, text)
        note.kind, note.severity, note.subject = kind, severity, subject
        return note

    def prefixed(self, before: str, after: str = "") -> Self:
        """The same note within further words, such as a file's name."""
        longer = str.__new__(type(self), f"{before}{self}{after}")
        vars(longer).update(vars(self))
        return longer


class WarmupWarning(Note):
    """A warning that a warm-up of `warmup` cures. `timed` says which clock that is on."""

    warmup: float
    timed: bool

    @classmethod
    def of(cls, text: str, kind: Topic, warmup: float, timed: bool) -> Self:
        note = cls(text, kind, Severity.WARNING)
        note.warmup, note.timed = warmup, timed
        return note


def within(before: str, sentence: str, after: str = "") -> str:
    """The sentence among further words. A note keeps its type."""
    return as_note(sentence).prefixed(before, after)


def warning(text: str, kind: Topic, subject: str = "") -> Note:
    return Note(text, kind, Severity.WARNING, subject)


def as_note(text: str, severity: Severity = Severity.NOTE) -> Note:
    return text if isinstance(text, Note) else Note(text, severity=severity)
