import numpy as np
import pytest

from analysis import ColumnMapping, read
from analysis.saved.workspace import Part, Workspace
from tests.analysis.readers import samples
from tests.analysis.readers.assembly.test_files import named
from tests.analysis.readers.samples import csv, means, reading, zipped

VALUES = np.random.default_rng(4).gamma(5, size=30).round(5).tolist()
LOG = csv("wait", zip(VALUES))
COPIES = {
    "pasted twice": (csv("rep,wait", enumerate(VALUES[:6] * 2, 1)), 6),
    "counts pasted twice": (csv("rep,served", enumerate([71, 68, 74, 70, 66] * 2, 1)), 5),
    "seeds that come round": (csv("rep,wait", enumerate((VALUES[:11] * 3)[:30], 1)), 11),
    "one seed": (csv("rep,wait", enumerate(VALUES[:1] * 5, 1)), 1),
    "one repeat": (csv("rep,wait", enumerate([3.14159265358, *VALUES[:4], 3.14159265358])), 5),
    "series": (samples.dat(203, [list(enumerate(VALUES))] * 3), 1),
    "zip": (zipped({"a_Rep1.csv": LOG, "a_Rep2.csv": LOG}), 1),
}


@pytest.mark.parametrize("name", COPIES)
def test_copies_are_asked_about_and_then_kept_or_dropped(name):
    content, distinct = COPIES[name]
    asked, kept, dropped = (reading(content, copies=c).study for c in (None, "keep", "drop"))
    assert ["exact copy" in doubt for doubt in asked.doubts] == [True]
    assert (means(kept), kept.doubts, dropped.doubts) == (means(asked), (), ())
    assert [n for n, _ in means(dropped).values()] == [distinct]


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.poisson(20, n),
        lambda rng, n: rng.integers(2, size=n),
        lambda rng, n: np.zeros(n),
        lambda rng, n: rng.binomial(60, 0.4, n) / 60,
        lambda rng, n: rng.poisson(9, n) / (1 + rng.poisson(5, n)),
        lambda rng, n: rng.normal(5, 1, n).round(2),
        lambda rng, n: np.minimum(rng.exponential(400, n), 480),
    ],
)
@pytest.mark.parametrize("count", [5, 30, 500])
def test_results_that_agree_by_chance_are_no_copies(draw, count):
    for seed in range(5):
        values = draw(np.random.default_rng(seed), count)
        doubts = reading(csv("rep,result", enumerate(values, 1))).study.doubts
        assert not any("exact copy" in doubt for doubt in doubts)


def test_copies_in_separate_files_are_found_when_the_files_are_joined():
    titles = ("a_Rep1.csv", "a_Rep2.csv")
    (doubt,) = read(*(named(title, LOG) for title in titles)).doubts
    answer = doubt.answers["No, count each once"]
    assert read(*(named(title, LOG) for title in titles), mapping=answer).summary()["n"][0] == 1
    parts = [Part(t, reading(LOG, t), mapping=ColumnMapping(copies="keep")) for t in titles]
    assert (doubt.files, Workspace(tuple(parts)).study.doubts) == (titles[:1], ())


def test_the_same_question_about_many_files_is_asked_once():
    text = COPIES["pasted twice"][0]
    (doubt,) = read(*(named(f"{name}.csv", text) for name in "abc")).doubts
    assert doubt.files == ("a.csv", "b.csv", "c.csv")


def test_results_that_often_tie_may_also_tie_together():
    rng = np.random.default_rng(1)
    rows = zip(range(30), np.sqrt(rng.integers(20, 40, 30)), rng.poisson(4, 30), strict=True)
    rows = list(rows)
    assert len({row[1:] for row in rows}) < len(rows)
    assert not samples.reading(samples.csv("rep,spread,broke", rows)).study.doubts


def test_dropping_copies_drops_those_that_could_have_been_chance_too():
    rows = [("A", k, x) for k, x in enumerate(VALUES[:6] * 2)]
    rows += [("B", k, x) for k, x in enumerate([7, 9, 7, 9])]
    dropped = means(reading(csv("scenario,rep,wait", rows), copies="drop"))
    assert [n for n, _ in dropped.values()] == [6, 2]
