"""Batch means of one long run: by count, by time, and as ARENA forms them."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from analysis.data.runs import Run, Steps
from analysis.errors import InputError
from analysis.long_run.correlation import IndependenceTest, von_neumann_test
from analysis.numeric import (
    Floats,
    RunningSums,
    block_means,
    check_positive,
    frozen,
    sample,
    typical,
    whole_number,
)
from analysis.printing import Result
from analysis.replications.intervals import Band, TInterval, mean_interval

FEWEST_BATCHES = 3  # the independence test needs three
ENOUGH_BATCHES = 10
MOST_TIME_BATCHES = 1_000_000

ARENA_BATCHES = 20
ARENA_FIRST_SIZE = 16
ARENA_FIRST_DURATION = 0.25


@dataclass(frozen=True)
class BatchMeans(TInterval):
    """`size` and `dropped` (the remainder, taken off the start) are in observations or in time."""

    means: Floats = field(repr=False, compare=False)
    size: float
    dropped: float
    independence: IndependenceTest
    reliable: bool
    reason: str


def batch_means(values: ArrayLike, batch_size: int, level: float = 0.95) -> BatchMeans:
    """The t interval on the means of batches of `batch_size` observations."""
    size = whole_number(batch_size, "The batch size")
    series = sample(values, 2 * size, f"Batching by {size:,}")
    dropped, centre = len(series) % size, typical(series)
    return _judged(centre + block_means(series[dropped:] - centre, size), size, dropped, level)


def batch_means_by_time(
    run: Run, duration: float, warmup: float = 0.0, level: float = 0.95
) -> BatchMeans:
    """The t interval on the means of equal stretches of time, counted back from the end."""
    check_positive(duration, "The batch duration")
    span = run.end - max(warmup, run.start)
    count = math.floor(span / duration * (1 + 1e-12))
    if not 2 <= count <= MOST_TIME_BATCHES:
        raise InputError(
            f"Batches of {duration:g} make {max(count, 0):,} of the {max(span, 0):g} that follow "
            f"the warm-up. Choose a duration that makes 2 to {MOST_TIME_BATCHES:,}."
        )
    means = run.means_between(run.end - duration * np.arange(count, -1.0, -1))
    if empty := int(np.isnan(means).sum()):
        raise InputError(f"{empty:,} of the batches hold no observation. Choose a longer duration.")
    return _judged(means, duration, max(0.0, span - count * duration), level)


def _judged(means: Floats, size: float, dropped: float, level: float) -> BatchMeans:
    untested = IndependenceTest(math.nan, math.nan, math.nan, False)
    independence = von_neumann_test(means) if len(means) >= FEWEST_BATCHES else untested
    reason = ""
    if independence.correlated:
        reason = (
            "The batches are too small to believe: neighbouring means are still correlated "
            f"({independence.lag_one:.2f}), so their interval is too narrow."
        )
    elif len(means) < ENOUGH_BATCHES:
        reason = (
            f"There are only {len(means)} batches; the sources ask for {ENOUGH_BATCHES} or more. "
            "Use smaller batches, or make a longer run."
        )
    return BatchMeans(
        **vars(mean_interval(means, level)),
        means=frozen(means),
        size=size,
        dropped=dropped,
        independence=independence,
        reliable=not reason,
        reason=reason,
    )


def half_width_by_batch_size(values: ArrayLike, level: float = 0.95) -> Band:
    """The interval at about 50 batch sizes. It levels off once batches are large enough."""
    sums = RunningSums.of(sample(values, 10, "Comparing batch sizes"))
    length = len(sums)
    sizes = np.unique(np.geomspace(1, length // 5, 50).round().astype(int))
    intervals = []
    for size in sizes:
        starts = np.arange(length % size, length, size)
        intervals.append(mean_interval(sums.mean(starts, starts + size), level))
    means, halves = [i.mean for i in intervals], [i.half_width for i in intervals]
    return Band(frozen(sizes), frozen(means), frozen(halves))


@dataclass(frozen=True)
class ArenaHalfWidth(Result):
    """What ARENA's report prints for one replication. `batches` is None when "Insufficient"."""

    outcome: Literal["number", "Insufficient", "Correlated"]
    batches: BatchMeans | None
    reason: str


def arena_half_width(run: Run, warmup: float = 0.0) -> ArenaHalfWidth:
    """ARENA's 95% half-width: 20 batches, merged in pairs whenever there are 40.

    ARENA does not document the level of its correlation test; this uses 5%.
    """
    needed = ARENA_BATCHES * ARENA_FIRST_SIZE
    first: float
    if isinstance(run, Steps):
        start = max(warmup, run.start)
        seen, noun = int((np.diff(run.values[run.times >= start]) != 0).sum()), "changes of value"
        span, first = run.end - start, ARENA_FIRST_DURATION
    else:
        start = run.deleted_by(warmup)
        seen, noun = len(run.values) - start, "observations"
        span, first = seen, ARENA_FIRST_SIZE
    if seen < needed or span < ARENA_BATCHES * first:
        lack = (
            f"It needs {needed} {noun}, and there are {seen:,}."
            if seen < needed
            else f"It needs {ARENA_BATCHES * first:g} units of time, and there are {span:g}."
        )
        return ArenaHalfWidth("Insufficient", None, f"{lack} Run longer, or make replications.")
    size = first * 2 ** math.floor(math.log2(span / (ARENA_BATCHES * first)))
    edges = start + size * np.arange(span // size + 1)
    if isinstance(run, Steps):
        means = run.means_between(edges)
    else:
        means = run.sums.mean(edges[:-1].astype(int), edges[1:].astype(int))
    batches = _judged(means, size, 0, 0.95)
    if batches.independence.correlated:
        reason = (
            f"Its {len(means)} batch means fail the test of independence. Set a warm-up if there "
            "is none, then run several times as long, or make replications."
        )
        return ArenaHalfWidth("Correlated", batches, reason)
    return ArenaHalfWidth("number", batches, "")
