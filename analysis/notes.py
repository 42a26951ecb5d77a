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
    START_UP = auto()  # the start of the runs biases a mean; a warm-up is the cure
    PART_CYCLE = auto()
    UNSETTLED = auto()  # too short, or still drifting
    HORIZON = auto()
    COPIES = auto()


class Note(str):
    """A sentence. It is a `str` to callers, but code goes by its `kind` and `severity` alone."""

    kind: Topic
    severity: Severity

    def __new__(
        cls, text: str, kind: Topic = Topic.READING, severity: Severity = Severity.NOTE
    ) -> Self:
        note = super().__new__(cls, text)
        note.kind, note.severity = kind, severity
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
    if isinstance(sentence, Note):
        return sentence.prefixed(before, after)
    return f"{before}{sentence}{after}"


def warning(text: str, kind: Topic) -> Note:
    return Note(text, kind, Severity.WARNING)
