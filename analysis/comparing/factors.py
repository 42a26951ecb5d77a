"""Designed experiments: main effects and interactions.

Every coefficient is a weighted sum of scenario means, so its interval stays valid with unequal
variances and with common random numbers.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from analysis.comparing.factor_terms import (
    ALIAS_TOLERANCE,
    MOST_TERMS,
    Level,
    Levels,
    Term,
    all_effect_terms,
    effect_terms,
    in_order,
    interaction_terms,
    level_name,
    level_terms,
    linked_factors,
    many_numbers,
    separable,
    varying_factors,
)
from analysis.comparing.lineup import Lineup, Samples, level_of_each
from analysis.errors import InputError
from analysis.numeric import Floats, check_share, standardised
from analysis.replications.intervals import beyond_rounding

FEW_TERMS = 30
BEYOND_NOISE, NOTABLE_MISFIT = 4, 0.01
INTERCEPT = "Intercept"


def fit_terms(lineup: Lineup, terms: list[Term], level: float) -> tuple[pd.DataFrame, Floats]:
    """The table of coefficients and the columns that they multiply, the intercept first."""
    check_share(level)
    kept, aliases = separable([Term(INTERCEPT, frozenset(), np.ones(len(lineup))), *terms])
    design = np.column_stack([term.column for term in kept])
    table = _contrasts(lineup, solver(design), level, np.abs(design).max(axis=0))
    table.insert(0, "term", [term.name for term in kept])
    table.insert(1, "factors", [len(term.factors) for term in kept])
    mixed = ["; ".join(aliases[term.name]) for term in kept]
    table.insert(table.columns.get_loc("t"), "confounded_with", mixed)
    return table, design


def solver(design: Floats) -> Floats:
    """The weights that turn the scenarios' means into least-squares coefficients."""
    norms = np.linalg.norm(design, axis=0)
    norms[norms == 0] = 1
    return np.linalg.pinv(design / norms) / norms[:, None]


def _contrasts(lineup: Lineup, weights: Floats, level: float, reach: ArrayLike = 1) -> pd.DataFrame:
    """`reach` is the most that each estimate is multiplied by, which sets its rounding error."""
    sums = lineup.contrasts(weights)
    estimates = beyond_rounding(sums.mean, np.abs(lineup.common.mean).max() / np.asarray(reach))
    low, high = replace(sums, mean=estimates).bounds(level)
    bounds = {"low": low, "high": high, "half_width": (high - low) / 2}
    with np.errstate(all="ignore"):
        t = np.where(estimates == 0, 0 * sums.se, estimates / sums.se)
    test = {"t": t, "df": sums.df, "p_value": 2 * scipy.special.stdtr(sums.df, -np.abs(t))}
    test["textbook"] = sums.t_half_widths(level)
    significant = (low > 0) | (high < 0)
    return pd.DataFrame({"estimate": estimates, **bounds, "significant": significant, **test})


def _off_the_curve(
    lineup: Lineup, design: Floats, factor: str, column: list[Level], level: float
) -> pd.DataFrame:
    """The level furthest from the fit, if any is clearly off it: a step, a spike or a zigzag."""
    distinct = in_order(column)
    members = np.array(distinct)[:, None] == np.array(column)
    averages = members / members.sum(axis=1, keepdims=True)
    weights = averages - averages @ design @ solver(design)
    table = _contrasts(lineup, weights, level_of_each(level, len(distinct)))
    names = [f"{factor} (at {level_name(each)}, off the curve)" for each in distinct]
    table = table.assign(term=names, factors=1, confounded_with="")
    table = table[table["significant"] & (np.abs(weights).max(axis=1) > ALIAS_TOLERANCE)]
    return table.loc[table["estimate"].abs().nlargest(1).index]


def factors_of(samples: Samples, levels: Levels) -> dict[str, list[Level]]:
    return varying_factors({name: levels.get(name, {}) for name in samples})


def factor_effects(
    samples: Samples,
    levels: Levels,
    level: float = 0.95,
    paired: bool = False,
    interactions: bool = True,
) -> pd.DataFrame:
    """Main effects (the change in the mean between two levels) and two-factor interactions.

    An interaction is half the change that one factor makes to the other's effect. A factor with
    many numeric levels gets a slope, a curve, and a row for a level that is clearly off both.
    Columns: term, factors (1 or 2), estimate, low, high, half_width, significant, confounded_with,
    t, df, p_value, textbook. The bounds allow for skewness, as those of `compare` do. The last
    four belong to the plain t interval, whose half-width is `textbook`.
    """
    lineup = Lineup.of(samples, paired, need_errors=False)
    factors = factors_of(samples, levels)
    many = {factor: column for factor, column in factors.items() if many_numbers(column)}
    table, design = fit_terms(lineup, all_effect_terms(factors, interactions), level)
    misfits = [
        _off_the_curve(lineup, design, factor, column, level)
        for factor, column in many.items()
        # Where a level occurs once, another factor could as well be the cause.
        if len(factors) == 1 or min(Counter(column).values()) > 1
    ]
    return pd.concat([table.iloc[1:], *filter(len, misfits)], ignore_index=True)


