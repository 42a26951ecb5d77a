import numpy as np
import pytest

from analysis import ReplicationMeasure, Scenario, Study
from analysis.data.key_measures import MOST_RESPONSES, starting_measures


def scenario(sizes, name="Base", **stated):
    """Each measure is its size in one replication, and twice that in the other."""
    measures = {m: ReplicationMeasure(("1", "2"), np.array([x, 2.0 * x])) for m, x in sizes.items()}
    return Scenario(name, measures, **stated)


def chosen(sizes, **stated):
    return starting_measures(Study((scenario(sizes, **stated),)))


def test_the_primary_the_objective_and_the_limited_always_lead():
    sizes = {f"R{i}": 1.5 for i in range(30)} | {"Lost": 0}
    found = chosen(sizes, responses=tuple(sizes), objective="R20", at_most={"Lost": 1, "Gone": 2})
    assert (found[:4], len(found)) == (["R0", "R20", "Lost", "R1"], MOST_RESPONSES)
    many = chosen(sizes, responses=tuple(sizes), at_least=dict.fromkeys(sizes, 1))
    assert set(many) == set(sizes)
    assert chosen(sizes, at_least={"R29": 1})[0] == "R29"


def test_responses_that_are_zero_everywhere_or_extremes_give_way():
    sizes = {"Lost": 0, "MaxWait": 9.5, "Late": 0, "Wait": 1.5}
    both = (scenario(own, responses=tuple(sizes)) for own in (sizes, sizes | {"Late": 1}))
    assert starting_measures(Study(tuple(both))) == ["Late", "Wait", "MaxWait"]


def test_arenas_report_opens_on_the_modellers_tally_then_the_usual_questions():
    sizes = {
        "Drill.TotalTimePerEntity": 1.5,
        "Balked": 3,
        "Part.VATime": 1.5,
        "Part.NVATime": 0,
        "Lateness": 2.5,
        "Part.TotalTime": 9.5,
        "Drill.Queue.WaitingTime": 0.5,
        "Lathe.Queue.WaitingTime": 4.5,
        "Drill.Utilization": 0.1,
        "Lathe.Utilization": 0.4,
        "Part.NumberIn": 50,
        "System.NumberOut": 40,
    }
    assert chosen(sizes) == [
        "Lateness",
        "Part.TotalTime",
        "Lathe.Queue.WaitingTime",
        "System.NumberOut",
        "Lathe.Utilization",
    ]


def test_simios_statistics_open_on_averages():
    wanted = [
        "Model.Tardiness.UserSpecified.TallyValue.Average",
        "Part.[Population].FlowTime.TimeInSystem.Average",
        "Drill.InputBuffer.HoldingTime.TimeInStation.Average",
        "Part.[Population].Throughput.NumberDestroyed.Total",
        "Drill.[Resource].Capacity.ScheduledUtilization.Percent",
    ]
    others = [
        name.replace("Average", statistic)
        for statistic in ("Minimum", "Maximum", "Observations")
        for name in wanted[:3]
    ]
    others += ["Part.[Population].Throughput.NumberCreated.Total"]
    assert chosen(dict.fromkeys([*others, *wanted[::-1]], 1.5)) == wanted


@pytest.mark.parametrize("extreme", ["max_wait", "Min wait", "WaitMax", "Wait (maximum)"])
def test_an_extreme_is_shown_only_if_there_is_nothing_else(extreme):
    assert chosen({extreme: 9.5, "wait_min": 1.5, "Admin": 2.5}) == ["wait_min", "Admin"]
    assert chosen({extreme: 9.5}) == [extreme]
