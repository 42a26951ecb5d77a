"""Charts of a whole experiment: the trade-off, the response against a control, every scenario."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.deciding.constraints import Constraint
from analysis.numeric import Floats, Indices
from halfwidth import text
from halfwidth.charts.chart import GREY, RED, Chart, faded, plain

LOGARITHMIC_FROM = 20  # the largest mean over the lower quartile, which would form one dot
CROWD = 12  # points, among which whiskers fade
PLOT_PIXELS, LETTER_PIXELS = (600, 170), 8
SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
}


@dataclass(frozen=True)
class Spans:
    """Means with their limits, which are NaN where there are none."""

    mean: Floats
    low: Floats
    high: Floats

    def at(self, places: Any) -> "Spans":
        return Spans(self.mean[places], self.low[places], self.high[places])

    def whiskers(self, colour: str, thickness: float = 1.6) -> dict[str, Any]:
        up, down = np.nan_to_num(self.high - self.mean), np.nan_to_num(self.mean - self.low)
        return {
            "array": up,
            "arrayminus": down,
            "color": colour,
            "thickness": thickness,
            "width": 0,
        }

    def said(self, place: int) -> str:
        mean, low, high = self.mean[place], self.low[place], self.high[place]
        span = f" ({text.number(low, 4)} to {text.number(high, 4)})" if high > low else ""
        return text.number(mean, 4) + span


def fit_axis(axis: dict[str, Any], means: Floats, also: Sequence[float] = ()) -> None:
    """Logarithmic where the means call for it. Its range is theirs: a whisker may run out of it."""
    values = np.append(means[np.isfinite(means)], also)
    if (
        len(values)
        and values.min() > 0
        and LOGARITHMIC_FROM * np.quantile(values, 0.25) < values.max()
    ):
        ends = np.log10([values.min(), values.max()])
        axis.update(type="log", range=ends + np.ptp(ends) * np.array([-0.1, 0.06]))
        axis.update(dtick="D2" if np.ptp(ends) < 3 else 1, tickformat=",~g")
        axis["title"]["text"] += ", log scale"


def draw_constraint(chart: Chart, axis: str, limit: Constraint) -> None:
    for place, figure in enumerate(limit.figures):
        chart.rule(axis, figure, "" if place else "Constraint", RED)


def trade_off(
    titles: tuple[str, str],
    names: Sequence[str],
    spans: tuple[Spans, Spans],
    groups: Mapping[str, tuple[Indices, str, str]],
    front: Indices,
    limit: Constraint,
    named: Sequence[int],
) -> Chart:
    """`groups` gives each legend entry's places, colour and symbol. `named` get a label."""
    chart, (x, y) = Chart("Trade-off", *titles, height=310), spans
    chart.points(
        x.mean[front],
        y.mean[front],
        "Best trade-offs",
        GREY,
        joined=True,
        size=15,
        symbol="circle-open",
    )
    chart.traces[-1].update(hoverinfo="skip", line={"color": GREY, "width": 1, "dash": "dot"})
    for group, (places, colour, symbol) in groups.items():
        if len(places):
            said = [f"{names[i]}: {y.said(i)} at {x.said(i)}" for i in places]
            size = 16 if symbol == "star" else 6 if colour == GREY or len(places) > CROWD else 9
            chart.points(
                x.mean[places], y.mean[places], group, colour, said, size=size, symbol=symbol
            )
            pale = faded(colour, 0.15 if len(places) > CROWD else 0.6)
            chart.traces[-1].update(
                hoverinfo="text",
                error_x=x.at(places).whiskers(pale),
                error_y=y.at(places).whiskers(pale),
            )
    draw_constraint(chart, "x", limit)
    fit_axis(chart.x, x.mean, limit.figures)
    fit_axis(chart.y, y.mean)
    if len(names) > CROWD and "range" not in chart.x:  # a few wide whiskers would squeeze them all
        ends = np.array([pick([*x.mean, *limit.figures]) for pick in (np.nanmin, np.nanmax)])
        near = 5 * (max(limit.figures) - ends[0])
        if limit.least == -math.inf and near > 0:  # or all that keep it would lie on its line
            ends[1] = min(ends[1], max(ends[0] + near, np.nanquantile(x.mean, 0.25)))
        chart.x["range"] = ends + (np.ptp(ends) or 1) * np.array([-0.05, 0.05])
    chart.x["zeroline"] = chart.y["zeroline"] = False
    _label(chart, x.mean[list(named)], y.mean[list(named)], [names[index] for index in named])
    return chart


def _label(chart: Chart, x: Floats, y: Floats, names: Sequence[str]) -> None:
    """Each name goes on the first side of its point where it covers no other name or point."""
    spots = np.column_stack([_shares(chart.x, x), _shares(chart.y, y)]) * PLOT_PIXELS
    boxes, sides = [(spot, np.array([6, 6])) for spot in spots], []
    labels = [text.shortened(name, 22) for name in names]
    for spot, label in zip(spots, labels, strict=True):
        half = np.array([LETTER_PIXELS * len(label) / 2, 7])
        centres = {side: spot + np.array(way) * (half + 8) for side, way in SIDES.items()}
        clashes = {
            side: sum((np.abs(centre - other) < half + size).all() for other, size in boxes)
            for side, centre in centres.items()
        }
        sides.append(min(clashes, key=clashes.__getitem__))
        boxes.append((centres[sides[-1]], half))
    looks = {"marker": {"size": 12, "opacity": 0}, "hoverinfo": "skip", "cliponaxis": False}
    bold = [f"<b>{plain(label)}</b>" for label in labels]
    chart.add("scatter", "", x=x, y=y, mode="markers+text", text=bold, textposition=sides, **looks)


def _shares(axis: Mapping[str, Any], values: Floats) -> Floats:
    """About how far along the axis each lies."""
    if not np.isfinite(values).any():
        return np.zeros(len(values))
    values = np.log10(values) if axis.get("type") == "log" else values
    low, high = axis.get("range", (np.nanmin(values), np.nanmax(values)))
    return np.nan_to_num((values - low) / (high - low or 1))


def add_spans(
    chart: Chart, x: Any, spans: Spans, name: str, colour: str, labels: Sequence[str], joined: bool
) -> None:
    said = [f"{label}: {spans.said(place)}" for place, label in enumerate(labels)]
    chart.points(x, spans.mean, name, colour, said, joined, size=8 if len(said) < 60 else 5)
    chart.traces[-1].update(hoverinfo="text", error_y=spans.whiskers(colour))
