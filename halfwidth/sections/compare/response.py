"""The measure against one factor, as it was run, with a line for each level of a second."""

import numpy as np
import pandas as pd

from analysis import InputError
from analysis.comparing.factor_terms import (
    Level,
    Levels,
    Point,
    in_order,
    level_name,
    varying_factors,
)
from analysis.comparing.lineup import Lineup
from analysis.comparing.sweeps import Sweeps
from analysis.deciding.constraints import Bounds, constraints_from
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREEN, GREY, PALETTE, Chart, faded, plain
from halfwidth.charts.experiments import Spans, add_spans, draw_constraint
from halfwidth.finding import Finding
from halfwidth.sections.compare.design import ask_metamodel, point_name
from halfwidth.sections.validate.checks import reference
from halfwidth.sections.validate.theory import theory_curve
from halfwidth.view import View

NO_SECOND = "No second factor"
MOST_TICKS = 15
FITTED_POINTS = 13


def _ask_plotted(ask: Ask, sweeps: Sweeps) -> list[str]:
    first = ask.choice("plotted_factor", "Plot against", sweeps.others(), sweeps.usual_factor())
    few = [name for name in sweeps.others(first) if len(set(sweeps.factors[name])) <= len(PALETTE)]
    if not few:
        return [first]
    usual = sweeps.usual_second(first, few)
    second = ask.choice("second_factor", "With a line for each", [NO_SECOND, *few], usual)
    return [first] if second == NO_SECOND else [first, second]


def _ask_held(ask: Ask, sweeps: Sweeps, plotted: list[str]) -> Point:
    """Each offers the levels that were run with those above it, so the plot is never empty."""
    held: dict[str, Level] = {}
    for factor in sweeps.others(*plotted):
        options = {level_name(level): level for level in sweeps.levels_left(factor, held)}
        usual = level_name(sweeps.factors[factor][sweeps.best(plotted, held)[0]])
        if len(options) > 1:
            label = f"Hold {text.shortened(factor, 30)} at"
            usual = ask.choice(f"held|{plotted[0]}|{factor}", label, list(options), usual)
        held[factor] = options[usual]
    return held


def response_plot(view: View, ask: Ask, lineup: Lineup, levels: Levels) -> Finding:
    """The chart, with its table and what must be said of it."""
    sweeps = Sweeps(varying_factors(levels), lineup.means.mean)
    plotted = _ask_plotted(ask, sweeps)
    first, factors, held = plotted[0], sweeps.factors, _ask_held(ask, sweeps, plotted)
    title = f"{view.name} against {first}" + (f", at {point_name(held)}" if held else "")
    following = sweeps.linked[first]
    axis = f"{first} (with {text.listed(following, 3)} in step)" if following else first
    chart, steps = Chart(title, axis, view.axis, 350), in_order(factors[first])
    at = {step: index if isinstance(step, str) else step for index, step in enumerate(steps)}
    x, rows = np.array([at[step] for step in factors[first]]), sweeps.at(held)
    spans = Spans(sweeps.means, *Bounds(list(lineup.estimates.values()), view.level).quoted)
    plot, lines = Finding("", charts=[chart]), _lines(sweeps, plotted, rows)
    for (name, line), colour in zip(lines.items(), PALETTE, strict=False):
        alike = sorted(sweeps.split(line, [first]), key=lambda same: x[same[0]])
        joined, repeats = [same[0] for same in alike], [i for same in alike for i in same[1:]]
        for own, legend in ((joined, name), (repeats, "")) if repeats else ((joined, name),):
            labels = [lineup.names[row] for row in own]
            add_spans(chart, x[own], spans.at(own), legend, colour, labels, joined=bool(legend))
        if repeats:
            plot.add(["Where scenarios have the same levels, the line goes through the first."])
    if not sweeps.joins(plotted, rows):
        rest = sorted(set(range(len(x))) - set(rows))
        labels = [f"{lineup.names[row]}: {spans.said(row)}" for row in rest]
        chart.points(x[rest], spans.mean[rest], "Other scenarios", faded(GREY, 0.7), labels)
        where = " at these levels" if sweeps.joins(plotted, sweeps.best(plotted, {})) else ""
        plot.add([f"No two scenarios{where} differ only in {first}, so the plot joins none."])
    about = "Dashed lines from the formula under Metamodel, below."
    if ask.toggle("show_fitted", "Show fitted values", False, about):
        plot.add(cautions=[_fitted(chart, view, lineup, sweeps, first, lines)])
    along = {
        name: {
            f: level
            for f, level in levels[lineup.names[line[0]]].items()
            if f not in (first, *following)
        }
        for name, line in lines.items()
    }
    _references(chart, view, lineup, first, along, {row: x[row] for row in rows})
    if isinstance(steps[0], str) or len(steps) <= MOST_TICKS:
        chart.x.update(tickvals=list(at.values()), ticktext=[plain(level_name(s)) for s in steps])
    chart.x["zeroline"] = False
    own_sides = {side: figure for side, figure in view.constraints.items() if side[0] == view.name}
    for limit in constraints_from(own_sides):
        draw_constraint(chart, "y", limit)
    columns = {"Scenario": lineup.names, **{f"Level of {name}": factors[name] for name in plotted}}
    table = pd.DataFrame({**columns, "Mean": spans.mean, "Low": spans.low, "High": spans.high})
    plot.tables["Plotted scenarios"] = table.iloc[rows].reset_index(drop=True)
    return plot


