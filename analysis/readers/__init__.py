"""Reads simulators' exports and plain tables, recognising each by its content."""

from analysis.readers.assembly.combining import combine, merge_scenarios
from analysis.readers.overrides import ColumnMapping
from analysis.readers.preview import TablePreview, preview_table
from analysis.readers.registry import read_file
from analysis.readers.source import Reading

__all__ = [
    "ColumnMapping",
    "Reading",
    "TablePreview",
    "combine",
    "merge_scenarios",
    "preview_table",
    "read_file",
]
