"""From the peaks of a periodogram to the one frequency whose multiples they are."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.numeric import Floats
from analysis.warmup.cycles.lines import Periodogram

FEWEST_CYCLES = 2.5
FALSE_ALARMS = 0.0004  # for each factor of e in frequency
LASTING = 0.3  # of a wave's average size, which each third of the run must show
MOST_NESTED = 31  # cycles within a longer one, as days in a month
HARMONICS = 24
LARGEST_SURPRISE = 30.0  # of one harmonic, so that many clear ones outweigh a huge one
NESTED_EVIDENCE = 12.0
USUAL_NESTINGS = {2: 10.0, 3: 10.0, 7: 6.5}  # shifts in a day and days in a week need less
ONE_LINE = 0.6  # of the evidence; bursts at one time of day give many harmonics a little each
FAINT = 1e-4  # of the strongest line's power
CLEAR_HARMONIC = 8.0
SUMMIT_ERROR = 0.75  # the standard error of a peak's frequency, times the root of its ratio
SUMMIT_BIAS = 0.02
ERRORS_ALLOWED = 3.5


@dataclass(frozen=True)
class Fundamental:
    frequency: float
    error: float  # how far off it may be


def fundamental(lines: Periodogram) -> Fundamental | None:
    if (strongest := _strongest(lines)) is None:
        return None
    found, order = _refined(lines, strongest, 1), 1
    while (nested := _nesting(lines, found.frequency, strongest)) > 1:
        order *= nested
        found = _refined(lines, strongest, order)
    return found


def _strongest(lines: Periodogram) -> float | None:
    """The frequency of the most powerful peak that is neither chance nor a passing swing."""
    peaks = lines.peaks()
    peaks = peaks[(peaks >= FEWEST_CYCLES) & (peaks <= lines.highest)]
    clear = peaks[lines.surprise(peaks) > np.log(peaks / FALSE_ALARMS)]
    by_power = clear[np.argsort(-lines.power_at(clear))][:HARMONICS]
    return next((float(f) for f in lines.summits(by_power) if _lasts(lines.average, f, f)), None)


def _lasts(series: Floats, frequency: float, fundamental: float) -> bool:
    """Whether the wave is alike early, midway and late: a start that rings dies away."""
    length = len(series)
    size = min(length, round(max(1, fundamental // 3) * length / fundamental))
    turned = series * np.exp(-2j * np.pi * frequency * np.arange(length) / length)
    waves = np.array([turned[at:][:size].sum() for at in (0, (length - size) // 2, length - size)])
    usual = waves.mean()
    return bool((waves * usual.conj()).real.min() > LASTING * abs(usual) ** 2)


def _nesting(lines: Periodogram, frequency: float, strongest: float) -> int:
    """How many of these cycles make a longer one, as days make a week; 1 if none do."""
    faint = FAINT * lines.power_at(np.array([strongest]))[0]
    evidence = {1: 0.0}
    for count in range(2, min(MOST_NESTED, int(frequency / FEWEST_CYCLES)) + 1):
        orders = np.arange(1, max(HARMONICS, 2 * count))
        added = orders[orders % count > 0] * frequency / count
        added = added[added <= lines.highest]
        surprises = np.minimum(lines.surprise(added), LARGEST_SURPRISE)
        surprises[lines.power_at(added) < faint] = 0
        # A smooth cycle shows in its first harmonics only, and a sharp one in many.
        terms = np.arange(1, len(added) + 1)
        excess = np.maximum(surprises.cumsum() / terms, 1)
        found = float((terms * (excess - 1 - np.log(excess))).max())
        best = float(added[surprises.argmax()])
        needed = USUAL_NESTINGS.get(count, NESTED_EVIDENCE)
        clear = found > needed and surprises.max() > ONE_LINE * needed
        if clear and _lasts(lines.average, best, frequency / count):
            evidence[count] = found - needed
    return max(evidence, key=evidence.__getitem__)


def _refined(lines: Periodogram, strongest: float, its_order: int) -> Fundamental:
    """Fits the clear harmonics, starting from the strongest line, whose order is known."""
    frequency, weight = strongest / its_order, 0.0
    others = range(1, min(2 * MOST_NESTED, int(lines.highest / frequency)) + 1)
    for order in dict.fromkeys((its_order, *others)):
        expected = np.array([order * frequency])
        ratio, summit = lines.ratios(expected)[0], lines.summits(expected)[0]
        if order == its_order or (ratio > CLEAR_HARMONIC and abs(summit - expected[0]) < 0.5):
            precision = order**2 / (SUMMIT_ERROR**2 / ratio + SUMMIT_BIAS**2)
            weight += precision
            frequency += (summit / order - frequency) * precision / weight
    return Fundamental(float(frequency), ERRORS_ALLOWED / math.sqrt(weight))