def _lines(sweeps: Sweeps, plotted: list[str], rows: list[int]) -> dict[str, list[int]]:
    """The scenarios of each line, under its name in the legend."""
    if len(plotted) == 1:
        return {"Mean": rows}
    column, lines = sweeps.factors[plotted[1]], {}
    for level in in_order([column[row] for row in rows]):
        own = [row for row in rows if column[row] == level]
        names = [plotted[1], *sweeps.linked[plotted[1]]]
        said = (f"{text.shortened(n, 20)} {level_name(sweeps.factors[n][own[0]])}" for n in names)
        lines[text.listed(list(said), 3)] = own
    return lines


def _fitted(
    chart: Chart,
    view: View,
    lineup: Lineup,
    sweeps: Sweeps,
    first: str,
    lines: dict[str, list[int]],
) -> str:
    """Draws the metamodel along each line, and returns any warning about it."""
    try:
        model = ask_metamodel(view, Ask(view.settings), lineup)[0]
    except InputError as error:
        return f"There are no fitted values. {error}"
    steps = in_order(sweeps.factors[first])
    for (name, line), colour in zip(lines.items(), PALETTE, strict=False):
        run = in_order([sweeps.factors[first][row] for row in line])
        if isinstance(run[0], str):
            x = [steps.index(level) for level in run]
        else:
            x = run = np.linspace(run[0], float(run[-1]), FITTED_POINTS).tolist()
        held = {factor: sweeps.factors[factor][line[0]] for factor in sweeps.others(first)}
        y = [model.predict({**held, first: level}).mean for level in run]
        chart.line(x, y, f"Fitted, {name}" if len(lines) > 1 else "Fitted", colour, dash="dash")
        if x[0] == x[-1]:
            chart.traces[-1].update(mode="markers", marker={"color": colour, "symbol": "x"})
    return model.reason


def _references(
    chart: Chart, view: View, lineup: Lineup, factor: str, held: Levels, x: dict[int, float]
) -> None:
    """What Validate has for the scenarios on show, whose places on the axis are `x`.

    `factor` is the one on that axis, and `held` has, by line, the levels that stay fixed along it.
    """
    for (line, levels), colour in zip(held.items(), PALETTE, strict=False):
        if curve := theory_curve(view, view.name, factor, levels):
            name, shade = (f"Theory, {line}", colour) if len(held) > 1 else ("Theory", GREEN)
            chart.line(*curve, name, shade, dash="dot")
    values = {row: reference(view, lineup.scenarios[row], view.name) for row in x}
    if known := [row for row, value in values.items() if value is not None]:
        at, marks = [x[row] for row in known], [values[row] for row in known]
        chart.points(at, marks, "Reference value", GREEN, symbol="diamond-open", size=12)
