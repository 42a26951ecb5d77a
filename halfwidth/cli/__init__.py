"""The `halfwidth` command: its arguments, and how it ends."""

import argparse
import errno
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from halfwidth import __version__
from halfwidth.cli import roles

REFUSED = 2
DECIDING = ("choose", "validate")  # these need the pages' wording, which is slow to import
COMMANDS = {
    "summary": "print every measure's mean and half-width",
    "compare": "print every measure's difference from a baseline",
    "warmup": "print each series' warm-up, period and verdict",
    "report": "write the analysis as HTML",
    "choose": "name the best scenario that meets the constraints",
    "validate": "set the model's means against observed values",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(REFUSED, f"halfwidth: {message}. See {self.prog} --help.\n")


def _parser() -> Parser:
    parser = Parser(
        prog="halfwidth",
        description="Output analysis for simulations. With no command, starts the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"halfwidth {__version__}")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (loopback)")
    parser.add_argument("--port", type=int, help="port to listen on (8501, or the next free one)")
    parser.set_defaults(level=None, warmup=None)
    commands = parser.add_subparsers(dest="command")
    summary, compare, warmup, report, choose, validate = (
        commands.add_parser(name, help=purpose, allow_abbrev=False)
        for name, purpose in COMMANDS.items()
    )
    for command in commands.choices.values():
        command.add_argument("files", nargs="+", metavar="FILE")
        command.add_argument(
            "--period", type=float, help="the model's cycle, or 0 for none (found from the data)"
        )
        command.add_argument(
            "--derive", action="append", default=[], metavar="NAME=FORMULA", help="add a measure"
        )
        command.add_argument(
            "--append",
            action="append",
            default=[],
            metavar="FILE",
            help="add a further round of runs",
        )
        roles.add_flags(command)
    for command in (summary, compare, report, choose, validate):
        command.add_argument("--level", type=float, help="confidence level (0.95)")
        command.add_argument("--warmup", type=float, help="time, or observations if untimed (0)")
    for command in (summary, compare, warmup, validate):
        command.add_argument("--json", action="store_true", help="print a JSON list of rows")
    for command in (compare, report):
        command.add_argument("--baseline", help="the scenario to compare with (the first)")
    report.add_argument("-o", "--output", type=Path, default=Path("report.html"), metavar="HTML")
    report.add_argument("--scenario", help="the scenario to analyse in full (the first)")
    report.add_argument("--measure", help="the measure to lead with and analyse in full")
    report.add_argument(
        "--better",
        action="append",
        default=[],
        metavar="[MEASURE=]smaller|larger",
        help="which way is better; without a name, for the leading measure",
    )
    _add_question(choose)
    _add_observations(validate)
    return parser


def _add_question(choose: argparse.ArgumentParser) -> None:
    goal = choose.add_mutually_exclusive_group()
    goal.add_argument("--minimise", "--minimize", metavar="M", help="the objective (the file's)")
    goal.add_argument("--maximise", "--maximize", metavar="M")
    for flag in ("--at-least", "--at-most"):
        choose.add_argument(flag, action="append", default=[], metavar="M=X", help="a constraint")
    choose.add_argument("--no-limits", action="store_true", help="drop the file's constraints")
    choose.add_argument("--tolerance", metavar="X", help="this close to the best will do")
    choose.add_argument("--scenario", help="of several models, take this scenario's (the first)")
    choose.add_argument("--json", action="store_true", help="print the answer as a JSON object")


def _add_observations(validate: argparse.ArgumentParser) -> None:
    for flag, about in (
        ("--observed", "a value, or several with ; between"),
        ("--tolerance", "0.5, or 5%%"),
    ):
        validate.add_argument(flag, action="append", default=[], metavar="M=X", help=about)
    validate.add_argument("--scenario", help="the model's scenario (the first)")
    validate.add_argument("--real", metavar="SCENARIO", help="the one that is the real system")
    validate.add_argument(
        "--paired", action="store_true", help="a replication for each observed day"
    )


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Imports leave little garbage, and searching them for it, now and at exit, slows a command."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe is often cp1252
    args = _parser().parse_args(argv)
    # Imported late, so that --help and --version answer at once.
    with _without_collecting():
        from analysis import InputError
        from halfwidth import server

        module = "deciding" if args.command in DECIDING else "commands"
        commands = import_module(f"halfwidth.cli.{module}")

    try:
        if args.command is None:
            server.serve(args.host, args.port)
            return 0
        # What a user should know comes as a note or a doubt, never as a raw warning.
        with warnings.catch_warnings(action="default" if sys.warnoptions else "ignore"):
            getattr(commands, args.command)(args)
        sys.stdout.flush()
    except InputError as error:
        print("halfwidth:", *str(error).splitlines(), file=sys.stderr)
        return REFUSED
    except OSError as error:
        if not _pipe_closed(error):
            raise
        _silence_output()
    return 0


def _pipe_closed(error: OSError) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)


def _silence_output() -> None:
    """Or Python would meet the same error again, flushing as it exits."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(nowhere, stream.fileno())
