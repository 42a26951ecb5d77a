"""The one error that the package raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Data that cannot be read or analysed. The message names the cause and the way out."""


def nearest(name: str, known: Iterable[str]) -> str:
    """A question that offers the known name most like `name`; "" if none is near."""
    by_spelling, typed = {each.casefold(): each for each in known}, name.casefold()[:200]
    close = get_close_matches(typed, by_spelling, 1) or [n for n in by_spelling if typed in n]
    return f"Did you mean “{by_spelling[close[0]]}”?" if close else ""
