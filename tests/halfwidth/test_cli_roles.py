import argparse
import shlex
import subprocess
import sys

import pytest

from analysis import ColumnMapping, InputError
from halfwidth.cli import main, roles
from tests.analysis.readers.samples import csv, means, reading


def mapping(arguments):
    parser = argparse.ArgumentParser()
    roles.add_flags(parser)
    return roles.mapping_of(parser.parse_args(arguments))


@pytest.mark.parametrize(
    "given",
    [
        ColumnMapping(),
        ColumnMapping(roles={"a=b c": "run", "-x": "half-width"}, kind="summary"),
        ColumnMapping(missing=(-1, 9.5), states=(), replication="", accepted=("pooling $x",)),
        ColumnMapping(header_row=2, day_first=False, end_time=4.5, sheet="Run 1"),
    ],
)
def test_flags_give_back_the_mapping_that_they_were_made_from(given):
    assert mapping(roles.flags_for(given)) == given


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--role Wait", "COLUMN=ROLE"),
        ("--role Wait=output", "The roles are"),
        ("--kind steady", "kind must be"),
        ("--set colour=red", "The fields are"),
        ("--set header_row=top", "a row number"),
    ],
)
def test_a_bad_flag_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        mapping(arguments.split())


def test_a_doubt_is_printed_with_flags_that_answer_it():
    rows = [(t, k, t / 7 + k % 3) for t in (100, 500, 2000) for k in range(1, 5)]
    text = csv("Time (min),run,wait", rows)
    question, *answers, _ = roles.doubt_lines(reading(text).study.doubts)
    assert question.startswith("Doubt: ")
    assert answers[1].endswith('--role "Time (min)=parameter"')
    flags = (shlex.split(line.partition(": ")[2]) for line in answers)
    results = [reading(text, **mapping(each).stated()) for each in flags]
    assert [(len(means(each)), each.study.doubts) for each in results] == [(1, ()), (3, ())]


def test_the_flags_are_declared_without_importing_the_analysis():
    code = "import sys, halfwidth.cli.roles; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_command_prints_the_flags_and_obeys_them(tmp_path, capsys):
    rows = [(t, k, t / 7 + k / 3) for t in (100, 500, 2000) for k in range(1, 5)]
    (path := tmp_path / "runs.csv").write_text(csv("T,run,wait", rows), encoding="utf-8")
    assert main(["summary", str(path)]) == 0
    assert "--role T=parameter" in capsys.readouterr().err
    assert main(["summary", str(path), "--role", "T=parameter"]) == 0
    out, err = capsys.readouterr()
    assert ("T=2000" in out, "Doubt:" in err) == (True, False)
