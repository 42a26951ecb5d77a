"""What the user has decided about a study: their assumptions and their questions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Protocol, TypeVar

from analysis.data.study import Study
from analysis.errors import InputError
from analysis.numeric import check_share, check_warmup
from analysis.printing import Result
from analysis.warmup.cycles import AUTO, Period

T = TypeVar("T")

AT_LEAST, AT_MOST = "at least", "at most"
Side = tuple[str, str]  # of a constraint: a measure, and AT_LEAST or AT_MOST


class Cache(Protocol):
    def get(self, key: Hashable, work: Callable[[], T]) -> T: ...


class _Unbounded:
    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = work()
        return self._kept[key]


@dataclass(frozen=True)
class Theory:
    """A queueing model to check against. Each input is a number, or the name of a factor."""

    queue: str = ""
    inputs: Mapping[str, float | str] = field(default_factory=dict)
    means: tuple[str, ...] = ()  # the inputs that are mean times, and not rates
    unit: str = ""  # of time, if it is not the measures' own
    figures: Mapping[str, str] = field(default_factory=dict)  # by the measure that each predicts

    @property
    def factors(self) -> set[str]:
        return {given for given in self.inputs.values() if isinstance(given, str)}


@dataclass(frozen=True)
class Questions:
    """All go by name, and so wait for data that they fit. None is what the files state."""

    objective: str | None = None
    larger_is_better: Mapping[str, bool] = field(default_factory=dict)
    constraints: Mapping[Side, float] | None = None
    moved: Mapping[Side, float] = field(default_factory=dict)  # the files' constraints, changed
    close_enough: Mapping[str, float] = field(default_factory=dict)  # by objective
    baseline: str | None = None
    observed: Mapping[tuple[str, str], Any] = field(default_factory=dict)  # by scenario and measure
    tolerances: Mapping[str, float | str] = field(default_factory=dict)  # for those; may be "5%"
    tolerance_percent: float = 0.0  # where a measure has none of its own
    paired_days: bool = False
    theory: Theory = field(default_factory=Theory)


@dataclass(frozen=True, eq=False)
class Work(Result):
    """The fields of `Analysis`, which documents them. Every key of `_cache` holds its inputs."""

    study: Study = field(repr=False)
    level: float = 0.95
    warmup: float = 0.0
    paired: bool | Mapping[str, bool] | None = None
    _: KW_ONLY
    terminating: bool | None = None
    period: Period = AUTO
    warmup_observations: float | None = None
    period_observations: Period = None
    key_measures: Sequence[str] | None = None
    real_system: str | None = None
    include_all: bool = False
    _questions: Questions = field(default_factory=Questions, repr=False)
    _cache: Cache = field(default_factory=_Unbounded, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.study, Study):
            raise InputError("An analysis needs a study. Read the files first, with read().")
        check_share(self.level)
        check_warmup(self.warmup)
        check_warmup(self.warmup_observations or 0)
        if isinstance(self.paired, Mapping):
            object.__setattr__(self, "paired", dict(self.paired))
        if self.key_measures is not None:
            object.__setattr__(
                self, "key_measures", tuple(map(self.study.named, self.key_measures))
            )
        if self.real_system is not None:
            self.study[self.real_system]  # refuses an unknown name
