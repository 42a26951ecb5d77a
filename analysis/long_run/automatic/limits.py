"""How far the interval reaches on each side of the estimate.

On skewed output a run that has met too few peaks has both a low mean and a small variance, so
the limit on the side of the peaks must reach much further than the t interval's. The constants
are fitted by simulation, on queues, 0/1 output and independent data of many lengths.
"""

import math

from analysis.long_run.automatic.run import Run
from analysis.long_run.automatic.shocks import unseen_shocks
from analysis.numeric import Floats, t_critical, z_critical

DOUBTFUL_MEMORIES = 20  # here the variance is doubled, for the error in the fitted corner
CLUSTERED_SKEW = 3.0  # peaks that come in clusters skew the mean more than their heights suggest
CLEAR_SKEW = 0.5  # a calm run understates its skew, so any clear skew gets the full allowance
STRETCH_LINEAR = 0.52  # rules in long runs, where the mean is only a little skewed
STRETCH_CUBIC = 1.0  # rules in short ones
LONGEST_STRETCH = 12.0  # beyond this the limit says nothing more
MOST_SHRINK = 0.15  # of the other arm, which theory would shorten further than is safe
Z_95 = 1.96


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
