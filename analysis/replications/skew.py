"""How far an interval must reach when results are skewed.

A sample that has missed the long tail has both a mean too far from that tail and a spread too
small, so the t interval fails on one side. The arm on that side is stretched; the other stays.
The idea is Johnson's (1978) and Willink's (2005). Their formulas take the sample's skewness at
face value, though the samples that miss understate it, so the stretch here is fitted by simulation.
"""

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.numeric import Floats, z_critical

LINEAR_WEIGHT = 0.9
SQUARE_WEIGHT, SQUARE_WEIGHT_PER_DF = 1.7, 23.0  # small samples understate a strong skew most
FITTED_LEVEL = 0.95
HIGHEST_LEVEL = 0.99  # the allowance grows no further, or Bonferroni's levels would show nothing
FURTHEST_REACH = 0.8  # of the way to the most extreme result
FULL_COUNT = 9  # the skewness of fewer values is mostly chance, and is shrunk


def row_leans(table: Floats) -> Floats:
    """The skewness of each row's mean, which is that of its values over √n. At most 1 in size."""
    count = table.shape[1]
    if count < 3:
        return np.zeros(len(table))
    z = table - table[:, -1:]
    z /= np.abs(z).max(axis=1, keepdims=True, initial=np.finfo(float).tiny)
    z -= z.mean(axis=1, keepdims=True)
    squares = z * z
    second, third = squares.sum(axis=1), (squares * z).sum(axis=1)
    leans = np.divide(third, second**1.5, out=np.zeros(len(z)), where=second > 0)
    return leans * math.sqrt(count * (count - 1)) / (count - 2) * min(1, count / FULL_COUNT)


def arms(lean: ArrayLike, df: ArrayLike, level: ArrayLike) -> tuple[Floats, Floats]:
    """The standard errors from the mean down to the lower limit, and up to the upper one."""
    tail = (1 - np.asarray(level)) / 2
    held_tail = np.maximum(tail, (1 - HIGHEST_LEVEL) / 2)
    size = np.abs(lean) * -scipy.special.ndtri(held_tail) / z_critical(FITTED_LEVEL)
    plain = upper_t(df, tail)
    weight = SQUARE_WEIGHT + SQUARE_WEIGHT_PER_DF / np.maximum(df, FULL_COUNT)
    long = plain + upper_t(df, held_tail) * (LINEAR_WEIGHT * size + weight * size**2)
    rightwards = np.asarray(lean) > 0
    return np.where(rightwards, plain, long), np.where(rightwards, long, plain)


def bounded_arms(
    lean: Floats, df: Floats, level: ArrayLike, error: Floats, below: Floats, above: Floats
) -> tuple[Floats, Floats]:
    """The arms in the data's units, for a sample whose extremes lie `below` and `above` its mean.

    One odd result gives the largest skew there can be. Unbounded, "better in 9 runs of 10" would
    then show less than "better in 7".
    """
    plain = upper_t(df, (1 - np.asarray(level)) / 2) * error
    down, up = (
        np.maximum(plain, np.minimum(arm * error, FURTHEST_REACH * extreme))
        for arm, extreme in zip(arms(lean, df, level), (below, above), strict=True)
    )
    return down, up


def upper_t(df: ArrayLike, tail: ArrayLike) -> Floats:
    """Thousands of rows often share their degrees of freedom, and the quantile is slow."""
    df = np.asarray(df)
    shared = df.size > 1 and (df == df.flat[0]).all()
    return -scipy.special.stdtrit(df.flat[0] if shared else df, tail)
