"""Whether an answer can be trusted, and the sentence that says why not."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis.numeric import Floats

STEADY_CLIMB = 0.8  # correlation with time that a stable run's ups and downs seldom reach


class Status(StrEnum):
    OK = "ok"
    CONSTANT = "constant"
    TOO_SHORT = "too short"
    DRIFTING = "drifting"


@dataclass(frozen=True)
class Verdict:
    status: Status
    reason: str = ""
    needed: int | None = None

    @property
    def reliable(self) -> bool:
        return self.status in (Status.OK, Status.CONSTANT)


def constant(cut: int) -> Verdict:
    return Verdict(
        Status.CONSTANT,
        f"The output never changes{' after the warm-up' if cut else ''}, so the half-width is 0. "
        "If it counts a rare event, the run may be too short to have met one.",
    )


def too_short(cause: str, length: int, multiple: float) -> Verdict:
    times = _round_up(max(2, multiple))
    reason = f"The run is too short: {cause}. Run about {times:,} times as long."
    return Verdict(Status.TOO_SHORT, reason, times * length)


def drifting(rising: bool) -> Verdict:
    return Verdict(
        Status.DRIFTING,
        f"The output is still drifting {'up' if rising else 'down'}wards late in the run, so it "
        "shows no steady state. Check whether the system is overloaded or its inputs change over "
        "time; if not, the warm-up outlasts this run.",
    )


def climb(means: Floats) -> float:
    """The correlation of the means with time."""
    time = np.arange(len(means)) - (len(means) - 1) / 2
    centred = means - means.mean()
    spread = math.sqrt((time @ time) * (centred @ centred))
    return float(time @ centred) / spread if spread else 0.0


def _round_up(multiple: float) -> int:
    """To one significant figure, which is all that the estimate deserves."""
    unit = 10 ** int(math.log10(multiple))
    return math.ceil(multiple / unit) * unit
