"""Builds replications: a run from its values, and measures from rows of results."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.data.measures import Kind, Measure, ReplicationMeasure
from analysis.data.runs import Run, Steps, Tally
from analysis.errors import InputError
from analysis.numeric import Floats, Indices, frozen
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.tables.labels import Codes, Labels, Mask, Rows, stretch_starts
from analysis.readers.wording import listed, quoted, suspect

_FEWEST_TO_LOOK_SORTED = 8
Measures = dict[str, Mapping[str, Measure]]  # by scenario, then by name


@dataclass(frozen=True, eq=False)
class _Store:
    """Every value of a file, with those of one measure side by side."""

    values: Floats
    replications: Codes
    replication_names: Sequence[str]
    measure_names: Sequence[str]
    units: Mapping[str, str]
    left_out: Mapping[int, int]  # by the place at which a measure starts
    _labels: dict[bytes, tuple[str, ...]] = field(default_factory=dict)  # most measures share them

    def measure(self, name: str, start: int, stop: int) -> ReplicationMeasure:
        codes = self.replications[start:stop]
        if (pattern := codes.tobytes()) not in self._labels:
            self._labels[pattern] = tuple(self.replication_names[code] for code in codes.tolist())
        labels, unit = self._labels[pattern], self.units.get(name, "")
        left_out = self.left_out.get(start, 0)  # passed by position, which is faster
        return ReplicationMeasure(labels, self.values[start:stop], unit, True, None, left_out)


class _ScenarioMeasures(Mapping[str, Measure]):
    """Makes its measures when first asked: making 200,000 takes longer than parsing the file."""

    def __init__(self, store: _Store, titles: Codes, edges: Indices) -> None:
        self._store, self._titles, self._edges = store, titles, edges
        self._made: dict[str, Measure] = {}
        # Checks look at only the first few, so the rest are looked up when one is needed.
        self._places = {store.measure_names[code]: i for i, code in enumerate(titles[:3].tolist())}

    def __getitem__(self, name: str) -> Measure:
        if name not in self._made:
            if name not in self._places and len(self._places) < len(self):
                self._places = {title: place for place, title in enumerate(self)}
            place = self._places[name]
            start, stop = self._edges[place : place + 2].tolist()
            self._made[name] = self._store.measure(name, start, stop)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return map(self._store.measure_names.__getitem__, self._titles.tolist())

    def __len__(self) -> int:
        return len(self._titles)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True, eq=False)
class Results:
    """One value a row. Rows whose value is not finite are passed over, and counted."""

    scenario: Labels
    measure: Labels
    replication: Labels
    values: Floats
    units: Mapping[str, str] = field(default_factory=dict)
    padding: Mask | None = None  # blanks, which are no replications if they come last

    def measures(self, notes: list[str], may_be_sorted: bool = False) -> Measures:
        rows, starts, left_out = self._ordered_rows(notes)
        limits.check_series(len(starts))
        values = frozen(self.values[rows])
        firsts = starts if isinstance(rows, slice) else rows[starts]
        edges = np.append(starts, len(values))
        bounds = np.searchsorted(
            self.scenario.groups.codes_at(firsts), range(len(self.scenario.names) + 1)
        )
        store = _Store(
            values,
            self.replication.groups.codes[rows],
            self.replication.names,
            self.measure.names,
            self.units,
            left_out,
        )
        titles = self.measure.groups.codes_at(firsts)
        found: Measures = {
            name: _ScenarioMeasures(store, titles[first:last], edges[first : last + 1])
            for name, (first, last) in zip(self.scenario.names, pairwise(bounds), strict=True)
        }
        if may_be_sorted and len(values):
            suspects = firsts[_monotone(values, starts)]
            monotone = list(zip(self.scenario.at(suspects), self.measure.at(suspects), strict=True))
            _mark_sorted(found, monotone, len(starts), notes)
        return found

    def _ordered_rows(self, notes: list[str]) -> tuple[Rows, Indices, dict[int, int]]:
        """The rows by scenario, measure and replication; each measure's start; its losses."""
        count = len(self.replication.names)
        places = names.natural_places(self.replication.names).astype(np.min_scalar_type(count))
        ranks = places[self.replication.groups.codes]
        finite = np.isfinite(self.values)
        if finite.all() and (starts := self._starts_if_ordered(ranks)) is not None:
            return slice(None), starts, {}
        narrow = len(self.scenario.names) * len(self.measure.names) * count < 2**31
        cells: Indices = self.scenario.groups.codes.astype(np.int32 if narrow else np.int64)
        cells *= len(self.measure.names)
        cells += self.measure.groups.codes
        keys = cells * count
        keys += ranks
        rows = np.flatnonzero(finite)
        rows = rows[np.argsort(keys[rows], kind="stable")]
        repeats = np.flatnonzero(np.diff(keys[rows]) == 0) + 1
        if len(repeats):
            self._refuse_conflicts(rows[repeats], rows[repeats - 1])
            notes.append(f"Counted {counted(len(repeats), 'repeated value')} only once.")
            rows = np.delete(rows, repeats)
        starts = stretch_starts(cells[rows])
        gaps = np.unique(keys[~finite])
        gaps = gaps[~np.isin(gaps, keys[rows])]
        if self.padding is not None:
            written = np.append(np.sort(keys[~self.padding]), -1)
            gaps = gaps[written[np.searchsorted(written[:-1], gaps)] // count == gaps // count]
        owners, own = gaps // count, cells[rows[starts]]
        counts = np.searchsorted(owners, own, "right") - np.searchsorted(owners, own)
        left_out = zip(starts[counts > 0].tolist(), counts[counts > 0].tolist(), strict=True)
        return rows, starts, dict(left_out)

    def _starts_if_ordered(self, ranks: NDArray[Any]) -> Indices | None:
        """Simio writes its rows in order, which the stretches of labels are enough to show."""
        scenario, measure = self.scenario.groups, self.measure.groups
        is_start = np.zeros(len(ranks), dtype=bool)
        for groups in (scenario, measure):  # a stretch may have been read in several pieces
            is_start[groups.starts[stretch_starts(groups.stretch_codes)]] = True
        if not (is_start[1:] | (ranks[1:] > ranks[:-1])).all():
            return None
        starts = np.flatnonzero(is_start)
        cells = scenario.codes_at(starts).astype(np.int64) * len(self.measure.names)
        cells += measure.codes_at(starts)
        return starts if (cells[1:] > cells[:-1]).all() else None

    def _refuse_conflicts(self, rows: Indices, earlier: Indices) -> None:
        conflicts = rows[self.values[rows] != self.values[earlier]][:1]
        if len(conflicts):
            raise InputError(
                f"{quoted(self.measure.at(conflicts)[0])} has different values for replication "
                f"{self.replication.at(conflicts)[0]}. Give each run its own scenario name or "
                "file; if the rows are observations, read them as a tally."
            )


def from_records(
    records: Sequence[tuple[str, str, float]], units: Mapping[str, str], notes: list[str]
) -> Mapping[str, Measure]:
    """The measures of one scenario, from (measure, replication, value)."""
    if not records:
        return {}
    measures, labels, values = zip(*records, strict=True)
    scenario = Labels.same("", len(records))
    results = Results(scenario, Labels.of(measures), Labels.of(labels), np.array(values), units)
    return results.measures(notes)[""]


def _monotone(values: Floats, starts: Indices) -> list[int]:
    """The measures that only rise, or only fall."""
    moves = np.zeros((2, len(values)), dtype=bool)
    moves[0, 1:], moves[1, 1:] = values[1:] > values[:-1], values[1:] < values[:-1]
    moves[:, starts] = False
    rises, falls = np.logical_or.reduceat(moves, starts, axis=1)
    long_enough = np.diff(starts, append=len(values)) >= _FEWEST_TO_LOOK_SORTED
    return np.flatnonzero((rises != falls) & long_enough).tolist()


def _log_chance_of_order(measure: Measure) -> float:
    """Ties make an order likely: 0, 0, 0, 0, 0, 0, 0, 1 is no sign of sorting."""
    assert isinstance(measure, ReplicationMeasure)
    ties = np.unique(measure.values, return_counts=True)[1]
    return sum(math.lgamma(tie + 1) for tie in ties) - math.lgamma(len(measure.values) + 1)


def _mark_sorted(
    found: Measures, monotone: Sequence[tuple[str, str]], total: int, notes: list[str]
) -> None:
    threshold = math.log(min(5e-5, 0.005 / total))
    scenarios = {s for s, name in monotone if _log_chance_of_order(found[s][name]) < threshold}
    marked = [(scenario, name) for scenario, name in monotone if scenario in scenarios]
    changed = {scenario: dict(found[scenario]) for scenario in scenarios}
    for scenario, name in marked:
        measure = changed[scenario][name]
        assert isinstance(measure, ReplicationMeasure)
        changed[scenario][name] = replace(measure, pairable=False)
    found.update(changed)
    if marked:
        notes.append(
            suspect(
                f"The values of {listed(dict.fromkeys(name for _, name in marked), 3)} are sorted, "
                "so their replication numbers are only ranks. Means and intervals hold, but "
                "scenarios cannot be paired, and the running mean misleads."
            )
        )


def make_run(
    label: str, values: Floats, times: Floats | None, kind: str, end: float | None = None
) -> Run:
    """A time-persistent run ends at `end`, or else at its last time."""
    if kind != Kind.TIME_PERSISTENT:
        return Tally(label, values, times)
    if times is None:
        raise InputError("Time-persistent data need times. Choose a time column, or a tally.")
    if end is not None and end < times[-1]:
        raise InputError(
            f"Replication {label} goes on to time {times[-1]:g}, past the end time {end:g}. "
            "Give the length of the run as the end time."
        )
    return Steps(label, values, times, float(times[-1]) if end is None else end)
