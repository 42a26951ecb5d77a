"""Takes out what people add to a table, and says what was lost."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import chain, takewhile

import numpy as np
import pyarrow.compute as pc

from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.tables.columns import TextColumn
from analysis.readers.tables.labels import Labels, Mask
from analysis.readers.tables.numbers import is_missing, is_number, replication_label
from analysis.readers.tables.parting import with_cells_parted
from analysis.readers.tables.table import Table
from analysis.readers.tables.workbooks.xlsx import UNCALCULATED
from analysis.readers.wording import listed, lost, quoted, suspect

_FOOTER_ROWS = 12
_MOST_WORDS = 1000
_CHANCE = 1e-4  # of taking a result for a total


def tidied(table: Table) -> Table:
    """Without blank rows, repeated headers and rows of totals."""
    table = with_cells_parted(table)
    if all(column.blank.any() for column in table.columns.values()):
        table = table.without(_all_of([column.blank for column in table.columns.values()], table))
    table = _without_worded_rows(table)
    footer = np.arange(min(len(table), _FOOTER_ROWS)) < (
        _footer_length(table) or _labels_at_the_end(table)
    )
    if footer.any():
        rows = np.zeros(len(table), dtype=bool)
        rows[-len(footer) :] = footer[::-1]
        table = table.without(rows, "of totals or averages below the table", are_data=False)
    check_has_rows(table)
    return table.noting(*_empty_columns_note(table))


def _empty_columns_note(table: Table) -> list[str]:
    """A column of nothing but blanks or errors is neither numbers nor names, and gets no role."""
    empty = {
        name: "".join(column.cells(np.flatnonzero(~column.blank)[:1]))
        for name, column in table.columns.items()
        if not (column.is_numeric or column.is_text or column.is_stamps or name in table.unnamed)
    }
    empty = {name: cell for name, cell in empty.items() if cell != UNCALCULATED}  # said already
    if not empty:
        return []
    example = next(filter(None, empty.values()), "")
    kinds = f", only cells such as {quoted(example)}" if example else ""
    return [f"Left out {listed(empty)}, with no values{kinds}."]


def check_has_rows(table: Table) -> None:
    if not len(table):
        raise InputError("It has no rows of results. Export it again after the run has finished.")


def _all_of(masks: Sequence[Mask], table: Table) -> Mask:
    result = np.full(len(table), bool(masks))
    for mask in masks:
        result &= mask
    return result


def _words_in(column: TextColumn) -> dict[int, str]:
    """The texts that have no digit and do not stand for a missing value, by their codes."""
    lettered = pc.match_substring_regex(column.texts, r"^[^ -@][^0-9]*$|^[A-Za-z]+ ?[0-9]{1,3}$")
    codes = np.flatnonzero(lettered.to_numpy(zero_copy_only=False))[:_MOST_WORDS]
    texts = zip(codes.tolist(), column.texts.take(codes).to_pylist(), strict=True)
    return {code: text for code, text in texts if not is_missing(text)}


def _without_worded_rows(table: Table) -> Table:
    """Drops rows with a column's name, or a word such as "Mean", where a number belongs."""
    headers, totals = np.zeros((2, len(table)), dtype=bool)
    worded = {}
    for name, column in table.columns.items():
        if isinstance(column, TextColumn) and column.is_numeric and (words := _words_in(column)):
            keys = {code: names.key(text) for code, text in words.items()}
            headers |= np.isin(column.codes, [c for c in keys if keys[c] == table.keys[name]])
            totals |= np.isin(column.codes, [c for c in keys if keys[c] in names.SUMMARY_WORDS])
            worded[name] = np.isin(column.codes, list(words))
            totals |= _below_a_count(column.numbers, worded[name])
    if not worded:
        return table
    if len(worded) > 1:  # the second table may be narrower
        blank = [c.blank for n, c in table.columns.items() if c.is_numeric and n not in worded]
        _refuse_second_table(table, _all_of([*worded.values(), *blank], table) & ~headers)
    for row in np.flatnonzero(headers)[:_FOOTER_ROWS].tolist():
        _refuse_other_block(table, row)
    table = table.without(totals & ~headers, "of totals or averages", are_data=False)
    return table.without(headers[~totals | headers], "where the header is repeated", are_data=False)


