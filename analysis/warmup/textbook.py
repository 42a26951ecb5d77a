"""Smoothing, MSER and Schruben's test: the textbook tools for finding a warm-up."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.long_run.automatic.cut import mser_scores
from analysis.numeric import (
    Floats,
    RunningSums,
    block_means,
    check_share,
    frozen,
    sample,
    standardised,
    typical,
    whole_number,
)
from analysis.printing import Result

FEWEST_MSER_BATCHES = 10
AGREEING_VALUES, AGREEING_SHARE = 10, 0.2
SMALL_CUT = 0.02  # of the run
SCHRUBEN_BATCH = 5
FEWEST_SCHRUBEN_MEANS = 10  # in each half


def _windowed(values: ArrayLike, window: int, at_least: int) -> tuple[RunningSums, int]:
    window = whole_number(window, "The window", at_least)
    series = sample(values, window + 1 - at_least, f"A window of {window:,}")
    return RunningSums.of(series), window


def moving_average(values: ArrayLike, window: int) -> Floats:
    """Welch's average: `window` values on each side, and fewer at the start of the run."""
    return centred_means(*_windowed(values, window, at_least=0))


def centred_means(sums: RunningSums, window: int) -> Floats:
    early = np.arange(min(window, len(sums) - window))
    return np.concatenate([sums.mean(0, 2 * early + 1), sums.sliding_means(2 * window + 1)])


def trailing_average(values: ArrayLike, window: int) -> Floats:
    """The mean of the last `window` values, from the first full window on."""
    sums, window = _windowed(values, window, at_least=1)
    return sums.sliding_means(window)


def cumulative_average(values: ArrayLike) -> Floats:
    """The mean of everything so far."""
    series = sample(values, 1, "A cumulative average")
    centre = typical(series)
    return centre + np.cumsum(series - centre) / np.arange(1, len(series) + 1)


@dataclass(frozen=True)
class Mser(Result):
    """`scores[d]` judges deleting d batches, as a multiple of the largest score."""

    cut: int
    reliable: bool
    reason: str
    batch_size: int
    scores: Floats = field(repr=False, compare=False)


def mser(values: ArrayLike, batch_size: int = 5) -> Mser:
    """The cut, within the first half of the run, that minimises the marginal standard error."""
    batch_size = whole_number(batch_size, "The batch size")
    series = sample(values, 1, "MSER")
    count = len(series) // batch_size
    if count == 0:
        return Mser(0, False, _too_few(batch_size, len(series)), batch_size, frozen([1.0]))
    means = _scaled_by_later_half(block_means(series[: count * batch_size], batch_size))
    scores = mser_scores(means, count // 2)
    best = int(scores.argmin())
    reliable, reason = False, ""
    if count < FEWEST_MSER_BATCHES:
        reason = _too_few(batch_size, len(series))
    elif not scores.any():
        reliable, reason = True, "The series is constant, so there is nothing to delete."
    elif best == count // 2:
        reason = (
            "MSER's minimum is at the halfway edge: the run is too short, or it has no steady "
            "state. Run at least twice as long."
        )
    else:
        reliable = True
    return Mser(
        best * batch_size, reliable, reason, batch_size, frozen(scores / (scores.max() or 1))
    )


class Agreement(Enum):
    """How MSER's cut stands to the recommended one."""

    AGREES = auto()
    LONGER = auto()
    WITHIN_MARGIN = auto()  # shorter, where the recommended cut costs little anyway
    SHORTER = auto()


def mser_agreement(found: Mser, recommended: int, length: int) -> Agreement:
    if abs(found.cut - recommended) <= max(AGREEING_VALUES, AGREEING_SHARE * recommended):
        return Agreement.AGREES
    if found.cut > recommended:
        return Agreement.LONGER
    return Agreement.WITHIN_MARGIN if recommended < SMALL_CUT * length else Agreement.SHORTER


def _too_few(batch_size: int, length: int) -> str:
    return (
        f"The run is too short to judge: MSER-{batch_size} needs at least "
        f"{FEWEST_MSER_BATCHES * batch_size:,} values, and there are {length:,}."
    )


def _scaled_by_later_half(means: Floats) -> Floats:
    """Works in place. Scaling by a huge first value would flush the others' squares to zero."""
    means -= typical(means)
    later = means[len(means) // 2 :]
    scale = max(later.max(), -later.min()) or np.abs(means).max() or 1.0
    with np.errstate(over="ignore"):
        means /= scale
    return np.clip(means, -1e140, 1e140, out=means)


@dataclass(frozen=True)
class BiasTest(Result):
    statistic: float
    p_value: float
    biased: bool


def schruben_test(values: ArrayLike, alpha: float = 0.05) -> BiasTest:
    """Schruben's test for initial bias: does the first half wander more than the second?"""
    check_share(alpha, "The significance level")
    series = sample(values, 2 * FEWEST_SCHRUBEN_MEANS * SCHRUBEN_BATCH, "Schruben's test")
    used = len(series) - len(series) % (2 * SCHRUBEN_BATCH)
    means = block_means(standardised(series[:used])[0], SCHRUBEN_BATCH)
    first, second = (_bridge_extreme(half) for half in np.split(means, 2))
    if first == 0:
        return BiasTest(0.0, 1.0, False)
    statistic = first / second if second else math.inf
    p_value = float(scipy.stats.f.sf(statistic, 3, 3))
    return BiasTest(statistic, p_value, p_value < alpha)


def _bridge_extreme(means: Floats) -> float:
    bridge = np.cumsum(means.mean() - means)[:-1]
    at = int(np.abs(bridge).argmax()) + 1
    return float(bridge[at - 1]) ** 2 / (at * (len(means) - at))
