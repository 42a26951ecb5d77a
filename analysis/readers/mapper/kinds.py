"""Guesses whether rows are observations, changes of state or whole replications."""

from dataclasses import replace

import numpy as np

from analysis.measures import Kind
from analysis.readers.mapper import clock
from analysis.readers.mapper.plan import Plan
from analysis.readers.wording import quoted

_MOST_REPLICATIONS_UNLABELLED = 100
_SINGLE_RUN = (
    "Read the rows as observations from a single run. "
    "If each row is the result of a replication, choose per-replication."
)


def guess_kind(plan: Plan) -> None:
    m = plan.mapping
    if m.time and not m.replication and m.columns_are != "replications":
        _replications_from_restarts(plan, m.time)
    if m.kind is not None:
        return
    if m.time:
        times = plan.table[m.time].numbers[plan.probe()]
        kind = clock.timed_kind(plan.table, m.time, m.measures or (), plan.probe())
        is_numbering = np.array_equal(times, np.arange(1, len(times) + 1))
        plan.note(
            _SINGLE_RUN if is_numbering and len(plan.runs()) == 1 else _timed_note(plan, kind)
        )
    elif m.replication or m.columns_are == "replications":
        kind = Kind.PER_REPLICATION if plan.runs().one_row_each else Kind.TALLY
        if kind == Kind.TALLY and m.replication and plan.runs().sizes.max() < 10:
            plan.note("Rows that share a replication were read as observations of that run.")
    else:
        kind = _unlabelled_kind(plan)
    plan.settle(kind=kind.value)


def _replications_from_restarts(plan: Plan, time: str) -> None:
    if plan.is_one_replication or plan.given.replication is not None:
        return
    plan.restarts = clock.restarts(plan.table[time].numbers, plan.series())
    if plan.restarts:
        plan.mapping = replace(plan.mapping, replication=None)
        plan.note("Each time that the clock starts again was read as a new replication.")


def _timed_note(plan: Plan, kind: Kind) -> str:
    time = quoted(plan.mapping.time or "")
    if kind == Kind.TIME_PERSISTENT:
        return (
            f"Read as time-persistent: each value holds until the next {time}, and means are "
            "weighted by time. If the rows are separate observations, choose tally."
        )
    return (
        f"Read as a tally, with {time} as the time: every row counts equally. For a state that "
        "is logged when it changes, such as a queue length, choose time-persistent."
    )


def _unlabelled_kind(plan: Plan) -> Kind:
    """A short list with no sign of order is most likely the results of replications."""
    if plan.is_one_replication:
        return Kind.TALLY
    rows = plan.probe()
    columns = (plan.table[name].numbers[rows] for name in plan.mapping.measures or ())
    is_short = plan.runs().sizes.max() <= _MOST_REPLICATIONS_UNLABELLED
    if is_short and not plan.has_entities and not any(map(_is_correlated, columns)):
        plan.note(
            "Read each row as the result of one independent replication. "
            "If the rows are observations from a single run, choose tally."
        )
        return Kind.PER_REPLICATION
    plan.note(_SINGLE_RUN)
    return Kind.TALLY


def _is_correlated(values: np.ndarray) -> bool:
    values = values[np.isfinite(values)]
    if len(values) < 12 or values.min() == values.max():
        return False
    deviations = values / np.abs(values).max()
    deviations -= deviations.mean()
    return bool(
        deviations[1:] @ deviations[:-1] > 2.6 / len(values) ** 0.5 * deviations @ deviations
    )
