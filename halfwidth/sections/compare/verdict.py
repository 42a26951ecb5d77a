"""The answer to the study's question: the best scenario that meets the constraints."""

from functools import partial

import numpy as np

from analysis.comparing.entrants import estimates_in
from analysis.comparing.lineup import Lineup
from analysis.comparing.pairs import compare_in
from analysis.data.arena_half_width import arena_remark
from analysis.deciding.choosing import decide, round_levels
from analysis.deciding.selection import Selection
from analysis.deciding.wording import next_step, outcome, tolerance_to_offer
from analysis.judging.questions import asked, constraint_sides
from analysis.numeric import round_step, rounded_up
from analysis.saved.settings import CLOSE_ENOUGH, constraint_setting
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare import grid
from halfwidth.sections.compare.entrants import why_untested
from halfwidth.sections.compare.scenarios import basis, lineup_in, subject, titled, with_context
from halfwidth.sections.compare.two_scenarios import (
    difference_chart,
    pair_figures,
    why_not_textbook,
)
from halfwidth.sections.compare.verdict_charts import rows_chart, trade_off_chart
from halfwidth.sections.replications.wording import far_out_caution
from halfwidth.view import View

TWO_CHARTS = (135, 120)  # their heights
MOST_LABELS = 3
RUNS, GRID = "Replications for the next round", "Scenario grid"
NO_DIRECTION = "Should it be minimised or maximised? Until that is said, none is recommended."
SEARCHED = "This tests the measure alone. In the table of all changes it is one of many searched."

CHOOSING = Method(
    "A scenario meets a constraint when its interval lies inside it, and breaks it when the "
    "interval lies outside. The best-looking one that meets them all wins when it differs from "
    "every scenario that has not broken one. Each of those tests is two-sided, which makes up for "
    "picking the leader by looking. To rule a scenario out, or to say that it meets a constraint, "
    "is a claim about each of many, and so allows for their number.",
    (
        "best: each difference's two-sided interval, at 1 − α, excludes 0",
        "ruled out, or within a tolerance: one-sided, at α / (k − 1)",
        "meets: two-sided, at α / m, for the m scenarios that are still open (Holm)",
        "replications: enough for an 80% chance to settle it, and at most four times as many",
        "after the first round, and in every plan: α / 4 in place of α",
    ),
    "Independent replications. Variances may differ, and the intervals allow for skew.",
    "Gutmann and Maymin's test of the leader; Holm's sequential test",
)


def overview(view: View, ask: Ask) -> Finding:
    view, selection = view.deciding, None
    constrained = [name for name, _ in view.constraints if view.larger_is_better is not None]
    lineup = lineup_in(view, ask, constrained)
    if view.larger_is_better is None:
        finding = _undirected(view, lineup)
    else:
        finding, selection = _decided(view, ask, lineup, view.larger_is_better)
    if selection and selection.standings:
        finding.charts.append(trade_off_chart(view, ask, selection))
    else:
        finding.charts.append(rows_chart(view, ask, lineup, selection, finding))
        if len(lineup) == len(lineup.tested) == 2 and not _is_exact(lineup):
            _add_difference(view, lineup, finding)
    table = grid.grid(view, lineup, selection)
    finding.tables[GRID] = grid.filtered(table, lineup.scenarios, ask)
    finding.add(_grounds(view, lineup, selection), cautions=_far_out(view, lineup, selection))
    return with_context(view, lineup, finding, is_said=True)


def _is_exact(lineup: Lineup) -> bool:
    return all(each.exact for each in lineup.estimates.values())


def _undirected(view: View, lineup: Lineup) -> Finding:
    ends = [Selection(lineup, larger, *round_levels(view.judge)) for larger in (False, True)]
    name, count = subject(view, lineup), len(lineup)
    said = [outcome(each, name, view.unit, partial(titled, lineup), False) for each in ends]
    if count == 2 or lineup.aside or not len(lineup.tested):
        said = said[:1]
    elif all(len(each.contenders) == count and each.not_beaten.size for each in ends):
        said = [f"None of the {count} scenarios is clearly lowest or highest in {name}."]
    remarks = [NO_DIRECTION, "The constraints apply from then on." if view.constraints else ""]
    remarks = remarks if count > 1 else []
    finding = Finding(" ".join(dict.fromkeys(said)), CHOOSING, remarks)
    return _with_plan(view, finding, ends[0]) if count == 2 else finding


