"""Builds the scenarios from the roles of a table's columns."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from analysis.data.measures import Kind, Measure, ReplicationMeasure, SeriesMeasure
from analysis.data.runs import Run, Steps, Tally
from analysis.data.study import Scenario
from analysis.data.unserved import unserved_notes
from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.assembly.replications import Measures, Results, make_run
from analysis.readers.mapper import sequences, states, structure
from analysis.readers.mapper.plan import Layout, Plan
from analysis.readers.overrides import CUMULATIVE
from analysis.readers.tables.labels import Groups, Labels, Rows, joined, stretch_starts
from analysis.readers.tables.numbers import parse_number
from analysis.readers.tables.table import Table
from analysis.readers.tables.tidying import missing_values_note
from analysis.readers.wording import listed, lost

_FEWEST_SERVED = 0.4  # a column that is emptier holds something that only some customers have
_GAPS_CUT = "The time in which a state is missing was cut out, so later times move up."
Levels = dict[str, float | str]
_Runs = dict[tuple[str, str], list[Run]]  # by scenario and measure


class _Place(NamedTuple):
    """Where one column's values go."""

    column: str
    scenario: Labels
    measure: Labels
    replication: Labels


def scenarios(plan: Plan, layout: Layout, stem: str, notes: list[str]) -> list[Scenario]:
    table, mapping, columns = plan.table, plan.mapping, plan.measures
    limits.check_observations(len(table) * len(columns))
    if not any(np.isfinite(table[name].numbers).any() for name in columns):
        raise InputError("The chosen results hold no numbers. Choose other columns.")
    held = states.state_columns(plan) if mapping.gaps == "hold" else []
    counted_in = [name for name in columns if name not in held]
    notes += missing_values_note(table, counted_in, ragged=mapping.columns_are != "measures")
    labels = _scenario_labels(plan, stem)
    places = list(_places(plan, labels))
    units = {name: table.unit(place.column) for place in places for name in place.measure.names}
    if mapping.kind == Kind.PER_REPLICATION:
        _, *sides = zip(*places, strict=True)
        owners, titles, runs = map(_stacked, sides)
        values = np.concatenate([table[name].numbers for name in columns])
        is_ragged = mapping.columns_are != "measures" or not (plan.run or len(labels.names) > 1)
        padding = np.concatenate([table[name].blank for name in columns]) if is_ragged else None
        results = Results(owners, titles, runs, values, units, padding)
        found = results.measures(notes, may_be_sorted=True)
    else:
        found = _as_measures(plan, _series(plan, layout, places, notes), units)
    # The column that names the scenarios is a factor too, where others cross it.
    is_crossed = plan.factors and len(table.groups(mapping.scenario or "")) < len(labels.names)
    factors = filter(None, [mapping.scenario if is_crossed else "", *plan.factors])
    levels = factor_levels(table, labels, list(factors))
    constants = factor_levels(table, labels, _constant_columns(plan, labels, bool(is_crossed)))
    built = [
        Scenario(
            name,
            own,
            levels.get(name, {}),
            responses=tuple(own) * layout.are_responses,
            seeded=bool(plan.seed),
            constants=constants.get(name, {}),
        )
        for name, own in found.items()
    ]
    # One run may be one of many files, whose shares mean something only together.
    is_study = mapping.kind != Kind.PER_REPLICATION and len(plan.runs()) > 1
    notes += unserved_notes(built) if is_study else []
    return built


def _constant_columns(plan: Plan, scenarios: Labels, is_crossed: bool) -> list[str]:
    """Those that might be factors, had they varied. Inputs stand before the run or the time."""
    table, columns = plan.table, [name for name in plan.free if name != plan.end_column]
    if len(table) < 2 * len(scenarios.names):  # in a single row, everything is constant
        columns = [name for name in columns if len(table[name].groups) == 1]
    elif plan.mapping.columns_are == "measures":
        first = min(
            (table.places.get(name, 0) for name in (plan.run, plan.time) if name), default=0
        )
        columns += [n for n in plan.measures if plan.place(n) < first and n not in plan.stated]
    naming = [] if is_crossed else filter(None, [plan.mapping.scenario])
    return [*naming, *plan.held(columns, scenarios.groups)]


