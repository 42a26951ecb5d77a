"""Pieces of the sentences in notes and refusals."""

from collections.abc import Iterable
from functools import partial

from analysis.notes import Topic, warning

lost = partial(warning, kind=Topic.LOST_DATA)
suspect = partial(warning, kind=Topic.SUSPECT_DATA)


def quoted(text: str) -> str:
    """Text from a file, on one line and of bounded length."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= 60 else f'"{line[:57]}..."'


def listed(names: Iterable[str], most: int = 5) -> str:
    items = list(names)
    shown = [quoted(name) for name in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
