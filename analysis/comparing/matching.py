"""Should the replications of several scenarios be taken in pairs?

Equal numbers alone are no reason: pairing independent runs halves the degrees of freedom.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import scipy

from analysis.data.measures import ReplicationMeasure
from analysis.numeric import Floats

PAIRED_SHARE = 0.65  # of the replications; with fewer, pairing throws away too many
CORRELATED, OPPOSED = 0.05, 0.01  # how seldom independent runs would look so
Labels = tuple[str, ...]
Sides = Sequence[ReplicationMeasure | None]  # one measure in each scenario


class Why(Enum):
    STATED = auto()
    SEEDS = auto()
    CORRELATED = auto()
    UNCORRELATED = auto()
    UNNUMBERED = auto()
    TOO_FEW_SHARED = auto()


@dataclass(frozen=True)
class Matching:
    """`correlation` is the usual one between two scenarios' results in one replication."""

    paired: bool
    why: Why
    correlation: float = 0.0
    always: bool = False  # however few replications the two share

    def pairs(self, a: Labels, b: Labels) -> bool:
        """Whether these two are taken on the replications that they share, and not whole."""
        if not self.paired or (shared := len(a if a == b else set(a).intersection(b))) < 2:
            return False
        sharper = 2 * (1 - self.correlation) / shared < (1 / len(a) + 1 / len(b)) / 2
        return self.always or shared >= PAIRED_SHARE * max(len(a), len(b)) or sharper


def matching_of(sides: Sides, stated: bool | None = None, seeded: bool = False) -> Matching:
    return matchings([sides], [stated], seeded)[0]


def matchings(
    measures: Sequence[Sides],
    stated: Sequence[bool | None],
    seeded: bool = False,
    searched: Sequence[int] = (),
) -> list[Matching]:
    """One for each measure. Those with the same labels go together, since there can be 20,000.

    Among the many at the `searched` places some look correlated by luck, and their differences
    then look calm. So their evidence is weighed together, by Benjamini and Hochberg's rule.
    """
    kept = [[each for each in sides if each and len(each.labels) > 1] for sides in measures]
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, sides in enumerate(kept):
        groups[tuple(each.labels for each in sides)].append(place)
    shared, p_values, correlations = np.zeros((3, len(measures)))
    for places in groups.values():
        tables = _shared_tables([kept[place] for place in places])
        shared[places] = tables.shape[2]
        p_values[places], correlations[places] = _evidence(tables)
    many = np.array([place for place in searched if p_values[place] <= 1 - OPPOSED], dtype=int)
    if len(many):
        many = many[np.argsort(-p_values[many])]
        ranks = np.arange(len(many), 0, -1)
        p_values[many] = np.minimum.accumulate(p_values[many] * len(many) / ranks)
    found = zip(
        kept, shared.tolist(), p_values.tolist(), correlations.tolist(), stated, strict=True
    )
    return [_decided(*each, seeded) for each in found]


def _decided(
    sides: list[ReplicationMeasure],
    shared: float,
    p: float,
    r: float,
    stated: bool | None,
    seeded: bool,
) -> Matching:
    if shared < 2:
        return Matching(False, Why.TOO_FEW_SHARED)
    if stated is not None:
        return Matching(stated, Why.STATED, r, always=len(sides) == 2)
    if not all(each.pairable for each in sides):
        return Matching(False, Why.UNNUMBERED)
    if not (seeded or p < CORRELATED or p > 1 - OPPOSED):
        return Matching(False, Why.UNCORRELATED, r)
    found = Matching(True, Why.SEEDS if seeded else Why.CORRELATED, r)
    if len(sides) == 2 and not found.pairs(sides[0].labels, sides[1].labels):
        return Matching(False, Why.TOO_FEW_SHARED)
    return found


def _shared_tables(measures: Sequence[Sequence[ReplicationMeasure]]) -> Floats:
    """Measure by scenario by replication, for the labels that two or more have; NaN for a blank."""
    uses = Counter(label for each in measures[0] for label in each.labels)
    columns = {label: c for c, label in enumerate(n for n, count in uses.items() if count > 1)}
    tables = np.full((len(measures), len(measures[0]), len(columns)), np.nan)
    for row, each in enumerate(measures[0]):
        own = {at: columns[label] for at, label in enumerate(each.labels) if label in columns}
        values = np.array([sides[row].values for sides in measures])
        tables[:, row, list(own.values())] = values[:, list(own)]
    return tables


def _evidence(tables: Floats) -> tuple[list[float], list[float]]:
    """Each measure's p-value and correlation, from an F test of the replications' effect.

    Every scenario is scaled to one spread first. For two, it is the usual test of a correlation.
    """
    if tables.shape[2] < 3:
        return [np.nan] * len(tables), [0.0] * len(tables)
    with np.errstate(all="ignore"):  # a scenario that never varies becomes NaN, and drops out
        z = tables - np.fmax.reduce(tables, axis=2, keepdims=True)
        z /= -np.fmin.reduce(z, axis=2, keepdims=True)
        seen = np.isfinite(z)
        counts = seen.sum(axis=2, keepdims=True)
        z -= np.nansum(z, axis=2, keepdims=True) / counts
        z = np.nan_to_num(z / np.sqrt(np.nansum(z * z, axis=2, keepdims=True) / counts))
        sharing = seen.sum(axis=1)
        cells, columns = sharing.sum(axis=1), (sharing > 0).sum(axis=1)
        between = np.nansum(z.sum(axis=1) ** 2 / sharing, axis=1)
        free = cells - (counts > 0).sum(axis=(1, 2)) - (columns - 1)
        ratio = between / (columns - 1) / (np.maximum(cells - between, 1e-12) / free)
        scaled = (columns - 2) / (columns - 1)  # the spreads were estimated too
        p = scipy.special.fdtrc((columns - 1) * scaled, free * scaled, ratio)
        correlation = (ratio - 1) / (ratio + cells / columns - 1)
    return np.where(free > 0, p, np.nan).tolist(), np.where(free > 0, correlation, 0).tolist()
