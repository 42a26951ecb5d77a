"""Every difference at once."""

import analysis
from analysis.comparing.lineup import judged_pairs
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.entrants import compared_measures, lacks_tests
from halfwidth.sections.compare.scenarios import (
    ask_rows,
    basis,
    lineup_in,
    subject,
    tested,
    true_difference,
    truths,
    with_context,
)
from halfwidth.sections.sources import CENTENO, CURRIE
from halfwidth.view import View

ALL_PAIRS, ALIKE = "All pairs", "No significant difference"
MOST_PAIRED = 150  # scenarios, which make 11,175 pairs

MANY_SCENARIOS = Method(
    "Among many 95% intervals some will miss, so Holm's rule makes them wider. Those of a "
    "scenario that is clearly the lowest or the highest stay as the verdict has them. "
    "Each allows for skew, as the interval for two scenarios does. ANOVA asks only whether all "
    "the means are equal. It is Welch's for independent runs; when paired, it takes replications "
    "as blocks, with Greenhouse and Geisser's correction.",
    (
        "Bonferroni: each of c intervals has level 1 − α / c",
        "Holm: c counts only those that still hold 0",
    ),
    "Independent replications, and for ANOVA roughly normal means. Variances may differ.",
    f"{CURRIE}, 6.2; {CENTENO}, 5",
)


def lacks(view: View) -> str:
    return "three scenarios" if len(compared_measures(view)) < 3 else lacks_tests(view)


def all_pairs(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, ask)
    among, known = tested(view, lineup), truths(view, lineup)
    options: dict[str, str | None] = {ALL_PAIRS: None} if len(among) <= MOST_PAIRED else {}
    options |= {f"Each against {name}": name for name in among.names}
    baseline = options[ask.choice("baseline", "Compare", list(options))]
    table = judged_pairs(among, view.level, baseline)
    test = analysis.anova(among.estimates, among.all_paired, equal_variances=False)
    count = ask_rows(ask, len(table), "Differences shown")
    shown = table if count == len(table) else table.loc[table["mean"].abs().nlargest(count).index]
    rows = [
        Row(
            f"{text.shortened(r.a, 26)} − {text.shortened(r.b, 26)}",
            r.mean,
            r.low,
            r.high,
            "Differ" if r.differ else ALIKE,
            bool(among.estimates[r.a].doubt or among.estimates[r.b].doubt),
            true_difference(known, r.a, r.b),
        )
        for r in shown.itertuples()
    ]
    alone = text.percent(table["level"].max(), 7 if len(table) > 100 else 4)
    kind = "Blocked" if among.all_paired else "Welch's"
    names = {
        "a": "First",
        "b": "Second",
        "mean": "Difference",
        "low": "Low",
        "high": "High",
        "differ": "Differ",
        "textbook": "Bonferroni's t half-width",
    }
    finding = Finding(
        f"A difference in {subject(view, lineup)} is shown for {int(table['differ'].sum()):,} of "
        f"{text.counted(len(table), 'pair')}, at {view.confidence} for all of them.",
        MANY_SCENARIOS,
        remarks=[
            f"From {basis(lineup)}.",
            f"{kind} ANOVA, which asks only whether all means are equal, gives "
            f"{text.p_value(test.p_value)}.",
            "These intervals are narrower than those for all pairs, and hold only for a baseline "
            "that was chosen before seeing the results."
            if baseline is not None and len(table) > 1
            else "Looking at every pair is stricter than setting each against one baseline.",
            f"The {count} largest differences are drawn." if count < len(table) else "",
        ],
        figures={
            "Level of each, up to": alone,
            f"F({text.number(test.df_between, 3)}, {text.number(test.df_within, 3)})": text.number(
                test.statistic, 4
            ),
        },
        charts=[interval_rows("Differences", f"Difference: {view.axis}", rows, ALIKE, zero=True)],
        tables={"Differences": table[list(names)].rename(columns=names)},
        write_up="Where several differences are reported, Holm's rule allows for their number."
        if len(table) > 1
        else "",
    )
    return with_context(view, lineup, finding)
