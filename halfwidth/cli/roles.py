"""The flags that say how a table is read, and a doubt with the flags that answer it."""

import argparse
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # importing analysis is slow, and --help must answer at once
    from analysis import ColumnMapping

_BARE = re.compile(r"[\w=.+-]+")
_NUMBERS = {"header_row": int, "end_time": float}
_TRUTHS = {"true": True, "false": False}


def add_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--role",
        action="append",
        default=[],
        metavar="COLUMN=ROLE",
        help="what a column is: parameter, run, time, order, group, result, half-width, low, "
        "high, count or ignore",
    )
    command.add_argument(
        "--kind",
        help="what a row is: tally, time-persistent, per-replication, cumulative or summary",
    )
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="FIELD=VALUE",
        help="another field of the column mapping, such as missing=-1 or sheet=Results",
    )


def mapping_of(args: argparse.Namespace) -> "ColumnMapping":
    from analysis import ColumnMapping, InputError

    roles = {}
    for each in args.role:
        column, _, role = each.rpartition("=")
        if not column:
            raise InputError(f"--role takes COLUMN=ROLE, such as Servers=parameter; got {each!r}.")
        roles[column] = role.strip().lower()
    flagged = ColumnMapping(roles=roles or None, kind=args.kind and args.kind.lower())
    return flagged.over(ColumnMapping(**_fields(args.set)))


def _fields(settings: Sequence[str]) -> dict[str, Any]:
    """A field that holds several values is given once for each, or with nothing for none."""
    from analysis import ColumnMapping, InputError
    from analysis.readers.overrides import LISTS

    known = [name for name in vars(ColumnMapping()) if name not in ("roles", "differences")]
    fields: dict[str, Any] = {}
    for each in settings:
        name, is_set, value = each.partition("=")
        if not is_set or (name := name.replace("-", "_")) not in known:
            raise InputError(
                f"--set takes FIELD=VALUE; got {each!r}. The fields are {', '.join(known)}."
            )
        if name in (*LISTS, "missing"):
            fields[name] = [*fields.get(name, ()), *filter(None, [value])]
        else:
            fields[name] = _typed(name, value)
    return fields


def _typed(name: str, value: str) -> object:
    """What cannot be converted stays text, and the mapping says what it wants instead."""
    try:
        return _TRUTHS[value.lower()] if name == "day_first" else _NUMBERS.get(name, str)(value)
    except (KeyError, ValueError):
        return value


def flags_for(mapping: "ColumnMapping") -> list[str]:
    """The arguments that `mapping_of` turns back into this mapping."""
    flags = []
    for name, value in mapping.stated().items():
        if name == "roles":
            pairs = [("--role", f"{column}={role}") for column, role in value.items()]
        elif name == "kind":
            pairs = [("--kind", value)]
        else:
            values = (value or [""]) if isinstance(value, tuple) else [value]
            pairs = [("--set", f"{name}={each}") for each in values]
        for flag, text in pairs:
            flags += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return flags


def _quoted(argument: str) -> str:
    """Double quotes serve every shell, but all except cmd still expand $ and ` inside them."""
    if _BARE.fullmatch(argument):
        return argument
    if re.search(r'[$`"]', argument) and "'" not in argument:
        return f"'{argument}'"
    return '"' + re.sub(r'([$`"])', r"\\\1", argument) + '"'


def doubt_lines(doubts: Sequence[str]) -> Iterator[str]:
    for doubt in doubts:
        yield f"Doubt: {doubt}"
        for place, (words, answer) in enumerate(getattr(doubt, "answers", {}).items()):
            flags = " ".join(map(_quoted, flags_for(answer)))
            yield f"  {words}{' (in use)' * (not place)}: {flags}"
    if any(getattr(doubt, "answers", None) for doubt in doubts):
        yield "Add one answer's flags, or say what each column is with --role COLUMN=ROLE."
