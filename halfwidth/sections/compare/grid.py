"""The scenario grid, as the Process Analyzer and Simio show it: a row for each scenario."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from analysis import Estimate, Scenario
from analysis.comparing.factor_terms import level_name
from analysis.deciding.contest import Contest
from analysis.deciding.limits import NO, UNSURE, YES
from analysis.readers.names import distinct
from halfwidth.ask import Ask
from halfwidth.sections.compare.scenarios import controls, estimates_in
from halfwidth.view import View

BEST, SAFE, CONTENDER, RULED_OUT = "Best", "Safe choice", "Could be the best", "Ruled out"
MARKS = {YES: "✓ Meets", UNSURE: "? Unsure", NO: "✗ Fails"}
MOST_MEASURES, FEW_CONTROLS = 8, 4
MOST_FILTER_LEVELS = 30
FILTERED_FROM = 6  # rows


def outcomes(contest: Contest) -> np.ndarray:
    found = np.full(len(contest.meets), RULED_OUT, dtype=object)
    found[contest.contenders] = CONTENDER
    if contest.safe is not None and contest.standings:
        found[contest.safe] = SAFE
    if contest.best is not None:
        found[contest.best] = BEST
    return found


def marks(contest: Contest) -> list[str]:
    if np.isfinite(contest.rivalry.means.error).any():
        return [MARKS[each] for each in contest.meets]
    return ["✗ Mean fails" if each == NO else "✓ Mean meets" for each in contest.meets]


def _frame(columns: Sequence[tuple[str, object]]) -> pd.DataFrame:
    """A control or a measure may share its name with another column."""
    titles = distinct(title for title, _ in columns)
    table = pd.DataFrame({title: cells for title, (_, cells) in zip(titles, columns, strict=True)})
    table.attrs["open"] = True
    return table


def _levels(scenarios: Sequence[Scenario]) -> list[tuple[str, object]]:
    columns: list[tuple[str, object]] = []
    for factor in controls(scenarios):
        levels = [scenario.factors.get(factor) for scenario in scenarios]
        if any(isinstance(level, str) for level in levels):
            columns.append((factor, [level_name("" if x is None else x) for x in levels]))
        else:
            columns.append((factor, np.array(levels, dtype=float)))
    return columns


def grid(
    view: View,
    scenarios: Sequence[Scenario],
    shown: Mapping[str, Estimate],
    contest: Contest | None = None,
) -> pd.DataFrame:
    """`shown` is the view's measure in each row. With a contest, its contenders come first."""
    columns: list[tuple[str, object]] = [("Scenario", list(shown))]
    tested = any(each.testable for each in shown.values())
    limited = {each.limit.measure: each for each in contest.standings} if contest else {}
    if contest and tested:
        columns.append(("Outcome", outcomes(contest)))
    if contest and limited:
        columns.append(("Limits", marks(contest)))
    design = _levels(scenarios)
    if np.isfinite(runs := np.array([each.runs for each in shown.values()], float)).any():
        design.append(("Replications", pd.array(runs, dtype="Int64")))
    place = len(columns)
    held = {name for name in view.key_measures if any(name in s.measures for s in scenarios)}
    others = [name for name in view.key_measures if name in held][:MOST_MEASURES]
    for name in dict.fromkeys([view.name, *limited, *others]):
        found = shown.values() if name == view.name else estimates_in(view, scenarios, name)
        columns.append((name, [each.mean for each in found]))
        if np.isfinite(halves := [each.interval.half_width for each in found]).any():
            columns.append((f"{name} ±", halves))
            if name in limited:  # the bounds that its mark was judged by
                columns += [
                    (f"{name} low", limited[name].low),
                    (f"{name} high", limited[name].high),
                ]
        if len(design) > FEW_CONTROLS and (name == view.name or name in limited):
            place = len(columns)  # or many controls would push the answer out of sight
    table = _frame([*columns[:place], *design, *columns[place:]])
    if contest is None:
        return table
    order = contest.rivalry.ranked(contest.larger)
    behind = ~np.isin(order, contest.contenders)
    if tested and limited:
        table.attrs["caption"] = (
            "± is the t half-width. A mark rests on “low” and “high”, which are wider, since they "
            "allow for skew and for the number of scenarios in doubt."
        )
    ranks = contest.meets[order] == NO, behind, order != contest.safe
    return table.iloc[order[np.lexsort(ranks)]]


def filtered(table: pd.DataFrame, scenarios: Sequence[Scenario], ask: Ask) -> pd.DataFrame:
    """The rows with any of the chosen values, in every column that has some chosen."""
    options: dict[str, tuple[str, object]] = {}
    for column in filter(table.__contains__, ["Outcome", "Limits", *controls(scenarios)]):
        if 1 < len(values := table[column].dropna().unique()) <= MOST_FILTER_LEVELS:
            prefix = "" if column in ("Outcome", "Limits") else f"{column} = "
            options |= {prefix + level_name(x): (column, x) for x in sorted(values)}
    wanted = defaultdict(list)
    if options and len(table) >= FILTERED_FROM:
        for option in ask.choices("grid_filter", "Filter the grid", list(options), []):
            wanted[options[option][0]].append(options[option][1])
    for column, values in wanted.items():
        table = table[table[column].isin(values)]
    return table.reset_index(drop=True)


def runs_table(contest: Contest, scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """What to type into the simulator for the next round."""
    names = contest.rivalry.names
    totals = np.array([contest.runs_needed.get(name, 0) for name in names])
    counts = [("Runs now", np.nan_to_num(contest.runs_made).astype(int)), ("Runs in all", totals)]
    table = _frame([("Scenario", names), *_levels(scenarios), *counts])
    return table.iloc[contest.contenders[totals[contest.contenders] > 0]].reset_index(drop=True)
