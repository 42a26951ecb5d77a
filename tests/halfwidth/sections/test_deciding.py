"""The decision, the target, new measures and validation, as the pages word them."""

import re
from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis import InputError, Scenario, SeriesMeasure, Study, SummaryMeasure, Tally
from analysis.saved.settings import constraint_setting, with_constraints
from halfwidth.ask import Ask
from halfwidth.export.findings import all_tables
from halfwidth.export.report import report_html
from halfwidth.finding import unfolded
from halfwidth.sections import validate
from halfwidth.sections.compare import changes, factors, verdict
from halfwidth.sections.replications import distribution, interval, target
from halfwidth.sections.upload.first_answer import first_answer
from halfwidth.view import View
from tests.halfwidth.sections.studies import find, study_of, values
from tests.halfwidth.sections.test_every_page import AWKWARD

STAFFING = analysis.example("staffing")
SERVICE = "Answered in 20 s"
LIMIT = constraint_setting((SERVICE, "at least"))
NOISE = np.array([-1.5, -1, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 1, 1.5])


def test_a_stated_objective_is_the_first_answer_and_follows_its_limit():
    finding = find(first_answer, STAFFING, measure="Wait in queue")
    assert analysis.choose(STAFFING, "Cost an hour").reason.startswith(finding.verdict)
    assert finding.verdict.startswith("Choose 12 agents")
    assert finding.charts[0].title == "Trade-off"
    grid = finding.tables["Scenario grid"]
    assert list(grid["Agents"]) == [12, 13, 14, 15, 10, 11]
    assert list(grid["Constraints"].str[2:]) == ["Meets"] * 4 + ["Breaks"] * 2
    assert list(grid[f"{SERVICE} low"] >= 80) == list(grid["Constraints"] == "✓ Meets")
    open_ = find(first_answer, STAFFING, **{LIMIT: 84})
    assert open_.verdict.startswith("13 agents is the best so far")
    assert open_.tables[verdict.RUNS].values.tolist() == [["12 agents", 12, 10, 40]]
    assert "This round is capped" in open_.remarks[0]
    assert find(first_answer, STAFFING, **{LIMIT: 99.99}).verdict.startswith("No scenario meets")


def test_many_scenarios_without_an_objective_open_on_the_grid():
    study = Study(tuple(replace(s, objective="") for s in STAFFING.scenarios))
    finding = find(first_answer, study, grid_filter=["Agents = 11", "Agents = 12"])
    assert finding.verdict.startswith("6 scenarios, over Agents.")
    assert list(finding.tables["Scenario grid"]["Scenario"]) == ["11 agents", "12 agents"]
    assert "clearly change" in find(first_answer, Study(study.scenarios[:3])).verdict


def test_the_winner_is_named_with_its_levels():
    study = study_of(*(values(mean + NOISE) for mean in (9, 1, 5)))
    study = Study(
        tuple(replace(s, name=name) for s, name in zip(study.scenarios, "ABC", strict=True))
    )
    assert find(verdict.overview, study, **{"better|Wait": "Smaller"}).verdict.startswith(
        "Choose B (x 1)"
    )


def test_limits_that_contradict_each_other_are_refused():
    sides = {(SERVICE, "at least"): 90, (SERVICE, "at most"): 80}
    with pytest.raises(InputError, match="cannot be both"):
        find(verdict.overview, STAFFING, **with_constraints(sides))
    assert "cannot be both" in find(first_answer, STAFFING, **with_constraints(sides)).cautions[0]


def test_a_limit_or_a_scenario_that_takes_no_part_is_said():
    first, *others = STAFFING.scenarios
    study = Study((replace(first, measures={"Cost an hour": first["Cost an hour"]}), *others))
    sides = {("Gone", "at most"): 1, (SERVICE, "at least"): 80}
    finding = find(verdict.overview, study, **with_constraints(sides))
    assert finding.doubts == [
        "The constraint on Gone is not applied: these scenarios do not have it."
    ]
    assert f"There is no {SERVICE} for 10 agents, so" in " ".join(finding.remarks)
    assert verdict.RUNS not in finding.tables
    assert finding.tables[verdict.GRID][f"{SERVICE} high"].max() <= 100


def test_effects_that_do_not_explain_an_uneven_design_are_doubted():
    def doubts(*means):
        study = study_of(*(values(mean + NOISE) for mean in means))
        levels = ({"x": x} for x in (1.0, 2.0, 2.0))
        scenarios = (
            replace(s, factors=own) for s, own in zip(study.scenarios, levels, strict=True)
        )
        return find(factors.effects, Study(tuple(scenarios))).doubts

    assert "unexplained" in doubts(10, 5, 30)[0]
    assert not doubts(10, 20, 20.2)


def test_the_response_is_drawn_on_a_numeric_axis_with_its_limit_and_references():
    study = Study(STAFFING.scenarios[:2] + STAFFING.scenarios[5:])
    settings = {"measure": SERVICE, f"observed|11 agents|{SERVICE}": "70 74", "show_truth": False}
    chart = find(factors.effects, study, **settings).charts[0]
    line, marks = chart.traces
    assert (list(line["x"]), marks["x"], marks["y"]) == ([10, 11, 15], [11], [72])
    assert (line["error_y"]["array"] > 0).all()
    assert [shape["y0"] for shape in chart.layout["shapes"]] == [80]


