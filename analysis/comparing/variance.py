"""Analysis of variance: are all the means equal?"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from analysis.comparing.lineup import Lineup, Samples
from analysis.numeric import Floats, standardised
from analysis.printing import Result
from analysis.replications.intervals import beyond_rounding


@dataclass(frozen=True)
class Anova(Result):
    statistic: float
    df_between: float
    df_within: float
    p_value: float


def anova(samples: Samples, paired: bool = False, equal_variances: bool = True) -> Anova:
    """One-way analysis of variance, which is Welch's with `equal_variances=False`.

    Paired, each replication is a block, and Greenhouse and Geisser's correction allows for
    scenarios that share their random numbers unevenly.
    """
    lineup = Lineup.of(samples, paired)
    if lineup.table is not None:
        found = _blocked(lineup.table)
    else:
        found = (
            _classic(lineup) if equal_variances or not lineup.common.se.any() else _welch(lineup)
        )
    apart = beyond_rounding(np.ptp(lineup.common.mean), np.abs(lineup.common.mean).max())
    return found if apart else replace(found, statistic=0.0, p_value=1.0)


def _f_test(between: float, within: float, df_between: float, df_within: float) -> Anova:
    """From the two mean squares."""
    statistic = float(between / within) if within else math.inf
    p_value = float(scipy.special.fdtrc(df_between, df_within, statistic))
    return Anova(statistic, float(df_between), float(df_within), p_value)


def _classic(lineup: Lineup) -> Anova:
    counts, scale = (
        lineup.common.df + 1,
        lineup.common.se.max() or np.ptp(lineup.common.mean) or 1.0,
    )
    means = (lineup.common.mean - lineup.common.mean[0]) / scale
    between = counts @ (means - np.average(means, weights=counts)) ** 2
    within = lineup.common.df * counts @ (lineup.common.se / scale) ** 2
    df_between, df_within = len(lineup) - 1, lineup.common.df.sum()
    return _f_test(between / df_between, within / df_within, df_between, df_within)


def _welch(lineup: Lineup) -> Anova:
    count, scale = len(lineup), lineup.common.se.max()
    # A scenario that never varies is known exactly, and takes all the weight.
    weights = np.maximum(lineup.common.se / scale, 1e-9) ** -2
    means = (lineup.common.mean - lineup.common.mean[weights.argmax()]) / scale
    between = weights @ (means - np.average(means, weights=weights)) ** 2 / (count - 1)
    unsure = ((1 - weights / weights.sum()) ** 2 / lineup.common.df).sum() / (count**2 - 1)
    return _f_test(between, 1 + 2 * (count - 2) * unsure, count - 1, 1 / (3 * unsure))


def _blocked(table: Floats) -> Anova:
    z = standardised(table - table[0])[0]
    z -= z.mean(axis=0)
    between = z.shape[1] * float((z.mean(axis=1) ** 2).sum())
    z -= z.mean(axis=1, keepdims=True)
    within, others, df = float((z**2).sum()), len(z) - 1, z.shape[1] - 1
    df_between = within**2 / float(((z @ z.T) ** 2).sum()) if within else others
    return _f_test(between, within / df, df_between, df_between * df)
