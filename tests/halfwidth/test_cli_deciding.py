import json

import numpy as np
import pytest

import analysis
from halfwidth.cli import main


@pytest.fixture
def file(tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "runs.csv"
    rows = [
        f"{name},{k},{rng.normal(cost, 0.5):.3f},{rng.normal(wait, 0.2):.3f}"
        for name, cost, wait in (("Few", 10, 9), ("Some", 20, 4), ("Many", 30, 1))
        for k in range(1, 11)
    ]
    path.write_text("\n".join(["Scenario,Replication,Cost,Wait", *rows]), encoding="utf-8")
    return str(path)


def test_choose_prints_what_the_function_gives(file, capsys):
    assert main(["choose", file, "--minimise", "Cost", "--at-most", "Wait=5,5", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    found = analysis.choose(analysis.read(file), "Cost", False, at_most={"Wait": 5.5})
    assert (printed["best"], printed["reason"]) == ("Some", found.reason)
    assert printed["table"] == found.table.to_dict("records")


def test_choose_takes_a_new_measure(file, capsys):
    assert main(["choose", file, "--derive", "All=Cost + 9 * Wait", "--minimise", "All"]) == 0
    assert capsys.readouterr().out.startswith("Choose Many: it has the lowest All.")


def test_validate_prints_a_row_for_each_measure(file, capsys):
    flags = ["--observed", "Cost=20", "--observed", "Wait=6;6.2;5.9", "--tolerance", "Cost=10%"]
    assert main(["validate", file, "--scenario", "Some", *flags, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [(row["verdict"], row["tolerance"]) for row in rows] == [("close", 2), ("differs", None)]
    assert main(["validate", file, "--real", "Many"]) == 0
    assert capsys.readouterr().out.startswith("Cost is too low")


def test_validate_reports_what_it_can_and_says_why_not_for_the_rest(file, capsys):
    assert main(["validate", file, "--observed", "Cost=20", "--observed", "Wait=x", "--json"]) == 0
    printed = capsys.readouterr()
    assert [row["measure"] for row in json.loads(printed.out)] == ["Cost"]
    assert "Wait is not checked. Each observed value must be a number" in printed.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("choose", "no objective"),
        ("choose --minimise Cots", "Did you mean “Cost”"),
        ("choose --minimise Cost --at-most Wait=low", "must be a number"),
        ("choose --minimise Cost --at-most Wait", "MEASURE=NUMBER"),
        ("choose --minimise Cost --at-most Wait=1 --at-least Wait=2", "cannot be both"),
        ("validate", "nothing to check"),
        ("validate --observed Wait=x", "must be a number"),
        ("validate --observed Wait=4 --tolerance Wait=-1", "0 or more"),
        ("validate --observed Wait=4;5 --paired", "do not pair up"),
        ("validate --observed Wait=4 --observed Wait=5", "twice"),
        ("validate --observed Wait=4 --tolerance Cost=1", "no observed value"),
        ("summary --derive Wait", "NAME=FORMULA"),
        ("summary --derive x=Wiat", "Did you mean “Wait”"),
    ],
)
def test_a_bad_question_is_one_line_and_status_2(file, capsys, arguments, cause):
    command, *flags = arguments.split()
    assert main([command, file, *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
