"""The bootstrap interval for a mean."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.numeric import Floats, check_share, sample, standardised
from analysis.replications.intervals import Interval, between, mean_interval
from analysis.replications.mean import replication_mean

BOOTSTRAP_RESAMPLES = 4999


def bootstrap_interval(values: ArrayLike, level: float = 0.95, seed: int = 0) -> Interval:
    """The bootstrap-t interval for the mean, which follows the skew of the data.

    The plain percentile and BCa intervals are too narrow at the usual 10 to 30 replications.
    Equal values leave nothing to resample, and get what `replication_mean` says of them.
    """
    check_share(level)
    data = sample(values, 5, "A bootstrap interval")
    usual = mean_interval(data, level)
    if usual.standard_error == 0:
        return replication_mean(data, level)
    z = standardised(data)[0]
    rng = np.random.default_rng(seed)
    chunks = np.array_split(np.arange(BOOTSTRAP_RESAMPLES), 1 + len(z) // 1000)
    pivots = np.concatenate(
        [_resampled_pivots(z, len(chunk), rng) for chunk in chunks if chunk.size]
    )
    upper, lower = np.quantile(pivots, [(1 + level) / 2, (1 - level) / 2], method="inverted_cdf")
    if max(abs(upper), abs(lower)) > 1e6:
        raise InputError(
            "Too many of the values are equal for a bootstrap interval. Make more replications."
        )
    error = usual.standard_error
    return between(usual.mean, usual.mean - upper * error, usual.mean - lower * error, level)


def _resampled_pivots(z: Floats, count: int, rng: np.random.Generator) -> Floats:
    resamples = rng.choice(z, (count, len(z)))
    errors = np.maximum(resamples.std(axis=1, ddof=1), 1e-12) / math.sqrt(len(z))
    return (resamples.mean(axis=1) - z.mean()) / errors
