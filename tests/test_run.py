"""run.py makes real environments here, with a stand-in for pip that installs nothing."""

import ctypes
import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import run

ROOT = Path(run.__file__).parent
PIP = """
import os, sys
with open(os.environ["PIP_CALLS"], "a", encoding="utf-8") as file:
    print(*sys.argv[1:], file=file)
if os.environ.get("PIP_REFUSES") in sys.argv:
    sys.exit(os.environ.get("PIP_SAYS", "No matching distribution"))
"""
COMMAND = """
import analysis, json, os, sys
print(json.dumps([analysis.OWNER, os.getcwd(), *sys.argv[1:]]))
sys.exit(2 if "bad" in sys.argv else 0)
"""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@pytest.fixture
def pip_calls(tmp_path, monkeypatch):
    """Lays out a small project, moves to the user's folder, and gives pip's calls so far."""
    project, calls, create = tmp_path / "Área de trabajo", tmp_path / "calls.txt", venv.create
    write(project / "requirements.txt", "numpy>=2\n")
    write(project / "constraints.txt", "numpy==2.1\n")
    write(project / "halfwidth" / "__main__.py", COMMAND)
    write(project / "analysis" / "__init__.py", "OWNER = 'project'")
    write(tmp_path / "work" / "analysis.py", "OWNER = 'user'")
    write(calls, "")

    def create_with_stand_in(folder, **options):
        create(folder, **options)
        write(run.describe_environment()[1] / "pip" / "__main__.py", PIP)

    monkeypatch.setattr(run, "ROOT", project)
    monkeypatch.setattr(run, "ENVIRONMENT", project / ".venv")
    monkeypatch.setattr(venv, "create", create_with_stand_in)
    monkeypatch.setenv("PIP_CALLS", str(calls))
    monkeypatch.chdir(tmp_path / "work")
    return lambda: calls.read_text(encoding="utf-8").splitlines()


def test_command_runs_in_the_users_folder_but_not_their_analysis(pip_calls, capfd):
    assert run.main(["summary", "a b.csv"]) == 0
    assert json.loads(capfd.readouterr().out) == ["project", str(Path.cwd()), "summary", "a b.csv"]
    assert run.main(["bad"]) == 2


def test_tested_versions_are_installed_once_and_again_when_they_change(pip_calls):
    run.main([])
    run.main([])
    (call,) = pip_calls()
    assert call.endswith(f"-c {run.ROOT / 'constraints.txt'}")
    write(run.ROOT / "constraints.txt", "numpy==2.2\n")
    run.main([])
    assert len(pip_calls()) == 2


@pytest.mark.parametrize("lost", ["python", "packages"])
def test_remade_environment_is_filled_again(pip_calls, lost):
    run.main([])
    if lost == "python":  # as when the Python that made it has been removed
        Path(run.python()[0]).unlink()
    else:
        shutil.rmtree(run.describe_environment()[1])
        venv.create(run.ENVIRONMENT, symlinks=os.name != "nt")
    assert run.main([]) == 0
    assert len(pip_calls()) == 2


def test_packages_of_another_python_are_replaced(pip_calls):
    run.main([])
    run.install("app", run.ROOT / "requirements.txt", "cpython-399", run.describe_environment()[1])
    assert ["--force-reinstall" in call for call in pip_calls()] == [False, True]


def test_other_versions_are_tried_where_the_tested_ones_do_not_install(pip_calls, monkeypatch):
    monkeypatch.setenv("PIP_REFUSES", "-c")
    assert run.main([]) == 0
    assert ["constraints.txt" in call for call in pip_calls()] == [True, False]


def test_failed_installation_shows_why_and_is_tried_again(pip_calls, monkeypatch, capfd):
    monkeypatch.setenv("PIP_REFUSES", "install")
    with pytest.raises(SystemExit, match="as pip says above"):
        run.main([])
    assert "No matching distribution" in capfd.readouterr().err
    monkeypatch.delenv("PIP_REFUSES")
    assert run.main([]) == 0
    assert len(pip_calls()) == 3


