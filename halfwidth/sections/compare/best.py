"""The scenario that is ahead, how far each is from it, and the replications to pick one."""

from collections.abc import Sequence

import analysis
from analysis.comparing.lineup import Ranking
from analysis.deciding.textbook import distances_from_best, totals_for_contenders
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.scenarios import Rivals, ask_rows, rivals
from halfwidth.sections.sources import CURRIE
from halfwidth.view import View

RULED_OUT = "Ruled out"
POOLED = (
    "Hsu's intervals assume equal variances, which simulations seldom have. The verdict does not."
)

SELECTION = Method(
    "Every pair of scenarios gets an interval, wide enough that all hold together. A scenario is "
    "ruled out when its interval against a leader excludes 0, so no verdict can contradict a "
    "pair's. The textbook's screening is one-sided, and may keep fewer. After the replications "
    "needed, take the best-looking contender: it is within the indifference zone d of the best.",
    (
        "each of the k(k − 1)/2 intervals has level 1 − α / (k(k − 1)/2)",
        "textbook: keep i if mean(i) ≥ mean(j) − t · se(i, j) for all j, t at 1 − α/(k − 1)",
        "paired: t² · max S(i, j)² / d²      independent: (h · S(i) / d)², with Rinott's h",
    ),
    "Independent replications. Variances may differ, and random numbers may be shared if paired.",
    f"{CURRIE}, 6.2; Hsu's comparison with the best; Rinott's procedure",
)


def contender(field: Rivals) -> str:
    return f"May be the {field.best}"


def ranking_verdict(view: View, field: Rivals, ranking: Ranking, ends: Sequence[bool]) -> str:
    """Names the lowest for False in `ends`, and the highest for True."""
    count = len(field.testable)
    if ranking.tied(list(field.testable)):
        return f"All {count} scenarios gave identical results for {field.measure}."
    if len(ends) > 1 and all(len(ranking.contenders(larger)) == count for larger in ends):
        return (
            f"None of the {count} scenarios is shown to differ from another in {field.measure} "
            f"({view.confidence} confidence)."
        )
    where = (f" of {count} in {field.measure}", "")
    clauses = [_end(field, ranking, larger, at) for larger, at in zip(ends, where, strict=False)]
    if any(each.standard_error for each in field.testable.values()):
        return f"{'. '.join(clauses)} ({view.confidence} confidence)."
    return f"{'. '.join(clauses)}. No scenario varied between replications."


def _end(field: Rivals, ranking: Ranking, larger: bool, where: str) -> str:
    word = "best" if field.larger_is_better is not None else "highest" if larger else "lowest"
    names = ranking.contenders(larger)
    if len(names) == 1:
        return f"{names[0]} is the {word}{where}"
    if ranking.tied(names):
        return f"{text.listed(names, 3)} tie as the {word}{where}, with identical results"
    return f"{names[0]} looks {word}{where}, but {text.listed(names[1:], 3)} cannot be ruled out"


def plan(view: View, ask: Ask, field: Rivals, ranking: Ranking) -> tuple[str, dict[str, int]]:
    """A sentence on the further replications that would pick one, and each scenario's total."""
    names = ranking.contenders(field.larger_first)
    spread = max(field.testable[name].interval.half_width for name in names)
    zone = ask.number(
        f"indifference|{view.name}",
        "Indifference zone",
        text.handy(spread / 2) or 1.0,
        0,
        help="The smallest difference that matters to you.",
    )
    totals = totals_for_contenders(ranking, zone, field.larger_first)
    if len(names) == 1 or ranking.tied(names):
        return "", totals
    within = f"within {text.with_unit(text.number(zone), view.unit)} of the {field.best}"
    made = dict(zip(ranking.lineup.names, ranking.lineup.df + 1, strict=True))
    if all(totals[name] <= made[name] for name in names):
        return f"{names[0]} is {within}, if that is close enough.", totals
    least, most = (pick(totals[name] for name in names) for pick in (min, max))
    amount = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    long_runs = any(isinstance(field.testable[n].interval, analysis.SteadyState) for n in names)
    effort = "batches of the present size" if long_runs else "replications"
    return f"To pick one {within}, make {amount} {effort} of each of these {len(names)}.", totals


def best(view: View, ask: Ask) -> Finding:
    field = rivals(view, ask)
    field.require_tests()
    larger, ranking = field.larger_first, Ranking.of(field.testable, view.level, field.paired)
    advice, totals = plan(view, ask, field, ranking)
    pooled = ask.toggle("hsu", "Pool the variances (Hsu)", False)
    textbook = analysis.compare_with_best(field.testable, view.level, field.paired, larger, pooled)
    table = distances_from_best(ranking, larger)
    table["needed"] = [totals[name] for name in table["scenario"]]
    source = "Hsu's" if pooled else "Textbook"
    table[f"{source} low"], table[f"{source} high"] = textbook["low"], textbook["high"]
    table[f"{source} screening keeps it"] = textbook["contender"]
    table = table.sort_values("mean", ascending=not larger, kind="stable")
    rows = [
        Row(
            r.scenario,
            r.gap,
            r.low,
            r.high,
            contender(field) if r.contender else RULED_OUT,
            bool(field.doubts(r.scenario)),
            field.true_gap(r.scenario),
        )
        for r in table.head(ask_rows(ask, len(table))).itertuples()
    ]
    axis = f"Mean minus the {field.best} of the others: {view.axis}"
    charts = [interval_rows(f"Distance from the {field.best}", axis, rows, RULED_OUT, zero=True)]
    if pooled:
        drawn = textbook.loc[table.index[: len(rows)]].itertuples()
        hsus = [Row(r.scenario, r.gap, r.low, r.high, "Pooled variances") for r in drawn]
        charts.append(interval_rows("Hsu's intervals", axis, hsus, zero=True))
    names = {
        "scenario": "Scenario",
        "mean": "Mean",
        "gap": "Difference",
        "low": "Low",
        "high": "High",
        "contender": contender(field),
        "needed": "Needed in all",
    }
    return Finding(
        ranking_verdict(view, field, ranking, [larger]),
        SELECTION,
        remarks=[advice or "More runs are not needed to choose."],
        doubts=field.doubts(),
        cautions=[*field.cautions, POOLED if pooled else ""],
        charts=charts,
        tables={f"Distance from the {field.best}": table.rename(columns=names)},
    )
