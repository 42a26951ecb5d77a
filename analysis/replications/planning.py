"""How many replications, or how long a run, a given precision takes."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.numeric import (
    Floats,
    ceiling,
    check_positive,
    mean_and_sd,
    sample,
    t_critical,
    whole_number,
    z_critical,
)
from analysis.printing import Result
from analysis.replications.intervals import ROUNDING, Interval, mean_interval, running_interval
from analysis.replications.mean import binomial_limits, zero_one_limits, zero_or_one
from analysis.replications.skew import arms, row_leans, upper_t

T_EQUALS_Z_FROM = 10**9
RUN_LENGTH_SAFETY = 0.01
NOTABLY_MORE = 1.15
SURE = 0.9
POWER = 0.8  # the chance that the replications asked for settle it, if things are as they look


@dataclass(frozen=True)
class Plan(Result):
    """Total replications for a half-width of `target`: by the t rule, and by two quick rules.

    `for_shape` is what `replication_mean` would take, where skew or 0/1 results make that
    notably more than the t rule's; otherwise None. Those counts meet the target about half the
    time, since the spread may prove larger; `surer` meets it nine times in ten.
    """

    needed: int
    by_ratio: int
    by_normal: int
    made: int
    target: float
    for_shape: int | None = None
    surer: int | None = None

    @property
    def advised(self) -> int:
        return self.for_shape or self.needed


def plan_from_half_width(
    half_width: float,
    n: int,
    target: float | None = None,
    relative_error: float | None = None,
    mean: float | None = None,
    level: float = 0.95,
) -> Plan:
    """The plan from a half-width at `level` on `n` replications. Relative error needs the mean."""
    n = whole_number(n, "The number of replications made", 2)
    if half_width != 0:
        check_positive(half_width, "The present half-width")
    target = _absolute_target(target, relative_error, mean, half_width)
    ratio = half_width / target
    if ratio > 1e100:
        raise InputError(f"A half-width of {target:g} is out of reach. Ask for a wider one.")
    spread = ratio * math.sqrt(n) / t_critical(level, n - 1)
    by_normal = ceiling((z_critical(level) * spread) ** 2)
    needed = max(n, by_normal)
    while (
        needed < T_EQUALS_Z_FROM and ceiling((t_critical(level, needed - 1) * spread) ** 2) > needed
    ):
        needed += 1
    surer = _surer(needed, n, level, spread) if needed > n else n
    return Plan(needed, max(2, ceiling(n * ratio**2)), max(2, by_normal), n, target, None, surer)


def _surer(needed: int, made: int, level: float, spread: float) -> int:
    """`spread` is S over the target. The further runs' variance, over S², follows the F law."""

    def is_enough(total: int) -> bool:
        more = total - made
        growth = (made - 1 + more * scipy.special.fdtri(more, made - 1, SURE)) / (total - 1)
        return bool((t_critical(level, total - 1) * spread) ** 2 * growth <= total)

    if needed >= T_EQUALS_Z_FROM:
        return ceiling(needed * (made - 1) / scipy.special.chdtri(made - 1, SURE))
    return needed + bisect_left(range(needed, 100 * needed), True, key=is_enough)


def _absolute_target(
    target: float | None, relative_error: float | None, mean: float | None, half_width: float
) -> float:
    if target is not None and relative_error is None:
        check_positive(target, "The half-width wanted")
        return target
    if relative_error is None or target is not None:
        raise InputError("Give either a half-width or a relative error, and not both.")
    check_positive(relative_error, "The relative error")
    if mean is None:
        raise InputError("A relative error needs the mean. Give it, or ask for a half-width.")
    if not abs(mean) > half_width:
        raise InputError(
            "The interval holds 0, so an error relative to the mean is meaningless. "
            "Ask for an absolute half-width instead."
        )
    return abs(mean) * relative_error / (1 + relative_error)


def replication_plan(
    values: ArrayLike,
    half_width: float | None = None,
    relative_error: float | None = None,
    level: float = 0.95,
) -> Plan:
    """Every planning rule, from the replications made so far."""
    data = sample(values, 2, "A confidence interval")
    now = mean_interval(data, level)
    plan = plan_from_half_width(
        now.half_width, len(data), half_width, relative_error, now.mean, level
    )
    if plan.needed >= T_EQUALS_Z_FROM:
        return plan
    half_width_after = expected_half_width(data, level)
    totals = range(plan.needed, 2 * T_EQUALS_Z_FROM)
    total = plan.needed + bisect_left(
        totals, True, key=lambda p: half_width_after(p) <= plan.target
    )
    if total <= NOTABLY_MORE * plan.needed:
        return plan
    spread = math.sqrt(total) / t_critical(level, total - 1)  # the one that would need as many
    return replace(plan, for_shape=total, surer=_surer(total, plan.made, level, spread))


