"""How an analysis gets its settings: from a control on a page, or silently in a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from analysis.saved.settings import Settings, stored_number


@dataclass(frozen=True)
class Control:
    """A slider reaches `usual` at most; with `exact`, a number box beside it reaches `high`.

    The chart follows a slider's thumb, unless its analysis is too slow for it to be `live`.
    """

    kind: Literal["slider", "box", "toggle", "choice", "choices", "button"]
    name: str
    label: str
    value: Any
    low: float | None = None
    high: float | None = None
    step: float | None = None
    usual: float | None = None
    exact: bool = False
    live: bool = True
    options: Sequence[Any] = ()
    help: str | None = None
    main: bool = False  # the button that most users should press


class Ask:
    """Answers with the user's setting, brought within bounds, or else with the default."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.asked: list[Control] = []

    def show(self, control: Control) -> None:
        self.asked.append(control)

    def _bounded(self, name: str, default: float, low: float | None, high: float | None) -> float:
        value = stored_number(self.settings, name, default)
        value = value if high is None else min(value, high)
        return value if low is None else max(value, low)

    def slider(
        self, name: str, label: str, default: float, low: float, high: float, **looks: Any
    ) -> float:
        value = float(self._bounded(name, default, low, high))
        self.show(Control("slider", name, label, value, float(low), float(high), **looks))
        return value

    def count(self, name: str, label: str, default: int, low: int, high: int, **looks: Any) -> int:
        high = max(low, high)
        value = int(self._bounded(name, default, low, high))
        self.show(Control("slider", name, label, value, low, high, **looks))
        return value

    def number(
        self, name: str, label: str, default: float, low: float | None = None, **looks: Any
    ) -> float:
        value = float(self._bounded(name, default, low, None))
        self.show(Control("box", name, label, value, None if low is None else float(low), **looks))
        return value

    def whole(self, name: str, label: str, default: int, low: int, **looks: Any) -> int:
        value = int(self._bounded(name, default, low, 10**12))
        self.show(Control("box", name, label, value, low, 10**12, **looks))
        return value

    def toggle(self, name: str, label: str, default: bool, help: str | None = None) -> bool:
        value = bool(self.settings.get(name, default))
        self.show(Control("toggle", name, label, value, help=help))
        return value

    def choice(
        self, name: str, label: str, options: Sequence[str], default: str = "", **looks: Any
    ) -> str:
        stored = self.settings.get(name)
        value = next(each for each in (stored, default, options[0]) if each in options)
        self.show(Control("choice", name, label, value, options=options, **looks))
        return str(value)

    def choices(
        self, name: str, label: str, options: Sequence[str], default: Sequence[str]
    ) -> list[str]:
        stored = self.settings.get(name)
        value = [x for x in (stored if isinstance(stored, list) else default) if x in options]
        self.show(Control("choices", name, label, value, options=options))
        return value

    def button(self, name: str, label: str, value: Any, main: bool = False) -> None:
        """Offers to set `name` to `value`."""
        self.show(Control("button", name, label, value, main=main))
