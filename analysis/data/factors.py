"""A factor with numeric levels can stand for a measure, whose value is then known exactly."""

from analysis.data.formulas.parsing import names_in
from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario, Study
from analysis.errors import InputError


def holds(scenario: Scenario, name: str) -> bool:
    """Whether it has such a measure, or a number for such a factor."""
    return name in scenario.measures or not isinstance(scenario.factors.get(name, ""), str)


def numeric_factors(study: Study) -> list[str]:
    levels = (item for scenario in study.scenarios for item in scenario.factors.items())
    return list(dict.fromkeys(name for name, level in levels if not isinstance(level, str)))


def measure_or_factor(study: Study, name: str) -> str:
    """The name, if some scenario holds it."""
    if any(holds(scenario, name) for scenario in study.scenarios):
        return name
    if any(name in scenario.factors for scenario in study.scenarios):
        raise InputError(f"The levels of {name} are no numbers. Give it numbers, or use a measure.")
    return study.named(name)


def unit_of(scenario: Scenario, name: str) -> str:
    return scenario.measures[name].unit if name in scenario.measures else ""


def exact_value(scenario: Scenario, name: str) -> float | None:
    """That of a factor, or of a formula of factors alone. None for anything random."""
    if name not in scenario.measures:
        return float(scenario.factors[name]) if holds(scenario, name) else None
    waiting, seen = [name], {name}
    while waiting:
        if (part := waiting.pop()) in scenario.formulas:
            waiting += (fresh := names_in(scenario.formulas[part]) - seen)
            seen |= fresh
        elif part in scenario.measures or part not in scenario.factors:
            return None
    measure = scenario.measures[name]
    if isinstance(measure, SummaryMeasure):
        return measure.mean
    return float(measure.replications().values[0])
