"""Other estimators for one long run: autocovariances, overlapping batches and quantiles."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from analysis.data.runs import Steps
from analysis.data.traces import trace
from analysis.errors import InputError
from analysis.long_run.automatic.interval import steady_state_mean
from analysis.long_run.batches import ENOUGH_BATCHES
from analysis.long_run.correlation import lagged_products, von_neumann_test
from analysis.numeric import Floats, RunningSums, check_share, sample, standardised, whole_number
from analysis.replications.intervals import TInterval, t_interval

FEWEST_IN_TAIL = 10  # observations beyond the quantile, in each section
PROBED_VALUES = 5000
FEW_LEVELS = 0.05  # distinct values, as a share of all: the output moves in steps
TIE = 1e-9


@dataclass(frozen=True)
class RunInterval(TInterval):
    reliable: bool
    reason: str


def _doubted(interval: TInterval, reason: str) -> RunInterval:
    return RunInterval(**vars(interval), reliable=not reason, reason=reason)


def autocovariance_interval(values: ArrayLike, max_lag: int, level: float = 0.95) -> RunInterval:
    """The variance of the mean from autocovariances up to `max_lag`, weighted by 1 - lag/n."""
    lag = whole_number(max_lag, "The largest lag", 0)
    z, centre, scale = standardised(sample(values, 2 * lag + 2, f"Summing to lag {lag:,}"))
    count, mean = len(z), float(z.mean())
    products = lagged_products(z - mean, lag)
    total = float(2 * products.sum() - products[0])
    if total < 0:
        raise InputError(
            f"The autocovariances up to lag {lag:,} sum to less than 0, so they give no variance. "
            "Choose another lag, or use batch means."
        )
    # Centring on the sample mean shrinks the sum; this is the exact factor for independent data.
    shrinkage = (count - lag) * (count - lag - 1) / count**2
    error = math.sqrt(total / shrinkage) / count * scale
    interval = t_interval(centre + mean * scale, error, max(1, count / (2 * lag + 1) - 1), level)
    too_far = "The lag is past a quarter of the run, where this estimate is unreliable."
    return _doubted(interval, too_far if lag > count / 4 else "")


def overlapping_batch_means(values: ArrayLike, batch_size: int, level: float = 0.95) -> RunInterval:
    """Batch means with a batch starting at every observation, for half as many df again."""
    size = whole_number(batch_size, "The batch size")
    z, centre, scale = standardised(sample(values, 2 * size, f"Batching by {size:,}"))
    count, mean = len(z), float(z.mean())
    squares = float(np.mean((RunningSums.of(z).sliding_means(size) - mean) ** 2))
    error = math.sqrt(squares * size / (count - size)) * scale
    df = (count / size - 1) * 3 * size**2 / (2 * size**2 + 1)
    too_few = f"The run holds fewer than {ENOUGH_BATCHES} batches of this size."
    reason = too_few if count < ENOUGH_BATCHES * size else ""
    return _doubted(t_interval(centre + mean * scale, error, df, level), reason)


def steady_state_quantile(
    values: ArrayLike | Steps, probability: float, level: float = 0.95, sections: int = 10
) -> RunInterval:
    """A quantile of one run, held in `mean`, with an interval from the quantiles of its sections.

    A time-persistent run gives the level that it stays at or under for that share of the time.
    For counts and other output that moves in steps, the limits are rounded outwards.
    """
    check_share(probability, "The quantile's probability")
    sections = whole_number(sections, "The number of sections", 3)
    if isinstance(values, Steps):
        edges = np.linspace(values.start, values.end, sections + 1)
        quantile = partial(_time_quantile, values, edges[0], edges[-1])
        whole = quantile(probability)
        parts = [_time_quantile(values, start, end, probability) for start, end in pairwise(edges)]
        series, every = trace([values]).values, values.values
        beyond = trace([replace(values, values=(every > whole).astype(float))]).values
    else:
        series = every = sample(values, 2 * sections, "A steady-state quantile")
        quantile = partial(np.quantile, series)
        whole = float(quantile(probability))
        parts = [float(np.quantile(s, probability)) for s in np.array_split(series, sections)]
        beyond = (series > whole).astype(float)
    error = math.hypot(*(part - whole for part in parts)) / math.sqrt(sections * (sections - 1))
    reason = _quantile_doubt(series, np.array(parts), probability)
    found = _doubted(t_interval(whole, error, sections - 1, level), reason)
    # Sections of a slow queue are skewed. Woodruff's limits follow that: they are the quantiles at
    # the ends of an interval for the share beyond the estimate.
    share = steady_state_mean(beyond, level)
    arm = min(share.mean - share.low, share.high - share.mean)
    low, high = (float(quantile(p)) for p in np.clip([probability - arm, probability + arm], 0, 1))
    low, high = min(low, found.low), max(high, found.high)
    low = max(low, 0.0) if every.min() >= 0 else low
    return _rounded_outwards(replace(found, low=low, high=high, half_width=(high - low) / 2), every)


def _rounded_outwards(found: RunInterval, values: Floats) -> RunInterval:
    """A quantile of counts is a count, and limits such as 4.1 to 4.9 could never hold it."""
    probe = values[:: max(1, len(values) // PROBED_VALUES)]
    if not (probe % 1).any():
        low, high = math.floor(found.low + TIE), math.ceil(found.high - TIE)
    elif len(np.unique(probe)) <= FEW_LEVELS * len(probe):
        low = values.max(where=values <= found.low, initial=min(found.low, values.min()))
        high = values.min(where=values >= found.high, initial=max(found.high, values.max()))
    else:
        return found
    return replace(found, low=float(low), high=float(high), half_width=float(high - low) / 2)


def _time_quantile(run: Steps, start: float, end: float, probability: float) -> float:
    held = np.diff(np.clip(np.append(run.times, run.end), start, end))
    values, weights = run.values[held > 0], held[held > 0]
    return float(np.quantile(values, probability, weights=weights, method="inverted_cdf"))


def _quantile_doubt(series: Floats, parts: Floats, probability: float) -> str:
    needed = math.ceil(FEWEST_IN_TAIL * len(parts) / min(probability, 1 - probability) - 1e-6)
    if len(series) < needed:
        return (
            "The sections hold too few values this far out in the tail. "
            f"Run about {math.ceil(needed / len(series))} times as long."
        )
    if von_neumann_test(parts).correlated:
        return "Neighbouring sections are still correlated. Make a longer run."
    return ""
