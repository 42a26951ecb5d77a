"""Runs Halfwidth, or its tests, in a virtual environment of its own.

python run.py [ARGUMENTS]         the dashboard, or any `halfwidth` command
python run.py test [ARGUMENTS]    the tests; the arguments go to pytest
"""

from __future__ import annotations  # so that an old Python gets as far as being told so

import ctypes
import os
import re
import subprocess
import sys
import time
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)
DEEPEST_FILE = 120  # characters in the longest path among the packages, which is one of Streamlit's
MOVE_UP = r"Move the Halfwidth folder to a short path, such as C:\Halfwidth, and run this again."
# Signs in pip's output of a cause that other versions would not mend, and the way out.
LOCAL_CAUSES = {
    r"Long Path|WinError 206|name too long": f"A file's path was too long. {MOVE_UP}",
    r"Errno 28\b|WinError 112\b": "The disk is full. Free about 1 GB, and run this again.",
    r"Errno 13\b|WinError (5|32)\b": "A file in .venv is in use, or may not be written. Close any "
    "other Halfwidth, or move its folder to one that you may write in, and run this again.",
}
NETWORK_SIGNS = r"Retrying|ConnectionError|ProxyError|SSLError|timed out|Connection broken"
ON_EVERY_CORE = ("--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal")
_DESCRIBE = (
    "import sys, sysconfig; print(sys.implementation.cache_tag, sysconfig.get_path('purelib'))"
)


def python(*arguments: str | Path) -> list[str]:
    """-P keeps a user's own analysis.py, in the current folder, from being imported as ours."""
    program = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    return [str(program), "-P", *map(str, arguments)]


def say(message: str, end: str = "\n") -> None:
    print(message, end=end, file=sys.stderr, flush=True)


def last_output() -> str:
    return (ENVIRONMENT / "set-up.log").read_text("utf-8", "replace")


def run_with_progress(title: str, command: list[str]) -> bool:
    """Shows the time taken and the last line of output; after a failure, the last few lines."""
    log, start, is_terminal = ENVIRONMENT / "set-up.log", time.monotonic(), sys.stderr.isatty()

    def last_lines(count: int) -> str:
        return "\n".join(last_output().strip().splitlines()[-count:])

    say(title)
    with log.open("wb") as file:
        process = subprocess.Popen(command, cwd=ENVIRONMENT, stdout=file, stderr=file)
    while process.poll() is None:
        try:
            process.wait(0.5 if is_terminal else 5)
        except subprocess.TimeoutExpired:
            status = f"{time.monotonic() - start:5.0f} s  {last_lines(1).strip()[:68]:68}"
            say(status, "\r" if is_terminal else "\n")
    if is_terminal:
        say(" " * 78, "\r")
    if process.returncode:
        say(last_lines(6))
    return not process.returncode


def describe_environment() -> tuple[str, Path] | None:
    """Its Python's version and its folder of packages; None if it is missing or does not run."""
    try:
        command = python("-X", "utf8", "-c", _DESCRIBE)
        printed = subprocess.check_output(command, encoding="utf-8", stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None
    version, _, packages = printed.strip().partition(" ")
    return version, Path(packages)


def longest_path() -> int:
    """Windows allows more than 259 characters only where an administrator has said so."""
    if sys.platform == "win32":
        allowed = getattr(ctypes.windll.ntdll, "RtlAreLongPathsEnabled", None)
        if not (allowed and allowed() & 0xFF):
            return 259
    return sys.maxsize


def check_path_length() -> None:
    deepest = len(str(ENVIRONMENT / "Lib" / "site-packages" / ("x" * DEEPEST_FILE)))
    if (excess := deepest - longest_path()) > 0:
        sys.exit(
            f"The path of this folder is too long for Windows to install in: {ROOT}\n"
            f"It has {len(str(ROOT))} characters, and may have {len(str(ROOT)) - excess}. {MOVE_UP}"
        )


def prepare_environment() -> tuple[str, Path]:
    found = describe_environment()
    if not found or ENVIRONMENT.resolve() not in found[1].resolve().parents:
        check_path_length()
        say("Making a virtual environment in .venv")
        try:
            venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
        except OSError as error:
            sys.exit(f"{error}\nMove Halfwidth to a folder that you may write in, and try again.")
        found = describe_environment()
    if not found:
        sys.exit("The new .venv does not run. Install Python again from python.org.")
    has_pip = (found[1] / "pip").is_dir()
    if not has_pip and not run_with_progress("Adding pip to it", python("-m", "ensurepip")):
        sys.exit("This Python cannot add pip. On Debian or Ubuntu, install python3-venv.")
    return found


def install(name: str, requirements: Path, version: str, packages: Path) -> None:
    """Asks pip only when something has changed, so that later starts are quick and work offline."""
    constraints = ROOT / "constraints.txt"
    wanted = "\n".join([version, requirements.read_text("utf-8"), constraints.read_text("utf-8")])
    marker = packages / f"halfwidth-{name}.txt"  # among the packages, so that it goes when they do
    installed = marker.read_text("utf-8") if marker.exists() else ""
    if installed == wanted:
        return
    check_path_length()
    pip = python("-m", "pip", "install", "--disable-pip-version-check", "-r", requirements)
    if installed and not installed.startswith(version):
        pip.append("--force-reinstall")  # on Windows, a new Python inherits the old one's packages
    attempts = {
        f"Installing the {name} packages. This takes a minute or two, once.": [
            "--only-binary=:all:",
            *("-c", str(constraints)),
        ],
        # They may not have been built for a very new Python, or for a rare system.
        "Trying other versions than the tested ones.": ["--prefer-binary"],
    }
    for title, options in attempts.items():
        if run_with_progress(title, [*pip, *options]):
            marker.write_text(wanted, "utf-8")
            return
        for signs, way_out in LOCAL_CAUSES.items():
            if re.search(signs, last_output()):
                sys.exit(f"The installation failed. {way_out}")
    if re.search(NETWORK_SIGNS, last_output()):
        sys.exit("The installation failed. Check the network connection, and run this again.")
    sys.exit(
        "The installation failed, as pip says above and in .venv/set-up.log. If a package has no "
        "version for this Python, use a 64-bit Python from python.org that is not the very newest."
    )


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Halfwidth needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    version, packages = prepare_environment()
    install("app", ROOT / "requirements.txt", version, packages)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    if arguments[:1] == ["test"]:
        install("test", ROOT / "tests" / "requirements.txt", version, packages)
        pytest = python("-m", "pytest", *ON_EVERY_CORE, *arguments[1:])
        return subprocess.call(pytest, cwd=ROOT, env=environment)
    return subprocess.call(python("-m", "halfwidth", *arguments), env=environment)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
