"""Box plots of each scenario's replications."""

import numpy as np

import analysis
from analysis import InputError
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import box_plots
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.entrants import lacks_tests
from halfwidth.sections.compare.scenarios import ask_rows, lineup_in, truths, with_context
from halfwidth.sections.replications.values import lacks_replications
from halfwidth.sections.sources import NELSON
from halfwidth.view import NEEDS_REPLICATIONS, View

BOXES = Method(
    "Each box spans the middle half of a scenario's replications, with a line at the median.",
    ("whiskers reach the last value within 1.5 box lengths",),
    "Nothing: it describes the data.",
    NELSON,
)


def lacks(view: View) -> str:
    return lacks_tests(view) or lacks_replications(view)


def boxes(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, Ask(ask.settings))
    ranked = (lineup.names[index] for index in lineup.ranked(bool(view.larger_is_better)))
    samples = {
        name: each.values
        for name in ranked
        if (each := lineup.estimates[name].replications) and len(each.values) > 1
    }
    if not samples:
        raise InputError(
            NEEDS_REPLICATIONS.format(name=view.name)
            if isinstance(view.measure, analysis.SummaryMeasure)
            else "Box plots need several replications of a scenario, and each has one."
        )
    shown = dict(list(samples.items())[: ask_rows(ask, len(samples))])
    widest = max(samples, key=lambda name: np.ptp(samples[name]))
    finding = Finding(
        f"{widest} varies most from one replication to the next: from "
        f"{text.number(samples[widest].min(), 4)} to "
        f"{text.with_unit(text.number(samples[widest].max(), 4), view.unit)}.",
        BOXES,
        remarks=["Boxes show risk, not error: they can overlap while the means clearly differ."],
        charts=[box_plots(view.axis, shown, list(map(truths(view, lineup).get, shown)))],
    )
    return with_context(view, lineup, finding)
