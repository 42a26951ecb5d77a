"""The words above the table of every measure, and a first look at one measure's data."""

import math

import numpy as np

from analysis import ReplicationMeasure, SummaryMeasure
from halfwidth import text
from halfwidth.charts.chart import PALETTE, RED, Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.view import View
from halfwidth.whole_study import deletions

PREVIEW = "Preview"
PREVIEWED_RUNS = 5
PREVIEWED_SCENARIOS = 20


def caption(view: View) -> str:
    return (
        f"Every measure's mean across its replications, with the textbook "
        f"{view.confidence} t half-width that ARENA and Simio print. Among many, a few will miss. "
        + " ".join(deletions(view))
    ).strip()


def preview(view: View) -> Chart:
    measure = view.measure
    if isinstance(measure, SummaryMeasure):
        rows = [
            Row(
                s.name, m.mean, m.mean - m.half_width_at(m.level), m.mean + m.half_width_at(m.level)
            )
            for s in view.study.scenarios[:PREVIEWED_SCENARIOS]
            if isinstance(m := s.measures.get(view.name), SummaryMeasure)
        ]
        return interval_rows(PREVIEW, view.axis, rows)
    if isinstance(measure, ReplicationMeasure):
        chart = Chart(PREVIEW, "Replication", view.axis, 300)
        numbers = np.arange(1, len(measure.values) + 1)
        chart.points(numbers, measure.values, text.shortened(view.scenario.name))
        chart.x["dtick"] = math.ceil(len(numbers) / 15)
        return chart.truth("y", view.truth())
    chart = Chart(PREVIEW, view.clock, view.axis, 300)
    shape = "hv" if measure.kind.value == "time-persistent" else "linear"
    for run, colour in zip(measure.runs[:PREVIEWED_RUNS], PALETTE, strict=False):
        times = np.arange(len(run.values)) if run.times is None else run.times
        chart.line(times, run.values, f"Replication {run.label}", colour, width=1, shape=shape)
    if view.warmup:
        chart.strip("x", 0, view.warmup, "Warm-up", RED)
    return chart.truth("y", view.truth())
