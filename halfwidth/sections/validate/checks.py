"""Each measure that has observed values or a theory, set against them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis import InputError, Measure, Scenario, Validation
from analysis.deciding import checks as deciding
from analysis.saved.settings import PAIRED_DAYS, TOLERANCE_PERCENT
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.view import View

WORDS = {"differs": "Differs", "unsure": "Open", "close": "Close"}
NOTHING_YET = (
    "Type or paste what was observed beside a measure: one value, or one for each day. "
    "Or check it against queueing theory, or mark an uploaded scenario as the real system."
)


@dataclass(frozen=True)
class Check:
    name: str
    label: str  # tells apart the two checks of one measure
    is_theory: bool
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
    known |= view.judge.questions.theory.figures.keys()
    names = [*view.key_measures, *(name for name in model.measures if name in known)]
    return [name for name in dict.fromkeys(names) if name in model.measures]


def checks(view: View, ask: Ask) -> tuple[list[Check], deciding.Checks]:
    """Those that could be made, in the order of the rows; and the whole outcome."""
    model = model_in(view)
    every = deciding.checks(view.judge, model)
    if not every.every:
        raise InputError(NOTHING_YET)
    about = "The largest difference that would not matter, for rows without their own. 0 is none."
    ask.slider(TOLERANCE_PERCENT, "Tolerance (% of observed)", 0, 0, 50, step=0.5, help=about)
    if has_sample(every):
        about = "Each replication was driven by one observed day's inputs, in the order given."
        ask.toggle(PAIRED_DAYS, "Paired days", False, about)
    places = {name: place for place, name in enumerate(rows_in(view))}
    made = [
        Check(c.name, label(c), c.is_theory, model[c.name], c.observed, c.found)
        for c in sorted(every.every, key=lambda check: (check.is_theory, places[check.name]))
        if c.found
    ]
    if not (made or deciding.following_theory(view.judge)[1:]):  # or else their table is shown
        raise InputError(" ".join(problems(every)[:3]))
    return made, every


def label(check: deciding.Check) -> str:
    return f"{check.name} (theory)" if check.is_theory else check.name


def has_sample(checked: deciding.Checks) -> bool:
    return any(c.observed is not None and deciding.is_sample(c.observed) for c in checked.every)


def problems(checked: deciding.Checks) -> list[str]:
    """Each once, with the measures that it concerns."""
    concerns: dict[str, list[str]] = {}
    for check in checked.every:
        concerns.setdefault(check.problem, []).append(label(check))
    return [
        f"{text.listed(names, 6)} {'is' if len(names) == 1 else 'are'} not checked. {why}"
        for why, names in concerns.items()
        if why
    ]
