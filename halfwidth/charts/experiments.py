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
        chart.rule(axis, figure, "" if place else "Limit", RED)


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
        "Unbeaten on both",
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
    labels = [f"<b>{plain(text.shortened(names[place], 22))}</b>" for place in named]
    at = {"x": x.mean[list(named)], "y": y.mean[list(named)]}
    chart.add(
        "scatter",
        "",
        **at,
        mode="text",
        text=labels,
        textposition="top center",
        hoverinfo="skip",
        cliponaxis=False,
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
    return chart


def add_spans(
    chart: Chart, x: Any, spans: Spans, name: str, colour: str, labels: Sequence[str], joined: bool
) -> None:
    said = [f"{label}: {spans.said(place)}" for place, label in enumerate(labels)]
    chart.points(x, spans.mean, name, colour, said, joined, size=8 if len(said) < 60 else 5)
    chart.traces[-1].update(hoverinfo="text", error_y=spans.whiskers(colour))
