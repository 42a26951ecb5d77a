"""The response against a control, with a line for each level of a second."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from analysis.comparing.factor_terms import Level, Levels, in_order, level_name, varying_factors
from analysis.comparing.factors import response_curve
from analysis.comparing.lineup import Lineup
from analysis.deciding.constraints import Bounds, constraints_from
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREEN, GREY, PALETTE, Chart, faded, plain
from halfwidth.charts.experiments import Spans, add_spans, draw_constraint
from halfwidth.sections.validate.checks import reference
from halfwidth.view import View

NO_SECOND = "No second control"
MOST_TICKS = 15


def _ask_controls(
    ask: Ask, factors: dict[str, list[Level]], terms: Iterable[str], crossed: bool
) -> list[str]:
    """They start on the controls with the largest effects."""
    leading = [name for term in terms for name in factors if term.startswith(f"{name} (")]
    first = ask.choice("plotted_factor", "Plot against", list(factors), *leading[:1])
    few = [n for n, column in factors.items() if n != first and len(set(column)) <= len(PALETTE)]
    if not few:
        return [first]
    usual = next(name for name in (*leading, *few) if name in few) if crossed else NO_SECOND
    second = ask.choice("second_factor", "With a line for each", [NO_SECOND, *few], usual)
    return [first] if second == NO_SECOND else [first, second]


def _curve(
    view: View, lineup: Lineup, levels: Levels, plotted: list[str], paired: bool, crossed: bool
) -> pd.DataFrame:
    """Where each point is one scenario, it has the interval that the other charts give it."""
    factors = varying_factors(levels)
    mixes = pd.DataFrame({name: factors[name] for name in plotted})
    if mixes.duplicated().any() or len(plotted) < len(factors):
        return response_curve(lineup.estimates, levels, plotted, view.level, paired, crossed)
    low, high = Bounds(list(lineup.estimates.values()), view.level).quoted
    figures = {"estimate": lineup.means.mean, "low": low, "high": high}
    return pd.DataFrame(figures, pd.MultiIndex.from_frame(mixes))


def response_plot(
    view: View,
    ask: Ask,
    lineup: Lineup,
    levels: Levels,
    paired: bool,
    crossed: bool,
    terms: Iterable[str],
) -> Chart:
    factors = varying_factors(levels)
    plotted = _ask_controls(ask, factors, terms, crossed)
    curve, first = _curve(view, lineup, levels, plotted, paired, crossed), plotted[0]
    averaged = ", averaged over the other controls" * (len(plotted) < len(factors))
    chart = Chart("Response against a control", first + averaged, view.axis, 350)
    steps = in_order(factors[first])
    at = {step: place if isinstance(step, str) else step for place, step in enumerate(steps)}
    x = np.array([at[step] for step in curve.index.get_level_values(0)])
    lines = np.asarray(curve.index.get_level_values(-1), dtype=object)
    for place, line in enumerate(in_order(factors[plotted[1]]) if plotted[1:] else [""]):
        own = np.flatnonzero(lines == line) if plotted[1:] else np.arange(len(x))
        own = own[np.argsort(x[own], kind="stable")]
        spans = Spans(*(curve[name].to_numpy()[own] for name in ("estimate", "low", "high")))
        name = f"{text.shortened(plotted[1], 20)} {level_name(line)}" if plotted[1:] else "Mean"
        labels = [f"{first} {level_name(step)}" for step in curve.index.get_level_values(0)[own]]
        add_spans(chart, x[own], spans, name, PALETTE[place], labels, joined=True)
    places = [at[step] for step in factors[first]]
    if averaged:
        means = lineup.means.mean
        chart.points(places, means, "Scenarios", faded(GREY, 0.5), list(levels), size=5)
    _references(chart, view, lineup, places)
    if isinstance(steps[0], str) or len(steps) <= MOST_TICKS:
        chart.x.update(tickvals=list(at.values()), ticktext=[plain(level_name(s)) for s in steps])
    chart.x["zeroline"] = False
    own_sides = {side: figure for side, figure in view.constraints.items() if side[0] == view.name}
    for limit in constraints_from(own_sides):
        draw_constraint(chart, "y", limit)
    return chart


def _references(chart: Chart, view: View, lineup: Lineup, x: list[float]) -> None:
    """What was observed or worked out for each scenario, as Validate has it."""
    values = [reference(view, scenario, view.name) for scenario in lineup.scenarios]
    if known := [place for place, value in enumerate(values) if value is not None]:
        at, marks = [x[place] for place in known], [values[place] for place in known]
        chart.points(at, marks, "Reference value", GREEN, symbol="diamond-open", size=12)