def _below_a_count(numbers: Floats, worded: Mask) -> Mask:
    """Words in any language label a footer, where the numbers of the rows have run out."""
    footers = np.zeros_like(worded)
    for row in np.flatnonzero(worded)[:_MOST_WORDS].tolist():
        follows = row > 2 and (footers[row - 1] or (np.diff(numbers[row - 3 : row]) == 1).all())
        is_last = not (numbers[row + 1 : row + 2] > 1).any()
        footers[row] = follows and is_last
    return footers if (footers == worded).all() else np.zeros_like(worded)


def _row(table: Table, row: int) -> list[str]:
    return [column.cells(slice(row, row + 1))[0] for column in table.columns.values()]


def _second_table(cells: Sequence[str]) -> InputError:
    return InputError(
        f"A second table seems to start at {listed(filter(None, cells), 3)}. Put each table in a "
        "file or sheet of its own, or make one table with a scenario column."
    )


def _refuse_second_table(table: Table, heads: Mask) -> None:
    for row in np.flatnonzero(heads[:-1])[:1].tolist():
        cells = list(filter(None, _row(table, row)))
        if len(set(cells)) > 2 or len(set(cells)) == len(cells):
            raise _second_table(cells)


def _refuse_other_block(table: Table, row: int) -> None:
    """A header that comes again continues the table, unless it has a title or other names."""
    cells, above = _row(table, row), _row(table, max(0, row - 1))
    named = (name for name in table.columns if name not in table.unnamed)
    if not {table.keys[name] for name in named} <= set(map(names.key, cells)):
        if not any(map(is_number, cells)) and row < len(table) - 1:
            raise _second_table(cells)
    elif row and not any(map(is_number, above)) and not table.named(names.SCENARIO):
        raise _second_table(above)


