"""Makes one table of several that have the same columns: on sheets, or within one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.doubts import Doubt, about
from analysis.readers.mapper.identity import are_scenarios, replication_columns, scenario_column
from analysis.readers.overrides import ColumnMapping, Role
from analysis.readers.source import Source
from analysis.readers.tables.columns import Column, NumberColumn, TextColumn
from analysis.readers.tables.labels import Groups, Labels, joined
from analysis.readers.tables.numbers import is_number
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import tidied
from analysis.readers.wording import listed, lost, quoted

_BLOCK = "Block"
_MOST_NAMED_ROWS = 5000


def _one_column(parts: Sequence[Column]) -> Column:
    texts = [part for part in parts if isinstance(part, TextColumn)]
    if len(texts) < len(parts) or len({part.decimal for part in texts}) > 1:
        if all(part.is_numeric or part.blank.all() for part in parts):
            return NumberColumn(np.concatenate([part.numbers for part in parts]))
        texts = [TextColumn.of(part.cells(slice(None))) for part in parts]
    offsets = np.cumsum([0, *(len(part.texts) for part in texts)], dtype=np.int32)
    codes = np.concatenate([part.codes + at for part, at in zip(texts, offsets, strict=False)])
    return replace(texts[0], codes=codes, texts=pa.concat_arrays([part.texts for part in texts]))


def _stacked(tables: Sequence[Table], titles: Sequence[str]) -> tuple[Table, Labels]:
    """All the tables' rows under the first one's names, and the title of each row's table."""
    first = tables[0]
    limits.check_table(sum(map(len, tables)), len(first.columns))
    parts = zip(*(table.columns.values() for table in tables), strict=True)
    columns = dict(zip(first.columns, map(_one_column, parts), strict=True))
    origins = Groups.of(np.repeat(np.arange(len(tables)), [len(table) for table in tables]))
    return replace(first, columns=columns), Labels(origins, titles)


def with_other_sheets(source: Source, table: Table) -> Table:
    """Sheets with the same columns are scenarios, or replications if they are so named."""
    book, chosen = source.workbook, table.saved_as.sheet
    if not book or source.mapping.sheet or len(book.filled_sheets) < 2:
        return table
    alike, others = {}, {}
    for sheet in book.filled_sheets:
        try:
            own = tidied(book.table(replace(source.mapping, sheet=sheet), source.sample_only))
        except InputError:
            continue
        if sorted(own.keys.values()) == sorted(table.keys.values()):
            order = list(table.keys.values())
            columns = sorted(own.columns.items(), key=lambda item: order.index(own.keys[item[0]]))
            alike[sheet] = replace(own, columns=dict(columns))
        else:
            others[sheet] = own
    if len(alike) < 2 or chosen not in alike:
        return _asking_which_sheet(table, others)
    whole, sheets = _stacked(list(alike.values()), list(alike))
    notes = [about(quoted(sheet), note) for sheet, own in alike.items() for note in own.notes]
    if unread := book.sheets_besides(alike):
        why = "which is hidden or has other columns"
        notes.append(lost(f"Did not read the sheet {listed(unread)}, {why}."))
    whole = replace(whole, notes=tuple(notes), saved_as=replace(whole.saved_as, sheet=""))
    return _labelled_by_sheet(whole, sheets)


def _labelled_by_sheet(table: Table, sheets: Labels) -> Table:
    is_runs = _role_of(sheets.names, table) == "Replication"
    title, role = ("Replication", "replication") if is_runs else ("Scenario", "scenario")
    if not is_runs and (named := table.named(names.SCENARIO)):
        title, own = named[0], table.labels(named[0])
        is_enough = len(own.groups.crossed(sheets.groups)) == len(own.groups)
        sheets = own if is_enough else joined([sheets, own], ": ")
    table = table.adding({title: TextColumn.of_labels(sheets)})
    return table.noting(f"Read each sheet with these columns as a {role}.")


def _asking_which_sheet(table: Table, others: dict[str, Table]) -> Table:
    """A sheet that numbers its replications is the data; beside it, the others are workings."""
    is_numbered = bool(table.named(names.REPLICATION))
    rivals = [
        sheet
        for sheet, own in others.items()
        if bool(own.named(names.REPLICATION)) >= is_numbered and 3 * len(own) >= min(len(table), 30)
    ]
    if not rivals:
        return table
    sheets = [table.saved_as.sheet or "", *rivals[:5]]
    question = f"{counted(len(rivals) + 1, 'sheet')} hold different tables. Which has the results?"
    return table.noting(Doubt(question, "sheet", {s: ColumnMapping(sheet=s) for s in sheets}))


