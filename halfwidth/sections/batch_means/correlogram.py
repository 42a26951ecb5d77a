"""How long the correlation lasts."""

import numpy as np

import analysis
from analysis.data.traces import MOST_INTERVALS
from analysis.judging.single_run import LongRun
from analysis.long_run.batches import ENOUGH_BATCHES, FEWEST_BATCHES
from analysis.warmup.cycles.wording import cycle_name
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, ORANGE, PINK, Chart, faded
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.long_run import (
    about_run,
    batched,
    doubts_on,
    long_run,
    size_in_words,
    size_setting,
)
from halfwidth.sections.sources import ARENA_NOTES, CENTENO
from halfwidth.view import View

CORRELOGRAM = Method(
    "The correlation between values a given lag apart. Inside the band it cannot be told "
    "from noise. One source batches at the lag where that first happens, another at ten "
    "times it; only the larger leaves the batch means nearly independent. A cycle would echo at "
    "every multiple of its period, so it is taken out before the lag is read.",
    (
        "r(k) = Σ (Y(i) − mean)(Y(i+k) − mean) / Σ (Y(i) − mean)²",
        "band: ± 1.96 · √((1 + 2 Σ r(j)²) / n), over j < k",
    ),
    "The warm-up has been deleted.",
    f"{ARENA_NOTES}, 11.5.3; {CENTENO}, 4",
)


def _ask_lags(view: View, ask: Ask, long: LongRun) -> int:
    most = len(long.memory.correlations) - 1
    lag = long.memory.lag or most
    start = max(10, 3 * lag, 3 * long.lags_per_value)
    usual = max(100, 10 * lag, 2 * start)
    return ask.count(view.key("lags"), "Largest lag", start, 1, most, usual=usual, exact=True)


def _chart(view: View, long: LongRun, shown: int) -> Chart:
    memory, lags, cycle = long.memory, np.arange(float(shown)), long.cycle
    step = view.duration(text.handy(long.detail.interval or 1, 3))
    unit = f"steps of {step}" if cycle else batched(view, long)
    chart = Chart("Correlogram", f"Lag ({unit})", "Correlation")
    chart.band(lags, -memory.band[:shown], memory.band[:shown], "Noise band", GREY)
    if cycle:
        raw = view.memo.get(
            ("echo", long),
            lambda: analysis.correlogram(
                cycle.stretches(long.start, MOST_INTERVALS).values, len(memory.band) - 1
            ),
        )
        chart.line(lags, raw[:shown], "With the cycle", faded(PINK, 0.8), width=1.4)
        if long.lags_per_value < shown:
            one = f"One {cycle_name(cycle.period, view.series)}"
            chart.rule("x", long.lags_per_value, one, PINK, "dot")
    chart.line(lags, memory.correlations[:shown], "Cycle taken out" if cycle else "Correlation")
    if memory.lag and memory.lag < shown:
        chart.rule("x", memory.lag, "Dies out", ORANGE)
    return chart


def correlogram(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    memory, largest = long.memory, _ask_lags(view, ask, long)
    subject = "With the cycle taken out, the correlation" if long.cycle else "The correlation"
    finding = Finding(
        f"{subject} does not die out within a quarter of the run, so no batch size is safe.",
        CORRELOGRAM,
        remarks=[view.deletion, *about_run(view, long)],
        doubts=doubts_on(view, long),
        figures={f"Correlation at lag {largest:,}": f"{memory.correlations[largest]:.3f}"},
        charts=[_chart(view, long, largest + 1)],
    )
    if long.batch_sizes is None:
        return finding
    least, tenfold = long.batch_sizes
    finding.verdict = (
        f"{subject} dies out by lag {memory.lag:,}. Use batches of at least "
        f"{size_in_words(view, long, least)}"
        + (f", and preferably {tenfold:,}." if tenfold > least else ".")
    )
    if not long.cycle:
        finding.remarks.append("At the smaller size, a 95% interval covers only about 90% of runs.")
    for size in dict.fromkeys((least, tenfold)):
        count, words = len(long.trace) // size, size_in_words(view, long, size)
        finding.figures[f"Batches of {words}"] = f"{count:,}"
        if count >= FEWEST_BATCHES:
            ask.button(size_setting(view, long), f"Use batches of {words}", size)
    if len(long.trace) < ENOUGH_BATCHES * tenfold:
        finding.cautions.append(
            f"The run is too short for {ENOUGH_BATCHES} batches of "
            f"{size_in_words(view, long, tenfold)}."
        )
    return finding
