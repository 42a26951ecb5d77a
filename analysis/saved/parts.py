"""One loaded file, and how it stands to those that were loaded before it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto

from analysis.readers import ColumnMapping, Reading


class Relation(StrEnum):
    MORE = auto()
    REPLACEMENT = auto()
    APART = auto()


class Asking(StrEnum):
    NOTHING = auto()
    ANSWERED = auto()
    OFFER = auto()  # the guess is safe, and the other answers are on show
    QUESTION = auto()  # the numbers depend on the guess, so it marks every answer


@dataclass(frozen=True)
class Arrival:
    relation: Relation = Relation.APART
    asking: Asking = Asking.NOTHING
    target: str = ""  # the key of the scenario that a file's lone one goes with
    drop: int = 0  # files that came together share it, and are one round
    why: str = ""
    factors: tuple[str, ...] = ()  # constant columns that set it apart from the earlier files


@dataclass(frozen=True, eq=False)
class Part:
    """One file or example. `mapping` holds only what the user chose; `content` allows a re-read."""

    name: str
    reading: Reading
    content: bytes | None = None
    mapping: ColumnMapping = field(default_factory=ColumnMapping)
    keep_partial: bool = False
    example: str = ""
    parameters: Mapping[str, float] = field(default_factory=dict)
    arrival: Arrival = field(default_factory=Arrival)
