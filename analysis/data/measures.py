"""The four kinds of measure."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from analysis.data.runs import Run, Steps
from analysis.errors import InputError
from analysis.numeric import Floats, frozen, t_critical
from analysis.printing import counted

if TYPE_CHECKING:
    from analysis.data.formulas.recipe import Recipe

# What ARENA prints in place of a half-width, and the only level at which it prints one.
INSUFFICIENT = "(Insuf)"
CORRELATED = "(Corr)"
ARENA_LEVEL = 0.95


class Kind(StrEnum):
    TALLY = "tally"
    TIME_PERSISTENT = "time-persistent"
    PER_REPLICATION = "per-replication"
    SUMMARY = "summary"


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class ReplicationMeasure:
    """One finite value for each labelled replication. A missing replication has no entry."""

    labels: tuple[str, ...]
    values: Floats
    unit: str = ""
    # False when the labels are only ranks, as when a column was sorted on its own.
    pairable: bool = True
    # ARENA's batch-means half-width within a lone replication: a number, INSUFFICIENT or
    # CORRELATED. It says nothing about a mean across replications, so with several it is dropped.
    arena_half_width: float | str | None = None
    left_out: int = 0  # replications that were made, but have no finite value
    kind: ClassVar[Kind] = Kind.PER_REPLICATION

    def __post_init__(self) -> None:
        values = self.values
        # A large export has 200,000 measures, cut from one array that is frozen already.
        if not isinstance(values, np.ndarray) or values.flags.writeable:
            object.__setattr__(self, "values", frozen(values))
        if len(self.labels) != len(values):
            raise InputError(f"Got {len(values)} values for {len(self.labels)} replications.")
        if self.arena_half_width is not None and len(values) != 1:
            object.__setattr__(self, "arena_half_width", None)

    def __repr__(self) -> str:
        mean = _figure(self.values.mean() if self.labels else math.nan, self.unit)
        own = self.arena_half_width
        shown = own if own is None or isinstance(own, str) else _figure(own)
        remark = f", ARENA's half-width {shown}" if shown else ""
        return (
            f"<ReplicationMeasure: {counted(len(self.labels), 'replication')}, mean {mean}{remark}>"
        )

    def replications(self, warmup: float = 0.0) -> "ReplicationMeasure":
        """Itself: the simulator has already applied whatever warm-up these values had."""
        return self

    def arena_half_width_at(self, level: float) -> float:
        """NaN where there is none. ARENA keeps its number of batches back, so no other level."""
        own = self.arena_half_width
        if own is None or isinstance(own, str) or not math.isclose(level, ARENA_LEVEL):
            return math.nan
        return own


@dataclass(frozen=True, eq=False, repr=False)
class SeriesMeasure:
    """Every observation of each replication: all tallies, or all time-persistent."""

    runs: tuple[Run, ...]
    unit: str = ""
    time_unit: str = ""

    def __post_init__(self) -> None:
        if len({(type(run), run.times is None) for run in self.runs}) != 1:
            raise InputError(
                "A measure needs replications of one kind: all tallies or all time-persistent, "
                "and all with times or all without. Read the files with the same mapping."
            )

    def __repr__(self) -> str:
        size = sum(len(run.values) for run in self.runs)
        unit = f" in {self.unit}" if self.unit else ""
        runs = counted(len(self.runs), "replication")
        return f"<SeriesMeasure: {self.kind}, {runs}, {size:,} values{unit}>"

    @property
    def kind(self) -> Kind:
        return Kind.TIME_PERSISTENT if isinstance(self.runs[0], Steps) else Kind.TALLY

    @property
    def timed(self) -> bool:
        return self.runs[0].times is not None

    def replications(self, warmup: float = 0.0) -> ReplicationMeasure:
        """Each replication's mean after the warm-up, leaving out those that it swallows whole."""
        means = [(run.label, run.mean(warmup)) for run in self.runs]
        kept = [(label, mean) for label, mean in means if not math.isnan(mean)]
        labels = tuple(label for label, _ in kept)
        return ReplicationMeasure(labels, frozen([mean for _, mean in kept]), self.unit)


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class DerivedMeasure(ReplicationMeasure):
    """A formula's value in each replication. Its own `values` are those without a warm-up."""

    sources: tuple[SeriesMeasure, ...] = ()  # whose observations it reads
    recipe: "Recipe | None" = None

    def replications(self, warmup: float = 0.0) -> ReplicationMeasure:
        """The values alone, without the recipe."""
        return self.recipe.after(warmup if self.sources else 0.0) if self.recipe else self


@dataclass(frozen=True, eq=False, repr=False)
class DerivedSeries(SeriesMeasure):
    """A formula at each observation of one long run. It has its source's horizon and cycle."""

    source: SeriesMeasure = field(kw_only=True)


@dataclass(frozen=True, slots=True, repr=False)
class SummaryMeasure:
    """A mean that the simulator worked out. `level` is the confidence of its half-width."""

    mean: float
    half_width: float | None = None
    n: int | None = None
    level: float = 0.95
    unit: str = ""
    kind: ClassVar[Kind] = Kind.SUMMARY

    def __repr__(self) -> str:
        parts = [counted(self.n, "replication")] if self.n else []
        parts.append(f"mean {_figure(self.mean, self.unit)}")
        if self.half_width is not None:
            parts.append(f"{self.level * 100:g}% half-width {_figure(self.half_width)}")
        return f"<SummaryMeasure: {', '.join(parts)}>"

    def half_width_at(self, level: float) -> float:
        """NaN where there is none, or where a change of level would need the unknown n."""
        if self.half_width is None:
            return math.nan
        if math.isclose(level, self.level):
            return self.half_width
        if self.n is None or self.n < 2:
            return math.nan
        return self.half_width * t_critical(level, self.n - 1) / t_critical(self.level, self.n - 1)


Measure = SeriesMeasure | ReplicationMeasure | SummaryMeasure


def series_behind(measure: Measure) -> SeriesMeasure | None:
    """The observations whose clock a warm-up is counted on; None where no warm-up applies."""
    if isinstance(measure, DerivedMeasure):
        return next(iter(measure.sources), None)
    if isinstance(measure, DerivedSeries):
        return measure.source
    return measure if isinstance(measure, SeriesMeasure) else None


def as_series(measure: Measure) -> SeriesMeasure | None:
    """Its own observations, which a formula has if it is a share or a mean over one run."""
    if isinstance(measure, DerivedMeasure):
        return measure.recipe.series() if measure.recipe else None
    return measure if isinstance(measure, SeriesMeasure) else None


def _figure(value: float, unit: str = "") -> str:
    return f"{value:.6g} {unit}".strip()


def replication_labels(measure: Measure) -> tuple[str, ...]:
    if isinstance(measure, SeriesMeasure):
        return tuple(run.label for run in measure.runs)
    return measure.labels if isinstance(measure, ReplicationMeasure) else ()