@pytest.mark.parametrize(("figure", "word"), [(7, "Yes"), (3, "No"), (5.3, "Unsure")])
def test_a_target_gets_yes_no_or_unsure(figure, word):
    finding = find(target.target, study_of(values(5 + NOISE)), **{"goal|Wait": figure})
    assert finding.verdict.startswith(word)
    assert ("replications in all" in " ".join(finding.remarks)) == (word == "Unsure")


def test_a_far_out_replication_is_named_and_kept():
    finding = find(
        interval.interval, study_of(values(np.where(np.arange(10) == 7, 55, 30 + NOISE)))
    )
    assert re.match(r"Replication 7 gave 55.*without it is 29\.9", finding.cautions[0])
    assert finding.figures["Replications"] == "10"


def test_uneven_days_show_both_means_and_the_share_under_a_limit():
    runs = (Tally(str(k), np.full(10 * k**2, float(k))) for k in range(1, 11))
    study = study_of(SeriesMeasure(tuple(runs)))
    assert find(interval.interval, study).figures["Mean per observation"] == "7.8571"
    assert find(distribution.distribution, study, **{"at_most|S0|Wait": 5}).verdict.startswith(
        "For 14%"
    )


def test_a_new_measure_is_a_measure_like_any_other():
    study = STAFFING.derive("Bill <b>", "20 * Agents + `Wait in queue`")
    view = View(study, {"better|Bill <b>": "Smaller", "objective": "Bill <b>"})
    report = report_html(view)
    assert "Bill &lt;b&gt; = <code>20 * Agents + `Wait in queue`</code>" in report
    assert set(re.findall(r"Choose .*?: it has the \w+ (\w+)", report)) == {"Bill"}
    assert "were ranked in Cost" not in report


def checked(study, **settings):
    return find(validate.SECTION.find, study, **settings)


def test_validation_says_what_is_close_what_differs_and_what_is_open():
    study = Study((Scenario("M", {name: values(10 + NOISE) for name in "abcd"}),))
    typed = {"a": "10,1", "b": "5", "c": "10", "d": "ten"}
    settings = {f"observed|M|{name}": text for name, text in typed.items()}
    finding = checked(study, **settings, **{"tolerance|a": "20%", "tolerance|b": "1"})
    assert re.fullmatch(
        r"b is too high, by 5.00 .* a is close: .* ±2.02. c is not significantly different.*",
        finding.verdict,
    )
    assert "together, so 98.33% for each" in finding.remarks[-1]
    assert finding.cautions[0].startswith("d is not checked")
    assert "c is close" in checked(study, **settings, tolerance_percent=20).verdict
    view = View(study, settings)
    assert "<h2>Validation</h2>" in report_html(view)
    assert list(all_tables(view)["t tests"]["Degrees of freedom"]) == [9] * 3
    assert "<h2>Validation</h2>" not in report_html(View(STAFFING, {}))


def test_the_real_system_is_kept_out_of_rankings():
    study = study_of(*(values(mean + NOISE) for mean in (1, 9, 5)))
    settings = {"real_system": "S0", "better|Wait": "Smaller"}
    assert find(verdict.overview, study, **settings).verdict.startswith("S2 is better than S1")
    assert find(changes.what_changed, study, **settings).verdict.startswith("Against S1, S2")
    assert checked(study, **settings).verdict.startswith("Wait is too high, by 8")


@pytest.mark.parametrize(
    "settings",
    [
        {"real_system": "S1"},
        {"observed|S0|Wait": "0 1 5", "tolerance_percent": 5},
        {"observed|S0|Wait": "0"},
    ],
)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_get_a_validation_or_a_reason(name, settings):
    view = View(study_of(AWKWARD[name], AWKWARD[name]), settings)
    for section in unfolded([validate.SECTION]):
        try:
            finding = section.find(view, Ask(settings))
        except InputError as error:
            finding = str(error)
        assert not re.search(r"\b(nan|inf|None)\b", getattr(finding, "verdict", finding))


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_get_a_decision_or_a_reason(name):
    sides = with_constraints({("Wait", "at most"): 3})
    study = study_of(AWKWARD[name], values(2 + NOISE), SummaryMeasure(1.0))
    finding = find(verdict.overview, study, **sides, **{"better|Wait": "Larger"})
    assert not re.search(r"\b(nan|inf)\b", " ".join([finding.verdict, *finding.remarks]))
    assert finding.charts[0].as_json()


def test_a_longer_run_is_not_asked_for_as_replications():
    runs = np.random.default_rng(1).normal([[5], [5.01]], size=(2, 4000))
    study = Study(
        tuple(
            Scenario(f"S{k}", {"Wait": SeriesMeasure((Tally("1", x),))}) for k, x in enumerate(runs)
        )
    )
    finding = find(verdict.overview, study)
    table = finding.tables[verdict.RUNS]
    assert set(table["Replications in all"]) == {1}
    assert f"{table['Times as long'][0]} times as long" in finding.remarks[0]
    half_width = analysis.answer(study, "Wait", "S0").half_width
    assert analysis.Analysis(study).runs_needed("Wait", half_width / 7.99)["S0"] == 64
