"""The .stats file in a Simio project: every statistic of every replication, in binary."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.data.measures import Measure, ReplicationMeasure
from analysis.errors import InputError
from analysis.numeric import Floats, Indices
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.assembly.replications import Results
from analysis.readers.formats.cursor import Cursor
from analysis.readers.formats.notes import fewer_replications
from analysis.readers.tables.labels import Groups, Labels, Mask, joined
from analysis.readers.wording import listed, quoted

HOURS = "hours"  # the unit of every stored time
_DAMAGED = "Its statistics are cut off, damaged or in an unknown layout."
_TEXTS = ("object_type", "object", "data_source", "category", "statistic", "data_item")
_RECORD = np.dtype(
    [
        *((name, "<i4") for name in ("scenario", "replication", *_TEXTS, "unit_kind")),
        ("shown", "u1"),
        ("value", "<f8"),
    ]
)
_KEYS = np.dtype([("run", "<i8"), ("statistic", "V24"), ("figures", "V13")])  # the same bytes
_NAME = ("object", "data_source", "category", "data_item", "statistic")  # as in Simio's exports
_TIME = 1
_FEWEST_TELLING_COUNTS = 4
_DIGITS = 1e-12  # responses are written with 15


def are_equal(some: Floats, others: Floats) -> bool:
    return len(some) == len(others) and bool((abs(some - others) <= _DIGITS * abs(others)).all())


@dataclass(frozen=True, eq=False)
class Stored:
    """One scenario's statistics."""

    measures: Mapping[str, Measure]
    listing: list[str]  # its replications in the file's order, each as often as it is stored
    titles: Sequence[str]
    peaks: Floats  # the largest value under each title

    def holding(self, values: Sequence[float]) -> list[ReplicationMeasure]:
        """The statistics with these values in any order, unless a few counts agree by chance."""
        wanted = np.sort([value for value in values if np.isfinite(value)])
        if len(set(wanted.tolist())) < (2 if (wanted % 1).any() else _FEWEST_TELLING_COUNTS):
            return []
        likely = np.flatnonzero(abs(self.peaks - wanted[-1]) <= _DIGITS * abs(wanted[-1]))
        found = (self.measures[self.titles[place]] for place in likely.tolist())
        # The values may include those of a replication that is stored twice.
        tidy = np.unique if len(wanted) > len(set(self.listing)) else np.sort
        return [
            each
            for each in found
            if isinstance(each, ReplicationMeasure) and are_equal(tidy(each.values), tidy(wanted))
        ]


