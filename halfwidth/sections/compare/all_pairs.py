"""Every difference at once."""

import analysis
from analysis.comparing.lineup import Lineup, judged_pairs, level_of_each
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.scenarios import ask_rows, lacks_tests, rival_measures, rivals
from halfwidth.sections.sources import CENTENO, CURRIE
from halfwidth.view import View

ALL_PAIRS = "All pairs"

MANY_SCENARIOS = Method(
    "Among many 95% intervals some will miss, so Bonferroni's rule makes each one wider. "
    "Each allows for skew, as the interval for two scenarios does. ANOVA asks only whether all "
    "the means are equal. It is Welch's for independent runs; when paired, it takes replications "
    "as blocks, with Greenhouse and Geisser's correction.",
    ("each of c intervals has level 1 − α / c",),
    "Independent replications, and for ANOVA roughly normal means. Variances may differ.",
    f"{CURRIE}, 6.2; {CENTENO}, 5",
)


def lacks(view: View) -> str:
    return "three scenarios" if len(rival_measures(view)) < 3 else lacks_tests(view)


def all_pairs(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask, directed=False)
    field.require_tests()
    options = {ALL_PAIRS: None} | {f"Each against {name}": name for name in field.testable}
    baseline = options[ask.choice("baseline", "Compare", list(options))]
    table = judged_pairs(Lineup.of(field.testable, field.paired), view.level, baseline)
    test = analysis.anova(field.testable, field.paired, equal_variances=False)
    count = ask_rows(ask, len(table), "Differences shown")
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
    alone = text.percent(level_of_each(view.level, len(table)), 7 if len(table) > 100 else 4)
    kind = "Blocked" if field.paired else "Welch's"
    names = {
        "a": "First",
        "b": "Second",
        "mean": "Difference",
        "low": "Low",
        "high": "High",
        "differ": "Differ",
        "textbook": "t half-width",
    }
    return Finding(
        f"A difference in {field.measure} is shown for {int(table['differ'].sum()):,} of "
        f"{text.counted(len(table), 'pair')}, with "
        f"{view.confidence} confidence in all the intervals together.",
        MANY_SCENARIOS,
        remarks=[
            f"From {field.basis}{view.after_warmup}.",
            f"{kind} ANOVA, which asks only whether all means are equal, gives "
            f"{text.p_value(test.p_value)}.",
            "These intervals are narrower than those for all pairs, and hold only for a baseline "
            "that was chosen before seeing the results."
            if baseline is not None and len(table) > 1
            else "",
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