def with_names_joined(table: Table) -> Table:
    """Reports name a measure in two columns, the object and its statistic, as Simul8's do."""
    texts = [name for name, column in table.columns.items() if column.is_text]
    if len(texts) != 2 or texts != list(table.columns)[:2] or len(table) > _MOST_NAMED_ROWS:
        return table
    owners, statistics = table[texts[0]], table[texts[1]]
    is_report = owners.blank.any() or replication_columns(list(table.columns))
    if not is_report or owners.blank[0] or statistics.blank.any() or scenario_column(table, ()):
        return table
    owners = owners.take(np.maximum.accumulate(np.where(owners.blank, 0, np.arange(len(table)))))
    whole = joined([owners.labels, statistics.labels], ": ")
    is_grid = len(table) == len(owners.groups) * len(statistics.groups)  # then they are scenarios
    if is_grid or not whole.groups.one_row_each or table.named(names.REPLICATION):
        return table
    others = {name: column for name, column in table.columns.items() if name not in texts}
    return replace(table, columns={"Measure": TextColumn.of_labels(whole)} | others)


def with_blocks_stacked(table: Table, mapping: ColumnMapping) -> Table:
    """Headings that come again to the right begin another copy of the table."""
    titles = [name for name in table.columns if name not in table.unnamed]
    first = next((i for i, name in enumerate(titles) if f"{name} (2)" in table.columns), None)
    if first is None:
        return table
    shared, titles = {name: table[name] for name in titles[:first]}, titles[first:]
    width = titles.index(f"{titles[0]} (2)") if f"{titles[0]} (2)" in titles else 0
    if width < 2 or titles != names.distinct(titles[:width] * (len(titles) // width)):
        return table
    if _BLOCK in table.columns or set(mapping.measures or ()) & set(titles[width:]):
        return table
    blocks = []
    for start in range(0, len(titles), width):
        own = {a: table[b] for a, b in zip(titles, titles[start : start + width], strict=False)}
        block = replace(table, columns=shared | own, unnamed=frozenset())
        if not all(column.blank.all() for column in own.values()):
            blocks.append(tidied(block))
    if not blocks:
        return table
    return _as_one(blocks, table.captions, "side by side")


def with_titled_blocks(table: Table) -> Table:
    """Headings that come again, under a title or with one in the corner, begin another copy."""
    if len(table) > _MOST_NAMED_ROWS or len(table.columns) < 2 or _BLOCK in table.columns:
        return table
    if not all(isinstance(column, TextColumn) for column in table.columns.values()):
        return table
    heading = [name for name in table.columns if name not in table.unnamed]
    columns = (column.cells(slice(None)) for column in table.columns.values())
    rows = [[names.clean(cell) for cell in row if cell] for row in zip(*columns, strict=True)]
    filled = [place for place, row in enumerate(rows) if row]
    heads = [(above, place) for above, place in pairwise(filled) if rows[place] == heading]
    titles = [*table.captions, *(rows[above][0] for above, _ in heads if len(rows[above]) == 1)]
    if not heads and len(heading) > 2:
        heads = [(place, place) for place in filled if rows[place][1:] == heading[1:]]
        titles = [heading[0], *(rows[place][0] for place, _ in heads)]
    elif len(table.captions) != 1:
        return table
    if not heads or len(set(titles)) <= len(heads) or any(map(is_number, titles)):
        return table
    starts, stops = [0, *(place + 1 for _, place in heads)], [*(a for a, _ in heads), len(table)]
    blocks = [tidied(table.take(slice(*ends))) for ends in zip(starts, stops, strict=True)]
    return _as_one(blocks, titles, "one below another")


def _as_one(blocks: Sequence[Table], titles: Sequence[str], where: str) -> Table:
    if not len(titles) == len(set(titles)) == len(blocks):
        titles = [f"{_BLOCK} {i + 1}" for i in range(len(blocks))]
    whole, origins = _stacked(blocks, titles)
    notes = (note for block in blocks for note in block.notes)
    whole = replace(whole, notes=tuple(dict.fromkeys(notes)))
    if whole.named(names.SCENARIO) or len(blocks) < 2:
        return whole.noting(f"Read the tables that stand {where} as one.")
    if role := _role_of(titles, whole):
        whole = whole.adding({role: TextColumn.of_labels(origins)})
        return whole.noting(f"Read each of the tables that stand {where} as a {role.lower()}.")
    answers = {
        "A scenario": ColumnMapping(roles={_BLOCK: Role.PARAMETER}),
        "More replications": ColumnMapping(roles={_BLOCK: Role.IGNORE}, repeats="replications"),
        "A measure": ColumnMapping(roles={_BLOCK: Role.GROUP}),
    }
    if not whole.named(names.REPLICATION):
        del answers["More replications"]
        answers["A replication"] = ColumnMapping(roles={_BLOCK: Role.RUN})
    whole = whole.adding({_BLOCK: TextColumn.of_labels(origins)})
    question = f"{len(blocks)} tables with the same headings stand {where}. What is each?"
    return whole.noting(Doubt(question, "tables", answers))


def _role_of(titles: Sequence[str], table: Table) -> str:
    """The column that the titles would fill, if they say which."""
    numbered = map(names.numbered_replication, titles)
    if all(part and not part[0] for part in numbered) and not table.named(names.REPLICATION):
        return "Replication"
    is_named = all(names.SCENARIO.intersection(names.words(title)[:1]) for title in titles)
    return "Scenario" if is_named or are_scenarios(titles) else ""
