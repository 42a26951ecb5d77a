"""A working day: every replication rises from its start and falls back before its end."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.data.runs import Run, Steps
from analysis.long_run.automatic.verdict import Status, Verdict
from analysis.numeric import Floats, block_means, standardised

PARTS = 10
NEAR_THE_ENDS = 0.35  # of the hump's height: how far up its first and last parts may lie
SIZEABLE = 0.3  # of the way from the top back to the first value; a brief emptying is no hump
CLEAR = 3.4  # standard errors between the ranks of the highest part and of the last
POSSIBLE = 2.7  # from here on, the modeller is asked
QUIET_ENDS = 0.7  # of the events in a part from the middle
LESS_BUSY, FINER = 0.9, 5
PLAINLY_FEWER = 6.0  # standard errors of a Poisson count
FEWEST_STATES = 3  # a state's changes come in bursts, so one or two runs can mislead

HUMP = Verdict(
    Status.DRIFTING,
    "The system builds up from its start and winds down before its end, as in a working day, "
    "so there is no steady state. Analyse it as terminating, with no warm-up.",
)


def share_a_hump(runs: Sequence[Floats], clear: float = CLEAR) -> bool:
    """`runs` have one length. Ranks are compared, since a queue's peaks vary too much for means."""
    size = len(runs[0]) // PARTS
    table = [np.append(run[0], block_means(run[-size * PARTS :], size)) for run in runs]
    z = standardised(np.array(table))[0]
    return any(_rises_and_falls(each[:, 0], each[:, 1:], clear) for each in (z, -z))


def quiet_at_both_ends(runs: Sequence[Run]) -> bool:
    """Whether events thin out towards the start and the end, which is plainer than any queue."""
    if runs[0].times is None or (isinstance(runs[0], Steps) and len(runs) < FEWEST_STATES):
        return False
    edges = (np.linspace(run.start, run.end, PARTS + 1) for run in runs)
    counts = np.diff([np.searchsorted(r.stamps, at) for r, at in zip(runs, edges, strict=True)])
    totals = counts.sum(axis=0)
    busy, ends = float(np.median(totals[2:-2])), max(totals[0], totals[-1])
    return bool(ends < QUIET_ENDS * busy and busy - ends > PLAINLY_FEWER * math.sqrt(busy + ends))


def may_be_a_day(run: Run) -> bool:
    """Whether one run's events seem to thin out at both ends, by more than their bursts explain."""
    if run.times is None or isinstance(run, Steps):
        return False
    fine = np.histogram(run.times, PARTS * FINER)[0]
    burstiness = max(1.0, np.mean(np.diff(fine) ** 2) / 2 / fine.mean())
    counts = fine.reshape(PARTS, FINER).sum(axis=1)
    ends, busy = counts[[0, -1]], counts[1:-1].mean()
    error = math.sqrt(burstiness * busy * (1 / 2 + 1 / (PARTS - 2)))
    thin = ends.mean() < QUIET_ENDS * busy and ends.max() < LESS_BUSY * busy
    return bool(thin and busy - ends.mean() > CLEAR * error)


def _rises_and_falls(firsts: Floats, parts: Floats, clear: float) -> bool:
    means = parts.mean(axis=0)
    top, bottom = means.max(), means.min()
    if max(firsts.mean(), means[0], means[-1]) > bottom + NEAR_THE_ENDS * (top - bottom):
        return False
    if top - means[-1] <= SIZEABLE * (top - firsts.mean()):
        return False
    later = parts[:, 1:]
    ranks = np.sign(later[:, :, None] - later[:, None, :]).sum(axis=2).mean(axis=0) / 2
    error = math.sqrt(len(ranks) * (len(ranks) + 1) / 6 / len(parts))
    return bool(ranks.max() - ranks[-1] > clear * error)
