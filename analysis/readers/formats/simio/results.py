"""Simio's results by replication (Export Details), and those of an interactive run."""

from analysis.data.study import Scenario
from analysis.readers.assembly.replications import Results
from analysis.readers.formats.notes import interactive_run
from analysis.readers.formats.simio.blocks import with_blocks_checked
from analysis.readers.formats.simio.statistics import scenario_column, statistic_labels
from analysis.readers.source import Reading, Source, study_of, table_reading
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import missing_values_note, with_labels


def read(source: Source, table: Table) -> Reading | None:
    if not table.has("objectname", "dataitem", "value"):
        return None
    if not table.find("statistictype", "statistic"):
        return None
    scenario, replication = scenario_column(table), table.find("replication")
    table = with_labels(table, scenario, replication)
    table = table.without(table[table.find("dataitem")].blank, "with no data item")
    value = table.find("value")
    notes = [*table.notes, *missing_values_note(table, [value])]
    statistics, units = statistic_labels(table)
    results = Results(
        table.labels(scenario, source.stem),
        statistics,
        table.labels(replication, "1"),
        table[value].numbers,
        units,
    )
    scenarios = [Scenario(name, measures) for name, measures in results.measures(notes).items()]
    scenarios = with_blocks_checked(scenarios, source.mapping, notes)
    notes += [] if replication else interactive_run(source)
    format_name = "Simio result details" if replication else "Simio interactive results"
    return table_reading(table, study_of(scenarios, notes), format_name)
