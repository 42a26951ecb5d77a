"""The variance of a run's mean, from the slowest waves in its batch means.

The mean is the wave of frequency 0. Its neighbours, the cosines with 1, 2, 3... half-cycles in the
run, are nearly independent, and their power follows level / (1 + (j / corner)^2) for a process
that forgets at a steady rate. The fitted level is the variance wanted, and the corner says how
many times the process forgets its past within the run.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from analysis.numeric import Floats, frozen

BANDS = (6, 12, 24, 48, 96)  # how many of the slowest waves a fit may use
MISFIT = 4.0  # log-likelihood by which a narrower band may beat a wider band's fit
FEWEST_WAVES = 10
MOST_WAVES = 48  # more would shorten the interval by under 3%
TINY_POWER = 1e-60  # stands in for 0, which has no logarithm

CORNERS = frozen(np.geomspace(0.5, 1024, 67))
_WHITENERS = frozen(1 + (np.arange(1, BANDS[-1] + 1) / CORNERS[:, None]) ** 2)
_LOG_SUMS = frozen(np.log(_WHITENERS).cumsum(axis=1))


@dataclass(frozen=True)
class Spectrum:
    variance: float  # of the mean
    waves: int  # how many the variance rests on
    df: float
    spans: float  # the run's length over its memory (the sum of all its autocorrelations)


def wave_powers(means: Floats) -> Floats:
    """The squared slowest cosine coefficients (last axis), on the scale of the mean's variance."""
    count = means.shape[-1]
    used = min(BANDS[-1], max(1, count // 2))
    return fft.dct(means, norm="ortho")[..., 1 : used + 1] ** 2 / count + TINY_POWER


def fit_spectrum(powers: Floats) -> Spectrum:
    whitened = powers * _WHITENERS[:, : len(powers)]
    band, best = _widest_fit(whitened)
    corner = float(CORNERS[best])
    waves = min(band, MOST_WAVES, max(FEWEST_WAVES, round(corner)))
    return Spectrum(float(whitened[best, :waves].mean()), waves, waves, math.pi / 2 * corner)


def _widest_fit(whitened: Floats) -> tuple[int, int]:
    """(band, corner's index) of the widest Whittle fit that no narrower band contradicts."""
    bands = np.array(sorted({min(band, whitened.shape[1]) for band in BANDS}))
    levels = whitened.cumsum(axis=1)[:, bands - 1] / bands
    losses = (bands * np.log(levels) - _LOG_SUMS[:, bands - 1]) / 2
    best = losses.argmin(axis=0)
    # Row i, column j: how much worse band i's fit is on band j than band j's own.
    ratios = levels[best] / levels[best].diagonal()[:, None]
    misfits = losses[best] - losses.min(axis=0) + bands * (ratios - 1 - np.log(ratios)) / 2
    widest = np.flatnonzero(np.tril(misfits).max(axis=1) <= MISFIT)[-1]
    return int(bands[widest]), int(best[widest])
