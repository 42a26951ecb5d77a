"""The periodogram of the runs' average, and how far each frequency stands out of its noise.

Frequencies count cycles in the stretch examined.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from analysis.numeric import Floats, Indices

PADDING = 2  # periodogram points to each independent frequency
LOBE = 2.0  # a Hann window spreads one frequency this far to each side
SHOULDER_POINTS = 15
WIDEST_SHOULDER = 40.0
SHOULDER_WORTH = 0.45  # independent powers that each frequency of the shoulders is worth
NOISE_REACH = 2  # frequencies to each side over which the replications' noise is averaged
QUIET_SHARE = 0.15  # of the frequencies: even a cycle with many harmonics leaves these alone
COPIES = 1e4  # replications that differ this much less than their average varies are one run
LEAKAGE, LEAKAGE_REACH = 2e-3, 5  # what a Hann window lets through from a line nearby
ROUNDING = 1e-20  # of the largest power


@dataclass(frozen=True, eq=False)
class Periodogram:
    """`noise` is the power that chance gives the average; None without independent replications."""

    average: Floats
    power: Floats
    floor: Floats
    noise: Floats | None
    noise_worth: float

    @classmethod
    def of(cls, rows: Floats) -> "Periodogram":
        """`rows` are replications with their trend removed."""
        count, length = rows.shape
        size = scipy.fft.next_fast_len(length, real=True)
        waves = scipy.fft.rfft(rows * np.hanning(length), PADDING * size)
        common = waves.mean(axis=0)
        power = common.real**2 + common.imag**2
        nearby = scipy.ndimage.maximum_filter1d(power, 2 * PADDING * LEAKAGE_REACH + 1)
        floor = LEAKAGE * nearby + ROUNDING * power.max()
        noise = _noise(waves - common, power) if count > 1 else None
        return cls(rows.mean(axis=0), power, floor, noise, (count - 1) * (NOISE_REACH + 0.5))

    @property
    def spacing(self) -> float:
        return len(self.average) / (2 * (len(self.power) - 1))

    @property
    def highest(self) -> float:
        return len(self.average) / 2 - LOBE

    def peaks(self) -> Floats:
        """The frequencies of the local maxima."""
        middle = self.power[1:-1]
        tops = np.flatnonzero((middle > self.power[:-2]) & (middle >= self.power[2:])) + 1
        return tops.astype(float) * self.spacing

    def power_at(self, frequencies: Floats) -> Floats:
        return self.power[self._points(frequencies)]

    def ratios(self, frequencies: Floats) -> Floats:
        """Power over the power that chance would give."""
        points = self._points(frequencies)
        chance = self._shoulders(frequencies) if self.noise is None else self.noise[points]
        return self.power[points] / np.maximum(chance, self.floor[points])

    def surprise(self, frequencies: Floats) -> Floats:
        """Minus the logarithm of each ratio's p-value, allowing for the error in its divisor."""
        own = SHOULDER_WORTH * np.add(*_shoulder_widths(frequencies))
        worth = own if self.noise is None else self.noise_worth
        return worth * np.log1p(self.ratios(frequencies) / worth)

    def summits(self, frequencies: Floats) -> Floats:
        """Where the peak at each frequency really lies, by a parabola through three points."""
        near = self._points(frequencies)[:, None] + np.arange(-1, 2)
        near = near.clip(1, len(self.power) - 2)
        tops = near[np.arange(len(near)), self.power[near].argmax(axis=1)]
        left, top, right = np.log((self.power + self.floor)[tops + np.arange(-1, 2)[:, None]])
        shifts = (right - left) / 2 / np.maximum(2 * top - left - right, 1e-9)
        return (tops + shifts.clip(-1, 1)) * self.spacing

    def _points(self, frequencies: Floats) -> Indices:
        last = len(self.power) - 1
        points = np.abs(np.rint(frequencies / self.spacing).astype(np.intp))
        return last - np.abs(last - points % (2 * last))

    def _shoulders(self, frequencies: Floats) -> Floats:
        """The typical power on the higher of the two sides, so that a slope is not a peak."""
        along = np.linspace(0, 1, SHOULDER_POINTS)
        sides = [
            np.median(
                self.power_at(frequencies[:, None] + side * (LOBE + width[:, None] * along)), axis=1
            )
            for side, width in zip((-1, 1), _shoulder_widths(frequencies), strict=True)
        ]
        return np.maximum(*sides) / np.log(2)


def _shoulder_widths(frequencies: Floats) -> tuple[Floats, Floats]:
    below = (0.75 * frequencies - LOBE).clip(0, WIDEST_SHOULDER)
    return below, frequencies.clip(0, WIDEST_SHOULDER)


def _noise(deviations: Floats, power: Floats) -> Floats | None:
    """A schedule is common to all replications, and noise is not."""
    count = len(deviations)
    spread = (deviations.real**2 + deviations.imag**2).sum(axis=0) / (count * (count - 1))
    window = np.ones(2 * PADDING * NOISE_REACH + 1)
    noise = scipy.ndimage.convolve1d(spread, window / len(window), mode="mirror")
    # Replications can share some of their noise, as when all read the same arrivals.
    ratios = power / (noise + ROUNDING * power.max())
    shared = np.quantile(ratios, QUIET_SHARE) / -np.log1p(-QUIET_SHARE)
    return None if shared > COPIES else noise * max(1.0, shared)
