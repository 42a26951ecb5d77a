"""Batch Means beyond batch means: other estimators, ARENA's rule, run length and percentiles."""

import numpy as np
import pandas as pd

import analysis
from analysis import InputError, Interval, Steps
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding
from halfwidth.sections.long_run import about_run, ask_lag, ask_size, long_run, memory_of, too_small
from halfwidth.view import View, clock_unit


def estimators(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    values, size = long.trace.values, ask_size(view, ask, long)
    lag = ask_lag(view, ask, long, "summed_lags", "Autocovariances up to lag", 2)
    manual = analysis.batch_means(values, size, view.level)
    small = too_small(view, long, manual, size)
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
            ("summed", long.run, long.start, lag, view.level),
            lambda: analysis.autocovariance_interval(values, lag, view.level),
        )
        early = (
            "The sum stops before the correlation dies out."
            if lag < (memory_of(view, long).lag or np.inf)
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
        "estimators",
        remarks=[
            "Only the automatic one allows for skew; on a busy queue the others cover less "
            "often than they claim."
        ],
        doubts=long.doubts,
        cautions=[*cautions, *(doubt for _, doubt in found.values())],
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
        f"By its own rule, ARENA would print {printed} for {view.name}{view.after_warmup}.",
        "arena",
        remarks=[found.reason, "To match its report, set the warm-up that the run had."],
        doubts=long.doubts if found.outcome == "number" else [],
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


def run_length(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    unit, trace = clock_unit(view.series), long.trace
    sizes = memory_of(view, long).batch_sizes
    span = trace.end - float(trace.positions[0])
    warmup = ask.number(view.key("plan_warmup"), f"Warm-up ({unit})", text.handy(long.start, 4), 0)
    batches = ask.whole("plan_batches", "Batches", 30, 2)
    size = ask.whole(
        view.key("plan_size"), f"Batch size ({long.noun})", sizes[1] if sizes else len(trace), 1
    )
    rate = 1.0
    if view.series.timed:
        seen = text.handy(len(trace) / span, 4) if span else 1.0
        rate = ask.number(
            view.key("plan_rate"), f"{long.noun.capitalize()} per unit of time", seen, 0
        )
    total = analysis.run_length(warmup, batches, size, rate)
    chart = Chart("Run length", view.clock, "", 260)
    chart.rows(["This run", "Planned"])
    chart.layout["barmode"] = "stack"
    for name, lengths, colour in (
        ("Warm-up", [long.start, warmup], GREY),
        ("Collecting", [trace.end - long.start, total - warmup], BLUE),
    ):
        chart.add("bar", name, x=lengths, y=[0, 1], orientation="h", marker={"color": colour})
    return Finding(
        f"For {batches:,} batches of {size:,}, run for {view.duration(total)}.",
        "run_length",
        remarks=[
            f"This run ends at {view.duration(text.handy(trace.end, 5))}. The size starts at ten "
            "times the lag where the correlation dies out, which a longer run may raise."
        ],
        cautions=long.doubts,
        charts=[chart],
    )


def quantiles(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    probability = ask.slider("run_quantile", "Percentile", 90, 1, 99.9, step=0.1, exact=True) / 100
    run = long.run
    data = run.after(long.start) if isinstance(run, Steps) else long.trace.values

    def at(share: float) -> analysis.RunInterval:
        key = ("quantile", run, long.start, share, view.level)
        return view.memo.get(key, lambda: analysis.steady_state_quantile(data, share, view.level))

    found = at(probability)
    each = {share: at(share) for share in sorted({0.25, 0.5, 0.75, 0.9, 0.95, probability})}
    rows = [
        Row(
            text.percent(share),
            q.mean,
            q.low,
            q.high,
            f"{view.confidence} interval",
            bool(q.reason or long.doubts),
        )
        for share, q in each.items()
    ]
    value = text.with_unit(text.supported(found.mean, found.half_width), view.unit)
    share_of = "of the time," if isinstance(run, Steps) else "of observations,"
    return Finding(
        f"For {text.percent(probability)} {share_of} {view.name} is at most {value} "
        f"({view.confidence} interval: {text.limits(found)}).",
        "run_quantile",
        remarks=[
            "This describes single customers or moments, not the averages of replications.",
            *about_run(view, long)[:1],
        ],
        doubts=[found.reason, *long.doubts],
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
