"""A chart as it would be at other settings, for the browser to draw while a slider is dragged.

A frame comes from the very function that makes the page, so it is exact, and is worked out only
when the browser asks for it.
"""

import secrets
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from analysis import InputError
from analysis.numeric import round_step, rounded_up
from analysis.saved.settings import UNTIMED_WARMUP, Settings
from halfwidth.ask import Ask
from halfwidth.charts.thinning import Span
from halfwidth.finding import Finding, Section
from halfwidth.ui import markup
from halfwidth.view import View

PLACES_FOR_A_CUT = 200  # at least, across the plot


@dataclass(eq=False)
class Stage:
    """An analysis that is on show. Only the page that shows it knows its `token`."""

    section: Section
    view: View
    token: str = field(default_factory=secrets.token_urlsafe)
    movable: set[str] = field(default_factory=set)  # the settings of its sliders and its cut

    def __post_init__(self) -> None:
        _stages[self.token] = self

    def understood(self, asked: object) -> tuple[int, Settings, Span | None]:
        """The arguments of `frame`, from the browser's JSON.

        It sends only the number that is being dragged, since the server has the other settings.
        """
        match asked:
            case {"place": int(place), **rest} if place >= 0:
                zoom = rest.pop("zoom", None)
                changes = pointed_at(rest.pop("cut")) if "cut" in rest else rest.pop("settings", {})
                if (
                    not rest
                    and isinstance(changes, dict)
                    and changes.keys() <= self.movable
                    and _are_numbers(*changes.values())
                    and (zoom is None or (isinstance(zoom, list) and len(zoom) == 2))
                    and _are_numbers(*zoom or ())
                ):
                    return place, changes, zoom and [float(end) for end in zoom]
        raise InputError("This is no request for a frame.")

    def frame(self, place: int, changes: Settings, zoom: Span | None = None) -> dict[str, Any]:
        """Leaves the settings as they are: only a release changes them."""
        view = self.view.changed(changes)
        finding = self.section.find(view, Ask(view.settings))
        return {**words(finding, view), "figure": finding.charts[place].as_json(zoom)}


_stages: WeakValueDictionary[str, Stage] = WeakValueDictionary()


def stage_of(token: str) -> Stage | None:
    return _stages.get(token)


def words(finding: Finding, view: View) -> dict[str, str]:
    return {
        "verdict": markup.verdict_html(finding, view.study.doubts),
        "figures": markup.figures_html(finding.figures),
    }


def _are_numbers(*values: Any) -> bool:
    return all(type(each) in (int, float) and abs(each) <= sys.float_info.max for each in values)


def pointed_at(cut: object) -> Settings:
    """A round value for a cut that the browser puts at `x`, on a plot that is `span` wide."""
    match cut:
        case {"setting": str(setting), "x": x, "span": span} if _are_numbers(x, span):
            with suppress(ArithmeticError, ValueError):
                step = round_step(span, PLACES_FOR_A_CUT)
                unit = max(step, setting == UNTIMED_WARMUP)
                return {setting: rounded_up(max(0, x - step / 2), unit)}
    raise InputError("This is no place for a cut.")
