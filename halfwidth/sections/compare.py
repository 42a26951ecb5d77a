"""Compare: which scenario is best, and by how much."""

import numpy as np
import pandas as pd

import analysis
from analysis import InputError
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, box_plots, interval_rows
from halfwidth.finding import Finding, Section
from halfwidth.sections import factors
from halfwidth.sections.pair import pair_finding, two_scenarios
from halfwidth.sections.rivals import Rivals, rivals
from halfwidth.view import NEEDS_REPLICATIONS, View

ROWS_AT_FIRST = 15
ALL_PAIRS = "All pairs"
CONTENDER, RULED_OUT = "May be the best", "Ruled out"


def _ask_rows(ask: Ask, count: int, label: str = "Scenarios shown") -> int:
    if count <= ROWS_AT_FIRST:
        return count
    return ask.count(f"rows|{label}", label, ROWS_AT_FIRST, 2, min(count, 500))


def _screened(view: View, field: Rivals) -> tuple[Finding, set[str]]:
    kept = set(
        analysis.screen_for_best(field.testable, view.level, field.paired, field.larger_is_better)
    )
    ranked = [name for name in field.ranked(field.testable) if name in kept]
    if len(ranked) == 1:
        verdict = (
            f"{ranked[0]} is the best of {len(field.testable)} in {field.measure}, with "
            f"{view.confidence} confidence."
        )
    else:
        verdict = (
            f"{ranked[0]} looks best in {field.measure}, but {text.listed(ranked[1:], 4)} "
            f"cannot be ruled out at {view.confidence} confidence."
        )
    how = "paired" if field.paired else "independent"
    finding = Finding(
        verdict,
        "selection",
        remarks=[
            f"{field.direction.capitalize()}; the scenarios are taken as {how}{view.after_warmup}.",
            *field.remarks,
        ],
        doubts=field.doubts(),
        cautions=list(field.cautions),
        figures={CONTENDER: f"{len(kept)}", RULED_OUT: f"{len(field.testable) - len(kept)}"},
        write_up=(
            f"The {len(field.testable)} scenarios were screened for the best at "
            f"{view.confidence}, using {how} differences."
        ),
    )
    return finding, kept


def overview(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask)
    ranked = field.ranked(field.estimates)
    groups = dict.fromkeys(ranked, f"Mean and {view.confidence} interval")
    if len(field.testable) == 2:
        finding, found = pair_finding(view, field, *field.testable)
        a, b = (each.interval for each in field.testable.values())
        if found.differ and a.low <= b.high and b.low <= a.high:
            finding.remarks.append("The two intervals overlap, but that of the difference decides.")
    elif len(field.testable) > 2:
        finding, kept = _screened(view, field)
        groups |= {name: CONTENDER if name in kept else RULED_OUT for name in field.testable}
    else:
        verdict = (
            f"{ranked[0]} has the best mean of {view.name} ({field.direction}), "
            "but that may be chance."
        )
        finding = Finding(verdict, "selection", cautions=[field.lack])
    rows = [
        Row(
            name,
            e.mean,
            e.interval.low,
            e.interval.high,
            groups[name],
            bool(e.doubt),
            field.truths[name],
        )
        for name in ranked
        for e in [field.estimates[name]]
    ]
    shown = _ask_rows(ask, len(rows))
    if shown < len(rows):
        finding.remarks.append(f"The best {shown} of {len(rows)} are drawn.")
    finding.charts.append(interval_rows("Scenario intervals", view.axis, rows[:shown], RULED_OUT))
    finding.tables["Scenarios"] = pd.DataFrame(
        {
            "Scenario": r.name,
            "Mean": r.mean,
            "Low": r.low,
            "High": r.high,
            "Doubt": field.estimates[r.name].doubt,
        }
        for r in rows
    )
    return finding


def boxes(view: View, ask: Ask) -> Finding:
    field = rivals(view, Ask(ask.settings))
    samples = {
        name: each.values
        for name in field.ranked(field.estimates)
        if (each := field.estimates[name].replications) and len(each.values) > 1
    }
    if not samples:
        raise InputError(
            NEEDS_REPLICATIONS.format(name=view.name)
            if isinstance(view.measure, analysis.SummaryMeasure)
            else "Box plots need several replications of a scenario, and each has one."
        )
    shown = dict(list(samples.items())[: _ask_rows(ask, len(samples))])
    widest = max(samples, key=lambda name: np.ptp(samples[name]))
    return Finding(
        f"{widest} varies most from one replication to the next: from "
        f"{text.number(samples[widest].min(), 4)} to "
        f"{text.with_unit(text.number(samples[widest].max(), 4), view.unit)}.",
        "boxes",
        remarks=["Boxes show risk, not error: they can overlap while the means clearly differ."],
        doubts=field.doubts(),
        charts=[box_plots(view.axis, shown, [field.truths[name] for name in shown])],
    )


