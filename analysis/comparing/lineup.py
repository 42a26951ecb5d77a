"""One measure in several scenarios. Every verdict on which is ahead is read from it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.comparing.differences import (
    Differences,
    Means,
    as_differences,
    independent_differences,
    row_differences,
    weighted_sums,
)
from analysis.comparing.matching import Labels, Matching, Why
from analysis.data.measures import Measure, ReplicationMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.numeric import Floats, Indices, as_floats, check_share, sample

CELLS_AT_ONCE = 500_000

Sample = ArrayLike | Estimate | Measure  # a plain list counts as replications 1, 2, 3...
Samples = Mapping[str, Sample]


def as_estimate(data: Sample) -> Estimate:
    if isinstance(data, Estimate):
        return data
    if isinstance(data, Measure):
        return estimate(data)
    values = as_floats(data)
    labels = tuple(str(index + 1) for index in np.flatnonzero(np.isfinite(values)))
    return estimate(ReplicationMeasure(labels, sample(values, 1, "A scenario")))


def common_labels(estimates: Iterable[Estimate]) -> list[str]:
    """The replications that every scenario has, in the first one's order."""
    labels = [e.replications.labels if e.replications else () for e in estimates]
    shared = set(labels[0]).intersection(*labels[1:])
    return [label for label in labels[0] if label in shared]


def level_of_each(level: float, count: int) -> float:
    """Bonferroni's level, at which `count` intervals hold all together."""
    check_share(level)
    return level if count <= 1 else 1 - (1 - level) / count


def holm_level(
    rows: Differences,
    level: float,
    bounds: Callable[[Differences, float], tuple[Floats, Floats]] = Differences.bounds,
) -> float:
    """Bonferroni's level for the rows that are left, once it finds no more among them."""
    left = int(np.isfinite(rows.se).sum())
    while left > 1:
        low, high = bounds(rows, level_of_each(level, left))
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
    columns = {label: index for index, label in enumerate(b[0].labels)}
    shared = {i: columns[label] for i, label in enumerate(a[0].labels) if label in columns}
    return first[:, list(shared)], second[:, list(shared.values())]


