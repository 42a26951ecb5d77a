"""Guesses which column is the time, and reads it."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from analysis.data.clocks import SECONDS_IN
from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.mapper import identity, structure
from analysis.readers.mapper.plan import PROBE_COLUMNS, Plan
from analysis.readers.mapper.structure import rising_share
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.columns import NumberColumn, TextColumn
from analysis.readers.tables.labels import Rows
from analysis.readers.tables.stamps import parse_stamps
from analysis.readers.tables.table import Table
from analysis.readers.wording import quoted

_ALWAYS_CLOCK = names.vocabulary(
    "simtime simulationtime simulatedtime clock clocktime simclock now tnow timenow envnow "
    "timestamp timeoffset eventtime currenttime step tick ticks timestep reloj relogio"
)
# These can also be a duration, so they count only where their values rise.
_MAYBE_CLOCK = names.vocabulary(
    "time t tiempo tempo zeit temps date datetime day hour minute second week month year period "
    "dia semana periodo hora minuto stunde heure jour tag uhr giorno czas tijd zaman waktu "
    "время 时间 時間"
)
_WHOSE_CLOCK = names.vocabulary("sim simulation simulated model current elapsed step timestep")
names_a_running_value = names.has_any("running cumulative cum")
names_an_average = names.has_any("mean avg average promedio prom medio media mittlere moyen")
_EVENTS = {
    "end": names.vocabulary(
        "end ended exit exited depart departure departed finish finished left leave completion "
        "completed salida fin saida fim ende"
    ),
    "start": names.vocabulary("start started begin begins began inicio beginn debut"),
    "arrival": names.vocabulary(
        "arrival arrive arrived enter entered entry created creation release released llegada "
        "chegada ankunft arrivee"
    ),
}


def is_clock_name(name: str) -> bool:
    """Such as "Clock", "minutes", "SimulationSecond" or "time_s"."""
    key = names.key(name)
    if key in _ALWAYS_CLOCK or key in _MAYBE_CLOCK or (len(key) > 1 and names.time_unit(name)):
        return True
    first, *others = [word for word in names.words(name) if word not in _WHOSE_CLOCK] or [""]
    return first in _MAYBE_CLOCK and len(others) < 2 and all(map(names.time_unit, others))


def event_of(name: str) -> str:
    """ "arrival", "start" or "end", for a column that is named for one; otherwise ""."""
    words, run_together = names.words(name), names.key(name).removesuffix("time")
    for event, spellings in _EVENTS.items():
        endings = tuple(word for word in spellings if len(word) > 3)  # as in "ARRIVALTIME"
        if spellings.intersection(words) or (len(words) == 1 and run_together.endswith(endings)):
            return event
    return ""


def names_a_moment(name: str) -> bool:
    is_event = event_of(name) and not names_a_running_value(name)
    return bool(is_event or {"at", "timestamp"}.intersection(names.words(name)))


def _finite(table: Table, name: str, rows: Rows) -> Floats:
    return structure.finite(table[name].numbers[rows])


def _trends_up(values: Floats) -> bool:
    """Whether values grow with the row number, as arrival times do in a log of departures."""
    if len(values) < 8:
        return len(values) > 2 and rising_share(values) == 1
    return len(np.unique(values)) > len(values) / 4 and structure.trend(values) > 0.8


def stamp_columns(table: Table, numeric: Sequence[str], rows: Rows) -> list[str]:
    """The columns of numbers that are points in time, not durations. `rows` are one run's."""
    stamps, rising = [], {}
    for name in numeric:
        values = _finite(table, name, rows)
        share = rising_share(values)
        in_order = share >= 0.75 or (share == 0 and len(values) > 7) or _trends_up(values)
        if names_an_average(name) or (len(values) > 1 and values.min() == values.max()):
            continue
        is_clock = table.keys[name] in _ALWAYS_CLOCK or (is_clock_name(name) and in_order)
        if is_clock or (names_a_moment(name) and _is_stamp(values)):
            stamps.append(name)
        if _is_stamp(values) and structure.are_event_times(values):
            rising[name] = table[name].numbers[rows]
    clocks = (_finite(table, name, rows) for name in filter(is_clock_name, stamps))
    is_sampled = any(map(structure.are_even, clocks))
    # In a queue that overflows, the waits grow too, but fall behind the clock.
    named = (own for name in stamps if len(own := _finite(table, name, rows)))
    least = 0.75 * min(map(np.median, named), default=0)
    rising = {n: own for n, own in rising.items() if np.nanmedian(own) >= least}
    unnamed = [] if is_sampled or len(rising) > 20 else list(_keeping_pace(rising))
    return [name for name in numeric if name in stamps or name in unnamed]


def _is_stamp(values: Floats) -> bool:
    """Times rise, though they may start again, or be 0 for a customer who did not finish."""
    values = values[values > 0] if len(values) > 7 else values
    return _trends_up(values) or (len(values) > 15 and rising_share(values) > 0.85)


def _keeping_pace(rising: dict[str, Floats]) -> Iterator[str]:
    """The times of one customer's events stay close together while they all grow."""
    for first, second in permutations(rising, 2):
        gaps = structure.finite(rising[second] - rising[first])
        span = np.ptp(structure.finite(rising[first]))
        is_count = np.median(np.diff(np.unique(structure.finite(rising[first])))) == 1
        is_named = names.numbered_replication(first) or identity.is_label_name(first)
        is_later = len(gaps) and np.mean(gaps >= 0) > 0.9
        if is_later and not (is_count or is_named) and np.median(gaps) < 0.25 * span:
            yield from (first, second)


