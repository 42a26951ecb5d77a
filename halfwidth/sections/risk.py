"""Replications beyond the mean: spread, probabilities, shape and change over time."""

import numpy as np
import pandas as pd

import analysis
from analysis import InputError, Interval, Quantile, SummaryMeasure
from analysis.numeric import Floats
from analysis.traces import period_means
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, ORANGE, RED, Chart, faded
from halfwidth.charts.intervals import smore_plot
from halfwidth.finding import Finding
from halfwidth.sections.shared import (
    looks_normal,
    normality_chart,
    normality_table,
    several_replications,
)
from halfwidth.view import View

MOST_SMORES = 12
DRAWN_RUNS = 15
ABOUT_AVERAGES = (
    "These describe whole replications (a day's average, say), not single customers within one."
)


def _smore_samples(view: View) -> dict[str, Floats]:
    measures = {s.name: s.measures.get(view.name) for s in view.study.scenarios}
    samples = {
        name: measure.replications(view.warmup_of(measure)).values
        for name, measure in measures.items()
        if measure is not None and not isinstance(measure, SummaryMeasure)
    }
    return {name: values for name, values in samples.items() if len(values) > 1}


def smore(view: View, ask: Ask) -> Finding:
    values = several_replications(view)
    lower = ask.count("smore_lower", "Lower percentile", 25, 1, 49) / 100
    upper = ask.count("smore_upper", "Upper percentile", 75, 51, 99) / 100
    samples, every = {view.scenario.name: values}, _smore_samples(view)
    if len(every) > 1 and ask.toggle("smore_all", "Across scenarios", True):
        samples |= every
    plots = {name: (analysis.smore(v, lower, upper, view.level), v) for name, v in samples.items()}
    drawn = dict(list(plots.items())[:MOST_SMORES])
    plot, predicted = plots[view.scenario.name][0], analysis.prediction_interval(values, view.level)
    table = pd.DataFrame(
        {
            "Scenario": name,
            "Minimum": p.minimum,
            "Lower percentile": p.lower.value,
            "Median": p.median,
            "Upper percentile": p.upper.value,
            "Maximum": p.maximum,
            "Mean": p.mean.mean,
            "Half-width": p.mean.half_width,
        }
        for name, (p, _) in plots.items()
    )
    return Finding(
        f"The mean of {view.name} lies in {text.limits(plot.mean, view.unit)} "
        "(error), but the next "
        f"replication could be anywhere from {text.limits(predicted, view.unit)} (risk).",
        "smore",
        remarks=[
            f"Both are {view.confidence} intervals; the second assumes normal replications.",
            ABOUT_AVERAGES,
            plot.lower.reason or plot.upper.reason,
            f"The first {MOST_SMORES} scenarios are drawn." if len(plots) > MOST_SMORES else "",
        ],
        doubts=view.doubts,
        cautions=[]
        if looks_normal(values)
        else ["The replications do not look normal, so judge the risk by the percentiles instead."],
        charts=[smore_plot(view.axis, drawn, [view.truth(view.study[name]) for name in drawn])],
        tables={"SMORE figures": table},
    )


def _quantile_sentence(view: View, found: Quantile) -> str:
    span = (
        f" ({text.number(found.low, 4)} to {text.number(found.high, 4)})" if found.reliable else ""
    )
    value = text.with_unit(text.number(found.value, 4), view.unit)
    return f"{text.percent(found.probability)} of replications come to at most {value}{span}."


def probabilities(view: View, ask: Ask) -> Finding:
    values = several_replications(view)
    threshold = ask.number(
        view.key("threshold"), "At most", text.handy(float(np.median(values)), 3)
    )
    probability = ask.count("quantile", "Percentile", 75, 1, 99) / 100
    rough = ask.toggle("normal_forms", "Use the normal forms", False, "As in Nelson's slides.")
    share = analysis.probability_interval(
        values, threshold, view.level, "normal" if rough else "wilson"
    )
    quantile = analysis.quantile_interval(
        values, probability, view.level, "normal" if rough else "exact"
    )
    chart = Chart("Distribution of the replications", view.axis, "Share at or below")
    chart.line(
        np.sort(values), np.arange(1, len(values) + 1) / len(values), "Replications", shape="hv"
    )
    chart.line(
        [threshold] * 2, [share.low, share.high], "Interval for the probability", ORANGE, width=5
    )
    if quantile.reliable:
        chart.line(
            [quantile.low, quantile.high],
            [probability] * 2,
            "Interval for the percentile",
            RED,
            width=5,
        )
    chart.y["tickformat"] = ".0%"
    approximate = (
        "The normal forms are approximations: with few replications or rare events "
        "they cover too seldom."
    )
    return Finding(
        f"The chance that a replication's {view.name} is at most "
        f"{text.with_unit(text.number(threshold), view.unit)} is {share.mean:.0%} "
        f"({share.low:.0%} to {share.high:.0%}). {_quantile_sentence(view, quantile)}",
        "probabilities",
        remarks=[f"The brackets are {view.confidence} intervals.", ABOUT_AVERAGES],
        doubts=view.doubts,
        cautions=[quantile.reason, approximate if rough else ""],
        figures={"Ranks": ", ".join(map(str, quantile.ranks))} if quantile.reliable else {},
        charts=[chart.truth("x", view.truth())],
    )


def normality(view: View, ask: Ask) -> Finding:
    values = several_replications(view)
    test = analysis.normality_tests(values)
    usual = analysis.mean_interval(values, view.level)
    figures = {"t interval": text.limits(usual)}
    try:
        resampled: Interval = analysis.bootstrap_interval(values, view.level)
        figures["Bootstrap interval"] = text.limits(resampled)
        way_out = f"Prefer the bootstrap interval, {text.limits(resampled, view.unit)}."
    except InputError as error:
        way_out = str(error)
    p = text.p_value(test.p_values["Shapiro-Wilk"])
    return Finding(
        f"Nothing speaks against normal replications (Shapiro-Wilk {p}), so the t interval stands."
        if test.normal
        else f"The replications do not look normal (Shapiro-Wilk {p}). {way_out}",
        "normality",
        remarks=["With under 20 replications the tests detect only gross departures."]
        if len(values) < 20
        else [],
        doubts=view.doubts,
        figures=figures,
        charts=[normality_chart(test, view.axis).truth("y", view.truth())],
        tables={"Normality tests": normality_table(test)},
        write_up=f"Normality of the replications was checked with the Shapiro-Wilk test ({p}).",
    )


def over_time(view: View, ask: Ask) -> Finding:
    series = view.series
    several_replications(view)
    shortest = min(len(run.values) for run in series.runs)
    periods = ask.count(view.key("periods"), "Periods", int(np.clip(shortest // 4, 4, 40)), 2, 200)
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
        "over_time",
        remarks=[
            "The band holds for each period alone, among the replications that have data in it. "
            "The whole run is shown, with any warm-up."
        ],
        charts=[chart.truth("y", view.truth())],
        tables={
            "Mean over time": pd.DataFrame(
                {"Time": middles, "Mean": band.means, "Half-width": band.half_widths}
            )
        },
    )
