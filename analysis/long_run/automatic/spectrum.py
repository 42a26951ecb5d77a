"""A run reduced to batch means, and the variance of its mean from their slowest waves.

The mean is the wave of frequency 0. Its neighbours, the cosines with j = 1, 2, 3... half-cycles
in the run, are nearly independent, and their power follows height / (1 + (j / corner)^2) for a
process that forgets at a steady rate. The height is the variance wanted, and the corner says how
many times the process forgets its past within the run.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from analysis.numeric import Floats, RunningSums, frozen, standardised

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
FINE_BATCHES = 512  # at least; five to the fastest half-cycle that the spectrum uses
CUT_MARGIN = 2  # a transient goes on for a while after noise hides it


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


@dataclass(frozen=True, eq=False)
class Run:
    sums: RunningSums
    end: int  # of the visible transient
    cut: int
    mean: float  # of all that follows the cut
    means: Floats  # of fine batches after the cut, standardised
    scale: float  # one unit of `means`, in the data's units
    leftover: float  # how far the values that fill no batch move the mean, in units of `means`
    spectrum: Spectrum

    @classmethod
    def of(cls, sums: RunningSums, end: int, per_cycle: int = 1) -> "Run":
        """The cut leaves whole cycles of `per_cycle` values."""
        length = len(sums)
        cut = min(CUT_MARGIN * end, length // 2)
        cut += (length - cut) % per_cycle
        totals, size = batch_totals(sums, cut, FINE_BATCHES)
        offset = float(sums.tails[cut]) / (length - cut)
        means, _, unit = standardised(totals)
        leftover = offset * size - float(totals.mean())
        if not means.any():
            unit = abs(leftover)
        spectrum = fit_spectrum(wave_powers(means))
        mean = sums.centre + offset
        return cls(sums, end, cut, mean, means, unit / size, leftover / (unit or 1), spectrum)

    def __len__(self) -> int:
        return len(self.sums)


def batch_totals(sums: RunningSums, start: int, count: int) -> tuple[Floats, int]:
    """(totals about the centre, size) of `count` or more batches; the remainder goes first."""
    size = max(1, (len(sums) - start) // count)
    edges = sums.tails[start + (len(sums) - start) % size :: size]
    return edges[:-1] - edges[1:], size
