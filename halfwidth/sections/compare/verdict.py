"""The answer to the study's question: the best scenario within limits, and what is still open."""

import numpy as np

from analysis.data.arena_half_width import arena_remark
from analysis.deciding import choosing
from analysis.deciding.contest import Contest
from analysis.deciding.limits import Bounds
from analysis.deciding.wording import decision
from analysis.numeric import round_step, rounded_up
from halfwidth import question, text
from halfwidth.ask import Ask, stored_number
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare import grid
from halfwidth.sections.compare.scenarios import Rivals, estimates_in, rivals
from halfwidth.sections.compare.two_scenarios import difference_chart, pair_finding
from halfwidth.sections.compare.verdict_charts import rows_chart, trade_off_chart
from halfwidth.sections.replications.wording import KEEP_LOOKING, far_out_caution
from halfwidth.view import View

TWO_CHARTS = (135, 120)  # their heights
MOST_LABELS = 3
RUNS, GRID = "Runs for the next round", "Scenario grid"

CHOOSING = Method(
    "A scenario meets a limit when its interval lies inside it, and fails when the interval lies "
    "outside. The best-looking one that meets them all is the safe choice. It wins when it "
    "differs from every scenario that has not failed. That needs no allowance for their number: "
    "the unused side of each interval pays for picking the leader by looking. To rule one out, or "
    "to say that it meets a limit, is a claim about each of many, and does allow for their number.",
    (
        "best: each difference's two-sided interval, at 1 − α, excludes 0",
        "ruled out, or within a tolerance: one-sided, at α / (k − 1)",
        "meets: two-sided, at α / m, for the m scenarios still in doubt (Holm)",
        "runs: enough for an 80% chance to settle it, and at most four times as many",
    ),
    "Independent replications. Variances may differ, and the intervals allow for skew.",
    "Gutmann and Maymin's test of the leader; Holm's sequential test",
)


def _ask_limits(view: View, ask: Ask, field: Rivals) -> dict[question.Side, float]:
    """A slider for each, over the scenarios' means."""
    found = {}
    for side, figure in question.sides(view).items():
        means = [each.mean for each in estimates_in(view, field.scenarios, side[0])]
        if np.isnan(means).all():
            continue  # see _not_covered
        low, high = min(np.nanmin(means), figure), max(np.nanmax(means), figure)
        step = round_step(high - low or abs(figure), 100)
        ends = min(figure, -rounded_up(-low, step) + 0.0), max(figure, rounded_up(high, step))
        label = f"{text.shortened(side[0], 24)} {side[1]}"
        found[side] = ask.slider(question.limit_setting(side), label, figure, *ends, step=step)
    return found


def contest_in(view: View, ask: Ask, field: Rivals) -> tuple[Contest, list[str]]:
    """The contest under the question in force, and the doubts on it."""
    limits = question.as_limits(_ask_limits(view, ask, field))

    def bounds_of(name: str) -> Bounds:
        def build() -> Bounds:
            found = choosing.estimates(field.scenarios, name, view.estimate)
            return Bounds(list(found.values()), view.level)

        return view.memo.get(("bounds", name, view.assumptions, *field.scenarios), build)

    bounds = [bounds_of(limit.measure) for limit in limits]
    tolerance = max(0, stored_number(view.settings, question.tolerance_setting(view.name), 0))
    contest = choosing.contest_of(
        field.rivalry, field.larger_first, view.level, limits, bounds, tolerance or None
    )
    if len(field.testable) > 1 and (tolerance or contest.unbeaten.size):
        about = "Optional. A scenario within this much of the best will do. 0 asks for the best."
        ask.number(question.tolerance_setting(view.name), "Close enough", 0, 0, help=about)
    return contest, choosing.doubts_in(contest, bounds)


