"""The half-width at each batch size."""

import pandas as pd

import analysis
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, RED, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.long_run import (
    ask_size,
    batched,
    doubts_on,
    left_over,
    long_run,
    size_in_words,
)
from halfwidth.sections.sources import ARENA_NOTES, TOPALOGLU
from halfwidth.view import View

BATCH_MEANS = Method(
    "Small batches are correlated with their neighbours, so they understate the error. "
    "Very large ones are few, so their interval is wide and erratic.",
    ("mean ± t(k − 1) · S / √k, for k batch means",),
    "At least 10 batches, and preferably 30, with independent and roughly normal means.",
    f"{ARENA_NOTES}, 11.5.4; {TOPALOGLU}",
)


def batch_size(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    values = long.trace.values
    curve = view.memo.get(
        ("sizes", long),
        lambda: analysis.half_width_by_batch_size(values, view.level),
    )
    size = ask_size(view, ask, long)
    manual = analysis.batch_means(values, size, view.level)
    chart = Chart(
        "Half-width against batch size",
        f"Batch size ({batched(view, long)})",
        f"Half-width: {view.axis}",
    )
    chart.points(curve.positions, curve.half_widths, "Half-width", joined=True, size=5)
    chart.points([size], [manual.half_width], "Your size", RED, size=13, symbol="diamond")
    if long.automatic.reliable:
        chart.rule("y", long.automatic.half_width, "Automatic interval", GREY)
    chart.x.update(type="log", dtick=1)
    chart.y["rangemode"] = "tozero"
    return Finding(
        f"Batches of {size_in_words(view, long, size)} give {text.plus_minus(manual, view.unit)}. "
        f"Treating the {batched(view, long)} as independent would claim "
        f"± {text.number(curve.half_widths[0], 2)}.",
        BATCH_MEANS,
        remarks=[
            "The half-width grows until the batches are nearly independent. Choose a size "
            "where it has levelled off.",
            left_over(view, long, manual),
        ],
        doubts=[long.too_small(manual, size), *doubts_on(view, long)],
        figures={"Batches": f"{len(manual.means):,}"},
        charts=[chart],
        tables={
            "Half-width by batch size": pd.DataFrame(
                {"Batch size": curve.positions, "Half-width": curve.half_widths}
            )
        },
    )
