"""The plain tests behind a validation, their power, and the two distributions."""

import math

import numpy as np
import pandas as pd

from analysis import InputError, Kind, Measure, SeriesMeasure, SummaryMeasure, Validation
from analysis.deciding.validation import power, visible_difference
from analysis.numeric import Floats, t_critical
from analysis.replications.intervals import TInterval, t_interval
from analysis.replications.planning import POWER
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREEN, GREY, ORANGE, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.validate.checks import Check, checks, model_in
from halfwidth.sections.validate.verdict import BANKS
from halfwidth.view import View

DRAWN_SHARES = np.linspace(0, 1, 501)

T_TEST = Method(
    "The null hypothesis is that the model's mean equals the observed one. Not rejecting it is no "
    "proof of it: the power says how often a gap of a given size would have been found.",
    ("reject when |t| > t(df, 1 − α/2)", "power = P(|T| > that), for T noncentral t at gap / se"),
    "Normal means, and one measure at a time. The verdict allows for skew and for their number.",
    BANKS,
)
TWO_DISTRIBUTIONS = Method(
    "Each line gives the share of its side at or under each value. Equal means can hide unequal "
    "spreads, which show here as lines that cross.",
    ("share = count at or under x / count",),
    "Nothing: it describes the data. Observations within a run are correlated, so no test is made.",
    BANKS,
)


def _all(view: View) -> list[Check]:
    try:
        return checks(view, Ask(view.settings))[0]
    except InputError:
        return []


def lacks(view: View) -> str:
    return "" if _all(view) else "observed values"


def lacks_observations(view: View) -> str:
    return "" if any(_both_sides(view, check) for check in _all(view)) else "observations"


def _chosen(view: View, ask: Ask, name: str, each: list[Check]) -> Check:
    if not each:
        raise InputError("No measure of this scenario can be checked.")
    by_name = {check.label: check for check in each}
    if len(each) == 1:
        return each[0]
    return by_name[ask.choice(name, "For the measure", list(by_name), view.name)]


def _alone(found: Validation, level: float) -> TInterval:
    return t_interval(found.difference, found.test.standard_error, found.df, level)


def _too_sure(each: list[Check]) -> list[str]:
    return [
        f"The plain test of {check.name} is too sure, since the observed values are correlated. "
        "Go by the verdict above."
        for check in each
        if check.found.correlated
    ]


def tests(view: View, ask: Ask) -> Finding:
    each, rows = checks(view, Ask(view.settings))[0], []
    for check in each:
        test, tolerance = _alone(check.found, view.level), check.found.tolerance
        rows.append(
            {
                "Measure": check.label,
                "Difference": test.mean,
                "Low": test.low,
                "High": test.high,
                "t": test.t,
                "Degrees of freedom": test.df,
                "p-value": test.p_value,
                "Power": float(power(test, np.array(tolerance))) if tolerance else math.nan,
            }
        )
    check = _chosen(view, ask, "tested_measure", each)
    test, alpha = _alone(check.found, view.level), text.number(1 - view.level, 3)
    outcome = "is not rejected" if test.holds(0) else "is rejected"
    value = text.number(check.found.observed)
    value = f"{value}, from {check.found.against}" if check.is_theory else f"the observed {value}"
    return Finding(
        f"H₀, that the mean of {check.name} equals {value}, {outcome} at α = {alpha}: "
        f"t = {text.number(test.t, 4)} with "
        f"{text.number(test.df, 3)} degrees of freedom, {text.p_value(test.p_value)}.",
        T_TEST,
        remarks=[
            f"The model's mean is {text.number(check.found.model)}, the gap's standard error "
            f"{text.number(test.standard_error, 4)}, and the critical value "
            f"{text.number(t_critical(view.level, test.df), 4)}.",
            view.judge.estimate(model_in(view), check.name).deletion,
            "This is the plain two-sided test of one measure, and takes no account of a tolerance.",
        ],
        doubts=[check.found.doubt, *_too_sure(each)],
        tables={"t tests": pd.DataFrame(rows)},
    )


