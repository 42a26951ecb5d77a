"""Correlation within one run."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.numeric import (
    Floats,
    check_share,
    frozen,
    sample,
    standardised,
    whole_number,
    z_critical,
)
from analysis.printing import Result

SMALLEST_BLOCK = 4096
BLOCK_TO_LAG = 12  # larger blocks waste less on padding, but fall out of the processor's cache


def correlogram(values: ArrayLike, max_lag: int) -> Floats:
    """Autocorrelations at lags 0..max_lag. A constant series gives 1, then zeros."""
    max_lag = whole_number(max_lag, "The largest lag", 0)
    series = sample(values, max_lag + 1, f"A correlogram to lag {max_lag:,}")
    z = standardised(series)[0]
    z -= z.mean()
    products = lagged_products(z, max_lag)
    return products / products[0] if products[0] else np.eye(1, max_lag + 1)[0]


def lagged_products(z: Floats, max_lag: int) -> Floats:
    """sum(z[i] * z[i + lag]) for each lag, by FFTs of blocks.

    Each block overlaps the next by max_lag, so every pair lies in some block; the pairs that
    lie within an overlap are counted twice, and are taken off again.
    """
    size = scipy.fft.next_fast_len(max(SMALLEST_BLOCK, BLOCK_TO_LAG * max_lag), real=True)
    step = size - 2 * max_lag
    if len(z) <= step + max_lag:
        return _products_within([z], scipy.fft.next_fast_len(len(z) + max_lag, real=True), max_lag)
    starts = range(0, len(z) - max_lag, step)
    total = _products_within([z[at : at + step + max_lag] for at in starts], size, max_lag)
    if max_lag:
        overlaps = [z[at : at + max_lag] for at in starts[1:]]
        total -= _products_within(
            overlaps, scipy.fft.next_fast_len(2 * max_lag, real=True), max_lag
        )
    return total


def _products_within(blocks: list[Floats], size: int, max_lag: int) -> Floats:
    power = np.zeros(2 * (size // 2 + 1))
    # The FFT works on several rows at once for little more than the price of one.
    padded = np.zeros((min(len(blocks), max(1, 2**18 // size)), size))
    for first in range(0, len(blocks), len(padded)):
        group = blocks[first : first + len(padded)]
        for row, block in zip(padded, group, strict=False):
            row[: len(block)] = block
            row[len(block) :] = 0
        parts = scipy.fft.rfft(padded[: len(group)]).view(np.float64)
        power += np.einsum("ij,ij->j", parts, parts)
    return scipy.fft.irfft(power[0::2] + power[1::2], size)[: max_lag + 1]


@dataclass(frozen=True, eq=False)
class Memory(Result):
    """A correlogram, its noise band, and the first `lag` inside the band (None if there is none).

    The sources' two batch sizes are that lag and ten times it.
    """

    correlations: Floats
    band: Floats
    lag: int | None

    @property
    def batch_sizes(self) -> tuple[int, int] | None:
        return None if self.lag is None else (self.lag, 10 * self.lag)


def correlation_lag(values: ArrayLike, level: float = 0.95) -> Memory:
    """Where the correlogram dies out, searching up to a quarter of the run."""
    series = sample(values, 4, "A correlogram")
    correlations = correlogram(series, len(series) // 4)
    # Bartlett's band: correlation at shorter lags makes the estimates at longer ones noisier.
    shorter = np.concatenate([[0.0, 0.0], np.cumsum(correlations[1:-1] ** 2)])
    band = z_critical(level) * np.sqrt((1 + 2 * shorter) / len(series))
    inside = np.flatnonzero(np.abs(correlations[1:]) <= band[1:])
    return Memory(frozen(correlations), frozen(band), int(inside[0]) + 1 if len(inside) else None)


@dataclass(frozen=True)
class IndependenceTest(Result):
    lag_one: float
    z: float
    p_value: float
    correlated: bool


def von_neumann_test(values: ArrayLike, alpha: float = 0.05) -> IndependenceTest:
    """Von Neumann's test for positive correlation between neighbours."""
    check_share(alpha, "The significance level")
    z = standardised(sample(values, 3, "Von Neumann's test"))[0]
    z -= z.mean()
    squares, count = float(np.einsum("i,i", z, z)), len(z)
    if squares == 0:
        return IndependenceTest(0.0, 0.0, 1.0, False)
    lag_one = float(np.einsum("i,i", z[:-1], z[1:])) / squares
    ratio = lag_one + float(z[0] ** 2 + z[-1] ** 2) / (2 * squares)
    score = ratio * math.sqrt((count**2 - 1) / (count - 2))
    p_value = float(scipy.stats.norm.sf(score))
    return IndependenceTest(lag_one, score, p_value, p_value < alpha)
