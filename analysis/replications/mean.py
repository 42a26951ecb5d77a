"""The interval for the mean of independent replications, whatever their shape."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.numeric import Floats, sample, standardised, t_critical
from analysis.replications.intervals import ROUNDING, Interval, TInterval, mean_interval
from analysis.replications.skew import arms, row_leans

NOTABLE_SHIFT = 0.2  # of the t half-width
FEWEST_TO_STAND_OUT, FALSE_OUTLIERS = 5, 0.005  # the second is a share of normal samples
CEILINGS = (1.0, 100.0)  # of a share and of a percentage


class Shape(StrEnum):
    """What a sample looks like, as far as it bears on the interval."""

    BALANCED = "balanced"
    RIGHT_SKEWED = "right-skewed"
    LEFT_SKEWED = "left-skewed"
    ZERO_ONE = "0/1"
    IDENTICAL = "identical"


@dataclass(frozen=True)
class ReplicationMean(Interval):
    """`half_width` is half the distance between the limits, which need not be symmetric.

    `textbook` is the t interval. `reason` is a sentence when every value is the same; the result
    is then unreliable, unless that value is 0 or 1 and so has a binomial interval.
    """

    reliable: bool
    reason: str
    shape: Shape
    textbook: TInterval
    possible: tuple[float, float] = field(repr=False)  # see natural_limits


def replication_mean(values: ArrayLike, level: float = 0.95) -> ReplicationMean:
    """The t interval, stretched towards the data's long tail; for 0/1 results, the binomial one."""
    data = sample(values, 2, "A confidence interval")
    textbook = mean_interval(data, level)
    same, zero_one = identical(data), bool(zero_or_one(data))
    possible = natural_limits(data)
    if zero_one:
        low, high = map(float, zero_one_limits(data.sum(), len(data), level))
        shape = Shape.ZERO_ONE
    elif same:
        low = high = textbook.mean
    else:
        low, high, shape = _stretched(data, textbook, *possible)
    return ReplicationMean(
        textbook.mean,
        low,
        high,
        (high - low) / 2,
        level,
        zero_one or not same,
        _all_the_same(data, level) if same else "",
        Shape.IDENTICAL if same else shape,
        textbook,
        possible,
    )


def identical(values: Floats) -> bool:
    return bool(np.ptp(values) <= ROUNDING * abs(values[0]))


def zero_or_one(values: Floats) -> np.ndarray:
    """Whether nothing else occurs, along the last axis."""
    return np.asarray(((values == 0) | (values == 1)).all(axis=-1))


def binomial_limits(ones: ArrayLike, count: ArrayLike, level: float) -> tuple[Floats, Floats]:
    """Clopper and Pearson's: Wilson's covers too seldom when under one event is expected."""
    tail, ones = (1 - level) / 2, np.asarray(ones, dtype=float)
    zeros = np.asarray(count) - ones
    low = np.where(ones > 0, scipy.special.betaincinv(ones, zeros + 1, tail), 0.0)
    return low, np.where(zeros > 0, scipy.special.betaincinv(ones + 1, zeros, 1 - tail), 1.0)


def zero_one_limits(ones: ArrayLike, count: ArrayLike, level: float) -> tuple[Floats, Floats]:
    """The binomial limits, with room above where a count could have stayed under 2 by luck."""
    low, high = binomial_limits(ones, count, level)
    tail, ones, count = (1 - level) / 2, np.asarray(ones, float), np.asarray(count, float)
    # How often a Poisson count with the upper limit for its mean would look like this, or lower.
    as_few = scipy.special.betainc(count - ones, ones + 1, 1 / (1 + high))
    luck = (np.exp(-high) * (1 + high)) ** count * np.where(ones < count, as_few, 1)
    by_total = scipy.special.gammainccinv(ones + 1, tail) / count
    by_largest = scipy.special.gammainccinv(2, tail ** (1 / count))
    return low, np.where(luck > 2 * tail, np.maximum(high, np.minimum(by_total, by_largest)), high)


def far_out(values: Floats) -> int | None:
    """The place of one value that lies far from all the others, if there is one."""
    if len(values) < FEWEST_TO_STAND_OUT:
        return None
    z = standardised(values)[0]
    place = int(np.abs(z - z.mean()).argmax())
    rest = np.delete(z, place)
    spread = rest.std(ddof=1) * math.sqrt(1 + 1 / len(rest))
    usual = t_critical(1 - FALSE_OUTLIERS / len(z), len(rest) - 1) * spread
    alone = np.abs(rest - z[place]).min() > np.ptp(rest)
    return place if spread and alone and abs(z[place] - rest.mean()) > usual else None


def natural_limits(values: Floats) -> tuple[float, float]:
    """0 for values that are never negative, and 1 or 100 for those that crowd up against it."""
    if values.min() < 0:
        return -math.inf, math.inf
    middle, most = values.mean(), values.max()
    return 0.0, next((top for top in CEILINGS if most <= top and middle > 0.75 * top), math.inf)


def _stretched(
    data: Floats, textbook: TInterval, floor: float, ceiling: float
) -> tuple[float, float, Shape]:
    lean = float(row_leans(data[None])[0])
    down, up = (float(a) * textbook.standard_error for a in arms(lean, textbook.df, textbook.level))
    low, high = textbook.mean - down, textbook.mean + up
    # Fewer values could all fall on one side of a limit by chance.
    if 0.5 ** len(data) <= (1 - textbook.level) / 2:
        low, high = max(low, floor), min(high, ceiling) if lean < 0 else high
    if abs(up - down) < NOTABLE_SHIFT * textbook.half_width:
        return low, high, Shape.BALANCED
    return low, high, Shape.RIGHT_SKEWED if lean > 0 else Shape.LEFT_SKEWED


def unseen_share(count: ArrayLike, level: ArrayLike) -> Floats:
    """How often something could happen, and yet be missing from `count` replications."""
    return 1 - ((1 - np.asarray(level)) / 2) ** (1 / np.asarray(count))


def _all_the_same(data: Floats, level: float) -> str:
    return (
        f"All {len(data):,} replications gave {data[0]:.6g}. Another value could still turn up in "
        f"as many as {100 * unseen_share(len(data), level):.2g}% of replications."
    )
