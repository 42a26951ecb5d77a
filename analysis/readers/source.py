"""What a reader is given, and what it gives back."""

import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from analysis.data.measures import Measure
from analysis.data.study import Scenario, Study
from analysis.errors import InputError
from analysis.notes import as_note
from analysis.readers import limits
from analysis.readers.names import file_stem, numbered_replication
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.decoding import Text, decode
from analysis.readers.tables.delimited import delimited_table
from analysis.readers.tables.parquet import parquet_table
from analysis.readers.tables.plain import plain_table
from analysis.readers.tables.table import Table
from analysis.readers.tables.workbook import Workbook, open_workbook


@dataclass(frozen=True)
class Reading:
    """One file's study, and how it was read."""

    study: Study
    format: str
    mapping: ColumnMapping = field(default_factory=ColumnMapping)  # with the guesses filled in
    adjustable: tuple[str, ...] = ()  # the fields of the mapping that affect this file
    has_partial: bool = False  # whether keep_partial makes a difference


@dataclass(frozen=True, eq=False)
class Source:
    """A file, and the views of it that several readers share. A view is None if it is not that."""

    name: str
    content: bytes
    mapping: ColumnMapping
    keep_partial: bool = False
    sample_only: bool = False  # whether some rows of a table will do, as for a preview

    @property
    def stem(self) -> str:
        return file_stem(self.name)

    @property
    def extension(self) -> str:
        return self.name.rpartition(".")[2].casefold()

    @cached_property
    def text(self) -> Text | None:
        if self.content.startswith((b"PK\3\4", b"PK\5\6", b"PAR1")):
            return None
        return decode(self.content, self.mapping.encoding)

    @cached_property
    def head(self) -> str:
        """The start of the text; "" for a binary file."""
        return self.text.head() if self.text else ""

    @cached_property
    def archive(self) -> zipfile.ZipFile | None:
        is_zip = self.content.startswith((b"PK\3\4", b"PK\5\6"))
        return limits.open_zip(self.content) if is_zip else None

    @cached_property
    def workbook(self) -> Workbook | None:
        if self.extension in ("doe", "doc", "ppt"):  # these may have one pasted into them
            return None
        return open_workbook(self.content, self.archive)

    @cached_property
    def table(self) -> Table | None:
        if self.workbook:
            return self.workbook.table(self.mapping, self.sample_only)
        if self.content.startswith(b"PAR1"):
            return parquet_table(self.content, self.mapping, self.sample_only)
        if not self.text:
            return None
        is_one_of_many = numbered_replication(self.stem) is not None
        plain = plain_table(self.text, self.mapping) if is_one_of_many else None
        return plain or delimited_table(self.text, self.mapping, self.sample_only)

    def study(self, measures: Mapping[str, Measure], notes: Sequence[str] = ()) -> Study:
        """The study of a file that holds one scenario and gives it no name."""
        return study_of([Scenario(self.stem, measures)], notes)


def study_of(scenarios: Sequence[Scenario], notes: Sequence[str]) -> Study:
    filled = tuple(scenario for scenario in scenarios if scenario.measures)
    if not filled:
        raise InputError("It holds no results. Let the run finish, then export it again.")
    return Study(filled, tuple(map(as_note, notes)))


def table_reading(table: Table, study: Study, format_name: str) -> Reading:
    """The reading of a table whose layout is fixed, so that only how it was saved can vary."""
    saved_as = table.saved_as
    return Reading(study, format_name, saved_as, tuple(saved_as.stated()))
