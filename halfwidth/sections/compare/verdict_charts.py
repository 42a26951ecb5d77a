"""The chart under a verdict: the scenarios in rank order, or the trade-off against a constraint."""

import numpy as np

from analysis.comparing.lineup import Lineup
from analysis.data.factors import unit_of
from analysis.deciding.constraints import NO, UNSURE, YES, Bounds
from analysis.deciding.selection import Selection
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREEN, GREY, ORANGE, Chart
from halfwidth.charts.experiments import Spans, trade_off
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding
from halfwidth.sections.compare import grid
from halfwidth.sections.compare.grid import BEST, RULED_OUT, SAFE
from halfwidth.sections.compare.scenarios import ROWS_AT_FIRST, ask_rows, truths
from halfwidth.view import View

TALLEST, MOST_LABELLED = 330, 10


def spans_of(view: View, lineup: Lineup) -> Spans:
    def build() -> Spans:
        return Spans(lineup.means.mean, *Bounds(list(lineup.estimates.values()), view.level).quoted)

    return view.memo.get(("spans", lineup), build)


def _group(view: View, lineup: Lineup, name: str) -> str:
    found = lineup.estimates[name]
    if found.exact or np.isnan(found.interval.half_width):
        return "No interval"
    if found.replications and not found.testable:
        return f"ARENA's own {view.confidence} interval"
    return f"Mean and {view.confidence} interval"


def rows_chart(
    view: View, ask: Ask, lineup: Lineup, selection: Selection | None, finding: Finding
) -> Chart:
    names, spans = lineup.names, spans_of(view, lineup)
    groups = [_group(view, lineup, name) for name in names]
    if selection and len(lineup.tested) > 2:
        groups = list(grid.outcomes(selection))
    known = truths(view, lineup)
    order = list(selection.order if selection else lineup.ranked(False))
    if (shown := ask_rows(ask, len(order))) < len(order):
        last = 0 if selection else shown // 2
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
            bool(lineup.estimates[names[i]].doubt),
            known[names[i]],
        )
        for i in order
    ]
    chart = interval_rows("Scenarios", view.axis, rows, RULED_OUT)
    if len(rows) <= ROWS_AT_FIRST:
        chart.layout["height"] = min(chart.layout["height"], TALLEST)
    return chart


def trade_off_chart(view: View, ask: Ask, selection: Selection) -> Chart:
    lineup = selection.lineup
    by_name = {each.constraint.measure: each for each in selection.standings}
    options = [name for name in by_name if name != view.name] or list(by_name)
    name = ask.choice("traded", "Plot against", options) if len(options) > 1 else options[0]
    tested = not selection.by_means_alone
    standing, spans, outcomes = by_name[name], spans_of(view, lineup), grid.outcomes(selection)
    picked = selection.leader if selection.safe is None and not tested else selection.safe
    others = np.arange(len(outcomes)) != picked
    live = others & ((outcomes != RULED_OUT) | (not tested))
    groups = {
        "Breaks": (np.flatnonzero(selection.meets == NO), GREY, "x"),
        "Beaten": (np.flatnonzero(others & ~live & (selection.meets != NO)), GREY, "circle"),
        "Unsure" if tested else "Mean meets": (
            np.flatnonzero(live & (selection.meets == UNSURE)),
            ORANGE if tested else BLUE,
            "diamond",
        ),
        "Meets": (np.flatnonzero(live & (selection.meets == YES)), BLUE, "circle"),
        SAFE if selection.best is None and tested else BEST: (
            np.flatnonzero(~others),
            GREEN,
            "star",
        ),
    }
    named = selection.order[: len(lineup) if len(lineup) <= MOST_LABELLED else 0]
    first = (
        (picked, selection.leader, *named)
        if selection.feasible.size
        else (int(selection.room.argmax()),)
    )
    unit = max(unit_of(scenario, name) for scenario in lineup.scenarios)
    return trade_off(
        (text.shortened(name, 44) + f" ({unit})" * bool(unit), view.axis),
        lineup.names,
        (Spans(standing.mean, standing.low, standing.high), spans),
        groups,
        standing.front(spans.mean if selection.larger else -spans.mean),
        standing.constraint,
        [place for place in dict.fromkeys(first) if place is not None],
    )
