"""Each measure that has observed values, set against them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis import InputError, Measure, Scenario, Validation
from analysis.deciding import checks as deciding
from analysis.saved.settings import PAIRED_DAYS, TOLERANCE_PERCENT
from halfwidth.ask import Ask
from halfwidth.view import View

NOTHING_YET = (
    "Type or paste what was observed beside a measure: one value, or one for each day. "
    "A formula for a queue can fill them in, or an uploaded scenario can be the real system."
)


@dataclass(frozen=True)
class Check:
    name: str
    measure: Measure
    observed: list[float] | Measure
    found: Validation


def model_in(view: View) -> Scenario:
    is_real = view.scenario.name == view.work.real_system
    return view.judge.simulated.scenarios[0] if is_real else view.scenario


def reference(view: View, scenario: Scenario, name: str) -> float | None:
    """The mean of what was typed for this scenario, to mark on a chart."""
    if (scenario.name, name) not in view.judge.questions.observed:
        return view.truth(scenario)
    with suppress(InputError):  # Validate says why
        if isinstance(typed := deciding.stated(view.judge, scenario, name), list):
            return float(np.mean(typed))
    return None


def rows_in(view: View) -> list[str]:
    """The key measures, and every other with something to check it against."""
    model, real = model_in(view), view.work.real_system
    typed = {name for scenario, name in view.judge.questions.observed if scenario == model.name}
    known = {*typed, *model.true_means, *(view.study[real].measures if real else ())}
    names = [*view.key_measures, *(name for name in model.measures if name in known)]
    return [name for name in dict.fromkeys(names) if name in model.measures]


def checks(view: View, ask: Ask) -> tuple[list[Check], deciding.Checks]:
    """Those that could be made, in the order of the rows; and the whole outcome."""
    model = model_in(view)
    every = deciding.checks(view.judge, model)
    if not (every.observed or every.problems):
        raise InputError(NOTHING_YET)
    about = "The largest difference that would not matter, for rows without their own. 0 is none."
    ask.slider(TOLERANCE_PERCENT, "Tolerance (% of observed)", 0, 0, 50, step=0.5, help=about)
    if any(map(deciding.is_sample, every.observed.values())):
        about = "Each replication was driven by one observed day's inputs, in the order given."
        ask.toggle(PAIRED_DAYS, "Paired days", False, about)
    if not every.found:
        raise InputError(" ".join(f"{n}: {why}" for n, why in list(every.problems.items())[:3]))
    names = filter(every.found.__contains__, rows_in(view))
    return [Check(n, model[n], every.observed[n], every.found[n]) for n in names], every
