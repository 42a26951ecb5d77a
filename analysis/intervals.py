"""Intervals for a mean, from independent replications."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.numeric import mean_and_sd, sample, t_critical


@dataclass(frozen=True)
class Interval:
    """An estimate and the limits around it, which need not be symmetric."""

    mean: float
    low: float
    high: float
    half_width: float
    level: float

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high
