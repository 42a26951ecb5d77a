import re
from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis import ReplicationMeasure, Scenario, Study
from halfwidth.ask import Ask
from halfwidth.sections import compare
from halfwidth.sections.compare import all_pairs, changes, metamodel, two_scenarios, verdict
from halfwidth.view import View
from tests.halfwidth.sections.studies import find, study_of, values

SMALLER, LARGER = {"better|Wait": "Smaller"}, {"better|Wait": "Larger"}


def around(*means, seed=0):
    rng = np.random.default_rng(seed)
    return study_of(*(values(rng.normal(mean, 1, 10)) for mean in means))


def test_an_open_comparison_is_never_called_equal():
    finding = find(verdict.overview, analysis.example("independent-streams"))
    assert "no significant difference" in finding.verdict
    (count,) = set(finding.tables[verdict.RUNS]["Replications in all"])
    assert re.findall(r"(\d+) replications", " ".join(finding.remarks)) == [str(count)]


@pytest.mark.parametrize("means", [(10, 20), (10, 15, 20)])
def test_nothing_is_praised_until_the_direction_is_known(means):
    study, ask = around(*means), Ask({})
    for section in (verdict.overview, two_scenarios.two_scenarios):
        said = section(View(study, {}), ask).verdict
        assert re.match(r"S0 has (lower|the lowest)|There is a significant", said)
        assert not re.search("best|better", said)
    assert re.match("S1 is better|Choose S2", find(verdict.overview, study, **LARGER).verdict)


def test_the_users_direction_overrides_the_files():
    study = Study(
        tuple(replace(s, larger_is_better={"Wait": True}) for s in around(1, 9).scenarios)
    )
    assert find(verdict.overview, study).verdict.startswith("S1 is better")
    assert find(verdict.overview, study, **SMALLER).verdict.startswith("S0 is better")


@pytest.mark.parametrize("means", [(0, 1), (0, 1.5, 1.5)])
def test_every_analysis_agrees_on_whether_there_is_a_winner(means):
    outcomes = set()
    for seed in range(25):
        study = around(*means, seed=seed)
        pairs = find(all_pairs.all_pairs, study).tables["Differences"]
        clear = bool(pairs["Differ"][pairs["First"] == "S0"].all())
        said = find(verdict.overview, study, **SMALLER).verdict
        assert said.startswith(("S0 is better", "Choose S0")) == clear
        assert (analysis.choose(study, "Wait", False).best == "S0") == clear
        changed = find(changes.what_changed, study).tables["What changed"].sort_values("Difference")
        assert (changed["Verdict"] == "Clear change").all() == clear
        row = analysis.differences(study).iloc[0]
        pair = find(two_scenarios.two_scenarios, study)
        chance = "no significant" in pair.verdict or "could be chance" in " ".join(pair.cautions)
        assert chance != row["differs"]
        outcomes.add(clear)
    assert outcomes == {True, False}


def test_a_missing_replication_is_said_and_the_rest_are_paired():
    numbers = np.arange(10.0) ** 2
    gapped = ReplicationMeasure(tuple("012456789"), np.delete(numbers, 3) + np.linspace(1, 2, 9))
    finding = find(verdict.overview, study_of(values(numbers), gapped))
    assert finding.verdict.startswith("S0 has lower Wait than S1, by 1.50")
    assert "from 9 paired replications (their results move together)" in " ".join(finding.remarks)


def test_sorted_columns_are_compared_by_welch():
    study = study_of(values([1.0, 2, 3], False), values([2.0, 3, 4], False))
    assert "Textbook Welch interval" in find(verdict.overview, study).figures


def test_independent_scenarios_get_welchs_anova():
    study = around(0, 1, 1)
    samples = {s.name: s["Wait"] for s in study.scenarios}
    p = analysis.anova(samples, equal_variances=False).p_value
    remarks = " ".join(find(all_pairs.all_pairs, study, **{"paired|Wait": False}).remarks)
    assert re.search(rf"Welch's ANOVA.*p = {p:.3f}", remarks)


def test_three_hundred_scenarios_stay_readable():
    finding = find(verdict.overview, around(*range(0, 6000, 20)), **SMALLER)
    assert finding.verdict.startswith("Choose S0")
    assert len(finding.charts[0].y["ticktext"]) == 15
    assert len(finding.tables["Scenario grid"]) == 300


def test_two_columns_are_compared_by_their_own_names():
    measures = {"Now": values([1.0, 2, 3]), "Planned": values([5.0, 6.1, 7])}
    settings = {"stand_ins|Sheet|Now": ["Planned"]}
    finding = find(verdict.overview, Study((Scenario("Sheet", measures),)), **settings)
    assert finding.verdict.startswith("Now has lower mean than Planned")


def test_single_replications_show_arenas_intervals_and_no_test():
    study = study_of(*(ReplicationMeasure(("1",), [x], arena_half_width=1.0) for x in (9.0, 20.0)))
    finding = find(verdict.overview, study)
    assert "chance cannot be judged" in finding.verdict
    assert finding.charts[0].traces[0]["name"] == "ARENA's own 95% interval"
    assert list(finding.tables["Scenario grid"]["Wait ±"]) == [1, 1]


def test_a_kept_partial_replication_is_mentioned():
    first, second = around(1, 9).scenarios
    finding = find(verdict.overview, Study((first, replace(second, partial=("9",)))))
    assert "replication 9 of S1, which stopped early" in finding.cautions[0]


def test_the_printed_equation_gives_the_fitted_values():
    study = around(*(3.21 * (x - 2) ** 2 for x in range(5)))
    study = Study(tuple(replace(s, factors={"x": 500 + s.factors["x"]}) for s in study.scenarios))
    finding = find(metamodel.metamodel, study, squares=True)
    written = finding.verdict.partition("≈")[2].replace("− ", "-").replace(",", "")
    terms = [float(each) for each in re.findall(r"-?\d[\d.]*\d", written)]
    fitted = finding.charts[0].traces[0]["x"][::10]
    assert np.polyval(terms[::-1], np.arange(500, 505)) == pytest.approx(fitted, abs=0.02)


@pytest.mark.parametrize(
    ("means", "titles"),
    [
        ((1, 2), ["Verdict", "What changed", "Factors"]),
        ((1, 2, 3), ["Verdict", "What changed", "All pairs", "Factors"]),
    ],
)
def test_only_the_tabs_that_suit_appear(means, titles):
    view = View(around(*means), {})
    assert [each.title for each in compare.SECTIONS if not each.lacks(view)] == titles
