"""How many replications a precision takes, from the data or from typed figures."""

import math
from collections.abc import Callable
from itertools import islice

import numpy as np
import pandas as pd

import analysis
from analysis import Estimate, InputError, Plan, ReplicationMean, SummaryMeasure
from analysis.deciding.precision import plan_for, total_for
from analysis.numeric import t_critical
from analysis.replications.mean import Shape
from analysis.replications.planning import expected_half_width
from analysis.saved.settings import stored_texts
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, ORANGE, Chart
from halfwidth.finding import Finding, Method, Section
from halfwidth.sections.replications.values import several_replications, unfinished
from halfwidth.sections.sources import ARENA_NOTES, CENTENO, CURRIE
from halfwidth.view import View

RELATIVE, ABSOLUTE = "Relative", "Absolute"
MOST_OFFERED = 500
OTHER_RULES, RULES = "The textbook's rules", ("t rule", "Nine times in ten", "Ratio rule", "z rule")
FRESH = "Give the extra replications fresh random numbers, or they will repeat the first ones."

PLANNING = Method(
    "The half-width shrinks with the square root of the number of replications. The t rule "
    "is the answer given, unless skew or 0/1 results would leave the interval notably wider "
    "than it expects. Under 30 replications, the half-width must be within half the target, since "
    "a small sample can be calm by luck. The quick rules approximate the t rule (the z rule from "
    "below). Hoad's rule says where a run in progress could have stopped, and an interval stopped "
    "that way can cover less often than it claims.",
    (
        "t rule: the least p ≥ n with t(p − 1) · S / √p ≤ e",
        "for a relative error g: e = |mean| · g / (1 + g)",
        "nine times in ten: the same, with the further runs' S² at its 90% bound from the F law",
        "ratio rule: n · (h / e)²      z rule: (z · S / e)²",
        "Hoad: the first n ≥ 3 with h / |mean| ≤ g, then and for the next 5 (or 5%)",
    ),
    "The spread S seen so far is close to the true one.",
    f"{CURRIE}, 5.2; {ARENA_NOTES}, 11.4.1; {CENTENO}, 3",
)


def _plan_chart(
    plan: Plan, total: int, half_width_after: Callable[[float], float], axis: str
) -> Chart:
    counts = np.unique(np.geomspace(plan.made, 2.0 * total, 60).round())
    expected = [half_width_after(count) for count in counts]
    chart = Chart("Half-width against replications", "Number of replications", axis)
    chart.line(counts, expected, "Expected half-width")
    chart.points([plan.made], expected[:1], "Now", size=12)
    chart.rule("y", plan.target, "Target", GREY)
    if total > plan.made:
        chart.rule("x", float(total), "Needed", ORANGE)
    chart.y["rangemode"] = "tozero"
    return chart


def _by_t_rule(half_width: float, made: int, level: float) -> Callable[[float], float]:
    spread = half_width * math.sqrt(made) / t_critical(level, made - 1)
    return lambda total: t_critical(level, total - 1) * spread / math.sqrt(total)


def _rules(plan: Plan) -> dict[str, object]:
    counts = plan.needed, plan.surer or plan.advised, plan.by_ratio, plan.by_normal
    return dict(zip(RULES, map(float, counts), strict=True))


def _plan_finding(plan: Plan, total: int, wanted: str, chart: Chart) -> Finding:
    if total == plan.made:
        verdict = f"The {total:,} replications that you have already give {wanted}, or better."
        return Finding(verdict, PLANNING, charts=[chart])
    why = "it assumes normal results"
    if total > plan.advised:
        why = "so few replications can be calm by luck, and their interval then misses"
    enough = "calls these enough" if plan.needed == plan.made else f"gives {plan.needed:,}"
    return Finding(
        f"For {wanted} you need {total:,} replications in all: {total - plan.made:,} more.",
        PLANNING,
        remarks=[
            f"Make them, and ask again: the spread may prove larger. {FRESH}",
            f"The textbook t rule {enough}, but {why}." if total != plan.needed else "",
        ],
        charts=[chart],
    )


def _replicated(view: View, name: str) -> Estimate:
    found = view.judge.estimate(view.scenario, name)
    if found.testable and not found.batched:
        return found
    raise InputError(
        "Planning needs a half-width and the number of replications behind it. State the number, "
        "or export each replication's value."
        if isinstance(view.scenario[name], SummaryMeasure)
        else "Planning needs at least two replications."
    )


def _hoad(found: Estimate, error: float) -> str:
    if found.replications is None or not found.replications.pairable:
        return "Needs the run order"
    stop = analysis.hoad_replications(found.replications.values, error, found.interval.level)
    return "Not yet met" if stop is None else f"{stop:,}"


def _never_varied(found: Estimate) -> str:
    shown = found.headline
    if isinstance(shown, ReplicationMean):
        return shown.reason if shown.shape is Shape.IDENTICAL else ""
    if found.exact:
        return "It follows from the factor levels alone."
    return "" if shown.half_width else "Its half-width is 0."


