"""Several scenarios side by side: the standard errors that every comparison needs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.comparing.gaps import Gaps, Means, independent_gaps, row_gaps
from analysis.data.measures import ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.numeric import Floats, Indices, as_floats, check_share, row_means_and_errors, sample
from analysis.replications.intervals import beyond_rounding, satterthwaite

# A plain list counts as replications 1, 2, 3...
Sample = ArrayLike | Estimate | ReplicationMeasure | SeriesMeasure | SummaryMeasure
Samples = Mapping[str, Sample]
Pair = tuple[ReplicationMeasure, ReplicationMeasure]

PAIRED_SHARE = 0.65  # of the replications; with fewer, pairing throws away too many
CELLS_AT_ONCE = 500_000


def as_estimate(data: Sample) -> Estimate:
    if isinstance(data, Estimate):
        return data
    if isinstance(data, ReplicationMeasure | SeriesMeasure | SummaryMeasure):
        return estimate(data)
    values = as_floats(data)
    labels = tuple(str(index + 1) for index in np.flatnonzero(np.isfinite(values)))
    return estimate(ReplicationMeasure(labels, sample(values, 1, "A scenario")))


def common_labels(estimates: Iterable[Estimate]) -> list[str]:
    """The replications that every scenario has, in the first one's order."""
    labels = [e.replications.labels if e.replications else () for e in estimates]
    shared = set(labels[0]).intersection(*labels[1:])
    return [label for label in labels[0] if label in shared]


def _values_at(measure: ReplicationMeasure, labels: list[str]) -> Floats:
    places = {label: place for place, label in enumerate(measure.labels)}
    return measure.values[[places[label] for label in labels]]


def pairs_by_default(estimates: Iterable[Estimate]) -> bool:
    """Whether all can be paired, and some two are worth it."""
    estimates = list(estimates)
    each = [e.replications for e in estimates if e.replications and e.replications.pairable]
    if len(each) < len(estimates) or len(common_labels(estimates)) < 2:
        return False
    return any(map(worth_pairing, combinations(each, 2)))


def worth_pairing(pair: Pair) -> bool:
    """Whether they share most of their replications, with labels that are more than ranks."""
    return share_most(pair) and all(each.pairable for each in pair)


def share_most(pair: Pair) -> bool:
    a, b = (each.labels for each in pair)
    return len(set(a).intersection(b)) >= max(2, PAIRED_SHARE * max(len(a), len(b)))


def side_by_side(pairs: Sequence[Pair], paired: bool) -> tuple[Floats, Floats]:
    """Two tables with a row for each of `pairs`, which all have the same two lists of labels."""
    a, b = (np.array([each.values for each in side]) for side in zip(*pairs, strict=True))
    if not paired:
        return a, b
    places = {label: place for place, label in enumerate(pairs[0][1].labels)}
    shared = {i: places[label] for i, label in enumerate(pairs[0][0].labels) if label in places}
    return a[:, list(shared)], b[:, list(shared.values())]


