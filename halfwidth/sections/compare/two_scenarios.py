"""Two scenarios at a time."""

import math
from collections.abc import Mapping

import numpy as np

import analysis
from analysis import Comparison, InputError, Interval, Pairing
from analysis.comparing.lineup import Lineup, judged_pairs
from analysis.comparing.pairs import compare_in
from analysis.replications.intervals import between
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREEN, ORANGE, Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.scenarios import (
    basis,
    lineup_in,
    subject,
    tested,
    true_difference,
    truths,
    with_context,
)
from halfwidth.sections.replications.normality import normality_chart, normality_table
from halfwidth.sections.sources import CURRIE, TOPALOGLU
from halfwidth.view import View

TWO_SCENARIOS = Method(
    "Pairing takes the difference within each replication, matched by its label, so luck "
    "that both scenarios shared cancels out. Welch's interval needs no pairs, nor equal "
    "counts or variances. Either is then stretched on the side where the difference is skewed, "
    "and 0/1 results get an interval for two shares. An interval that holds 0 shows no "
    "difference, but no equality either.",
    ("paired: mean(D) ± t(n − 1) · S(D) / √n", "Welch: difference ± t · √(S₁²/n₁ + S₂²/n₂)"),
    "Independent replications.",
    f"{TOPALOGLU}; {CURRIE}, 6.1",
)


def _verdict(view: View, measure: str, a: str, b: str, found: Interval) -> str:
    if not found.half_width and not found.mean:
        return f"{b} and {a} gave identical results for {measure}."
    kind = "no significant difference" if found.holds(0) else "a significant difference"
    size = text.with_unit(text.supported(found.mean, found.half_width), view.unit)
    span = f"({text.limits(found)}, {view.confidence} confidence)"
    return f"There is {kind} in {measure}: {a} minus {b} is {size} {span}."


def why_not_textbook(found: Comparison) -> str:
    if found.differ != found.interval.holds(0) or not found.interval.half_width:
        return ""
    says = "does not show a difference" if found.differ else "excludes 0"
    return f"The textbook t interval {says}, but it assumes normal results, and these may not be."


def pair_figures(a: str, b: str, found: Comparison) -> dict[str, str]:
    own, textbook = found.headline, found.interval
    return {
        f"{text.shortened(a, 24)} − {text.shortened(b, 24)}": text.supported(
            own.mean, own.half_width
        ),
        f"Textbook {'paired t' if found.paired else 'Welch'} interval": text.limits(textbook),
        f"t ({text.number(textbook.df, 3)} df)": f"{text.number(textbook.t, 4)}, "
        + text.p_value(textbook.p_value),
    }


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
    lineup = lineup_in(view, ask)
    names = tested(view, lineup).names
    b, a = names[:2]  # the second minus the first, as against a baseline
    if len(names) > 2:
        b = ask.choice("first", "First scenario", names)
        a = ask.choice("second", "Second scenario", [name for name in names if name != b])
    found, pair = compare_in(lineup, a, b, view.level), lineup.only([a, b])
    finding = Finding(
        _verdict(view, subject(view, lineup), a, b, found.headline),
        TWO_SCENARIOS,
        remarks=[
            "That does not show them to be equal." if found.to_settle else "",
            f"From {basis(pair) if found.paired else 'independent replications'}.",
            why_not_textbook(found),
        ],
        figures=pair_figures(a, b, found),
    )
    intervals: dict[str, Interval] = {"Allowing for skew": found.headline}
    row = judged_pairs(lineup, view.level, b).set_index("a").loc[a]
    if row["level"] != view.level:
        intervals["Among several"] = between(row["mean"], row["low"], row["high"], row["level"])
        finding.remarks.append("This is for one pair, chosen before seeing the results.")
        if found.differ and not row["differ"]:
            finding.cautions.append(f"Among {len(names) - 1:,} comparisons, that could be chance.")
    if found.paired and found.pairing:
        intervals["Paired t"] = found.pairing.interval
        finding.remarks.append(_gain(found.pairing))
        finding.figures["Textbook Welch interval"] = text.limits(found.welch)
        finding.figures["Correlation"] = f"{found.pairing.correlation:.2f}"
        plot, known = _paired_plot(view, found.pairing, a, b), truths(view, pair)
        if (other := known[b]) is not None:
            plot.rule("y", other, "", GREEN, "dot")
        finding.charts.append(plot.truth("y", known[a]))
    finding.charts.append(difference_chart(view, pair, intervals | {"Welch's": found.welch}))
    if found.paired and found.pairing:
        _check_differences(view, found.pairing, finding)
    return with_context(view, lineup, finding)


def difference_chart(view: View, pair: Lineup, intervals: Mapping[str, Interval]) -> Chart:
    """For the pair's first scenario minus its second."""
    doubtful = any(each.doubt for each in pair.estimates.values())
    truth = true_difference(truths(view, pair), *pair.names)
    group = f"{text.percent(next(iter(intervals.values())).level)} interval"
    rows = [
        Row(name, i.mean, i.low, i.high, group, doubtful, truth) for name, i in intervals.items()
    ]
    return interval_rows("Difference", f"Difference: {view.axis}", rows, zero=True)