@dataclass(frozen=True, eq=False)
class Statistics:
    texts: list[str]
    records: NDArray[Any]
    is_interactive: bool

    def by_scenario(self, notes: list[str]) -> dict[str, Stored]:
        """Like Simio's own results, they leave out the statistics that it hides."""
        places = np.flatnonzero(self.records["shown"] == 1)
        shown = self.records.take(places)
        if not np.isfinite(shown["value"]).any():
            return {}
        limits.check_observations(len(shown))
        scenario, replication, measure, cells = self._keys(shown)
        again: list[int] = []
        if not cells.one_row_each:
            runs = scenario.groups.crossed(replication.groups)
            spare, starts = _stored_again(runs, cells, shown["value"])
            notes += _repeats_note(scenario.at(starts), replication.at(starts))
            shown, again = shown[~spare], places[starts].tolist()
            scenario, replication, measure, cells = self._keys(shown)
            measure = _told_apart(measure, cells, notes)
        values = shown["value"]
        kinds = zip(measure.names, shown["unit_kind"][measure.groups.first_rows], strict=True)
        units = {name: HOURS for name, kind in kinds if kind == _TIME}
        units |= {name: "%" for name in measure.names if name.endswith(".Percent")}
        found = Results(scenario, measure, replication, values, units).measures(notes)
        series = scenario.groups.crossed(measure.groups)
        notes += _shortfalls(scenario, measure, series, replication.groups, np.isfinite(values))
        peaks = np.full(len(series), -np.inf)
        np.maximum.at(peaks, series.codes, np.where(np.isfinite(values), values, -np.inf))
        titles = np.array(measure.at(series.first_rows), dtype=object)
        owners = Groups.of(scenario.groups.codes_at(series.first_rows))
        listings = self._listings(again)
        return {
            name: Stored(found[name], listings[name], titles[own].tolist(), peaks[own])
            for name, own in zip(scenario.names, owners.rows, strict=True)
        }

    def _labels(self, indices: NDArray[Any]) -> Labels:
        groups = Groups.of(indices)
        texts = [self.texts[index] for index in indices[groups.first_rows].tolist()]
        return Labels(groups, texts).renamed(_name)

    def _replications(self, records: NDArray[Any]) -> Labels:
        numbers = np.ones(len(records), int) if self.is_interactive else records["replication"]
        runs = Groups.of(numbers)
        return Labels(runs, list(map(str, numbers[runs.first_rows].tolist())))

    def _keys(self, records: NDArray[Any]) -> tuple[Labels, Labels, Labels, Groups]:
        """Each record's scenario, replication and statistic, and their combinations."""
        scenario, replication = self._labels(records["scenario"]), self._replications(records)
        measure = joined([self._labels(records[field]) for field in _NAME], ".")
        measure = measure.renamed(lambda name: name or "Statistic")
        cells = scenario.groups.crossed(replication.groups).crossed(measure.groups)
        return scenario, replication, measure, cells

    def _listings(self, again: Sequence[int]) -> dict[str, list[str]]:
        """`again` has a record of each replication, for each further time that it is stored."""
        runs, statistics = (self.records.view(_KEYS)[field] for field in ("run", "statistic"))
        firsts = pd.Series(runs).drop_duplicates().index.tolist()
        for run, repeats in Counter(runs[list(again)].tolist()).items():
            rows = np.flatnonzero(runs == run)
            rows = rows[statistics[rows] == statistics[rows[0]]]
            firsts += rows[:: max(1, len(rows) // (repeats + 1))][1:].tolist()
        heads = self.records[sorted(firsts)]
        scenarios = self._labels(heads["scenario"]).at(slice(None))
        found: dict[str, list[str]] = {name: [] for name in scenarios}
        for name, label in zip(scenarios, self._replications(heads).at(slice(None)), strict=True):
            found[name].append(label)
        return found


def _name(text: str) -> str:
    """Recent versions follow a name with a record separator, and then with its object."""
    return names.clean(text.partition("\x1e")[0])


def _occurrences(cells: Groups) -> Indices:
    """How many earlier rows are in the same group."""
    return pd.Series(cells.codes).groupby(cells.codes).cumcount().to_numpy()


def _stored_again(runs: Groups, cells: Groups, values: Floats) -> tuple[Mask, Indices]:
    """The rows that only repeat a whole replication, and the first row of each such repeat."""
    spare, starts = np.zeros(len(values), dtype=bool), list[int]()
    sizes, occurrences = cells.sizes[cells.codes], _occurrences(cells)
    everything = np.arange(len(values))
    for run in runs.rows:
        shared = int(np.gcd.reduce(sizes[run]))
        for copies in (n for n in range(shared, 1, -1) if shared % n == 0):
            turn = occurrences[run] // (sizes[run] // copies)
            rows = everything[run][np.lexsort((cells.codes[run], turn))].reshape(copies, -1)
            if np.array_equal(values[rows[1:]], values[rows[:-1]], equal_nan=True):
                spare[rows[1:]] = True
                starts += rows[1:].min(axis=1).tolist()
                break
    return spare, np.array(starts, dtype=np.intp)


def _repeats_note(scenarios: Sequence[str], replications: Sequence[str]) -> list[str]:
    repeated = list(dict.fromkeys(zip(scenarios, replications, strict=True)))
    others = f" Likewise for {counted(len(repeated) - 1, 'other')}." * (len(repeated) > 1)
    return [
        f"Replication {label} of {quoted(name)} is stored twice, and counts once.{others}"
        for name, label in repeated[:1]
    ]


def _told_apart(plain: Labels, cells: Groups, notes: list[str]) -> Labels:
    """Statistics that share a name within one replication are numbered in the file's order."""
    if cells.one_row_each:
        return plain
    repeats = _occurrences(cells)
    groups = plain.groups.crossed(Groups.of(repeats))
    shared = dict.fromkeys(plain.at(np.flatnonzero(repeats)))
    notes.append(f"Several statistics are called {listed(shared, 3)}, so they are numbered.")
    return Labels(groups, names.distinct(plain.at(groups.first_rows)))


def parse(content: bytes) -> Statistics:
    """An experiment's file is the same as an interactive run's, after a version number."""
    with suppress(InputError):
        return _parse(content, is_interactive=True)
    return _parse(content, is_interactive=False)


def _parse(content: bytes, is_interactive: bool) -> Statistics:
    file = Cursor(content, _DAMAGED)
    count = file.integer("i" if is_interactive else "4xi")
    file.require(0 <= count <= min(file.left, limits.MAX_SERIES))
    texts = [str(file.take(_length(file)), "utf-8", "replace") for _ in range(count)]
    records = file.records(_RECORD, file.integer("i"))
    file.require(file.left == 0)
    for field in ("scenario", *_TEXTS):
        file.require(bool(((records[field] >= 0) & (records[field] < count)).all()))
    return Statistics(texts, records, is_interactive)


def _length(file: Cursor) -> int:
    """Seven bits a byte, lowest first; the eighth says that more follow."""
    length = 0
    for shift in range(0, 35, 7):
        byte = file.take(1)[0]
        length |= (byte & 0x7F) << shift
        if byte < 0x80:
            return length
    return -1


def _shortfalls(
    scenario: Labels, measure: Labels, cells: Groups, runs: Groups, valued: Mask
) -> list[str]:
    made = np.bincount(scenario.groups.codes_at(scenario.groups.crossed(runs).first_rows))
    counts = np.bincount(cells.codes[valued], minlength=len(cells))
    due = made[scenario.groups.codes_at(cells.first_rows)]
    short = np.flatnonzero((counts > 0) & (counts < due))
    figures = zip(counts[short].tolist(), due[short].tolist(), strict=True)
    return fewer_replications(dict(zip(measure.at(cells.first_rows[short]), figures, strict=True)))
