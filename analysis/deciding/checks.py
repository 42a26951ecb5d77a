"""A scenario's measures against all that was observed of the real system."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.comparing.lineup import level_of_each
from analysis.data.study import Scenario
from analysis.data.typed import typed_number, typed_numbers
from analysis.deciding.validation import Validation, observed_mean, validation
from analysis.errors import InputError
from analysis.judging.judge import Judge


@dataclass(frozen=True)
class Checks:
    """`level` is that of each, so that all those which the user stated hold together."""

    found: Mapping[str, Validation]
    observed: Mapping[str, Any]
    problems: Mapping[str, str]  # why a measure could not be checked
    level: float


def stated(judge: Judge, scenario: Scenario, name: str) -> Any:
    """What the user gave, or else the real system's measure of that name; or None."""
    given = judge.questions.observed.get((scenario.name, name))
    if isinstance(given, str):
        given = typed_numbers(given, "Each observed value") or None
    if given is not None or judge.work.real_system is None:
        return given
    real, unit = judge.study[judge.work.real_system].measures.get(name), scenario[name].unit
    if real and real.unit and unit and real.unit != unit:
        raise InputError(f"It was observed in {real.unit}, and the model has {unit}. Use one.")
    return real


def true_mean(judge: Judge, scenario: Scenario, name: str) -> str:
    """An example's own, which stands in until the user states something; as it would be typed."""
    overruled = judge.work.real_system or (scenario.name, name) in judge.questions.observed
    truth = scenario.true_means.get(name)
    return "" if truth is None or overruled else f"{truth:.6g}"


def _tolerance(judge: Judge, name: str, observed: float) -> float | None:
    """In the measure's units. A percentage is of the observed mean."""
    given = judge.questions.tolerances.get(name, "")
    if not isinstance(given, str):
        return given
    if not (typed := given.lstrip("± ").strip()):
        return abs(observed) * judge.questions.tolerance_percent / 100 or None
    if (figure := typed_number(typed.removesuffix("%"), "The tolerance")) < 0:
        raise InputError(f"The tolerance must be 0 or more; got {typed}. It counts both ways.")
    if typed.endswith("%") and not observed:
        raise InputError("A percentage of 0 is no tolerance. Give it in the measure's units.")
    return abs(observed) * figure / 100 if typed.endswith("%") else figure


def checks(judge: Judge, scenario: Scenario, only: str | None = None) -> Checks:
    observed, found, problems, count = {}, {}, {}, 0
    for name in scenario.measures:
        try:
            if (values := stated(judge, scenario, name)) is not None:
                observed[name], count = values, count + 1
            elif truth := true_mean(judge, scenario, name):
                observed[name] = [float(truth)]
        except InputError as error:
            problems[name] = str(error)
    level = level_of_each(judge.level, count)
    for name, values in observed.items():
        if only not in (None, name):
            continue
        paired = judge.questions.paired_days and is_sample(values)
        try:
            tolerance = _tolerance(judge, name, observed_mean(values, paired, level)[0].mean)
            model = judge.estimate(scenario, name)
            each, doubts = validation(model, values, tolerance, paired, level), judge.study.doubts
            reason = " ".join([each.reason, *doubts])
            found[name] = replace(each, reason=reason, reliable=each.reliable and not doubts)
        except InputError as error:
            problems[name] = str(error)
    return Checks(found, observed, problems, level)


def is_sample(values: object) -> bool:
    return not (isinstance(values, float | int) or (isinstance(values, list) and len(values) == 1))
