import numpy as np
import pytest
from scipy import stats

import analysis
from analysis import InputError, SeriesMeasure, Steps, Tally
from analysis.replications.observations import Distribution


def days(rng, count):
    """Busy days have more customers, who wait longer: 1.1 for a customer, and 1 for a day."""
    loads = rng.gamma(10, 0.1, count)
    return SeriesMeasure(
        tuple(
            Tally(str(k), rng.exponential(x, 1 + rng.poisson(200 * x))) for k, x in enumerate(loads)
        )
    )


def test_the_mean_per_customer_is_that_of_all_of_them_and_is_covered():
    rng = np.random.default_rng(0)
    measure = days(rng, 8)
    everyone = np.concatenate([run.values[20:] for run in measure.runs])
    assert analysis.overall_mean(measure, 20).mean == pytest.approx(everyone.mean())
    assert (
        0.92 < np.mean([analysis.overall_mean(days(rng, 30)).holds(1.1) for _ in range(300)]) < 0.99
    )


def test_a_state_counts_by_time():
    state = SeriesMeasure((Steps("1", [0, 2], [0, 6], 10), Steps("2", [1, 7, 3], [0, 5, 5], 30)))
    assert analysis.overall_mean(state).mean == pytest.approx((8 + 5 + 75) / 40)
    found = Distribution.of(state, 0, 0.95)
    edges, shares, whole = found.bars
    assert (list(edges), whole) == ([0, 1, 2, 3, 4], True)
    assert [each.mean for each in shares] == pytest.approx([6 / 40, 5 / 40, 4 / 40, 25 / 40])
    assert (found.quantile(0.3), found.share_at_most(2).mean) == (2, pytest.approx(15 / 40))


def test_percentiles_and_shares_pool_the_replications_and_are_covered():
    rng, held = np.random.default_rng(1), []
    truth = stats.norm.ppf(0.9, scale=np.hypot(1, 0.5))
    for _ in range(300):
        table = rng.normal(size=(10, 200)) + rng.normal(0, 0.5, (10, 1))
        runs = tuple(Tally(str(k), row) for k, row in enumerate(table))
        found = Distribution.of(SeriesMeasure(runs), 0, 0.95)
        held.append((found.percentile(0.9).holds(truth), found.share_at_most(truth).holds(0.9)))
    assert found.percentile(0.9).mean == np.quantile(table, 0.9, method="inverted_cdf")
    assert sum(each.mean for each in found.bars[1]) == pytest.approx(1)
    assert np.mean(held, axis=0).min() > 0.92


def test_whole_run_figures_are_refused():
    with pytest.raises(InputError, match="every observation"):
        analysis.overall_mean(analysis.SummaryMeasure(1.0))
