"""The textbook's ways to pick the best, for assignments that name them."""

import analysis
from halfwidth import question, text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.scenarios import ask_rows, rivals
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
    field = rivals(view, ask)
    field.require_tests()
    names = field.ranked(field.testable)[:MOST_SCENARIOS]
    samples = {name: field.testable[name] for name in names}
    larger, paired = field.larger_first, field.all_paired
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
            bool(field.doubts(r.scenario)),
            field.true_gap(r.scenario),
        )
        for r in table.head(ask_rows(ask, len(table))).itertuples()
    ]
    axis = f"Mean minus the {field.best} of the others: {view.axis}"
    within = f"within {text.with_unit(text.number(zone), view.unit)} of the {field.best}"
    method = "Hsu's method" if pooled else "The textbook's screening"
    return Finding(
        f"{method} keeps {len(kept):,} of {len(names):,} as possibly the {field.best}: "
        f"{text.listed(kept, 4)}.",
        SELECTION,
        remarks=[
            f"Two-stage selection asks for up to {max(totals.values()):,} replications to pick "
            f"one {within}."
            if len(kept) > 1
            else "",
            "It assumes normal results, so it can keep more or fewer than the verdict does.",
            f"Only the {len(names)} best-looking take part." * (len(names) < len(field.testable)),
        ],
        doubts=field.doubts(),
        cautions=[
            *field.cautions,
            "This takes no account of the limits." * bool(question.sides(view)),
        ],
        charts=[interval_rows(f"Distance from the {field.best}", axis, rows, DROPPED, zero=True)],
        tables={f"Distance from the {field.best}": table.rename(columns=COLUMNS)},
    )
