"""Did the entities leave? Results are recorded as they do, so a gridlocked scenario looks good.

A day can end with people inside, and parts are batched, so a scenario's share is set against the
best of its model, and never against 100%.
"""

import math
import re
from collections.abc import Mapping, Sequence

from analysis.data.measures import Measure, ReplicationMeasure, SummaryMeasure
from analysis.data.study import Scenario
from analysis.data.unserved import NOTABLE, unserved_counts

FAR_SMALLER = 0.8  # of the best share that leaves
NOISE = 3  # standard errors
# Each entity type's counts, as Simio and ARENA name them: those that arrive, and those that leave.
_COUNTS = (
    (re.compile(r"(.+\.\[Population\]\.Throughput\.Number)Created(\.Total)"), r"\1Destroyed\2"),
    (re.compile(r"(.+\.Number)In"), r"\1Out"),
    (re.compile(r"(.+\.Number)In(: Number )In"), r"\1Out\2Out"),
)
Counts = Mapping[str, tuple[float, float]]  # by scenario: those that are missing, and all


def gridlocked(scenarios: Sequence[Scenario]) -> dict[str, str]:
    """The reason for each of one model's scenarios in which a far smaller share leaves."""
    known = dict.fromkeys(name for scenario in scenarios for name in scenario.measures)
    pairs = {
        name: out
        for name in known
        for pattern, template in _COUNTS
        if "Number" in name and (match := pattern.fullmatch(name))
        if (out := match.expand(template)) in known
    }
    counted = [s for s in scenarios if any(name in s.measures for name in pairs)]
    shared = [name for name in pairs if all(name in s.measures for s in counted)]
    counts = {}
    for scenario in counted if shared else ():
        arrived, left = (
            sum(_mean(scenario.measures.get(name)) for name in names)
            for names in (shared, map(pairs.__getitem__, shared))
        )
        runs = _replications(scenario[shared[0]])
        counts[scenario.name] = max(0, arrived - left) * runs, arrived * runs
    return _far_behind(counts, 1 - FAR_SMALLER, "of the entities leave")


def short_of_customers(scenarios: Sequence[Scenario], name: str) -> dict[str, str]:
    """The same for a log, in which a customer who was never served has no value."""
    counts = {s.name: unserved_counts(s.measures[name]) for s in scenarios if name in s.measures}
    return _far_behind(counts, NOTABLE, f"of the customers have a value of {name}")


def _far_behind(counts: Counts, margin: float, what: str) -> dict[str, str]:
    shares = {name: 1 - lost / everyone for name, (lost, everyone) in counts.items() if everyone}
    best, reasons = max(shares.values(), default=0), {}
    for name, share in shares.items():
        lost, everyone = counts[name]
        if best - share > margin * best + NOISE * math.sqrt(2 * lost) / everyone:
            reasons[name] = (
                f"In {name}, only {share:.1%} {what}, against {best:.1%} in another scenario. The "
                "rest were never served, so its worst results are missing, and it looks better "
                "than it is."
            )
    return reasons


def _mean(measure: Measure | None) -> float:
    """A simulator may leave out a count of 0."""
    if measure is None or isinstance(measure, SummaryMeasure):
        return measure.mean if measure else 0.0
    return float(measure.replications().values.mean())


def _replications(measure: Measure) -> int:
    if isinstance(measure, SummaryMeasure):
        return measure.n or 1
    return len(measure.values) if isinstance(measure, ReplicationMeasure) else 1
