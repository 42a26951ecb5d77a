"""Simio keeps old replications after the model is edited."""

import numpy as np
import pytest

from analysis.readers import read_file

HEADER = "Scenario,Replication,Object Name,Data Source,Category,Data Item,Statistic Type,Value"
WAIT = "Model.Tally.Time.Wait.Average"
VALUES = np.random.default_rng(0).normal(5, 1, 10).round(4)


def details(**objects):
    rows = [
        f"S,{k},{name},Tally,Time,Wait,Average,{VALUES[k - 1]}"
        for name, runs in {"Model": range(1, 11), **objects}.items()
        for k in runs
    ]
    return "\n".join([HEADER, *rows]).encode()


@pytest.mark.parametrize(
    "objects", [{"Old": range(1, 5), "New": range(5, 11)}, {"New": range(5, 11)}]
)
def test_blocks_with_different_objects_are_not_pooled_until_the_user_says(objects):
    study = read_file("d.csv", details(**objects)).study
    assert list(study["S"][WAIT].values) == list(VALUES[4:])
    (doubt,) = study.doubts
    assert "1 to 4 and 5 to 10" in doubt
    answered = [read_file("d.csv", details(**objects), a).study for a in doubt.answers.values()]
    assert [[len(s[WAIT].values) for s in each.scenarios] for each in answered] == [
        [6],
        [4, 6],
        [10],
    ]
    assert not any(each.doubts for each in answered)


@pytest.mark.parametrize("runs", [(1,), (2, 5, 9), range(1, 10), (9, 10)])
def test_an_object_that_is_seldom_used_is_no_edit(runs):
    study = read_file("d.csv", details(Rare=runs)).study
    assert (len(study["S"][WAIT].values), study.doubts) == (10, ())
