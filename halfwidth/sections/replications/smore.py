"""Error beside risk: the SMORE plot."""

from collections.abc import Mapping

import pandas as pd

import analysis
from analysis import ReplicationMean, Smore, SummaryMeasure
from analysis.numeric import Floats
from analysis.replications.mean import Shape
from analysis.replications.risk import normal_range_fits
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import smore_plot
from halfwidth.finding import Finding, Method
from halfwidth.sections.replications.values import several_replications, unfinished
from halfwidth.sections.replications.wording import bounds
from halfwidth.sections.sources import NELSON
from halfwidth.view import View

MOST_SMORES = 12
ABOUT_AVERAGES = (
    "These describe whole replications (a day's average, say), not single customers within one."
)
NOT_NORMAL = "The normal range for the next replication fits badly here: go by the percentiles."

SMORE = Method(
    "Error is how well the mean is known, and more replications remove it. Risk is how much "
    "one replication varies, and it stays. The plot shows both, as Simio's does.",
    ("confidence: mean ± t · S / √n", "prediction: mean ± t · S · √(1 + 1/n)"),
    "Independent replications. The prediction interval needs them normal; percentiles do not.",
    NELSON,
)


def _set_aside(view: View) -> Mapping[str, str]:
    return {} if view.work.include_all else view.judge.stuck(view.name)


def _smore_samples(view: View) -> dict[str, Floats]:
    measures = {
        s.name: s.measures.get(view.name)
        for s in view.study.scenarios
        if s.name not in _set_aside(view)
    }
    samples = {
        name: measure.replications(view.judge.warmup_of(measure)).values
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
    plots = {name: analysis.smore(v, lower, upper, view.level) for name, v in samples.items()}
    means = {name: analysis.replication_mean(v, view.level) for name, v in samples.items()}
    drawn = {name: (plots[name], means[name], samples[name]) for name in list(plots)[:MOST_SMORES]}
    plot, mean = plots[view.scenario.name], means[view.scenario.name]
    predicted = analysis.prediction_interval(values, view.level)
    table = pd.DataFrame(
        {
            "Scenario": name,
            "Minimum": p.minimum,
            "Lower percentile": p.lower.value,
            "Median": p.median,
            "Upper percentile": p.upper.value,
            "Maximum": p.maximum,
            "Mean": p.mean.mean,
            "Low": means[name].low,
            "High": means[name].high,
            "t half-width": p.mean.half_width,
        }
        for name, p in plots.items()
    )
    aside = text.listed([name for name in _set_aside(view) if name not in samples], 3)
    varies = mean.shape is not Shape.IDENTICAL
    return Finding(
        _verdict(view, plot, mean),
        SMORE,
        remarks=[
            ABOUT_AVERAGES,
            view.deletion,
            plot.lower.reason or plot.upper.reason if varies else "",
            NOT_NORMAL if varies and not normal_range_fits(values, predicted) else "",
            f"The first {MOST_SMORES} scenarios are drawn." if len(plots) > MOST_SMORES else "",
        ],
        doubts=view.doubts,
        cautions=[
            unfinished(view),
            f"Set aside, since many entities never leave: {aside}." if aside else "",
        ],
        figures={
            "Range seen": f"{text.number(plot.minimum, 4)} to {text.number(plot.maximum, 4)}",
            f"Next replication, if normal ({view.confidence})": text.limits(predicted),
        }
        if varies
        else {},
        charts=[smore_plot(view.axis, drawn, [view.truth(view.study[name]) for name in drawn])],
        tables={"SMORE figures": table},
    )


def _verdict(view: View, plot: Smore, mean: ReplicationMean) -> str:
    if mean.shape is Shape.IDENTICAL:
        return f"{view.name} never varied. {mean.reason}"
    if mean.shape is Shape.ZERO_ONE:
        risk = f"{view.name} is 1 in {text.percent(mean.mean, 3)} of replications"
    else:
        share = text.percent(plot.upper.probability - plot.lower.probability)
        low, high = (text.number(each.value, 4) for each in (plot.lower, plot.upper))
        span = text.with_unit(low if low == high else f"from {low} to {high}", view.unit)
        risk = f"In the middle {share} of replications, {view.name} is {span}"
    return f"{risk} (risk). Its mean is {bounds(mean)}, with {view.confidence} confidence (error)."
