"""Is bias left after the cut?"""

import analysis
from analysis.warmup.cycles import Stretches
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, ORANGE, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.warmup.cut import ask_warmup, effect_of_cut
from halfwidth.view import View

SCHRUBEN = Method(
    "Batch by 5 and split into two halves of n means. In each half, find how far the running "
    "total strays from the half's own mean. A biased start strays further.",
    (
        "s(j) = j · mean − (sum of the first j), with its extreme s at index l",
        "F = [s₁² / (l₁(n − l₁))] / [s₂² / (l₂(n − l₂))], against F(3, 3)",
    ),
    "The second half is in steady state. F(3, 3) is an approximation, and a cautious one: "
    "false alarms are rarer than the 5% that it claims.",
    "Schruben's test for initial bias",
)


def bias_test(view: View, ask: Ask) -> Finding:
    trace = view.judge.settling(view.series).judged
    part_cycle = ask_warmup(view, ask)
    first = trace.index_at(view.warmup)
    rest, positions = trace.values[first:], trace.positions[first:]
    test = analysis.schruben_test(rest)
    chart = Chart("What is left after the cut", view.clock, view.axis)
    half = len(rest) // 2
    for name, part, colour in (
        ("First half", slice(half), BLUE),
        ("Second half", slice(half, None), ORANGE),
    ):
        chart.line(positions[part], rest[part], name, colour, width=1)
    said = "finds bias left" if test.biased else "finds no bias left"
    return Finding(
        f"Schruben's test {said} ({text.p_value(test.p_value)}).",
        SCHRUBEN,
        remarks=[
            view.deletion,
            "Try a longer warm-up."
            if test.biased
            else (
                "The test is cautious: it can miss a small bias, and a trend "
                "that lasts the whole run."
            ),
            "The cycle has been taken out first." if isinstance(trace, Stretches) else "",
        ],
        cautions=[part_cycle],
        figures={"F(3, 3)": text.number(test.statistic, 3), **effect_of_cut(view)},
        charts=[chart.truth("y", view.truth())],
    )
