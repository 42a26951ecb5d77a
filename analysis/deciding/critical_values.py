"""Critical values that scipy lacks, by quadrature."""

from functools import lru_cache

import numpy as np
import scipy

from analysis.numeric import Floats, check_positive, check_share, whole_number

NODES = 400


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
    rivals = whole_number(scenarios, "The number of scenarios", 2) - 1
    nodes, weights = _chi_square_rule(df)
    spread = np.sqrt(df * (1 / nodes[:, None] + 1 / nodes))

    def shortfall(h: float) -> float:
        return float(weights @ (scipy.special.ndtr(h / spread) @ weights) ** rivals) - level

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
