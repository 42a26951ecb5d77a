"""A difference as a share of the baseline's mean, which is itself uncertain."""

import numpy as np
import scipy

from analysis.comparing.gaps import Gaps
from analysis.numeric import Floats


def relative_limits(
    gaps: Gaps, level: float, before: Floats, before_error: Floats, after_error: Floats
) -> tuple[Floats, Floats, Floats]:
    """The share and Fieller's limits for it, which hold 0 just when those of the difference do.

    The limits are NaN where the baseline is not clear of 0, and the share is infinite at 0.
    """
    size = np.abs(before)
    share = np.where(gaps.mean == 0, 0.0, gaps.mean / size)
    of_gap, of_before, of_after = ((e / size) ** 2 for e in (gaps.error, before_error, after_error))
    covariance = np.sign(before) * (of_after - of_before - of_gap) / 2
    usual = -scipy.special.stdtrit(gaps.df, (1 - level) / 2)
    limits = []
    for sign, limit in zip((-1, 1), gaps.limits(level), strict=True):
        squared = np.where(gaps.error > 0, (limit - gaps.mean) / gaps.error, usual) ** 2
        steep, middle = 1 - squared * of_before, share - squared * covariance
        root = np.sqrt(np.maximum(middle**2 - steep * (share**2 - squared * of_gap), 0))
        limits.append(np.where(steep > 0, (middle + sign * root) / steep, np.nan))
    bounded = np.isfinite(limits[0] + limits[1])
    return share, np.where(bounded, limits[0], np.nan), np.where(bounded, limits[1], np.nan)
