"""The MSER curve and its cut."""

from analysis import Status
from analysis.warmup.settling import warmup_to_type
from halfwidth.ask import Ask
from halfwidth.charts.chart import ORANGE, RED, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.sources import CURRIE
from halfwidth.sections.warmup.cut import effect_of_cut, mser_of
from halfwidth.view import View, warmup_setting

LARGEST_MSER_BATCH = 100
WIDE_RANGE = 0.1  # of the largest score; below it the curve needs a logarithmic axis

MSER = Method(
    "Group the values into k batch means Z, and delete the number d, up to half of them, "
    "that leaves the mean with the smallest apparent error.",
    ("MSER(d) = Σ (Z(j) − mean)² / (k − d)², over the j > d that are kept",),
    "A steady state exists. On skewed output it tends to delete ordinary peaks as well.",
    f"{CURRIE}, 3.1.2",
)


def _beside_advice(view: View) -> str:
    advised = view.judge.warmup(view.series)
    if advised.status is Status.DRIFTING:
        return ""
    blind = "MSER takes the cycle for noise, and may cut in mid-cycle. " if advised.period else ""
    kind = "recommended warm-up" if advised.reliable else "best guess at the warm-up"
    return f"{blind}The {kind} is {view.duration(advised.warmup)}."


def mser(view: View, ask: Ask) -> Finding:
    series = view.series
    trace, advice = view.judge.trace(series), view.judge.advice(series)
    largest = min(LARGEST_MSER_BATCH, max(5, len(trace) // 10))
    size = ask.count(view.key("mser_batch"), "MSER batch size", 5, 1, largest)
    found = mser_of(view, series, size)
    warmup = warmup_to_type(view.judge.trace(series), found.cut, series.timed)
    ask.button(warmup_setting(series), "Take MSER's cut", warmup)
    part_cycle = view.judge.part_cycle(series) or ""
    positions = trace.positions[::size][: len(found.scores)]
    chart = Chart("MSER curve", f"Cut at: {view.clock.lower()}", "MSER statistic (relative)")
    chart.line(positions, found.scores, f"MSER-{size}")
    best = found.cut // size
    chart.points(
        positions[[best]], found.scores[[best]], "Minimum", ORANGE, size=13, symbol="diamond"
    )
    if view.warmup:
        chart.rule("x", view.warmup, "Your warm-up", RED, "solid")
    if 0 < found.scores.min() < WIDE_RANGE:
        chart.y.update(type="log", tickformat=".2~g", dtick="D2")
    return Finding(
        f"MSER-{size} cuts at {view.duration(warmup)}, deleting {found.cut:,} of "
        f"{len(trace):,} {'values' if trace.interval is None else 'intervals of time'}.",
        MSER,
        remarks=[found.reason if found.reliable else "", _beside_advice(view)],
        doubts=[each.reason for each in (advice, found) if not each.reliable][:1],
        cautions=[part_cycle],
        figures=effect_of_cut(view),
        charts=[chart],
    )