def _scenario_labels(plan: Plan, stem: str) -> Labels:
    table, scenario = plan.table, plan.mapping.scenario or ""
    named, blocks = table.labels(scenario, stem), [plan.blocks] if plan.blocks else []
    varying = [n for n in plan.factors if len(table.groups(scenario, n)) > len(named.groups)]
    if not varying and not blocks:
        return named
    if len(varying) == 1 and not scenario and not blocks and table[varying[0]].is_text:
        return table.labels(varying[0]).renamed(lambda level: level or "(blank)")
    parts = [table.labels(name).renamed(f"{name}=".__add__) for name in varying]
    return joined([*[named] * bool(scenario), *parts, *blocks], ", ")


def factor_levels(table: Table, scenarios: Labels, factors: Sequence[str]) -> dict[str, Levels]:
    levels: dict[str, Levels] = {name: {} for name in scenarios.names}
    for factor in factors:
        cells = table[factor].cells(scenarios.groups.first_rows)
        numbers = [parse_number(cell, table.saved_as.decimal or ".") for cell in cells]
        for scenario, cell, number in zip(scenarios.names, cells, numbers, strict=True):
            if cell:
                levels[scenario][factor] = number if math.isfinite(number) else names.clean(cell)
    return levels


def _places(plan: Plan, scenario: Labels) -> Iterator[_Place]:
    table, mapping, columns = plan.table, plan.mapping, plan.measures
    replication = _replication_labels(plan)
    for column, parts in zip(columns, names.as_replications(columns), strict=True):
        if mapping.columns_are == "replications":
            own = Labels.same(parts[1], len(table))
            own = joined([replication, own], "-") if plan.run else own
            yield _Place(column, scenario, _measure_labels(plan, parts[0]), own)
        elif mapping.columns_are == "scenarios":
            own = Labels.same(column, len(table))
            own = joined([scenario, own], ": ") if len(scenario.names) > 1 else own
            yield _Place(column, own, _measure_labels(plan, ""), replication)
        else:
            measure = plan.parts().renamed(partial(plan.measure_name, column=column))
            yield _Place(column, scenario, measure, replication)


def _measure_labels(plan: Plan, name: str) -> Labels:
    return plan.parts().renamed(lambda part: ": ".join(filter(None, [part, name])) or "Value")


def _replication_labels(plan: Plan) -> Labels:
    if plan.run or plan.mapping.kind != Kind.PER_REPLICATION:
        return plan.replications()
    limits.check_series(int(plan.series().sizes.max()))
    return sequences.numbered(sequences.occurrences(plan.series().codes))


def _stacked(parts: Sequence[Labels]) -> Labels:
    """The labels of one column after another."""
    if len(parts) == 1:
        return parts[0]
    known: dict[str, int] = {}
    codes = []
    for part in parts:
        own = [known.setdefault(name, len(known)) for name in part.names]
        codes.append(np.array(own, dtype=np.int32)[part.groups.codes])
    return Labels(Groups.of(np.concatenate(codes)), list(known))


def _series(plan: Plan, layout: Layout, places: Sequence[_Place], notes: list[str]) -> _Runs:
    table, groups = plan.table, plan.runs()
    limits.check_series(len(groups) * len(places))
    ordered = _in_order(plan, groups, notes)
    has_states = plan.time and states.state_columns(plan)
    ends = states.end_times(plan) if has_states else [math.nan] * len(groups)
    runs: _Runs = defaultdict(list)
    instants, once, of_customers = 0, _once_a_step(plan, notes), _of_customers(plan)
    for place in places:
        keys = (p.at(groups.first_rows) for p in (place.scenario, place.measure, place.replication))
        for scenario, measure, label, (rows, times), end in zip(*keys, ordered, ends, strict=True):
            values = table[place.column].numbers[rows]
            is_state = states.is_state(plan, place.column, measure)
            if place.column in once:
                steps = table[plan.time or plan.sequence].numbers[rows]
                values, times = _only(stretch_starts(steps), values, times)
            if is_state and times is not None and plan.mapping.gaps == "skip" and end >= times[-1]:
                values, times, end = states.without_gaps(values, times, end)
            if not (finite := np.isfinite(values)).all():
                values, times = _only(finite, values, times)
            if is_state and times is not None and len(times):
                if place.column in layout.zero_at_start and times[0] > 0:
                    values, times = np.append(0.0, values), np.append(0.0, times)
                if times[0] == end and len(groups) > 1:
                    instants += 1
                    continue
            if len(values):
                kind = Kind.TIME_PERSISTENT if is_state else Kind.TALLY
                run = make_run(label, values, times, kind, end)
                if isinstance(run, Tally) and place.column in of_customers:
                    run = replace(run, unserved=len(finite) - len(values))
                runs[scenario, measure].append(run)
    if layout.zero_at_start:
        _add_untouched(runs)
    if plan.mapping.gaps == "skip":
        notes.append(lost(_GAPS_CUT))
    if instants:
        count = counted(instants, "replication")
        notes.append(lost(f"Left out {count} of a state that lasts no time."))
    return runs


