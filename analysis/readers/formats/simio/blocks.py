"""Simio keeps old replications after a model is edited, so a scenario can hold two models."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from analysis.data.measures import ReplicationMeasure, replication_labels
from analysis.data.study import Scenario
from analysis.notes import Topic, warning
from analysis.readers import names
from analysis.readers.doubts import Doubt
from analysis.readers.overrides import ColumnMapping
from analysis.readers.wording import listed, quoted

LATEST, APART, POOLED = "blocks:latest", "blocks:apart", "blocks:pooled"
_CHANCE = 0.01  # that a seldom used object would turn up in just those replications


def with_blocks_checked(
    scenarios: Sequence[Scenario], mapping: ColumnMapping, notes: list[str]
) -> list[Scenario]:
    """Until the user says otherwise, only the replications of the latest model count."""
    chosen = next((a for a in reversed(mapping.accepted or ()) if a in (LATEST, APART, POOLED)), "")
    result, changes = [], []
    for scenario in scenarios:
        earlier, later, objects = ([], [], []) if chosen == POOLED else _blocks(scenario)
        if objects:
            changes.append((scenario.name, earlier, later, objects))
        if objects and chosen == APART:
            result.append(replace(_only(scenario, earlier), name=f"{scenario.name} (earlier)"))
        result.append(_only(scenario, later) if objects else scenario)
    for name, earlier, later, objects in changes[:1]:
        old, new = _span(earlier), _span(later)
        others = f" (and in {len(changes) - 1:,} more)" if len(changes) > 1 else ""
        finding = (
            f"In {quoted(name)}{others}, replications {old} and {new} have different objects: "
            f"{listed(objects, 3)}. Simio keeps old replications after a model is edited."
        )
        answers = {
            f"Only the latest, {new}": LATEST,
            "Both, as two scenarios": APART,
            "Pool them all": POOLED,
        }
        if not chosen:
            given = {words: ColumnMapping(accepted=(answer,)) for words, answer in answers.items()}
            notes.append(Doubt(f"{finding} Which should count?", "blocks", given))
        elif chosen == LATEST:
            notes.append(warning(f"{finding} The earlier ones are left out.", Topic.LOST_DATA))
    return result


def _span(labels: Sequence[str]) -> str:
    return labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"


def _blocks(scenario: Scenario) -> tuple[list[str], list[str], list[str]]:
    """The labels before the last edit, those after it, and the objects that came or went."""
    by_object = defaultdict(list)
    for name in scenario.measures:
        if name not in scenario.responses:
            by_object[name.partition(".")[0]].append(name)
    # An object's first statistic nearly always shows that it is in every replication.
    firsts = {title: replication_labels(scenario[own[0]]) for title, own in by_object.items()}
    labels = sorted(set[str]().union(*set(firsts.values())), key=names.natural_order)
    cuts: dict[int, dict[str, bool]] = defaultdict(dict)  # by place: whether each object came
    for title in (title for title, own in firsts.items() if len(own) < len(labels)):
        seen = {
            k for name in islice(by_object[title], 50) for k in replication_labels(scenario[name])
        }
        if len(seen) < len(labels) and seen.issuperset(labels[: len(seen)]):
            cuts[len(seen)][title] = False
        elif len(seen) < len(labels) and seen.issuperset(labels[-len(seen) :]):
            cuts[len(labels) - len(seen)][title] = True
    for cut in sorted(cuts, reverse=True):
        ways = len(set(cuts[cut].values()))
        is_long = ways == 2 or 1 < cut < len(labels) - 1
        if is_long and math.comb(len(labels), cut) ** ways > 1 / _CHANCE:
            return labels[:cut], labels[cut:], list(cuts[cut])
    return [], [], []


def _only(scenario: Scenario, labels: Sequence[str]) -> Scenario:
    wanted, measures = set(labels), {}
    for name, measure in scenario.measures.items():
        assert isinstance(measure, ReplicationMeasure)
        if kept := [at for at, label in enumerate(measure.labels) if label in wanted]:
            own = tuple(measure.labels[at] for at in kept)
            measures[name] = replace(measure, labels=own, values=measure.values[kept])
    responses = tuple(name for name in scenario.responses if name in measures)
    return replace(scenario, measures=measures, responses=responses)
