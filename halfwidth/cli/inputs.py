"""From a command's files and flags to a view of the study."""

import argparse
import glob
import math
from collections.abc import Sequence
from pathlib import Path

from analysis import InputError
from analysis.numeric import check_share
from analysis.reading import read, read_with_settings
from analysis.saved.settings import (
    TIMED_PERIOD,
    TIMED_WARMUP,
    UNTIMED_PERIOD,
    UNTIMED_WARMUP,
    Settings,
)
from halfwidth.cli.roles import mapping_of
from halfwidth.view import View

OFFICE_LOCK = "~$"  # Excel keeps such a file beside each workbook that is open


def expanded(names: Sequence[str]) -> list[Path]:
    """Windows shells pass */Model1.out on as it is."""
    paths: list[Path] = []
    for name in names:
        wild = not Path(name).exists() and any(mark in name for mark in "*?")
        # Brackets are ordinary letters in a Windows name.
        found = glob.glob(name.replace("[", "[[]"), recursive=True) if wild else []  # noqa: PTH207
        paths += sorted(filter(Path.is_file, map(Path, found))) or [Path(name)]
    return [path for path in paths if not path.name.startswith(OFFICE_LOCK)] or paths


def _lengths(value: float | None, what: str, *names: str) -> Settings:
    if value is None:
        return {}
    if not 0 <= value < math.inf:
        raise InputError(f"The {what} must be 0 or more; got {value}.")
    return dict.fromkeys(names, value)


def view_of(args: argparse.Namespace) -> View:
    """A saved study brings its settings; flags override them."""
    flags = _lengths(args.warmup, "warm-up", TIMED_WARMUP, UNTIMED_WARMUP)
    flags |= _lengths(args.period, "period", TIMED_PERIOD, UNTIMED_PERIOD)
    if args.level is not None:
        check_share(args.level)
        flags["level"] = args.level
    study, stored = read_with_settings(expanded(args.files), mapping_of(args))
    for name in args.append:
        study = study.extend(read(*expanded([name]), mapping=mapping_of(args)))
    for given in args.derive:
        name, sign, formula = given.partition("=")
        if not sign:
            raise InputError(
                f'--derive takes NAME=FORMULA, such as "Idle=1 - Busy"; got {given!r}.'
            )
        study = study.derive(name.strip(), formula)
    return View(study, stored | flags)
