"""The scenario grid, as the Process Analyzer and Simio show it: a row for each scenario."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis import Scenario
from analysis.comparing.entrants import estimates_in
from analysis.comparing.factor_terms import level_name
from analysis.comparing.lineup import Lineup
from analysis.deciding.constraints import NO, UNSURE, YES
from analysis.deciding.selection import Selection
from analysis.readers.names import distinct
from halfwidth.ask import Ask
from halfwidth.sections.compare.scenarios import varied_factors
from halfwidth.view import View

BEST, SAFE, CONTENDER, RULED_OUT = "Best", "Best so far", "Could be the best", "Ruled out"
MARKS = {YES: "✓ Meets", UNSURE: "? Unsure", NO: "✗ Breaks"}
MOST_MEASURES, FEW_FACTORS = 8, 4
MOST_FILTER_LEVELS = 30
FILTERED_FROM = 6  # rows


def outcomes(selection: Selection) -> np.ndarray:
    found = np.full(len(selection.meets), RULED_OUT, dtype=object)
    found[selection.contenders] = CONTENDER
    if selection.safe is not None and selection.standings:
        found[selection.safe] = SAFE
    if selection.best is not None:
        found[selection.best] = BEST
    return found


def marks(selection: Selection) -> list[str]:
    if not selection.by_means_alone:
        return [MARKS[each] for each in selection.meets]
    return ["✗ Mean breaks" if each == NO else "✓ Mean meets" for each in selection.meets]


def _frame(columns: Sequence[tuple[str, object]]) -> pd.DataFrame:
    """A factor or a measure may share its name with another column."""
    titles = distinct(title for title, _ in columns)
    table = pd.DataFrame({title: cells for title, (_, cells) in zip(titles, columns, strict=True)})
    table.attrs["open"] = True
    return table


def _levels(scenarios: Sequence[Scenario]) -> list[tuple[str, object]]:
    columns: list[tuple[str, object]] = []
    for factor in varied_factors(scenarios):
        levels = [scenario.factors.get(factor) for scenario in scenarios]
        if any(isinstance(level, str) for level in levels):
            columns.append((factor, [level_name("" if x is None else x) for x in levels]))
        else:
            columns.append((factor, np.array(levels, dtype=float)))
    return columns


def grid(view: View, lineup: Lineup, selection: Selection | None = None) -> pd.DataFrame:
    """With a selection, its contenders come first."""
    scenarios, shown = lineup.scenarios, lineup.estimates
    columns: list[tuple[str, object]] = [("Scenario", list(shown))]
    tested = bool(selection and not selection.by_means_alone)
    constrained = (
        {each.constraint.measure: each for each in selection.standings} if selection else {}
    )
    if selection and tested:
        columns.append(("Outcome", outcomes(selection)))
    if selection and constrained:
        columns.append(("Constraints", marks(selection)))
    design = _levels(scenarios)
    if np.isfinite(
        runs := np.array(
            selection.made if selection else [each.runs for each in shown.values()], float
        )
    ).any():
        design.append(("Replications", pd.array(runs, dtype="Int64")))
    place = len(columns)
    held = {name for name in view.key_measures if any(name in s.measures for s in scenarios)}
    others = [name for name in view.key_measures if name in held][:MOST_MEASURES]
    for name in dict.fromkeys([view.name, *constrained, *others]):
        found = shown.values() if name == view.name else estimates_in(view.judge, scenarios, name)
        if name not in dict(design):
            columns.append((name, [each.mean for each in found]))
        halves = [np.nan if each.exact else each.interval.half_width for each in found]
        if np.isfinite(halves).any():
            columns.append((f"{name} ±", halves))
            if name in constrained:  # the bounds that its mark was judged by
                columns += [
                    (f"{name} low", constrained[name].low),
                    (f"{name} high", constrained[name].high),
                ]
        if len(design) > FEW_FACTORS and (name == view.name or name in constrained):
            place = len(columns)  # or many factors would push the answer out of sight
    table = _frame([*columns[:place], *design, *columns[place:]])
    if selection is None:
        return table
    order = selection.order
    behind = ~np.isin(order, selection.contenders)
    if tested and constrained:
        table.attrs["caption"] = (
            "± is the t half-width. Constraints are judged by the bounds “low” and “high”, which "
            "also allow for skew and for the number of scenarios."
        )
    ranks = selection.meets[order] == NO, behind, order != selection.safe
    return table.iloc[order[np.lexsort(ranks)]]


def filtered(table: pd.DataFrame, scenarios: Sequence[Scenario], ask: Ask) -> pd.DataFrame:
    """The rows with any of the chosen values, in every column that has some chosen."""
    options: dict[str, tuple[str, object]] = {}
    for column in filter(
        table.__contains__, ["Outcome", "Constraints", *varied_factors(scenarios)]
    ):
        if 1 < len(values := table[column].dropna().unique()) <= MOST_FILTER_LEVELS:
            prefix = "" if column in ("Outcome", "Constraints") else f"{column} = "
            options |= {prefix + level_name(x): (column, x) for x in sorted(values)}
    wanted = defaultdict(list)
    if options and len(table) >= FILTERED_FROM:
        for option in ask.choices("grid_filter", "Filter the grid", list(options), []):
            wanted[options[option][0]].append(options[option][1])
    for column, values in wanted.items():
        table = table[table[column].isin(values)]
    return table.reset_index(drop=True)


def runs_table(selection: Selection) -> pd.DataFrame:
    """What to type into the simulator for the next round."""
    names = selection.lineup.names
    totals = np.array([selection.runs_needed.get(name, 0) for name in names])
    now = np.nan_to_num(selection.made).astype(int) + selection.failed
    longer = np.array([bool(each.batched) for each in selection.replicated])
    counts = [("Replications now", now), ("Replications in all", np.where(longer, now, totals))]
    if longer[totals > 0].any():
        counts.append(("Times as long", np.where(longer, totals, 1)))
    table = _frame([("Scenario", names), *_levels(selection.lineup.scenarios), *counts])
    return table.iloc[selection.order[totals[selection.order] > 0]].reset_index(drop=True)
