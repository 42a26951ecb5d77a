"""Builds per-replication measures from rows of (scenario, measure, replication, value)."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from analysis.errors import InputError
from analysis.measures import Measure, ReplicationMeasure
from analysis.numeric import Floats, Indices, frozen
from analysis.readers import limits, names
from analysis.readers.labels import Labels, stretch_starts
from analysis.readers.tables.numbers import is_missing, number_text, parse_number
from analysis.readers.wording import counted, listed, quoted

_FEWEST_TO_LOOK_SORTED = 8
Measures = dict[str, dict[str, Measure]]  # by scenario, then by name


def replication_label(text: str) -> str:
    """One spelling of "1", "1.0", "01" and "Rep 1", so that files pair up; "" if missing."""
    if text.isascii() and text.isdecimal():
        return text.lstrip("0") or "0"
    numbered = names.numbered_replication(text)
    if numbered and not numbered[0]:
        return numbered[1]
    value = parse_number(text, "." if re.fullmatch(r"\d+,\d{3}|\d+\.000", text) else ",")
    if math.isfinite(value) and value.is_integer():
        return number_text(value)
    return "" if is_missing(text) else text


@dataclass(frozen=True, eq=False)
class Results:
    """One value a row. Rows whose value is not finite are passed over."""

    scenario: Labels
    measure: Labels
    replication: Labels
    values: Floats
    units: Mapping[str, str] = field(default_factory=dict)

    def measures(self, notes: list[str], may_be_sorted: bool = False) -> Measures:
        rows, cells = self._ordered_rows(notes)
        starts = stretch_starts(cells)
        limits.check_series(len(starts))
        values = frozen(self.values[rows])
        codes = self.replication.groups.codes[rows].tobytes()
        shared_labels: dict[bytes, tuple[str, ...]] = {}  # most measures have the same ones
        found: Measures = {name: {} for name in self.scenario.names}
        owners, titles = self.scenario.at(rows[starts]), self.measure.at(rows[starts])
        edges = pairwise([*starts.tolist(), len(rows)])
        for scenario, name, (start, stop) in zip(owners, titles, edges, strict=True):
            pattern = codes[4 * start : 4 * stop]
            labels = shared_labels.get(pattern)
            if labels is None:
                labels = shared_labels[pattern] = tuple(self.replication.at(rows[start:stop]))
            unit = self.units.get(name, "")
            found[scenario][name] = ReplicationMeasure(labels, values[start:stop], unit)
        if may_be_sorted and len(rows):
            monotone = [(owners[i], titles[i]) for i in _monotone(values, starts)]
            _mark_sorted(found, monotone, len(starts), notes)
        return found

    def _ordered_rows(self, notes: list[str]) -> tuple[Indices, Indices]:
        """The rows by scenario, measure and replication, and the measure that each belongs to."""
        count = len(self.replication.names)
        by_label = sorted(
            range(count), key=lambda i: names.natural_order(self.replication.names[i])
        )
        cells = self.scenario.groups.codes.astype(np.int64) * len(self.measure.names)
        cells += self.measure.groups.codes
        keys = cells * count + np.argsort(by_label)[self.replication.groups.codes]
        rows = np.flatnonzero(np.isfinite(self.values))
        rows = rows[np.argsort(keys[rows], kind="stable")]
        repeats = np.flatnonzero(np.diff(keys[rows]) == 0) + 1
        if len(repeats):
            self._refuse_conflicts(rows[repeats], rows[repeats - 1])
            notes.append(f"Counted {counted(len(repeats), 'repeated value')} only once.")
            rows = np.delete(rows, repeats)
        return rows, cells[rows]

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
) -> dict[str, Measure]:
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
    for scenario, name in marked:
        measure = found[scenario][name]
        assert isinstance(measure, ReplicationMeasure)
        found[scenario][name] = replace(measure, pairable=False)
    if marked:
        notes.append(
            f"The values of {listed(dict.fromkeys(name for _, name in marked), 3)} are sorted, "
            "so their replication numbers are only ranks. Means and intervals hold, but "
            "scenarios cannot be paired, and the running mean misleads."
        )
