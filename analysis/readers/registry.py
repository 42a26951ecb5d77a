"""Offers a file to each reader in turn. To add a format, write a module and list it here."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.assembly.answers import with_answers_tried
from analysis.readers.assembly.combining import as_replication_file, remarks_of, with_remarks
from analysis.readers.assembly.copies import checked_for_copies
from analysis.readers.doubts import Doubt, about
from analysis.readers.formats import (
    archive,
    arena,
    jaamsim,
    markers,
    netlogo,
    refusals,
    simio,
    simmer,
    stacking,
)
from analysis.readers.formats.arena import summary_stats
from analysis.readers.formats.means import reader as means
from analysis.readers.formats.means.upright import upright
from analysis.readers.formats.simio import design, logs, responses, results
from analysis.readers.mapper.plan import Layout
from analysis.readers.mapper.reader import read_layout
from analysis.readers.names import clean, key
from analysis.readers.overrides import CUMULATIVE, SUMMARY, ColumnMapping
from analysis.readers.source import Reading, Source
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import tidied

_MANY_ROWS = 50_000  # beyond which a second reading is felt
# Files that are not plain tables: a cheap test of the content, and the reader.
FILE_READERS: tuple[tuple[Callable[[Source], bool], Callable[[Source], Reading]], ...] = (
    *arena.FILE_READERS,
    *simio.FILE_READERS,
)
# Tables with a fixed layout. Each reader returns None for a table that is not its own.
TABLE_READERS: tuple[Callable[[Source, Table], Reading | None], ...] = (
    summary_stats.read,
    design.read,
    results.read,
    jaamsim.read_means,
)
# Tables that go through the column mapper, each with better defaults than a guess.
LAYOUTS: tuple[Callable[[Table], Layout | None], ...] = (
    netlogo.layout,
    jaamsim.layout,
    simmer.resources,
    simmer.arrivals,
    simmer.attributes,
    logs.layout,
    markers.layout,
    responses.layout,
)


def read_file(
    name: str, content: bytes, mapping: ColumnMapping | None = None, keep_partial: bool = False
) -> Reading:
    """Reads one file, whatever it is. Its notes, and any InputError, start with its name."""
    source = Source(clean(name), bytes(content), mapping or ColumnMapping(), keep_partial)
    return _read_named(source, may_be_zip=True)


def table_of(source: Source) -> Table:
    """The file's results as one tidy table, however they were spread over blocks and sheets."""
    if jaamsim.is_log(source):
        source = jaamsim.as_table(source)
    refusals.refuse_known(source)
    if source.table is None:
        raise refusals.unknown(source)
    table = stacking.with_titled_blocks(upright(source.table))
    table = stacking.with_blocks_stacked(table, source.mapping)
    return stacking.with_names_joined(stacking.with_other_sheets(source, tidied(table)))


def layout_of(table: Table) -> Layout:
    known = (recognise(table) for recognise in LAYOUTS if len(table))
    return next(filter(None, known), None) or Layout("Table", table)


def is_fixed_format(source: Source) -> bool:
    """Whether the file is one of those that no column mapping applies to."""
    return any(recognises(source) for recognises, _ in FILE_READERS)


def is_zip_of_files(source: Source) -> bool:
    return archive.is_archive(source) and not is_fixed_format(source)


def _read_named(source: Source, may_be_zip: bool = False) -> Reading:
    try:
        with np.errstate(all="ignore"):  # guesses compare cells that may be infinite or missing
            reading = _read(source, may_be_zip)
    except InputError as error:
        raise InputError(clean(f"{source.name}: {error}")) from error
    scenarios, remarks = list(reading.study.scenarios), remarks_of(reading.study)
    # The files of a zip have been asked about already, but not yet joined under an answer.
    if source.mapping.copies or not is_zip_of_files(source):
        scenarios = checked_for_copies(scenarios, source.mapping, remarks)
    remarks = [
        about(source.name, remark)
        for remark in dict.fromkeys(remarks)
        if not (isinstance(remark, Doubt) and remark.is_settled_by(source.mapping))
    ]
    scenarios = [replace(scenario, source=source.name) for scenario in scenarios]
    study = with_remarks(as_replication_file(scenarios, source.name), remarks)
    return replace(reading, study=study)


def _read(source: Source, may_be_zip: bool) -> Reading:
    limits.check_file_size(len(source.content))
    for recognises, read in FILE_READERS:
        if recognises(source):
            return _read_fixed(source, read)
    if archive.is_archive(source):
        refusals.refuse_known(source)
        if not may_be_zip:
            raise InputError("This is a zip inside a zip. Upload it by itself.")
        return archive.read_archive(source, _read_named)
    table = table_of(source)
    is_large = len(table) > _MANY_ROWS
    return with_answers_tried(partial(_read_table, source, table), source.mapping, is_large)


def _read_fixed(source: Source, read: Callable[[Source], Reading]) -> Reading:
    if (kind := source.mapping.kind) not in (CUMULATIVE, SUMMARY):
        return read(source)
    reading = read(replace(source, mapping=replace(source.mapping, kind=None)))
    if "kind" in reading.adjustable:
        raise InputError(f"Only a table can be of the kind {kind}. Choose another kind.")
    return reading


def _read_table(source: Source, table: Table, mapping: ColumnMapping) -> Reading:
    """`table` is what the source's own mapping gives, and is not parsed again for another."""
    is_other_sheet = mapping.sheet != source.mapping.sheet
    source = source if mapping is source.mapping else replace(source, mapping=mapping)
    table = table_of(source) if is_other_sheet else table
    has_roles = table.named(set(map(key, mapping.roles or ())))
    fixed = (read(source, table) for read in (*(() if has_roles else TABLE_READERS), means.read))
    return next(filter(None, fixed), None) or read_layout(source, layout_of(table))
