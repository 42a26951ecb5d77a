"""Batch Means: an interval from one long run."""

import numpy as np
import pandas as pd

import analysis
from analysis import BatchMeans, InputError, Interval, Status, SteadyState
from analysis.batching import ENOUGH_BATCHES, FEWEST_BATCHES
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, PINK, RED, Chart
from halfwidth.finding import Finding, Section
from halfwidth.sections.long_run import (
    LongRun,
    about_run,
    ask_lag,
    ask_size,
    long_run,
    memory_of,
    too_small,
)
from halfwidth.sections.run_methods import arena_rule, estimators, quantiles, run_length
from halfwidth.view import View, clock_unit

BY_COUNT, BY_TIME = "Count", "Time"
MOST_LISTED_BATCHES = 1000


def _manual(view: View, ask: Ask, long: LongRun) -> tuple[BatchMeans, str]:
    trace = long.trace
    if view.series.timed and ask.choice("batch_by", "Batch by", (BY_COUNT, BY_TIME)) == BY_TIME:
        span = trace.end - max(long.start, long.run.start)
        step = text.round_step(span, 2000)
        duration = ask.slider(
            view.key("batch_time"),
            f"Batch duration ({clock_unit(view.series)})",
            text.handy(span / 20),
            step,
            text.handy(span / 3.2),
            step=step,
            exact=True,
        )
        manual = analysis.batch_means_by_time(long.run, duration, long.start, view.level)
        return manual, too_small(view, long, manual, duration / span * len(trace))
    manual = analysis.batch_means(trace.values, size := ask_size(view, ask, long), view.level)
    return manual, too_small(view, long, manual, size)


def _batch_chart(view: View, long: LongRun, manual: BatchMeans, doubtful: bool) -> Chart:
    count, automatic = len(manual.means), long.automatic
    chart = Chart("Batch means", "Batch", view.axis)
    chart.points(
        np.arange(1, count + 1),
        manual.means,
        "Your batch means",
        GREY,
        joined=count <= 200,
        size=7 if count <= 200 else 3,
    )
    chart.x["domain"] = [0, 0.72]
    chart.layout["xaxis2"] = {
        "domain": [0.74, 1],
        "range": [-0.6, 1.6],
        "tickvals": [0, 1],
        "ticktext": ["Automatic", "Manual"],
        "title": {"text": f"{view.confidence} intervals"},
        "zeroline": False,
    }
    sides: tuple[tuple[Interval, str, bool], ...] = (
        (automatic, BLUE, not automatic.reliable),
        (manual, PINK, doubtful),
    )
    for place, (found, colour, doubted) in enumerate(sides):
        colour = ORANGE if doubted else colour
        first_doubt = doubted and (place == 0 or automatic.reliable)
        chart.points(
            [place],
            [found.mean],
            "Doubtful" if first_doubt else "",
            colour,
            [text.limits(found)],
            size=11,
            symbol="circle-open" if doubted else "circle",
        )
        if found is automatic and doubted:
            chart.traces[-1].update(xaxis="x2", hoverinfo="skip")  # its limits are no interval
            continue
        whiskers = {"array": [found.high - found.mean], "arrayminus": [found.mean - found.low]}
        chart.traces[-1].update(
            xaxis="x2",
            hoverinfo="text",
            error_y={**whiskers, "color": colour, "thickness": 3, "width": 9},
        )
    return chart.truth("y", view.truth())


def _automatic_verdict(view: View, found: SteadyState) -> str:
    digits = (
        text.supported(found.mean, found.half_width)
        if found.reliable
        else text.number(found.mean, 3)
    )
    mean = text.with_unit(digits, view.unit)
    if found.status is Status.CONSTANT:
        return f"{view.name} is constant at {mean}, so its half-width is 0."
    if found.status is Status.DRIFTING:
        return f"{view.name} is still drifting, so it has no steady-state mean to report."
    if not found.reliable:
        return f"The best estimate of {view.name} is {mean}, but this run supports no interval."
    return (
        f"The steady-state mean of {view.name} is {mean}: between "
        f"{text.limits(found).replace(' to ', ' and ')} with {view.confidence} confidence."
    )