def overview(view: View, ask: Ask) -> Finding:
    field, contest = rivals(view, ask), None
    if field.larger_is_better is None:
        finding = _undirected(view, field)
    else:
        contest, doubts = contest_in(view, ask, field)
        finding = _decided(view, field, contest, doubts)
    if len(field.estimates) == len(field.testable) == 2 and not _qualified(field, contest):
        finding = _of_two(view, field)
    if contest and contest.standings:
        finding.charts.append(trade_off_chart(view, ask, field, contest))
    else:
        finding.charts.insert(0, rows_chart(view, ask, field, contest, finding))
    if len(finding.charts) == 2:  # so that the difference is in sight too
        for chart, height in zip(finding.charts, TWO_CHARTS, strict=True):
            chart.layout["height"] = height
            chart.layout["margin"].update(t=26, b=48)
    if contest and contest.runs_needed and field.testable:
        finding.tables[RUNS] = grid.runs_table(contest, field.scenarios)
    table = grid.grid(view, field.scenarios, field.estimates, contest)
    finding.tables[GRID] = grid.filtered(table, field.scenarios, ask)
    finding.cautions += [*_not_covered(view, field, contest), *_far_out(view, field, contest)]
    return finding


def _qualified(field: Rivals, contest: Contest | None) -> bool:
    """Whether there is more to the answer than the one difference."""
    flattered = any(each.flattered for each in field.estimates.values())
    return flattered or bool(contest and (contest.standings or contest.tolerance))


def _not_covered(view: View, field: Rivals, contest: Contest | None) -> list[str]:
    """The limits and the scenarios that take no part, for lack of a measure."""
    said, models = [], {scenario.model for scenario in field.scenarios}
    if out := [
        s.name
        for s in view.simulated.scenarios
        if s.model in models and view.name not in s.measures
    ]:
        said.append(f"Left out, for having no {view.name}: {text.listed(out, 3)}.")
    for name in dict.fromkeys(name for name, _ in question.sides(view)) if contest else ():
        lacking = [s.name for s in field.scenarios if name not in s.measures]
        if len(lacking) == len(field.scenarios):
            said.append(f"The limit on {name} is not applied: these scenarios do not have it.")
        elif lacking:
            said.append(f"Never safe, for having no {name}: {text.listed(lacking, 3)}.")
    return said


def _far_out(view: View, field: Rivals, contest: Contest | None) -> list[str]:
    """Among many scenarios, only where it could bear on the answer."""
    names = field.rivalry.names
    if len(names) > MOST_LABELS:
        places = contest.contenders if contest else field.rivalry.ranked(False)
        names = tuple(names[place] for place in places[:MOST_LABELS])
    each = ((name, field.estimates[name].replications) for name in names)
    said = (far_out_caution(runs, view.level, name) for name, runs in each if runs)
    return list(filter(None, said))[:1]


def _finding(
    view: View, field: Rivals, verdict: str, remarks: list[str], doubts: list[str]
) -> Finding:
    if not field.testable:
        runs = (e.replications for e in field.estimates.values() if e.replications)
        arenas = [arena_remark(each, view.level) for each in runs]
        remarks = [*remarks, field.lack, *arenas]
        return Finding(verdict, CHOOSING, remarks, doubts, list(field.cautions))
    basis = f"At {view.confidence} confidence, from {field.basis}{view.after_warmup}."
    if not any(each.standard_error for each in field.testable.values()):
        basis = f"At {view.confidence} confidence. {field.measure} never varied within a scenario."
    return Finding(
        verdict,
        CHOOSING,
        remarks=[*remarks, basis, *field.remarks],
        doubts=doubts,
        cautions=list(field.cautions),
        write_up=(
            f"The {len(field.estimates)} scenarios were ranked in {field.measure} from "
            f"{field.basis}. The leader was named only if its {view.confidence} interval against "
            "every rival, adjusted for skew and for 0/1 results, excluded 0."
        ),
    )


