"""How long a logged state lasts: to the end of its run, and not where it is missing."""

from collections.abc import Sequence

import numpy as np

from analysis.data.measures import Kind
from analysis.numeric import Floats
from analysis.readers.mapper.plan import Plan
from analysis.readers.tables.labels import Groups
from analysis.readers.wording import listed

_LONG_SILENCE = 3  # times the longest that any run went without a change


def is_state(plan: Plan, column: str, measure: str) -> bool:
    states = plan.mapping.states
    if states is None:
        return plan.mapping.kind == Kind.TIME_PERSISTENT
    return column in states or measure in states


def state_columns(plan: Plan) -> list[str]:
    parts = plan.parts().names
    return [
        column
        for column in plan.measures
        if any(is_state(plan, column, plan.measure_name(part, column)) for part in parts)
    ]


def guess_extents(plan: Plan) -> None:
    columns = state_columns(plan)
    if not columns or not plan.time:
        return
    if plan.mapping.gaps is None:
        _guess_gaps(plan, columns)
    if plan.mapping.end_time is None and plan.mapping.ends is None:
        _guess_ends(plan, columns)


def _guess_gaps(plan: Plan, columns: Sequence[str]) -> None:
    table, firsts = plan.table, plan.runs().first_rows
    missing = {name: ~np.isfinite(table[name].numbers) for name in columns}
    broken = [name for name, rows in missing.items() if rows.sum() > rows[firsts].sum()]
    if not broken:
        return
    filled = np.any([np.isfinite(table[n].numbers) for n in plan.measures], axis=0)
    # A log of several things leaves blank the ones that did not change.
    is_unlogged = all(
        missing[name].mean() > 0.15 and (table[name].blank & filled)[missing[name]].all()
        for name in broken
    )
    if is_unlogged:
        plan.settle(gaps="hold")
        plan.note(f"A blank in {listed(broken, 3)} was read as no change.")
        return
    plan.ask(
        f"gaps {broken[0]}",
        f"{listed(broken, 3)} has no value in some rows. What was it until the next value?",
        {"Unknown: leave that time out": {"gaps": "skip"}, "Unchanged": {"gaps": "hold"}},
    )


def _last_times(plan: Plan) -> tuple[Groups, Floats, Floats]:
    """The replications, the last time of each, and the last time of each one's scenario."""
    times = plan.table[plan.time].numbers
    if plan.end_column:
        times = np.fmax(times, plan.table[plan.end_column].numbers)
    scenarios = plan.scenarios()
    replications = scenarios.crossed(plan.replications().groups)
    own = np.array([times[rows].max() for rows in replications.rows])
    owners, common = scenarios.codes_at(replications.first_rows), np.full(len(scenarios), -np.inf)
    np.maximum.at(common, owners, own)
    return replications, own, common[owners]


def _guess_ends(plan: Plan, columns: Sequence[str]) -> None:
    if plan.end_column:
        plan.settle(ends="apart")
        return
    replications, own, common = _last_times(plan)
    times = plan.table[plan.time].numbers
    silences, has_changes = common - own, replications.sizes > 1
    gaps = [np.diff(np.sort(times[rows])) for rows in plan.probes(replications)]
    longest = max(each.max(initial=0) for each in gaps)
    stop_early = sum(map(len, gaps)) >= 10 and any(silences[has_changes] > _LONG_SILENCE * longest)
    if stop_early or (silences.any() and _have_closing_rows(plan, columns)):
        plan.settle(ends="apart")
        plan.note("The replications stop at different times, so each ends at its own last row.")
        return
    plan.note(
        "The runs are taken to end at the last time in their scenario. If they went on longer, "
        "set the end time in the column mapping."
    )
    short = int(np.argmax(silences))
    plan.ask(
        "ends",
        f"One replication's last row is at time {own[short]:g}, and another's at "
        f"{common[short]:g}. Did they all run equally long?",
        {"Yes": {"ends": "together"}, "No, each ends at its last row": {"ends": "apart"}},
        is_open=bool(np.mean(silences / (common - times[replications.first_rows].min())) > 0.1),
    )


def _have_closing_rows(plan: Plan, columns: Sequence[str]) -> bool:
    """Whether each run's last row changes nothing, and so is only there to mark the end."""
    runs = plan.runs()
    if runs.sizes.min() < 2:
        return False
    closing, changing = [], []
    for rows in runs.rows[:50]:
        tails = np.array([plan.table[name].numbers[rows][-100:] for name in columns])
        changes = np.count_nonzero(np.diff(tails), axis=0) > 0
        closing.append(not changes[-1])
        changing += changes[:-1].tolist()
    return all(closing) and sum(changing) >= 0.8 * len(changing)


def end_times(plan: Plan) -> list[float]:
    """For each run. A state holds to the end, whichever measure was logged then."""
    runs = plan.runs()
    if plan.mapping.end_time is not None:
        return [float(plan.mapping.end_time)] * len(runs)
    replications, own, common = _last_times(plan)
    if plan.mapping.ends == "apart":  # one with no change has no last row to go by
        common = own if plan.end_column else np.where(replications.sizes > 1, own, common)
    return common[replications.codes_at(runs.first_rows)].tolist()


def without_gaps(values: Floats, times: Floats, end: float) -> tuple[Floats, Floats, float]:
    """Cuts out the stretches in which the state is missing, and closes up the time after them."""
    known = np.isfinite(values)
    lost = np.where(known, 0, np.diff(times, append=end))
    lost[: np.argmax(known)] = 0  # before the first value, the run has simply not begun
    closed = np.maximum.accumulate((times - np.cumsum(lost))[known])
    return values[known], closed, max(end - lost.sum(), closed.max(initial=-np.inf))
