"""Steady-state percentiles."""

import pandas as pd

import analysis
from analysis import Interval, RunInterval, Steps
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.long_run import about_run, doubts_on, long_run
from halfwidth.sections.replications.distribution import DISTRIBUTION, pooled
from halfwidth.view import View

RUN_QUANTILE = Method(
    "Take the percentile q of the whole run and of each of 10 sections. The sections' "
    "spread around q gives the error. The limits also take in the percentiles at the ends of an "
    "interval for the share beyond q, which follows skew. For counts, "
    "the limits are rounded outwards.",
    ("q ± t(9) · √(Σ (q(j) − q)² / (10 · 9))",),
    "Sections are long enough to be independent, and each has seen the tail.",
    "The method of sectioning, and Woodruff's",
)


def lacks(view: View) -> str:
    return "a measure that is no formula" if view.name in view.scenario.formulas else ""


def quantiles(view: View, ask: Ask) -> Finding:
    """From all the replications, where there are several."""
    long = long_run(view, ask) if len(view.series.runs) == 1 else None
    probability = ask.slider("run_quantile", "Percentile", 90, 1, 99.9, step=0.1, exact=True) / 100

    def at(share: float) -> Interval:
        if long is None:
            return pooled(view).percentile(share)
        data = view.memo.get(("observations", long), lambda: long.observations)
        key = ("quantile", long, share)
        return view.memo.get(key, lambda: analysis.steady_state_quantile(data, share, view.level))

    doubts = doubts_on(view, long) if long else view.doubts
    basis = f"From all {len(view.series.runs):,} replications."
    found = at(probability)
    each = {share: at(share) for share in sorted({0.25, 0.5, 0.75, 0.9, 0.95, probability})}
    rows = [
        Row(
            text.percent(share),
            q.mean,
            q.low,
            q.high,
            f"{view.confidence} interval",
            bool(_reason(q) or any(doubts)),
        )
        for share, q in each.items()
    ]
    value = text.with_unit(text.supported(found.mean, found.half_width), view.unit)
    share_of = "of the time," if isinstance(view.series.runs[0], Steps) else "of observations,"
    return Finding(
        f"For {text.percent(probability)} {share_of} {view.name} is at most {value} "
        f"({view.confidence} interval: {text.limits(found)}).",
        RUN_QUANTILE if long else DISTRIBUTION,
        remarks=[
            "This describes single customers or moments, not the averages of replications.",
            view.deletion,
            *(about_run(view, long)[:1] if long else [basis]),
        ],
        doubts=[_reason(found), *doubts],
        cautions=["A run meets few values this far out, so this interval may cover too seldom."]
        if probability > 0.95
        else [],
        charts=[
            interval_rows("Steady-state percentiles", view.axis, rows).truth("x", view.truth())
        ],
        tables={
            "Steady-state percentiles": pd.DataFrame(
                {"Percentile": r.name, "Value": r.mean, "Low": r.low, "High": r.high} for r in rows
            )
        },
    )


def _reason(found: Interval) -> str:
    return found.reason if isinstance(found, RunInterval) else ""