def leading_effects(table: pd.DataFrame, level: float) -> pd.DataFrame:
    """The effects that may be singled out from so many, largest first; all, if none has limits."""
    if np.isfinite(table["half_width"]).all():
        table = table[
            table["significant"] & (table["p_value"] < 1 - level_of_each(level, len(table)))
        ]
    return table.sort_values("estimate", key=np.abs, ascending=False)


def unexplained_share(samples: Samples, levels: Levels, interactions: bool) -> float:
    """Of the variation between the scenarios' means, where that could distort the effects; else 0.

    In a full, even design it cannot: an effect is then a plain average, whatever the rest does.
    """
    lineup, factors = Lineup.of(samples, False, need_errors=False), factors_of(samples, levels)
    if _is_full(factors) or not np.ptp(lineup.common.mean):
        return 0.0
    design = fit_terms(lineup, all_effect_terms(factors, interactions), 0.95)[1]
    means, _, scale = standardised(lineup.common.mean)
    left = np.mean((means - design @ (solver(design) @ means)) ** 2)
    noise = np.mean(np.nan_to_num(lineup.common.se / scale) ** 2)
    share = float(left / means.var())
    return share if left > BEYOND_NOISE * noise and share > NOTABLE_MISFIT else 0.0


def _is_full(factors: dict[str, list[Level]]) -> bool:
    """Whether every mix of levels was run, and each as often."""
    mixes = Counter(zip(*factors.values(), strict=True))
    whole = len(mixes) == math.prod(len(set(column)) for column in factors.values())
    return whole and len(set(mixes.values())) == 1


def too_sparse_for_interactions(levels: Levels) -> bool:
    """As where an optimiser picked the scenarios: a fit with all the terms would swing wildly."""
    sizes = [len(effect_terms(*item)) for item in varying_factors(levels).items()]
    crossed = (sum(sizes) ** 2 - sum(size**2 for size in sizes)) // 2
    return max(sizes) > 1 and crossed > max(len(levels), FEW_TERMS)


def tangled_effects(levels: Levels) -> set[str]:
    """Main effects that are confounded with others, leaving aside factors that moved in step."""
    factors = varying_factors(levels)
    mains = all_effect_terms({name: factors[name] for name in linked_factors(factors)}, False)
    aliases = separable([Term(INTERCEPT, frozenset(), np.ones(len(levels))), *mains])[1]
    return {term for term, others in aliases.items() if others}


def level_means(samples: Samples, levels: Levels, factors: Sequence[str]) -> pd.Series:
    """The mean at each level, or mix of levels, averaged over the other factors.

    They are averaged through the effects' own fit. A plain average would credit a
    level with the company that it happened to be run in, and could point the other way.
    """
    known = factors_of(samples, levels)
    if unknown := [factor for factor in factors if factor not in known]:
        raise InputError(f"{unknown[0]} is not a factor that varies. Choose from {list(known)}.")
    lineup = Lineup.of(samples, False, need_errors=False)
    groups = [pd.Series(pd.Categorical(known[f], in_order(known[f])), name=f) for f in factors]
    members = pd.DataFrame(np.eye(len(lineup))).groupby(groups, observed=True).mean()
    weights = members.to_numpy()
    others = {name: column for name, column in known.items() if name not in factors}
    if others and not _is_full(known):
        mains = [term for name in factors for term in level_terms(name, known[name])]
        mains += [term for item in others.items() for term in effect_terms(*item)]
        few = len(mains) ** 2 <= 2 * MOST_TERMS
        crossed = interaction_terms(mains, scale=2) if few else []
        kept = separable([Term(INTERCEPT, frozenset(), np.ones(len(lineup))), *mains, *crossed])[0]
        design = np.column_stack([term.column for term in kept])
        # Every term is centred, so 0 stands for the average over its factors.
        own = np.array([term.factors <= set(factors) for term in kept])
        weights = (weights @ design * own) @ solver(design)
    return pd.Series(weights @ lineup.means.mean, members.index)
