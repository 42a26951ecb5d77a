import numpy as np

from analysis import ColumnMapping, InputError, ReplicationMeasure, Scenario, Study
from analysis.readers import Reading, limits
from analysis.readers.assembly.answers import with_answers_tried
from analysis.readers.doubts import Doubt
from tests.analysis.readers.samples import csv, reading


def offered(**outcomes):
    """Each answer names a sheet, which gives a number or is refused. The reading in use gives 1."""
    doubt = Doubt("Which?", "sheet", {words: ColumnMapping(sheet=words) for words in outcomes})

    def read(mapping):
        if (value := outcomes.get(mapping.sheet, 1)) is None:
            raise InputError("Refused.")
        scenario = Scenario("A", {"x": ReplicationMeasure(("1",), [value])})
        return Reading(Study((scenario,), (doubt,) * (not doubt.is_settled_by(mapping))), "Table")

    notes = with_answers_tried(read, ColumnMapping()).study.notes
    return [
        {words: bool(each.accepted) for words, each in note.answers.items()}
        if isinstance(note, Doubt)
        else note
        for note in notes
    ]


def test_answers_that_are_refused_or_read_alike_are_not_offered():
    assert offered(a=1, b=2, c=None, d=2, e=1, f=3) == [{"a": False, "b": False, "f": False}]


def test_a_first_answer_that_would_change_the_reading_only_closes_the_question():
    assert offered(a=5, b=2) == [{"a": True, "b": False}]


def test_nothing_is_asked_where_the_numbers_do_not_depend_on_it():
    assert offered(a=1, b=1) == []


def test_a_question_whose_other_answers_are_all_refused_becomes_a_note():
    assert offered(a=1, b=None) == ["Which? Only one answer can be read: a."]


def test_answers_are_tried_however_large_the_table(monkeypatch):
    values = np.random.default_rng(1).exponential(size=60_000).round(3)
    text = csv("wait", zip(values))
    assert [len(doubt.answers) for doubt in reading(text).study.doubts] == [2]
    monkeypatch.setattr(limits, "MAX_SERIES", 50_000)  # too many to be a replication each
    assert reading(text).study.doubts == ()


def test_a_difference_in_the_last_of_many_scenarios_keeps_the_question_open():
    rng = np.random.default_rng(1)
    rows = [(n, k, round(rng.uniform(5, 9), 3)) for n in range(10, 600, 10) for k in range(3)]
    doubts = reading(csv("N,rep,time taken", [*rows, (590, 3, -1)])).study.doubts
    assert ["exactly -1" in doubt for doubt in doubts] == [True]
