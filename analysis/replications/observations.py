"""Figures of single customers or moments, from all the replications together.

Each is a ratio of totals, so a busy replication counts for more. Its interval is that of the
pseudo-values R + (total - R · size) / mean size, one for each replication.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from analysis.data.measures import Measure, SeriesMeasure
from analysis.data.runs import Run, Steps
from analysis.errors import InputError
from analysis.numeric import Floats, check_share, check_warmup, round_step
from analysis.replications.intervals import Interval, between
from analysis.replications.mean import ReplicationMean, replication_mean

NOTABLE_GAP = 0.25  # of the half-width
MOST_BARS = 40
FAR_TAIL = 0.995


def _size(run: Run, warmup: float) -> float:
    """The observations after the warm-up, or for a state the time."""
    if isinstance(run, Steps):
        return max(0.0, run.end - max(run.start, warmup or -math.inf))
    return len(run.values) - run.deleted_by(warmup)


def _ratio(means: Floats, sizes: Floats, level: float) -> ReplicationMean:
    weights = sizes / sizes.mean()
    whole = means[0] + np.mean(weights * (means - means[0]))
    return replication_mean(whole + weights * (means - whole), level)


def _lasting(measure: Measure, warmup: float) -> list[Run]:
    check_warmup(warmup)
    if not isinstance(measure, SeriesMeasure):
        raise InputError(
            "This needs every observation, to know how many each replication had. "
            "Export the observations, or use replication_mean."
        )
    runs = [run for run in measure.runs if _size(run, warmup)]
    if len(runs) < 2:
        raise InputError(
            f"This needs two replications that outlast the warm-up, and there are {len(runs)}. "
            "Make more, or shorten it."
        )
    return runs


def overall_mean(measure: Measure, warmup: float = 0.0, level: float = 0.95) -> ReplicationMean:
    """The mean per observation, or for a state per unit of time, over all the replications."""
    runs = _lasting(measure, warmup)
    means, sizes = np.array([(run.mean(warmup), _size(run, warmup)) for run in runs]).T
    return _ratio(means, sizes, level)


def differs_notably(overall: Interval, usual: Interval) -> bool:
    return abs(overall.mean - usual.mean) > NOTABLE_GAP * usual.half_width > 0


@dataclass(frozen=True, eq=False)
class Distribution:
    """Each replication's values in rising order. For a state, `spent` is the time up to each."""

    ordered: tuple[Floats, ...]
    spent: tuple[Floats, ...]
    level: float

    @classmethod
    def of(cls, measure: Measure, warmup: float, level: float) -> "Distribution":
        ordered, spent = [], []
        for run in _lasting(measure, warmup):
            if isinstance(run, Steps):
                rest = run.after(warmup)
                held = np.flatnonzero(rest.durations > 0)
                order = held[np.argsort(rest.values[held])]
                ordered.append(rest.values[order])
                spent.append(np.append(0, np.cumsum(rest.durations[order])))
            else:
                ordered.append(np.sort(run.values[run.deleted_by(warmup) :]))
        return cls(tuple(ordered), tuple(spent), level)

    def _up_to(self, values: Floats, side: Literal["left", "right"] = "right") -> Floats:
        """Each replication's count, or time, at or under each of the values."""
        counts = [np.searchsorted(row, values, side) for row in self.ordered]
        if self.spent:
            return np.array([spent[at] for spent, at in zip(self.spent, counts, strict=True)])
        return np.array(counts, dtype=float)

    @cached_property
    def sizes(self) -> Floats:
        return self._up_to(np.array([math.inf]))[:, 0]

    @cached_property
    def span(self) -> tuple[float, float]:
        return min(row[0] for row in self.ordered), max(row[-1] for row in self.ordered)

    def _share(self, totals: Floats) -> Interval:
        shares = totals / self.sizes
        found = _ratio(shares, self.sizes, self.level)
        return between(found.mean, max(found.low, 0), min(found.high, 1), self.level)

    def share_at_most(self, value: float) -> Interval:
        return self._share(self._up_to(np.array([value]))[:, 0])

    @cached_property
    def _merged(self) -> tuple[Floats, Floats | None]:
        """Every value in rising order, and for a state the time at or under each."""
        values = np.concatenate(self.ordered)
        if not self.spent:
            return np.sort(values), None
        order = np.argsort(values)
        return values[order], np.cumsum(np.concatenate(list(map(np.diff, self.spent)))[order])

    def quantile(self, share: float) -> float:
        """The least value that this share of everything is at or under."""
        (values, spent), wanted = self._merged, share * self.sizes.sum() * (1 - 1e-12)
        place = math.ceil(wanted) - 1 if spent is None else int(np.searchsorted(spent, wanted))
        return float(values[min(max(place, 0), len(values) - 1)])

    def percentile(self, share: float) -> Interval:
        """Woodruff's limits: the quantiles at the ends of the interval for the share."""
        check_share(share, "The percentile")
        value = self.quantile(share)
        under = self.share_at_most(value)
        low, high = share - (under.high - under.mean), share + (under.mean - under.low)
        return between(value, self.quantile(max(low, 0)), self.quantile(min(high, 1)), self.level)

    @cached_property
    def bars(self) -> tuple[Floats, list[Interval], bool]:
        """Edges, shares, and whether the values are whole. The last bar takes the far tail."""
        least, far = self.span[0], self.quantile(FAR_TAIL)
        whole = not any((row[:: len(row) // 1000 + 1] % 1).any() for row in self.ordered)
        step = round_step(far - least or abs(least), MOST_BARS // 2)
        step = max(1.0, round(step)) if whole else step
        edges: Floats = (least // step + np.arange((far - least) // step + 3, dtype=float)) * step
        edges = edges[: np.searchsorted(edges, far, "right") + 1]
        totals = np.diff(self._up_to(edges[1:-1], "left"), prepend=0, append=self.sizes[:, None])
        return edges, [self._share(column) for column in totals.T], whole
