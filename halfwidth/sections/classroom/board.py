"""The controls and the large chart that the demonstrations share."""

from analysis.saved.settings import stored_number
from halfwidth.ask import Ask
from halfwidth.charts.chart import Chart

HEIGHT = 440


def ask_seed(ask: Ask) -> int:
    seed = abs(int(stored_number(ask.settings, "class_seed", 6)))
    ask.button("class_seed", "New random numbers", seed + 1)
    return seed


def ask_level(ask: Ask, live: bool = True) -> float:
    return ask.count("class_level", "Confidence (%)", 95, 50, 99, live=live) / 100


def large_chart(title: str, x_title: str, y_title: str) -> Chart:
    chart = Chart(title, x_title, y_title, HEIGHT)
    for axis in (chart.x, chart.y):
        axis["title"]["font"], axis["tickfont"] = {"size": 18}, {"size": 16}
    chart.layout["legend"]["font"] = {"size": 16}
    return chart


def second_panel(chart: Chart, x_title: str, y_title: str) -> None:
    chart.x["domain"] = [0, 0.45]
    font = chart.x["title"]["font"]
    chart.layout["xaxis2"] = {
        **chart.x,
        "domain": [0.57, 1],
        "anchor": "y2",
        "title": {"text": x_title, "font": font},
    }
    chart.layout["yaxis2"] = {**chart.y, "anchor": "x2", "title": {"text": y_title, "font": font}}
