"""Customers who were never served. Their waits are missing, and would have been the worst."""

from collections.abc import Sequence

from analysis.data.measures import Measure, series_behind
from analysis.data.runs import Tally
from analysis.data.study import Scenario
from analysis.notes import Topic, warning

NOTABLE = 0.01  # of the customers
MOST_NAMED = 6


def unserved_counts(measure: Measure) -> tuple[int, int]:
    """Those without a value, and all."""
    series = series_behind(measure)
    runs = [run for run in series.runs if isinstance(run, Tally)] if series else []
    lost = sum(run.unserved for run in runs)
    return lost, lost + sum(len(run.values) for run in runs)


def unserved_share(measure: Measure) -> float:
    lost, everyone = unserved_counts(measure)
    return lost / everyone if lost else 0.0


def by_scenario(scenarios: Sequence[Scenario], name: str) -> str:
    """A sentence with each scenario's share, if any is notable."""
    shares = {s.name: unserved_share(s.measures[name]) for s in scenarios if name in s.measures}
    if max(shares.values(), default=0) < NOTABLE:
        return ""
    worst = sorted(shares, key=shares.__getitem__, reverse=True)[:MOST_NAMED]
    said = ", ".join(f"{shares[each]:.1%}{f' in {each}' * (len(shares) > 1)}" for each in worst)
    more = ", …" * (len(shares) > len(worst))
    return f"Left out the rows with no {name}, as of customers never served: {said}{more}."


def unserved_notes(scenarios: Sequence[Scenario]) -> list[str]:
    """One for each group of measures that lack the same rows."""
    names = dict.fromkeys(name for scenario in scenarios for name in scenario.measures)
    counts = {
        tuple(unserved_counts(s.measures[name]) for s in scenarios if name in s.measures): name
        for name in reversed(names)
    }
    sentences = (by_scenario(scenarios, name) for name in counts.values())
    return [warning(sentence, Topic.LOST_DATA) for sentence in sentences if sentence]
