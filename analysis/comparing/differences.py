"""The one rule for whether two scenarios differ, applied to many differences at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.judging.estimates import Estimate
from analysis.numeric import Floats, Indices, row_means_and_errors
from analysis.replications.intervals import beyond_rounding, satterthwaite
from analysis.replications.mean import unseen_share, zero_or_one
from analysis.replications.skew import bounded_arms, row_leans, upper_t


@dataclass(frozen=True, eq=False)
class Means:
    """Estimates with their standard errors. `ones` counts the 1s of 0/1 results; else it is NaN."""

    mean: Floats
    se: Floats
    df: Floats
    skewness: Floats
    ones: Floats
    step: Floats  # 1 for whole numbers, and otherwise 0
    below: Floats  # from the mean down to the least result
    above: Floats

    @classmethod
    def of_rows(cls, table: Floats) -> "Means":
        mean, se = row_means_and_errors(table)
        ones = np.where(zero_or_one(table), table.sum(axis=1), np.nan)
        df = np.full(len(table), table.shape[1] - 1.0)
        return cls(mean, se, df, row_leans(table), ones, _step(table), *_extremes(table, mean))

    @classmethod
    def of_estimates(cls, estimates: Sequence[Estimate]) -> "Means":
        """One without a measure of its error has NaN for that."""
        plain = [(e.mean, e.standard_error, e.df, 0, np.nan, 0, 0, 0) for e in estimates]
        figures = np.array(plain).T
        by_count: dict[int, dict[int, Floats]] = defaultdict(dict)
        for index, each in enumerate(estimates):
            if each.replications and each.testable:
                by_count[len(each.replications.values)][index] = each.replications.values
        for rows in by_count.values():
            shapes = list(vars(cls.of_rows(np.array(list(rows.values())))).values())
            figures[3:, list(rows)] = shapes[3:]
        return cls(*figures)

    def at(self, rows: Indices) -> "Means":
        return Means(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass(frozen=True, eq=False)
class Differences:
    """Differences of means, in which rounding error counts as 0.

    Where both sides are 0/1 results, `share` and `share_se` are the difference and its standard
    error after adding two made-up replications, so that a few alike do not pass for certainty.
    """

    mean: Floats
    se: Floats
    df: Floats
    skewness: Floats
    share: Floats
    share_se: Floats
    least_se: Floats  # that a sample which only happens to be calm should be credited with
    below: Floats  # from the mean down to the least difference seen
    above: Floats
    step: Floats  # where varying results always differed alike: by how much the next might not

    @classmethod
    def joined(cls, parts: list["Differences"]) -> "Differences":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def at(self, rows: Indices) -> "Differences":
        return Differences(*(getattr(self, each.name)[rows] for each in fields(self)))

    def bounds(self, level: ArrayLike) -> tuple[Floats, Floats]:
        """`level` is one for all, or one for each."""
        down, up = bounded_arms(self.skewness, self.df, level, self.se, self.below, self.above)
        unseen = self.step * unseen_share(self.df + 1, level)
        low, high = self.mean - down - unseen, self.mean + up + unseen
        half = -scipy.special.ndtri((1 - np.asarray(level)) / 2) * self.share_se
        counted = np.isfinite(self.share) & ((self.mean != 0) | (self.se != 0))
        return (
            np.where(counted, np.clip(self.share - half, -1, self.mean), low),
            np.where(counted, np.clip(self.share + half, self.mean, 1), high),
        )

    def t_half_widths(self, level: float) -> Floats:
        """The textbook's, which allow for no skew."""
        return upper_t(self.df, (1 - level) / 2) * self.se

    def differ(self, level: ArrayLike) -> np.ndarray:
        low, high = self.bounds(level)
        return (low > 0) | (high < 0)

    def bounds_in_a_search(self, level: ArrayLike) -> tuple[Floats, Floats]:
        """`bounds`, for one of very many rows. Among those, some samples are calm by luck."""
        se, no_share = np.maximum(self.se, self.least_se), np.full(len(self.mean), np.nan)
        low, high = self.bounds(level)
        lower, higher = replace(self, se=se, share=no_share).bounds(level)
        return np.minimum(low, lower), np.maximum(high, higher)


def _extremes(table: Floats, means: Floats) -> tuple[Floats, Floats]:
    return means - table.min(axis=1), table.max(axis=1) - means


def _finest_spacing(table: Floats) -> Floats:
    """The least distance between two different values of each row; 0 if it has only one."""
    spacings = np.diff(np.sort(table), axis=1)
    finest = spacings.min(axis=1, where=spacings > 0, initial=np.inf)
    return np.where(np.isfinite(finest), finest, 0)


def _step(table: Floats) -> Floats:
    return (table == np.round(table)).all(axis=1).astype(float)


def _rounding_error(step: Floats, count: ArrayLike) -> Floats:
    """The standard error that rounding to whole numbers alone would give a mean."""
    return step / np.sqrt(12 * np.asarray(count))


