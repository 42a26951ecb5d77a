"""How far the interval reaches on each side of the estimate.

On skewed output a run that has met too few peaks has both a low mean and a small variance, so
the limit on the side of the peaks must reach much further than the t interval's. The constants
are fitted by simulation, on queues, 0/1 output and independent data of many lengths.
"""

import math

import numpy as np

from analysis.long_run.automatic.spectrum import Run
from analysis.numeric import Floats, t_critical, z_critical

DOUBTFUL_MEMORIES = 20  # here the variance is doubled, for the error in the fitted corner
CLUSTERED_SKEW = 3.0  # peaks that come in clusters skew the mean more than their heights suggest
CLEAR_SKEW = 0.5  # a calm run understates its skew, so any clear skew gets the full allowance
STRETCH_LINEAR = 0.52  # rules in long runs, where the mean is only a little skewed
STRETCH_CUBIC = 1.0  # rules in short ones
LONGEST_STRETCH = 12.0  # beyond this the limit says nothing more
MOST_SHRINK = 0.15  # of the other arm, which theory would shorten further than is safe
Z_95 = 1.96
ONE_LEAP = 0.5  # of the peak's height
SLOW_FALL = 0.5  # of the leap: the largest step on the way down
SHORTEST_WAKE = 10  # values
UNSEEN_SHOCKS = 5.0  # what larger ones add, in units of the largest seen, at a tail index of 2.5


def reaches(run: Run, series: Floats, level: float) -> tuple[float, float]:
    """The distances from the estimate down to the lower limit and up to the upper one."""
    spectrum = run.spectrum
    doubt = min(1.0, DOUBTFUL_MEMORIES / spectrum.memories) ** 2
    error = math.sqrt(spectrum.variance * (1 + doubt) + run.leftover**2) * run.scale
    plain = t_critical(level, spectrum.waves) * error
    skew = _skew_of_mean(run)
    lean = abs(skew) * z_critical(level)
    long = plain * min(1 + STRETCH_LINEAR * lean + STRETCH_CUBIC * lean**3, LONGEST_STRETCH)
    long += unseen_shocks(series[run.cut :], run.mean, skew > 0) * z_critical(level) / Z_95
    short = plain / (1 + min(STRETCH_LINEAR * lean / 2, MOST_SHRINK))
    return (short, long) if skew > 0 else (long, short)


def _skew_of_mean(run: Run) -> float:
    centred = run.means - run.means.mean()
    squares = centred * centred
    variance = float(squares.mean())
    if variance == 0:
        return 0.0
    count = len(centred)
    skew = float(squares @ centred) / count / variance**1.5
    independent = min(count, variance / run.spectrum.variance)
    clustering = CLUSTERED_SKEW * max(-1, min(1, skew / CLEAR_SKEW)) * (1 - independent / count)
    return (skew + clustering) / math.sqrt(independent)


def unseen_shocks(values: Floats, mean: float, upwards: bool) -> float:
    """How far shocks not yet met may move the mean; 0 if the run's worst peak is no shock.

    A shock, such as a very long service, does harm that grows with the square of its size. So where
    sizes have a heavy tail, much of the mean comes from shocks that no variance shows.
    """
    top = int(values.argmax() if upwards else values.argmin())
    usual = values <= mean if upwards else values >= mean
    first = top - int(usual[top::-1].argmax())
    last = top + (int(usual[top:].argmax()) or len(values) - top)
    if first == top or last - first < SHORTEST_WAKE:
        return 0.0
    peak = (values[first : last + 1] - mean) * (1 if upwards else -1)
    steps = np.diff(peak)
    leap = steps[: top - first].max()
    if leap <= ONE_LEAP * peak.max() or -steps.min() >= SLOW_FALL * leap:
        return 0.0
    return UNSEEN_SHOCKS * float(peak.clip(0).sum()) / len(values)
