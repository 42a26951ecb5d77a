"""Where a tally has no observation: did nothing happen, or was nothing recorded?"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from analysis.data.formulas.evaluation import TOTALS
from analysis.data.formulas.parsing import Node
from analysis.data.measures import Kind, Measure, SeriesMeasure, replication_labels

if TYPE_CHECKING:
    from analysis.data.study import Scenario

MANY_EVENTS = 30  # in each replication; with fewer, one that has none is no surprise
FREAK = 1000  # to one against


def totalled(tree: Node) -> tuple[set[str], set[str]]:
    """The names whose observations are counted or summed; and those of them with no other use."""
    calls = [node for node in tree.walk() if node.summarises and node.word in TOTALS]
    inside = {node for call in calls for node in call.parts[0].leaves if node.kind == "name"}
    names = {node.word for node in inside}
    return names, names - {n.word for n in tree.walk() if n.kind == "name" and n not in inside}


def every_label(measures: Iterable[Measure]) -> tuple[str, ...]:
    named = (replication_labels(m) for m in measures if getattr(m, "pairable", True))
    return tuple(dict.fromkeys(x for own in sorted(named, key=len, reverse=True) for x in own))


def is_rare(series: SeriesMeasure) -> bool:
    return min(len(run.values) for run in series.runs) < MANY_EVENTS


def judged_by(
    tree: Node, read: Mapping[str, SeriesMeasure], measures: Mapping[str, Measure]
) -> tuple[SeriesMeasure, ...]:
    """Rare events cannot show whether the runs have settled, so a fuller series speaks for them."""
    rare = [name for name in totalled(tree)[1] if name in read and is_rare(read[name])]
    series = (m for m in measures.values() if isinstance(m, SeriesMeasure)) if rare else ()
    fuller = (m for m in series if m.timed == read[rare[0]].timed and not is_rare(m))
    return (*(m for name, m in read.items() if name not in rare), *islice(fuller, 1))


def quiet_in(tally: SeriesMeasure, labels: Sequence[str]) -> set[str]:
    """The replications that lack it, unless its record just stops before the others' does."""
    absent = set(labels) - set(replication_labels(tally))
    stops = absent.isdisjoint(labels[: len(tally.runs)])
    by_chance = is_rare(tally) and math.comb(len(labels), len(absent)) < FREAK
    return set() if stops and not by_chance else absent


def eventless(tree: Node, scenarios: Sequence["Scenario"]) -> Mapping[str, set[str]]:
    """For each scenario, the tallies to total that it lacks because they never happened in it.

    The evidence is a scenario with that tally: from the same file, or else with the same other
    measures and with a replication in which it never happened either.
    """
    lacking: dict[str, set[str]] = {scenario.name: set() for scenario in scenarios}
    for name in totalled(tree)[1]:
        holders = [s for s in scenarios if getattr(s.measures.get(name), "kind", "") == Kind.TALLY]
        files = {(s.source, s.model) for s in holders}
        layouts = {
            frozenset(s.measures.keys() - s.formulas.keys() - {name})
            for s in holders
            if len(replication_labels(s[name])) < len(every_label(s.measures.values()))
        }
        for s in (s for s in scenarios if name not in s.measures and name not in s.factors):
            if (s.source, s.model) in files or s.measures.keys() - s.formulas.keys() in layouts:
                lacking[s.name].add(name)
    return lacking
