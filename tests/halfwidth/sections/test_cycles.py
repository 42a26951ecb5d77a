import pytest

import analysis
from halfwidth.ask import Ask
from halfwidth.sections import batch_means
from halfwidth.sections.batch_means.correlogram import correlogram
from halfwidth.sections.batch_means.interval import interval
from halfwidth.sections.batch_means.run_length import run_length
from halfwidth.sections.classroom.long_runs import warmup_bias
from halfwidth.sections.replications import over_time
from halfwidth.sections.replications.interval import interval as replication_interval
from halfwidth.sections.warmup.all_measures import all_measures
from halfwidth.sections.warmup.welch import welch
from halfwidth.view import View
from tests.halfwidth.sections.studies import find
from tests.halfwidth.sections.test_every_page import assert_sound

WARD = analysis.example("ward", replications=30)
ONE_YEAR = analysis.example("ward", weeks=52, replications=1)


def controls(section, study, **settings):
    ask = Ask(settings)
    section(View(study, settings), ask)
    return {control.label: control for control in ask.asked}


def test_welchs_plot_names_the_cycles_and_smooths_over_one():
    assert "336 hours, which leaves 8 weeks of 168 hours" in find(welch, WARD).verdict
    values = len(analysis.trace(WARD.scenarios[0]["Beds in use"].runs))
    assert 2 * controls(welch, WARD)["Window"].value == pytest.approx(values / 10, abs=2)


def test_a_part_cycle_gets_a_caution_and_a_button_that_mends_it():
    assert "part-cycle" in find(welch, WARD, warmup=300).cautions[0]
    mended = find(welch, WARD, warmup=300).cautions[0].warmup
    assert (mended, find(welch, WARD, warmup=mended).cautions) == (336, [])


def test_replications_offers_the_same_button():
    assert "part-cycle" in find(replication_interval, WARD, warmup=300).doubts[0]
    assert find(replication_interval, WARD, warmup=300).doubts[0].warmup == 336


def test_the_runs_themselves_do_not_count_against_the_memo():
    view = View(ONE_YEAR, {})
    view.judge.warmup(view.series)
    assert view.memo.bytes < view.series.runs[0].values.nbytes / 10


def test_the_recommended_warmup_follows_the_period_and_the_horizon():
    def recommended(**settings):
        return View(WARD, settings).judge.model_warmup(timed=True)

    assert (recommended(), recommended(horizon="Terminating")) == (336, 0)
    assert recommended(period=504) in (1680 - 3 * 504, 1680 - 2 * 504)


def test_the_key_measures_get_a_warmup_of_their_own():
    study = analysis.example("mm1")
    needed = max(analysis.find_warmup(s["Queue length"]).warmup for s in study.scenarios)
    found = find(all_measures, study, key_measures=["Queue length"])
    assert found.figures["For the key measures"] == f"{needed:,.0f} minutes"


def test_batches_are_whole_weeks_and_a_stored_duration_still_applies():
    stored = {"warmup": 100, "batch_by": "Time", "batch_time|Ward|Beds in use": 500}
    means = find(interval, ONE_YEAR, **stored).tables["Batch means"]["Mean"]
    run = ONE_YEAR.scenarios[0]["Beds in use"].runs[0]
    assert list(means) == pytest.approx(analysis.batch_means_by_time(run, 3 * 168, 168).means)
    assert "Batch size (intervals)" in controls(interval, ONE_YEAR, period=0)


def test_a_stored_plan_carries_over_in_whole_weeks():
    stored = {"plan_size|Ward|Beds in use": 1000, "plan_rate|Ward|Beds in use": 2, "warmup": 168}
    verdict = find(run_length, ONE_YEAR, plan_batches=20, **stored).verdict
    assert verdict == "For 20 batches of 3 weeks, run for 10,248 hours."


def test_the_correlogram_marks_the_period_and_reads_past_it():
    found = find(correlogram, ONE_YEAR)
    assert "With the cycle taken out" in found.verdict
    assert "at least 1 week" in found.verdict
    assert "One week" in [shape["name"] for shape in found.charts[0].layout["shapes"]]


@pytest.mark.parametrize("study", [WARD, ONE_YEAR])
def test_over_time_finds_the_ward_fullest_late_in_the_working_week(study):
    assert over_time.lacks(View(study, {})) == ""
    verdict = find(over_time.over_time, study).verdict
    assert any(f"into the week (on day {day})" in verdict for day in (3, 4, 5))


@pytest.mark.parametrize("period", [1e-300, 0.01, 24, 700, 1e300])
@pytest.mark.parametrize("warmup", [0, 1500])
def test_any_period_gets_an_answer_or_a_reason(period, warmup):
    study = analysis.example("ward", replications=2)
    view = View(study, {"period": period, "warmup": warmup})
    assert_sound(view)
    assert batch_means.SECTIONS[0].find(view, Ask(view.settings)).verdict


def test_the_demonstration_covers_only_after_whole_days():
    found = find(warmup_bias, WARD, class_model="Daily cycle", class_hours=36)
    covered = found.charts[0].traces[1]["y"]
    assert covered[[24, 48, 72]] == pytest.approx([0.95] * 3, abs=0.04)
    assert covered[36] < 0.5
