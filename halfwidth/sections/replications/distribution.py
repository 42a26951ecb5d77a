"""Single customers or moments: their distribution, over all the replications."""

import numpy as np
import pandas as pd

from analysis import Interval, Kind, SeriesMeasure
from analysis.data.unserved import by_scenario
from analysis.numeric import round_step
from analysis.replications.observations import Distribution
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, Chart, faded
from halfwidth.charts.experiments import Spans
from halfwidth.finding import Finding, Method
from halfwidth.sections.replications.values import lacks_replications, unfinished
from halfwidth.view import View

PERCENTILES = (0.25, 0.5, 0.75, 0.9, 0.95, 0.99)

DISTRIBUTION = Method(
    "Each share is the total over all replications, of observations or of time, divided by their "
    "total size. Observations within a run lean on each other, so the interval comes from how the "
    "replications differ. A percentile's limits are those at the ends of its share's interval.",
    (
        "R = Σ total(j) / Σ size(j)",
        "interval: that for the mean of R + (total(j) − R · size(j)) / mean size",
    ),
    "Independent replications. Each bar's interval holds on its own.",
    "The ratio estimator, and Woodruff's interval for a percentile",
)


def lacks(view: View) -> str:
    every = isinstance(view.measure, SeriesMeasure)
    return lacks_replications(view) if every else "every observation"


def pooled(view: View) -> Distribution:
    series, warmup = view.series, view.warmup
    return view.memo.latest(
        "distribution",
        (series, warmup, view.level),
        lambda: Distribution.of(series, warmup, view.level),
    )


def _in_percent(share: Interval) -> str:
    mean, low, high = (
        text.supported(100 * each, max(100 * share.half_width, 1))
        for each in (share.mean, share.low, share.high)
    )
    return f"{mean}% ({low} to {high})"


def _with_limits(found: Interval, is_whole: bool) -> str:
    half = 0 if is_whole else found.half_width
    mean, low, high = (text.supported(each, half) for each in (found.mean, found.low, found.high))
    return f"{mean} ({low} to {high})"


def _chart(view: View, found: Distribution, limit: float, whole: str) -> Chart:
    edges, shares, is_whole = found.bars
    spans = Spans(*np.array([(each.mean, each.low, each.high) for each in shares]).T)
    width = edges[1] - edges[0]
    middles = edges[:-1] + (width - is_whole) / 2
    chart = Chart("Distribution", view.axis, f"Share of {whole}")
    chart.add(
        "bar",
        f"Share, with its {view.confidence} interval",
        x=middles,
        y=spans.mean,
        width=0.94 * width,
        marker={"color": faded(BLUE, 0.6)},
        error_y=spans.whiskers(GREY),
        hovertext=[
            f"From {text.number(x)}: {_in_percent(s)}" for x, s in zip(edges, shares, strict=False)
        ],
        hoverinfo="text",
    )
    chart.rule("x", limit + is_whole / 2, f"At most {text.number(limit)}", ORANGE)
    chart.y["tickformat"] = "~%"
    return chart


def distribution(view: View, ask: Ask) -> Finding:
    found = pooled(view)
    (edges, _, is_whole), (least, most) = found.bars, found.span
    step = max(round_step(edges[-1] - edges[0], 100), float(is_whole))
    start = round(found.quantile(0.8) / step) * step
    looks = {"step": step, "usual": float(edges[-1]), "exact": True}
    limit = ask.slider(
        view.key("at_most"), "At most", start, edges[0], max(most, edges[-1]), **looks
    )
    share = _in_percent(found.share_at_most(limit))
    tally = view.series.kind is Kind.TALLY
    whole = "observations" if tally else "the time"
    each = view.memo.get(
        ("percentiles", view.series, view.judge.assumptions),
        lambda: list(map(found.percentile, PERCENTILES)),
    )
    size = f"{found.sizes.sum():,.0f} observations in " if tally else ""
    return Finding(
        f"For {share} of {whole}, {view.name} is at most "
        f"{text.with_unit(text.number(limit), view.unit)}.",
        DISTRIBUTION,
        remarks=[
            f"From {size}{text.counted(len(found.sizes), 'replication')}. "
            f"The brackets are {view.confidence} intervals.",
            view.deletion,
            f"The last bar takes in everything up to {text.number(most, 3)}."
            * bool(most >= edges[-1]),
            "" if least < most else "It never varied.",
        ],
        doubts=view.doubts,
        cautions=[unfinished(view), by_scenario([view.scenario], view.name)],
        figures={
            f"{100 * p:g}th percentile": _with_limits(q, is_whole)
            for p, q in zip(PERCENTILES, each, strict=True)
            if p in (0.5, 0.9, 0.95)
        },
        charts=[_chart(view, found, limit, whole)],
        tables={
            "Percentiles of the observations": pd.DataFrame(
                {"Percentile": text.percent(p), "Value": q.mean, "Low": q.low, "High": q.high}
                for p, q in zip(PERCENTILES, each, strict=True)
            )
        },
    )
