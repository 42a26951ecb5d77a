"""Runs the checks in turn, and holds the small ones."""

import numpy as np

from analysis.data.measures import Kind
from analysis.errors import InputError
from analysis.readers.mapper import clock, identity, states, structure
from analysis.readers.mapper.checks import drift, pooling
from analysis.readers.mapper.plan import Answers, Plan
from analysis.readers.overrides import Role
from analysis.readers.wording import quoted

_MARKERS = (-1, -99, -999, -9999, -99999)
_EVENT_LOG = (
    "This is a log with a row for each event, which holds no results. Export a row for each "
    "customer, with its arrival, start and end times, or a row for each replication."
)


def refuse_event_log(plan: Plan) -> None:
    """Who, what and when, with nothing measured."""
    table = plan.table.take(plan.probe())
    kinds = [n for n in table.columns if table[n].is_text and 1 < len(table[n].groups) <= 30]
    is_stated = Role.RESULT in plan.closed or plan.measures or plan.mapping.differences
    if is_stated or not kinds or len(table) < 6:
        return
    numbers = [n for n in plan.free_numbers if not identity.is_identifier(table, n, slice(None))]
    rising = [n for n in numbers if structure.rising_share(table[n].numbers) >= 0.95]
    rising = [n for n in rising if structure.are_event_times(structure.finite(table[n].numbers))]
    times = clock.stamp_columns(table, numbers, slice(None)) or rising
    dated = [name for name in plan.free if table[name].is_stamps and name not in numbers]
    if len(times) + len(dated) != (not plan.time):
        return
    others = [name for name in numbers if name not in times[:1] and len(table[name].groups) > 1]
    if not all(identity.names_an_entity(n) or structure.is_counter(table[n]) for n in others):
        return
    for events in (table[kind].groups for kind in kinds):
        is_mixed = 2 * len(events) <= len(table) and not events.in_blocks
        # Each entity has several events, and hardly any of them twice.
        things = [table[name].groups for name in others]
        things = [own for own in things if len(own.crossed(events)) >= 0.95 * len(table)]
        if is_mixed and sum(1.5 <= len(table) / len(own) <= 12 for own in things) == len(others):
            raise InputError(_EVENT_LOG)


def check_reading(plan: Plan) -> None:
    """One question at a time: its answer may well settle the next."""
    for check in (
        _marked_as_missing,
        pooling.held_results,
        pooling.pooled_groups,
        pooling.chosen_settings,
        drift.drifting_replications,
        _odd_clock,
    ):
        if not plan.is_asking:
            check(plan)


def _marked_as_missing(plan: Plan) -> None:
    """Scripts write -1 or -999 for what never happened."""
    rows, passed = plan.sample(), states.state_columns(plan)
    for name in (name for name in plan.results if name not in passed):
        levels = np.unique(structure.finite(plan.table[name].numbers[rows]))
        is_marked = len(levels) > 5 and levels[0] in _MARKERS and levels[1] >= 0
        if is_marked and (levels[0] < -1 or levels[1] > 1 or not structure.are_whole(levels)):
            seen = f"{quoted(name)} is never negative, except where it is exactly {levels[0]:g}."
            answers: Answers = {"Yes, count it": {"accepted": ("markers",)}}
            answers["No, it means missing"] = {"missing": (*(plan.given.missing or ()), levels[0])}
            plan.ask(f"marker {name}", f"{seen} Is that a real value?", answers)
            return


def _odd_clock(plan: Plan) -> None:
    table, name, runs = plan.table, plan.time, plan.runs()
    if not name or name in plan.stated or plan.mapping.kind != Kind.TALLY or plan.mapping.states:
        return
    times = table[name].numbers[plan.probe()]
    count = len(levels := np.unique(times))
    is_few = count <= 5 and len(runs) * 5 >= len(table)
    is_picked = count <= 12 and len(runs) > 1 and not structure.are_even(levels)
    is_unordered = 0.3 < structure.rising_share(times) < 0.7 and abs(structure.trend(times)) < 0.5
    if count > 1 and len(table) >= 12 and (is_few or is_picked):
        if len(table[name].groups) == count and times.min() > 1:
            seen = f"takes only {count} values, the same in every run"
            plan.ask_role("few-times", name, seen, Role.TIME, Role.PARAMETER)
    elif not plan.run and len(times) > 7 and is_unordered:
        plan.ask_role("unordered", name, "goes up and down from row to row", Role.TIME, Role.RESULT)
