import json
import socket

import pytest

import analysis
from halfwidth.cli import main
from tests import samples


def run(capsys, *arguments):
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        status = stop.code
    return status, *capsys.readouterr()


def test_summary_prints_the_table_and_sends_doubts_to_stderr(capsys, tmp_path):
    file = samples.queue_log(tmp_path / "log.csv")
    status, out, err = run(capsys, "summary", file)
    assert status == 0
    assert out.split()[:8] == ["scenario", "measure", "n", "mean", "half_width", "log", "Wait", "5"]
    assert "Doubtful" in err


def test_json_honours_level_and_warmup(capsys, tmp_path):
    file = samples.queue_log(tmp_path / "log.csv")
    _, out, _ = run(capsys, "summary", file, "--json", "--level", 0.9, "--warmup", 1500)
    assert json.loads(out) == analysis.read(file).summary(0.9, 1500).to_dict("records")


def test_json_has_null_for_a_missing_half_width(capsys, tmp_path):
    _, out, _ = run(capsys, "summary", samples.queue_log(tmp_path / "log.csv", 1), "--json")
    assert json.loads(out)[0]["half_width"] is None


def test_wildcards_are_expanded_for_windows_shells(capsys, tmp_path):
    for name in "ab":
        samples.responses(tmp_path / f"{name}.csv", [name])
    _, out, _ = run(capsys, "summary", tmp_path / "*.csv", "--json")
    assert [row["scenario"] for row in json.loads(out)] == ["a", "b"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["summary", "missing.csv"], "no such file"),
        (["summary"], "required"),
        (["summary", "a.csv", "--level", "95"], "between 0 and 1"),
        (["summary", "a.csv", "--warmup", "-1"], "0 or more"),
        (["report", "a.csv", "--measure", "Cost"], "no measure"),
        (["report", "a.csv", "-o", "nowhere/report.html"], "cannot write"),
        (["report", "a.csv", "-o", "a.csv"], "input files"),
        (["--port", "99999"], "cannot listen"),
    ],
)
def test_a_refusal_is_one_line_and_status_two(capsys, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    samples.responses(tmp_path / "a.csv")
    status, out, err = run(capsys, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err.lower()


def test_a_port_in_use_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert run(capsys, "--port", taken.getsockname()[1])[0] == 2


def test_the_report_has_every_part(capsys, tmp_path):
    file, report = samples.queue_log(tmp_path / "log.csv"), tmp_path / "out.html"
    assert run(capsys, "report", file, "-o", report, "--warmup", 1500)[0] == 0
    body = report.read_text(encoding="utf-8").partition("<body>")[2]
    for part in ("log.csv", "1,500 time units", "Warnings", "Student t interval", "Correlogram"):
        assert part in body