def _undirected(view: View, field: Rivals) -> Finding:
    ends = [Contest(field.rivalry, larger, view.level) for larger in (False, True)]
    count = len(field.estimates)
    said = [decision(each, field.measure, field.title, praise=False) for each in ends]
    if not field.testable:
        said = said[:1]
    elif all(len(each.contenders) == count and each.unbeaten.size for each in ends):
        said = [f"None of the {count} scenarios is clearly lowest or highest in {field.measure}."]
    else:
        said[1] = said[1].replace(f" of {count:,} in {field.measure}", "", said[0] != said[1])
    waiting = "The limits apply from then on." * bool(question.sides(view))
    remarks = [field.direction, waiting]
    return _finding(view, field, " ".join(dict.fromkeys(said)), remarks, field.doubts())


def _decided(view: View, field: Rivals, contest: Contest, doubts: list[str]) -> Finding:
    verdict = decision(contest, field.measure, field.title)
    remarks = [_figures(view, field, contest), _next_round(view, field, contest)]
    if contest.tolerance and contest.best is None and contest.unbeaten.size:
        remarks.insert(
            1, f"It is not yet shown to be within {contest.tolerance:,.10g} of the best."
        )
    finding = _finding(view, field, verdict, remarks, doubts)
    if contest.standings and finding.write_up:
        limits = " and ".join(str(each.limit) for each in contest.standings)
        finding.write_up += (
            f" A scenario counted as keeping {limits} only if its interval did, at a level shared "
            "among the scenarios in doubt (Holm)."
        )
    return finding


def _figures(view: View, field: Rivals, contest: Contest) -> str:
    """The means of the scenario that is picked, and of the first that could beat it."""

    def means(place: int) -> str:
        found = contest.rivalry.estimates[place]
        own = text.with_unit(text.supported(found.mean, found.interval.half_width), view.unit)
        limited = (
            f"{s.limit.measure} {text.number(s.mean[place], 3)}"
            for s in contest.standings
            if s.limit.measure != view.name
        )
        return text.listed([f"{field.measure} {own}", *limited])

    names, picked = contest.rivalry.names, contest.leader if contest.safe is None else contest.safe
    if picked is None:
        return ""
    name = names[picked]
    said = f"{field.in_full(name) if field.title(name) == name else name} has {means(picked)}"
    if contest.best is None and contest.leader is not None and contest.leader != picked:
        said += (
            f"; {field.in_full(names[contest.leader])} looks better, with {means(contest.leader)}"
        )
    elif contest.best is None and contest.shortfall > 0:
        most = text.with_unit(text.number(contest.shortfall, 2), view.unit)
        said += f", and trails the best in {field.measure} by {most} at most"
    return f"{said}."


def _next_round(view: View, field: Rivals, contest: Contest) -> str:
    if not (totals := contest.runs_needed) or not field.testable:
        return ""
    least, most = min(totals.values()), max(totals.values())
    amount = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    which = text.listed(list(totals)) if len(totals) < 3 else f"{len(totals):,} scenarios"
    step = f"bring {which} to {amount} replications"
    if all(field.estimates[name].batched for name in totals):
        step = f"run {which} {amount} times as long"
    if contest.may_take_longer:
        return f"Next, {step}; it is close, and may take further rounds. {KEEP_LOOKING}"
    return f"To settle it, {step}. {KEEP_LOOKING}"


def _of_two(view: View, field: Rivals) -> Finding:
    b, a = field.testable  # the second minus the first, as against a baseline
    finding, found = pair_finding(view, field, a, b, view.level)
    first, second = (field.estimates[name].headline for name in (a, b))
    if found.differ and first.low <= second.high and second.low <= first.high:
        finding.remarks.append("Their own intervals overlap, but that of the difference decides.")
    name = f"{text.shortened(a, 26)} − {text.shortened(b, 26)}"
    finding.charts.append(difference_chart(view, field, a, b, {name: found.headline}))
    return finding
