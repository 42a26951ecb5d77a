import numpy as np
import pytest

from analysis.comparing.lineup import Lineup
from analysis.comparing.pooling import pooled_differences


def test_the_pooled_variance_is_that_of_a_two_way_anova():
    rng = np.random.default_rng(1)
    table = rng.normal(size=(5, 12)) + 4 * rng.normal(size=12) + np.arange(5)[:, None]
    lineup = Lineup.of({str(k): row for k, row in enumerate(table)}, paired=True)
    rows = pooled_differences(lineup, 2, np.array([0, 1, 3, 4]))
    design = np.hstack([np.repeat(np.eye(5), 12, axis=0), np.tile(np.eye(12), (5, 1))])
    residuals = table.ravel() - design @ np.linalg.lstsq(design, table.ravel())[0]
    assert list(rows.df) == [44] * 4
    assert rows.se == pytest.approx((2 * (residuals @ residuals) / 44 / 12) ** 0.5)


def test_differences_that_vary_unlike_keep_their_own_variances():
    rng = np.random.default_rng(2)
    table = rng.normal(size=(6, 10)) + 5 * rng.normal(size=10)
    table[1] += 10 * rng.normal(size=10)
    lineup = Lineup.of({str(k): row for k, row in enumerate(table)}, paired=True)
    rows = pooled_differences(lineup, 0, np.arange(1, 6))
    assert rows.se == pytest.approx((table[0] - table[1:]).std(axis=1, ddof=1) / 10**0.5)
