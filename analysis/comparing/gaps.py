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
    error: Floats
    df: Floats
    lean: Floats
    ones: Floats
    step: Floats  # 1 for whole numbers, and otherwise 0
    below: Floats  # from the mean down to the least result
    above: Floats

    @classmethod
    def of_rows(cls, table: Floats) -> "Means":
        mean, error = row_means_and_errors(table)
        ones = np.where(zero_or_one(table), table.sum(axis=1), np.nan)
        df = np.full(len(table), table.shape[1] - 1.0)
        return cls(mean, error, df, row_leans(table), ones, _step(table), *_extremes(table, mean))

    @classmethod
    def of_estimates(cls, estimates: Sequence[Estimate]) -> "Means":
        """One without a measure of its error has NaN for that."""
        plain = [(e.mean, e.standard_error, e.df, 0, np.nan, 0, 0, 0) for e in estimates]
        figures = np.array(plain).T
        by_count: dict[int, dict[int, Floats]] = defaultdict(dict)
        for place, each in enumerate(estimates):
            if each.replications and each.testable:
                by_count[len(each.replications.values)][place] = each.replications.values
        for rows in by_count.values():
            shapes = list(vars(cls.of_rows(np.array(list(rows.values())))).values())
            figures[3:, list(rows)] = shapes[3:]
        return cls(*figures)

    def at(self, rows: Indices) -> "Means":
        return Means(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass(frozen=True, eq=False)
class Gaps:
    """Differences of means, in which rounding error counts as 0.

    Where both sides are 0/1 results, `share` and `share_error` are the difference and its standard
    error after adding two made-up replications, so that a few alike do not pass for certainty.
    """

    mean: Floats
    error: Floats
    df: Floats
    lean: Floats
    share: Floats
    share_error: Floats
    least_error: Floats  # that a sample which only happens to be calm should be credited with
    below: Floats  # from the mean down to the least difference seen
    above: Floats
    step: Floats  # where varying results always differed alike: by how much the next might not

    @classmethod
    def joined(cls, parts: list["Gaps"]) -> "Gaps":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def at(self, rows: Indices) -> "Gaps":
        return Gaps(*(getattr(self, each.name)[rows] for each in fields(self)))

    def limits(self, level: ArrayLike) -> tuple[Floats, Floats]:
        """`level` is one for all, or one for each."""
        down, up = bounded_arms(self.lean, self.df, level, self.error, self.below, self.above)
        unseen = self.step * unseen_share(self.df + 1, level)
        low, high = self.mean - down - unseen, self.mean + up + unseen
        half = -scipy.special.ndtri((1 - np.asarray(level)) / 2) * self.share_error
        counted = np.isfinite(self.share) & ((self.mean != 0) | (self.error != 0))
        return (
            np.where(counted, np.clip(self.share - half, -1, self.mean), low),
            np.where(counted, np.clip(self.share + half, self.mean, 1), high),
        )

    def t_half_widths(self, level: float) -> Floats:
        """The textbook's, which allow for no skew."""
        return upper_t(self.df, (1 - level) / 2) * self.error

    def differ(self, level: ArrayLike) -> np.ndarray:
        low, high = self.limits(level)
        return (low > 0) | (high < 0)

    def limits_in_a_search(self, level: ArrayLike) -> tuple[Floats, Floats]:
        """`limits`, for one of very many rows. Among those, some samples are calm by luck."""
        error, no_share = np.maximum(self.error, self.least_error), np.full(len(self.mean), np.nan)
        low, high = self.limits(level)
        lower, higher = replace(self, error=error, share=no_share).limits(level)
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


def row_gaps(a: Floats, b: Floats, paired: bool) -> Gaps:
    """Each row of a minus that of b. Columns are replications: two or more, aligned if paired."""
    if not paired:
        return independent_gaps(Means.of_rows(a), Means.of_rows(b))
    differences, count = a - b, a.shape[1]
    mean, error = row_means_and_errors(differences)
    size = np.maximum(np.abs(a).max(axis=1), np.abs(b).max(axis=1))
    mean, error = beyond_rounding(mean, size), beyond_rounding(error, size / count**0.5)
    # Bonett and Price (2012).
    up, down = (((sign * differences > 0).sum(axis=1) + 1) / (count + 2) for sign in (1, -1))
    return Gaps(
        mean,
        error,
        np.full(len(mean), count - 1.0),
        row_leans(differences),
        np.where(zero_or_one(a) & zero_or_one(b), up - down, np.nan),
        np.sqrt((up + down - (up - down) ** 2) / (count + 2)),
        np.hypot(_rounding_error(_step(a), count), _rounding_error(_step(b), count)),
        *_extremes(differences, mean),
        np.where(error == 0, np.minimum(np.abs(mean), _finest_spacing(a)), 0),
    )


def independent_gaps(a: Means, b: Means) -> Gaps:
    """Welch's, in which two sides that are skewed alike cancel out."""
    error, df = satterthwaite(np.stack([a.error, b.error], -1), np.stack([a.df, b.df], -1))
    divisor = np.where(error > 0, error, 1)
    size = np.maximum(np.abs(a.mean), np.abs(b.mean))
    # Agresti and Caffo (2000).
    p, q = ((each.ones + 1) / (each.df + 3) for each in (a, b))
    return Gaps(
        beyond_rounding(a.mean - b.mean, size),
        beyond_rounding(error, size / np.sqrt(df + 1)),
        df,
        a.lean * (a.error / divisor) ** 3 - b.lean * (b.error / divisor) ** 3,
        p - q,
        np.sqrt(p * (1 - p) / (a.df + 3) + q * (1 - q) / (b.df + 3)),
        np.maximum(
            _pooled_error(a, b), np.hypot(*(_rounding_error(m.step, m.df + 1) for m in (a, b)))
        ),
        np.hypot(a.below, b.above),
        np.hypot(a.above, b.below),
        np.zeros(len(error)),
    )


def _pooled_error(a: Means, b: Means) -> Floats:
    """As if both had one spread. With equal counts it is Welch's."""
    weighted = (m.error * np.sqrt((m.df + 1) * m.df / (a.df + b.df)) for m in (a, b))
    return np.hypot(*weighted) * np.sqrt(1 / (a.df + 1) + 1 / (b.df + 1))


def relative_limits(
    gaps: Gaps,
    limits: tuple[Floats, Floats],
    level: Floats,
    before: Floats,
    before_error: Floats,
    after_error: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The share and Fieller's limits for it, which hold 0 just when those of the difference do.

    The limits are NaN where the baseline is not clear of 0, and the share is infinite at 0.
    """
    size = np.abs(before)
    share = np.where(gaps.mean == 0, 0.0, gaps.mean / size)
    of_gap, of_before, of_after = ((e / size) ** 2 for e in (gaps.error, before_error, after_error))
    covariance = np.sign(before) * (of_after - of_before - of_gap) / 2
    usual = -scipy.special.stdtrit(gaps.df, (1 - level) / 2)
    shares = []
    for sign, limit in zip((-1, 1), limits, strict=True):
        squared = np.where(gaps.error > 0, (limit - gaps.mean) / gaps.error, usual) ** 2
        steep, middle = 1 - squared * of_before, share - squared * covariance
        root = np.sqrt(np.maximum(middle**2 - steep * (share**2 - squared * of_gap), 0))
        exact = (gaps.error == 0) & (gaps.step > 0)
        fieller = np.where(steep > 0, (middle + sign * root) / steep, np.nan)
        shares.append(np.where(exact, limit / size, fieller))
    bounded = np.isfinite(shares[0] + shares[1])
    return share, np.where(bounded, shares[0], np.nan), np.where(bounded, shares[1], np.nan)
