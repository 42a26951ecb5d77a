"""The monitors of R's simmer: resources, arrivals and attributes."""

import numpy as np

from analysis.data.measures import Kind
from analysis.readers.mapper.plan import Layout
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import NumberColumn
from analysis.readers.tables.table import Table

_STATES = ("server", "queue", "system")
_GAPS_BEFORE_FIRST_EVENT = 20


def resources(table: Table) -> Layout | None:
    if not table.has("time", "server", "queue", "capacity"):
        return None
    states = tuple(filter(None, map(table.find, _STATES)))
    defaults = ColumnMapping(
        time=table.find("time"), measures=states, kind=Kind.TIME_PERSISTENT.value
    )
    if _starts_empty(table):
        note = "simmer logs only changes, so each resource is taken to be empty from time 0."
        return Layout("simmer resources", table.noting(note), defaults, zero_at_start=states)
    note = "The log does not begin with the run, so each average starts at its first row."
    return Layout("simmer resources", table.noting(note), defaults)


def _starts_empty(table: Table) -> bool:
    """False for a log whose warm-up has been cut off."""
    time, server, queue = (table[table.find(key)].numbers for key in ("time", "server", "queue"))
    runs = table.groups(table.find("scenario"), table.find("replication"), table.find("resource"))
    first = runs.first_rows[np.isfinite(time[runs.first_rows])]
    if not len(first):
        return False
    known = time[np.isfinite(time)]
    usual_gap = (known.max() - known.min()) * len(runs) / len(time)
    one_arrival = server[server > 0].min(initial=np.inf)
    just_one = ~(server[first] + queue[first] > max(one_arrival, 1))
    return bool(just_one.all() and known.min() <= _GAPS_BEFORE_FIRST_EVENT * usual_gap)


def arrivals(table: Table) -> Layout | None:
    if not table.has("starttime", "endtime", "activitytime"):
        return None
    start, end, activity = map(table.find, ("starttime", "endtime", "activitytime"))
    if not all(table[name].is_numeric for name in (start, end, activity)):
        return None
    if (finished := table.find("finished")) and (lost := table[finished].numbers == 0).any():
        # Their rows stay, without results, so that their share can be given.
        results = filter(None, map(table.find, ("activitytime", "flowtime", "waitingtime")))
        table = table.adding(
            {n: NumberColumn(np.where(lost, np.nan, table[n].numbers)) for n in results}
        )
    with np.errstate(all="ignore"):
        flow = table[end].numbers - table[start].numbers
        flow[np.isnan(table[activity].numbers) & bool(finished)] = np.nan
        waiting = flow - table[activity].numbers
        waiting[np.abs(waiting) < 1e-12 * np.abs(table[end].numbers)] = 0  # rounding's remains
    derived = {"flow_time": NumberColumn(flow), "waiting_time": NumberColumn(waiting)}
    table = table.adding({n: c for n, c in derived.items() if not table.has(n.replace("_", ""))})
    measures = (activity, table.find("flowtime"), table.find("waitingtime"))
    defaults = ColumnMapping(time=end, measures=measures, kind=Kind.TALLY.value)
    return Layout("simmer arrivals", table, defaults)


def attributes(table: Table) -> Layout | None:
    if not table.has("time", "name", "key", "value"):
        return None
    time, name, key, value = map(table.find, ("time", "name", "key", "value"))
    # Attributes that belong to no arrival are global variables, which keep their value.
    kind = Kind.TIME_PERSISTENT.value if table[name].blank.all() else None
    defaults = ColumnMapping(time=time, split=key, measures=(value,), kind=kind)
    return Layout("simmer attributes", table, defaults)
