"""The mean at each time of the cycle."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.numeric import Floats, frozen, t_critical
from analysis.printing import Result
from analysis.replications.skew import arms, row_leans
from analysis.warmup.cycles.folding import TIE, Cycle

HOURS_IN_DAY, PARTS_OF_WEEK, MOST_PARTS = 24, 84, 200
BATCHES = 10  # of one run's cycles, which stand in for replications
LEVEL = 0.01  # of the profile's height
MOST_STRETCHES = 200_000


@dataclass(frozen=True, eq=False)
class Profile(Result):
    """Part i runs from edges[i] to edges[i + 1], counted from time 0 in each cycle.

    A part that holds no observation is NaN. `varies` says that the highest part lies clearly
    above the lowest.
    """

    edges: Floats
    means: Floats
    low: Floats
    high: Floats
    varies: bool

    @property
    def peak(self) -> int:
        return int(np.nanargmax(self.means))

    @property
    def trough(self) -> int:
        return int(np.nanargmin(self.means))

    def plateau(self, part: int) -> tuple[float, float]:
        """From when until when the mean stays at this part's level, as it does overnight."""
        height = self.means[self.peak] - self.means[self.trough]
        differs = ~(np.abs(self.means - self.means[part]) <= LEVEL * height)
        breaks = np.flatnonzero(np.concatenate([[True], differs, [True]]))
        after = np.searchsorted(breaks, part + 1)
        return float(self.edges[breaks[after - 1]]), float(self.edges[breaks[after] - 1])


def usual_parts(cycle: Cycle) -> int:
    """An even log's own entries, or else parts that divide a day or a week evenly."""
    entries = round(cycle.period / cycle.clock.tick) if cycle.clock.tick else math.inf
    parts = HOURS_IN_DAY if cycle.period % 7 else PARTS_OF_WEEK
    return max(2, int(entries) if entries <= PARTS_OF_WEEK else parts)


def cycle_profile(cycle: Cycle, warmup: float, parts: int, level: float) -> Profile:
    totals, weights, centre = _folded(cycle, warmup, parts)
    count, seen = len(totals), weights.sum(axis=0)
    if count < 2 or not seen.any():
        raise InputError("A profile needs two cycles after the warm-up. Shorten it, or run longer.")
    scale = np.abs(totals).max() or 1.0
    shares = np.divide(1, seen, out=np.full(parts, np.nan), where=seen > 0)
    means = totals.sum(axis=0) * shares
    # Each replication's pull on a mean allows for its number of observations.
    pulls = np.nan_to_num((totals - means * weights) / scale * shares * count)
    errors = pulls.std(axis=0, ddof=1) / math.sqrt(count) * scale
    errors[np.count_nonzero(weights, axis=0) < 2] = np.nan
    varies = _varies(means / scale, pulls, np.isfinite(errors))
    below, above = arms(row_leans(pulls.T), count - 1, level)
    means += centre
    low, high = means - below * errors, means + above * errors
    if all(run.values.min() >= 0 for run in cycle.clock.runs):
        low = np.maximum(low, 0)
    edges = np.linspace(0, cycle.period, parts + 1)
    return Profile(frozen(edges), frozen(means), frozen(low), frozen(high), varies)


def _folded(cycle: Cycle, warmup: float, parts: int) -> tuple[Floats, Floats, float]:
    """Totals and weights by part: a row for each replication, or for each batch of cycles."""
    period, end = cycle.period, cycle.end
    start = max(warmup or -math.inf, cycle.start, end - period * (MOST_STRETCHES // parts))
    first, last = math.floor(start / period + TIE), math.ceil(end / period - TIE)
    if last - first < 1 or start >= end:
        raise InputError(f"A warm-up of {warmup:g} leaves no observations. Shorten it.")
    edges = (np.arange(first * parts, last * parts + 1) * period / parts).clip(start, end)
    totals, weights, centre = cycle.clock.totals(edges)
    table = np.array([totals, weights]).reshape(2, len(totals), -1, parts)
    if len(totals) > 1:
        return table[0].sum(axis=1), table[1].sum(axis=1), centre
    batches = np.array_split(table[:, 0], min(BATCHES, last - first), axis=1)
    summed = np.array([batch.sum(axis=1) for batch in batches])
    return summed[:, 0], summed[:, 1], centre


def _varies(means: Floats, pulls: Floats, known: NDArray[np.bool_]) -> bool:
    """A replication that is high throughout says nothing of the shape, so its level is removed."""
    if not known.any():
        return False
    means, pulls, count = means[known], pulls[:, known], len(pulls)
    errors = (pulls - pulls.mean(axis=1, keepdims=True)).std(axis=0, ddof=1) / math.sqrt(count)
    reach = t_critical(1 - 0.05 / len(means), count - 1) * errors
    return bool((means - reach).max() > (means + reach).min())
