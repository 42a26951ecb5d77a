"""Validate's queueing model, which is part of the work and follows the scenarios' factors."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import InputError, ReplicationMeasure, Scenario, Study
from analysis.saved.settings import is_work, with_measure_renamed
from halfwidth.ask import Ask
from halfwidth.export.report import report_html
from halfwidth.sections.compare import factors
from halfwidth.sections.validate.theory import EVERY_SCENARIO, theory_curve
from halfwidth.sections.validate.verdict import overview
from halfwidth.view import View

NOISE = np.array([-2, 1, 0, 2, -1, 0]) / 50
THEORY = {
    "theory_input_arrivals": 1,
    "theory_kind_service": "Mean time",
    "theory_factor_service": "Service",
    "theory|Wait": "Wait in queue",
}


def mm1_wait(service):
    return service**2 / (1 - service)


def scenario(service, wait, unit=""):
    measure = ReplicationMeasure(tuple("123456"), wait + NOISE, unit)
    return Scenario(f"At {service}", {"Wait": measure}, {"Service": service, "Tills": 1.0})


STUDY = Study((scenario(0.5, 0.5), scenario(0.8, 3.2), scenario(0.9, 6), scenario(1.1, 40)))


def found(settings, study=STUDY):
    return overview(View(study, settings), Ask(settings))


def test_a_measure_is_checked_against_both_and_the_verdict_says_which():
    settings = THEORY | {"observed|At 0.5|Wait": "2.1 2.0 2.2", "tolerance|Wait": "0.2"}
    verdict, work = found(settings).verdict, View(STUDY, settings).work
    assert verdict.startswith("Against the observed values: Wait is too low")
    assert "M/M/1 theory (arrival rate 1, mean service time 0.5): Wait is close" in verdict
    observed, theory = work.validate("Wait"), work.validate("Wait", theory=True)
    assert (observed.observed, theory.observed) == pytest.approx((2.1, 0.5))
    assert theory.against in theory.reason
    assert theory.test.level == pytest.approx(
        1 - 0.05 / 4
    )  # three stable scenarios, and the sample
    assert all(map(is_work, THEORY))
    assert "M/M/1 theory" in report_html(View(STUDY, THEORY))


def test_one_table_checks_every_scenario_as_python_does():
    settings = THEORY | {"tolerance_percent": 10}
    table = found(settings).tables[EVERY_SCENARIO]
    assert list(table["Verdict"]) == ["Close", "Close", "Differs", "Not checked"]
    assert list(table["Theory"][:3]) == pytest.approx([mm1_wait(x) for x in (0.5, 0.8, 0.9)])
    assert "unstable" in table["Remark"][3]
    assert table["Low"][2] == View(STUDY, settings).work.validate("Wait", scenario="At 0.9").low


def test_an_unstable_scenario_on_show_does_not_hide_the_table():
    finding = found(THEORY | {"scenario": "At 1.1"})
    assert "unstable" in finding.verdict
    assert len(finding.tables[EVERY_SCENARIO]) == 4


def test_theory_follows_a_factor_that_changes():
    changed = Study((replace(STUDY.scenarios[0], factors={"Service": 0.75}),))
    assert View(changed, THEORY).work.validate("Wait").observed == pytest.approx(2.25)
    with pytest.raises(InputError, match="no number for the factor Service"):
        View(Study((replace(STUDY.scenarios[0], factors={}),)), THEORY).work.validate("Wait")


def test_theory_is_converted_to_the_measures_unit():
    study, settings = Study((scenario(0.5, 0.5, "hours"),)), THEORY | {"theory_unit": "minutes"}
    assert View(study, settings).work.validate("Wait").observed == pytest.approx(0.5 / 60)
    with pytest.raises(InputError, match="no unit of time"):
        View(STUDY, settings).work.validate("Wait")


def test_a_finite_queue_takes_its_servers_from_a_factor():
    finite = {"theory_queue": "M/M/c/K", "theory_input_capacity": 2.0}
    checked = View(STUDY, THEORY | finite | {"theory_factor_servers": "Tills"}).work.validate(
        "Wait"
    )
    assert checked.observed == pytest.approx(0.5 / 3)  # a third of those who enter find one there
    assert checked.against.startswith("M/M/1/2 theory")


def test_the_curve_is_the_closed_form_over_the_stable_levels():
    x, y = theory_curve(View(STUDY, THEORY), "Wait", "Service", {})
    assert (x[0], x[-1], len(x) > 50) == (0.5, 0.9, True)
    assert y == pytest.approx(mm1_wait(x))
    assert theory_curve(View(STUDY, THEORY), "Wait", "Tills", {}) is None
    assert theory_curve(View(STUDY, {}), "Wait", "Service", {}) is None


def test_a_question_about_the_box_marks_the_verdict():
    assert "thousands" in found({"observed|At 0.5|Wait": "1 200,5"}).doubts[0]
    assert not found({"observed|At 0.5|Wait": "1200,5", "queue_arrivals": 0.8}).doubts


def test_the_response_plot_draws_the_curve():
    chart = factors.effects(View(STUDY, THEORY), Ask(THEORY)).charts[0]
    (curve,) = (trace for trace in chart.traces if trace["name"] == "Theory")
    assert curve["y"] == pytest.approx(mm1_wait(np.array(curve["x"])))


def test_theory_follows_a_measure_to_its_new_name():
    assert View(
        STUDY, with_measure_renamed(THEORY, "Wait", "W")
    ).judge.questions.theory.figures == {"W": "Wait in queue"}
    assert with_measure_renamed(THEORY, "service", "S") == THEORY
