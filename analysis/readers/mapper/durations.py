"""Measures that are one column less another, such as a start time less an arrival time."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from analysis.data.clocks import SECONDS_IN
from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.mapper import clock, identity
from analysis.readers.mapper.plan import Plan
from analysis.readers.overrides import ColumnMapping, Difference, Role
from analysis.readers.tables.columns import NumberColumn, TextColumn
from analysis.readers.tables.stamps import parse_stamps
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, quoted

_TITLES = {
    ("arrival", "start"): "Wait",
    ("start", "end"): "Service time",
    ("arrival", "end"): "Time in system",
}
_MOST_STAMPS = 8


def with_differences(table: Table, mapping: ColumnMapping) -> Table:
    for title, *pair in mapping.differences or ():
        later, earlier = map(table.exact_name, pair)
        if title in table.columns:
            raise InputError(f"There is a column {quoted(title)} already. Choose another name.")
        if _holds_dates(table, later) != _holds_dates(table, earlier):
            raise InputError(f"Only one of {listed(pair)} holds dates. Choose two of one kind.")
        ends, starts = (_numbers(table, name, mapping) for name in (later, earlier))
        values = ends - starts
        values[np.isin([ends, starts], mapping.missing or ()).any(axis=0)] = np.nan
        # A customer who never got that far is often given a time of 0 or -1.
        is_unfinished = (values < 0) & np.isin(ends, (0, -1))
        if is_unfinished.any() and (is_unfinished == (values < 0)).all() and (ends > 1).any():
            values[is_unfinished] = np.nan
        unit = _date_unit(mapping) if _holds_dates(table, later) else table.unit(later)
        table = table.adding({title: NumberColumn(values)}).with_unit(title, unit)
    return table


def _holds_dates(table: Table, name: str) -> bool:
    return table[name].is_stamps and not table[name].is_numeric


def _date_unit(mapping: ColumnMapping) -> str:
    return names.time_unit(mapping.time_unit or "") or "hours"


def _numbers(table: Table, name: str, mapping: ColumnMapping) -> Floats:
    column = table[name]
    if isinstance(column, TextColumn) and _holds_dates(table, name):
        seconds = parse_stamps(column.texts, mapping.day_first).seconds[column.codes]
        return seconds / SECONDS_IN[_date_unit(mapping)]
    if not column.is_numeric:
        raise InputError(f"{quoted(name)} holds neither numbers nor dates. Subtract other columns.")
    return column.numbers


def guess_durations(plan: Plan) -> None:
    """Adds the times between a customer's events, unless the table has them already."""
    if plan.mapping.differences is not None or Role.RESULT in plan.closed or not plan.free:
        return
    dated = [n for n in (*plan.roles[Role.TIME], *plan.free) if _holds_dates(plan.table, n)]
    stamps = max(plan.stamps, dated, key=len)
    if not 2 <= len(stamps) <= _MOST_STAMPS:
        return
    table = plan.table.take(plan.sample())
    times = {name: _numbers(table, name, plan.mapping) for name in stamps}
    others = [name for name in (*plan.free_numbers, *plan.measures) if name not in stamps]
    is_needed = all(identity.is_identifier(plan.table, name, plan.probe()) for name in others)
    found = tuple(
        (title, later, earlier)
        for title, later, earlier in _proposed(_in_order(times), is_needed)
        if title not in table.columns
        and not any(_same(times[later] - times[earlier], table[name].numbers) for name in others)
    )
    if found:
        plan.settle(differences=found)
        plan.table = with_differences(plan.table, plan.mapping)
        plan.note(f"Worked out {listed(title for title, _, _ in found)} from the times.")


def _in_order(times: dict[str, Floats]) -> list[str]:
    """The columns of events that follow one another in nearly every row."""
    own = {name: np.where(t > 0, t, np.nan) for name, t in times.items() if (t > 0).any()}
    known = np.isfinite(list(own.values())).all(axis=0)
    if not known.any():
        return []
    chain: list[str] = []
    for name in sorted(own, key=lambda name: own[name][known].mean()):
        gaps = (own[name] - own[chain[-1]])[known] if chain else np.ones(1)
        if np.mean(gaps >= 0) >= 0.98 and (gaps.any() or clock.event_of(name)):
            chain.append(name)
    return chain


def _proposed(chain: Sequence[str], is_needed: bool) -> Iterator[Difference]:
    events = [clock.event_of(name) for name in chain]
    usual = ["arrival", "start", "end"]
    if len(chain) == 3 and all(e in ("", each) for e, each in zip(events, usual, strict=True)):
        events = usual
    places = list(pairwise(range(len(chain))))
    places += [(0, len(chain) - 1)] if len(chain) > 2 else []
    for first, second in places:
        title = _TITLES.get((events[first], events[second]))
        formula = f"{chain[second]} - {chain[first]}"
        if title or is_needed:
            yield f"{title} ({formula})" if title else formula, chain[second], chain[first]


def _same(worked_out: Floats, given: Floats) -> bool:
    known = np.isfinite(worked_out) & np.isfinite(given) & (worked_out >= 0)
    errors = np.abs(worked_out - given)[known]
    return bool(known.any() and errors.mean() <= 0.03 * np.abs(given[known]).mean())
