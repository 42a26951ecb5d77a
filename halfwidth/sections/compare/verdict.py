"""Which scenario is ahead, and how many replications would settle it."""

import math

import numpy as np
import pandas as pd

from analysis import Interval, ReplicationMean
from analysis.comparing.lineup import Ranking
from analysis.data.arena_half_width import arena_remark
from analysis.replications.mean import Shape
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding
from halfwidth.sections.compare.best import RULED_OUT, SELECTION, contender, plan, ranking_verdict
from halfwidth.sections.compare.scenarios import Rivals, ask_rows, rivals
from halfwidth.sections.compare.two_scenarios import difference_chart, pair_finding
from halfwidth.view import View

TWO_CHARTS = (150, 120)  # their heights


def overview(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask)
    intervals = _intervals(field)
    groups = {name: _group(view, field, name) for name in intervals}
    if len(field.testable) == 2:
        finding = _of_two(view, field, intervals)
    elif len(field.testable) > 2:
        ranking = Ranking.of(field.testable, view.level, field.paired)
        finding = _of_many(view, ask, field, ranking)
        if field.larger_is_better is not None:
            groups |= dict.fromkeys(field.testable, RULED_OUT)
            groups |= dict.fromkeys(ranking.contenders(field.larger_first), contender(field))
    else:
        finding = _untested(view, field)
    rows = [
        Row(n, i.mean, i.low, i.high, groups[n], bool(field.estimates[n].doubt), field.truths[n])
        for n, i in intervals.items()
    ]
    shown, drawn = ask_rows(ask, len(rows)), rows
    if shown < len(rows):
        last = shown // 2 if field.larger_is_better is None else 0
        drawn = rows[: shown - last] + rows[len(rows) - last :]
        which = f"lowest {shown - last} and highest {last}" if last else f"best {shown}"
        finding.remarks.append(f"The {which} are drawn.")
    finding.charts.insert(0, interval_rows("Scenarios", view.axis, drawn, RULED_OUT))
    if len(rows) == len(finding.charts) == 2:  # so that the difference is in sight too
        for chart, height in zip(finding.charts, TWO_CHARTS, strict=True):
            chart.layout["height"] = height
            chart.layout["margin"].update(t=26, b=48)
    finding.tables["Scenarios"] = _table(field, rows)
    return finding


def _intervals(field: Rivals) -> dict[str, Interval]:
    """A constant 0 or 1 gets its binomial interval only if some scenario shows a 0/1 result."""
    shown = {name: field.estimates[name].headline for name in field.ranked(field.estimates)}
    shapes = {name: i.shape for name, i in shown.items() if isinstance(i, ReplicationMean)}
    if Shape.ZERO_ONE in shapes.values():
        return shown
    constant = (name for name, shape in shapes.items() if shape is Shape.IDENTICAL)
    return shown | {name: field.estimates[name].interval for name in constant}


def _group(view: View, field: Rivals, name: str) -> str:
    found = field.estimates[name]
    if np.isnan(found.interval.half_width):
        return "No interval"
    if found.replications and not found.testable:
        return f"ARENA's own {view.confidence} interval"
    return f"Mean and {view.confidence} interval"


def _table(field: Rivals, rows: list[Row]) -> pd.DataFrame:
    table = pd.DataFrame(
        {"Scenario": r.name, "Mean": r.mean, "Low": r.low, "High": r.high} for r in rows
    )
    each = [field.estimates[r.name] for r in rows]
    if any(found.replications and found.testable for found in each):
        table["t half-width"] = [e.interval.half_width if e.testable else np.nan for e in each]
    if any(found.doubt for found in each):
        table["Doubt"] = [found.doubt for found in each]
    return table


def _of_two(view: View, field: Rivals, intervals: dict[str, Interval]) -> Finding:
    b, a = field.testable  # the second minus the first, as against a baseline
    finding, found = pair_finding(view, field, a, b, view.level)
    overlap = intervals[a].low <= intervals[b].high and intervals[b].low <= intervals[a].high
    if found.differ and overlap:
        finding.remarks.append("Their own intervals overlap, but that of the difference decides.")
    name = f"{text.shortened(a, 26)} − {text.shortened(b, 26)}"
    finding.charts.append(difference_chart(view, field, a, b, {name: found.headline}))
    return finding


def _of_many(view: View, ask: Ask, field: Rivals, ranking: Ranking) -> Finding:
    pairs = math.comb(len(field.testable), 2)
    undirected = field.larger_is_better is None
    ends = (False, True) if undirected else (field.larger_first,)
    still_open = not undirected and len(ranking.contenders(field.larger_first)) > 1
    return Finding(
        ranking_verdict(view, field, ranking, ends),
        SELECTION,
        remarks=[
            field.direction,
            f"From {field.basis}{view.after_warmup}, allowing for all {pairs:,} pairs.",
            *field.remarks,
            plan(view, ask, field, ranking)[0] if still_open else "",
        ],
        doubts=field.doubts(),
        cautions=list(field.cautions),
        write_up=(
            f"The {len(field.testable)} scenarios were ranked in {field.measure} from "
            f"{field.basis}, by t intervals for all pairs that hold together at {view.confidence} "
            "(Bonferroni), adjusted for skew and for 0/1 results."
        ),
    )


def _untested(view: View, field: Rivals) -> Finding:
    ranked = field.ranked(field.estimates)
    first, last = (field.estimates[name].mean for name in (ranked[0], ranked[-1]))
    end = "highest" if field.larger_first else "lowest"
    size = text.with_unit(text.number(first), view.unit)
    arenas = (
        arena_remark(e.replications, view.level) for e in field.estimates.values() if e.replications
    )
    return Finding(
        f"Every scenario gave {size} for {field.measure}, but that may be chance."
        if first == last
        else f"{ranked[0]} has the {end} {field.measure}, at {size}, but that may be chance.",
        SELECTION,
        remarks=[field.direction, *arenas],
        doubts=field.doubts(),
        cautions=[field.lack, *field.cautions],
    )
