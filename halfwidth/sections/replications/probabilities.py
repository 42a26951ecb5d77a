"""Probabilities and percentiles of the replications."""

import numpy as np

import analysis
from analysis import Quantile
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import ORANGE, RED, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.replications.smore import ABOUT_AVERAGES
from halfwidth.sections.replications.values import several_replications, unfinished
from halfwidth.sections.sources import NELSON
from halfwidth.view import View

PROBABILITIES = Method(
    "A probability is the share of replications at or below a value, with Wilson's interval. "
    "A percentile is one of the sorted values, and its interval runs between two others, "
    "chosen from the binomial distribution.",
    ("normal forms: p ± z · √(p(1 − p) / (n − 1)), times n for the ranks",),
    "Independent replications. Counts are whole, so coverage wavers around its level.",
    NELSON,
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
        PROBABILITIES,
        remarks=[f"The brackets are {view.confidence} intervals.", ABOUT_AVERAGES, view.deletion],
        doubts=view.doubts,
        cautions=[quantile.reason, approximate if rough else "", unfinished(view)],
        figures={"Ranks": ", ".join(map(str, quantile.ranks))} if quantile.reliable else {},
        charts=[chart.truth("x", view.truth())],
    )
