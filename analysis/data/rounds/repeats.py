"""Are a scenario's new replications fresh, or repeats of the old? And is the model the same?"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from analysis.data.measures import Measure, SeriesMeasure, SummaryMeasure
from analysis.data.rounds.tables import Table, holds, same_path, tables
from analysis.data.study import Scenario
from analysis.numeric import Floats

NO_COINCIDENCE = 1e-4  # agreement that chance gives less often than this
NO_ACCIDENT = 1e-3  # how often, over all measures, one model may be taken for two
MOST_SHIFTS = 20
Pairs = tuple[Sequence[int], Sequence[int]]  # columns of the old table, and of the new


@dataclass
class Overlap:
    """What one scenario's new replications have in common with its old ones."""

    repeats: dict[str, str] = field(default_factory=dict)  # from a new label to an old one
    chance: float = 1.0  # that fresh replications would agree as well
    changed: list[str] = field(default_factory=list)  # measures that differ on the same seeds
    shifted: list[str] = field(default_factory=list)  # measures that fresh runs put elsewhere
    coarser: set[str] = field(default_factory=set)  # measures now printed to fewer digits
    disagrees: bool = False  # whether replications of one number differ


def overlap(
    old: Scenario, new: Scenario, numberings: Sequence[Mapping[str, str]], scenarios: int
) -> Overlap:
    """`numberings` are the labels that earlier rounds were given in place of their own."""
    shared = ((name, old.measures.get(name), measure) for name, measure in new.measures.items())
    names = [n for n, a, b in shared if a and SummaryMeasure not in (type(a), type(b))]
    if not names:
        return Overlap()
    sides = [{name: scenario.measures[name] for name in names} for scenario in (old, new)]
    if not all(getattr(measure, "pairable", True) for side in sides for measure in side.values()):
        return _overlap_of_sorted(_Evidence(*tables(sides, paths=False)), NO_ACCIDENT / scenarios)
    before, after = tables(sides, paths=True)
    unfinished = set(old.partial) ^ set(new.partial)
    for table in (before, after):
        table.figures[:, [label in unfinished for label in table.labels]] = np.nan
    evidence, result = _Evidence(before, after), Overlap()
    given = {label for numbering in numberings for label in numbering.values()}
    own = evidence.pairs({label: label for label in after.labels if label not in given})
    # A later file may go by a round's own numbers, or by those that it was given.
    as_given = ({label: label for label in numbering.values()} for numbering in numberings)
    for pairs in (own, *map(evidence.pairs, (*numberings, *as_given))):
        if evidence.agrees(pairs):
            result.repeats |= evidence.labels(pairs)
            result.chance *= evidence.chance(pairs)
        elif changed := evidence.changed_among_repeats(pairs):
            result.repeats |= evidence.labels(pairs)
            result.changed, result.chance = changed, 0.0
    result.disagrees = not result.repeats and bool(evidence.differ(own).any())
    if not result.repeats and (pairs := evidence.shifted_repeats())[0]:
        result = Overlap(evidence.labels(pairs), 0.0)
    if result.repeats and not result.changed:
        result.changed = [n for n in names if _paths_part(old[n], new[n], result.repeats)]
        if len(before.labels) == len(after.labels) == 1 and any(
            map(_is_eventful, sides[1].values())
        ):
            result.chance = 0.0
        coarser = np.nansum(after.slack, axis=1) / len(after.labels) > 2 * (
            np.nansum(before.slack, axis=1) / len(before.labels)
        )
        result.coarser = {after.names[row] for row in np.flatnonzero(coarser).tolist()}
    elif not result.repeats:
        if any(isinstance(measure, SeriesMeasure) for measure in sides[1].values()):
            evidence = _Evidence(*tables(sides, paths=False))
        result.shifted = evidence.shifted(own, NO_ACCIDENT / scenarios)
    return result


