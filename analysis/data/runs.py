"""One replication's observations: a tally, or the steps of a time-persistent state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.errors import InputError
from analysis.numeric import Floats, RunningSums, frozen
from analysis.printing import Result

STOPPED_EARLY = 0.75  # of the usual length


def _check(label: str, values: Floats, times: Floats | None) -> None:
    if not len(values) or not np.isfinite(values).all():
        raise InputError(f"Replication {label} needs finite values. Leave the missing ones out.")
    if times is None:
        return
    if len(times) != len(values) or not np.isfinite(times).all():
        raise InputError(f"Replication {label} needs one time for each value.")
    if (times[1:] < times[:-1]).any():
        raise InputError(f"Time runs backwards in replication {label}. Sort it by time.")


@dataclass(frozen=True, eq=False)
class Tally(Result):
    """Observations in order. Without times, a position in the run is a count of observations."""

    label: str
    values: Floats
    times: Floats | None = None
    unserved: int = 0  # rows with no value, as a customer who left or was still waiting has

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen(self.values))
        if self.times is not None:
            object.__setattr__(self, "times", frozen(self.times))
        _check(self.label, self.values, self.times)

    @cached_property
    def sums(self) -> RunningSums:
        return RunningSums.of(self.values)

    @property
    def stamps(self) -> Floats:
        """Each observation's place on the run's clock."""
        return np.arange(float(len(self.values))) if self.times is None else self.times

    @property
    def start(self) -> float:
        return 0.0 if self.times is None else float(self.times[0])

    @property
    def end(self) -> float:
        return float(len(self.values) if self.times is None else self.times[-1])

    def deleted_by(self, warmup: float) -> int:
        """How many observations come before the warm-up ends."""
        if warmup <= 0:
            return 0
        if self.times is None:
            return math.ceil(min(warmup, len(self.values)))
        return int(np.searchsorted(self.times, warmup))

    def mean(self, warmup: float = 0.0) -> float:
        """The mean after the warm-up; NaN if nothing is left."""
        first, count = self.deleted_by(warmup), len(self.values)
        return float(self.sums.mean(first, count)) if first < count else math.nan

    def means_between(self, edges: Floats) -> Floats:
        """The mean between each pair of neighbouring edges; NaN where nothing was observed."""
        if self.times is None:
            marks = np.clip(np.ceil(edges), 0, len(self.values)).astype(np.intp)
        else:
            marks = np.searchsorted(self.times, edges)
            marks[-1] = np.searchsorted(self.times, edges[-1], side="right")
        with np.errstate(invalid="ignore"):
            return self.sums.mean(marks[:-1], marks[1:])


@dataclass(frozen=True, eq=False)
class Steps(Result):
    """A state that takes values[i] at times[i] and holds it until the next step, or `end`."""

    label: str
    values: Floats
    times: Floats
    end: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen(self.values))
        object.__setattr__(self, "times", frozen(self.times))
        _check(self.label, self.values, self.times)
        if not (self.start < self.end < math.inf and self.times[-1] <= self.end):
            raise InputError(
                f"Replication {self.label} starts at time {self.start:g} and ends at {self.end:g}, "
                "so it has no time average. Check the time column, or read it as a tally."
            )

    @property
    def stamps(self) -> Floats:
        return self.times

    @cached_property
    def durations(self) -> Floats:
        return frozen(np.diff(self.times, append=self.end))

    @cached_property
    def _areas(self) -> RunningSums:
        return RunningSums.of(self.values, self.durations)

    @property
    def start(self) -> float:
        return float(self.times[0])

    def after(self, warmup: float) -> "Steps":
        """The rest of the run, starting with the value in force when the warm-up ends."""
        if warmup <= max(self.start, 0):
            return self
        first = int(np.searchsorted(self.times, warmup, side="right")) - 1
        times = np.maximum(self.times[first:], warmup)
        return Steps(self.label, self.values[first:], times, self.end)

    def deleted_by(self, warmup: float) -> int:
        """How many steps come before the warm-up ends."""
        return int(np.searchsorted(self.times, warmup)) if warmup > 0 else 0

    def mean(self, warmup: float = 0.0) -> float:
        """The time average after the warm-up; NaN if nothing is left."""
        start = max(warmup, self.start) if warmup > 0 else self.start
        return float(self.means_between(np.array([start, max(start, self.end)]))[0])

    def means_between(self, edges: Floats) -> Floats:
        """The time average between each pair of neighbouring edges; NaN outside the run."""
        edges = np.clip(edges, self.start, self.end)
        step = np.searchsorted(self.times, edges, side="right") - 1
        centre = self._areas.centre
        step_ends = self.times[step] + self.durations[step]
        area_after = self._areas.tails[step + 1] + (self.values[step] - centre) * (
            step_ends - edges
        )
        with np.errstate(invalid="ignore"):
            return centre - np.diff(area_after) / np.diff(edges)


Run = Tally | Steps


def of_full_length(lengths: Sequence[float]) -> list[int]:
    """The places of all but those that stopped well before the others did."""
    usual = sorted(lengths)[len(lengths) // 2]
    return [place for place, length in enumerate(lengths) if length >= STOPPED_EARLY * usual]


def full_length(runs: Sequence[Run]) -> list[Run]:
    """The runs to judge a model by: one that stopped early would hide the rest of the others."""
    origin = min(run.start for run in runs)
    return [runs[place] for place in of_full_length([run.end - origin for run in runs])]
