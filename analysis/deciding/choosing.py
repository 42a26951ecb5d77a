"""`choose`: the best scenario of a study, among those that keep its limits."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.comparing.rivalry import Rivalry
from analysis.data import key_measures
from analysis.data.measures import Measure
from analysis.data.study import Scenario, Study
from analysis.deciding.contest import Contest
from analysis.deciding.limits import Bounds, Limit, limits_from, standings
from analysis.deciding.wording import decision
from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.judging.judge import Judge
from analysis.numeric import check_share, check_warmup
from analysis.printing import Result
from analysis.replications.intervals import between

MISSING = Estimate(between(math.nan, math.nan, math.nan, 0.95), math.nan, math.nan)


@dataclass(frozen=True, eq=False)
class Choice(Result):
    """`best` is shown to be the best that keeps the limits, or within the tolerance of it.

    `safe` is the best-looking that is shown to keep them, and `contenders` could still be the best.
    `runs_needed` has new totals, at most four times the present ones, where they could change the
    choice; for one long run, it is a multiple of its length. `table` is in rank order, and its
    columns are scenario, mean, low, high and meets. `reason` is the answer, with any doubt.
    """

    best: str | None
    safe: str | None
    contenders: tuple[str, ...]
    runs_needed: dict[str, int]
    reason: str
    reliable: bool
    paired: bool
    table: pd.DataFrame = field(repr=False)


def choose(
    study: Study,
    measure: str,
    larger_is_better: bool | None = None,
    at_least: Mapping[str, float] | None = None,
    at_most: Mapping[str, float] | None = None,
    level: float = 0.95,
    warmup: float = 0.0,
    tolerance: float | None = None,
    paired: bool | None = None,
    model: str | None = None,
) -> Choice:
    """The direction and the limits on other measures' means are the file's, unless they are given.

    Of several models in one file, it takes the first that has the measure, unless one is named.
    """
    check_share(level)
    check_warmup(warmup)
    if not isinstance(larger_is_better, bool | np.bool_ | None):
        raise InputError(f"larger_is_better must be True or False; got {larger_is_better!r}.")
    larger = key_measures.larger_is_better(study, study.named(measure), larger_is_better)
    if larger is None:
        raise InputError(
            f"Nothing says whether {measure} should be small or large. Give larger_is_better."
        )
    judge, scenarios = Judge(study, level), candidates(study, measure, model)
    least, most = stated_limits(scenarios)
    limits = limits_from(
        least if at_least is None else at_least, most if at_most is None else at_most
    )

    def estimates_of(name: str) -> dict[str, Estimate]:
        return estimates(scenarios, study.named(name), lambda each: judge.estimate(each, warmup))

    seeded = all(scenario.seeded for scenario in scenarios)
    rivalry = Rivalry.of(estimates_of(measure), paired, seeded)
    bounds = [Bounds(list(estimates_of(limit.measure).values()), level) for limit in limits]
    contest = contest_of(rivalry, larger, level, limits, bounds, tolerance)
    others = f"This is among the scenarios of {scenarios[0].model}." * (len(study.models) > 1)
    if lacking := [s.name for s in study.models[scenarios[0].model] if measure not in s.measures]:
        others += f" Left out, for having no {measure}: {', '.join(lacking[:5])}."
    return choice_of(contest, measure, [*study.doubts, *doubts_in(contest, bounds)], others.strip())


def candidates(study: Study, measure: str, model: str | None = None) -> list[Scenario]:
    """The scenarios of one model that have the measure."""
    holders = [scenario for scenario in study.scenarios if measure in scenario.measures]
    models = list(dict.fromkeys(scenario.model for scenario in holders))
    if model is not None and model not in models:
        raise InputError(f"No model {model!r} has {measure}. Choose from {models}.")
    return [each for each in holders if each.model == (models[0] if model is None else model)]


def stated_limits(scenarios: Sequence[Scenario]) -> tuple[dict[str, float], dict[str, float]]:
    """What the files state, at least and at most. Where two disagree, the first counts."""
    least, most = dict[str, float](), dict[str, float]()
    for scenario in scenarios:
        least, most = {**scenario.at_least, **least}, {**scenario.at_most, **most}
    return least, most


def estimates(
    scenarios: Sequence[Scenario], name: str, estimate: Callable[[Measure], Estimate]
) -> dict[str, Estimate]:
    """One for each scenario, which is NaN where it lacks the measure."""
    found = {s.name: s.measures[name] for s in scenarios if name in s.measures}
    if not found:
        raise InputError(f"None of the scenarios to choose from has {name}. Leave it out.")
    if len(units := sorted({measure.unit for measure in found.values()} - {""})) > 1:
        raise InputError(
            f"{name} comes in different units ({', '.join(units)}). Export the scenarios in one."
        )
    return {s.name: estimate(found[s.name]) if s.name in found else MISSING for s in scenarios}


def contest_of(
    rivalry: Rivalry,
    larger: bool,
    level: float,
    limits: Sequence[Limit] = (),
    bounds: Sequence[Bounds] = (),
    tolerance: float | None = None,
) -> Contest:
    if tolerance is not None and not (
        isinstance(tolerance, int | float | np.number) and 0 <= tolerance < math.inf
    ):
        raise InputError(f"The tolerance must be a number, 0 or more; got {tolerance!r}.")
    return Contest(rivalry, bool(larger), level, standings(limits, bounds, level), tolerance)


def doubts_in(contest: Contest, bounds: Sequence[Bounds]) -> list[str]:
    """For the objective and each limited measure, the first doubt on any scenario's result."""
    found = []
    for each in (contest.rivalry.estimates, *(b.estimates for b in bounds)):
        doubts = {
            name: e.doubt for name, e in zip(contest.rivalry.names, each, strict=True) if e.doubt
        }
        for name, doubt in list(doubts.items())[:1]:
            more = f" and {len(doubts) - 1:,} more" * (len(doubts) > 1)
            found.append(f"It rests on a doubtful result for {name}{more}. {doubt}")
    return list(dict.fromkeys(found))


def choice_of(contest: Contest, measure: str, doubts: Sequence[str], remark: str = "") -> Choice:
    rivalry = contest.rivalry
    names, order = np.array(rivalry.names, dtype=object), rivalry.ranked(contest.larger)
    low, high = Bounds(rivalry.estimates, contest.level).quoted
    columns = {"mean": rivalry.means.mean, "low": low, "high": high, "meets": contest.meets}
    return Choice(
        None if contest.best is None else names[contest.best],
        None if contest.safe is None else names[contest.safe],
        tuple(names[contest.contenders]),
        contest.runs_needed,
        " ".join(filter(None, [decision(contest, measure), remark, *doubts])),
        not doubts and bool(np.isfinite(rivalry.means.error).any()),
        rivalry.matching.paired,
        pd.DataFrame({k: v[order] for k, v in {"scenario": names, **columns}.items()}),
    )
