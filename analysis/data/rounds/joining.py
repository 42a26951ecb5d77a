"""One measure from its old replications and its new ones."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.data.measures import (
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
    replication_labels,
)
from analysis.errors import InputError
from analysis.numeric import Indices

Labels = tuple[str, ...]


def count(measure: Measure) -> int:
    """Of its replications; 0 for a summary that does not say."""
    if isinstance(measure, ReplicationMeasure):
        return len(measure.labels)
    return len(measure.runs) if isinstance(measure, SeriesMeasure) else measure.n or 0


def mean_of(measure: Measure) -> float:
    if isinstance(measure, SummaryMeasure):
        return measure.mean
    return float(measure.replications().values.mean())


def near(a: Measure, b: Measure, share: float) -> bool:
    return math.isclose(mean_of(a), mean_of(b), rel_tol=share, abs_tol=share / 10)


def check_alike(name: str, old: Measure, new: Measure) -> None:
    if old.unit and new.unit and old.unit.casefold() != new.unit.casefold():
        raise InputError(
            f"{name} is in {old.unit} in the study, and in {new.unit} in the new runs. Export "
            "both in the same unit."
        )
    both = isinstance(old, SeriesMeasure) and isinstance(new, SeriesMeasure)
    if both and _shape(old) != _shape(new):
        raise InputError(
            f"{name} is {_shape(old)} in the study, and {_shape(new)} in the new runs. Read both "
            "files with the same roles and kind."
        )


def _shape(measure: Measure) -> str:
    timed = isinstance(measure, SeriesMeasure) and measure.timed
    return f"{measure.kind} data {'with' if timed else 'without'} times"


def relabelled(measure: Measure, labels: Mapping[str, str]) -> Measure:
    if not labels or isinstance(measure, SummaryMeasure):
        return measure
    if isinstance(measure, SeriesMeasure):
        runs = (replace(run, label=labels.get(run.label, run.label)) for run in measure.runs)
        return replace(measure, runs=tuple(runs))
    return replace(measure, labels=tuple(labels.get(label, label) for label in measure.labels))


def joined(old: Measure, new: Measure, keep_old: bool) -> Measure:
    """Where both have a label, it is one replication: the longer, or else as `keep_old` says."""
    if isinstance(old, ReplicationMeasure) and isinstance(new, ReplicationMeasure):
        return _of_values(old, new, keep_old)
    if isinstance(old, SummaryMeasure) or isinstance(new, SummaryMeasure):
        return _of_more_replications(old, new)
    unit = old.unit or new.unit
    if isinstance(old, SeriesMeasure) and isinstance(new, SeriesMeasure):
        runs = {run.label: run for run in old.runs}
        for run in new.runs:
            first = runs.setdefault(run.label, run)
            if (len(run.values), not keep_old) > (len(first.values), False):
                runs[run.label] = run
        return SeriesMeasure(tuple(runs.values()), unit, old.time_unit or new.time_unit)
    for series, other in ((old, new), (new, old)):
        covers = set(replication_labels(series)).issuperset
        if isinstance(series, SeriesMeasure) and covers(replication_labels(other)):
            return replace(series, unit=unit)
    return _of_values(old.replications(), new.replications(), keep_old)


def _of_values(old: ReplicationMeasure, new: ReplicationMeasure, keep_old: bool) -> Measure:
    pairable = old.pairable and new.pairable
    if not pairable and not set(old.labels).isdisjoint(new.labels):  # ranks cannot be merged
        return max(new, old, key=lambda measure: (len(measure.labels), measure.pairable))
    labels, places = _union(old.labels, new.labels, keep_old)
    values = np.concatenate((old.values, new.values))[places]
    values.flags.writeable = False
    own, gaps = new.arena_half_width or old.arena_half_width, _left_out(old, new, len(labels))
    return ReplicationMeasure(labels, values, old.unit or new.unit, pairable, own, gaps)


@lru_cache(8)  # nearly all of an export's 200,000 measures have the same labels
def _union(old: Labels, new: Labels, keep_old: bool) -> tuple[Labels, Indices]:
    first, later = ({k: at for at, k in enumerate(*side)} for side in ((old, 0), (new, len(old))))
    places = first | later | first if keep_old else first | later
    return tuple(places), np.array(list(places.values()), dtype=np.intp)


def _left_out(old: ReplicationMeasure, new: ReplicationMeasure, kept: int) -> int:
    """A rerun lacks the same replications as before, and perhaps more."""
    is_rerun = kept < len(old.labels) + len(new.labels)
    return max(old.left_out, new.left_out) if is_rerun else old.left_out + new.left_out


def _of_more_replications(old: Measure, new: Measure) -> Measure:
    """Means cannot show which replications they share, so they are never pooled."""
    if count(old) and count(new) and count(old) != count(new):
        return max(old, new, key=count)
    return new if isinstance(old, SummaryMeasure) else old
