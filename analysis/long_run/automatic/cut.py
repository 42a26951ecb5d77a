"""Where the start of a run stops showing.

MSER alone also deletes an ordinary peak of a queue, which biases the mean low. So it only sets
a limit here, and what is deleted must look like a transient: unusual, and at its worst first.
"""

import numpy as np

from analysis.numeric import Floats, RunningSums

WINDOW = 256  # batches examined at one size; the larger sizes see further
SIZE_STEP = 4
COARSEST_BATCHES = 24  # leaves 12 in the later half to say what is usual
UNUSUAL = 3.0  # standard deviations of a later batch
DISPLACED = 1.5  # most of a transient's opening is this far out; an outlier's neighbours are not
OPENING = 4  # a transient is at its worst in its first quarter
LARGEST_DEVIATION = 1e100  # keeps the square of a wild start finite
TIE = 1e-6  # counts often fall exactly on a limit, and rounding must not pick their side


def transient_end(sums: RunningSums, end: int = 0) -> int:
    """The end of the visible transient, at or after `end`; half the run if it lasts that long."""
    half = len(sums) // 2
    for size in _batch_sizes(len(sums)):
        if end + size <= half:
            end += size * _transient_batches(*_deviations(sums, end, size))
        if end + size > half:
            return half
    return end


def first_crossing(sums: RunningSums, series: Floats) -> int:
    """Where the series first passes the mean of its later half."""
    half = len(sums) // 2
    above = series[:half] > sums.mean(half, len(sums))
    return int((above != above[0]).argmax()) or half


def _batch_sizes(length: int) -> list[int]:
    """Small batches show a sharp transient, and large ones a faint, slow one."""
    sizes = [max(1, length // COARSEST_BATCHES)]
    while sizes[-1] > 1:
        sizes.append(max(1, sizes[-1] // SIZE_STEP))
    return sizes[::-1]


def _deviations(sums: RunningSums, start: int, size: int) -> tuple[Floats, Floats]:
    """Batches from `start` on, and across the later half, in standard units of the later ones."""
    length, half = len(sums), len(sums) // 2
    early = np.arange(start, min(half - size + 1, start + WINDOW * size), size)
    later = np.arange(half, length - size + 1, max(size, half // WINDOW))
    starts = np.concatenate([early, later])
    expected = sums.tails[half] * (size / (length - half))
    totals = sums.tails[starts] - sums.tails[starts + size] - expected
    scale = float(np.abs(totals[len(early) :]).max())
    if scale == 0:
        return np.zeros(len(early)), np.zeros(len(later))
    totals = totals.clip(-LARGEST_DEVIATION * scale, LARGEST_DEVIATION * scale) / scale
    usual = totals[len(early) :]
    totals /= np.sqrt(usual @ usual / (len(usual) - 1))
    return totals[: len(early)], totals[len(early) :]


def _transient_batches(early: Floats, later: Floats) -> int:
    """MSER's cut, shortened to the first crossing of the later level with no transient after it."""
    if np.abs(early[: len(early) // OPENING + 1]).max() < UNUSUAL + TIE:
        return 0
    limit = int(mser_scores(np.concatenate([early, later]))[: len(early) + 1].argmin())
    above = early[:limit] > TIE
    below = early[:limit] < -TIE
    crossings = np.flatnonzero((above[1:] != above[:-1]) | (below[1:] != below[:-1])) + 1
    for start in (0, *crossings):
        if start == limit or not _opens_with_transient(np.abs(early[start:limit])):
            return int(start)
    return limit


def _opens_with_transient(distances: Floats) -> bool:
    opening = distances[: -(-len(distances) // OPENING)]
    if opening.max() < UNUSUAL + TIE:
        return False
    worst_first = opening @ opening / len(opening) > distances @ distances / len(distances) - TIE
    displaced = 2 * np.count_nonzero(opening > DISPLACED + TIE) > len(opening)
    return bool(worst_first and (displaced or opening[0] > UNUSUAL + TIE))


def mser_scores(means: Floats, last_cut: int | None = None) -> Floats:
    """The MSER statistic for each cut from 0 to `last_cut` (all), of means that are centred."""
    count = len(means) if last_cut is None else last_cut + 1
    backwards, always_kept = means[:count][::-1], means[count:]
    kept = np.arange(len(always_kept) + 1.0, len(means) + 1)
    sums, spread = np.cumsum(backwards), np.cumsum(backwards * backwards)
    sums += always_kept.sum()
    spread += np.einsum("i,i", always_kept, always_kept)
    sums *= sums
    sums /= kept
    spread -= sums
    kept *= kept
    return np.divide(np.maximum(spread, 0, out=spread), kept, out=spread)[::-1]