def _overlap_of_sorted(evidence: "_Evidence", level: float) -> Overlap:
    """Sorted values have only ranks, so a rerun is known by holding every earlier value."""
    old, new = evidence.old, evidence.new
    held = np.array([holds(*rows) for rows in zip(old.figures, new.figures, strict=True)])
    is_sure = (held & (evidence.tie_chances.max(axis=1) < 0.01)).any()
    same = evidence.labels(evidence.pairs({label: label for label in new.labels}))
    if held.all() or is_sure:
        return Overlap(same, 0.0 if is_sure else 1.0, evidence.named(~held))
    return Overlap(shifted=evidence.shifted(([], []), level), disagrees=bool(same))


def _is_eventful(measure: Measure) -> bool:
    return isinstance(measure, SeriesMeasure) and len(np.unique(measure.runs[0].values[:200])) > 10


def _paths_part(old: Measure, new: Measure, repeats: Mapping[str, str]) -> bool:
    if not (isinstance(old, SeriesMeasure) and isinstance(new, SeriesMeasure)):
        return False
    runs = {run.label: run for run in old.runs}
    pairs = ((runs.get(repeats.get(run.label, "")), run) for run in new.runs)
    return any(first and not same_path(first, second) for first, second in pairs)


@dataclass(frozen=True)
class _Evidence:
    old: Table
    new: Table

    def pairs(self, labels: Mapping[str, str]) -> Pairs:
        places = {label: place for place, label in enumerate(self.old.labels)}
        new = [at for at, label in enumerate(self.new.labels) if labels.get(label) in places]
        return [places[labels[self.new.labels[at]]] for at in new], new

    def labels(self, pairs: Pairs) -> dict[str, str]:
        return {self.new.labels[b]: self.old.labels[a] for a, b in zip(*pairs, strict=True)}

    def _distances(self, pairs: Pairs) -> Floats:
        """Beyond what rounding explains; NaN where a figure is missing."""
        a, b = pairs
        slack = np.maximum(self.old.slack[:, a], self.new.slack[:, b])
        return np.abs(self.old.figures[:, a] - self.new.figures[:, b]) - slack

    def differ(self, pairs: Pairs) -> NDArray[np.bool_]:
        return self._distances(pairs) > 0

    def agrees(self, pairs: Pairs) -> bool:
        return bool(pairs[0]) and not self.differ(pairs).any()

    @cached_property
    def tie_chances(self) -> Floats:
        """That a fresh replication would agree with each new figure."""
        both = np.hstack([self.old.figures, self.new.figures])
        spread = np.fmax.reduce(both, axis=1) - np.fmin.reduce(both, axis=1)
        if both.shape[1] == 2:  # one replication shows no spread
            spread = np.abs(both[:, 0]) / 10
        grain = np.maximum(self.new.last_digits, np.fmax.reduce(self.old.slack, axis=1)[:, None])
        with np.errstate(all="ignore"):
            chances = np.fmin(4 * np.maximum(grain, self.new.slack) / spread[:, None], 1)
        return np.maximum(chances, np.maximum(self.old.ties, self.new.ties)[:, None])

    def chance(self, pairs: Pairs) -> float:
        """Measures move together, so only each replication's most telling one counts."""
        chances = np.where(self._distances(pairs) <= 0, self.tie_chances[:, pairs[1]], 1)
        return float(chances.min(axis=0).prod())

    def changed_among_repeats(self, pairs: Pairs) -> list[str]:
        """The measures that differ, if others agree too well for these to be fresh runs."""
        distances = self._distances(pairs)
        agree, trials = distances <= 0, np.isfinite(distances).sum(axis=1)
        for row in np.flatnonzero(agree.sum(axis=1) >= 3).tolist():
            values = self.new.figures[row, pairs[1]][agree[row]]
            chance = self.tie_chances[row, pairs[1]][agree[row]].mean()
            chance = max(chance, self._share_agreeing(row, pairs))
            luck = scipy.special.bdtrc(len(values) - 1, trials[row], chance)
            if len(set(values)) >= 3 and luck * len(agree) < NO_COINCIDENCE:
                return self.named((distances > 0).any(axis=1))
        return []

    def _share_agreeing(self, row: int, pairs: Pairs) -> float:
        """Among replications of different numbers. Rounding noise makes a constant look varied."""
        a, b = (list(side[:100]) for side in pairs)
        slack = np.maximum.outer(self.old.slack[row, a], self.new.slack[row, b])
        agree = abs(np.subtract.outer(self.old.figures[row, a], self.new.figures[row, b])) <= slack
        return float(agree[~np.eye(len(a), dtype=bool)].mean())

    def shifted_repeats(self) -> Pairs:
        """Repeats under other numbers, as when each file counts from 1."""
        limit = NO_COINCIDENCE / (len(self.old.labels) + len(self.new.labels))
        sure = (p for p in self._shifts() if self.agrees(p) and self.chance(p) < limit)
        return next(sure, ([], []))

    def _shifts(self) -> Iterator[Pairs]:
        olds, news = np.arange(len(self.old.labels)), np.arange(len(self.new.labels))
        for pairs in ((olds, 0 * olds), (0 * news, news)):
            for at in np.flatnonzero(~self.differ(pairs).any(axis=0))[:MOST_SHIFTS]:  # type: ignore[arg-type]
                a, b = olds[pairs[0][at] :].tolist(), news[pairs[1][at] :].tolist()
                yield a[: len(b)], b[: len(a)]

    def shifted(self, pairs: Pairs, level: float) -> list[str]:
        """Measures whose mean has moved, or whose values follow the old as on the same seeds."""
        varied = np.maximum(self.old.ties, self.new.ties) < 0.2
        with np.errstate(all="ignore"):
            p = _p_of_means(self.old.figures, self.new.figures)
            if len(pairs[0]) > 3:
                ranks = _p_of_ranks(self.old.figures[:, pairs[0]], self.new.figures[:, pairs[1]])
                p = np.fmin(p, np.where(varied, ranks, 1))
        return self.named(p * max(1, varied.sum()) < level)

    def named(self, rows: ArrayLike) -> list[str]:
        return list(dict.fromkeys(self.new.names[row] for row in np.flatnonzero(rows).tolist()))


