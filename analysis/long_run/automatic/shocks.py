"""Peaks that one shock sets off, such as a very long service in a queue.

The harm that a shock does grows with the square of its size. So where sizes have a heavy tail, much
of the long-run mean comes from shocks larger than any in the run, and no variance shows them.
"""

import numpy as np

from analysis.numeric import Floats

ONE_LEAP = 0.5  # of the peak's height
SLOW_FALL = 0.5  # of the leap: the largest step on the way down
SHORTEST_WAKE = 10  # values
UNSEEN_SHOCKS = 5.0  # what larger ones add, in units of the largest seen, at a tail index of 2.5


def unseen_shocks(values: Floats, mean: float, upwards: bool) -> float:
    """How far shocks not yet met may move the mean; 0 if the run's worst peak is no shock."""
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
