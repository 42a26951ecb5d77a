"""Intervals for a mean or a difference, from independent replications."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.data.measures import SeriesMeasure
from analysis.errors import InputError
from analysis.numeric import (
    Floats,
    as_floats,
    check_positive,
    check_share,
    frozen,
    mean_and_sd,
    sample,
    standardised,
    t_critical,
    whole_number,
    z_critical,
)
from analysis.printing import Result

ROUNDING = 1e-13  # of a value's size: arithmetic alone leaves errors below this


@dataclass(frozen=True)
class Interval(Result):
    """An estimate and the limits around it, which need not be symmetric."""

    mean: float
    low: float
    high: float
    half_width: float
    level: float

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True)
class TInterval(Interval):
    standard_error: float
    df: float

    @property
    def t(self) -> float:
        """The statistic against a true value of 0; infinite where there is a gap and no error."""
        if self.standard_error == 0:
            return math.copysign(math.inf, self.mean) if self.mean else 0.0
        return self.mean / self.standard_error

    @property
    def p_value(self) -> float:
        """Two-sided, against a true value of 0."""
        if self.standard_error == 0:
            return float(self.mean == 0)
        return float(2 * scipy.stats.t.sf(abs(self.mean) / self.standard_error, self.df))


def t_interval(mean: float, standard_error: float, df: float, level: float) -> TInterval:
    half = t_critical(level, df) * standard_error
    return TInterval(mean, mean - half, mean + half, half, level, standard_error, df)


def between(mean: float, low: float, high: float, level: float) -> Interval:
    return Interval(float(mean), float(low), float(high), float(high - low) / 2, level)


def mean_interval(values: ArrayLike, level: float = 0.95) -> TInterval:
    """The t interval for the mean of independent values."""
    data = sample(values, 2, "A confidence interval")
    mean, sd = mean_and_sd(data)
    return t_interval(mean, sd / math.sqrt(len(data)), len(data) - 1, level)


def paired_interval(a: ArrayLike, b: ArrayLike, level: float = 0.95) -> TInterval:
    """The t interval for the mean of a - b, taken pair by pair."""
    first, second = as_floats(a), as_floats(b)
    if len(first) != len(second):
        raise InputError(
            f"Pairing needs equal counts, and got {len(first)} and {len(second)}. "
            "Use Welch's interval instead."
        )
    with np.errstate(invalid="ignore"):
        found = mean_interval(first - second, level)
    size = np.abs(first[np.isfinite(first)]).max()
    return _difference(found.mean, found.standard_error, found.df, level, size)


def welch_interval(a: ArrayLike, b: ArrayLike, level: float = 0.95) -> TInterval:
    """Welch's interval for mean(a) - mean(b), from independent samples."""
    first, second = mean_interval(a, level), mean_interval(b, level)
    error, df = satterthwaite(
        np.array([first.standard_error, second.standard_error]), np.array([first.df, second.df])
    )
    size = max(abs(first.mean), abs(second.mean))
    return _difference(first.mean - second.mean, float(error), float(df), level, size)


def _difference(gap: float, error: float, df: float, level: float, size: float) -> TInterval:
    gap, error = map(float, beyond_rounding([gap, error], [size, size / math.sqrt(df + 1)]))
    return t_interval(gap, error, df, level)


def beyond_rounding(values: ArrayLike, size: ArrayLike) -> Floats:
    """0 in place of what arithmetic on numbers of that size could have left."""
    return np.where(np.abs(values) <= ROUNDING * np.asarray(size), 0.0, np.asarray(values))


def satterthwaite(errors: Floats, df: Floats) -> tuple[Floats, Floats]:
    """The standard error and degrees of freedom of a sum of independent terms (last axis)."""
    largest = np.abs(errors).max(axis=-1, keepdims=True)
    # Where nothing varies any degrees of freedom will do, so every term counts alike.
    variances = np.divide(errors, largest, out=np.ones_like(errors), where=largest != 0) ** 2
    total = variances.sum(axis=-1)
    return largest[..., 0] * np.sqrt(total), total**2 / (variances**2 / df).sum(axis=-1)


def prediction_interval(values: ArrayLike, level: float = 0.95) -> TInterval:
    """Where one more replication will fall, if replications are normal."""
    data = sample(values, 2, "A prediction interval")
    mean, sd = mean_and_sd(data)
    return t_interval(mean, sd * math.sqrt(1 + 1 / len(data)), len(data) - 1, level)


def bayesian_interval(
    value: float, spread: float, prior_mean: float, prior_sd: float, level: float = 0.95
) -> Interval:
    """A credible interval for the mean from one value, whose standard deviation is `spread`."""
    check_positive(spread, "The spread of a replication")
    check_positive(prior_sd, "The prior's standard deviation")
    if not (math.isfinite(value) and math.isfinite(prior_mean)):
        raise InputError(f"The value and prior mean must be finite; got {value}, {prior_mean}.")
    share = prior_sd / math.hypot(prior_sd, spread)
    mean = prior_mean + share**2 * (value - prior_mean)
    half = z_critical(level) * spread * share
    return between(mean, mean - half, mean + half, level)


@dataclass(frozen=True, eq=False)
class Band(Result):
    """A mean and its half-width at each position; NaN where there are too few values."""

    positions: Floats
    means: Floats
    half_widths: Floats


def running_interval(values: ArrayLike, level: float = 0.95) -> Band:
    """The t interval from the first n values, for every n."""
    check_share(level)
    data = sample(values, 2, "A running interval")
    scale = standardised(data)[2]
    z = (data - data[0]) / scale
    counts = np.arange(1.0, len(z) + 1)
    means = np.cumsum(z) / counts
    squares = np.maximum(np.cumsum(z * z) - counts * means**2, 0)[1:]
    n = counts[1:]
    half = scipy.stats.t.ppf((1 + level) / 2, n - 1) * np.sqrt(squares / (n - 1) / n) * scale
    return Band(frozen(counts), frozen(data[0] + means * scale), frozen(np.append(np.nan, half)))


def period_means(measure: SeriesMeasure, periods: int) -> tuple[Floats, Floats]:
    """The middle of each of `periods` equal periods, and each replication's mean in them."""
    periods = whole_number(periods, "The number of periods")
    start, end = min(run.start for run in measure.runs), max(run.end for run in measure.runs)
    edges = np.linspace(start, end, periods + 1)
    return (edges[:-1] + edges[1:]) / 2, np.array([r.means_between(edges) for r in measure.runs])


def mean_over_time(measure: SeriesMeasure, periods: int = 40, level: float = 0.95) -> Band:
    """The mean across replications in each period, with a t interval for each period alone."""
    check_share(level)
    middles, table = period_means(measure, periods)
    seen = np.isfinite(table)
    counts = seen.sum(axis=0)
    z = np.zeros_like(table)
    z[seen], centre, scale = standardised(table[seen])
    with np.errstate(invalid="ignore", divide="ignore"):
        means = z.sum(axis=0) / counts
        errors = np.sqrt(((z - means) ** 2 * seen).sum(axis=0) / (counts - 1) / counts)
    half = scipy.stats.t.ppf((1 + level) / 2, counts - 1) * errors * scale
    return Band(frozen(middles), frozen(centre + means * scale), frozen(half))
