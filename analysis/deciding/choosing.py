"""The best scenario of a lineup, among those that meet the constraints in force."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.comparing.entrants import (
    check_units,
    deletions,
    estimates_in,
    set_aside,
    stuck_but_included,
    warnings_on,
)
from analysis.comparing.lineup import Lineup
from analysis.data.factors import holds, unit_of
from analysis.deciding.constraints import UNSURE, Bounds, constraints_from, standings
from analysis.deciding.selection import Selection, later_level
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
    `shortfall` is the most by which `safe` could trail the best, if that is known. Scenarios in
    `set_aside` take no part, since many of their entities never leave; they come last in the
    table, as "unsure".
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
    shortfall: float | None = None
    set_aside: tuple[str, ...] = ()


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
        lacking = [s.name for s in lineup.scenarios if not holds(s, name)]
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
            details.append(
                f"There is no {name} for {listed(lacking, 3)}, so that constraint cannot be "
                "checked there. Export it, or leave the scenario out."
            )
    in_force = "; ".join(map(str, constraints))
    details.insert(0, f"Constraints: {in_force}." if in_force else "No constraints apply.")
    levels = round_levels(judge)
    found = standings(constraints, bounds, *levels)
    selection = Selection(lineup, bool(larger), *levels, found, tolerance)
    details += [*_grounds(judge, selection), *left_out(judge, lineup, measure)]
    return Decision(selection, list(dict.fromkeys(details)), list(dict.fromkeys(warnings)))


def round_levels(judge: Judge) -> tuple[float, float]:
    """The level for this round's tests, and for the next one's."""
    later = later_level(judge.level)
    return judge.level if judge.study.rounds == 1 else later, later


def _grounds(judge: Judge, selection: Selection) -> Iterator[str]:
    if (index := selection.leader if selection.safe is None else selection.safe) is not None:
        each = [(s.constraint, s.estimates[index].replications) for s in selection.standings]
        whole = all(r and len(r.values) > 1 and not r.left_out for _, r in each)
        if each and whole and all(r and (c.room(r.values, r.values) >= 0).all() for c, r in each):
            them = "them" if len(each) > 1 else "it"
            yield f"Every replication of {selection.lineup.names[index]} met {them}."
    if judge.study.rounds > 1:
        yield (
            f"This is round {judge.study.rounds}. To keep {100 * judge.level:g}% over several "
            f"looks, each test is made at {100 * selection.level:g}%."
        )
    if selection.rests_on_pooling:
        yield (
            "This uses one pooled variance for all the scenarios, so it separates a pair whose own "
            "interval still holds 0."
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
    if lacking := [s.name for s in others if not holds(s, measure)]:
        said.append(f"Left out, for having no {measure}: {listed(lacking, 3)}.")
    if judge.work.real_system is not None:
        said.append(f"{judge.work.real_system} is the real system, and is left out.")
    return said


def choice_of(judge: Judge, decision: Decision, measure: str) -> Choice:
    selection, lineup = decision.selection, decision.selection.lineup
    names, order = np.array(lineup.names, dtype=object), selection.order
    low, high = Bounds(list(lineup.estimates.values()), judge.level).quoted
    columns = {"mean": lineup.means.mean, "low": low, "high": high, "meets": selection.meets}
    table = pd.DataFrame({k: v[order] for k, v in {"scenario": names, **columns}.items()})
    if aside := [
        (n, e.mean, e.headline.low, e.headline.high, UNSURE) for n, e in lineup.aside.items()
    ]:
        table = pd.concat([table, pd.DataFrame(aside, columns=table.columns)], ignore_index=True)
    warnings = [*judge.study.doubts, *decision.warnings]
    stuck = set_aside(lineup), stuck_but_included(judge, lineup, measure)
    answer = outcome(selection, measure, unit_of(lineup.scenarios[0], measure))
    return Choice(
        None if selection.best is None else names[selection.best],
        None if selection.safe is None else names[selection.safe],
        tuple(names[selection.contenders]),
        selection.runs_needed,
        " ".join(
            filter(
                None,
                [answer, next_step(selection), *decision.details, *stuck, *warnings],
            )
        ),
        not warnings and not selection.by_means_alone,
        lineup.matching.paired,
        table,
        tuple(str(each.constraint) for each in selection.standings),
        tuple(decision.warnings),
        selection.shortfall if selection.safe is not None and selection.shortfall >= 0 else None,
        tuple(lineup.aside),
    )
