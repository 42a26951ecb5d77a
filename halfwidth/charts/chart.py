"""A chart under construction, with the one palette and the marks that all charts share."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from analysis.numeric import Floats
from halfwidth.charts.thinning import thinned

# Okabe and Ito's colour-blind-safe set, with a blue light enough for the dark theme.
BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY = (
    "#2A7FC9",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#8B929C",
)
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY)
HEIGHT = 380


def plain(name: str) -> str:
    """Plotly reads tags in every label."""
    return html.escape(name, quote=False)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


class Chart:
    """Collects plain dictionaries: Plotly's own checked objects cost more than the statistics."""

    def __init__(self, title: str, x_title: str, y_title: str, height: int = HEIGHT) -> None:
        self.title = title
        self.click_sets = ""  # the setting that a click on the chart sets to its x
        self.traces: list[dict[str, Any]] = []
        self.x: dict[str, Any] = {"title": {"text": plain(x_title)}, "automargin": True}
        self.y: dict[str, Any] = {"title": {"text": plain(y_title)}, "automargin": True}
        self.layout: dict[str, Any] = {
            "height": height,
            # Room for the usual labels: Plotly draws everything again if it must make more.
            "margin": {"l": 76, "r": 30, "t": 44, "b": 60},
            "modebar": {"orientation": "v"},
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
            "showlegend": True,
            "hovermode": "closest",
            "xaxis": self.x,
            "yaxis": self.y,
            "shapes": [],
        }

    def figure(self) -> go.Figure:
        return go.Figure({"data": self.traces, "layout": self.layout}, _validate=False)

    def add(self, kind: str, name: str, **properties: Any) -> None:
        self.traces.append(
            {"type": kind, "name": plain(name), "showlegend": bool(name), **properties}
        )

    def line(self, x: Any, y: Any, name: str, colour: str = BLUE, **style: Any) -> None:
        x, y = thinned(np.asarray(x), np.asarray(y))
        self.add(
            "scatter",
            name,
            x=x,
            y=y,
            mode="lines",
            line={"color": colour, "width": 2.2, **style},
        )

    def points(
        self,
        x: Any,
        y: Any,
        name: str,
        colour: str = BLUE,
        labels: Sequence[str] = (),
        joined: bool = False,
        **marker: Any,
    ) -> None:
        if not labels:
            x, y = thinned(np.asarray(x), np.asarray(y))
        self.add(
            "scatter",
            name,
            x=x,
            y=y,
            mode="lines+markers" if joined else "markers",
            marker={"color": colour, "size": 8, **marker},
            line={"color": colour},
            hovertext=[plain(label) for label in labels],
        )

    def band(self, x: Floats, low: Floats, high: Floats, name: str, colour: str = BLUE) -> None:
        known = np.isfinite(low)
        (x_high, high), (x_low, low) = (thinned(x[known], edge[known]) for edge in (high, low))
        self.add(
            "scatter",
            name,
            x=np.concatenate([x_high, x_low[::-1]]),
            y=np.concatenate([high, low[::-1]]),
            mode="lines",
            fill="toself",
            fillcolor=faded(colour, 0.2),
            line={"width": 0},
            hoverinfo="skip",
        )

    def _shape(self, kind: str, name: str, axis: str, span: Sequence[float], **style: Any) -> None:
        """A line or strip at `span` on one axis, across the whole of the other."""
        other = "y" if axis == "x" else "x"
        self.layout["shapes"].append(
            {
                "type": kind,
                "name": plain(name),
                "showlegend": bool(name),
                f"{axis}0": span[0],
                f"{axis}1": span[1],
                f"{other}ref": "paper",
                f"{other}0": 0,
                f"{other}1": 1,
                **style,
            }
        )

    def rule(self, axis: str, at: float, name: str, colour: str = GREY, dash: str = "dash") -> None:
        self._shape("line", name, axis, (at, at), line={"color": colour, "width": 2, "dash": dash})

    def strip(self, axis: str, low: float, high: float, name: str, colour: str = GREY) -> None:
        style = {"fillcolor": faded(colour, 0.18), "line": {"width": 0}, "layer": "below"}
        self._shape("rect", name, axis, (low, high), **style)

    def truth(self, axis: str, value: float | None) -> "Chart":
        if value is not None:
            self.rule(axis, value, "True mean", GREEN, "dot")
        return self

    def rows(self, names: Sequence[str]) -> None:
        """Names down the side, at y = 0, 1, 2... from the top. As ticks, "001" stays text."""
        self.y.update(
            tickmode="array",
            tickvals=list(range(len(names))),
            ticktext=[plain(name) for name in names],
            range=[len(names) - 0.4, -0.6],
            showgrid=False,
            zeroline=False,
        )
        self.x["showgrid"] = True
