"""Replications laid side by side as evenly weighted sequences, with their time axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.data.runs import Run, Steps, Tally
from analysis.errors import InputError
from analysis.numeric import Floats, RunningSums, frozen
from analysis.printing import Result

FEWEST_INTERVALS = 20
MOST_INTERVALS = 1_000_000


@dataclass(frozen=True, eq=False)
class Trace(Result):
    """What Welch's plot, MSER, the correlogram and batch means work on.

    A tally gives its observations; a time-persistent state gives its time averages over equal
    intervals of length `interval`. `positions[i]` is the time at which value i begins, or i
    where there are no times. `trimmed` says that longer replications were cut to the shortest.
    """

    rows: tuple[Floats, ...]
    positions: Floats
    end: float
    interval: float | None
    trimmed: bool

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def values(self) -> Floats:
        """The average across replications."""
        return _average(self.rows)

    @cached_property
    def sums(self) -> RunningSums:
        return RunningSums.of(self.values)

    def index_at(self, warmup: float) -> int:
        """How many values a warm-up deletes."""
        return int(np.searchsorted(self.positions, warmup)) if warmup > 0 else 0

    def warmup_for(self, cut: int) -> float:
        """The warm-up that deletes `cut` values."""
        if cut <= 0:
            return 0.0
        return float(self.positions[cut]) if cut < len(self) else self.end


def trace(runs: Sequence[Run], warmup: float = 0.0) -> Trace:
    """The part after `warmup` that all the replications have in common."""
    states = [run for run in runs if isinstance(run, Steps)]
    if states:
        return _of_states(states, warmup)
    return _of_tallies([run for run in runs if isinstance(run, Tally)], warmup)


def _nothing_left(warmup: float, end: float) -> InputError:
    return InputError(
        f"A warm-up of {warmup:g} leaves nothing of a run that ends at {end:g}. Shorten it."
    )


def _of_tallies(runs: Sequence[Tally], warmup: float) -> Trace:
    firsts = [run.deleted_by(warmup) for run in runs]
    lengths = [len(run.values) - first for run, first in zip(runs, firsts, strict=True)]
    length = min(lengths)
    if length == 0:
        raise _nothing_left(warmup, min(run.end for run in runs))
    parts = [(run, slice(first, first + length)) for run, first in zip(runs, firsts, strict=True)]
    times = [run.times[part] for run, part in parts if run.times is not None]
    positions = _average(times) if times else frozen(np.arange(firsts[0], firsts[0] + length))
    end = float(positions[-1]) + (not times)
    rows = tuple(run.values[part] for run, part in parts)
    return Trace(rows, positions, end, None, max(lengths) > length)


def _of_states(runs: Sequence[Steps], warmup: float) -> Trace:
    start = max(run.start for run in runs)
    start = max(start, warmup) if warmup > 0 else start
    end = min(run.end for run in runs)
    if start >= end:
        raise _nothing_left(warmup or start, end)
    changes = np.mean([np.diff(np.searchsorted(run.times, [start, end]))[0] for run in runs])
    count = int(np.clip(changes, FEWEST_INTERVALS, MOST_INTERVALS))
    edges = np.linspace(start, end, count + 1)
    rows = tuple(frozen(run.means_between(edges)) for run in runs)
    trimmed = any(run.end > end for run in runs)
    return Trace(rows, frozen(edges[:-1]), end, (end - start) / count, trimmed)


def _average(rows: Sequence[Floats]) -> Floats:
    if len(rows) == 1:
        return rows[0]
    total = rows[0].copy()
    for row in rows[1:]:
        total += row
    return frozen(total / len(rows))