def _decided(view: View, ask: Ask, lineup: Lineup, larger: bool) -> tuple[Finding, Selection]:
    judge, name = view.judge, subject(view, lineup)
    sides = constraint_sides(judge, (lineup.scenarios or [view.scenario])[0].model)
    for side, figure in sides.items():
        means = [each.mean for each in estimates_in(judge, lineup.scenarios, side[0])]
        if not np.isnan(means).all():
            low, high = min(np.nanmin(means), figure), max(np.nanmax(means), figure)
            step = round_step(high - low or abs(figure), 100)
            ends = min(figure, -rounded_up(-low, step) + 0.0), max(figure, rounded_up(high, step))
            label = f"{text.shortened(side[0], 24)} {side[1]}"
            ask.slider(constraint_setting(side), label, figure, *ends, step=step)
    tolerance = judge.questions.close_enough.get(view.name)
    decision = decide(judge, lineup, view.name, larger, sides, tolerance)
    selection = decision.selection
    if len(lineup.tested) > 1 and (tolerance or selection.not_beaten.size):
        about = "Optional. A scenario within this much of the best will do. 0 asks for the best."
        ask.number(CLOSE_ENOUGH + view.name, "Close enough", 0, 0, help=about)
    if (
        selection.best is None
        and selection.shortfall > 0
        and (selection.is_capped or selection.is_close)
    ):
        close = tolerance_to_offer(selection)
        label = f"Accept within {text.number(close)}"
        ask.button(CLOSE_ENOUGH + view.name, label, close, main=selection.is_close)
    verdict = outcome(selection, name, view.unit, partial(titled, lineup))
    finding = _with_plan(view, Finding(verdict, CHOOSING, doubts=decision.warnings), selection)
    return finding.add([_means(view, selection), *decision.details]), selection


def _with_plan(view: View, finding: Finding, selection: Selection) -> Finding:
    lineup = selection.lineup
    if step := next_step(selection):
        finding.remarks.insert(0, step)
    if step and selection.runs_needed:
        finding.tables[RUNS] = grid.runs_table(selection)
    if not selection.by_means_alone:
        finding.write_up = (
            f"The {len(lineup)} scenarios were ranked in {subject(view, lineup)} from "
            f"{basis(lineup)}. The leader was named only if its {text.percent(selection.level)} "
            "interval against every other, adjusted for skew and for 0/1 results, excluded 0."
        )
    if finding.write_up and selection.standings:
        each = " and ".join(str(standing.constraint) for standing in selection.standings)
        finding.write_up += (
            f" A scenario counted as meeting {each} only if its interval did, at a level shared "
            "among the scenarios that were still open (Holm)."
        )
    return finding


def _grounds(view: View, lineup: Lineup, selection: Selection | None) -> list[str]:
    each = lineup.estimates.values()
    if not len(lineup.tested):
        arenas = (arena_remark(e.replications, view.level) for e in each if e.replications)
        return [why_untested(view), *arenas]
    if _is_exact(lineup):
        judged = selection and selection.standings and not selection.by_means_alone
        return [
            f"At {view.confidence} confidence." if judged else "",
            f"{view.name} is known exactly.",
        ]
    if not any(e.standard_error for e in lineup.tested.estimates.values()):
        constant = f"{subject(view, lineup)} never varied within a scenario."
        return [f"At {view.confidence} confidence. {constant}"]
    searched = lineup.scenarios and view.name not in asked(view.judge)
    return [f"At {view.confidence} confidence, from {basis(lineup)}.", SEARCHED if searched else ""]


def _means(view: View, selection: Selection) -> str:
    """Those of the scenario that is picked, and of the first that could beat it."""
    lineup, leader = selection.lineup, selection.leader

    def means(index: int) -> str:
        found = lineup.estimates[lineup.names[index]]
        own = text.with_unit(text.supported(found.mean, found.interval.half_width), view.unit)
        constrained = (
            f"{s.constraint.measure} = {text.number(s.mean[index], 3)}"
            for s in selection.standings
            if s.constraint.measure != view.name
        )
        return text.listed([f"{subject(view, lineup)} = {own}", *constrained])

    if (picked := leader if selection.safe is None else selection.safe) is None:
        return ""
    said = f"In {lineup.names[picked]}, {means(picked)}"
    if selection.best is None and leader is not None and leader != picked:
        said += f"; {lineup.names[leader]} looks better, with {means(leader)}"
    elif selection.best is None and selection.shortfall > 0:
        most = text.with_unit(text.number(selection.shortfall, 2), view.unit)
        said += f". It trails the best by {most} at most"
    return f"{said}."


def _add_difference(view: View, lineup: Lineup, finding: Finding) -> None:
    b, a = lineup.names  # the second minus the first, as against a baseline
    found, pair = compare_in(lineup, a, b, view.level), lineup.only([a, b])
    first, second = (each.headline for each in pair.estimates.values())
    judged = compare_in(lineup, a, b, round_levels(view.judge)[0]).headline
    if not judged.holds(0) and first.low <= second.high and second.low <= first.high:
        finding.remarks.append("Their own intervals overlap, but that of the difference decides.")
    finding.add([why_not_textbook(found)]).figures = pair_figures(a, b, found)
    name = f"{text.shortened(a, 26)} − {text.shortened(b, 26)}"
    finding.charts.append(difference_chart(view, pair, {name: judged}))
    for chart, height in zip(finding.charts, TWO_CHARTS, strict=True):  # so that both are in sight
        chart.layout["height"] = height
        chart.layout["margin"].update(t=26, b=48)


def _far_out(view: View, lineup: Lineup, selection: Selection | None) -> list[str]:
    """Among many scenarios, only where it could bear on the answer."""
    names = lineup.names
    if len(names) > MOST_LABELS:
        indices = selection.contenders if selection else lineup.ranked(False)
        names = tuple(names[index] for index in indices[:MOST_LABELS])
    each = ((name, lineup.estimates[name].replications) for name in names)
    said = (far_out_caution(runs, view.level, name) for name, runs in each if runs)
    return list(filter(None, said))[:1]
