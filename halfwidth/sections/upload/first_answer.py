"""What a study says at first sight. Upload and the report both open with it."""

from contextlib import suppress

import numpy as np

from analysis import InputError
from analysis.comparing.lineup import Lineup
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, Chart, plain
from halfwidth.charts.experiments import add_spans, fit_axis
from halfwidth.finding import Finding
from halfwidth.sections.compare import grid, verdict
from halfwidth.sections.compare.changes import what_changed
from halfwidth.sections.compare.entrants import why_untested
from halfwidth.sections.compare.scenarios import lineup_in, varied_factors, with_context
from halfwidth.sections.compare.verdict_charts import spans_of
from halfwidth.sections.upload.main_measures import main_measures
from halfwidth.sections.upload.summary import preview
from halfwidth.view import View

FEW_SCENARIOS = 3
MOST_TICKS = 30


def first_answer(view: View, ask: Ask) -> Finding:
    """The decision, if there is an objective. Else the grid, what changed, or the main measures."""
    finding, models = None, view.judge.simulated.models.values()
    if len(view.judge.simulated.scenarios) > 1:
        with suppress(InputError):  # they share no measure
            finding = _of_several(view, ask, max(map(len, models)))
    finding = finding or main_measures(view, ask)
    finding.charts = finding.charts or [preview(view)]
    return finding


def _of_several(view: View, ask: Ask, count: int) -> Finding:
    undecided, finding = [], None
    if objective := view.objective:
        try:  # its controls are on Compare, beside the question
            return verdict.overview(own := view.on(objective), Ask(own.settings))
        except InputError as error:
            undecided = [f"No scenario can be chosen yet. {error}"]
    if count > FEW_SCENARIOS:
        with suppress(InputError):  # only one has the chosen measure
            finding = _experiment(view, ask)
    finding = finding or what_changed(view, ask)
    finding.cautions[:0] = undecided
    return finding


def _every_scenario(view: View, lineup: Lineup) -> Chart:
    """Against the control where there is just one, and otherwise in rank order."""
    names, means, varied = lineup.names, lineup.means.mean, varied_factors(lineup.scenarios)
    order, title = lineup.ranked(False), "Scenario, lowest mean first"
    x = np.arange(1.0, len(names) + 1)
    levels = [scenario.factors.get(name) for name in varied[:1] for scenario in lineup.scenarios]
    is_sweep = len(varied) == 1 and all(isinstance(level, int | float) for level in levels)
    if is_sweep:
        order, title = np.argsort(numbers := np.array(levels, float)), varied[0]
        x = numbers[order]
    chart = Chart("Every scenario", title, text.shortened(view.axis, 26), 230)
    spans = spans_of(view, lineup).at(order)
    ordered = [names[place] for place in order]
    add_spans(chart, x, spans, "", BLUE, ordered, joined=False)
    chart.layout["margin"].update(t=10, b=44)
    fit_axis(chart.y, means)
    if not is_sweep and sum(map(len, ordered)) <= 4 * MOST_TICKS:
        chart.x.update(tickvals=x, ticktext=list(map(plain, ordered)))
    return chart


def _experiment(view: View, ask: Ask) -> Finding:
    """Describes the scenarios, and claims nothing of their order."""
    lineup = lineup_in(view, Ask(view.settings))
    names, means = lineup.names, lineup.means.mean
    order, varied = lineup.ranked(False), varied_factors(lineup.scenarios)
    low, high = (f"{text.number(means[i], 4)} ({names[i]})" for i in order[[0, -1]])
    over = f", over {text.listed(varied, 3)}" if varied else ""
    table = grid.grid(view, lineup)
    finding = Finding(
        f"{len(names):,} scenarios{' that work' if lineup.aside else ''}{over}. "
        f"The mean of {view.name} runs from {low} to {high}.",
        remarks=[
            "To choose one, say what to minimise or maximise, and any constraints.",
            "" if lineup.tested else why_untested(view),
        ],
        charts=[_every_scenario(view, lineup)],
        tables={verdict.GRID: grid.filtered(table, lineup.scenarios, ask)},
    )
    return with_context(view, lineup, finding)
