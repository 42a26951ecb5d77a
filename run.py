"""Runs Halfwidth, or its tests, in a virtual environment of its own.

python run.py [ARGUMENTS]         the dashboard, or any `halfwidth` command
python run.py test [ARGUMENTS]    the tests; the arguments go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def create_environment() -> None:
    marker = ENVIRONMENT / "created"
    if marker.exists() and PYTHON.exists():
        return
    print("Making a virtual environment in .venv", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    marker.touch()


def install(name: str, requirements: Path) -> None:
    """Asks pip only when the list has changed, so that later starts are quick and work offline."""
    installed = ENVIRONMENT / f"installed-{name}.txt"
    if installed.exists() and installed.read_bytes() == requirements.read_bytes():
        return
    print(f"Installing the {name} packages; this takes a minute or two, once.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-r", str(requirements)]):
        sys.exit("The installation failed. Check the network connection, and run this again.")
    installed.write_bytes(requirements.read_bytes())


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Halfwidth needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    create_environment()
    install("app", ROOT / "requirements.txt")
    if arguments[:1] == ["test"]:
        install("test", ROOT / "tests" / "requirements.txt")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.call([PYTHON, "-m", "halfwidth", *arguments], env=environment)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
