"""Whether the scenarios' means lie further from a fitted formula than chance would put them."""

from dataclasses import replace

import numpy as np
import scipy

from analysis.comparing.factor_terms import ALIAS_TOLERANCE
from analysis.comparing.factors import solver
from analysis.comparing.lineup import Lineup, level_of_each
from analysis.numeric import Floats
from analysis.replications.intervals import beyond_rounding

FEW_SCENARIOS = 6  # among more, some are calm by luck, so each is given at least the usual error
MAIN_SHARE = 0.8  # of the error rate: for each residual alone among few, and else for all together


def worst_miss(lineup: Lineup, design: Floats, level: float) -> str | None:
    """If the formula fails, the scenario that shows it best. Those without errors take no part.

    One test takes each residual alone, and finds a miss among precise scenarios that noisy ones
    would hide. The other takes them together, and works with few replications.
    """
    tested, design = lineup.tested, design[[e.testable for e in lineup.estimates.values()]]
    if len(tested) < 3:
        return None
    weights = np.eye(len(tested)) - design @ solver(design)
    weights -= weights.mean(axis=1, keepdims=True)  # so that a large constant cancels exactly
    weights[np.abs(weights).max(axis=1) < ALIAS_TOLERANCE] = 0
    residuals, means = tested.contrasts(weights), tested.common.mean
    misses = np.abs(beyond_rounding(residuals.mean, np.abs(means).max()))
    if misses.max() <= ALIAS_TOLERANCE * np.ptp(means):  # the fit's rounding error
        return None
    alone, together = (1 - level) * MAIN_SHARE, (1 - level) * (1 - MAIN_SHARE)
    if len(tested) > FEW_SCENARIOS:
        usual = np.hypot.reduce(residuals.se) / np.sqrt(len(tested))
        residuals = replace(residuals, se=np.maximum(residuals.se, usual))
        alone, together = together, alone
    if (off := residuals.differ(level_of_each(1 - alone, len(tested))) & (misses > 0)).any():
        return tested.names[int((misses * off).argmax())]
    fails = _overall_p(tested, weights, misses) < together
    return tested.names[int(misses.argmax())] if fails else None


def _overall_p(lineup: Lineup, weights: Floats, misses: Floats) -> float:
    """The F test of lack of fit, with Box's degrees of freedom for unequal or correlated errors.

    See Brunner, Dette and Munk (1997), and for paired replications Greenhouse and Geisser (1959).
    """
    scale, means = misses.max(), lineup.common
    if lineup.table is None:
        errors = weights * (means.se / scale)
    else:
        count = lineup.table.shape[1]
        errors = weights @ (lineup.table - means.mean[:, None]) / scale
        errors /= np.sqrt(count * (count - 1))
    parts = (errors**2).sum(axis=0)
    overlaps = errors @ errors.T if len(errors) < errors.shape[1] else errors.T @ errors
    df = parts.sum() ** 2 / (overlaps**2).sum()
    if lineup.table is None:
        noise_df = parts.sum() ** 2 / (parts**2 / means.df).sum()
    else:
        noise_df = df * means.df[0]
    return float(scipy.special.fdtrc(df, noise_df, ((misses / scale) ** 2).sum() / parts.sum()))