def interval(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    automatic = long.automatic
    deleted = (
        f"deleting the first {view.duration(text.handy(long.automatic_start, 4))}"
        if long.automatic_start
        else "deleting nothing"
    )
    if view.warmup:
        deleted += (
            " (your warm-up)"
            if long.automatic_start == view.warmup
            else " (more than your warm-up)"
        )
    how = f"{automatic.batches} batches of {automatic.batch_size:,}"
    trusted = automatic.status is Status.OK
    terminating = "These data are taken as terminating. Batch means suits only a steady state."
    finding = Finding(
        _automatic_verdict(view, automatic),
        "automatic",
        remarks=[
            f"The automatic interval, {deleted}, has the precision of {how}." if trusted else "",
            automatic.reason if automatic.reliable else "",
            *about_run(view, long),
        ],
        doubts=long.doubts,
        cautions=[terminating] if view.terminating(view.series) else [],
        write_up=(
            f"A {view.confidence} steady-state interval was formed from replication "
            f"{long.run.label}, {deleted}. Its variance was estimated from the spectrum of the "
            f"batch means ({automatic.df:.0f} degrees of freedom), and its limits allow for skew"
            + ("." if automatic.reliable else "; the run failed the checks, so it is not reliable.")
        ),
    )
    try:
        manual, warning = _manual(view, ask, long)
    except InputError as error:
        finding.cautions.append(str(error))
        return finding
    test = manual.independence
    finding.cautions += [f"About the manual interval: {warning}"] if warning else []
    doubtful = bool(warning or long.doubts)
    finding.figures = {
        "Manual interval" + (" (doubtful)" if doubtful else ""): text.plus_minus(manual),
        "Batches": f"{len(manual.means):,}",
        "Lag-1 correlation": f"{test.lag_one:.2f}",
        "Independence": f"{'Fails' if test.correlated else 'Passes'}, {text.p_value(test.p_value)}",
    }
    finding.charts.append(_batch_chart(view, long, manual, doubtful))
    if len(manual.means) <= MOST_LISTED_BATCHES:
        numbers = np.arange(1, len(manual.means) + 1)
        finding.tables["Batch means"] = pd.DataFrame({"Batch": numbers, "Mean": manual.means})
    return finding


def correlogram(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    memory = memory_of(view, long)
    shown = ask_lag(view, ask, long, "lags", "Largest lag", 3) + 1
    chart = Chart("Correlogram", f"Lag ({long.noun})", "Correlation")
    lags = np.arange(float(shown))
    chart.band(lags, -memory.band[:shown], memory.band[:shown], "Noise band", GREY)
    chart.line(lags, memory.correlations[:shown], "Correlation")
    finding = Finding(
        "The correlation does not die out within a quarter of the run, so no batch size is safe.",
        "correlogram",
        remarks=about_run(view, long),
        doubts=long.doubts,
        figures={f"Correlation at lag {shown - 1:,}": f"{memory.correlations[shown - 1]:.3f}"},
        charts=[chart],
    )
    if memory.batch_sizes is None:
        return finding
    lag, tenfold = memory.batch_sizes
    finding.verdict = (
        f"The correlation dies out by lag {lag:,}. Use batches of at least {lag:,} {long.noun}, "
        f"and preferably {tenfold:,}."
    )
    finding.remarks.append("At the smaller size, a 95% interval covers only about 90% of the time.")
    if lag < shown:
        chart.rule("x", lag, "Dies out", ORANGE)
    for rule, size in (("The lag", lag), ("Ten times the lag", tenfold)):
        count = len(long.trace) // size
        finding.figures[rule] = text.counted(count, "batch", "batches")
        if count >= FEWEST_BATCHES:
            ask.button(view.key("batch_size"), f"Use {size:,}", size)
    if len(long.trace) < ENOUGH_BATCHES * tenfold:
        finding.cautions.append(
            f"The run is too short for {ENOUGH_BATCHES} batches of {tenfold:,}: see Run length."
        )
    return finding


def batch_size(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    values = long.trace.values
    curve = view.memo.get(
        ("sizes", long.run, long.start, view.level),
        lambda: analysis.half_width_by_batch_size(values, view.level),
    )
    size = ask_size(view, ask, long)
    manual = analysis.batch_means(values, size, view.level)
    chart = Chart(
        "Half-width against batch size", f"Batch size ({long.noun})", f"Half-width: {view.axis}"
    )
    chart.points(curve.positions, curve.half_widths, "Half-width", joined=True, size=5)
    chart.points([size], [manual.half_width], "Your size", RED, size=13, symbol="diamond")
    if long.automatic.reliable:
        chart.rule("y", long.automatic.half_width, "Automatic interval", GREY)
    chart.x.update(type="log", dtick=1)
    chart.y["rangemode"] = "tozero"
    return Finding(
        f"Batches of {size:,} give {text.plus_minus(manual, view.unit)}. Treating every value as "
        f"independent would claim ± {text.number(curve.half_widths[0], 2)}.",
        "batch_means",
        remarks=[
            "The half-width grows until the batches are nearly independent. Choose a size "
            "where it has levelled off."
        ],
        doubts=[too_small(view, long, manual, size), *long.doubts],
        figures={"Batches": f"{len(manual.means):,}"},
        charts=[chart],
        tables={
            "Half-width by batch size": pd.DataFrame(
                {"Batch size": curve.positions, "Half-width": curve.half_widths}
            )
        },
    )


SECTIONS = (
    Section("Interval", interval),
    Section("Correlogram", correlogram),
    Section("Batch size", batch_size),
    Section("Other estimators", estimators),
    Section("ARENA's rule", arena_rule),
    Section("Run length", run_length),
    Section("Percentiles", quantiles),
)
