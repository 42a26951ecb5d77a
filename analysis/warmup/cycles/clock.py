"""Runs of any kind as totals over stretches of their clock."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.data.runs import Run, Steps, Tally
from analysis.numeric import Floats, Indices

EVEN = 0.01  # of a step: stamps that were rounded for printing still count as evenly spaced
PROBED_STAMPS = 500
FEWEST_GAPS = 5
LONG_ARRAY = 100_000


@dataclass(frozen=True, eq=False)
class Clock:
    """The stretch that all the `runs` cover.

    `step` is the spacing of a log that is written at even intervals, and 0 for any other run.
    Each entry of such a log stands for the step that follows it. `tick` is the unit to which
    the times are rounded, or 0.
    """

    runs: Sequence[Run]
    start: float
    end: float
    step: float
    tick: float

    @classmethod
    def of(cls, runs: Sequence[Run]) -> "Clock":
        steps = [_even_step(run) for run in runs]
        step = steps[0] if max(steps) - min(steps) <= EVEN * steps[0] else 0.0
        tick = step or _tick(runs[0])
        beyond = tick if isinstance(runs[0], Tally) and runs[0].times is not None else 0
        end = min(run.end for run in runs) + beyond
        return cls(runs, max(run.start for run in runs), end, step, tick)

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def irregular(self) -> bool:
        """Whether observations come when they come, so that the run's true ends are unknown."""
        return isinstance(self.runs[0], Tally) and not self.step

    @property
    def gap(self) -> float:
        """The mean time from one observation or change to the next."""
        return self.step or self.span / float(np.mean([len(run.values) for run in self.runs]))

    @property
    def resolution(self) -> float:
        """The shortest stretch that is worth a mean of its own."""
        return max(self.tick, self.gap / 2)

    def totals(self, edges: Floats) -> tuple[Floats, Floats, float]:
        """(totals about a centre, weights, centre): a row for each run, a column for each stretch.

        A weight is a count of observations or a length of time, so a mean is the centre plus a
        sum of totals over a sum of weights.
        """
        centre = float(self.runs[0].values[-1])
        each = np.array([self._totals(run, edges, centre) for run in self.runs])
        return each[:, 0], each[:, 1], centre

    def _totals(self, run: Run, edges: Floats, centre: float) -> tuple[Floats, Floats]:
        if isinstance(run, Steps):
            held = np.diff(edges.clip(run.start, run.end))
            return np.where(held > 0, (run.means_between(edges) - centre) * held, 0), held
        if self.step:
            places = ((edges - run.start) / self.step).clip(0, len(run.values))
        else:
            places = count_before(run.stamps, edges).astype(float)
        marks = places.astype(np.intp)
        shares = (places - marks) * (run.values.take(marks, mode="clip") - centre)
        totals = _sums(run.values, marks) - np.diff(marks) * centre + np.diff(shares)
        return totals, np.diff(places)


def count_before(stamps: Floats, edges: Floats) -> Indices:
    """np.searchsorted, halving for all edges at once so that their reads of memory overlap."""
    if len(stamps) < LONG_ARRAY:
        return np.searchsorted(stamps, edges)
    places, size = np.zeros(len(edges), np.intp), len(stamps)
    while half := size // 2:
        places += half * (stamps.take(places + half) < edges)
        size -= half
    return places + (stamps.take(places) < edges)


def _sums(values: Floats, marks: Indices) -> Floats:
    """Between neighbouring marks. One pass is far quicker than building running sums first."""
    sums, filled = np.zeros(len(marks) - 1), np.diff(marks) > 0
    sums[filled] = np.add.reduceat(values[: marks[-1]], marks[:-1][filled])
    return sums


def _even_step(run: Run) -> float:
    if run.times is None:
        return 1.0
    if isinstance(run, Steps) or len(run.times) < 2:
        return 0.0
    step = (run.end - run.start) / (len(run.times) - 1)
    probed = np.arange(0, len(run.times), len(run.times) // PROBED_STAMPS | 1)
    even = np.abs(run.times[probed] - run.start - step * probed).max() <= EVEN * step
    return step if even else 0.0


def _tick(run: Run) -> float:
    gaps = np.diff(run.stamps[-PROBED_STAMPS:])
    gaps = gaps[gaps > 0]
    if len(gaps) < FEWEST_GAPS:
        return 0.0
    ticks = gaps / gaps.min()
    whole = np.rint(ticks)
    return float(gaps.sum() / whole.sum()) if np.abs(ticks - whole).max() <= EVEN else 0.0
