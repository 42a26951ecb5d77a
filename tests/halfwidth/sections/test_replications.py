import re

import numpy as np
import pytest

import analysis
from analysis import ReplicationMeasure, Scenario, Study
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.sections.replications import planning, smore
from halfwidth.sections.replications.interval import interval as replication_interval
from halfwidth.view import View
from halfwidth.whole_study import summary_table
from tests.halfwidth.sections.studies import RNG, find, study_of, tallies, values


def test_replications_warns_of_warmup_bias_until_it_is_cut():
    study = analysis.example("mm1", replications=30, customers=5000)
    assert find(replication_interval, study).tone == "doubt"
    assert "Doubtful" in summary_table(View(study, {}))["Remark"][0]
    assert find(replication_interval, study, horizon="Terminating").tone == "answer"
    view = View(study, {})
    view = view.changed({"warmup": view.judge.recommended(view.series)})
    assert replication_interval(view, Ask({})).tone == "answer"


def test_a_warmup_that_deletes_nearly_everything_is_doubtful():
    study = study_of(tallies(*RNG.random((6, 5000))))
    assert "nearly all" in find(replication_interval, study, warmup_observations=4900).doubts[0]


WAITS = [1.2, 0.8, 2.5, 1.1, 0.9, 1.7, 14.0, 1.3, 3.9, 0.6]


def test_the_textbook_half_width_stays_beside_the_answer():
    finding = find(replication_interval, study_of(values(WAITS)))
    assert f"between 0.0 and {analysis.replication_mean(WAITS).high:.1f}" in finding.verdict
    textbook = text.number(analysis.mean_interval(WAITS).half_width)
    assert finding.figures["t half-width (ARENA, Simio, textbooks)"] == textbook
    assert any("upper limit" in remark for remark in finding.remarks)
    balanced = find(replication_interval, study_of(values([1.0, 2, 3, 4, 5])))
    assert not any("reaches" in remark for remark in balanced.remarks)


@pytest.mark.parametrize("section", [replication_interval, smore.smore])
@pytest.mark.parametrize("numbers", [WAITS, [1.0, 2, 20], [0.0] * 9 + [1]])
def test_no_headline_gives_a_negative_wait(section, numbers):
    assert not re.search(r"-\d", find(section, study_of(values(numbers))).verdict)


@pytest.mark.parametrize("section", [replication_interval, smore.smore, planning.how_many])
@pytest.mark.parametrize("value", [0.0, 7.5])
def test_identical_results_are_not_called_certain(section, value):
    said = find(section, study_of(values([value] * 20))).verdict
    assert "17% of replications" in said
    assert "confidence" not in said


@pytest.mark.parametrize(
    ("own", "verdict", "remark"),
    [
        (1.25, "25.0 ± 1.2, by ARENA's own 95% half-width", "batch means"),
        ("(Insuf)", "no confidence interval", "(Insuf)"),
        ("(Corr)", "no confidence interval", "(Corr)"),
    ],
)
def test_one_replication_shows_what_arena_printed(own, verdict, remark):
    measure = ReplicationMeasure(("1",), [25.0], arena_half_width=own)
    finding = find(replication_interval, study_of(measure))
    assert verdict in finding.verdict
    assert remark in finding.remarks[0]
    assert "Number of Replications" in finding.remarks[-1]


def test_a_kept_partial_replication_is_mentioned_where_it_counts():
    measures = {"Wait": values(WAITS), "Cost": values(WAITS[:9])}
    study = Study((Scenario("Base", measures, partial=("9",)),))
    assert "replication 9 of Base" in find(replication_interval, study, measure="Wait").cautions[0]
    assert "stopped" not in str(find(replication_interval, study, measure="Cost").cautions)


def test_the_plan_serves_the_key_measures_and_any_that_were_chosen():
    spreads = {"Wait": 1, "Cost": 2, "Queue": 3}
    measures = {name: values(10 + s * np.linspace(-1, 1, 9)) for name, s in spreads.items()}
    study, keys = Study((Scenario("Base", measures),)), {"key_measures": ["Wait", "Cost"]}
    for hardest, chosen in (("Cost", []), ("Queue", ["Queue"])):
        needed = analysis.replications_needed(measures[hardest].values, relative_error=0.05)
        finding = find(planning.how_many, study, **keys, **{"plan_for|Base|Wait": chosen})
        assert f"make {needed}: {hardest} needs the most." in " ".join(finding.remarks)
