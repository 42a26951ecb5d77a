"""Probabilities and quantiles of independent replications (Nelson, Kim and Park)."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.numeric import Floats, check_choice, check_share, sample, z_critical
from analysis.printing import Result
from analysis.replications.intervals import Interval, TInterval, between, mean_interval
from analysis.replications.mean import natural_limits
from analysis.replications.normality import normality_tests


def probability_interval(
    values: ArrayLike,
    threshold: float,
    level: float = 0.95,
    method: Literal["wilson", "normal"] = "wilson",
) -> Interval:
    """Pr{Y <= threshold}. The "normal" form is too narrow for few values or rare events."""
    check_choice(method, ("wilson", "normal"))
    if math.isnan(threshold):
        raise InputError("The threshold must be a number; got NaN.")
    z = z_critical(level)
    data = sample(values, 2, "A probability")
    hits, count = int((data <= threshold).sum()), len(data)
    share = hits / count
    if method == "wilson":
        low, high = scipy.stats.binomtest(hits, count).proportion_ci(level, method="wilson")
    else:
        half = z * math.sqrt(share * (1 - share) / (count - 1))
        low, high = max(0, share - half), min(1, share + half)
    return between(share, low, high, level)


@dataclass(frozen=True)
class Quantile(Result):
    """`ranks` are those of low, value and high. A limit beyond the data is infinite."""

    probability: float
    value: float
    low: float
    high: float
    ranks: tuple[int, int, int]
    reliable: bool
    reason: str


def quantile_interval(
    values: ArrayLike,
    probability: float,
    level: float = 0.95,
    method: Literal["exact", "normal"] = "exact",
) -> Quantile:
    """A quantile, between the order statistics that the binomial law (or its normal form) picks."""
    check_choice(method, ("exact", "normal"))
    check_share(probability, "The quantile's probability")
    check_share(level)
    ordered = np.sort(sample(values, 1, "A quantile"))
    count, tail = len(ordered), (1 - level) / 2
    # The nearest rank, halves upward: the rule that gives both Simio's and Nelson's figures.
    middle = math.floor((count - 1) * probability + 0.5) + 1
    if method == "exact":
        low, high = _exact_ranks(count, probability, tail)
    else:
        half = z_critical(level) * math.sqrt(probability * (1 - probability) / max(count - 1, 1))
        low = min(middle, math.floor(count * (probability - half)))
        high = max(middle, math.floor(count * (probability + half)))
        high += probability + half > 1
    reliable = low >= 1 and high <= count
    needed = max(count + 1, math.ceil(math.log(tail) / math.log(max(probability, 1 - probability))))
    reason = (
        f"An interval for the {probability:g} quantile takes at least {needed:,} replications; "
        f"there are {count:,}."
    )
    return Quantile(
        probability,
        float(ordered[middle - 1]),
        float(ordered[low - 1]) if low >= 1 else -math.inf,
        float(ordered[high - 1]) if high <= count else math.inf,
        (low, middle, high),
        reliable,
        "" if reliable else reason,
    )


@lru_cache(maxsize=256)
def _exact_ranks(count: int, probability: float, tail: float) -> tuple[int, int]:
    law = scipy.stats.binom
    return int(law.ppf(tail, count, probability)), int(law.isf(tail, count, probability)) + 1


def normal_range_fits(values: Floats, predicted: Interval) -> bool:
    """Whether a prediction interval suits the data, and keeps to the values that are possible."""
    floor, ceiling = natural_limits(values)
    if predicted.low < floor or predicted.high > ceiling:
        return False
    try:
        return normality_tests(values).normal
    except InputError:  # too few to tell, or too alike
        return True


@dataclass(frozen=True)
class Smore(Result):
    """The figures of a SMORE plot: risk (percentiles) beside error (their intervals)."""

    minimum: float
    lower: Quantile
    median: float
    upper: Quantile
    maximum: float
    mean: TInterval


def smore(
    values: ArrayLike, lower: float = 0.25, upper: float = 0.75, level: float = 0.95
) -> Smore:
    data = sample(values, 2, "A SMORE plot")
    low, median, high = (quantile_interval(data, share, level) for share in (lower, 0.5, upper))
    mean = mean_interval(data, level)
    return Smore(float(data.min()), low, median.value, high, float(data.max()), mean)
