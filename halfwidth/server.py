"""Finds the app and starts Streamlit on it."""

import socket
from pathlib import Path

from analysis import InputError
from halfwidth.keeping import Keeping

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries app.py, pages/ and .streamlit/ inside the package; a checkout has them beside it.
APP_FOLDER = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
TESTED_VERSIONS = "Install Halfwidth again, or start it with run.py, to get the tested version."


def _check_address(host: str, port: int) -> None:
    try:
        family = socket.getaddrinfo(host, port)[0][0]
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError, UnicodeError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port or 'any'} ({error}). Choose "
            "another --host or --port."
        ) from error


def serve(host: str, port: int | None) -> None:
    try:  # slow to import, and the other commands do not need it
        from streamlit import App  # noqa: F401
        from streamlit.web.cli import main
    except ImportError as error:
        raise InputError(
            f"The dashboard cannot start on this Streamlit ({error}). {TESTED_VERSIONS}"
        ) from error

    _check_address(host, port or 0)
    Keeping.on(host)  # a bad setting is refused here, in one line
    flags = [f"--server.address={host}"]
    if host in ("0.0.0.0", "::"):
        # Without a name to print, Streamlit asks an outside service for this machine's address.
        flags.append(f"--browser.serverAddress={socket.gethostname()}")
    if port:
        flags.append(f"--server.port={port}")
    main(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="streamlit")
