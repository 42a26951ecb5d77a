"""What the user knows of the real system: typed values, a marked scenario, and tolerances."""

import numpy as np

from analysis import InputError, Measure, Scenario
from halfwidth.typed import typed_number, typed_numbers
from halfwidth.view import View

OBSERVED, TOLERANCE, USUAL_TOLERANCE = "observed|", "tolerance|", "tolerance_percent"
PAIRED = "paired_days"
LONGEST = 200_000  # characters


def setting(scenario: Scenario, measure: str) -> str:
    return f"{OBSERVED}{scenario.name}|{measure}"


def model_in(view: View) -> Scenario:
    return view.simulated.scenarios[0] if view.scenario is view.real_system else view.scenario


def as_typed(view: View, scenario: Scenario, measure: str) -> str:
    """An example's true mean stands there until the user types something else."""
    stored = view.settings.get(setting(scenario, measure))
    if isinstance(stored, str):
        return stored[:LONGEST]
    truth = scenario.true_means.get(measure)
    return "" if truth is None or view.real_system else f"{truth:.6g}"


def values(view: View, scenario: Scenario, measure: str) -> list[float] | Measure | None:
    """What was typed, or else the real system's measure of that name."""
    if typed := typed_numbers(as_typed(view, scenario, measure), "Each observed value"):
        return typed
    real = view.real_system.measures.get(measure) if view.real_system else None
    unit = scenario[measure].unit
    if real and real.unit and unit and real.unit != unit:
        raise InputError(f"It was observed in {real.unit}, and the model has {unit}. Use one.")
    return real


def reference(view: View, scenario: Scenario, measure: str) -> float | None:
    """The mean of what was typed for this scenario, to mark on a chart."""
    if setting(scenario, measure) not in view.settings:
        return view.truth(scenario)
    try:
        typed = typed_numbers(as_typed(view, scenario, measure), "")
    except InputError:
        return None  # Validate says why
    return float(np.mean(typed)) if typed else None


def tolerance_typed(view: View, measure: str) -> str:
    stored = view.settings.get(TOLERANCE + measure)
    return stored.strip() if isinstance(stored, str) else ""


def tolerance(view: View, measure: str, observed: float, usual_percent: float) -> float | None:
    """In the measure's units. A percentage is of the observed mean."""
    if not (typed := tolerance_typed(view, measure).lstrip("± ")):
        return abs(observed) * usual_percent / 100 or None
    if (figure := typed_number(typed.removesuffix("%"), "The tolerance")) < 0:
        raise InputError(f"The tolerance must be 0 or more; got {typed}. It counts both ways.")
    if typed.endswith("%") and not observed:
        raise InputError("A percentage of 0 is no tolerance. Give it in the measure's units.")
    return abs(observed) * figure / 100 if typed.endswith("%") else figure
