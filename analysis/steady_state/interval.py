"""The interval for a steady-state mean from one long run."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.intervals import Interval
from analysis.numeric import Floats, RunningSums, check_share, sample, standardised, t_critical
from analysis.steady_state import verdict
from analysis.steady_state.cut import find_cut, with_margin
from analysis.steady_state.spectrum import Spectrum, fit_spectrum, wave_powers
from analysis.steady_state.verdict import Status, Verdict

FEWEST_VALUES = 50
FINE_BATCHES = 512
FEWEST_SPANS = 20
AMPLE_SPANS = 100
FEWEST_EVENTS = 10
SKEW_BASE = 1.5
SKEW_MEMORY = 2.5
ARM_LINEAR = 0.4
ARM_SQUARE = 0.3


@dataclass(frozen=True)
class SteadyState(Interval):
    """The limits are a best effort, not a confidence interval, unless `reliable`.

    `batches` of `batch_size` is the plain batching that looks at the run on the same time scale.
    The interval is wider than that batching's t interval, as it allows for correlation and skew.
    `standard_error` is effective: times the t quantile on `df`, it gives `half_width`.
    """

    cut: int
    reliable: bool
    reason: str
    status: Status
    needed: int | None
    batches: int
    batch_size: int
    standard_error: float
    df: float


def steady_state_mean(values: ArrayLike, level: float = 0.95) -> SteadyState:
    """Chooses the warm-up, estimates the long-run mean, and says whether to believe it."""
    check_share(level)
    series = sample(values, 2, "A steady-state interval")
    length = len(series)
    sums = RunningSums.of(series)
    if not sums.tails.any():
        return _result(sums.centre, 0, 0, level, 0, length, 1, 1, verdict.constant(0))
    end = find_cut(sums) if length >= FEWEST_VALUES else 0
    cut = with_margin(end, length)
    means, scale = fine_means(sums, cut)
    spectrum = fit_spectrum(wave_powers(means))
    below, above = _arms(means, spectrum, level)
    judged = _judge(sums, end, means, spectrum)
    mean = float(sums.mean(cut, length))
    return _result(
        mean, below * scale, above * scale, level, cut, length, spectrum.waves, spectrum.df, judged
    )


def _result(mean, below, above, level, cut, length, waves, df, judged) -> SteadyState:  # type: ignore
    half = (below + above) / 2
    return SteadyState(
        mean,
        mean - below,
        mean + above,
        half,
        level,
        cut,
        judged.reliable,
        judged.reason,
        judged.status,
        judged.needed,
        waves + 1,
        (length - cut) // (waves + 1),
        half / t_critical(level, df),
        df,
    )


def fine_means(sums: RunningSums, cut: int, count: int = FINE_BATCHES) -> tuple[Floats, float]:
    size = max(1, (len(sums) - cut) // count)
    edges = sums.tails[cut + (len(sums) - cut) % size :: size]
    means, _, scale = standardised(edges[:-1] - edges[1:])
    return means, scale / size


def _arms(means: Floats, spectrum: Spectrum, level: float) -> tuple[float, float]:
    centred = means - means.mean()
    squares = centred * centred
    variance = float(squares.mean())
    if variance == 0:
        return 0.0, 0.0
    independent = min(len(means), variance / spectrum.variance)
    skew = float(squares @ centred) / len(means) / variance**1.5 / math.sqrt(independent)
    skew *= SKEW_BASE + SKEW_MEMORY * (1 - independent / len(means))
    t = t_critical(level, spectrum.df)
    short = t * math.sqrt(spectrum.variance)
    lean = min(abs(skew), 2) * t
    long = short * (1 + ARM_LINEAR * lean + ARM_SQUARE * lean**2)
    return (short, long) if skew > 0 else (long, short)


def _judge(sums: RunningSums, end: int, means: Floats, spectrum: Spectrum) -> Verdict:
    length = len(sums)
    if length < FEWEST_VALUES:
        return verdict.too_short("there are too few values to judge", length, 200 / length)
    if np.count_nonzero(means) < FEWEST_EVENTS:
        return verdict.too_short("the output hardly ever changes", length, 10)
    if end < length // 2 and spectrum.spans >= FEWEST_SPANS:
        return Verdict(Status.OK)
    climb = verdict.climb(fine_means(sums, length // 16, 12)[0])
    if abs(climb) > verdict.STEADY_CLIMB:
        return verdict.drifting(climb > 0)
    return verdict.too_short(
        "its slow swings have not averaged out", length, AMPLE_SPANS / spectrum.spans
    )
