"""When in the day or the week a measure is highest."""

import pandas as pd

from analysis import Status
from analysis.warmup.cycles import Cycle
from analysis.warmup.cycles.profile import MOST_PARTS, Profile, cycle_profile, usual_parts
from analysis.warmup.cycles.wording import cycle_name
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import ORANGE, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.cycle import about_period, start_up
from halfwidth.view import View, clock_unit

PROFILE = Method(
    "Lay the cycles that follow the warm-up on top of one another, and take the mean in each part "
    "of the cycle. The band comes from the spread between replications, or between ten batches "
    "of cycles where there is one run, and reaches further on the side of any skew.",
    ("in each part: mean ± t(n − 1) · S / √n",),
    "The schedule is the same in every cycle, and the runs have settled.",
    "Halfwidth's own: see Cycles in the manual",
)


def _when(view: View, profile: Profile, part: int) -> str:
    start, end = profile.plateau(part)
    return f"{text.number(start, 4)} to {text.number(end, 4)} {clock_unit(view.series)}"


def _day_of_week(profile: Profile) -> str:
    first, last = (7 * time / profile.edges[-1] for time in profile.plateau(profile.peak))
    return f" (on day {int(first) + 1})" if last <= int(first) + 1 else ""


def _value(view: View, profile: Profile, part: int) -> str:
    half_width = (profile.high[part] - profile.low[part]) / 2
    return text.with_unit(text.supported(profile.means[part], half_width), view.unit)


def through_the_cycle(view: View, ask: Ask, cycle: Cycle) -> Finding:
    series, start = view.series, view.warmup
    name, advice = cycle_name(cycle.period, series), view.judge.advice(series)
    parts = ask.count(view.key("parts"), f"Parts of the {name}", usual_parts(cycle), 2, MOST_PARTS)
    given = cycle, start, parts, view.level
    profile = view.memo.get(("profile", *given), lambda: cycle_profile(*given))
    middles, peak = (profile.edges[:-1] + profile.edges[1:]) / 2, profile.peak
    chart = Chart(f"Through the {name}", f"Time into the {name} ({clock_unit(series)})", view.axis)
    chart.band(middles, profile.low, profile.high, f"{view.confidence} band")
    chart.line(middles, profile.means, "Mean", width=3)
    chart.x.update(range=[0, cycle.period], dtick=cycle.period / (8 if cycle.period % 7 else 7))
    verdict = f"The mean of {view.name} does not clearly change through the {name}."
    figures = {}
    if profile.varies:
        day = _day_of_week(profile) if name == "week" else ""
        verdict = (
            f"{view.name} is highest from {_when(view, profile, peak)} into the {name}{day}, "
            f"when it averages {_value(view, profile, peak)}."
        )
        chart.points(middles[[peak]], profile.means[[peak]], "Peak", ORANGE, size=13)
        for label, part in (("Highest", peak), ("Lowest", profile.trough)):
            figures[f"{label}: {_when(view, profile, part)}"] = _value(view, profile, part)
    table = {"From": profile.edges[:-1], "To": profile.edges[1:], "Mean": profile.means}
    return Finding(
        verdict,
        PROFILE,
        remarks=[
            about_period(view),
            view.deletion,
            f"A {name} starts at time 0, and the band holds for each part alone.",
        ],
        doubts=[advice.reason] if advice.status is Status.DRIFTING else [start_up(view)],
        cautions=["The runs have not clearly settled, so the level is less sure than the shape."]
        if advice.status is Status.TOO_SHORT
        else [],
        figures=figures,
        charts=[chart.truth("y", view.truth())],
        tables={"Profile": pd.DataFrame(table | {"Low": profile.low, "High": profile.high})},
    )
