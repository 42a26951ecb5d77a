import numpy as np
import pytest

import analysis
from analysis import InputError, SeriesMeasure, Steps, SummaryMeasure, Tally
from analysis.models import EXAMPLES
from halfwidth.ask import Ask
from halfwidth.export.findings import PAGES, all_tables
from halfwidth.export.report import report_html
from halfwidth.finding import unfolded
from halfwidth.sections.batch_means.interval import interval as run_interval
from halfwidth.sections.compare import all_pairs, textbook, verdict
from halfwidth.sections.upload import summary
from halfwidth.sections.warmup.welch import welch
from halfwidth.view import View
from tests.halfwidth.sections.studies import RNG, find, study_of, tallies, values

AWKWARD = {
    "constant": tallies(np.full(500, 3.0), np.full(500, 3.0)),
    "zeros": values([0.0] * 6),
    "one value": values([4.0]),
    "two values": values([4.0, 5.0]),
    "one observation": tallies([1.0]),
    "one observation each": tallies([1.0], [2.0]),
    "five observations": tallies([1.0, 4, 2, 8, 5]),
    "short": tallies(*RNG.random((3, 14))),
    "uneven": tallies(RNG.random(3), RNG.random(3000)),
    "drifting": tallies(np.arange(3000.0) + RNG.random(3000)),
    "huge": tallies(*(1e200 * RNG.random((5, 400)))),
    "tiny": tallies(*(1e-200 * RNG.random((5, 400)))),
    "one instant": SeriesMeasure((Tally("1", RNG.random(300), np.zeros(300)),)),
    "negative times": SeriesMeasure((Tally("1", RNG.random(300), np.arange(-500.0, -200)),)),
    "one step": SeriesMeasure((Steps("1", [2], [0], 10),)),
    "apart in time": SeriesMeasure((Steps("1", [2, 3], [0, 1], 2), Steps("2", [1, 5], [5, 6], 9))),
    "bare mean": SummaryMeasure(1.0),
    "summary": SummaryMeasure(1.0, 0.2, 10),
}


def every_finding(view):
    for sections in PAGES.values():
        for section in unfolded(sections):
            try:
                yield section.find(view, Ask(view.settings))
            except InputError:
                continue


def assert_sound(view):
    findings = list(every_finding(view))
    assert findings
    for finding in findings:
        assert finding.method.idea
        words = " ".join([finding.verdict, *finding.remarks, *finding.figures.values()]).split()
        assert not {"nan", "inf", "None"} & {word.strip(".,()%") for word in words}
        for chart in finding.charts:
            assert chart.figure().to_json()
    assert summary.preview(view).traces
    assert len(all_tables(view)["Summary"])


@pytest.mark.parametrize("warmup", [0, 2, 1e9])
@pytest.mark.parametrize("horizon", [None, "Steady-state"])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_get_an_answer_or_a_reason(name, horizon, warmup):
    settings = {"warmup": warmup, "warmup_observations": warmup, "horizon": horizon}
    assert_sound(View(study_of(AWKWARD[name], AWKWARD[name]), settings))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_goes_through_every_analysis(name):
    assert_sound(View(analysis.example(name), {}))


def test_settings_of_the_wrong_type_count_as_unset():
    view = View(study_of(tallies(*RNG.random((5, 2000))), values([1.0, 2, 4])), {})
    ask = Ask({})
    for sections in PAGES.values():
        sections[0].find(view, ask)
    names = ["level", "scenario", "measure", "horizon", *(control.name for control in ask.asked)]
    for rubbish in ("text", [1, "a"], {"a": 1}, None, -5):
        assert_sound(View(view.study, dict.fromkeys(names, rubbish)))


def test_a_doubtful_run_is_doubtful_wherever_it_appears():
    study = study_of(AWKWARD["drifting"], tallies(RNG.random(3000)))
    assert "No steady state" in find(welch, study).verdict
    for section in (run_interval, verdict.overview, all_pairs.all_pairs, textbook.selection):
        assert find(section, study).tone == "doubt"
    assert 'class="verdict doubt"' in report_html(View(study, {}))
