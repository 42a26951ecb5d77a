"""Simio's tally and state observation logs. Their headers are unconfirmed, so matched loosely."""

from analysis.data.measures import Kind
from analysis.readers import names
from analysis.readers.formats.simio.statistics import statistic_labels
from analysis.readers.mapper.plan import Layout
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import TextColumn
from analysis.readers.tables.table import Table

_STATISTIC = "Statistic"


def layout(table: Table) -> Layout | None:
    start = table.find("starttimeoffset", "startoffset", "starttime")
    time = start or table.find("timeoffset", "time", "datetime", "timestamp")
    value = table.find("value", "observation")
    if not (time and value and table.find("dataitem", "objectname")):
        return None
    statistics, _ = statistic_labels(table)
    if stated := table.find("units", "valueunits"):
        units = {names.unit(name) for name in table.labels(stated).names}
        table = table.with_unit(value, units.pop()) if len(units) == 1 else table
    table = table.adding({_STATISTIC: TextColumn.of_labels(statistics)})
    kind = Kind.TIME_PERSISTENT if start else Kind.TALLY
    defaults = ColumnMapping(
        time=time, measures=(value,), split=_STATISTIC, kind=kind.value, factors=()
    )
    if not start:
        return Layout("Simio tally log", table, defaults)
    end = table.find("endtimeoffset", "endoffset") if table[start].is_numeric else ""
    end = end or table.find("endtime", "displayableendtime")
    is_usable = end and table[end].is_numeric == table[start].is_numeric
    return Layout("Simio state log", table, defaults, end_column=end if is_usable else "")