def _of_customers(plan: Plan) -> list[str]:
    """The results in which a blank is a customer who was never served.

    It is not so where columns end early, or where each kind of event fills a column of its own.
    """
    if plan.mapping.columns_are != "measures":
        return []
    known = ((name, np.isfinite(plan.table[name].numbers)) for name in plan.measures)
    gapped = {name: seen for name, seen in known if not seen.all()}
    is_listed = plan.run or plan.time or plan.sequence or len(plan.measures) == 1
    return [
        name
        for name, seen in gapped.items()
        if (is_listed or (seen[1:] > seen[:-1]).any())
        and not any((other & ~seen).any() and not (other & seen).any() for other in gapped.values())
        and seen.mean() >= _FEWEST_SERVED
    ]


def _once_a_step(plan: Plan, notes: list[str]) -> list[str]:
    """A model's own result is written on each agent's row, and would count once for each."""
    table, step, rows = plan.table, plan.time or plan.sequence, plan.probe()
    times = table[step].numbers[rows] if step else np.empty(0)
    if len(np.unique(times)) >= 0.8 * len(times) or not structure.are_even(np.sort(times)):
        return []
    steps = plan.runs().crossed(table[step].groups)
    held = plan.held(plan.measures, steps)
    notes += [f"Counted {listed(held)} once a step, since all its rows repeat it."] * bool(held)
    return held


def _add_untouched(runs: _Runs) -> None:
    """A state that starts at 0 and never changes has no row, but its replication counts."""
    ends: dict[str, dict[str, float]] = defaultdict(dict)
    for (scenario, _), own in runs.items():
        ends[scenario] |= {run.label: run.end for run in own if isinstance(run, Steps)}
    for (scenario, _), own in runs.items():
        if isinstance(own[0], Steps):
            absent = ends[scenario].keys() - {run.label for run in own}
            own += [Steps(n, np.zeros(1), np.zeros(1), ends[scenario][n]) for n in absent]


def _as_measures(plan: Plan, runs: _Runs, units: dict[str, str]) -> Measures:
    found: dict[str, dict[str, Measure]] = defaultdict(dict)
    for (scenario, name), own in runs.items():
        own.sort(key=lambda run: names.natural_order(run.label))
        time_unit = "" if own[0].times is None else plan.mapping.time_unit or ""
        found[scenario][name] = SeriesMeasure(tuple(own), units[name], time_unit)
        if plan.mapping.kind == CUMULATIVE:
            labels, lasts = zip(*((run.label, run.values[-1]) for run in own), strict=True)
            found[scenario][name] = ReplicationMeasure(labels, np.array(lasts), units[name])
    return dict(found)


def _only(kept: np.ndarray, values: Floats, times: Floats | None) -> tuple[Floats, Floats | None]:
    return values[kept], None if times is None else times[kept]


def _in_order(plan: Plan, groups: Groups, notes: list[str]) -> list[tuple[Rows, Floats | None]]:
    """Each run's rows and times. Times that only number the observations are dropped."""
    if not (name := plan.time or plan.order):
        return [(rows, None) for rows in groups.rows]
    clock = plan.table[name].numbers
    ordered: list[tuple[Rows, Floats | None]] = []
    only_numbers, was_sorted = not (plan.mapping.time_unit or states.state_columns(plan)), False
    for rows in groups.rows:
        times = clock[rows]
        if (times[1:] < times[:-1]).any():
            positions = np.arange(rows.start, rows.stop) if isinstance(rows, slice) else rows
            # In a log with the newest row first, the first row of an instant is its last change.
            is_reversed = (times[1:] <= times[:-1]).all()
            rows = positions[::-1] if is_reversed else positions[np.argsort(times, kind="stable")]
            times, was_sorted = clock[rows], True
        only_numbers = only_numbers and times[0] == 1 and bool((np.diff(times) == 1).all())
        ordered.append((rows, times))
    if was_sorted:
        notes.append("The rows were not in order, and were sorted.")
    return [(rows, None) for rows, _ in ordered] if only_numbers or not plan.time else ordered
