"""The chart under a verdict: the scenarios in rank order, or the trade-off against a limit."""

import numpy as np

from analysis.deciding.contest import Contest
from analysis.deciding.limits import NO, UNSURE, YES, Bounds
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREEN, GREY, ORANGE, Chart
from halfwidth.charts.experiments import Spans, trade_off
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding
from halfwidth.sections.compare import grid
from halfwidth.sections.compare.grid import BEST, RULED_OUT, SAFE
from halfwidth.sections.compare.scenarios import ROWS_AT_FIRST, Rivals, ask_rows
from halfwidth.view import View

TALLEST = 330


def _spans(view: View, field: Rivals) -> Spans:
    def build() -> Spans:
        return Spans(field.rivalry.means.mean, *Bounds(field.rivalry.estimates, view.level).quoted)

    return view.memo.get(("spans", field.rivalry), build)


def _group(view: View, field: Rivals, name: str) -> str:
    found = field.estimates[name]
    if np.isnan(found.interval.half_width):
        return "No interval"
    if found.replications and not found.testable:
        return f"ARENA's own {view.confidence} interval"
    return f"Mean and {view.confidence} interval"


def rows_chart(
    view: View, ask: Ask, field: Rivals, contest: Contest | None, finding: Finding
) -> Chart:
    names, spans = field.rivalry.names, _spans(view, field)
    groups = [_group(view, field, name) for name in names]
    if contest and len(field.testable) > 2:
        groups = list(grid.outcomes(contest))
    order = list(field.rivalry.ranked(field.larger_first))
    if (shown := ask_rows(ask, len(order))) < len(order):
        last = 0 if contest else shown // 2
        order = order[: shown - last] + order[len(order) - last :]
        which = f"lowest {shown - last} and highest {last}" if last else f"best {shown}"
        finding.remarks.append(f"The {which} are drawn.")
    rows = [
        Row(
            names[i],
            spans.mean[i],
            spans.low[i],
            spans.high[i],
            groups[i],
            bool(field.estimates[names[i]].doubt),
            field.truths[names[i]],
        )
        for i in order
    ]
    chart = interval_rows("Scenarios", view.axis, rows, RULED_OUT)
    if len(rows) <= ROWS_AT_FIRST:
        chart.layout["height"] = min(chart.layout["height"], TALLEST)
    return chart


def trade_off_chart(view: View, ask: Ask, field: Rivals, contest: Contest) -> Chart:
    by_name = {each.limit.measure: each for each in contest.standings}
    options = [name for name in by_name if name != view.name] or list(by_name)
    name = ask.choice("traded", "Plot against", options) if len(options) > 1 else options[0]
    standing, spans, outcomes = by_name[name], _spans(view, field), grid.outcomes(contest)
    picked = contest.leader if contest.safe is None and not field.testable else contest.safe
    others = np.arange(len(outcomes)) != picked
    live = others & ((outcomes != RULED_OUT) | (not field.testable))
    groups = {
        "Fails": (np.flatnonzero(contest.meets == NO), GREY, "x"),
        "Beaten": (np.flatnonzero(others & ~live & (contest.meets != NO)), GREY, "circle"),
        "Unsure" if field.testable else "Mean meets": (
            np.flatnonzero(live & (contest.meets == UNSURE)),
            ORANGE if field.testable else BLUE,
            "diamond",
        ),
        "Meets": (np.flatnonzero(live & (contest.meets == YES)), BLUE, "circle"),
        SAFE if contest.best is None and field.testable else BEST: (
            np.flatnonzero(~others),
            GREEN,
            "star",
        ),
    }
    first = (picked, contest.leader) if contest.field.size else (contest.nearest_miss,)
    unit = next(s[name].unit for s in field.scenarios if name in s.measures)
    return trade_off(
        (text.shortened(name, 44) + f" ({unit})" * bool(unit), view.axis),
        contest.rivalry.names,
        (Spans(standing.mean, standing.low, standing.high), spans),
        groups,
        standing.front(spans.mean if contest.larger else -spans.mean),
        standing.limit,
        [place for place in dict.fromkeys(first) if place is not None],
    )
