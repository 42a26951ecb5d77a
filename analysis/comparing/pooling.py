"""One variance for many differences, where common random numbers make them vary alike."""

from dataclasses import replace

import numpy as np
import scipy

from analysis.comparing.differences import Differences
from analysis.comparing.lineup import Lineup
from analysis.numeric import Indices

UNEQUAL = 0.2  # Bartlett's p-value, under which each difference keeps its own variance


def pooled_differences(lineup: Lineup, one: int, others: Indices) -> Differences:
    """`one` minus each of the others, with one variance for those that can share it.

    Ten pairs give a difference 9 degrees of freedom. Pooled over k scenarios, as in Nelson and
    Matejcik (1995), it has 9 (k - 1), and no pair looks noisy by bad luck.
    """
    rows, each = lineup.differences(one, others), list(lineup.estimates.values())
    if not lineup.matching.paired or not (own := each[one].replications):
        return rows
    alike = {
        row: runs.values - own.values
        for row, index in enumerate(others)
        if (runs := each[index].replications) and runs.labels == own.labels
        if rows.se[row] > 0 and np.isnan(rows.share[row])
    }
    if len(alike) < 2:
        return rows
    table = np.array(list(alike.values()))
    table -= table.mean(axis=1, keepdims=True)
    z = table / (scale := np.abs(table).max())
    if not scipy.stats.bartlett(*z).pvalue > UNEQUAL:
        return rows
    count, df = len(own.values), len(z) * (len(own.values) - 1)
    residual = (z**2).sum() - (z.sum(axis=0) ** 2).sum() / (len(z) + 1)  # `one` is a row of zeros
    se, dfs = rows.se.copy(), rows.df.copy()
    se[list(alike)], dfs[list(alike)] = scale * np.sqrt(2 * residual / df / count), df
    return replace(rows, se=se, df=dfs)
