import math
from dataclasses import replace

import numpy as np
import pytest

from analysis.data.arena_half_width import arena_remark, half_width_label
from analysis.data.measures import ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.data.runs import Tally


def lone(half_width):
    return ReplicationMeasure(("1",), [25.5], "hours", arena_half_width=half_width)


def test_arenas_half_width_is_given_at_its_own_level_only():
    assert lone(1.25).arena_half_width_at(0.95) == 1.25
    assert lone(0.0).arena_half_width_at(0.95) == 0
    assert math.isnan(lone(1.25).arena_half_width_at(0.9))
    assert math.isnan(lone("(Corr)").arena_half_width_at(0.95))


def test_arenas_half_width_does_not_outlive_a_second_replication():
    assert replace(lone(1.25), labels=("1", "2"), values=[1, 2]).arena_half_width is None


@pytest.mark.parametrize(
    ("half_width", "level", "label", "words"),
    [
        (1.25, 0.95, "ARENA's", "ARENA's own"),
        (1.25, 0.99, "", "95% only"),
        ("(Insuf)", 0.9, "(Insuf)", "too little data"),
        ("(Corr)", 0.95, "(Corr)", "correlated"),
    ],
)
def test_each_case_is_labelled_and_explained(half_width, level, label, words):
    assert half_width_label(lone(half_width), level) == label
    assert words in arena_remark(lone(half_width), level)


def test_other_measures_get_no_remark():
    for measure in (lone(None), SummaryMeasure(1.0, 0.5)):
        assert (half_width_label(measure), arena_remark(measure)) == ("", "")


def test_measures_print_in_one_line():
    series = SeriesMeasure((Tally("1", np.arange(5000.0), None),), "hours")
    assert [repr(m) for m in (lone(1.25), series, SummaryMeasure(3.5, 0.25, 30))] == [
        "<ReplicationMeasure: 1 replication, mean 25.5 hours, ARENA's half-width 1.25>",
        "<SeriesMeasure: tally, 1 replication, 5,000 values in hours>",
        "<SummaryMeasure: 30 replications, mean 3.5, 95% half-width 0.25>",
    ]
