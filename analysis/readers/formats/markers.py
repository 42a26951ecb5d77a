"""A statistic pasted out of ARENA, in which a negative time ends each replication."""

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import sequences
from analysis.readers.mapper.plan import Layout
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import TextColumn
from analysis.readers.tables.table import Table

_REPLICATION = "Replication"


def layout(table: Table) -> Layout | None:
    numeric = [name for name, column in table.columns.items() if column.is_numeric]
    if len(numeric) != 2 or table.named(names.REPLICATION):
        return None
    time, value = numeric
    times = table[time].numbers
    is_marker = times < 0
    markers = -times[is_marker]
    counts_on = (markers == 1) | (markers == np.append(0, markers[:-1]) + 1)
    if not len(markers) or 2 * len(markers) > len(table) or not counts_on.all() or is_marker[0]:
        return None
    falls = (times[1:] < times[:-1]) & ~is_marker[1:]
    if falls.any() or not np.isin(table[value].numbers[is_marker], (0, -1)).all():
        return None
    numbers = np.cumsum(is_marker) + 1
    if blocks := table.named({"scenario", "block"}):  # each counts its own replications
        groups = table[blocks[0]].groups
        numbers -= numbers[groups.first_rows][groups.codes] - 1
    labels = TextColumn.of_labels(sequences.numbered(numbers[~is_marker]))
    table = table.without(is_marker).adding({_REPLICATION: labels})
    note = "A negative time is ARENA's mark for the end of a replication, and is no observation."
    is_output = table.groups(_REPLICATION, *blocks).one_row_each and len(markers) > 1
    defaults = ColumnMapping(time="" if is_output else time, measures=(value,))
    return Layout("ARENA statistic", table.noting(note), defaults)
