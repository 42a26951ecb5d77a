"""Notes keep their type wherever they go, and questions their subject whatever the wording."""

import copy
import pickle
import zlib
from pathlib import Path

import pytest

import analysis
from analysis import ColumnMapping, saved
from analysis.notes import Severity, Topic
from analysis.readers import read_file
from analysis.readers.mapper.plan import Plan
from analysis.saved.migration import classified
from analysis.saved.workspace import Part, Workspace, with_formulas
from tests.analysis.readers.samples import csv, dat, only, reading, report, workbook, zipped

# Saved in format 3: a question accepted by its checksum, one by its sentence, and one still open.
RELEASED = Path(__file__).parents[2] / "fixtures" / "accepted-by-wording.halfwidth"
HEADER = "scenario,replication,wait"
ROWS = [(s, r, 5 + (r**3 + ord(s) * r) % 97 / 32) for s in "AB" for r in range(1, 41)]
CLEAN = csv(HEADER, ROWS).rstrip("\n") + "\n"
MARKED = CLEAN + "B,41,-1\n"
LOST = (Topic.LOST_DATA, Severity.WARNING)


def types(notes):
    return [(note.kind, note.severity) for note in notes]


def warnings(study):
    return [note for note in study.notes if note.severity == Severity.WARNING]


def reopened(content, name="run.csv"):
    part = Part(name, reading(content, name), content.encode())
    return saved.load("study", saved.dump(Workspace((part,)), {}))[0].study


@pytest.fixture
def reworded(monkeypatch):
    ask = Plan.ask

    def ask_otherwise(plan, subject, question, *args, **options):
        ask(plan, subject, f"In other words: {question.upper()}", *args, **options)

    monkeypatch.setattr(Plan, "ask", ask_otherwise)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("zeros.csv", CLEAN + "\0" * 16),
        ("cut.csv", CLEAN + "B,4"),
        ("inf.csv", CLEAN + "B,41,inf\n"),
        ("unnumbered.csv", CLEAN + "B,,7\nB,41,7\n"),
        ("short.dat", dat(203, [[(1.0, 2.0)], [(1.0, 3.0)]], planned=5)),
        ("skips.zip", zipped({"a.csv": CLEAN.encode(), "b.csv": b""})),
        ("inside.zip", zipped({"a.csv": (CLEAN + "B,41,inf\n").encode()})),
        (
            "sheets.xlsx",
            workbook(
                A=[["replication", "wait"], [1, 2.5], [2, "#N/A"], [3, 4.1]],
                B=[["replication", "wait"], [1, 3.5], [2, 1.2], [3, 6.1]],
            ),
        ),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_lost_data_are_a_warning_now_and_in_an_earlier_study(name, content):
    losses = warnings(reading(content, name).study)
    assert types(losses) == types(map(classified, losses)) == [LOST]


@pytest.mark.parametrize(
    "content",
    [CLEAN + "Mean,,6\n", "Run of 3 May\n" + CLEAN, CLEAN.replace("\n", ",\n"), report()],
    ids=["totals", "title", "empty column", "report"],
)
def test_harmless_tidying_is_no_warning(content):
    study = reading(content).study
    assert warnings(study) == []
    assert types(map(classified, study.notes)) == types(study.notes)


def test_sorted_values_look_wrong():
    study = reading(csv("replication,wait", [(r, r**1.5) for r in range(1, 13)])).study
    assert (Topic.SUSPECT_DATA, Severity.WARNING) in types(study.notes)


def test_one_replication_is_known_by_its_kind():
    assert Topic.ONE_REPLICATION in [note.kind for note in reading(report(["2.0"])).study.notes]


def test_the_type_outlives_collapsing_copying_and_saving():
    content = MARKED + "B,42,inf\n"
    study = analysis.readers.combine([reading(content, f"{name}.csv").study for name in "abc"])
    assert "Likewise in 2 other files" in warnings(study)[0]
    assert study.doubts[0].files == ("a.csv", "b.csv", "c.csv")
    for same in (study, copy.deepcopy(study), pickle.loads(pickle.dumps(study)), reopened(content)):
        assert types(warnings(same)) == [LOST]
        assert [(d.subject, d.severity) for d in same.doubts] == [
            ("marker wait", Severity.QUESTION)
        ]


