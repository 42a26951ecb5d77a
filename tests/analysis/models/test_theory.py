import numpy as np
import pytest

from analysis import InputError
from analysis.models import theory


def test_two_servers_match_hillier_and_liebermans_county_hospital():
    figures = theory.mmc(2, 3, 2).figures
    assert list(figures.values()) == pytest.approx([1 / 24, 3 / 8, 1 / 12, 3 / 4, 1 / 3, 0])


def test_a_finite_queue_matches_gross_and_harriss_inspection_station():
    figures = theory.mmck(1, 1 / 6, 3, 7).figures
    names = "Number in queue", "Number in system", "Time in system"
    assert [figures[name] for name in names] == pytest.approx([3.09, 6.06, 12.3], rel=0.005)


def test_a_finite_queue_solves_its_balance_equations():
    rates = np.diag([4.0] * 6, 1) + np.diag(1.5 * np.minimum(np.arange(1, 7), 2), -1)
    chances = np.linalg.svd((rates - np.diag(rates.sum(axis=1))).T)[2][-1]
    chances /= chances.sum()
    figures = theory.mmck(4, 1.5, 2, 6).figures
    assert figures["Number in system"] == pytest.approx(chances @ np.arange(7))
    assert figures["Share turned away"] == pytest.approx(chances[-1])


def test_the_formulas_meet_where_their_queues_are_the_same():
    assert theory.mg1(0.7, 2, 0.5).wait == pytest.approx(theory.mmc(0.7, 2).wait)
    assert theory.mmck(480, 1, 500, 5000).wait == pytest.approx(theory.mmc(480, 1, 500).wait)


@pytest.mark.parametrize(
    ("formula", "rates", "cause"),
    [
        (theory.mmc, (6, 3, 2), "unstable"),
        (theory.mg1, (2, 1, 0), "unstable"),
        (theory.mmck, (1, 1, 3, 2), "3 or more"),
        (theory.mmc, (0, 1, 1), "above 0"),
    ],
)
def test_a_queue_without_a_steady_state_is_refused(formula, rates, cause):
    with pytest.raises(InputError, match=cause):
        formula(*rates)
