"""The textbook's ways to pick the best, for assignments that name them."""

import analysis
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.scenarios import (
    ask_rows,
    lineup_in,
    subject,
    tested,
    true_difference,
    truths,
    with_context,
)
from halfwidth.sections.sources import CURRIE
from halfwidth.view import View

KEPT, DROPPED = "Kept", "Screened out"
MOST_SCENARIOS = 300  # every pair is worked out
COLUMNS = {
    "scenario": "Scenario",
    "mean": "Mean",
    "gap": "Difference",
    "low": "Low",
    "high": "High",
    "contender": KEPT,
    "needed": "Needed in all",
}

SELECTION = Method(
    "Screening keeps each scenario that no other clearly beats. Comparison with the best gives "
    "intervals, which hold together, for each mean minus the best of the others. After the second "
    "stage's replications, the best-looking one is within the indifference zone d of the best.",
    (
        "keep i if mean(i) ≥ mean(j) − t · se(i, j) for all j, t at 1 − α/(k − 1)",
        "paired: t² · max S(i, j)² / d²      independent: (h · S(i) / d)², with Rinott's h",
    ),
    "Independent, normal replications. Hsu's pooled form also assumes equal variances.",
    f"{CURRIE}, 6.2; Hsu's comparison with the best; Rinott's procedure",
)


def selection(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, ask)
    among, larger, known = tested(view, lineup), bool(view.larger_is_better), truths(view, lineup)
    names = [among.names[index] for index in among.ranked(larger)[:MOST_SCENARIOS]]
    samples, paired = among.only(names).estimates, among.all_paired
    best = "lowest" if view.larger_is_better is None else "best"

    def true_distance(name: str) -> float | None:
        others = [true_difference(known, name, other) for other in names if other != name]
        found = [each for each in others if each is not None]
        return (min if larger else max)(found) if len(found) == len(others) else None

    pooled = ask.toggle("hsu", "Pool the variances (Hsu)", False)
    table = analysis.compare_with_best(samples, view.level, paired, larger, pooled)
    kept = list(table["scenario"][table["contender"]])
    zone = ask.number(
        f"indifference|{view.name}",
        "Indifference zone",
        text.handy(samples[kept[0]].interval.half_width / 2) or 1.0,
        0,
        help="The smallest difference that matters to you.",
    )
    totals = analysis.replications_to_select(samples, zone, view.level, paired, larger)
    table["needed"] = [totals[name] for name in names]
    rows = [
        Row(
            r.scenario,
            r.gap,
            r.low,
            r.high,
            KEPT if r.contender else DROPPED,
            bool(samples[r.scenario].doubt),
            true_distance(r.scenario),
        )
        for r in table.head(ask_rows(ask, len(table))).itertuples()
    ]
    axis = f"Mean minus the {best} of the others: {view.axis}"
    within = f"within {text.with_unit(text.number(zone), view.unit)} of the {best}"
    method = "Hsu's method" if pooled else "The textbook's screening"
    finding = Finding(
        f"{method} keeps {len(kept):,} of {len(names):,} as possibly the {best} in "
        f"{subject(view, lineup)}: "
        f"{text.listed(kept, 4)}.",
        SELECTION,
        remarks=[
            f"Two-stage selection asks for up to {max(totals.values()):,} replications to pick "
            f"one {within}."
            if len(kept) > 1
            else "",
            "It assumes normal results, so it can keep more or fewer than the verdict does.",
            f"Only the {len(names)} best-looking take part." * (len(names) < len(among)),
        ],
        cautions=["This takes no account of the constraints."] if view.constraints else [],
        charts=[interval_rows(f"Distance from the {best}", axis, rows, DROPPED, zero=True)],
        tables={f"Distance from the {best}": table.rename(columns=COLUMNS)},
    )
    return with_context(view, lineup, finding)
