"""What a sample from the real system can show, when it is correlated, or small and skewed."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.judging.estimates import Estimate
from analysis.long_run.automatic.interval import steady_state_mean
from analysis.long_run.correlation import von_neumann_test
from analysis.numeric import Floats, Indices, standardised

IN_ORDER_FROM, CORRELATED = 10, 0.05  # observed values, and their test's level
FEW = 50  # values on the smaller side, beyond which Welch's test needs no help
SHUFFLES, LEAST_TAIL, LEAST_BEYOND = 2000, 0.005, 5
STRETCH = (
    "Each observed value is correlated with the next, as successive customers are, and there are "
    "too few to tell the system's mean. Observe for longer, or give one mean for each day."
)


def as_one_stretch(real: Estimate, level: float) -> Estimate | None:
    """With the automatic interval's error, if neighbours are correlated. A sorted list is not."""
    values = real.replications.values if real.replications else np.array([])
    steps = np.diff(values)
    if len(values) < IN_ORDER_FROM or (steps >= 0).all() or (steps <= 0).all():
        return None
    if not von_neumann_test(values, CORRELATED).correlated:
        return None
    run = steady_state_mean(values, level)
    # Nothing is deleted from observations, so what its cut would move the mean by is error too.
    error = max(math.hypot(run.standard_error, run.mean - real.mean), real.standard_error)
    doubt = "" if run.reliable else STRETCH
    return replace(real, standard_error=error, df=run.df, replications=None, doubt=doubt)


def chance_difference(model: Floats, real: Floats, error: float, level: float) -> float:
    """How far chance takes the difference of the means, on the side where it lies; or 0.

    Skew cancels in Welch's test only between samples of one size. Otherwise the values are dealt
    out again at random, and the nearer of two bounds counts: that of the plain difference, and
    that of Welch's t. Each alone would miss real differences that the other finds.
    """
    few, many = sorted((model, real), key=len)
    count, total, tail = len(few), len(few) + len(many), max((1 - level) / 2, LEAST_TAIL)
    if count == len(many) or count > FEW or math.comb(total, count) * tail < LEAST_BEYOND:
        return 0.0
    pool = np.sort(np.concatenate([few, many]))
    if not (z := standardised(pool)[0]).any():
        return 0.0
    dealt, rest = z[_deals(total, count)], len(many)
    others = (z.sum() - dealt.sum(axis=1)) / rest
    spread = ((z @ z - (dealt**2).sum(axis=1)) / rest - others**2).clip(1e-12) / (rest - 1)
    differences = (dealt.mean(axis=1) - others) * np.sign(few.mean() - many.mean())
    t = differences / np.sqrt(dealt.var(axis=1, ddof=1) / count + spread)
    plain, welch = np.quantile([differences, t], 1 - tail, axis=1)
    return float(min(plain * np.ptp(pool) / np.ptp(z), welch * error))


@lru_cache(8)
def _deals(total: int, count: int) -> Indices:
    """Always the same ones, so that an answer never changes."""
    rng = np.random.default_rng(0)
    return np.array([rng.choice(total, count, replace=False) for _ in range(SHUFFLES)])
