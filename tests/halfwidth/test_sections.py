import numpy as np
import pytest

import analysis
from analysis import (
    InputError,
    ReplicationMeasure,
    Scenario,
    SeriesMeasure,
    Steps,
    Study,
    SummaryMeasure,
    Tally,
)
from analysis.models import EXAMPLES
from halfwidth.ask import Ask
from halfwidth.export.findings import PAGES, all_tables
from halfwidth.export.report import report_html
from halfwidth.methods import METHODS
from halfwidth.sections import batch_means, compare, replications, summary, warmup
from halfwidth.view import View

RNG = np.random.default_rng(0)


def tallies(*rows):
    return SeriesMeasure(tuple(Tally(str(i), row) for i, row in enumerate(rows)))


def values(numbers, pairable=True):
    return ReplicationMeasure(tuple(map(str, range(len(numbers)))), numbers, pairable=pairable)


def study_of(*measures):
    return Study(
        tuple(
            Scenario(f"S{i}", {"Wait": m}, {"x": float(i)}, str(i)) for i, m in enumerate(measures)
        )
    )


def find(section, study, **settings):
    return section(View(study, settings), Ask(settings))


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
        for section in sections:
            try:
                yield section.find(view, Ask(view.settings))
            except InputError:
                continue


def assert_sound(view):
    findings = list(every_finding(view))
    assert findings
    for finding in findings:
        assert finding.method in METHODS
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
    assert "No steady state" in find(warmup.welch, study).verdict
    for section in (batch_means.interval, compare.overview, compare.all_pairs, compare.best):
        assert find(section, study).tone == "doubt"
    assert 'class="verdict doubt"' in report_html(View(study, {}))


def test_replications_warns_of_warmup_bias_until_it_is_cut():
    study = analysis.example("mm1", replications=30, customers=5000)
    assert find(replications.interval, study).tone == "doubt"
    assert "Doubtful" in summary.summary_table(View(study, {}))["Remark"][0]
    assert find(replications.interval, study, horizon="Terminating").tone == "answer"
    view = View(study, {})
    warmup.suggest_warmup(view)
    assert replications.interval(view, Ask({})).tone == "answer"


def test_small_manual_batches_get_a_warning():
    study, key = analysis.example("ar1", length=50_000), "batch_size|AR(1)|Value"
    assert "too small" in find(batch_means.interval, study, **{key: 10}).cautions[0]
    assert not find(batch_means.interval, study).cautions


def test_an_open_comparison_is_never_called_equal():
    finding = find(compare.overview, analysis.example("independent-streams"))
    assert "not shown to differ" in finding.verdict
    assert any("replications of each" in remark for remark in finding.remarks)


def test_sorted_columns_are_compared_by_welch():
    finding = find(
        compare.overview, study_of(values([1.0, 2, 3], False), values([2.0, 3, 4], False))
    )
    assert "Welch" in finding.remarks[0]
    assert "Difference, paired" not in finding.figures


def test_three_hundred_scenarios_stay_readable():
    finding = find(compare.overview, study_of(*(values(i + RNG.random(10)) for i in range(300))))
    assert finding.verdict.startswith("S0 is the best of 300")
    assert len(finding.charts[0].y["ticktext"]) == 15
    assert len(finding.tables["Scenarios"]) == 300


def test_the_suggested_warmup_covers_every_measure_whichever_is_on_show():
    study, suggested, needed = analysis.example("mm1", customers=8000), set(), []
    for scenario in study.scenarios:
        for name in scenario.measures:
            view = View(study, {"scenario": scenario.name, "measure": name})
            warmup.suggest_warmup(view)
            suggested.add(view.warmup)
            needed.append(view.recommended_warmup(view.series))
    assert suggested == {max(needed)}


def test_a_warmup_that_deletes_nearly_everything_is_doubtful():
    study = study_of(tallies(*RNG.random((6, 5000))))
    assert "nearly all" in find(replications.interval, study, warmup_observations=4900).doubts[0]


def test_two_columns_are_compared_by_their_own_names():
    measures = {"Now": values([1.0, 2, 3]), "Planned": values([5.0, 6.1, 7])}
    settings = {"stand_ins|Sheet|Now": ["Planned"]}
    finding = find(compare.overview, Study((Scenario("Sheet", measures),)), **settings)
    assert finding.verdict.startswith("Now is better than Planned: its mean is lower")
