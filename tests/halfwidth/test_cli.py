import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import analysis
import halfwidth
from halfwidth.cli import main
from tests import samples

ROOT = Path(__file__).parents[2]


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
        (["report", "a.csv", "--better", "up"], "smaller or larger"),
        (["report", "a.csv", "--better", "Cost=larger"], "no measure"),
        (["compare", "a.csv", "--baseline", "Z"], "no scenario"),
        (["warmup", "a.csv"], "every observation"),
        (["summary", "a.csv", "--period", "-1"], "0 or more"),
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


def test_wildcards_reach_into_folders_and_pass_over_excels_lock_files(capsys, tmp_path):
    for name in ("a", "b [2]"):
        (tmp_path / name).mkdir()
        samples.responses(tmp_path / name / "out.csv", [name])
        (tmp_path / name / "~$out.csv").write_bytes(bytes(165))
    for pattern, found in (("*/*.csv", ["a", "b [2]"]), ("b [2]/*", ["b [2]"])):
        _, out, _ = run(capsys, "summary", tmp_path / pattern, "--json")
        assert [row["scenario"] for row in json.loads(out)] == found


def test_version(capsys):
    assert run(capsys, "--version") == (0, f"halfwidth {halfwidth.__version__}\n", "")


def test_compare_gives_the_differences(capsys, tmp_path):
    file = samples.responses(tmp_path / "a.csv", "ABC")
    _, out, _ = run(capsys, "compare", file, "--json", "--baseline", "B", "--level", 0.9)
    assert json.loads(out) == analysis.differences(analysis.read(file), "B", 0.9).to_dict("records")
    assert run(capsys, "compare", file)[1].split()[7:10] == ["Wait", "B", "A"]


def test_warmup_gives_each_series_its_advice(capsys, tmp_path):
    file = samples.queue_log(tmp_path / "log.csv")
    found = analysis.find_warmup(analysis.read(file).scenarios[0]["Wait"])
    (row,) = json.loads(run(capsys, "warmup", file, "--json")[1])
    assert (row["warmup"], row["period"], row["reliable"]) == (found.warmup, None, True)
    (row,) = json.loads(run(capsys, "warmup", file, "--json", "--period", 500)[1])
    assert row["period"] == 500
    cycles_left = (7500 - row["warmup"]) / 500
    assert cycles_left == pytest.approx(round(cycles_left), abs=0.01)


@pytest.mark.parametrize("command", ["summary", "compare", "report"])
def test_an_open_doubt_goes_to_stderr(capsys, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    file = samples.twins(tmp_path / "a.csv")
    (doubt,) = analysis.read(file).doubts
    status, out, err = run(capsys, command, file)
    assert (status, doubt in err, doubt in out) == (0, True, False)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ([], "C has the lowest"),
        (["--better", "smaller"], "Choose C"),
        (["--better", "Wait=larger"], "Choose A"),
    ],
)
def test_the_report_praises_only_when_told_which_way_is_better(capsys, tmp_path, flags, said):
    file, report = samples.responses(tmp_path / "a.csv", "ABC"), tmp_path / "out.html"
    assert run(capsys, "report", file, "-o", report, *flags)[0] == 0
    body = report.read_text(encoding="utf-8").partition("<body>")[2]
    assert said in body
    assert ("Choose " in body) == bool(flags)


def command(*arguments):
    line = [sys.executable, "-m", "halfwidth", *map(str, arguments)]
    return subprocess.Popen(line, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def test_a_closed_pipe_ends_it_quietly(tmp_path):
    with command("summary", samples.responses(tmp_path / "a.csv")) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 0


def test_thousands_of_replications_bring_no_library_warning(tmp_path):
    file = samples.responses(tmp_path / "a.csv", ["A"], replications=5100)
    with command("report", file, "-o", tmp_path / "out.html") as process:
        assert b"Warning" not in process.communicate()[1]
    assert process.returncode == 0
