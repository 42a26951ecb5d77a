"""What a study says at first sight. Upload and the report both open with it."""

from contextlib import suppress

import numpy as np

from analysis import InputError
from analysis.deciding.limits import Bounds
from halfwidth import question, text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, Chart, plain
from halfwidth.charts.experiments import Spans, add_spans, fit_axis
from halfwidth.finding import Finding
from halfwidth.sections.compare import grid, verdict
from halfwidth.sections.compare.changes import what_changed
from halfwidth.sections.compare.scenarios import controls, rivals
from halfwidth.sections.upload.main_measures import main_measures
from halfwidth.sections.upload.summary import preview
from halfwidth.view import View

FEW_SCENARIOS = 3
MOST_TICKS = 30


def first_answer(view: View, ask: Ask) -> Finding:
    """The decision, if there is an objective. Else the grid, what changed, or the main measures."""
    finding, models = None, view.simulated.models.values()
    if len(view.simulated.scenarios) > 1:
        with suppress(InputError):  # they share no measure
            finding = _of_several(view, ask, max(map(len, models)))
    finding = finding or main_measures(view, ask)
    finding.charts = finding.charts or [preview(view)]
    return finding


def _of_several(view: View, ask: Ask, count: int) -> Finding:
    with suppress(InputError):  # Compare says why
        if objective := question.objective(view):
            # Its controls are on Compare, beside the question.
            return verdict.overview(own := view.on(objective), Ask(own.settings))
        if count > FEW_SCENARIOS:
            return _experiment(view, ask)
    return what_changed(view, ask)


def _experiment(view: View, ask: Ask) -> Finding:
    """Describes the scenarios, and claims nothing of their order."""
    field = rivals(view, Ask(view.settings))
    names, means = field.rivalry.names, field.rivalry.means.mean
    order, varied = field.rivalry.ranked(False), controls(field.scenarios)
    low, high = (f"{text.number(means[i], 4)} ({names[i]})" for i in order[[0, -1]])
    over = f", over {text.listed(varied, 3)}" if varied else ""
    chart = Chart("Every scenario", "Scenario, lowest mean first", view.axis, 230)
    spans = Spans(means, *Bounds(field.rivalry.estimates, view.level).quoted).at(order)
    ordered = [names[place] for place in order]
    add_spans(chart, np.arange(1, len(names) + 1), spans, "", BLUE, ordered, joined=False)
    chart.layout["margin"].update(t=10, b=44)
    chart.y["title"]["text"] = plain(text.shortened(view.axis, 26))
    fit_axis(chart.y, means)
    if sum(map(len, ordered)) <= 4 * MOST_TICKS:
        chart.x.update(tickvals=np.arange(1, len(names) + 1), ticktext=list(map(plain, ordered)))
    table = grid.grid(view, field.scenarios, field.estimates)
    return Finding(
        f"{len(names):,} scenarios{over}. The mean of {view.name} runs from {low} to {high}.",
        remarks=[
            "To choose one, say what to minimise or maximise, and within which limits.",
            "" if field.testable else field.lack,
        ],
        doubts=field.doubts(),
        cautions=list(field.cautions),
        charts=[chart],
        tables={verdict.GRID: grid.filtered(table, field.scenarios, ask)},
    )