def _p_of_means(a: Floats, b: Floats) -> Floats:
    """The larger of the pooled and Welch's p, since skewed results fool each in its own way."""
    both = np.hstack([a, b])
    # Whole numbers, and figures that never vary, are known only as closely as they are written.
    least = np.where((both % 1 > 0).any(axis=1), (1e-4 * np.fmax.reduce(abs(both), 1)) ** 2, 1 / 12)
    m, n = np.isfinite(a).sum(axis=1), np.isfinite(b).sum(axis=1)
    x, y = np.nansum(a, axis=1) / m, np.nansum(b, axis=1) / n
    u = np.maximum(np.nansum((a - x[:, None]) ** 2, axis=1) / (m - 1), least)
    v = np.maximum(np.nansum((b - y[:, None]) ** 2, axis=1) / (n - 1), least)
    pooled = ((m - 1) * u + (n - 1) * v) / (m + n - 2) * (1 / m + 1 / n)
    apart = u / m + v / n
    free = apart**2 / ((u / m) ** 2 / (m - 1) + (v / n) ** 2 / (n - 1))
    tail = scipy.special.stdtr
    return 2 * np.maximum(
        tail(m + n - 2, -abs(x - y) / np.sqrt(pooled)), tail(free, -abs(x - y) / np.sqrt(apart))
    )


def _p_of_ranks(a: Floats, b: Floats) -> Floats:
    """Of Spearman's correlation, one-sided."""
    n = a.shape[1]
    squares = (a.argsort().argsort() - b.argsort().argsort()) ** 2
    r = 1 - 6 * squares.sum(axis=1) / (n * (n * n - 1.0))
    p = scipy.special.stdtr(n - 2, -r * np.sqrt((n - 2) / (1 - r * r)))
    # The t approximation is too small far out in the tail.
    p = 3 * p + math.exp(-math.lgamma(n + 1)) * n
    # A few ranks say little, even in perfect order, but a straight line through them says more.
    x, y = (side - side.mean(axis=1, keepdims=True) for side in (a, b))
    line = np.minimum((x * y).sum(axis=1) / np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1)), 1)
    straight = 3 * scipy.special.stdtr(n - 2, -line * np.sqrt((n - 2) / (1 - line * line)))
    p = np.where(r == 1, np.fmin(p, straight), p)
    return np.where(np.isnan(a + b).any(axis=1), 1, p)