def all_pairs(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask, directed=False)
    field.require_tests()
    options = {ALL_PAIRS: None} | {f"Each against {name}": name for name in field.testable}
    baseline = options[ask.choice("baseline", "Compare", list(options))]
    table = analysis.bonferroni_intervals(field.testable, view.level, field.paired, baseline)
    test = analysis.anova(field.testable, field.paired)
    count = _ask_rows(ask, len(table), "Differences shown")
    shown = table if count == len(table) else table.loc[table["mean"].abs().nlargest(count).index]
    doubts = field.doubts()
    rows = [
        Row(
            f"{text.shortened(r.a, 26)} − {text.shortened(r.b, 26)}",
            r.mean,
            r.low,
            r.high,
            "Differ" if r.differ else "Not shown to differ",
            bool(field.doubts(r.a, r.b)),
            field.true_gap(r.a, r.b),
        )
        for r in shown.itertuples()
    ]
    alone = text.percent(float(table["level"].iloc[0]), 7 if len(table) > 100 else 4)
    said = (
        "finds that the means differ"
        if test.p_value < 1 - view.level
        else "does not show that the means differ"
    )
    names = {
        "a": "First",
        "b": "Second",
        "mean": "Difference",
        "low": "Low",
        "high": "High",
        "differ": "Differ",
    }
    return Finding(
        f"A difference in {field.measure} is shown for {int(table['differ'].sum()):,} of "
        f"{text.counted(len(table), 'pair')}, with "
        f"{view.confidence} confidence in all the intervals together.",
        "many_scenarios",
        remarks=[
            f"{'Blocked' if field.paired else 'One-way'} ANOVA {said} "
            f"({text.p_value(test.p_value)})"
            + ("." if field.paired else "; it assumes equal variances."),
            f"The {count} largest differences are drawn." if count < len(table) else "",
            *field.remarks,
        ],
        doubts=doubts,
        cautions=list(field.cautions),
        figures={
            "Each interval": alone,
            f"F({text.number(test.df_between, 3)}, {text.number(test.df_within, 3)})": text.number(
                test.statistic, 4
            ),
        },
        charts=[
            interval_rows(
                "Differences", f"Difference: {view.axis}", rows, "Not shown to differ", zero=True
            )
        ],
        tables={"Differences": table[list(names)].rename(columns=names)},
        write_up=f"Where several differences are reported, each has Bonferroni's level of {alone}."
        if len(table) > 1
        else "",
    )


def best(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask)
    field.require_tests()
    finding, kept = _screened(view, field)
    finding.write_up = ""
    spread = max(each.interval.half_width for each in field.testable.values())
    zone = ask.number(
        f"indifference|{view.name}",
        "Indifference zone",
        text.handy(spread / 2) or 1.0,
        0,
        help="The smallest difference that matters to you.",
    )
    pooled = ask.toggle("hsu", "Pool the variances (Hsu)", False)
    table = analysis.compare_with_best(
        field.testable, view.level, field.paired, field.larger_is_better, pooled
    )
    table = table.sort_values("mean", ascending=not field.larger_is_better)
    needed = analysis.replications_to_select(field.testable, zone, view.level, field.paired)
    table["needed"] = [float(needed[name]) for name in table["scenario"]]
    least, most = min(needed.values()), max(needed.values())
    long_runs = any(isinstance(e.interval, analysis.SteadyState) for e in field.testable.values())
    amount = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    plan = (
        f"{amount} {'batches of the present size' if long_runs else 'replications'} of each, to "
        f"pick one within {text.with_unit(text.number(zone), view.unit)} of the best."
    )
    if len(kept) > 1:
        finding.verdict += f" Make {plan}"
    else:
        finding.remarks.append(f"No more runs are needed. Had it been close, it would take {plan}")
    if pooled:
        finding.cautions.append(
            "Hsu's intervals assume equal variances, which simulations seldom have. "
            "The verdict does not."
        )
    rows = [
        Row(
            r.scenario,
            r.gap,
            r.low,
            r.high,
            CONTENDER if r.contender else RULED_OUT,
            bool(field.doubts(r.scenario)),
            field.true_gap(r.scenario),
        )
        for r in table.head(_ask_rows(ask, len(table))).itertuples()
    ]
    axis = f"Mean minus the best of the others: {view.axis}"
    finding.charts.append(
        interval_rows("Comparison with the best", axis, rows, RULED_OUT, zero=True)
    )
    names = {
        "scenario": "Scenario",
        "mean": "Mean",
        "gap": "Minus the best other",
        "low": "Low",
        "high": "High",
        "contender": CONTENDER,
        "needed": "Needed in all",
    }
    finding.tables["Comparison with the best"] = table.rename(columns=names)
    return finding


SECTIONS = (
    Section("Verdict", overview),
    Section("Box plots", boxes),
    Section("Two scenarios", two_scenarios),
    Section("All pairs", all_pairs),
    Section("The best", best),
    Section("Factors", factors.effects),
    Section("Metamodel", factors.metamodel),
)
