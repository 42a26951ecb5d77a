import numpy as np
import pytest

import analysis
from analysis import Analysis, Scenario, SeriesMeasure, Study, Tally, find_warmup, guess_horizon
from analysis.judging.judge import Judge
from analysis.models.queues import single_server_waits
from benchmarks import processes


def tallies(draw, length, count=10, seed=0):
    rng = np.random.default_rng(seed)
    return SeriesMeasure(tuple(Tally(str(k), draw(rng, length)) for k in range(count)))


def judge_of(measure, **stated):
    return Judge(Analysis(Study((Scenario("Base", {"Wait": measure}),)), **stated))


def reason_for(measure, **stated):
    return judge_of(measure, **stated).work.answer("Wait").reason


def working_day(shape):
    def draw(rng, n):
        times = np.sort(shape(rng, n)) * n / 3
        return single_server_waits(np.diff(times, prepend=0), rng.exponential(0.22, n))

    return draw


@pytest.mark.parametrize("length", [100, 900])
def test_short_overloaded_runs_raise_a_question_until_it_is_answered(length):
    measure = tallies(processes.waits(1.3), length)
    assert "drifting" in guess_horizon(measure).reason
    assert reason_for(measure).endswith("?")
    assert reason_for(measure, terminating=True) == ""
    assert "overloaded" in reason_for(measure, terminating=False)


@pytest.mark.parametrize("name", ["bank", "mm1", "ar1", "ward"])
def test_nothing_is_asked_where_the_data_settle_the_horizon(name):
    study = analysis.example(name)
    assert not any(map(Judge(Analysis(study)).open_question, study.scenarios[0].measures.values()))


@pytest.mark.parametrize("count", [6, 30])
@pytest.mark.parametrize(
    "shape",
    [
        lambda rng, n: rng.beta(2, 2, n),
        lambda rng, n: rng.beta(2, 3, n),
        lambda rng, n: np.where(rng.random(n) < 0.2, rng.normal(0.5, 0.03, n), rng.random(n)),
    ],
    ids=["midday", "morning", "lunch rush"],
)
def test_a_working_day_is_terminating_and_nothing_of_it_is_deleted(shape, count):
    measure = tallies(working_day(shape), 1500, count)
    found = find_warmup(measure)
    assert guess_horizon(measure).terminating
    assert (found.reliable, found.warmup) == (False, 0)


def test_a_settled_queue_is_seldom_taken_for_a_working_day():
    guesses = [guess_horizon(tallies(processes.waits(0.8), 1500, seed=s)) for s in range(60)]
    assert not any(guess.terminating for guess in guesses)


def test_only_reliable_advice_becomes_the_models_warmup():
    slow = processes.autoregressive(0.995, -100)
    short, ample = tallies(slow, 1200), tallies(slow, 8000)
    assert (find_warmup(short).warmup > 0, judge_of(short).model_warmup(False)) == (True, 0)
    assert judge_of(ample).model_warmup(False) == find_warmup(ample).warmup > 0


def test_a_replication_that_stopped_early_does_not_spoil_the_others():
    full = tallies(processes.autoregressive(0.99, -100), 5000)
    measure = SeriesMeasure((Tally("early", full.runs[0].values[:150]), *full.runs[1:]))
    found = find_warmup(measure)
    assert found.reliable
    assert "1 replication was too short" in found.reason
    assert reason_for(measure, warmup=found.warmup) == ""


def test_a_part_cycle_is_doubted_only_when_it_matters():
    study = analysis.example("ward", replications=30)
    beds = study.scenarios[0]["Beds in use"]
    assert judge_of(beds, warmup=300).part_cycle(beds).warmup == 336
    assert "part-cycle pulls the mean down" in reason_for(beds, warmup=300)
    assert [reason_for(beds, warmup=warmup) for warmup in (335.5, 336)] == ["", ""]
    assert judge_of(beds, warmup=300, period=None).part_cycle(beds) is None


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_mild_working_day_shows_in_its_arrivals(count):
    rng, days = np.random.default_rng(4), []
    for day in range(count):
        times = np.sort(rng.beta(2, 2, 1500)) * 600
        waits = single_server_waits(np.diff(times, prepend=0), rng.exponential(0.15, 1500))
        days.append(Tally(str(day), waits, times))
    measure = SeriesMeasure(tuple(days))
    guess = guess_horizon(measure)
    assert (guess.terminating, bool(guess.question)) == (True, count == 1)
    assert not find_warmup(measure).reliable


def test_every_doubt_names_the_recommended_warmup():
    study = analysis.example("ward", replications=30)
    beds = study.scenarios[0]["Beds in use"]
    assert judge_of(beds, warmup=130).part_cycle(beds).warmup == find_warmup(beds).warmup == 336
    assert judge_of(beds, warmup=636).part_cycle(beds).warmup == 504
    assert "Delete the first 336 hours" in reason_for(beds, warmup=0)


@pytest.mark.parametrize(
    ("rates", "asked"), [([50, 80, 110, 100, 80, 90, 100, 80, 60, 40], True), ([80] * 10, False)]
)
def test_one_day_with_two_peaks_raises_the_question(rates, asked):
    rng, questions = np.random.default_rng(0), []
    for _ in range(20):
        counts = rng.poisson(rates)
        times = 60 * np.sort(np.repeat(np.arange(10), counts) + rng.random(counts.sum()))
        day = analysis.Tally("1", rng.exponential(size=len(times)), times)
        questions.append(bool(analysis.guess_horizon(analysis.SeriesMeasure((day,))).question))
    assert questions.count(asked) >= 19
