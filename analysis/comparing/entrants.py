"""Which scenarios enter a comparison, and with what estimates."""

from collections.abc import Iterable, Mapping, Sequence

from analysis.comparing.lineup import Lineup
from analysis.comparing.matching import matching_of
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.judging.estimates import MISSING, Estimate
from analysis.judging.judge import Judge
from analysis.notes import within
from analysis.printing import listed

Entrants = Mapping[str, tuple[Scenario, str]]  # under each name, a scenario and its measure


def candidates(judge: Judge, measure: str, model: str | None = None) -> list[Scenario]:
    """Those of one model that have the measure, unless the user has named a baseline for all."""
    holders = [each for each in judge.simulated.scenarios if measure in each.measures]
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


def lineup_of(judge: Judge, measure: str, entrants: Sequence[Scenario] | Entrants) -> Lineup:
    """Of that measure in each scenario, or of measures with other names that stand in for it."""
    scenarios = () if isinstance(entrants, Mapping) else tuple(entrants)
    named = entrants if isinstance(entrants, Mapping) else {s.name: (s, measure) for s in entrants}
    paired = judge.pairing(measure)

    def build() -> Lineup:
        check_units(named.values())
        estimates = {name: judge.estimate(*each) for name, each in named.items()}
        seeded = bool(scenarios) and all(scenario.seeded for scenario in scenarios)
        sides = [each.replications for each in estimates.values()]
        return Lineup(estimates, matching_of(sides, paired, seeded), scenarios)

    return judge.results.get(("lineup", paired, judge.assumptions, *named.items()), build)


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