@dataclass(frozen=True, eq=False)
class Lineup:
    """`table` has a row for each scenario and a column for each replication, when paired."""

    names: tuple[str, ...]
    means: Floats
    errors: Floats
    df: Floats
    table: Floats | None
    estimates: tuple[Estimate, ...]

    @classmethod
    def of(cls, samples: Samples, paired: bool, need_errors: bool = True) -> "Lineup":
        if len(samples) < 2:
            raise InputError(f"A comparison needs two scenarios, and got {len(samples)}.")
        estimates = {name: as_estimate(data) for name, data in samples.items()}
        if paired:
            return cls._paired(estimates)
        lacking = [name for name, e in estimates.items() if not e.testable]
        if lacking and need_errors:
            raise InputError(
                f"{lacking[0]} has no measure of its error. A comparison needs two or more "
                "replications, one long run, or a half-width with its number of replications."
            )
        each = tuple(estimates.values())
        means, errors, df = np.array([(e.mean, e.standard_error, e.df) for e in each]).T
        return cls(tuple(estimates), means, errors, df, None, each)

    @classmethod
    def _paired(cls, estimates: Mapping[str, Estimate]) -> "Lineup":
        labels = common_labels(estimates.values())
        if len(labels) < 2:
            raise InputError(
                "Pairing needs at least two replications that every scenario has. "
                "Treat the scenarios as independent instead."
            )
        each = [e.replications for e in estimates.values() if e.replications]
        table = np.array([_values_at(measure, labels) for measure in each])
        means, errors = row_means_and_errors(table)
        df = np.full(len(table), len(labels) - 1.0)
        return cls(tuple(estimates), means, errors, df, table, (*estimates.values(),))

    def __len__(self) -> int:
        return len(self.names)

    def contrasts(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Estimate, standard error and df of the sum of the means under each row of weights."""
        if self.table is None:
            return weights @ self.means, *satterthwaite(weights * self.errors, self.df)
        means, errors = row_means_and_errors(weights @ self.table)
        return means, errors, np.full(len(weights), self.df[0])

    def differences(self) -> tuple[Floats, Floats, Floats]:
        """Square tables of mean i - mean j, its standard error and its degrees of freedom."""
        sizes = _all_pairs(np.abs(self.means)).max(axis=-1)
        gaps = beyond_rounding(self.means[:, None] - self.means, sizes)
        if self.table is None:
            return gaps, *satterthwaite(_all_pairs(self.errors), _all_pairs(self.df))
        errors = np.array([row_means_and_errors(row - self.table)[1] for row in self.table])
        return gaps, errors, np.full(gaps.shape, self.df[0])

    def gaps(self, a: Indices, b: Indices) -> Gaps:
        """The scenarios at places a minus those at places b."""
        if (table := self.table) is None:
            means = Means.of_estimates(self.estimates)
            return independent_gaps(means.at(a), means.at(b))
        each = [e.replications for e in self.estimates if e.replications]
        if len(each) > 2 and any(len(measure.labels) > table.shape[1] for measure in each):
            return _pair_by_pair([(each[i], each[j]) for i, j in zip(a, b, strict=True)])
        parts = np.array_split(np.arange(len(a)), 1 + len(a) * table.shape[1] // CELLS_AT_ONCE)
        return Gaps.joined([row_gaps(table[a[part]], table[b[part]], True) for part in parts])


def _pair_by_pair(pairs: Sequence[Pair]) -> Gaps:
    """Each on the replications that those two share, so that a third's blanks cost them nothing."""
    groups = defaultdict(list)
    for place, (a, b) in enumerate(pairs):
        groups[a.labels, b.labels].append(place)
    parts = []
    for places in groups.values():
        paired = share_most(pairs[places[0]])
        parts.append(row_gaps(*side_by_side([pairs[place] for place in places], paired), paired))
    return Gaps.joined(parts).at(np.argsort(np.concatenate(list(groups.values()))))


def _all_pairs(values: Floats) -> Floats:
    return np.stack(np.broadcast_arrays(values[:, None], values), axis=-1)


def level_of_each(level: float, count: int) -> float:
    """Bonferroni's level, at which `count` intervals hold all together."""
    check_share(level)
    return level if count == 1 else 1 - (1 - level) / count


def pairs_of(lineup: Lineup, baseline: str | None = None) -> tuple[Indices, Indices]:
    """The places of every pair, or of each scenario and the baseline."""
    if baseline is None:
        first, second = np.triu_indices(len(lineup), 1)
        return first, second
    if baseline not in lineup.names:
        raise InputError(f"There is no scenario {baseline!r} to serve as the baseline.")
    place = lineup.names.index(baseline)
    return np.delete(np.arange(len(lineup)), place), np.full(len(lineup) - 1, place)


def judged_pairs(lineup: Lineup, level: float, baseline: str | None = None) -> pd.DataFrame:
    """`compare`'s interval for each a - b, at a level that makes them hold all together.

    Columns: a, b, mean, low, high, differ, textbook (the t half-width at that level).
    """
    a, b = pairs_of(lineup, baseline)
    each, gaps = level_of_each(level, len(a)), lineup.gaps(a, b)
    low, high = gaps.limits(each)
    names = np.array(lineup.names, dtype=object)
    limits = {"mean": gaps.mean, "low": low, "high": high, "differ": (low > 0) | (high < 0)}
    textbook = gaps.t_half_widths(each)
    return pd.DataFrame({"a": names[a], "b": names[b], **limits, "textbook": textbook})


@dataclass(frozen=True, eq=False)
class Ranking:
    """`least[i, j]` is the lower limit of mean i - mean j. All the limits hold together.

    So the lowest and the highest can both be named, and neither contradicts any pair's interval.
    """

    lineup: Lineup
    level: float
    least: Floats

    @classmethod
    def of(cls, samples: Samples, level: float, paired: bool) -> "Ranking":
        lineup = Lineup.of(samples, paired)
        a, b = pairs_of(lineup)
        low, high = lineup.gaps(a, b).limits(level_of_each(level, len(a)))
        least = np.zeros((len(lineup), len(lineup)))
        least[a, b], least[b, a] = low, -high
        return cls(lineup, level, least)

    @property
    def level_of_each(self) -> float:
        return level_of_each(self.level, len(self.lineup) * (len(self.lineup) - 1) // 2)

    def least_leads(self, larger: bool) -> Floats:
        """The least by which i is ahead of j, where ahead is `larger` or else smaller."""
        return self.least if larger else self.least.T

    def in_contention(self, larger: bool, margin: float = 0.0) -> np.ndarray:
        """Whether each is not shown to trail an unbeaten scenario by more than `margin`."""
        beats = self.least_leads(larger) > margin
        return np.asarray(~beats[~beats.any(axis=0)].any(axis=0))

    def contenders(self, larger: bool) -> list[str]:
        """Those that may be the highest (or the lowest), the likeliest first."""
        kept = self.in_contention(larger)
        order = np.argsort(-self.lineup.means if larger else self.lineup.means, kind="stable")
        return [self.lineup.names[place] for place in order if kept[place]]

    def tied(self, names: list[str]) -> bool:
        """Whether they gave identical results."""
        places = [self.lineup.names.index(name) for name in names]
        return len(places) > 1 and not self.least[np.ix_(places, places)].any()
