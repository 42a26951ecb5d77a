"""NetLogo's BehaviorSpace table: a row for each run and step, with the run's parameters."""

import numpy as np

from analysis.data.measures import Kind
from analysis.readers import names
from analysis.readers.doubts import Doubt
from analysis.readers.mapper import identity, structure
from analysis.readers.mapper.plan import Layout
from analysis.readers.overrides import ColumnMapping, Role
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, lost, quoted


def layout(table: Table) -> Layout | None:
    # The brackets are NetLogo's own: a parameter may be called "step" too.
    own = {table.keys[name]: name for name in table.columns if name.startswith("[")}
    run, step = own.get("runnumber"), own.get("step") or own.get("steps")
    if not (run and step):
        return None
    order = list(table.columns)
    if order.index(step) < order.index(run):
        order.reverse()
    parameters = order[order.index(run) + 1 : order.index(step)]
    varied = [name for name in parameters if len(table[name].groups) > 1]
    reporters = order[order.index(step) + 1 :]
    metrics = tuple(name for name in reporters if table[name].is_numeric)
    fixed = [name for name in parameters if name not in varied]
    if numbers := [name for name in fixed if table[name].is_numeric]:
        table = table.noting(f"Did not read {listed(numbers)}, which is the same in every run.")
    if unread := [name for name in reporters if name not in metrics]:
        table = table.noting(lost(f"Did not read {listed(unread)}, which holds no plain numbers."))
    table, factors, seeds = _without_seeds(table, run, varied)
    at_end_only = table[run].groups.one_row_each
    defaults = ColumnMapping(
        scenario="",
        replication=run,
        time="" if at_end_only else step,
        measures=(*metrics, step) if at_end_only else metrics,
        factors=factors,
        kind=(Kind.PER_REPLICATION if at_end_only else Kind.TALLY).value,
        time_unit="ticks",
        split="",
        roles=dict.fromkeys(seeds, Role.RUN) or None,
    )
    return Layout("NetLogo BehaviorSpace table", table, defaults)


def _without_seeds(
    table: Table, run: str, varied: list[str]
) -> tuple[Table, tuple[str, ...], list[str]]:
    """A seed makes no other system. Whoever varies one runs each setting of it only once."""
    runs = table.take(table[run].groups.first_rows)
    is_once = runs.groups(*varied).one_row_each
    whole = [name for name in varied if identity.is_whole(runs, name)]
    seeds = [
        name
        for name in whole
        if identity.is_seed_name(name)
        or (is_once and identity.are_strewn(np.unique(runs[name].numbers)))
    ]
    factors = tuple(name for name in varied if name not in seeds)
    if seeds:
        return (
            table.noting(f"Read {listed(seeds)} as the seed, and not as a factor."),
            factors,
            seeds,
        )
    suspects = [
        name
        for name in whole
        if "seed" in names.words(name)
        or (structure.is_counter(runs[name]) and len(runs[name].groups) >= 10)
    ]
    if not is_once or not suspects:
        return table, factors, []
    answers = {
        "A parameter": ColumnMapping(roles={suspects[0]: Role.PARAMETER}),
        "The seed or run number": ColumnMapping(roles={suspects[0]: Role.RUN}),
    }
    question = f"Each setting was run only once. What is {quoted(suspects[0])}?"
    return table.noting(Doubt(question, f"run-once {suspects[0]}", answers)), factors, []