def time_column(plan: Plan, rows: Rows) -> str:
    table, stamps = plan.table, plan.stamps
    # Where a date and a number both give the time, the number keeps the run's own origin.
    if named := [name for name in stamps if is_clock_name(name)]:
        times = {name: _finite(table, name, rows) for name in named}
        # A step only counts the events where a clock beside it times them.
        timing = [n for n in named if not structure.are_even(times[n]) and _trends_up(times[n])]
        return max(timing or named, key=lambda name: len(np.unique(times[name])))
    shares = {name: rising_share(_finite(table, name, rows)) for name in stamps}
    ordered = [name for name in stamps if shares[name] == 1 or name == plan.sequence]
    if ordered := [name for name in ordered if not table[name].blank[rows].any()] or ordered:
        # A row is written at its last event, so of several endings the latest is the clock.
        endings = [name for name in ordered if event_of(name) == "end"]
        return max(endings or ordered[:1], key=lambda name: _finite(table, name, rows).sum())
    for name, column in ((name, table[name]) for name in plan.free):
        if isinstance(column, TextColumn) and column.is_stamps and not column.is_numeric:
            seconds = parse_stamps(column.texts.take(column.codes[rows]), None).seconds
            share = rising_share(structure.finite(seconds))
            if share >= 0.75 or (share == 0 and is_clock_name(name)):
                return name
    return "" if stamps else _unnamed_time(plan, rows)


def _unnamed_time(plan: Plan, rows: Rows) -> str:
    """A first column that only rises, beside one that does not. A count of rows is no time."""
    table = plan.table
    numeric = [name for name in plan.free_numbers if not identity.names_an_entity(name)]
    numeric = [name for name in numeric if name not in plan.labelling]
    numeric = [*numeric, *plan.measures] if numeric else []
    if len(numeric) < 2 or names.numbered_replication(numeric[0]) or names_an_average(numeric[0]):
        return ""
    first, *others = (_finite(table, name, rows) for name in numeric[:PROBE_COLUMNS])
    is_headless = numeric[0] in table.unnamed
    if plan.sequence and not structure.are_even(_finite(table, plan.sequence, rows)):
        return plan.sequence if plan.sequence in numeric else ""
    if structure.are_whole(first) and structure.are_even(first) and (np.diff(first) == 1).any():
        return ""
    if len(first) < (4 if is_headless else 30) or len(np.unique(first)) < 0.4 * len(first):
        return plan.sequence if plan.sequence == numeric[0] else ""
    unordered = is_headless or any(0 < rising_share(other) < 1 for other in others)
    rises = rising_share(first) == 1 or numeric[0] == plan.sequence
    is_timing = is_headless or structure.are_even(first) or structure.are_event_times(first)
    return numeric[0] if rises and unordered and is_timing else ""


def read_time(plan: Plan) -> None:
    """Turns dates into the time since the first one, and drops the rows that have no time."""
    if name := plan.time:
        column, last_word = plan.table[name], "".join(names.words(name)[-1:])
        if isinstance(column, TextColumn) and column.is_stamps:
            _count_from_first_date(plan, column)
        elif not column.is_numeric:
            raise InputError(f"The column {quoted(name)} holds no times. Give it another role.")
        plan.settle(time_unit=names.time_unit(plan.table.unit(name)) or names.time_unit(last_word))
        plan.table = plan.table.without(~np.isfinite(plan.table[name].numbers), "with no time")
    plan.settle(time_unit="")


def _count_from_first_date(plan: Plan, column: TextColumn) -> None:
    table, mapping, end_column = plan.table, plan.mapping, plan.end_column
    unit = names.time_unit(mapping.time_unit or "hours")
    if not unit:
        raise InputError(f"Dates cannot be counted in {mapping.time_unit!r}. Choose hours or days.")
    stamps = parse_stamps(column.texts, mapping.day_first)
    seconds = stamps.seconds[column.codes]
    if np.isnan(seconds).sum() > len(seconds) / 2:
        raise InputError(
            f"Dates such as {quoted(column.probe[0])} cannot be read. Check the order of day and "
            "month in the column mapping, or write them as 2024-12-31 23:59:59."
        )
    first = int(np.nanargmin(seconds))
    notes = [f"Time is counted in {unit} from {quoted(column.cells(slice(first, first + 1))[0])}."]
    if stamps.in_doubt:
        order = "day before month" if stamps.day_first else "month before day"
        notes.append(f"Dates were read with the {order}. If that is wrong, change the mapping.")
    moments = {plan.time: seconds}
    if isinstance(ends := table.columns.get(end_column), TextColumn) and ends.is_stamps:
        end_seconds = parse_stamps(ends.texts, stamps.day_first).seconds[ends.codes]
        # A state still in force when the run ends may be closed with a date centuries ahead.
        moments[end_column] = np.where(end_seconds < np.nanmax(seconds) + 3e9, end_seconds, np.nan)
    elapsed = {n: NumberColumn((s - seconds[first]) / SECONDS_IN[unit]) for n, s in moments.items()}
    plan.table = table.adding(elapsed).noting(*notes)
    plan.mapping = ColumnMapping(time_unit=unit, day_first=stamps.day_first).over(mapping)
