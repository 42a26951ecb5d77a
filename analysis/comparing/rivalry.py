"""One measure in several scenarios: the gaps that every verdict on who is ahead is read from."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.comparing.gaps import Gaps, Means, independent_gaps, row_gaps
from analysis.comparing.matching import Labels, Matching, matching_of
from analysis.data.measures import ReplicationMeasure
from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.numeric import Floats, Indices, check_share

CELLS_AT_ONCE = 500_000


def level_of_each(level: float, count: int) -> float:
    """Bonferroni's level, at which `count` intervals hold all together."""
    check_share(level)
    return level if count <= 1 else 1 - (1 - level) / count


def holm_level(
    gaps: Gaps, level: float, limits: Callable[[Gaps, float], tuple[Floats, Floats]] = Gaps.limits
) -> float:
    """Bonferroni's level for the rows that are left, once it finds no more among them."""
    left = int(np.isfinite(gaps.error).sum())
    while left > 1:
        low, high = limits(gaps, level_of_each(level, left))
        if (still := int(((low <= 0) & (high >= 0)).sum())) >= left:
            break
        left = still
    return level_of_each(level, left)


def side_by_side(
    a: Sequence[ReplicationMeasure], b: Sequence[ReplicationMeasure], paired: bool
) -> tuple[Floats, Floats]:
    """A table for each side, whose measures all have the same labels."""
    first, second = (np.array([each.values for each in side]) for side in (a, b))
    if not paired:
        return first, second
    places = {label: place for place, label in enumerate(b[0].labels)}
    shared = {i: places[label] for i, label in enumerate(a[0].labels) if label in places}
    return first[:, list(shared)], second[:, list(shared.values())]


@dataclass(frozen=True, eq=False)
class Rivalry:
    """A scenario without a measure of its error has NaN limits, and so neither beats nor loses."""

    names: tuple[str, ...]
    estimates: tuple[Estimate, ...]
    matching: Matching

    @classmethod
    def of(
        cls, estimates: Mapping[str, Estimate], paired: bool | None = None, seeded: bool = False
    ) -> "Rivalry":
        each = tuple(estimates.values())
        sides = [found.replications for found in each]
        return cls(tuple(estimates), each, matching_of(sides, paired, seeded))

    @cached_property
    def means(self) -> Means:
        return Means.of_estimates(self.estimates)

    def gaps(self, a: ArrayLike, b: ArrayLike) -> Gaps:
        """The scenarios at places a minus those at places b. Either may be a single place."""
        a, b = np.broadcast_arrays(*(np.atleast_1d(places).astype(np.intp) for places in (a, b)))
        with np.errstate(invalid="ignore"):
            apart = independent_gaps(self.means.at(a), self.means.at(b))
        if not self.matching.paired:
            return apart
        runs = {i: e.replications for i, e in enumerate(self.estimates) if e.replications}
        groups: dict[tuple[Labels, Labels], list[int]] = defaultdict(list)
        for row, (i, j) in enumerate(zip(a.tolist(), b.tolist(), strict=True)):
            if i in runs and j in runs:
                groups[runs[i].labels, runs[j].labels].append(row)
        parts, order = [apart], np.arange(len(a))
        count = len(a)
        for labels, rows in groups.items():
            chunks = min(len(rows), 1 + len(rows) * len(labels[0]) // CELLS_AT_ONCE)
            for part in np.array_split(rows, chunks) if self.matching.pairs(*labels) else ():
                sides = [runs[i] for i in a[part]], [runs[j] for j in b[part]]
                parts.append(row_gaps(*side_by_side(*sides, True), True))
                order[part] = count + np.arange(len(part))
                count += len(part)
        return Gaps.joined(parts).at(order)

    def least_leads(self, one: int, others: ArrayLike, level: float, larger: bool) -> Floats:
        """The least by which `one` is ahead of each of the others, from two-sided intervals."""
        low, high = self.gaps(one, others).limits(level)
        return low if larger else -high

    def ranked(self, larger: bool) -> Indices:
        """The places, best-looking first."""
        return np.argsort(-self.means.mean if larger else self.means.mean, kind="stable")

    def clear_ends(self, level: float) -> list[int]:
        """The lowest and the highest, where each differs from every other at `level`.

        No allowance is made for their number. The second side of each interval pays for having
        picked the leader by looking (Gutmann and Maymin, 1987).
        """
        orders = {larger: self.ranked(larger) for larger in (False, True)}
        return [
            int(order[0])
            for larger, order in orders.items()
            if (self.least_leads(order[0], order[1:], level, larger) > 0).all()
        ]

    def pairs(self, baseline: str | None = None) -> tuple[Indices, Indices]:
        """The places of every pair, or of each scenario and the baseline."""
        count = len(self.names)
        if baseline is None:
            first, second = np.triu_indices(count, 1)
            return first, second
        if baseline not in self.names:
            raise InputError(f"There is no scenario {baseline!r} to serve as the baseline.")
        place = self.names.index(baseline)
        return np.delete(np.arange(count), place), np.full(count - 1, place)

    def levels(self, a: Indices, b: Indices, level: float) -> Floats:
        """For claims on all these pairs: Holm's, but a clear end keeps the level that showed it."""
        ends, shared = self.clear_ends(level), holm_level(self.gaps(a, b), level)
        return np.where(np.isin(a, ends) | np.isin(b, ends), level, shared)


def judged_pairs(rivalry: Rivalry, level: float, baseline: str | None = None) -> pd.DataFrame:
    """`compare`'s interval for each a - b, at a level that allows for their number.

    Columns: a, b, mean, low, high, differ, level, textbook (Bonferroni's t half-width).
    """
    a, b = rivalry.pairs(baseline)
    each, gaps = rivalry.levels(a, b, level), rivalry.gaps(a, b)
    low, high = gaps.limits(each)
    names = np.array(rivalry.names, dtype=object)
    limits = {"mean": gaps.mean, "low": low, "high": high, "differ": (low > 0) | (high < 0)}
    textbook = gaps.t_half_widths(level_of_each(level, len(a)))
    return pd.DataFrame(
        {"a": names[a], "b": names[b], **limits, "level": each, "textbook": textbook}
    )
