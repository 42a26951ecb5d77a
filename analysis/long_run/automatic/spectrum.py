"""The variance of a run's mean, from the slowest waves in its batch means.

The mean is the wave of frequency 0. Its neighbours, the cosines with j = 1, 2, 3... half-cycles
in the run, are nearly independent, and their power follows height / (1 + (j / corner)^2) for a
process that forgets at a steady rate. The height is the variance wanted, and the corner says how
many times the process forgets its past within the run.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from analysis.numeric import Floats, frozen

BANDS = (6, 12, 24, 48, 96)  # how many of the slowest waves a fit may use
MISFIT = 3.5  # log-likelihood by which a narrower band's own fit may beat a wider band's
FLAT_SHARE = 0.5  # below half the corner the power is nearly flat, so the curve hardly matters
FEWEST_WAVES = 10  # with fewer, the t quantile grows quickly
MOST_WAVES = 64  # more could shorten the interval by 2% at best
# A slow swing under noise may lift only the very slowest waves, too little to reject the fit.
SLOWEST = 4
SUSPECT_EXCESS = 2.0
TINY_POWER = 1e-30  # stands in for 0 and for rounding error, whose logarithms mean nothing

CORNERS = frozen(np.geomspace(0.5, 1024, 67))  # six to each doubling
_FLATTENERS = frozen(1 + (np.arange(1, BANDS[-1] + 1) / CORNERS[:, None]) ** 2)
_LOG_SUMS = frozen(np.log(_FLATTENERS).cumsum(axis=1))


@dataclass(frozen=True)
class Spectrum:
    variance: float  # of the mean
    waves: int  # that the variance rests on: its degrees of freedom
    memories: float  # the run's length over the sum of its autocorrelations at all lags
    tilt: float  # the slowest wave over the typical size of the others: a t statistic for trend


def wave_powers(means: Floats) -> Floats:
    """The squared slowest cosine coefficients (last axis), on the scale of the mean's variance."""
    count = means.shape[-1]
    used = min(BANDS[-1], count // 2)
    return scipy.fft.dct(means, norm="ortho")[..., 1 : used + 1] ** 2 / count + TINY_POWER


def fit_spectrum(powers: Floats) -> Spectrum:
    flattened = powers * _FLATTENERS[:, : len(powers)]
    band, best = _widest_fit(flattened)
    corner = float(CORNERS[best])
    waves = min(band, MOST_WAVES, max(FEWEST_WAVES, math.ceil(FLAT_SHARE * corner)))
    heights = flattened[best, :waves]
    height, slowest = float(heights.mean()), float(heights[:SLOWEST].mean())
    variance = slowest if slowest > SUSPECT_EXCESS * height else height
    tilt = math.sqrt(heights[0] / heights[1:].mean()) if waves > 1 else 0.0
    return Spectrum(variance, waves, math.pi / 2 * corner, tilt)


def _widest_fit(flattened: Floats) -> tuple[int, int]:
    """(band, index of the corner) of the widest Whittle fit that no narrower band contradicts.

    This is what copes with other shapes: a cycle, negative correlation, a slow swing under noise.
    """
    bands = np.array(sorted({min(band, flattened.shape[1]) for band in BANDS}))
    heights = flattened.cumsum(axis=1)[:, bands - 1] / bands
    losses = (bands * np.log(heights) - _LOG_SUMS[:, bands - 1]) / 2
    best = losses.round(9).argmin(axis=0)  # one wave fits every corner alike, up to rounding
    # Row i, column j: how much worse band i's fit is on band j than band j's own fit.
    ratios = heights[best] / heights[best].diagonal()[:, None]
    misfits = losses[best] - losses.min(axis=0) + bands * (ratios - 1 - np.log(ratios)) / 2
    widest = np.flatnonzero(np.tril(misfits).max(axis=1) <= MISFIT)[-1]
    return int(bands[widest]), int(best[widest])
