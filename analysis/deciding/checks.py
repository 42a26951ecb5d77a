"""A scenario's measures against what was observed of the real system, and against theory."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from analysis.comparing.lineup import level_of_each
from analysis.data.study import Scenario
from analysis.data.typed import typed_number
from analysis.deciding.validation import OBSERVED, Validation, observed_mean, validation
from analysis.errors import InputError
from analysis.judging.judge import Judge
from analysis.models.theory import described, predicted
from analysis.readers.tables.listed import Listed, listed_numbers


@dataclass(frozen=True)
class Check:
    """One measure against one thing. Without `found`, `problem` says why it cannot be checked."""

    name: str
    is_theory: bool
    observed: Any = None
    found: Validation | None = None
    problem: str = ""


@dataclass(frozen=True)
class Checks:
    """`level` is that of each, so that all those which the user stated hold together."""

    level: float
    every: list[Check] = field(default_factory=list)


def typed(judge: Judge, scenario: Scenario, name: str) -> Listed:
    """How the text in a measure's box reads."""
    text = judge.questions.observed.get((scenario.name, name))
    if not isinstance(text, str):
        return Listed([])
    return judge.results.get(("listed", text), partial(listed_numbers, text))


def stated(judge: Judge, scenario: Scenario, name: str) -> Any:
    """What the user gave, or else the real system's measure of that name; or None."""
    given = judge.questions.observed.get((scenario.name, name))
    if isinstance(given, str):
        reading = typed(judge, scenario, name)
        if reading.question and not reading.values:
            raise InputError(reading.question)
        given = reading.values or None
    if given is not None or judge.work.real_system is None:
        return given
    real, unit = judge.study[judge.work.real_system].measures.get(name), scenario[name].unit
    if real and real.unit and unit and real.unit != unit:
        raise InputError(f"It was observed in {real.unit}, and the model has {unit}. Use one.")
    return real


def true_mean(judge: Judge, scenario: Scenario, name: str) -> str:
    """An example's own, which stands in until the user states something; as it would be typed."""
    asked, truth = judge.questions, scenario.true_means.get(name)
    is_stated = (scenario.name, name) in asked.observed or name in asked.theory.figures
    return "" if truth is None or is_stated or judge.work.real_system else f"{truth:.6g}"


def _tolerance(judge: Judge, name: str, observed: float) -> float | None:
    """In the measure's units. A percentage is of the observed mean."""
    given = judge.questions.tolerances.get(name, "")
    if not isinstance(given, str):
        return given
    if not (text := given.lstrip("± ").strip()):
        return abs(observed) * judge.questions.tolerance_percent / 100 or None
    if (figure := typed_number(text.removesuffix("%"), "The tolerance")) < 0:
        raise InputError(f"The tolerance must be 0 or more; got {text}. It counts both ways.")
    if text.endswith("%") and not observed:
        raise InputError("A percentage of 0 is no tolerance. Give it in the measure's units.")
    return abs(observed) * figure / 100 if text.endswith("%") else figure


def following_theory(judge: Judge) -> list[Scenario]:
    """The scenarios that one theory speaks of at once, since it takes their factors."""
    theory = judge.questions.theory
    return [
        scenario
        for scenario in (judge.simulated.scenarios if theory.factors else ())
        if theory.factors <= scenario.factors.keys()
        and not theory.figures.keys().isdisjoint(scenario.measures)
    ]


def _against_theory(judge: Judge, scenario: Scenario) -> list[Check]:
    theory, asked = judge.questions.theory, []
    for name in filter(scenario.measures.__contains__, theory.figures):
        try:
            value = predicted(theory, scenario.factors, name, scenario[name].unit)
            asked.append(Check(name, True, [value]))
        except InputError as error:
            asked.append(Check(name, True, problem=str(error)))
    return asked


def _theory_count(judge: Judge) -> int:
    def count() -> int:
        every = (c for each in following_theory(judge) for c in _against_theory(judge, each))
        return sum(not check.problem for check in every)

    return judge.results.get(("theory", judge.simulated, repr(judge.questions.theory)), count)


def checks(
    judge: Judge, scenario: Scenario, only: str | None = None, theory_only: bool = False
) -> Checks:
    asked = _against_theory(judge, scenario)
    count = max(_theory_count(judge), sum(not check.problem for check in asked))
    for name in scenario.measures:
        try:
            if (values := stated(judge, scenario, name)) is not None:
                asked.append(Check(name, False, values))
                count += 1
            elif truth := true_mean(judge, scenario, name):
                asked.append(Check(name, False, [float(truth)]))
        except InputError as error:
            asked.append(Check(name, False, problem=str(error)))
    level = level_of_each(judge.level, count)
    wanted = (c for c in asked if only in (None, c.name) and (c.is_theory or not theory_only))
    return Checks(level, [c if c.problem else _made(judge, scenario, c, level) for c in wanted])


def _made(judge: Judge, scenario: Scenario, check: Check, level: float) -> Check:
    name, values = check.name, check.observed
    paired = judge.questions.paired_days and is_sample(values)
    against = described(judge.questions.theory, scenario.factors) if check.is_theory else OBSERVED
    try:
        tolerance = _tolerance(judge, name, observed_mean(values, level).mean)
        question = "" if check.is_theory else typed(judge, scenario, name).question
        model, doubts = judge.estimate(scenario, name), judge.study.doubts
        found = validation(model, values, tolerance, paired, level, against, question)
    except InputError as error:
        return replace(check, problem=str(error))
    reason, reliable = " ".join([found.reason, *doubts]), found.reliable and not doubts
    return replace(check, found=replace(found, reason=reason, reliable=reliable))


def is_sample(values: object) -> bool:
    return not (isinstance(values, float | int) or (isinstance(values, list) and len(values) == 1))
