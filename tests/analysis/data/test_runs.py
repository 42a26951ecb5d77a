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

STATE = Steps("1", values=[0, 2, 9, 4], times=[0, 1, 3, 3], end=10)


def test_a_state_is_weighted_by_time():
    assert STATE.mean() == pytest.approx((0 * 1 + 2 * 2 + 4 * 7) / 10)
    assert STATE.means_between(np.array([0, 2, 4, 10.0])) == pytest.approx([1, 3, 4])
    assert STATE.after(2).mean() == pytest.approx(STATE.mean(2))


def test_a_tallys_warmup_is_in_time_or_else_in_observations():
    assert Tally("1", [9, 1, 2], [5, 10, 20]).mean(10) == 1.5
    assert Tally("1", [9, 1, 2]).mean(2) == 2


def test_arrays_are_read_only_without_freezing_the_callers():
    mine = np.array([1.0, 2])
    assert not Tally("1", mine).values.flags.writeable
    assert mine.flags.writeable


def test_time_may_not_run_backwards():
    with pytest.raises(InputError, match="backwards"):
        Tally("1", [1, 2], [2, 1])


def test_summary_counts_only_replications_that_outlast_the_warmup():
    runs = (Tally("1", [1, 3], [1, 9]), Tally("2", [5], [2]), Tally("3", [0, 5], [1, 8]))
    measures = {
        "wait": SeriesMeasure(runs),
        "count": ReplicationMeasure(("1",), [7]),
        "given": SummaryMeasure(2.0, 0.5),
    }
    table = Study((Scenario("A", measures),)).summary(warmup=5)
    assert list(table.columns) == ["scenario", "measure", "n", "mean", "half_width"]
    expected = [[2, 4, 12.706205], [1, 7, np.nan], [np.nan, 2, 0.5]]
    np.testing.assert_allclose(table[["n", "mean", "half_width"]], expected, rtol=1e-6)


def test_a_summary_changes_level_only_when_n_is_known():
    assert np.isnan(SummaryMeasure(1, 2.262).half_width_at(0.9))
    assert SummaryMeasure(1, 2.262, n=10).half_width_at(0.9) == pytest.approx(1.833, abs=1e-3)


def test_a_trace_averages_the_common_part():
    trace = analysis.trace([Tally("1", [1, 2, 3], [1, 2, 3]), Tally("2", [3, 6], [3, 6])])
    assert (list(trace.values), list(trace.positions), trace.trimmed) == ([2, 4], [2, 4], True)
    assert (trace.warmup_for(0), trace.warmup_for(1), trace.index_at(3)) == (0, 4, 1)


def test_a_states_trace_keeps_its_time_average():
    run = (
        analysis.example("mm1", customers=500, replications=1).scenarios[0]["Queue length"].runs[0]
    )
    assert analysis.trace([run], 33.3).values.mean() == pytest.approx(run.mean(33.3))


def test_mean_over_time_is_a_t_interval_in_each_period():
    runs = [Steps(str(v), [v, 2 * v], [0, 5], end) for v, end in ((1, 10), (2, 10), (6, 5.0))]
    band = analysis.mean_over_time(SeriesMeasure(tuple(runs)), periods=2)
    expected = [analysis.mean_interval(values) for values in ([1, 2, 6], [2, 4])]
    assert band.means == pytest.approx([each.mean for each in expected])
    assert band.half_widths == pytest.approx([each.half_width for each in expected])


@pytest.mark.parametrize(
    ("example", "measure", "terminating"),
    [
        ("bank", "Wait in queue", True),
        ("bank", "Queue length", True),
        ("mm1", "Wait in queue", False),
        ("mm1", "Queue length", False),
        ("ar1", "Value", False),
    ],
)
def test_the_horizon_of_the_examples(example, measure, terminating):
    guess = analysis.guess_horizon(analysis.example(example).scenarios[0][measure])
    assert guess.terminating == terminating
