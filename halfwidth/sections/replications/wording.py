"""Phrases for the interval from replications, which need not be symmetric."""

from analysis import Interval, ReplicationMean, Scenario, SummaryMeasure
from analysis.replications.mean import Shape
from halfwidth import text

LONG_TAIL = (
    "The results have a long tail of {size} values, where the t interval misses too often, so the "
    "{limit} limit is moved out."
)
WHY_NOT_TEXTBOOK = {
    Shape.RIGHT_SKEWED: LONG_TAIL.format(size="large", limit="upper"),
    Shape.LEFT_SKEWED: LONG_TAIL.format(size="small", limit="lower"),
    Shape.ZERO_ONE: "The answer is the binomial interval, since t fails on results of 0 and 1.",
}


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
    """A sentence if the measure's result counts a replication that did not finish."""
    found = scenario.measures.get(measure)
    if found is None or not scenario.partial:
        return ""
    kept = list(scenario.partial)
    if not isinstance(found, SummaryMeasure):
        kept = [label for label in found.replications().labels if label in kept]
    if not kept:
        return ""
    which = f"replication{'s' * (len(kept) > 1)} {text.listed(kept)} of {scenario.name}"
    return f"This counts {which}, which stopped early, as if complete."
