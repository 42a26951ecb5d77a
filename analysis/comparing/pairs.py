"""Do scenarios differ? Two at a time, and many at once."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.comparing.gaps import row_gaps
from analysis.comparing.lineup import Lineup, Sample, Samples, as_estimate, common_labels
from analysis.comparing.matching import matching_of
from analysis.comparing.rivalry import level_of_each
from analysis.numeric import (
    Floats,
    ceiling,
    frozen,
    mean_and_sd,
    standardised,
    t_critical,
    z_critical,
)
from analysis.printing import Result
from analysis.replications.intervals import (
    Interval,
    TInterval,
    between,
    paired_interval,
    t_interval,
)

SETTLING_POWER = 0.8


@dataclass(frozen=True, eq=False)
class Pairing(Result):
    """The replications that two scenarios share, and what common random numbers bought.

    `variance_ratio` is the variance of the differences over that of independent runs.
    """

    labels: tuple[str, ...]
    a: Floats
    b: Floats
    interval: TInterval
    correlation: float
    variance_ratio: float


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """`interval` is the textbook's for a - b: the pairing's when `paired`, and otherwise Welch's.

    `headline` also allows for skew and for 0/1 results, and decides whether they `differ`.
    `to_settle` is the total of replications that would show a difference of the size seen
    four times in five; it is None when one is shown already, or none is seen.
    """

    interval: TInterval
    paired: bool
    welch: TInterval
    pairing: Pairing | None
    to_settle: int | None
    adjusted: Interval | None = None

    @property
    def headline(self) -> Interval:
        return self.adjusted or self.interval

    @property
    def differ(self) -> bool:
        return not self.headline.holds(0)

    @property
    def reliable(self) -> bool:
        """False where nothing varied: further replications could still come out otherwise."""
        return self.headline.half_width > 0


def compare(a: Sample, b: Sample, level: float = 0.95, paired: bool | None = None) -> Comparison:
    """Compares two scenarios. By default it pairs them where their replications are correlated."""
    both = {"The first scenario": as_estimate(a), "The second scenario": as_estimate(b)}
    if paired is None:
        paired = matching_of([each.replications for each in both.values()]).paired
    apart = Lineup.of(both, paired=False)
    gap = apart.rivalry.gaps(0, 1)
    interval = welch = t_interval(float(gap.mean[0]), float(gap.error[0]), float(gap.df[0]), level)
    made, spread = int(apart.df.min()) + 1, math.hypot(*(apart.errors * np.sqrt(apart.df + 1)))
    labels, pairing = common_labels(both.values()), None
    table = Lineup.of(both, paired=True).table if paired or len(labels) >= 2 else None
    if table is not None:
        pairing = _pairing(labels, table[0], table[1], level)
        if paired:
            gap = row_gaps(table[:1], table[1:], paired=True)
            interval, made = pairing.interval, len(labels)
            spread = interval.standard_error * math.sqrt(made)
    low, high = gap.limits(level)
    adjusted = between(interval.mean, low[0], high[0], level)
    to_settle = _to_settle(adjusted, spread, made)
    return Comparison(interval, paired, welch, pairing, to_settle, adjusted)


def _pairing(labels: list[str], a: Floats, b: Floats, level: float) -> Pairing:
    sd_a, sd_b, sd_gap = (mean_and_sd(values)[1] for values in (a, b, a - b))
    varies = sd_a > 0 and sd_b > 0
    correlation = np.corrcoef(standardised(a)[0], standardised(b)[0])[0, 1] if varies else 0
    ratio = (sd_gap / math.hypot(sd_a, sd_b)) ** 2 if varies else 1.0
    interval = paired_interval(a, b, level)
    return Pairing(tuple(labels), frozen(a), frozen(b), interval, float(correlation), ratio)


def _to_settle(interval: Interval, spread: float, made: int) -> int | None:
    if not interval.holds(0) or abs(interval.mean) <= 1e-4 * spread:
        return None
    noise, sure = spread / abs(interval.mean), 2 * SETTLING_POWER - 1
    total = max(made + 1, ceiling(((z_critical(interval.level) + z_critical(sure)) * noise) ** 2))
    while (
        t_critical(interval.level, total - 1) + t_critical(sure, total - 1)
    ) * noise > total**0.5:
        total += 1
    return total


def bonferroni_intervals(
    samples: Samples, level: float = 0.95, paired: bool = False, baseline: str | None = None
) -> pd.DataFrame:
    """The t intervals for a - b that hold all together: for all pairs, or against a baseline.

    Columns: a, b, mean, low, high, half_width, level (of each interval alone), differ.
    """
    lineup = Lineup.of(samples, paired).rivalry
    a, b = lineup.pairs(baseline)
    each, found = level_of_each(level, len(a)), lineup.gaps(a, b)
    gaps, half = found.mean, found.t_half_widths(each)
    names = np.array(lineup.names, dtype=object)
    limits = {"mean": gaps, "low": gaps - half, "high": gaps + half, "half_width": half}
    return pd.DataFrame(
        {"a": names[a], "b": names[b], **limits, "level": each, "differ": np.abs(gaps) > half}
    )
