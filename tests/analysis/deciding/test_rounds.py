"""Following the advice to the end. benchmarks/following.py measures the same with more studies."""

import numpy as np
import pytest

import analysis
from analysis import Analysis, InputError
from benchmarks import following
from tests.analysis.deciding.test_choosing import NOISE, study_of


def outcomes(name, count):
    rng = np.random.default_rng(0)
    return np.mean([following.follow(following.CASES[name], rng) for _ in range(count)], axis=0)


def test_the_loop_ends_with_the_best_and_is_never_stuck():
    ended, wrong, stuck, _ = outcomes("Best of 5, ahead by 0.5 sd", 25)
    assert (ended, wrong, stuck) == (1, 0, 0)


def test_a_later_round_is_judged_more_strictly():
    """The difference is 2.4 standard errors: enough at 95%, and not at 98.75%."""
    shuffled = NOISE[[3, 8, 1, 6, 9, 0, 4, 7, 2, 5]]
    table = np.array([NOISE, shuffled + 2.4 * np.std(NOISE, ddof=1) * (2 / 10) ** 0.5])
    whole, in_two = study_of(cost=table), study_of(cost=table[:, :5])
    in_two = in_two.extend(whole)
    assert analysis.choose(whole, "cost", False, paired=False).best == "S0"
    found = analysis.choose(in_two, "cost", False, paired=False)
    assert (found.best, bool(found.runs_needed)) == (None, True)
    assert "round 2" in found.reason


def test_a_precision_from_five_skewed_replications_keeps_its_level():
    ended, wrong, stuck, _ = outcomes("Precision, from 5 queue replications", 300)
    assert (ended, stuck) == (1, 0)
    assert wrong <= 0.08


def test_a_small_sample_must_meet_half_the_target():
    work = Analysis(study_of(cost=[NOISE + 20, 10 * NOISE + 20]))
    half_width = work.answer("cost").half_width
    needed = analysis.replications_needed(10 * NOISE, 2.01 * half_width)
    assert work.runs_needed("cost", 2.01 * half_width) == {"S1": needed}
    assert work.runs_needed("cost", half_width)["S0"] == 30
    assert 10 < work.runs_needed("cost", 1.7 * half_width)["S0"] < 15
    assert work.runs_needed("cost", relative_error=5) == {}
    with pytest.raises(InputError, match="either a half-width or a relative error"):
        work.runs_needed("cost")
