"""Is the mean on the right side of a target?"""

from analysis import InputError
from analysis.deciding.constraints import NO, UNSURE, YES, against_target, constraints_from
from analysis.deciding.wording import KEEP_LOOKING
from analysis.judging.work import AT_LEAST, AT_MOST
from analysis.replications.intervals import between
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.experiments import draw_constraint
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method, Section
from halfwidth.sections.replications.values import unfinished
from halfwidth.view import View

TARGET = Method(
    "The answer is yes when the whole interval for the mean is on the right side of the target, no "
    "when all of it is on the other, and otherwise unsure. It concerns the mean: single "
    "replications or customers can still miss the target.",
    ("to settle it: the least n with (t(1 − α/2) + t(0.8)) · S / √n ≤ the distance",),
    "Independent replications, or one long run in steady state.",
    "A confidence interval, read as two one-sided tests",
)


def target(view: View, ask: Ask) -> Finding:
    found = view.estimate
    stated = {way: x for (name, way), x in view.constraints.items() if name == view.name}
    way = ask.choice(f"goal_way|{view.name}", "Is the mean", (AT_MOST, AT_LEAST), *list(stated)[:1])
    figure = ask.number(f"goal|{view.name}", "Target", stated.get(way, text.handy(found.mean, 1)))
    if not found.testable:
        raise InputError(
            f"{view.name} has no measure of its error, so chance cannot be judged. It takes two or "
            "more replications, one long run, or a half-width with its number of replications."
        )
    (limit,) = constraints_from({(view.name, way): figure})
    standing, total = against_target(found, limit, view.level)
    low, high = float(standing.low[0]), float(standing.high[0])
    span = text.limits(between(found.mean, low, high, view.level))
    mean = text.with_unit(text.supported(found.mean, (high - low) / 2), view.unit)
    wanted = f"{way} {text.with_unit(text.number(figure, 10), view.unit)}"
    answers = {YES: "Yes: the mean of {} is {}.", NO: "No: the mean of {} is not {}."}
    verdict = answers.get(standing.meets[0], "Unsure: the mean of {} may or may not be {}.")
    advice = "It is too close to the target for any likely number of runs to settle it."
    if total and found.runs == 1:
        advice = f"A run about {total:,} times as long would probably settle it."
    elif total:
        advice = f"About {total:,} replications in all would probably settle it. {KEEP_LOOKING}"
    row = Row(
        view.scenario.name, found.mean, low, high, f"{view.confidence} interval", bool(found.doubt)
    )
    chart = interval_rows("Against the target", view.axis, [row])
    draw_constraint(chart, "x", limit)
    return Finding(
        verdict.format(view.name, wanted),
        TARGET,
        remarks=[
            f"It is {mean} ({span}, {view.confidence} confidence).",
            found.deletion,
            advice if standing.meets[0] == UNSURE else "",
        ],
        doubts=view.doubts,
        cautions=[unfinished(view)],
        charts=[chart.truth("x", view.truth())],
    )


SECTION = Section("Does it meet a target?", target, on_request="goal")
