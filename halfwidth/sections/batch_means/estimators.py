"""Other ways to a half-width, ARENA's among them."""

import numpy as np
import pandas as pd

import analysis
from analysis import InputError, Interval, Steps
from analysis.judging.single_run import LongRun
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.long_run import (
    ask_size,
    batched,
    doubts_on,
    left_over,
    long_run,
    stored_in_cycles,
)
from halfwidth.sections.sources import ARENA_NOTES
from halfwidth.view import View

ESTIMATORS = Method(
    "Two more ways to the variance of the mean: add up the autocovariances c(j), or start a "
    "batch of m at every observation.",
    (
        "autocovariances: [c(0) + 2 Σ (1 − j/n) · c(j)] / n, for j up to the lag",
        "overlapping: m / (n − m) · the mean of (batch mean − mean)²",
    ),
    "The lag or batch outlasts the correlation, and the lag is under a quarter of the run.",
    f"{ARENA_NOTES}, 11.5.3",
)
ARENA = Method(
    "ARENA starts with 20 batches of 16 observations (or of 0.25 units of time), and merges "
    "them in pairs whenever there are 40. It prints “Insufficient” below 320 observations "
    "(or 320 changes and 5 units of time), and “Correlated” when von Neumann's test rejects.",
    ("mean ± t(k − 1) · S / √k at 95%, for 20 to 39 batches",),
    "ARENA does not document the level of its test. This uses 5%, so borderline runs may differ.",
    "ARENA's rule for the half-widths in its reports",
)


def _ask_lag(view: View, ask: Ask, long: LongRun) -> int:
    most = len(long.trace) // 4
    lag = long.batch_sizes[0] if long.batch_sizes else most
    name, label, fewest = "summed_lags", "Autocovariances up to lag", 10
    if long.cycle:
        name, label, fewest = "summed_cycles", f"{label} ({batched(view, long)})", 1
    start = stored_in_cycles(view, long, "summed_lags") or max(fewest, 2 * lag)
    usual = max(100, 10 * lag)
    return ask.count(view.key(name), label, start, 1, most, usual=usual, exact=True)


def estimators(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    values, size = long.trace.values, ask_size(view, ask, long)
    lag = _ask_lag(view, ask, long)
    manual = analysis.batch_means(values, size, view.level)
    small = long.too_small(manual, size)
    overlapping = analysis.overlapping_batch_means(values, size, view.level)
    found: dict[str, tuple[Interval, str]] = {
        "Automatic": (long.automatic, ""),
        "Batch means": (manual, small),
        "Overlapping batches": (overlapping, overlapping.reason or small),
    }
    if not long.automatic.reliable:
        del found["Automatic"]
    cautions = []
    try:
        summed = view.memo.get(
            ("summed", long, lag),
            lambda: analysis.autocovariance_interval(values, lag, view.level),
        )
        early = (
            "The sum stops before the correlation dies out."
            if not long.outlasts_correlation(lag)
            else ""
        )
        found["Autocovariances"] = summed, summed.reason or early
    except InputError as error:
        cautions.append(str(error))
    rows = [
        Row(
            name,
            each.mean,
            each.low,
            each.high,
            f"{view.confidence} interval",
            bool(doubt or long.doubts),
        )
        for name, (each, doubt) in found.items()
    ]
    halves = [each.half_width for each, _ in found.values()]
    table = pd.DataFrame(
        {
            "Estimator": name,
            "Mean": each.mean,
            "Low": each.low,
            "High": each.high,
            "Doubt": doubt or "".join(long.doubts),
        }
        for name, (each, doubt) in found.items()
    )
    return Finding(
        f"The estimators give half-widths from {text.number(min(halves), 2)} to "
        f"{text.with_unit(text.number(max(halves), 2), view.unit)}.",
        ESTIMATORS,
        remarks=[
            "Only the automatic one allows for skew; on a busy queue the others cover less "
            "often than they claim.",
            view.judge.deletion(view.series, long.automatic_start),
            left_over(view, long, manual),
        ],
        doubts=long.doubts,
        cautions=[
            *cautions,
            *doubts_on(view, long)[len(long.doubts) :],
            *(doubt for _, doubt in found.values()),
        ],
        charts=[interval_rows("Estimators", view.axis, rows).truth("x", view.truth())],
        tables={"Estimators": table},
    )


def arena_rule(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    found = analysis.arena_half_width(long.run, view.warmup)
    batches = found.batches
    printed = (
        f"a half-width of {text.number(batches.half_width)}"
        if batches and found.outcome == "number"
        else f"“{found.outcome}”"
    )
    finding = Finding(
        f"By its own rule, ARENA would print {printed} for {view.name}.",
        ARENA,
        remarks=[
            found.reason,
            view.deletion,
            "To match its report, set the warm-up that the run had.",
        ],
        doubts=doubts_on(view, long) if found.outcome == "number" else [],
    )
    if batches:
        chart = Chart("ARENA's batches", "Batch", view.axis)
        chart.points(
            np.arange(1, len(batches.means) + 1), batches.means, "Batch means", joined=True
        )
        finding.charts.append(chart.truth("y", view.truth()))
        timed = isinstance(long.run, Steps)
        finding.figures = {
            "Batches": str(len(batches.means)),
            "Batch size": view.duration(batches.size) if timed else f"{batches.size:,.0f}",
            "Independence": text.p_value(batches.independence.p_value),
        }
    return finding
