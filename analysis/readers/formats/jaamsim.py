"""JaamSim's run output (.dat), and its loggers' files (.log), which have a block for each run."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.mapper.building import factor_levels
from analysis.readers.mapper.plan import Layout
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading, Source, study_of, table_reading
from analysis.readers.tables.table import Table

_LOG_HEADER = re.compile(r"^(?:this\.)?SimTime\b.*\t", re.MULTILINE)
_RUN_TITLE = re.compile(r"#{3,} (?:RUN (\S+)|SCENARIO (\S+)(?: - REPLICATION (\d+))?) #{3,}")
_DIVIDED_BY_UNIT = re.compile(r"\s*/\s*1\s*\[(\w+)\]'?$")


def _has_expressions(table: Table) -> bool:
    return any(("[" in name and "]." in name) or name.startswith("this.") for name in table.columns)


def layout(table: Table) -> Layout | None:
    is_log = any(re.match(r"(this\.)?SimTime\b", name) for name in table.columns)
    if not (is_log or _has_expressions(table)):
        return None
    for name in table.columns:
        if unit := _DIVIDED_BY_UNIT.search(name):
            table = table.with_unit(name, names.unit(unit[1]) or unit[1])
    own = {name.rpartition(".")[2]: name for name in table.columns}
    run = table.find("replication") or own.get("ReplicationNumber") or own.get("RunNumber")
    if is_log:
        time = next(name for name in table.columns if "SimTime" in name)
        return Layout("JaamSim log", table, ColumnMapping(time=time, replication=run))
    if not run:
        return None
    # The row of means has no replication, and puts half-widths in columns with no name.
    named = {name: table[name] for name in table.columns if name not in table.unnamed}
    table = replace(table, columns=named).without(table[run].blank)
    defaults = ColumnMapping(replication=run, scenario=own.get("ScenarioNumber"))
    return Layout("JaamSim output", table, defaults)


def read_means(source: Source, table: Table) -> Reading | None:
    """Output without the replications: each mean has its half-width in the next column."""
    order, scenario, run = list(table.columns), table.find("scenario"), table.find("replication")
    if source.mapping.measures is not None or not _has_expressions(table) or not table.unnamed:
        return None
    if (run and not table[run].blank.all()) or (
        scenario and not table[scenario].groups.one_row_each
    ):
        return None
    pairs = [(a, b) for a, b in pairwise(order) if b in table.unnamed]
    if not pairs or not (scenario or len(table) == 1):
        return None
    others = [n for n in order if n not in {scenario, run, *(name for p in pairs for name in p)}]
    labels = table.labels(scenario, source.stem)
    levels = factor_levels(table, labels, others)
    scenarios = [
        Scenario(name, _means(table, pairs, row), levels[name])
        for row, name in enumerate(labels.names)
    ]
    notes = [*table.notes, "This summary does not say how many replications were made."]
    return table_reading(table, study_of(scenarios, notes), "JaamSim means")


def _means(table: Table, pairs: list[tuple[str, str]], row: int) -> dict[str, SummaryMeasure]:
    figures = ((a, float(table[a].numbers[row]), float(table[b].numbers[row])) for a, b in pairs)
    return {
        name: SummaryMeasure(mean, width if width >= 0 else None, unit=table.unit(name))
        for name, mean, width in figures
        if math.isfinite(mean)
    }


def is_log(source: Source) -> bool:
    head = source.head
    is_own = head.startswith("Simulation\tSoftwareName\tJaamSim") or _RUN_TITLE.match(head.lstrip())
    return bool(is_own and _LOG_HEADER.search(head))


def as_table(source: Source) -> Source:
    """The log as one table, with the scenario and replication from each block's title."""
    assert source.text
    header, units, title, rows = "", "", "", list[str]()
    has_scenarios = False
    for line in source.text.utf8.decode().splitlines():
        if run := _RUN_TITLE.match(line):
            has_scenarios |= bool(run[2])
            title = f"{run[2]}\t{run[3] or 1}\t" if run[2] else f"{run[1]}\t"
        elif _LOG_HEADER.match(line):
            if header and line != header:
                raise InputError("The runs of this log have different columns. Run them again.")
            header = line
        elif header and names.time_unit(line.partition("\t")[0]):
            units = line
        elif header and line.strip():
            rows.append(title + line)
    labels = ("Scenario\t" if has_scenarios else "") + ("Replication\t" if title else "")
    top = [labels + header, *(["-\t" * labels.count("\t") + units] if units else [])]
    content = "\n".join([*top, *rows, ""]).encode()
    return replace(source, content=content, mapping=replace(source.mapping, encoding=None))