def power_curve(view: View, ask: Ask) -> Finding:
    check = _chosen(view, ask, "power_measure", checks(view, Ask(view.settings))[0])
    test, tolerance, unit = (
        _alone(check.found, view.level),
        check.found.tolerance,
        check.measure.unit,
    )
    if not test.standard_error:
        raise InputError(f"{check.name} never varied, so any gap at all would be seen.")
    gaps = np.linspace(0, 2.5 * test.half_width, 200)
    chances = power(test, gaps)
    seen = text.with_unit(text.number(visible_difference(test), 3), unit)
    chart = Chart(
        "Power curve", f"True gap in {text.shortened(check.name)}", "Chance of finding it", 300
    )
    chart.line(gaps, chances, "Power")
    chart.rule("y", POWER, "", GREY, "dot")
    chart.y.update(tickformat=".0%", range=[0, 1.02])
    verdict = f"The plain test would find a gap of {seen} in {check.name} four times in five."
    if tolerance:
        chart.rule("x", tolerance, "Tolerance", GREEN)
        size = text.with_unit(text.number(tolerance, 3), unit)
        verdict += (
            f" Its power for a gap of {size} is {float(power(test, np.array(tolerance))):.0%}."
        )
    deletion = view.judge.estimate(model_in(view), check.name).deletion
    return Finding(
        verdict, T_TEST, [deletion], [check.found.doubt, *_too_sure([check])], charts=[chart]
    )


def _values(side: Measure | list[float], warmup: float, every: bool) -> Floats:
    if isinstance(side, SummaryMeasure):
        return np.array([])
    if isinstance(side, list):
        return np.array(side)
    if every and isinstance(side, SeriesMeasure):
        return np.concatenate([run.values[run.deleted_by(warmup) :] for run in side.runs])
    return side.replications(warmup).values


def _are_tallies(check: Check) -> bool:
    return (
        not isinstance(check.observed, list)
        and check.observed.kind is check.measure.kind is Kind.TALLY
    )


def _both_sides(view: View, check: Check, every: bool | None = None) -> list[Floats]:
    """Single observations where both are tallies, and otherwise the results of whole runs."""
    every = _are_tallies(check) if every is None else every
    sides = [
        _values(check.measure, view.judge.warmup_of(check.measure), every),
        _values(check.observed, 0, every),
    ]
    return sides if min(map(len, sides)) > 1 else []


def distributions(view: View, ask: Ask) -> Finding:
    suited = [check for check in checks(view, Ask(view.settings))[0] if _both_sides(view, check)]
    if not suited:
        raise InputError("This needs several values on each side.")
    check = _chosen(view, ask, "drawn_measure", suited)
    every = _are_tallies(check)
    if isinstance(check.observed, list) and check.measure.kind is Kind.TALLY:
        every = ask.toggle("single_customers", "The observed values are single customers", False)
    model, real = _both_sides(view, check, every)
    chart = Chart("The two distributions", text.shortened(check.name, 44), "Share at or under", 320)
    for values, name, colour in ((model, "Model", BLUE), (real, "Observed", ORANGE)):
        shares = (
            DRAWN_SHARES
            if len(values) > len(DRAWN_SHARES)
            else np.arange(len(values) + 1) / len(values)
        )
        at = np.quantile(values, (shares - 1e-9).clip(0), method="inverted_cdf")
        chart.line(at, shares, name, colour, shape="hv")
    chart.y["tickformat"] = ".0%"
    ours, theirs = (
        " to ".join(text.number(x, 3) for x in np.quantile(v, [0.1, 0.9])) for v in (model, real)
    )
    what = "observations" if every else "replications"
    return Finding(
        f"In {check.name}, the middle 80% of the model's {what} run from {ours}, and of the "
        f"observed values from {theirs}.",
        TWO_DISTRIBUTIONS,
        remarks=[view.judge.deletion(check.measure)],
        charts=[chart],
    )
