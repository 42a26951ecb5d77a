"""The best scenario of a lineup, among those that meet the constraints in force."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.comparing.entrants import check_units, deletions, estimates_in, warnings_on
from analysis.comparing.lineup import Lineup
from analysis.deciding.constraints import Bounds, constraints_from, standings
from analysis.deciding.selection import Selection
from analysis.deciding.wording import next_step, outcome
from analysis.errors import InputError
from analysis.judging.judge import Judge
from analysis.judging.work import Side
from analysis.notes import Topic, warning
from analysis.printing import Result, listed


@dataclass(frozen=True, eq=False)
class Choice(Result):
    """`best` is shown to be the best that meets the `constraints`, or within the tolerance of it.

    `safe` is the best-looking that is shown to meet them, and `contenders` could still be the best.
    `runs_needed` has new totals, at most four times the present ones, where they could change the
    choice; for one long run, it is a multiple of its length. `table` is in rank order, and its
    columns are scenario, mean, low, high and meets. `reason` is the answer, with any warning.
    """

    best: str | None
    safe: str | None
    contenders: tuple[str, ...]
    runs_needed: dict[str, int]
    reason: str
    reliable: bool
    paired: bool
    table: pd.DataFrame = field(repr=False)
    constraints: tuple[str, ...] = ()
    warnings: tuple[str, ...] = field(default=(), repr=False)


@dataclass(frozen=True, eq=False)
class Decision:
    """A selection, with all that must be said beside it."""

    selection: Selection
    details: list[str]
    warnings: list[str]


def check_tolerance(tolerance: object) -> None:
    is_number = isinstance(tolerance, int | float | np.number) and not isinstance(tolerance, bool)
    if tolerance is not None and not (is_number and 0 <= tolerance < math.inf):  # type: ignore[operator]
        raise InputError(f"The tolerance must be a number, 0 or more; got {tolerance!r}.")


def decide(
    judge: Judge,
    lineup: Lineup,
    measure: str,
    larger: bool,
    sides: Mapping[Side, float],
    tolerance: float | None,
) -> Decision:
    check_tolerance(tolerance)
    constraints, bounds, details = [], [], deletions(lineup.estimates)
    warnings = warnings_on(lineup.estimates)
    for constraint in constraints_from(sides):
        name = constraint.measure
        lacking = [s.name for s in lineup.scenarios if name not in s.measures]
        if len(lacking) == len(lineup.scenarios):
            said = f"The constraint on {name} is not applied: these scenarios do not have it."
            warnings.append(warning(said, Topic.LOST_DATA))
            continue
        constraints.append(constraint)
        bounds.append(_bounds(judge, lineup, name))
        estimates = dict(zip(lineup.names, bounds[-1].estimates, strict=True))
        warnings += warnings_on(estimates)
        details += deletions(estimates)
        if lacking:
            details.append(f"With no {name}, {listed(lacking, 3)} cannot meet its constraint.")
    in_force = "; ".join(map(str, constraints))
    details.insert(0, f"Constraints: {in_force}." if in_force else "No constraints apply.")
    found = standings(constraints, bounds, judge.level)
    return Decision(
        Selection(lineup, bool(larger), judge.level, found, tolerance),
        list(dict.fromkeys([*details, *left_out(judge, lineup, measure)])),
        list(dict.fromkeys(warnings)),
    )


def _bounds(judge: Judge, lineup: Lineup, name: str) -> Bounds:
    def build() -> Bounds:
        check_units((scenario, name) for scenario in lineup.scenarios)
        return Bounds(estimates_in(judge, lineup.scenarios, name), judge.level)

    return judge.results.get(("bounds", name, judge.assumptions, *lineup.scenarios), build)


def left_out(judge: Judge, lineup: Lineup, measure: str) -> list[str]:
    """Sentences on the scenarios that take no part."""
    said, models = [], {scenario.model for scenario in lineup.scenarios}
    if len(models) == 1 < len(judge.simulated.models):
        said.append(f"This is among the scenarios of {min(models) or 'the other files'}.")
    others = (s for s in judge.simulated.scenarios if s.model in models)
    if lacking := [s.name for s in others if s.name not in lineup.estimates]:
        said.append(f"Left out, for having no {measure}: {listed(lacking, 3)}.")
    if judge.work.real_system is not None:
        said.append(f"{judge.work.real_system} is the real system, and is left out.")
    return said


def choice_of(judge: Judge, decision: Decision, measure: str) -> Choice:
    selection, lineup = decision.selection, decision.selection.lineup
    names, order = np.array(lineup.names, dtype=object), lineup.ranked(selection.larger)
    low, high = Bounds(list(lineup.estimates.values()), judge.level).quoted
    columns = {"mean": lineup.means.mean, "low": low, "high": high, "meets": selection.meets}
    warnings = [*judge.study.doubts, *decision.warnings]
    answer = outcome(selection, measure, lineup.scenarios[0][measure].unit)
    return Choice(
        None if selection.best is None else names[selection.best],
        None if selection.safe is None else names[selection.safe],
        tuple(names[selection.contenders]),
        selection.runs_needed,
        " ".join(filter(None, [answer, next_step(selection), *decision.details, *warnings])),
        not warnings and bool(len(lineup.tested)),
        lineup.matching.paired,
        pd.DataFrame({k: v[order] for k, v in {"scenario": names, **columns}.items()}),
        tuple(str(each.constraint) for each in selection.standings),
        tuple(decision.warnings),
    )
