"""The trailing and cumulative averages."""

import analysis
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, ORANGE, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.sources import ARENA_NOTES, CENTENO
from halfwidth.sections.warmup.cut import (
    ask_warmup,
    curve,
    effect_of_cut,
    mark_cut,
    values_in_cycle,
)
from halfwidth.view import View

AVERAGES = Method(
    "The two curves that ARENA's Output Analyzer draws, here of the average replication.",
    ("trailing(i) = mean of Y(i−w+1) … Y(i)", "cumulative(i) = mean of Y(1) … Y(i)"),
    "Nothing: they are aids to the eye.",
    f"{ARENA_NOTES}, 11.5.1; {CENTENO}, 4",
)


def averages(view: View, ask: Ask) -> Finding:
    trace = view.judge.trace(view.series)
    part_cycle = ask_warmup(view, ask)
    start = values_in_cycle(view) or max(2, round(text.handy(len(trace) / 100, 1)))
    window = ask.count(
        view.key("trailing"),
        "Trailing window",
        start,
        1,
        len(trace) // 2,
        usual=max(50, len(trace) // 10, 2 * start),
        exact=True,
    )
    chart = Chart("Trailing and cumulative averages", view.clock, view.axis)
    trailing = curve(
        view,
        "trailing",
        window,
        lambda: trace.sums.sliding_means(window),
        window - 1,
    )
    chart.line(*trailing, "Trailing average", BLUE, width=1.4)
    cumulative = curve(view, "cumulative", 0, lambda: analysis.cumulative_average(trace.values))
    chart.line(*cumulative, "Cumulative average", ORANGE, width=3)
    last = text.with_unit(text.number(trailing[1][-1], 4), view.unit)
    overall = text.with_unit(text.number(cumulative[1][-1], 4), view.unit)
    return Finding(
        f"The cumulative average ends at {overall}, and the trailing average at {last}.",
        AVERAGES,
        remarks=[
            "Cut where the trailing average stops trending. The cumulative one never forgets the "
            "start, so it settles later than the system does."
        ],
        cautions=[part_cycle],
        figures=effect_of_cut(view),
        charts=[mark_cut(view, chart.truth("y", view.truth()))],
    )
