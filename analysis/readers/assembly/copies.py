"""Finds whole replications that repeat one another, as one seed or a second paste makes them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure
from analysis.data.runs import Run
from analysis.data.study import Scenario, replication_labels
from analysis.numeric import Floats
from analysis.printing import counted
from analysis.readers.doubts import Doubt
from analysis.readers.overrides import ColumnMapping
from analysis.readers.wording import quoted

_CHANCE = 1e-5  # agreement that is less likely than this is no coincidence
_MOST_JUDGED = 50  # of measures, and of sets of copies

Alike = list[list[str]]  # sets of labels, each in order


def checked_for_copies(
    scenarios: Iterable[Scenario], mapping: ColumnMapping, notes: list[str]
) -> list[Scenario]:
    """Asks about copies, or does with them as the mapping says."""
    if mapping.copies == "keep":
        return list(scenarios)
    with np.errstate(all="ignore"):  # values may lie hundreds of powers of ten apart
        found = [(scenario, _copies(scenario, mapping.copies == "drop")) for scenario in scenarios]
    affected = [(scenario, alike) for scenario, alike in found if alike]
    if not affected:
        return [scenario for scenario, _ in found]
    count = sum(len(labels) - 1 for _, alike in affected for labels in alike)
    if mapping.copies == "drop":
        notes.append(f"Left out {counted(count, 'replication')} that only repeated another.")
        return [_without(scenario, alike) if alike else scenario for scenario, alike in found]
    scenario, ((first, second, *_), *_) = affected[0]
    where = f" of {quoted(scenario.name)}" if len(found) > 1 else ""
    others = f", and {count - 1:,} more repeat{'s' * (count == 2)} another" if count > 1 else ""
    question = (
        f"Replication {second}{where} is an exact copy of replication {first}{others}, as when "
        "runs share a seed or were pasted twice. Are they really separate runs?"
    )
    answers = {
        "Yes, count them all": ColumnMapping(copies="keep"),
        "No, count each once": ColumnMapping(copies="drop"),
    }
    notes.append(Doubt(question, "copies", answers))
    return [scenario for scenario, _ in found]


def _copies(scenario: Scenario, is_sure: bool) -> Alike:
    """Once the user has said that there are copies, none is put down to chance."""
    first = list(islice(scenario.measures.values(), 3))
    labels = max(map(replication_labels, first), key=len, default=())
    alike = [list(labels)] if len(labels) > 1 else []
    for keys in _fingerprints(scenario.measures.values()):
        if not (alike := _split(alike, keys)):
            return []
    measures = list(islice(scenario.measures.values(), _MOST_JUDGED))
    return alike if alike and (is_sure or _is_beyond_chance(alike, labels, measures)) else []


def _fingerprints(measures: Iterable[Measure]) -> Iterator[Mapping[str, Hashable]]:
    """The cheap ones come first, and nearly always tell every replication apart."""
    for measure in measures:
        if isinstance(measure, ReplicationMeasure):
            yield dict(zip(measure.labels, measure.values.tolist(), strict=True))
        elif isinstance(measure, SeriesMeasure):
            for most in (64, math.inf):
                yield {run.label: _fingerprint(run, most) for run in measure.runs}


def _fingerprint(run: Run, most: float) -> int:
    step = max(1, int(len(run.values) / most))
    times = b"" if run.times is None else run.times[::step].tobytes()
    return hash((len(run.values), run.values[::step].tobytes(), times))


def _split(alike: Alike, keys: Mapping[str, Hashable]) -> Alike:
    parts = defaultdict(list)
    for number, labels in enumerate(alike):
        for label in labels:
            parts[number, keys.get(label)].append(label)
    return [labels for labels in parts.values() if len(labels) > 1]


def _is_beyond_chance(alike: Alike, labels: Sequence[str], measures: Sequence[Measure]) -> bool:
    copied = [own[0] for own in alike[:_MOST_JUDGED]]
    runs = (r for m in measures if isinstance(m, SeriesMeasure) for r in m.runs)
    if any(run.label in copied and _is_eventful(run) for run in runs):
        return True
    results = [m for m in measures if isinstance(m, ReplicationMeasure)]
    if not results or not all(m.pairable for m in results):
        return False
    if len(alike[0]) == len(labels):
        values = {float(m.values[0]) for m in results}
        return len(values - {0, 1}) > 3 or any(_grain(v) < 1e-3 * min(abs(v), 20) for v in values)
    if _repeats_in_order(alike, labels):
        return True
    # Different results can agree by chance, the more easily the coarser they are.
    copies = {label for own in alike for label in own[1:]}
    each = [np.maximum(_chances_of_a_tie(m, copied), _share_of_ties(m, copies)) for m in results]
    chances = np.sort(np.min(each, axis=0))
    expected = chances * math.comb(len(labels), 2)
    return any(
        count * math.log(max(mean, 1e-300)) - math.lgamma(count + 1) < math.log(_CHANCE)
        for count, mean in enumerate(expected.tolist(), start=1)
    )


def _is_eventful(run: Run) -> bool:
    return len(run.values) >= 20 and len(np.unique(run.values[:5000])) >= 4


def _repeats_in_order(alike: Alike, labels: Sequence[str]) -> bool:
    original = {label: own[0] for own in alike for label in own}
    sequence = [original.get(label, label) for label in labels]
    if sequence.count(sequence[0]) < 2:
        return False
    period = sequence.index(sequence[0], 1)
    return len(alike) >= 4 and sequence[period:] == sequence[:-period]


def _grain(value: float) -> float:
    """How far apart such values lie: 1 for a count, and 1/60 for a share of 60."""
    fraction = Fraction(value).limit_denominator(10_000)
    is_simple = math.isclose(fraction, value, rel_tol=1e-12)
    decimals = len(f"{value:.12f}".rstrip("0").partition(".")[2])
    return 1 / fraction.denominator if is_simple else 10.0**-decimals


def _chances_of_a_tie(measure: ReplicationMeasure, labels: Sequence[str]) -> Floats:
    distinct = np.unique(measure.values)
    low, high = np.quantile(measure.values, [0.25, 0.75])
    if not high > low:
        return np.ones(len(labels))
    values = dict(zip(measure.labels, measure.values.tolist(), strict=True))
    grains = [_grain(values[label]) if label in values else math.inf for label in labels]
    # Coarse values show their own spacing, whatever their digits.
    gaps = np.diff(distinct)
    is_lattice = np.allclose(gaps / gaps.min(), np.round(gaps / gaps.min()), rtol=0, atol=0.05)
    spacing = gaps.min() if is_lattice or len(values) > max(60, len(distinct) + 10) else 0
    return np.minimum(np.maximum(grains, spacing) / (high - low), 1)


def _share_of_ties(measure: ReplicationMeasure, copies: set[str]) -> float:
    """Among the pairs of runs that differ in some other measure."""
    values = measure.values[[label not in copies for label in measure.labels]]
    uses = np.unique(values, return_counts=True)[1]
    return float(uses @ (uses - 1) / max(len(values) * (len(values) - 1), 1))


def _without(scenario: Scenario, alike: Alike) -> Scenario:
    copies = {label for labels in alike for label in labels[1:]}
    measures = dict(scenario.measures)
    for name, measure in measures.items():
        if isinstance(measure, SeriesMeasure):
            runs = tuple(run for run in measure.runs if run.label not in copies)
            measures[name] = replace(measure, runs=runs)
        elif isinstance(measure, ReplicationMeasure):
            kept = [i for i, label in enumerate(measure.labels) if label not in copies]
            labels = tuple(measure.labels[i] for i in kept)
            measures[name] = replace(measure, labels=labels, values=measure.values[kept])
    return replace(scenario, measures=measures)