def _row(view: View, name: str, target: float | None, error: float | None) -> dict[str, object]:
    try:
        found = _replicated(view, name)
        if same := _never_varied(found):
            return {"Measure": name, "Needed": found.runs, "Remark": same}
        plan = plan_for(found, target, error)
    except InputError as refusal:
        return {"Measure": name, "Needed": np.nan, "Remark": str(refusal)}
    needed = float(total_for(found, target, error) or plan.made)
    hoad = "" if error is None else _hoad(found, error)
    return {"Measure": name, "Needed": needed, **_rules(plan), "Hoad's rule": hoad, "Remark": ""}


def _ask_error(ask: Ask) -> float:
    label = "Error (% of the mean)"
    return ask.slider("relative_error", label, 5, 0.1, 50, step=0.1, usual=25, exact=True) / 100


def how_many(view: View, ask: Ask) -> Finding:
    if not (isinstance(view.measure, SummaryMeasure) or view.estimate.exact):
        several_replications(view)
    found = _replicated(view, view.name)
    if same := _never_varied(found):
        finding = Finding(f"{view.name} has no spread to plan from. {same}", PLANNING)
    else:
        finding = _for_this_measure(view, ask, found)
    _add_other_measures(view, ask, finding)
    return finding.add([view.deletion], view.doubts, [unfinished(view)])


def _for_this_measure(view: View, ask: Ask, found: Estimate) -> Finding:
    now, target, error = found.interval, None, None
    usual = ABSOLUTE if now.holds(0) else RELATIVE
    if ask.choice(view.key("precision"), "Precision", (RELATIVE, ABSOLUTE), usual) == RELATIVE:
        error = _ask_error(ask)
        wanted = f"an error of {text.percent(error)} in {view.name}"
    else:
        start = text.handy(now.half_width / 2)
        target = ask.number(view.key("target"), "Half-width wanted", start, 0)
        wanted = f"a half-width of {text.with_unit(text.number(target), view.unit)} in {view.name}"
    plan = plan_for(found, target, error)
    total = total_for(found, target, error) or plan.made
    curve = (
        expected_half_width(found.replications.values, view.level)
        if plan.for_shape and found.replications
        else _by_t_rule(now.half_width, plan.made, view.level)
    )
    chart = _plan_chart(plan, total, curve, f"Half-width: {view.axis}")
    finding = _plan_finding(plan, total, wanted, chart)
    row = _row(view, view.name, target, error)
    finding.tables[OTHER_RULES] = pd.DataFrame([{k: v for k, v in row.items() if v}])
    return finding


def _add_other_measures(view: View, ask: Ask, finding: Finding) -> None:
    """The count that serves this measure, the key measures and any others that are chosen."""
    measures, setting = view.scenario.measures, view.key("plan_for")
    if len(measures) == 1:
        return
    error = _ask_error(ask)
    kept = stored_texts(view.settings, setting)
    offered = dict.fromkeys([*islice(measures, MOST_OFFERED), *kept])
    options = [name for name in offered if name in measures and name != view.name]
    chosen = ask.choices(setting, "Also plan for", options, [])
    names = [n for n in dict.fromkeys([view.name, *view.key_measures, *chosen]) if n in measures]
    table = pd.DataFrame(_row(view, name, None, error) for name in names)
    finding.tables["Replications for each measure"] = table[
        [*table.columns.drop("Remark"), "Remark"]
    ]
    planned = table.dropna(subset="Needed")
    if set(planned["Measure"]) - {view.name}:
        hardest = planned.loc[planned["Needed"].idxmax()]
        which = "the key measures" + (" and those chosen" if chosen else "")
        enough = hardest["Needed"] <= _replicated(view, hardest["Measure"]).runs
        finding.remarks.append(
            f"All {which} are within {text.percent(error)} already."
            if enough
            else f"For {text.percent(error)} in all {which}, make {hardest['Needed']:,.0f}: "
            f"{hardest['Measure']} needs the most.",
        )
        if refused := list(table["Measure"][table["Needed"].isna()]):
            finding.cautions.append(
                f"That leaves out {text.listed(refused, 3)}, for which no relative error can be "
                "planned."
            )


def typed(view: View, ask: Ask) -> Finding:
    half_width = ask.number("typed_half_width", "Half-width now", 5.0, 0)
    made = ask.whole("typed_made", "Replications made", 10, 2)
    target = ask.number("typed_target", "Half-width wanted", 3.0, 0)
    plan = analysis.plan_from_half_width(half_width, made, target, level=view.level)
    chart = _plan_chart(plan, plan.needed, _by_t_rule(half_width, made, view.level), "Half-width")
    finding = _plan_finding(plan, plan.needed, f"a half-width of {text.number(target)}", chart)
    finding.tables[OTHER_RULES] = pd.DataFrame([_rules(plan)])
    finding.remarks.insert(
        0, f"This uses only the figures that you type, at {view.confidence} confidence."
    )
    return finding


TYPED = Section("Plan from a half-width that you know", typed, on_request="typed")
