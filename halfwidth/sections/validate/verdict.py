"""Which measures are close, which differ, and which are still open."""

import math

import pandas as pd

from analysis import Validation
from analysis.deciding.wording import KEEP_LOOKING
from analysis.notes import within
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREEN, GREY, ORANGE, RED, Chart, faded
from halfwidth.charts.shares import FURTHEST, ShareRow, share_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.replications.wording import partial_caution
from halfwidth.sections.validate.checks import WORDS, Check, checks, has_sample, model_in, problems
from halfwidth.sections.validate.theory import every_scenario
from halfwidth.view import View

LOOKS = {
    "Close": (BLUE, "circle"),
    "Differs": (RED, "square"),
    "Open": (GREY, "diamond"),
    "Doubtful": (ORANGE, "circle-open"),
}
MOST_SAID, MOST_DRAWN = 3, 20
BANKS = "Banks, Carson, Nelson and Nicol, Discrete-Event System Simulation, chapter 10"

VALIDATION = Method(
    "The difference is the model's mean minus the observed one. A measure is close when its whole "
    "interval lies within the tolerance, differs when all of it lies outside, and is otherwise "
    "open. Finding no difference is no agreement, so without a tolerance nothing is called close. "
    "The interval allows for skew, and for the error in an observed sample. A sample of another "
    "size than the model's must also pass a permutation test, and correlated values are taken as "
    "one long run.",
    (
        "one value: t = (mean − observed) / (S / √n)      a sample: Welch's, or paired by day",
        "of m measures, each interval has level 1 − α / m",
    ),
    "Independent replications and observed days. A single observed value is taken as exact. "
    "Agreeing means do not make the rest of a model right.",
    BANKS,
)


def _gap(found: Validation, unit: str) -> str:
    half = (found.high - found.low) / 2
    gap, low, high = (text.supported(x, half) for x in (found.difference, found.low, found.high))
    return f"{text.with_unit(gap, unit)} ({low} to {high})"


def _differs(check: Check) -> str:
    found, half = check.found, (check.found.high - check.found.low) / 2
    size = text.with_unit(text.supported(abs(found.difference), half), check.measure.unit)
    low, high = (text.supported(x, half) for x in sorted((abs(found.low), abs(found.high))))
    way = "high" if found.difference > 0 else "low"
    return f"{check.name} is too {way}, by {size} ({low} to {high})"


def _against_tolerance(check: Check) -> str:
    found = check.found
    gap = f"the difference is {_gap(found, check.measure.unit)}"
    if found.tolerance is None:
        return f"{check.name} is not significantly different: {gap}."
    tolerance = f"±{text.number(found.tolerance, 3)}"
    if found.verdict == "close":
        return f"{check.name} is close: {gap}, within the tolerance of {tolerance}."
    return f"{check.name} may or may not be within {tolerance}: {gap}."


def _verdict(every: list[Check]) -> str:
    observed, theory = ([c for c in every if c.is_theory is side] for side in (False, True))
    if not theory:
        return _outcome(observed, len(every) <= MOST_SAID)
    in_full = len(every) < MOST_SAID  # naming the queue takes the room of one
    said = f"Against {theory[0].found.against}: {_outcome(theory, in_full)}"
    return (
        f"Against the observed values: {_outcome(observed, in_full)} {said}" if observed else said
    )


def _outcome(every: list[Check], in_full: bool) -> str:
    differing, open_, close = ([c for c in every if c.found.verdict == v] for v in WORDS)
    said = [f"{_differs(check)}." for check in differing[:MOST_SAID]]
    if rest := differing[MOST_SAID:]:
        said.append(f"{text.listed([c.name for c in rest], 3)} differ{'s' * (len(rest) == 1)} too.")
    if in_full:
        return " ".join([*said, *map(_against_tolerance, [*close, *open_])])
    states = (close, "close, within the tolerance"), (open_, "still open")
    for group, state in states:
        if names := [check.name for check in group]:
            said.append(f"{text.listed(names, 3)} {'is' if len(names) == 1 else 'are'} {state}.")
    return " ".join(said)