def test_the_notes_of_a_formula_name_its_measure():
    study = reading(CLEAN + "B,41,0\n").study
    study = with_formulas(study, {"rate": "1 / wait", "cost": "2 * price"})
    assert [(note.subject, note.kind) for note in warnings(study)] == [
        ("rate", Topic.LOST_DATA),
        ("cost", Topic.FORMULA),
    ]


def test_plain_sentences_given_to_a_study_become_notes():
    study = analysis.Study((), ("Made by hand.",), ("Is it?",))
    assert [note.severity for note in (*study.notes, *study.doubts)] == [
        Severity.NOTE,
        Severity.QUESTION,
    ]


def test_a_question_is_still_accepted_by_its_sentence_or_checksum():
    sentence = '"wait" is never negative, except where it is exactly -1. Is that a real value?'
    for name in (sentence, f"q{zlib.crc32(sentence.encode()):08x}", "marker wait"):
        assert not reading(MARKED, accepted=name).study.doubts
    assert reading(MARKED, accepted="marker cost").study.doubts


def test_an_acceptance_outlives_a_rewording(request):
    acceptance = reading(MARKED).study.doubts[0].acceptance
    request.getfixturevalue("reworded")
    assert "In other words" in reading(MARKED).study.doubts[0]
    assert not read_file("run.csv", MARKED.encode(), acceptance).study.doubts


def test_a_released_study_keeps_its_answers_after_a_rewording(reworded):
    *answered, asking = saved.load("study", RELEASED.read_bytes())[0].parts
    for part in answered:
        assert "In other words" in read_file(part.name, part.content).study.doubts[0]
        assert not read_file(part.name, part.content, part.mapping).study.doubts
    assert read_file(asking.name, asking.content, asking.mapping).study.doubts
    in_use = next(iter(asking.reading.study.doubts[0].answers.values()))
    assert in_use == ColumnMapping(accepted=("rows",))
    assert not read_file(asking.name, asking.content, in_use).study.doubts


def test_the_notes_of_a_released_study_are_classified():
    study = analysis.read(RELEASED)
    assert ["cut off" in note for note in warnings(study)] == [True, False]
    assert ["totals" in note for note in study.notes if note not in warnings(study)].count(
        True
    ) == 1


@pytest.mark.parametrize(
    ("content", "mapping", "expected"),
    [
        (CLEAN, {}, [0, 0]),
        (CLEAN + "A,41,inf\nA,42,NaN\nB,41,\n", {}, [2, 1]),
        (MARKED, {"missing": -1}, [0, 1]),
        ("A,B\n1.5,2\n2.5,\n4,7\n3,\n9,\n", {"columns_are": "scenarios"}, [0, 1]),
        ("A,B\n1.5,2\n2.5,3\n4,inf\n3,\n9,\n", {"columns_are": "measures"}, [0, 1]),
        ("scenario,Rep1,Rep2,Rep3,Rep4\nA,1,5,,\nB,2,,7,3\n", {}, [0, 1]),
    ],
    ids=["clean", "listed", "marker", "ragged", "ragged measures", "ragged rows"],
)
def test_replications_listed_without_a_value_are_counted(content, mapping, expected):
    study = reading(content, kind="per-replication", **mapping).study
    assert [m.left_out for s in study.scenarios for m in s.measures.values()] == expected


def test_the_count_outlives_saving_and_reaches_a_formula():
    study = reopened(CLEAN + "A,41,inf\nA,42,inf\n").derive("twice", "2 * wait")
    assert [measure.left_out for measure in study["A"].measures.values()] == [2, 2]


def test_simulator_files_count_replications_without_a_value():
    assert (
        only(reading(dat(204, [[(1.0, 2.0)], [(2.0, float("nan"))], [(3.0, 5.0)]]))).left_out == 1
    )
    measures = reading(report(["2.0", "--", "9.0"])).study.scenarios[0].measures
    assert max(measure.left_out for measure in measures.values()) == 1
    files = {
        f"run_Rep{n}.csv": f"wait,cost\n{wait},{n}.5\n" for n, wait in enumerate([2, "", 4], 1)
    }
    (scenario,) = reading(zipped(files), "runs.zip", kind="per-replication").study.scenarios
    assert (scenario["wait"].left_out, scenario["cost"].left_out) == (1, 0)
