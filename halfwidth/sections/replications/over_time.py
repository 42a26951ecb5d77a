"""The mean as the run goes on, and at each time of its cycle."""

import numpy as np
import pandas as pd

import analysis
from analysis import SeriesMeasure
from analysis.replications.intervals import period_means
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, Chart, faded
from halfwidth.finding import Finding, Method
from halfwidth.sections.cycle import ask_period
from halfwidth.sections.replications.cycle_profile import through_the_cycle
from halfwidth.sections.replications.values import several_replications
from halfwidth.sections.sources import CURRIE
from halfwidth.view import View

DRAWN_RUNS = 15
MOST_STRETCHES = 200

OVER_TIME = Method(
    "Divide the run into equal parts, take each replication's mean in each, and form a t "
    "interval across the replications.",
    ("in each part: mean ± t(n − 1) · S / √n",),
    "Independent replications, with enough observations in each part.",
    f"{CURRIE}, 4",
)


def lacks(view: View) -> str:
    if not isinstance(view.measure, SeriesMeasure):
        return "every observation"
    suits = len(view.measure.runs) > 1 or view.judge.period(view.measure)
    return "" if suits else "several replications"


def over_time(view: View, ask: Ask) -> Finding:
    series = view.series
    shortest = min(len(run.values) for run in series.runs)
    usual = int(np.clip(shortest // 4, 4, 40))
    cycle = view.judge.settling(series).cycle if view.judge.period(series) else None
    try:
        if cycle is None:
            return _through_the_run(view, ask, usual)
        finding = through_the_cycle(view, ask, cycle)
        if len(series.runs) > 1:
            cycles = round(cycle.left_after(0))
            trend = _through_the_run(view, ask, cycles if 4 <= cycles <= MOST_STRETCHES else usual)
            finding.charts += trend.charts
            finding.tables |= trend.tables
        return finding
    finally:
        ask_period(view, ask)


def _through_the_run(view: View, ask: Ask, usual: int) -> Finding:
    series = view.series
    several_replications(view)
    periods = ask.count(view.key("periods"), "Parts of the run", usual, 2, MOST_STRETCHES)
    band = analysis.mean_over_time(series, periods, view.level)
    chart = Chart("Mean over time", view.clock, view.axis)
    middles, table = period_means(series, periods)
    for index, row in enumerate(table[:DRAWN_RUNS]):
        chart.line(middles, row, "" if index else "Replications", faded(GREY, 0.4), width=1)
    chart.band(
        middles,
        band.means - band.half_widths,
        band.means + band.half_widths,
        f"{view.confidence} band",
    )
    chart.line(middles, band.means, "Mean", width=3)
    peak = int(np.nanargmax(band.means))
    return Finding(
        f"On average {view.name} is highest around "
        f"{view.duration(text.handy(middles[peak], 3))}, at "
        f"{text.with_unit(text.supported(band.means[peak], band.half_widths[peak]), view.unit)}.",
        OVER_TIME,
        remarks=[
            "The band holds for each part alone, among the replications that have data in it. "
            "The whole run is shown, with any warm-up."
        ],
        charts=[chart.truth("y", view.truth())],
        tables={
            "Mean over time": pd.DataFrame(
                {"Time": middles, "Mean": band.means, "Half-width": band.half_widths}
            )
        },
    )
