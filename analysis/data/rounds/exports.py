"""Two exports of one run, such as ARENA's report and a statistic's output file."""

import math
from collections.abc import Collection
from itertools import islice

from analysis.data.measures import Measure, SeriesMeasure, SummaryMeasure
from analysis.data.rounds.joining import mean_of, near
from analysis.data.rounds.matching import may_be_one
from analysis.data.rounds.repeats import NO_COINCIDENCE, overlap
from analysis.data.rounds.tables import all_labels
from analysis.data.study import Scenario

_GLANCED_AT = 5  # measures, which tell nearly all scenarios apart


def mostly_shared(a: Collection[str], b: Collection[str]) -> bool:
    """Whether two lists of measures look like those of one model."""
    return 2 * len(set(a).intersection(b)) >= min(len(a), len(b)) > 0


def export_kind(scenario: Scenario) -> tuple[str, str]:
    """Equal results in files of one kind are two scenarios in which a change had no effect."""
    kind = next((measure.kind for measure in scenario.measures.values()), "")
    return scenario.source.rpartition(".")[2].casefold(), kind


def is_one_run(a: Scenario, b: Scenario) -> bool:
    """Whether what both hold agrees, as closely as it was printed and beyond chance."""
    shared = (name for name in b.measures if name in a.measures)
    if not all(near(a[name], b[name], 0.01) for name in islice(shared, _GLANCED_AT)):
        return False
    if not (may_be_one(a, b) and mostly_shared(a.measures, b.measures)):
        return False
    pairs = [(a[name], b[name]) for name in b.measures if name in a.measures]
    if means := [pair for pair in pairs if any(isinstance(m, SummaryMeasure) for m in pair)]:
        is_telling = len({mean for m, _ in means if (mean := mean_of(m)) % 1}) > 1
        return is_telling and all(near(*pair, 1e-4) for pair in means)
    common = overlap(a, b, (), 1)
    sizes = {len(all_labels(side)) for side in zip(*pairs, strict=True)}
    return sizes == {len(common.repeats)} and common.chance < NO_COINCIDENCE and not common.changed


def is_rerun(old: Scenario, new: Scenario) -> bool:
    """Whether one starts with the other's replications."""
    glanced = islice((name for name in new.measures if name in old.measures), 2 * _GLANCED_AT)
    starts = ((_first_value(old[name]), _first_value(new[name])) for name in glanced)
    if all(math.isclose(a, b, rel_tol=0.01, abs_tol=0.01) for a, b in starts):
        common = overlap(old, new, (), 1)
        return common.chance < NO_COINCIDENCE and not common.changed
    return is_one_run(old, new)  # a series and its means start differently


def _first_value(measure: Measure) -> float:
    if isinstance(measure, SummaryMeasure):
        return measure.mean
    return float((measure.runs[0] if isinstance(measure, SeriesMeasure) else measure).values[0])
