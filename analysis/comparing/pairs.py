"""Do scenarios differ? Two at a time, and many at once."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.comparing.differences import row_differences
from analysis.comparing.lineup import (
    Lineup,
    Sample,
    Samples,
    as_estimate,
    common_labels,
    level_of_each,
)
from analysis.comparing.matching import matching_of
from analysis.numeric import Floats, frozen, mean_and_sd, standardised
from analysis.printing import Result
from analysis.replications.intervals import (
    Interval,
    TInterval,
    between,
    paired_interval,
    t_interval,
)
from analysis.replications.planning import total_to_settle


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
    reason: str = ""  # the warnings on either side

    @property
    def headline(self) -> Interval:
        return self.adjusted or self.interval

    @property
    def differ(self) -> bool:
        return not self.headline.holds(0)

    @property
    def reliable(self) -> bool:
        """False with a warning, and where nothing varied: more replications still could."""
        return self.headline.half_width > 0 and not self.reason


def comparison(a: Sample, b: Sample, level: float, paired: bool | None) -> Comparison:
    both = {"The first scenario": as_estimate(a), "The second scenario": as_estimate(b)}
    if paired is None:
        paired = matching_of([each.replications for each in both.values()]).paired
    apart = Lineup.of(both, paired=False)
    row, each = apart.differences(0, 1), apart.means
    interval = welch = t_interval(float(row.mean[0]), float(row.se[0]), float(row.df[0]), level)
    made, spread = int(each.df.min()) + 1, math.hypot(*(each.se * np.sqrt(each.df + 1)))
    labels, pairing = common_labels(both.values()), None
    table = Lineup.of(both, paired=True).table if paired or len(labels) >= 2 else None
    if table is not None:
        pairing = _pairing(labels, table[0], table[1], level)
        if paired:
            row = row_differences(table[:1], table[1:], paired=True)
            interval, made = pairing.interval, len(labels)
            spread = interval.standard_error * math.sqrt(made)
    low, high = row.bounds(level)
    adjusted, to_settle = between(interval.mean, low[0], high[0], level), None
    if adjusted.holds(0) and abs(interval.mean) > 1e-4 * spread:
        to_settle = max(made + 1, int(total_to_settle(spread, abs(interval.mean), level)))
    reason = " ".join(dict.fromkeys(filter(None, (side.doubt for side in both.values()))))
    return Comparison(interval, paired, welch, pairing, to_settle, adjusted, reason)


def compare_in(lineup: Lineup, a: str, b: str, level: float) -> Comparison:
    """Two of a lineup, which are paired as they are in every other answer about it."""
    first, second = (lineup.estimates[name] for name in (a, b))
    ours, theirs = first.replications, second.replications
    paired = bool(ours and theirs and lineup.matching.pairs(ours.labels, theirs.labels))
    return comparison(first, second, level, paired)


def _pairing(labels: list[str], a: Floats, b: Floats, level: float) -> Pairing:
    sd_a, sd_b, sd_difference = (mean_and_sd(values)[1] for values in (a, b, a - b))
    varies = sd_a > 0 and sd_b > 0
    correlation = np.corrcoef(standardised(a)[0], standardised(b)[0])[0, 1] if varies else 0
    ratio = (sd_difference / math.hypot(sd_a, sd_b)) ** 2 if varies else 1.0
    interval = paired_interval(a, b, level)
    return Pairing(tuple(labels), frozen(a), frozen(b), interval, float(correlation), ratio)


def bonferroni_intervals(
    samples: Samples, level: float = 0.95, paired: bool = False, baseline: str | None = None
) -> pd.DataFrame:
    """The t intervals for a - b that hold all together: for all pairs, or against a baseline.

    Columns: a, b, mean, low, high, half_width, level (of each interval alone), differ.
    """
    lineup = Lineup.of(samples, paired)
    a, b = lineup.pairs(baseline)
    each, found = level_of_each(level, len(a)), lineup.differences(a, b)
    means, half = found.mean, found.t_half_widths(each)
    names = np.array(lineup.names, dtype=object)
    bounds = {"mean": means, "low": means - half, "high": means + half, "half_width": half}
    return pd.DataFrame(
        {"a": names[a], "b": names[b], **bounds, "level": each, "differ": np.abs(means) > half}
    )
