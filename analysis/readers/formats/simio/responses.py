"""Simio's responses by replication (ResponseDetail)."""

from analysis.readers.mapper.plan import Layout
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.table import Table


def layout(table: Table) -> Layout | None:
    order = list(table.columns)
    if order[:2] != ["Scenario", "Replication"] or any(table[n].is_text for n in order[2:]):
        return None
    runs = table.groups(*order[:2])
    labelled = ~(table["Scenario"].blank | table["Replication"].blank)
    if not (runs.sizes[labelled[runs.first_rows]] == 1).all():
        return None
    return Layout("Simio response details", table, ColumnMapping(time=""), are_responses=True)