@dataclass(frozen=True, eq=False)
class Lineup:
    """A scenario without a standard error has NaN bounds, and so neither beats nor loses.

    `scenarios` is empty where the samples are not one measure of a study's scenarios.
    Those in `aside` take no part, since many of their entities never leave.
    """

    estimates: Mapping[str, Estimate]
    matching: Matching
    scenarios: Sequence[Scenario] = ()
    aside: Mapping[str, Estimate] = field(default_factory=dict)

    @classmethod
    def of(cls, samples: Samples, paired: bool, need_errors: bool = True) -> "Lineup":
        """For the textbook's methods, which are told whether to pair."""
        if len(samples) < 2:
            raise InputError(f"A comparison needs two scenarios, and got {len(samples)}.")
        estimates = {name: as_estimate(data) for name, data in samples.items()}
        if paired and len(common_labels(estimates.values())) < 2:
            raise InputError(
                "Pairing needs at least two replications that every scenario has. "
                "Treat the scenarios as independent instead."
            )
        if need_errors and (lacking := [n for n, e in estimates.items() if not e.testable]):
            raise InputError(
                f"{lacking[0]} has no measure of its error. A comparison needs two or more "
                "replications, one long run, or a half-width with its number of replications."
            )
        return cls(estimates, Matching(paired, Why.STATED, always=len(samples) == 2))

    def __len__(self) -> int:
        return len(self.estimates)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.estimates)

    @cached_property
    def means(self) -> Means:
        return Means.of_estimates(list(self.estimates.values()))

    def only(self, names: Iterable[str]) -> "Lineup":
        kept = {name: self.estimates[name] for name in names}
        return replace(
            self, estimates=kept, scenarios=[s for s in self.scenarios if s.name in kept]
        )

    @cached_property
    def tested(self) -> "Lineup":
        """Those that have a standard error."""
        return self.only(name for name, each in self.estimates.items() if each.testable)

    @property
    def all_paired(self) -> bool:
        """Whether methods that take every scenario at once should pair them."""
        each = [e.replications for e in self.estimates.values() if e.replications]
        if not self.matching.paired or len(each) < len(self):
            return False
        shared, longest = (
            common_labels(self.estimates.values()),
            max((r.labels for r in each), key=len),
        )
        stated = self.matching.why is Why.STATED
        return len(shared) > 1 and (stated or self.matching.pairs(tuple(shared), longest))

    @cached_property
    def table(self) -> Floats | None:
        """If paired, a row for each scenario and a column for each replication that all have."""
        if not self.matching.paired:
            return None
        labels, each = common_labels(self.estimates.values()), self.estimates.values()
        rows = (dict(zip(r.labels, r.values, strict=True)) for e in each if (r := e.replications))
        return np.array([[row[label] for label in labels] for row in rows])

    @cached_property
    def common(self) -> Means:
        """`means`, from that table where there is one."""
        return self.means if self.table is None else Means.of_rows(self.table)

    def contrasts(self, weights: Floats) -> Differences:
        """The sum of the means under each row of weights. If paired, within each replication."""
        if self.table is None:
            return weighted_sums(self.means, weights)
        sums = Means.of_rows(weights @ self.table)
        return as_differences(sums.mean, sums.se, sums.df, sums.skewness, sums.below, sums.above)

    def differences(self, a: ArrayLike, b: ArrayLike) -> Differences:
        """The scenarios at indices a minus those at b. A third's blanks cost a pair nothing."""
        a, b = np.broadcast_arrays(*(np.atleast_1d(each).astype(np.intp) for each in (a, b)))
        with np.errstate(invalid="ignore"):
            apart = independent_differences(self.means.at(a), self.means.at(b))
        if not self.matching.paired:
            return apart
        runs = {i: e.replications for i, e in enumerate(self.estimates.values()) if e.replications}
        groups: dict[tuple[Labels, Labels], list[int]] = defaultdict(list)
        for row, (i, j) in enumerate(zip(a.tolist(), b.tolist(), strict=True)):
            if i in runs and j in runs:
                groups[runs[i].labels, runs[j].labels].append(row)
        parts, order, count = [apart], np.arange(len(a)), len(a)
        for labels, rows in groups.items():
            chunks = min(len(rows), 1 + len(rows) * len(labels[0]) // CELLS_AT_ONCE)
            for part in np.array_split(rows, chunks) if self.matching.pairs(*labels) else ():
                sides = [runs[i] for i in a[part]], [runs[j] for j in b[part]]
                parts.append(row_differences(*side_by_side(*sides, True), True))
                order[part] = count + np.arange(len(part))
                count += len(part)
        return Differences.joined(parts).at(order)

    def least_leads(self, one: int, others: ArrayLike, level: float, larger: bool) -> Floats:
        """The least by which `one` is ahead of each of the others, from two-sided intervals."""
        low, high = self.differences(one, others).bounds(level)
        return low if larger else -high

    def ranked(self, larger: bool) -> Indices:
        """The indices, best-looking first."""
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
        """The indices of every pair, or of each scenario and the baseline."""
        if baseline is None:
            first, second = np.triu_indices(len(self), 1)
            return first, second
        if baseline not in self.estimates:
            raise InputError(f"There is no scenario {baseline!r} to serve as the baseline.")
        index = self.names.index(baseline)
        return np.delete(np.arange(len(self)), index), np.full(len(self) - 1, index)

    def levels(self, a: Indices, b: Indices, level: float) -> Floats:
        """For claims on all these pairs: Holm's, but a clear end keeps the level that showed it."""
        ends, shared = self.clear_ends(level), holm_level(self.differences(a, b), level)
        return np.where(np.isin(a, ends) | np.isin(b, ends), level, shared)


def judged_pairs(lineup: Lineup, level: float, baseline: str | None = None) -> pd.DataFrame:
    """`compare`'s interval for each a - b, at a level that allows for their number.

    Columns: a, b, mean, low, high, differ, level, textbook (Bonferroni's t half-width).
    """
    a, b = lineup.pairs(baseline)
    each, rows = lineup.levels(a, b, level), lineup.differences(a, b)
    low, high = rows.bounds(each)
    names = np.array(lineup.names, dtype=object)
    bounds = {"mean": rows.mean, "low": low, "high": high, "differ": (low > 0) | (high < 0)}
    textbook = rows.t_half_widths(level_of_each(level, len(a)))
    return pd.DataFrame(
        {"a": names[a], "b": names[b], **bounds, "level": each, "textbook": textbook}
    )
