"""Each measure that has observed values, set against them."""

from dataclasses import dataclass

import analysis
from analysis import InputError, Measure, Validation
from analysis.comparing.rivalry import level_of_each
from analysis.deciding.validation import observed_mean
from halfwidth import observed
from halfwidth.ask import Ask
from halfwidth.view import View

EXAMPLES_TOLERANCE = 15  # percent, so that a demonstration starts with its band in sight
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


@dataclass(frozen=True)
class Checks:
    scenario: str
    each: list[Check]
    problems: dict[str, str]  # why a measure could not be checked
    level: float  # of each, so that all hold together
    paired: bool


def rows_in(view: View) -> list[str]:
    """The key measures, and every other with something to check it against."""
    model, real = observed.model_in(view), view.real_system.measures if view.real_system else {}
    known = (
        name
        for name in model.measures
        if name in real
        or name in model.true_means
        or observed.setting(model, name) in view.settings
    )
    return [name for name in dict.fromkeys([*view.key_measures, *known]) if name in model.measures]


def checks(view: View, ask: Ask) -> Checks:
    model, given, problems = observed.model_in(view), {}, {}
    for name in rows_in(view):
        try:
            if (values := observed.values(view, model, name)) is not None:
                given[name] = values
        except InputError as error:
            problems[name] = str(error)
    if not (given or problems):
        raise InputError(NOTHING_YET)
    percent = ask.slider(
        observed.USUAL_TOLERANCE,
        "Tolerance (% of observed)",
        EXAMPLES_TOLERANCE if model.true_means else 0,
        0,
        50,
        step=0.5,
        help="The largest gap that would not matter, for rows without their own. 0 is none.",
    )
    samples = [name for name, x in given.items() if not isinstance(x, list) or len(x) > 1]
    about = "Each replication was driven by one observed day's inputs, in the order given."
    paired = bool(samples) and ask.toggle(observed.PAIRED, "Paired days", False, about)
    level, each = level_of_each(view.level, len(given)), []
    for name, values in given.items():
        measure, pairs = model[name], paired and name in samples
        try:
            real = observed_mean(values, pairs, level)[0].mean
            tolerance = observed.tolerance(view, name, real, percent)
            found = analysis.validate(view.estimate(measure), values, tolerance, pairs, level)
            each.append(Check(name, measure, values, found))
        except InputError as error:
            problems[name] = str(error)
    if not each:
        raise InputError(" ".join(f"{name}: {why}" for name, why in list(problems.items())[:3]))
    return Checks(model.name, each, problems, level, paired)