def expected_half_width(values: Floats, level: float) -> Callable[[float], float]:
    """`replication_mean`'s half-width for any total, if the spread and the shape stay."""
    (mean, sd), binomial = mean_and_sd(values), zero_or_one(values)
    skewness = float(row_leans(values[None])[0]) * math.sqrt(len(values))

    def after(total: float) -> float:
        if binomial:
            return float(np.ptp(zero_one_limits(mean * total, total, level))) / 2
        root = math.sqrt(total)
        return float(sum(arms(skewness / root, total - 1, level))) / 2 * sd / root

    return after


def replications_needed(
    values: ArrayLike,
    half_width: float | None = None,
    relative_error: float | None = None,
    level: float = 0.95,
) -> int:
    """The least total p >= n whose half-width would meet the target, if the spread stays."""
    return replication_plan(values, half_width, relative_error, level).needed


def hoad_replications(
    values: ArrayLike,
    relative_error: float,
    level: float = 0.95,
    look_ahead: int = 5,
    fewest: int = 3,
) -> int | None:
    """Hoad's rule: the first n that meets the target and keeps to it; None if there is none.

    Equal values show nothing of the spread, so it never stops among them. Results of 0 and 1 are
    judged by their binomial interval.
    """
    check_positive(relative_error, "The relative error")
    look_ahead = whole_number(look_ahead, "The look-ahead", 0)
    data = sample(values, 2, "A running interval")
    running = running_interval(data, level)
    half_widths, sizes = running.half_widths, np.abs(running.means)
    varied = half_widths > ROUNDING * sizes
    if zero_or_one(data):
        low, high = binomial_limits(np.cumsum(data), running.positions, level)
        half_widths = (high - low) / 2
    met = varied & (half_widths <= relative_error * sizes)
    for n in (np.flatnonzero(met) + 1).tolist():
        last = n + look_ahead * max(n, 100) // 100
        if n >= fewest and last <= len(met) and met[n:last].all():
            return n
    return None


def total_to_settle(spread: ArrayLike, distance: ArrayLike, level: float) -> Floats:
    """The replications that would pull a bound clear of a line, four times in five.

    The mean lies `distance` from the line, and one replication has the standard deviation
    `spread`. Every question that more replications could settle is planned here.
    """
    with np.errstate(all="ignore"):
        noise = np.where(np.asarray(distance) > 0, np.divide(spread, distance), np.inf)
        total = np.maximum(
            2, np.ceil((z_critical(level) + z_critical(2 * POWER - 1)) ** 2 * noise**2)
        )
        while True:
            reach = upper_t(total - 1, (1 - level) / 2) + upper_t(total - 1, 1 - POWER)
            if not (short := (reach * noise > np.sqrt(total)) & (total < T_EQUALS_Z_FROM)).any():
                return total
            total = total + short


def growth_to_settle(
    reach: ArrayLike,
    distance: ArrayLike,
    made: ArrayLike,
    df: ArrayLike,
    level: float,
    next_level: float | None = None,
) -> Floats:
    """That total as a multiple of those `made`, for a bound that now lies `reach` from the mean.

    `next_level` is the one that the next round will be judged at, if it differs.
    """
    spread = np.asarray(reach) * np.sqrt(made) / upper_t(df, (1 - level) / 2)
    return total_to_settle(spread, distance, next_level or level) / np.asarray(made)


def run_length(warmup: float, batches: int, batch_size: float, rate: float) -> float:
    """The time to simulate for batch means, at `rate` observations per unit of time."""
    if warmup != 0:
        check_positive(warmup, "The warm-up")
    check_positive(batch_size, "The batch size")
    check_positive(rate, "The rate of observations")
    collecting = whole_number(batches, "The number of batches") * batch_size / rate
    return warmup + collecting * (1 + RUN_LENGTH_SAFETY)


def is_precise(interval: Interval, relative_error: float) -> bool:
    """By the rule that plans replications: a half-width within |mean| · g / (1 + g)."""
    return interval.half_width <= abs(interval.mean) * relative_error / (1 + relative_error)
