"""How long to run for a number of batches."""

import analysis
from analysis.saved.settings import stored_number
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.long_run import (
    batched,
    long_run,
    size_in_words,
    stored_in_cycles,
)
from halfwidth.sections.sources import CENTENO
from halfwidth.view import View, clock_unit

RUN_LENGTH = Method(
    "The warm-up, the time to collect the batches, and a margin of 1% on the latter. Whole "
    "cycles take a known time, so they get no margin.",
    ("warm-up + 1.01 · batches · size / rate",),
    "Observations keep arriving at the same rate.",
    f"{CENTENO}, 4",
)


def run_length(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    unit, trace = clock_unit(view.series), long.trace
    sizes = long.batch_sizes
    span = trace.end - float(trace.positions[0])
    start = long.automatic_start if long.cycle else text.handy(long.automatic_start, 4)
    warmup = ask.number(view.key("plan_warmup"), f"Warm-up ({unit})", start, 0)
    batches = ask.whole("plan_batches", "Batches", 30, 2)
    noun, name = batched(view, long), "plan_cycles" if long.cycle else "plan_size"
    stored_rate = stored_number(view.settings, view.key("plan_rate"), 0)
    usual = sizes[1] if sizes else len(trace)
    usual = stored_in_cycles(view, long, "plan_size", stored_rate) or usual
    size = ask.whole(view.key(name), f"Batch size ({noun})", usual, 1)
    if long.cycle:
        total = warmup + batches * size * long.cycle.period
    else:
        rate, seen = 1.0, text.handy(len(trace) / span, 4) if span else 1.0
        if view.series.timed:
            label = f"{noun.capitalize()} per unit of time"
            rate = ask.number(view.key("plan_rate"), label, seen, 0)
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
        f"For {batches:,} batches of {size_in_words(view, long, size)}, "
        f"run for {view.duration(total)}.",
        RUN_LENGTH,
        remarks=[
            f"This run ends at {view.duration(text.handy(trace.end, 5))}. The size starts at ten "
            "times the lag where the correlation dies out, which a longer run may raise."
        ],
        cautions=long.doubts,
        charts=[chart],
    )
