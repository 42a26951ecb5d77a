"""Two scenarios at a time."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

import analysis
from analysis import Comparison, InputError, Interval, Pairing
from analysis.comparing.rivalry import judged_pairs
from analysis.replications.intervals import between, t_interval
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREEN, ORANGE, Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.scenarios import Rivals, rivals
from halfwidth.sections.replications.normality import normality_chart, normality_table
from halfwidth.sections.replications.wording import KEEP_LOOKING, bounds
from halfwidth.sections.sources import CURRIE, TOPALOGLU
from halfwidth.view import View

TWO_SCENARIOS = Method(
    "Pairing takes the difference within each replication, matched by its label, so luck "
    "that both scenarios shared cancels out. Welch's interval needs no pairs, nor equal "
    "counts or variances. Either is then stretched on the side where the difference is skewed, "
    "and 0/1 results get an interval for two shares. An interval that holds 0 shows no "
    "difference, but no equality either.",
    ("paired: mean(D) ± t(n − 1) · S(D) / √n", "Welch: difference ± t · √(S₁²/n₁ + S₂²/n₂)"),
    "Independent replications. The count that would settle it gives an 80% chance of doing so.",
    f"{TOPALOGLU}; {CURRIE}, 6.1",
)


def _pair_verdict(view: View, field: Rivals, a: str, b: str, gap: Interval) -> str:
    """`gap` is for a - b."""
    if gap.half_width == 0 and gap.mean == 0:
        return f"{b} and {a} gave identical results for {field.measure}."
    if gap.holds(0):
        ahead = a if (gap.mean > 0) == field.larger_first else b
        looks = f" {ahead} looks better so far." * bool(
            gap.mean and field.larger_is_better is not None
        )
        return (
            f"{b} and {a} are not shown to differ in {field.measure}: the second minus the first "
            f"is {bounds(gap, view.unit)} ({view.confidence} confidence).{looks}"
        )
    first, second = (a, b) if (gap.mean > 0) == field.larger_first else (b, a)
    low, high = sorted((abs(gap.low), abs(gap.high)))
    size = text.with_unit(text.supported(abs(gap.mean), gap.half_width), view.unit)
    span = text.limits(between(abs(gap.mean), low, high, gap.level))
    size += (
        f" ({span}, {view.confidence} confidence)" if gap.half_width else " in every replication"
    )
    if field.larger_is_better is None:
        return f"{first} has lower {field.measure} than {second}, by {size}."
    way = "higher" if field.larger_is_better else "lower"
    return f"{first} is better than {second}: its {field.measure} is {way} by {size}."


def _settling(field: Rivals, a: str, found: Comparison) -> str:
    if found.to_settle is None:
        return ""
    each = field.estimates[a]
    if isinstance(each.interval, analysis.SteadyState):
        effort = f"runs about {math.ceil(found.to_settle / (each.df + 1))} times as long"
    else:
        effort = f"about {found.to_settle:,} replications of each"
    return (
        f"No difference shown is not the same as equal. If it is as it looks, {effort} "
        f"would probably show it. {KEEP_LOOKING}"
    )


def _why_not_textbook(found: Comparison) -> str:
    if found.differ != found.interval.holds(0) or not found.interval.half_width:
        return ""
    says = "does not show a difference" if found.differ else "excludes 0"
    return f"The textbook t interval {says}, but it assumes normal results, and these may not be."


def pair_finding(
    view: View, field: Rivals, a: str, b: str, level: float
) -> tuple[Finding, Comparison]:
    """`level` is the pair's own, which is above the view's when it is one pair of many."""
    first, second = (field.estimates[name].replications for name in (a, b))
    paired = bool(first and second and field.rivalry.matching.pairs(first.labels, second.labels))
    found = analysis.compare(field.estimates[a], field.estimates[b], level, paired)
    gap, method = found.headline, "a paired t interval" if found.paired else "Welch's interval"
    textbook = found.interval
    if level != view.level:
        textbook = t_interval(textbook.mean, textbook.standard_error, textbook.df, view.level)
    finding = Finding(
        _pair_verdict(view, field, a, b, gap),
        TWO_SCENARIOS,
        remarks=[
            _settling(field, a, found),
            field.direction if gap.half_width or gap.mean else "",
            f"From {field.basis if paired == field.paired else 'independent runs'}"
            f"{view.after_warmup}.",
            *field.remarks,
            _why_not_textbook(found),
            "" if gap.half_width else "Further replications could still come out otherwise.",
        ],
        doubts=field.doubts(a, b),
        cautions=list(field.cautions),
        figures={
            f"{text.shortened(a, 24)} − {text.shortened(b, 24)}": text.supported(
                gap.mean, gap.half_width
            ),
            f"Textbook {'paired t' if found.paired else 'Welch'} interval": text.limits(textbook),
            f"t ({text.number(textbook.df, 3)} df)": f"{text.number(textbook.t, 4)}, "
            + text.p_value(textbook.p_value),
        },
        write_up=(
            f"{b} and {a} were compared with {method} for the difference in {field.measure}, "
            f"at {view.confidence}, adjusted for skew and for 0/1 results."
        ),
    )
    return finding, found


def _paired_plot(view: View, pairing: Pairing, a: str, b: str) -> Chart:
    chart = Chart("Paired plot", "Replication", view.axis)
    numbers = np.arange(1.0, len(pairing.labels) + 1)
    chart.points(numbers, pairing.a, text.shortened(a), BLUE, joined=True)
    chart.points(numbers, pairing.b, text.shortened(b), ORANGE, joined=True, symbol="square")
    chart.x["dtick"] = math.ceil(len(numbers) / 15)
    return chart


def _gain(pairing: Pairing) -> str:
    if pairing.variance_ratio == 0:
        return "The differences are the same in every replication."
    if pairing.variance_ratio > 0.8:
        return "Common random numbers bought little or nothing."
    return (
        f"Common random numbers left {text.percent(pairing.variance_ratio, 2)} of the "
        "variance: independent "
        f"runs would take about {text.number(1 / pairing.variance_ratio, 2)} times "
        "as many replications."
    )


def _check_differences(view: View, pairing: Pairing, finding: Finding) -> None:
    gaps = pairing.a - pairing.b
    try:
        test = analysis.normality_tests(gaps)
        finding.charts.append(normality_chart(test, f"Difference: {view.axis}"))
        finding.tables["Normality of the differences"] = normality_table(test)
        resampled = text.limits(analysis.bootstrap_interval(gaps, view.level))
    except InputError:
        return  # too few differences, or all alike: there is no shape to check
    finding.figures["Bootstrap interval"] = resampled


def two_scenarios(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask)
    field.require_tests()
    names = list(field.testable)
    b, a = names[:2]  # the second minus the first, as against a baseline
    if len(names) > 2:
        b = ask.choice("first", "First scenario", names)
        a = ask.choice("second", "Second scenario", [name for name in names if name != b])
    against = judged_pairs(field.rivalry, view.level, b)
    level = float(against["level"][against["a"] == a].iloc[0])
    field = replace(field, testable={name: field.estimates[name] for name in (a, b)})
    finding, found = pair_finding(view, field, a, b, level)
    finding.write_up = ""
    intervals: dict[str, Interval] = {"Allowing for skew": found.headline}
    if level != view.level:
        finding.remarks.append(
            f"This allows for setting {len(against):,} scenarios against {b}. The textbook's "
            "figures are for one pair chosen in advance."
        )
        intervals = {"Among several": found.headline}
        found = analysis.compare(field.estimates[a], field.estimates[b], view.level, found.paired)
    if found.paired and found.pairing:
        intervals["Paired t"] = found.pairing.interval
        finding.remarks.append(_gain(found.pairing))
        finding.figures["Textbook Welch interval"] = text.limits(found.welch)
        finding.figures["Correlation"] = f"{found.pairing.correlation:.2f}"
        plot = _paired_plot(view, found.pairing, a, b)
        plot.truth("y", field.truths[a])
        if (other := field.truths[b]) is not None:
            plot.rule("y", other, "", GREEN, "dot")
        finding.charts.append(plot)
    intervals["Welch's"] = found.welch
    finding.charts.append(difference_chart(view, field, a, b, intervals))
    if found.paired and found.pairing:
        _check_differences(view, found.pairing, finding)
    return finding


def difference_chart(
    view: View, field: Rivals, a: str, b: str, intervals: Mapping[str, Interval]
) -> Chart:
    group, doubtful = f"{view.confidence} interval", bool(field.doubts(a, b))
    rows = [
        Row(name, i.mean, i.low, i.high, group, doubtful, field.true_gap(a, b))
        for name, i in intervals.items()
    ]
    return interval_rows("Difference", f"Difference: {view.axis}", rows, zero=True)
