"""Where the start of a run stops mattering."""

import numpy as np

from analysis.numeric import Floats, RunningSums
from analysis.warmup import mser_scores

WINDOW = 256  # batches examined at one size; larger sizes see further
SIZE_STEP = 4
COARSEST_BATCHES = 24  # leaves 12 in the later half to say what is usual
UNUSUAL = 3.0  # standard deviations
LEAD_SHARE = 4  # a transient is at its worst in its first quarter; a queue's peak is not
MARGIN = 0.5  # a transient goes on for a while after noise hides it
LARGEST_DEVIATION = 1e100  # keeps the square of a wild start finite


def find_cut(sums: RunningSums, cut: int = 0) -> int:
    """The end of the visible transient, at or after `cut`; half the run if it never ends."""
    half = len(sums) // 2
    for size in batch_sizes(len(sums)):
        if cut + size <= half:
            cut += size * _transient_batches(_deviations(sums, cut, size))
            if cut + size > half:
                return half
    return cut


def with_margin(cut: int, length: int, margin: float = MARGIN) -> int:
    return min(cut + int(margin * cut), length // 2)


def batch_sizes(length: int) -> list[int]:
    """Small batches show a sharp transient, and large ones a faint, slow one."""
    sizes = [max(1, length // COARSEST_BATCHES)]
    while sizes[-1] > 1:
        sizes.append(max(1, sizes[-1] // SIZE_STEP))
    return sizes[::-1]


def _deviations(sums: RunningSums, cut: int, size: int) -> tuple[Floats, Floats]:
    """Batch means after the cut and across the later half, in the later ones' standard units."""
    length, half = len(sums), len(sums) // 2
    early = np.arange(cut, min(half - size + 1, cut + WINDOW * size), size)
    later = np.arange(half, length - size + 1, max(size, half // WINDOW) | 1)
    starts = np.concatenate([early, later])
    means = (
        sums.tails[starts] - sums.tails[starts + size] - sums.tails[half] * (size / (length - half))
    )
    usual = means[len(early) :]
    scale = np.abs(usual).max()
    if scale == 0:
        return np.zeros(len(early)), usual
    usual = usual / scale
    sd = np.sqrt(usual @ usual / (len(usual) - 1))
    bound = LARGEST_DEVIATION * float(scale)
    return means[: len(early)].clip(-bound, bound) / scale / sd, usual / sd


def _transient_batches(deviations: tuple[Floats, Floats]) -> int:
    """MSER's cut, shortened to the first crossing of the later level with no transient after it."""
    early, later = deviations
    if np.abs(early[: len(early) // LEAD_SHARE + 1]).max() < UNUSUAL:
        return 0
    limit = int(mser_scores(np.concatenate([early, later]))[: len(early) + 1].argmin())
    above = early[:limit] > 0
    for start in (0, *(np.flatnonzero(above[1:] != above[:-1]) + 1)):
        if start == limit or not _opens_with_transient(early[start:limit]):
            return int(start)
    return limit


def _opens_with_transient(stretch: Floats) -> bool:
    lead = stretch[: -(-len(stretch) // LEAD_SHARE)]
    worst_first = lead @ lead / len(lead) >= stretch @ stretch / len(stretch)
    return bool(worst_first and np.abs(lead).max() >= UNUSUAL)
