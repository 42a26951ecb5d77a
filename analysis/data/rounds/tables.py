"""A scenario's replications as columns of figures, which can be set beside another file's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.data.measures import Measure, SeriesMeasure, SummaryMeasure, replication_labels
from analysis.data.runs import Run
from analysis.numeric import Floats

PROBES = 8  # observations of each run, which stand for it however long it goes on
_LAST_DIGITS = 10.0 ** np.arange(-12, 7)


@dataclass(frozen=True, eq=False)
class Table:
    """A column for each label, and a row for each of `names`. A missing figure is NaN."""

    labels: tuple[str, ...]
    names: Sequence[str]
    figures: Floats

    @cached_property
    def last_digits(self) -> Floats:
        """0.01 for 3.25, 10 for 480, and 0 for a figure that was never rounded."""
        return _last_digits(self.figures)

    @cached_property
    def slack(self) -> Floats:
        return rounding(self.figures, self.last_digits)

    @cached_property
    def ties(self) -> Floats:
        """In each row, the share of the pairs of replications that are equal."""
        ordered, places = np.sort(self.figures), np.arange(len(self.labels))
        first = np.where(np.diff(ordered, prepend=np.nan) == 0, 0, places)
        counts = np.isfinite(ordered).sum(axis=1)
        tied = (places - np.maximum.accumulate(first, axis=1)).sum(axis=1)
        return 2 * tied / np.maximum(counts * (counts - 1), 1)


def _last_digits(figures: Floats) -> Floats:
    digits = np.zeros(figures.shape)
    with np.errstate(all="ignore"):
        for digit in _LAST_DIGITS:
            units = np.abs(figures) / digit
            digits[(units < 1e12) & (np.abs(units - np.rint(units)) <= units * 1e-15)] = digit
    return np.where(figures == 0, 1.0, digits)


def rounding(figures: Floats, last_digits: Floats | None = None) -> Floats:
    """How far each figure may lie from the same one printed in full. ARENA cuts digits off."""
    digits = _last_digits(figures) if last_digits is None else last_digits
    size, blank = np.abs(figures), np.isnan(figures)
    finest = np.where(blank, 1, digits).min(axis=1, keepdims=True, initial=1)
    spread = np.fmax.reduce(figures, axis=1, keepdims=True)
    spread -= np.fmin.reduce(figures, axis=1, keepdims=True)
    finest[(finest == 1) & (spread <= 1)] = 0  # such as 0 and 1, which are exact
    printed = np.minimum(digits, np.maximum(finest, 1e-3 * size)) * (1 - 1e-6)
    single = np.minimum(2e-7 * size, 1e-4 * spread)  # as stored in single precision
    return np.maximum(printed, np.maximum(single, 1e-12 * size))


def tables(sides: Sequence[dict[str, Measure]], paths: bool) -> list[Table]:
    """One for each side, with the same rows: the measures' means, or their paths where they can."""
    labels = [all_labels(side.values()) for side in sides]
    rows: list[list[Floats]] = [[] for _ in sides]
    names = []
    for name in sides[0]:
        measures = [side[name] for side in sides]
        series = [m for m in measures if isinstance(m, SeriesMeasure)]
        figures = _of_series(series, paths) if len(series) == len(sides) else _means(measures)
        names += [name] * len(figures[0][1])
        for own, every, (has, values) in zip(rows, labels, figures, strict=True):
            own.append(values if has == every else _spread(values, has, every))
    return [Table(every, names, np.vstack(own)) for every, own in zip(labels, rows, strict=True)]


def all_labels(measures: Iterable[Measure]) -> tuple[str, ...]:
    lists = sorted(dict.fromkeys(map(replication_labels, measures)), key=len, reverse=True)
    return tuple(dict.fromkeys(label for labels in lists for label in labels))


def _means(measures: Sequence[Measure]) -> list[tuple[tuple[str, ...], Floats]]:
    results = (m.replications() for m in measures if not isinstance(m, SummaryMeasure))
    return [(m.labels, m.values[None]) for m in results]


def _of_series(sides: Sequence[SeriesMeasure], paths: bool) -> list[tuple[tuple[str, ...], Floats]]:
    # A state's last step may only close the run.
    shortest = max(1, min(len(run.values) for side in sides for run in side.runs) - 1)
    places = np.unique(np.linspace(0, shortest - 1, PROBES).astype(int))

    def figures(run: Run) -> Sequence[float] | Floats:
        if not paths:
            return run.mean(), run.end
        return (
            run.values[places]
            if run.times is None
            else np.r_[run.values[places], run.times[places]]
        )

    return [(replication_labels(m), np.array([figures(run) for run in m.runs]).T) for m in sides]


def _spread(values: Floats, labels: Sequence[str], every: Sequence[str]) -> Floats:
    places = {label: place for place, label in enumerate(every)}
    rows = np.full((len(values), len(every)), np.nan)
    rows[:, [places[label] for label in labels]] = values
    return rows


def same_path(a: Run, b: Run) -> bool:
    """As far as both go, and as closely as they were printed."""
    shared = slice(max(1, min(len(a.values), len(b.values)) - 1))
    return alike(a.values[shared], b.values[shared])


def alike(a: Floats, b: Floats) -> bool:
    if np.array_equal(a, b):
        return True
    return bool((np.abs(a - b) <= np.maximum(rounding(a[None]), rounding(b[None]))).all())


def holds(a: Floats, b: Floats) -> bool:
    """Whether the longer list has every value of the shorter, in any order."""
    wanted, ordered = sorted((np.sort(side[np.isfinite(side)]) for side in (a, b)), key=len)
    slack = np.maximum(rounding(wanted[None])[0], np.median(rounding(ordered[None])))
    # Each value takes the first place that is still free.
    ranks = np.arange(len(wanted))
    places = np.maximum.accumulate(np.searchsorted(ordered, wanted - slack) - ranks) + ranks
    return bool(places[-1] < len(ordered) and (np.abs(ordered[places] - wanted) <= slack).all())
