from dataclasses import replace

import numpy as np
import pytest

from analysis import InputError, Scenario, Study
from analysis.comparing.lineup import Lineup
from analysis.judging.estimates import estimate
from halfwidth.sections.compare import factors, metamodel
from halfwidth.sections.compare.design import levels_in
from tests.halfwidth.sections.studies import find, values

NOISE = np.array([-0.2, -0.1, 0, 0.1, 0.2])


def study_at(names, *rows):
    """Each row has the levels, then the mean."""
    return Study(
        tuple(
            Scenario(f"S{i}", {"Wait": values(mean + NOISE)}, dict(zip(names, levels, strict=True)))
            for i, (*levels, mean) in enumerate(rows)
        )
    )


# Drivers always equal buses, and seats were varied at one point only.
BUSES = study_at(
    ("seats", "buses", "drivers", "lane"),
    *((40.0, n, n, "slow", wait) for n, wait in ((4.0, 12), (2.0, 60), (3.0, 22))),
    *((40.0, n, n, "fast", wait) for n, wait in ((2.0, 15), (3.0, 8), (4.0, 6))),
    (60.0, 4.0, 4.0, "slow", 9),
)


def drawn(finding):
    return {t["name"]: (list(t["x"]), list(np.round(t["y"], 6))) for t in finding.charts[0].traces}


def test_the_plot_opens_on_the_longest_sweeps_as_they_were_run():
    finding = find(factors.effects, BUSES)
    assert drawn(finding) == {
        "lane slow": ([2, 3, 4], [60, 22, 12]),
        "lane fast": ([2, 3, 4], [15, 8, 6]),
    }
    assert finding.charts[0].title == "Wait against buses, at seats = 40"
    assert "drivers in step" in finding.charts[0].x["title"]["text"]


def test_a_held_level_picks_other_scenarios():
    settings = {"second_factor": "No second factor", "held|buses|lane": "fast"}
    assert drawn(find(factors.effects, BUSES, **settings)) == {"Mean": ([2, 3, 4], [15, 8, 6])}


def test_fitted_values_are_labelled_and_warned_of():
    finding = find(factors.effects, BUSES, show_fitted=True)
    assert list(drawn(finding))[2:] == ["Fitted, lane slow", "Fitted, lane fast"]
    assert "does not fit" in finding.cautions[0]


def test_scenarios_that_differ_in_two_factors_are_never_joined():
    finding = find(factors.effects, study_at("AB", (1, 2, 5), (2, 3, 6), (3, 1, 9)))
    assert [len(x) for x, _ in drawn(finding).values()] == [1, 2]
    assert finding.charts[0].traces[1]["mode"] == "markers"
    assert "joins none" in finding.remarks[0]
    assert finding.verdict == "These 3 scenarios cannot show which factor affects Wait most."
    assert finding.doubts


def test_with_one_scenario_left_the_reason_is_given():
    first, second = study_at("A", (1, 5), (2, 6)).scenarios
    estimates = {s.name: estimate(s["Wait"]) for s in (first, second)}
    lineup = Lineup.of(estimates, False)
    left = replace(lineup, scenarios=[first], aside={"S1": estimates["S1"]}).only(["S0"])
    with pytest.raises(InputError, match="S1 is set aside"):
        levels_in(left)


def test_scenarios_with_the_same_levels_are_each_drawn():
    finding = find(factors.effects, study_at("A", (1, 5), (2, 6), (2, 7)))
    assert list(drawn(finding).values()) == [([1, 2], [5, 6]), ([2], [7])]


@pytest.mark.parametrize(("at", "warnings"), [(2.5, 0), (9, 1)])
def test_the_page_predicts(at, warnings):
    study = study_at("A", *((x, 2 * x) for x in (1.0, 2.0, 3.0, 4.0)))
    finding = find(metamodel.metamodel, study, predict=True, **{"predict_at|A": at})
    assert f"At A = {at}, the metamodel predicts a mean Wait of {2 * at:.1f}" in finding.verdict
    assert len(finding.doubts) == warnings
