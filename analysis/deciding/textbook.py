"""The textbook's ways to pick the best: screening, Hsu's intervals and two-stage selection."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy

from analysis.comparing.lineup import Lineup, Samples, level_of_each
from analysis.errors import InputError
from analysis.numeric import (
    Floats,
    ceiling,
    check_positive,
    check_share,
    row_means_and_errors,
    standardised,
    whole_number,
)
from analysis.replications.intervals import beyond_rounding, satterthwaite

NODES = 400


def _every_difference(lineup: Lineup) -> tuple[Floats, Floats, Floats]:
    """Square tables of mean i - mean j, its standard error and its degrees of freedom."""
    each, table = lineup.common, lineup.table

    def pairs(values: Floats) -> Floats:
        return np.stack(np.broadcast_arrays(values[:, None], values), axis=-1)

    means = beyond_rounding(each.mean[:, None] - each.mean, pairs(np.abs(each.mean)).max(axis=-1))
    if table is None:
        return means, *satterthwaite(pairs(each.se), pairs(each.df))
    errors = np.array([row_means_and_errors(row - table)[1] for row in table])
    return means, errors, np.full(means.shape, each.df[0])


def _one_sided_t(lineup: Lineup, level: float, df: Floats) -> Floats:
    check_share(level)
    distinct, where = np.unique(df, return_inverse=True)
    return scipy.stats.t.isf((1 - level) / (len(lineup) - 1), distinct)[where]


def compare_with_best(
    samples: Samples,
    level: float = 0.95,
    paired: bool = False,
    larger_is_better: bool = True,
    pooled: bool = False,
) -> pd.DataFrame:
    """Intervals that hold all together, for each mean minus the best of the others.

    Columns: scenario, mean, gap, low, high, contender (it may be the best). Each pair has its
    own variance unless `pooled`, which is Hsu's method and assumes that they are all equal.
    """
    lineup = Lineup.of(samples, paired)
    gaps, errors, df = _every_difference(lineup)
    margins = _hsu_margin(lineup, level) if pooled else _one_sided_t(lineup, level, df) * errors
    least_leads = (gaps if larger_is_better else -gaps) - margins
    np.fill_diagonal(least_leads, 0)
    return _from_best(lineup, least_leads, least_leads.max(axis=0) <= 0, larger_is_better)


def _from_best(lineup: Lineup, least_leads: Floats, kept: np.ndarray, larger: bool) -> pd.DataFrame:
    sign, itself = 1 if larger else -1, np.diag(np.full(len(lineup), np.inf))
    leads = sign * (lineup.common.mean[:, None] - lineup.common.mean) + itself
    low = np.minimum(0, (least_leads + itself)[:, kept].min(axis=1))
    high = np.maximum(0, (itself - least_leads.T).min(axis=1))
    if not larger:
        low, high = -high, -low
    return pd.DataFrame(
        {
            "scenario": lineup.names,
            "mean": lineup.common.mean,
            "gap": sign * beyond_rounding(leads.min(axis=1), np.abs(lineup.common.mean)),
            "low": low + 0.0,  # no negative zero
            "high": high + 0.0,
            "contender": kept,
        }
    )


def _hsu_margin(lineup: Lineup, level: float) -> Floats:
    if np.ptp(lineup.common.df) > 0:
        raise InputError(
            "Hsu's pooled method needs the same number of replications in every scenario. "
            "Let each pair keep its own variance instead."
        )
    others = len(lineup) - 1
    if lineup.table is None:
        error, df = math.hypot(*lineup.common.se) / math.sqrt(len(lineup)), lineup.common.df.sum()
    else:
        z, _, scale = standardised(lineup.table - lineup.table[0])
        residuals = z - z.mean(axis=0) - z.mean(axis=1, keepdims=True) + z.mean()
        df = others * lineup.common.df[0]
        error = math.sqrt((residuals**2).sum() / df / z.shape[1]) * scale
    return np.array(equicorrelated_t(others, level, float(df)) * error * math.sqrt(2))


def screen_for_best(
    samples: Samples, level: float = 0.95, paired: bool = False, larger_is_better: bool = True
) -> tuple[str, ...]:
    """The scenarios that no other clearly beats. The best is among them, at `level`."""
    table = compare_with_best(samples, level, paired, larger_is_better)
    return tuple(table.scenario[table.contender])


def replications_to_select(
    samples: Samples,
    indifference: float,
    level: float = 0.95,
    paired: bool = False,
    larger_is_better: bool | None = None,
) -> dict[str, int]:
    """Each scenario's total, after which the best-looking is within `indifference` of the best.

    A beaten scenario keeps the replications that it has, and takes no part in the final choice.
    With no direction the totals serve either, and a scenario counts as beaten only when it trails
    by more than `indifference`; if none does, they are the textbook's.
    """
    check_positive(indifference, "The indifference zone")
    lineup = Lineup.of(samples, paired)
    a, b = lineup.pairs()
    low, high = lineup.differences(a, b).bounds(level_of_each(level, len(a)))
    leads = np.zeros((len(lineup), len(lineup)))  # the lower limit of mean i - mean j
    leads[a, b], leads[b, a] = low, -high
    if larger_is_better is not None:
        # Screening drops the best with at most this chance, and the second stage may risk the
        # rest (Nelson, Swann, Goldsman and Song, 2001).
        spent = (1 - level) / len(lineup)
        kept = _unbeaten((leads if larger_is_better else leads.T) > 0)
        return _totals(lineup, kept, indifference, level + spent)
    one_way, other_way = (
        _totals(lineup, _unbeaten(each > indifference), indifference, level)
        for each in (leads, leads.T)
    )
    return {name: max(total, other_way[name]) for name, total in one_way.items()}


def _unbeaten(beats: np.ndarray) -> np.ndarray:
    """Only one that is unbeaten itself may rule another out."""
    return np.asarray(~beats[~beats.any(axis=0)].any(axis=0))


def _totals(lineup: Lineup, kept: np.ndarray, indifference: float, level: float) -> dict[str, int]:
    """The constants count every scenario, as the guarantee needs; the variances, only the kept."""
    if kept.sum() == 1:
        widths = np.zeros(len(lineup))
    elif lineup.table is None:
        constant = rinott_constant(len(lineup), level, float(lineup.common.df.min()))
        widths = kept * constant * lineup.common.se
    else:
        widest = _every_difference(lineup)[1][np.ix_(kept, kept)].max()
        widths = kept * _one_sided_t(lineup, level, lineup.common.df) * widest
    if widths.max() > 1e100 * indifference:
        raise InputError(f"An indifference zone of {indifference:g} is out of reach. Widen it.")
    totals = (lineup.common.df + 1) * np.maximum(1, (widths / indifference) ** 2)
    return {name: ceiling(total) for name, total in zip(lineup.names, totals, strict=True)}


def _chi_square_rule(df: float) -> tuple[Floats, Floats]:
    """Nodes evenly spaced in log x: Gauss-Laguerre rules fail past about 70 degrees of freedom."""
    check_positive(df, "The degrees of freedom")
    nodes = np.geomspace(scipy.stats.chi2.ppf(1e-12, df), scipy.stats.chi2.isf(1e-12, df), NODES)
    weights = scipy.stats.chi2.pdf(nodes, df) * nodes
    return nodes, weights / weights.sum()


@lru_cache(maxsize=64)
def rinott_constant(scenarios: int, level: float, df: float) -> float:
    """Rinott's h, for picking the best of `scenarios` with probability `level`."""
    check_share(level)
    others = whole_number(scenarios, "The number of scenarios", 2) - 1
    nodes, weights = _chi_square_rule(df)
    spread = np.sqrt(df * (1 / nodes[:, None] + 1 / nodes))

    def shortfall(h: float) -> float:
        return float(weights @ (scipy.special.ndtr(h / spread) @ weights) ** others) - level

    return float(scipy.optimize.brentq(shortfall, -1e3, 1e9))


@lru_cache(maxsize=64)
def equicorrelated_t(dimension: int, level: float, df: float) -> float:
    """The one-sided quantile of the largest of `dimension` t variables with correlation 1/2."""
    check_share(level)
    dimension = whole_number(dimension, "The dimension")
    nodes, weights = _chi_square_rule(df)
    shared = np.linspace(-8, 8, 161)
    density = scipy.stats.norm.pdf(shared) / scipy.stats.norm.pdf(shared).sum()

    def shortfall(t: float) -> float:
        below = scipy.special.ndtr(shared + t * np.sqrt(2 * nodes / df)[:, None]) ** dimension
        return float(weights @ below @ density) - level

    return float(scipy.optimize.brentq(shortfall, -1e3, 1e9))