@pytest.mark.parametrize(
    ("said", "advice", "attempts"),
    [
        ("HINT: this system does not have Windows Long Path support enabled.", "short path", 1),
        ("OSError: [WinError 206] Der Dateiname ist zu lang", "short path", 1),
        ("OSError: [Errno 28] No space left on device", "disk is full", 1),
        ("OSError: [WinError 32] The file is being used by another process", "in use", 1),
        ("WARNING: Retrying (Retry(total=0)) after connection broken", "network", 2),
    ],
)
def test_failed_installation_names_its_own_cause(pip_calls, monkeypatch, said, advice, attempts):
    monkeypatch.setenv("PIP_REFUSES", "install")
    monkeypatch.setenv("PIP_SAYS", said)
    with pytest.raises(SystemExit, match=advice) as stopped:
        run.main([])
    assert ("network" in str(stopped.value), len(pip_calls())) == (advice == "network", attempts)


def test_path_that_is_too_long_is_refused_before_anything_is_made(pip_calls, monkeypatch):
    needed = len(str(run.ROOT)) + len("/.venv/Lib/site-packages/") + run.DEEPEST_FILE
    monkeypatch.setattr(run, "longest_path", lambda: needed - 1)
    with pytest.raises(SystemExit, match=f"may have {len(str(run.ROOT)) - 1}. Move"):
        run.main([])
    assert not run.ENVIRONMENT.exists()
    monkeypatch.setattr(run, "longest_path", lambda: needed)
    assert run.main([]) == 0


def test_no_file_of_streamlit_lies_deeper_than_is_allowed_for():
    paths = [str(path) for path in importlib.metadata.files("streamlit") if path.suffix != ".pyc"]
    assert max(map(len, paths)) <= run.DEEPEST_FILE


@pytest.mark.skipif(
    os.name != "nt" or hasattr(ctypes.windll.ntdll, "wine_get_version"),
    reason="Only Windows runs this batch file, and Wine does not.",
)
@pytest.mark.parametrize("code", [0, 2, -1073741819])
def test_batch_file_waits_after_any_failure(tmp_path, code):
    starter = shutil.copy(ROOT / "start-windows.bat", tmp_path)
    write(tmp_path / "run.py", f"print('ran'); raise SystemExit({code})")
    done = subprocess.run(["cmd", "/c", starter], input=b"\n", capture_output=True)
    assert (b"ran" in done.stdout, done.returncode) == (True, int(code != 0))


def test_batch_file_compares_exit_codes_exactly():
    """`if errorlevel 1` means 1 or more, and a crash gives less than 0."""
    lines = (ROOT / "start-windows.bat").read_text(encoding="ascii").splitlines()
    assert [line for line in lines if "errorlevel" in line and not line.startswith("rem")] == [
        "if %errorlevel% equ 0 exit /b 0"
    ]


def test_progress_shows_while_a_step_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    step = [sys.executable, "-uc", "import time; print('Downloading scipy'); time.sleep(1.2)"]
    assert run.run_with_progress("Installing", step)
    printed = capsys.readouterr()
    assert (printed.out, " s  Downloading scipy" in printed.err) == ("", True)


def test_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 4))
    with pytest.raises(SystemExit, match=r"3\.11 or later"):
        run.main([])


def test_module_passes_over_the_users_analysis(tmp_path):
    write(tmp_path / "analysis.py", "raise SystemExit('A script of the user ran.')")
    write(tmp_path / "waits.csv", "1\n2\n6\n")
    command = [sys.executable, "-m", "halfwidth", "summary", "waits.csv", "--json"]
    printed = subprocess.check_output(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}
    )
    assert [row["mean"] for row in json.loads(printed)] == [3]


def test_streamlit_is_allowed_only_in_the_release_that_is_tested():
    (wanted,), (pin,) = (
        [each.specifier for each in requirements(name) if each.name == "streamlit"]
        for name in ("requirements.txt", "constraints.txt")
    )
    major, minor, _ = Version(str(pin).removeprefix("==")).release
    assert [f"{major}.{minor + step}" in wanted for step in (-1, 0, 1)] == [False, True, False]


def requirements(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


@pytest.mark.parametrize("name", ["requirements.txt", "tests/requirements.txt"])
def test_every_requirement_has_a_tested_version_in_its_range(name):
    pins = requirements("constraints.txt")
    for wanted in requirements(name):
        versions = [
            spec.version for pin in pins if pin.name == wanted.name for spec in pin.specifier
        ]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted
