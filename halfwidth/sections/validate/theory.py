"""A queueing model that takes the scenarios' factors: its table, and its curve."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from analysis import InputError
from analysis.deciding.checks import checks, following_theory
from analysis.models.theory import CAPACITY, SERVERS, predicted
from analysis.numeric import Floats
from halfwidth import text
from halfwidth.sections.validate.checks import WORDS
from halfwidth.view import View

EVERY_SCENARIO = "Every scenario against theory"
CURVE_POINTS = 100


def every_scenario(view: View) -> tuple[str, dict[str, pd.DataFrame]]:
    """A sentence and its table; neither, unless the theory speaks of several scenarios."""
    if len(scenarios := following_theory(view.judge)) < 2:
        return "", {}
    factors, rows = sorted(view.judge.questions.theory.factors), []
    for scenario in scenarios:
        for check in checks(view.judge, scenario, theory_only=True).every:
            row = {"Scenario": scenario.name, "Measure": check.name, "Verdict": "Not checked"}
            figures = dict.fromkeys(("Mean", "Theory", "Difference", "Low", "High"), math.nan)
            if found := check.found:
                row["Verdict"] = WORDS[found.verdict] if found.reliable else "Doubtful"
                values = found.model, found.observed, found.difference, found.low, found.high
                figures = dict(zip(figures, values, strict=True))
            levels = {f"Factor {name}": scenario.factors[name] for name in factors}
            rows.append(
                row | figures | levels | {"Remark": found.doubt if found else check.problem}
            )
    table = pd.DataFrame(rows)
    table = table if any(table["Remark"]) else table.drop(columns="Remark")
    table.attrs["open"] = True
    counts = table["Verdict"].replace("Differs", "different").value_counts()
    said = text.listed([f"{count:,} {str(word).lower()}" for word, count in counts.items()], 5)
    said = f"The table below checks all {len(scenarios):,} scenarios against theory: {said}."
    return said, {EVERY_SCENARIO: table}


def theory_curve(
    view: View, measure: str, factor: str, held_levels: Mapping[str, float | str]
) -> tuple[Floats, Floats] | None:
    """Levels of the factor and theory's means, between the outermost stable levels that were run.

    `held_levels` are those of the other factors. None where theory does not speak of this plot.
    """
    theory = view.judge.questions.theory
    scenarios = [each for each in following_theory(view.judge) if measure in each.measures]
    if measure not in theory.figures or factor not in theory.factors or not scenarios:
        return None
    levels = {name: {each.factors[name] for each in scenarios} for name in theory.factors}
    held = {name: next(iter(run)) for name, run in levels.items() if len(run) == 1}
    held, unit = {**held, **held_levels}, scenarios[0][measure].unit

    def points(steps: list[float]) -> Floats:
        stable = []
        for step in steps:
            with suppress(InputError):
                stable.append((step, predicted(theory, held | {factor: step}, measure, unit)))
        return np.array(stable)

    if len(run := points(sorted(x for x in levels[factor] if not isinstance(x, str)))) < 2:
        return None
    steps = np.linspace(run[0, 0], run[-1, 0], CURVE_POINTS)
    if factor in (theory.inputs.get(SERVERS), theory.inputs.get(CAPACITY)):
        steps = steps.round()
    x, y = points(np.union1d(steps, run[:, 0]).tolist()).T
    return x, y
