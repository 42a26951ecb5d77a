from analysis import ColumnMapping, InputError, ReplicationMeasure, Scenario, Study
from analysis.readers import Reading
from analysis.readers.assembly.answers import with_answers_tried
from analysis.readers.doubts import Doubt


def offered(**outcomes):
    """Each answer names a sheet, which gives a number or is refused. The reading in use gives 1."""
    doubt = Doubt("Which?", {words: ColumnMapping(sheet=words) for words in outcomes})

    def read(mapping):
        if (value := outcomes.get(mapping.sheet, 1)) is None:
            raise InputError("Refused.")
        scenario = Scenario("A", {"x": ReplicationMeasure(("1",), [value])})
        return Reading(Study((scenario,), (doubt,) * (not doubt.is_settled_by(mapping))), "Table")

    notes = with_answers_tried(read, ColumnMapping()).study.notes
    return [{words: bool(each.accepted) for words, each in note.answers.items()} for note in notes]


def test_answers_that_are_refused_or_read_alike_are_not_offered():
    assert offered(a=1, b=2, c=None, d=2, e=1, f=3) == [{"a": False, "b": False, "f": False}]


def test_a_first_answer_that_would_change_the_reading_only_closes_the_question():
    assert offered(a=5, b=2) == [{"a": True, "b": False}]


def test_nothing_is_asked_where_the_numbers_do_not_depend_on_it():
    assert offered(a=1, b=1) == []