def row_differences(a: Floats, b: Floats, paired: bool) -> Differences:
    """Each row of a minus that of b. Columns are replications: two or more, aligned if paired."""
    if not paired:
        return independent_differences(Means.of_rows(a), Means.of_rows(b))
    differences, count = a - b, a.shape[1]
    mean, se = row_means_and_errors(differences)
    size = np.maximum(np.abs(a).max(axis=1), np.abs(b).max(axis=1))
    mean, se = beyond_rounding(mean, size), beyond_rounding(se, size / count**0.5)
    # Bonett and Price (2012).
    up, down = (((sign * differences > 0).sum(axis=1) + 1) / (count + 2) for sign in (1, -1))
    return Differences(
        mean,
        se,
        np.full(len(mean), count - 1.0),
        row_leans(differences),
        np.where(zero_or_one(a) & zero_or_one(b), up - down, np.nan),
        np.sqrt((up + down - (up - down) ** 2) / (count + 2)),
        np.hypot(_rounding_error(_step(a), count), _rounding_error(_step(b), count)),
        *_extremes(differences, mean),
        np.where(se == 0, np.minimum(np.abs(mean), _finest_spacing(a)), 0),
    )


def independent_differences(a: Means, b: Means) -> Differences:
    """Welch's, in which two sides that are skewed alike cancel out."""
    se, df = satterthwaite(np.stack([a.se, b.se], -1), np.stack([a.df, b.df], -1))
    divisor = np.where(se > 0, se, 1)
    size = np.maximum(np.abs(a.mean), np.abs(b.mean))
    # Agresti and Caffo (2000).
    p, q = ((each.ones + 1) / (each.df + 3) for each in (a, b))
    return Differences(
        beyond_rounding(a.mean - b.mean, size),
        beyond_rounding(se, size / np.sqrt(df + 1)),
        df,
        a.skewness * (a.se / divisor) ** 3 - b.skewness * (b.se / divisor) ** 3,
        p - q,
        np.sqrt(p * (1 - p) / (a.df + 3) + q * (1 - q) / (b.df + 3)),
        np.maximum(
            _pooled_error(a, b), np.hypot(*(_rounding_error(m.step, m.df + 1) for m in (a, b)))
        ),
        np.hypot(a.below, b.above),
        np.hypot(a.above, b.below),
        np.zeros(len(se)),
    )


def as_differences(
    mean: Floats, se: Floats, df: Floats, skewness: Floats, below: Floats, above: Floats
) -> Differences:
    """For sums of means, which are neither shares nor whole numbers."""
    no_share, zeros = np.full(len(mean), np.nan), np.zeros(len(mean))
    return Differences(mean, se, df, skewness, no_share, no_share, zeros, below, above, zeros)


def weighted_sums(means: Means, weights: Floats) -> Differences:
    """`independent_differences`, for any weights. A mean of weight 0 needs no standard error."""
    errors = np.where(weights == 0, 0, weights * means.se)
    se, df = satterthwaite(errors, np.where(np.isnan(means.df), 1, means.df))
    skewness = (errors / np.where(se == 0, 1, se)[:, None]) ** 3 @ means.skewness
    below, above = (
        np.hypot.reduce(weights * np.where(weights > 0, same, opposite), axis=1)
        for same, opposite in ((means.below, means.above), (means.above, means.below))
    )
    return as_differences(weights @ means.mean, se, df, skewness, below, above)


def _pooled_error(a: Means, b: Means) -> Floats:
    """As if both had one spread. With equal counts it is Welch's."""
    weighted = (m.se * np.sqrt((m.df + 1) * m.df / (a.df + b.df)) for m in (a, b))
    return np.hypot(*weighted) * np.sqrt(1 / (a.df + 1) + 1 / (b.df + 1))


def relative_bounds(
    differences: Differences,
    bounds: tuple[Floats, Floats],
    level: Floats,
    before: Floats,
    before_se: Floats,
    after_se: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The share and Fieller's bounds for it, which hold 0 just when those of the difference do.

    The bounds are NaN where the baseline is not clear of 0, and the share is infinite at 0.
    """
    size = np.abs(before)
    share = np.where(differences.mean == 0, 0.0, differences.mean / size)
    of_difference, of_before, of_after = (
        (e / size) ** 2 for e in (differences.se, before_se, after_se)
    )
    covariance = np.sign(before) * (of_after - of_before - of_difference) / 2
    usual = -scipy.special.stdtrit(differences.df, (1 - level) / 2)
    shares = []
    for sign, bound in zip((-1, 1), bounds, strict=True):
        squared = (
            np.where(differences.se > 0, (bound - differences.mean) / differences.se, usual) ** 2
        )
        steep, middle = 1 - squared * of_before, share - squared * covariance
        root = np.sqrt(np.maximum(middle**2 - steep * (share**2 - squared * of_difference), 0))
        exact = (differences.se == 0) & (differences.step > 0)
        fieller = np.where(steep > 0, (middle + sign * root) / steep, np.nan)
        shares.append(np.where(exact, bound / size, fieller))
    bounded = np.isfinite(shares[0] + shares[1])
    return share, np.where(bounded, shares[0], np.nan), np.where(bounded, shares[1], np.nan)