def _footer_length(table: Table) -> int:
    """How many of the last rows are labelled "Total" or the like, as no earlier row is."""
    labelled = [c for c in table.columns.values() if isinstance(c, TextColumn) and not c.is_numeric]
    if not labelled or table.named({*names.MEASURE, "statistictype", "dataitem"}):
        return 0
    tail = slice(-min(_FOOTER_ROWS, len(table) // 2) or len(table), None)
    rows = list(zip(*(column.cells(tail) for column in labelled), strict=True))
    start = slice(min(1000, len(table) - len(rows)))
    ordinary = {cell for column in labelled for cell in column.cells(start)}
    # A scenario may be called "Max", but then it has several rows.
    ordinary |= {cell for cell, uses in Counter(chain(*rows)).items() if uses > 1}
    totals = (
        len(rows) - i
        for i, row in enumerate(rows)
        if any(names.key(cell) in names.SUMMARY_WORDS and cell not in ordinary for cell in row)
    )
    length = next(totals, 0)
    below = rows[len(rows) - length :]
    return length if all(set(row) - ordinary or not any(row) for row in below) else 0


def _labels_at_the_end(table: Table) -> int:
    """How many last rows have a word, in a first column that is otherwise blank or numbered."""
    first = next(iter(table.columns.values()), None)
    if first is None or not first.is_text or not 6 <= len(table) <= _MOST_WORDS:
        return 0
    cells = first.cells(slice(None))
    stem = cells[0].removesuffix("1")
    usual = [cell == (cells[0] and f"{stem}{number}") for number, cell in enumerate(cells, 1)]
    body = sum(takewhile(bool, usual))
    footer = cells[body:]
    is_worded = len(set(footer)) == len(footer) and not any(map(str.isdecimal, "".join(footer)))
    return len(footer) if is_worded and body >= max(5, 2 * len(footer)) else 0


def without_unlabelled_totals(table: Table, measures: Sequence[str]) -> Table:
    """Drops a last few rows that begin with a spreadsheet's SUM or AVERAGE of those above."""
    if not measures or len(table) > 100_000:
        return table
    columns = [table[name].numbers for name in measures]
    for row in range(max(3, len(table) - 5), len(table)):
        chances = [_chance_of_total(column[:row], column[row]) for column in columns]
        if max(chances) < math.inf and math.prod(chances) < _CHANCE:
            reason = "at the end, starting with the sum or average of the rows above"
            return table.without(np.arange(len(table)) >= row, reason)
    return table


def _chance_of_total(values: Floats, candidate: float) -> float:
    """That one more result would agree so well with their sum or mean; infinite if it does not."""
    values = values[np.isfinite(values)]
    if len(set(values[:1000].tolist())) < 3 or np.abs(values).max() > 1e150:
        return math.inf
    decimals = len(f"{candidate:.9f}".rstrip("0").partition(".")[2])
    grain = max(10.0**-decimals, 1e-9 * abs(candidate))
    if abs(candidate - values.mean()) <= 0.51 * grain:
        return float(grain / values.std())
    if abs(candidate - values.sum()) <= 0.51 * grain:
        is_large = values.min() >= 0 and np.count_nonzero(values) >= 8
        return 0.0 if is_large else float(grain / values.std())
    return math.inf


def with_labels(table: Table, scenario: str, replication: str) -> Table:
    """Keeps the rows that have a scenario and a replication, in canonical spelling."""
    if replication:
        labels = _replication_labels(table.labels(replication))
        if list(labels.names) != list(table.labels(replication).names):
            table = table.adding({replication: TextColumn.of_labels(labels)})
        table = table.without(labels.where(lambda name: not name), "with no replication number")
    if scenario:
        table = _filled_down(table, scenario)
        table = table.without(table[scenario].blank, "with no scenario")
        table = table.noting(*lookalikes_note(table, scenario))
    if not len(table):
        raise InputError(
            f"No row has a value in {listed(filter(None, [scenario, replication]))}. "
            "Fill them in, or give the columns other roles."
        )
    return table


def _replication_labels(labels: Labels) -> Labels:
    labels = labels.renamed(replication_label)
    numbered = np.array([name.lstrip("-").isdecimal() for name in labels.names], dtype=bool)
    if numbered.all():
        return labels
    if 2 * labels.groups.sizes[numbered].sum() >= labels.where(bool).sum():
        return labels.renamed(lambda name: name if name.lstrip("-").isdecimal() else "")
    return labels.renamed(lambda name: "" if names.key(name) in names.SUMMARY_WORDS else name)


def _filled_down(table: Table, name: str) -> Table:
    """Merged cells, or a name typed once for its block, leave most of a column blank."""
    blank = table[name].blank
    if not len(table) or blank[0] or 2 * blank.sum() < len(table):
        return table
    last_filled = np.maximum.accumulate(np.where(blank, 0, np.arange(len(table))))
    note = f"Blank cells in {quoted(name)} were given the name above them."
    return table.adding({name: table[name].take(last_filled)}).noting(note)


def lookalikes_note(table: Table, column: str) -> list[str]:
    """Warns of names that differ only as a typing slip would."""
    seen: dict[str, str] = {}
    for name in table.labels(column).names[:_MOST_WORDS]:
        loose = names.unaccented(name).casefold().rstrip(".").replace(" ", "")
        if seen.setdefault(loose, name) != name and not is_number(name):
            both = f"{listed([seen[loose], name])} in {quoted(column)}"
            return [suspect(f"{both} are kept apart. If they are one, spell them alike.")]
    return []


def missing_values_note(table: Table, columns: Sequence[str], ragged: bool = False) -> list[str]:
    """Counts the cells that hold no finite number. In a ragged table, columns may end early."""
    count, affected, example = 0, [], ""
    for name in columns:
        column = table[name]
        missing = ~np.isfinite(column.numbers)
        if ragged and missing.any():
            missing &= np.maximum.accumulate(~column.blank[::-1])[::-1]
        if missing.any():
            count += int(missing.sum())
            affected.append(name)
            example = example or "".join(column.cells(np.flatnonzero(missing & ~column.blank)[:1]))
    if not count:
        return []
    kinds = f"with no usable number (such as {quoted(example)})" if example else "with no value"
    return [lost(f"Left out {counted(count, 'cell')} {kinds} in {listed(affected, 3)}.")]
