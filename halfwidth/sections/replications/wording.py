"""Phrases for the interval from replications, which need not be symmetric."""

import numpy as np

from analysis import Interval, ReplicationMean, ReplicationMeasure, Scenario, SummaryMeasure
from analysis.data.measures import DerivedMeasure
from analysis.data.study import NO_VALUE
from analysis.replications.mean import Shape, far_out, replication_mean
from halfwidth import text

LONG_TAIL = (
    "The {limit} limit is moved out, to allow for {size} values that so few replications may have "
    "missed."
)
WHY_NOT_TEXTBOOK = {
    Shape.RIGHT_SKEWED: LONG_TAIL.format(size="large", limit="upper"),
    Shape.LEFT_SKEWED: LONG_TAIL.format(size="small", limit="lower"),
    Shape.ZERO_ONE: "t fails on results of 0 and 1, so this is the binomial interval, with "
    "room for a count that could have been higher.",
}


def exactly(name: str, value: float) -> str:
    return f"{name} is exactly {text.number(value, 10)}. It follows from the factor levels alone."


def bounds(found: Interval, unit: str = "") -> str:
    """Such as "between 2 and 5", leaving out a limit that the measure could not reach."""
    low, high = (text.supported(limit, found.half_width) for limit in (found.low, found.high))
    if isinstance(found, ReplicationMean):
        floor, ceiling = found.possible
        if found.low < floor:
            return text.with_unit(f"at most {high}", unit)
        if found.high > ceiling:
            return text.with_unit(f"at least {low}", unit)
    return text.with_unit(f"between {low} and {high}", unit)


def partial_caution(scenario: Scenario, measure: str) -> str:
    """A sentence if the result counts a replication that did not finish, or leaves some out."""
    found = scenario.measures.get(measure)
    if isinstance(found, ReplicationMeasure) and found.left_out:
        lost = text.counted(found.left_out, "replication")
        why = NO_VALUE if isinstance(found, DerivedMeasure) else "in which it has no value"
        return f"{measure} leaves out {lost} of {scenario.name}, {why}."
    if found is None or not scenario.partial:
        return ""
    kept = list(scenario.partial)
    if not isinstance(found, SummaryMeasure):
        kept = [label for label in found.replications().labels if label in kept]
    if not kept:
        return ""
    which = f"replication{'s' * (len(kept) > 1)} {text.listed(kept)} of {scenario.name}"
    return f"This counts {which}, which stopped early, as if complete."


def far_out_caution(runs: ReplicationMeasure, level: float, scenario: str = "") -> str:
    """Names one replication that lies far from the rest, and gives the result without it."""
    if (place := far_out(runs.values)) is None:
        return ""
    rest = replication_mean(np.delete(runs.values, place), level)
    which = f"Replication {runs.labels[place]}" if runs.pairable else "One replication"
    return (
        f"{which}{f' of {scenario}' * bool(scenario)} gave {text.number(runs.values[place], 4)}, "
        "far from the others. It is counted. If it was a fault, the mean without it is "
        f"{text.supported(rest.mean, rest.half_width)} ({text.limits(rest)})."
    )
