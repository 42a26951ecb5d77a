"""Simio's experiment design grid: each scenario's controls and mean responses."""

import math
import re

from analysis.data.measures import Measure, SummaryMeasure
from analysis.data.study import Scenario
from analysis.readers.mapper.building import factor_levels
from analysis.readers.names import distinct
from analysis.readers.source import Reading, Source, study_of, table_reading
from analysis.readers.tables.labels import Labels
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import missing_values_note, with_labels

_NOTE = (
    "The design grid holds means only, so it gives no intervals. For those, export the "
    "response details too."
)


def _suffixed(table: Table, role: str) -> dict[str, str]:
    """The columns such as "Servers_ExperimentControl", with their plain names."""
    matches = (re.fullmatch(rf"(.+?)[_ ]*Experiment[_ ]?{role}", n, re.I) for n in table.columns)
    return {match[0]: match[1] for match in matches if match}


def read(source: Source, table: Table) -> Reading | None:
    if not table.has("instancename"):
        return None
    responses, controls = _suffixed(table, "Response"), _suffixed(table, "Control")
    if not responses and not controls:
        return None
    table = with_labels(table, table.find("instancename"), "")
    titles = distinct(table.labels(table.find("instancename")).at(slice(None)))
    levels = factor_levels(table, Labels.of(titles), list(controls))
    completed = table.labels(table.find("replicationscompleted")).at(slice(None))
    scenarios = []
    for row, title in enumerate(titles):
        counted = re.match(r"\d{1,9}\b", completed[row])
        count = int(counted[0]) if counted else None
        means = {name: float(table[column].numbers[row]) for column, name in responses.items()}
        measures: dict[str, Measure] = {
            name: SummaryMeasure(mean, n=count)
            for name, mean in means.items()
            if math.isfinite(mean) and count != 0
        }
        factors = {controls[column]: level for column, level in levels[title].items()}
        scenarios.append(Scenario(title, measures, factors, responses=tuple(measures)))
    notes = [*table.notes, *missing_values_note(table, list(responses)), _NOTE]
    return table_reading(table, study_of(scenarios, notes), "Simio design grid")