def _advice(every: list[Check]) -> list[str]:
    """Each piece once, with the measures that it concerns."""
    concerns: dict[str, list[str]] = {}
    for check in every:
        for sentence in filter(None, [check.found.advice, check.found.remark]):
            concerns.setdefault(sentence, []).append(check.label)
    said = [
        sentence if len(names) == len(every) else f"{text.listed(names, 2)}: {sentence}"
        for sentence, names in concerns.items()
    ]
    return [*said[:MOST_SAID], KEEP_LOOKING * any(c.found.runs_needed for c in every)]


def _chart(every: list[Check]) -> Chart:
    rows, bands = [], []
    for place, check in enumerate(every[:MOST_DRAWN]):
        gap = check.found
        size = abs(gap.observed) or max(abs(gap.low), abs(gap.high), gap.tolerance or 0) or 1
        said = text.supported(gap.model, (gap.high - gap.low) / 2)
        said += f" against {text.number(gap.observed, 4)}"
        share, low, high = (each / size for each in (gap.difference, gap.low, gap.high))
        group = WORDS[gap.verdict] if gap.reliable else "Doubtful"
        rows.append(
            ShareRow(check.label, share, low, high, group, text.with_unit(said, check.measure.unit))
        )
        if gap.tolerance:
            bands.append((place, min(gap.tolerance / size, FURTHEST)))
    sides = " or ".join(dict.fromkeys("theory" if c.is_theory else "observed" for c in every))
    chart = share_rows("Differences", f"Model minus {sides}, as a share of it", rows, LOOKS)
    chart.layout["height"] = max(170, 105 + 28 * len(rows))
    style = {"fillcolor": faded(GREEN, 0.18), "line": {"width": 0}, "layer": "below"}
    chart.layout["shapes"] += [
        {"type": "rect", "x0": -reach, "x1": reach, "y0": place - 0.42, "y1": place + 0.42}
        | {"name": "Tolerance", "showlegend": place == bands[0][0], **style}
        for place, reach in bands
    ]
    return chart


def table(every: list[Check]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Measure": check.label,
            "Verdict": WORDS[gap.verdict],
            "Mean": gap.model,
            "Observed": gap.observed,
            "Difference": gap.difference,
            "Low": gap.low,
            "High": gap.high,
            "Tolerance": math.nan if gap.tolerance is None else gap.tolerance,
            "Replications needed": float(gap.runs_needed or math.nan),
        }
        for check in every
        if (gap := check.found)
    )


def overview(view: View, ask: Ask) -> Finding:
    every, found = checks(view, ask)
    names, model = list(dict.fromkeys(check.name for check in every)), model_in(view)
    count, (summary, scenarios) = len(names), every_scenario(view)
    if not every:
        why = f"In {model.name}, {' '.join(problems(found)[:MOST_SAID])}"
        return Finding(why, VALIDATION, [summary], tables=scenarios)
    each = text.percent(found.level, 4 if found.level < 0.9999 else 7)
    together = f" for all that you stated together, so {each} for each"
    paired = view.judge.questions.paired_days and has_sample(found)
    confidence = f"{view.confidence} confidence{together * (found.level != view.level)}"
    doubted: dict[str, list[str]] = {}
    for check in every:
        doubted.setdefault(check.found.doubt, []).append(check.label)
    return Finding(
        _verdict(every),
        VALIDATION,
        remarks=[*_advice(every), f"This is {model.name}, at {confidence}.", summary],
        doubts=[within(f"{text.listed(n, 3)}: ", said) for said, n in doubted.items() if said][:2],
        cautions=[*problems(found)[:MOST_SAID], *(partial_caution(model, name) for name in names)],
        charts=[_chart(every)],
        tables={**scenarios, "Validation": table(every)},
        write_up=(
            f"The mean{'s' * (count > 1)} of {text.listed(names)} in "
            f"{model.name} {'were' if count > 1 else 'was'} set against observed or theoretical "
            f"values by {'paired ' if paired else ''}t intervals, adjusted for skew, at "
            f"{confidence}. A measure was called close only if its whole interval lay within the "
            "tolerance."
        ),
    )
