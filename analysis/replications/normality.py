"""Are the replications normal enough for a t interval? (Currie and Cheng 5.1)"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.numeric import Floats, check_share, frozen, mean_and_sd, sample, standardised
from analysis.printing import Result

DISTANCE_TESTS = ("Anderson-Darling", "Kolmogorov-Smirnov", "Cramér-von Mises")
NULL_SAMPLES = 9999
LARGEST_SHAPIRO = 5000  # its p-value is known no further
LARGEST_NULL = 200  # the modified statistics hardly change with n beyond this


@dataclass(frozen=True, eq=False)
class Normality(Result):
    """`normal` is Shapiro-Wilk's verdict: rejecting on any of four would inflate false alarms.

    `ordered` against `scores` is the probability plot, and `fitted` its straight line.
    """

    statistics: Mapping[str, float]
    p_values: Mapping[str, float]
    normal: bool
    scores: Floats
    ordered: Floats
    fitted: Floats


def normality_tests(values: ArrayLike, alpha: float = 0.05) -> Normality:
    """Four tests, with p-values that allow for the estimated mean and variance."""
    check_share(alpha, "The significance level")
    ordered = np.sort(sample(values, 4, "A test of normality"))
    z = standardised(ordered)[0]
    if not z.any():
        raise InputError("Every value is the same, so there is no distribution to test.")
    shapiro = scipy.stats.shapiro(_at_most(z, LARGEST_SHAPIRO))
    statistics = {"Shapiro-Wilk": float(shapiro.statistic)}
    p_values = {"Shapiro-Wilk": float(shapiro.pvalue)}
    null = _null_distances(min(len(z), LARGEST_NULL))
    for name, distance, simulated in zip(DISTANCE_TESTS, _distances(z), null, strict=True):
        statistics[name] = float(distance)
        p_values[name] = float(((simulated >= distance).sum() + 1) / (NULL_SAMPLES + 1))
    scores = scipy.special.ndtri((np.arange(1, len(z) + 1) - 0.375) / (len(z) + 0.25))
    mean, sd = mean_and_sd(ordered)
    normal = p_values["Shapiro-Wilk"] >= alpha
    return Normality(
        statistics, p_values, normal, frozen(scores), frozen(ordered), frozen(mean + sd * scores)
    )


def _at_most(values: Floats, count: int) -> Floats:
    """A seeded random choice: evenly spaced ranks would look more normal than any real sample."""
    if len(values) <= count:
        return values
    return np.random.default_rng(0).choice(values, count, replace=False)


def _distances(ordered: Floats) -> Floats:
    """The three statistics along the last axis, in Stephens's forms, which vary little with n."""
    n = ordered.shape[-1]
    z = ordered - ordered.mean(axis=-1, keepdims=True)
    z /= ordered.std(axis=-1, ddof=1, keepdims=True)
    fitted, middle = scipy.special.ndtr(z), (np.arange(n) + 0.5) / n
    logs = scipy.special.log_ndtr(z) + scipy.special.log_ndtr(-z[..., ::-1])
    anderson = -n - 2 * (middle * logs).sum(axis=-1)
    kolmogorov = np.abs(fitted - middle).max(axis=-1) + 0.5 / n
    cramer = ((fitted - middle) ** 2).sum(axis=-1) + 1 / (12 * n)
    return np.array(
        [
            anderson * (1 + 0.75 / n + 2.25 / n**2),
            kolmogorov * (n**0.5 - 0.01 + 0.85 / n**0.5),
            cramer * (1 + 0.5 / n),
        ]
    )


@lru_cache(maxsize=16)
def _null_distances(n: int) -> Floats:
    """One simulation serves all three tests; scipy's goodness_of_fit repeats it on every call."""
    draws = np.random.default_rng(n).standard_normal((NULL_SAMPLES, n))
    return frozen(_distances(np.sort(draws, axis=-1)))
