"""Which scenarios enter a comparison, and with what estimates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from analysis.comparing.lineup import Lineup
from analysis.comparing.matching import matching_of
from analysis.data.factors import holds
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.judging.estimates import MISSING, Estimate
from analysis.judging.judge import Judge
from analysis.notes import within
from analysis.printing import listed

Entrants = Mapping[str, tuple[Scenario, str]]  # under each name, a scenario and its measure


def candidates(judge: Judge, measure: str, model: str | None = None) -> list[Scenario]:
    """Those of one model that have the measure, unless the user has named a baseline for all."""
    holders = [each for each in judge.simulated.scenarios if holds(each, measure)]
    models = list(dict.fromkeys(scenario.model for scenario in holders))
    if model is not None and model not in models:
        raise InputError(f"No model {model!r} has {measure}. Choose from {models}.")
    if judge.questions.baseline is not None:
        return holders
    return [each for each in holders if each.model == (models[0] if model is None else model)]


def check_units(entrants: Iterable[tuple[Scenario, str]]) -> None:
    held = [(name, s.measures[name].unit) for s, name in entrants if name in s.measures]
    if len(units := sorted({unit for _, unit in held} - {""})) > 1:
        raise InputError(
            f"{held[0][0]} comes in different units ({listed(units)}). Export the scenarios in one."
        )


def estimates_in(judge: Judge, scenarios: Sequence[Scenario], name: str) -> list[Estimate]:
    """One for each scenario, which is NaN where there is nothing to estimate."""

    def one(scenario: Scenario) -> Estimate:
        try:
            return judge.estimate(scenario, name)
        except InputError:
            return MISSING

    key = ("column", name, judge.assumptions, *scenarios)
    return judge.results.get(key, lambda: list(map(one, scenarios)))


def lineup_of(
    judge: Judge, measure: str, entrants: Sequence[Scenario] | Entrants, also: Iterable[str] = ()
) -> Lineup:
    """Of that measure in each scenario, or of measures with other names that stand in for it.

    A scenario is set aside if its result for that measure is flattered, or for one of `also`.
    """
    others = tuple(dict.fromkeys(also))
    scenarios = () if isinstance(entrants, Mapping) else tuple(entrants)
    named = entrants if isinstance(entrants, Mapping) else {s.name: (s, measure) for s in entrants}
    paired = judge.pairing(measure)

    def build() -> Lineup:
        check_units(named.values())
        estimates = {name: judge.estimate(*each) for name, each in named.items()}
        aside = {name: each for name, each in estimates.items() if each.flattered}
        for other in others:
            for scenario, found in zip(
                scenarios, estimates_in(judge, scenarios, other), strict=True
            ):
                if found.flattered:
                    aside.setdefault(
                        scenario.name, replace(estimates[scenario.name], doubt=found.doubt)
                    )
        aside = aside if len(aside) < len(estimates) else {}  # each then keeps its warning
        kept = {name: each for name, each in estimates.items() if name not in aside}
        seeded = bool(scenarios) and all(scenario.seeded for scenario in scenarios)
        matching = matching_of([each.replications for each in kept.values()], paired, seeded)
        return Lineup(kept, matching, [s for s in scenarios if s.name in kept], aside)

    return judge.results.get(("lineup", paired, others, judge.assumptions, *named.items()), build)


def set_aside(lineup: Lineup) -> str:
    """A warning that names the scenarios that were set aside, with the reason for the first."""
    if not lineup.aside:
        return ""
    found, *more = lineup.aside.values()
    which = f"{listed(list(lineup.aside), 3)} {'are' if more else 'is'} set aside"
    return within(f"{which}. ", found.doubt)


def stuck_but_included(judge: Judge, lineup: Lineup, measure: str) -> str:
    """A caution on those that would be set aside, but take part."""
    stuck = [name for name in judge.stuck(measure) if name in lineup.estimates]
    return f"This includes {listed(stuck, 3)}, where many entities never leave." if stuck else ""


def warnings_on(estimates: Mapping[str, Estimate]) -> list[str]:
    """The first warning on any of them, with the scenarios that have one."""
    warned = [name for name, each in estimates.items() if each.doubt]
    about = f"It rests on a doubtful result for {listed(warned, 3)}. "
    return [within(about, estimates[name].doubt) for name in warned[:1]]


def deletions(estimates: Mapping[str, Estimate]) -> list[str]:
    """What was deleted: one sentence if that is alike for all, and else the longest cuts."""
    said = {name: each for name, each in estimates.items() if each.deletion}
    if len(alike := {each.deletion for each in said.values()}) < 2:
        return list(alike)
    longest = sorted(said, key=lambda name: -said[name].deleted)[:2]
    more = ["No other has more deleted."] if len(said) > 2 else []
    return [*(f"{name}: {said[name].deletion}" for name in longest), *more]
