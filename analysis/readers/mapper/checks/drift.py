"""Finds results that depend on their place in the table."""

import numpy as np

from analysis.data.measures import Kind
from analysis.readers.mapper import clock, structure
from analysis.readers.mapper.plan import Answers, Plan, as_role
from analysis.readers.overrides import CUMULATIVE, Role
from analysis.readers.wording import listed, suspect


def drifting_replications(plan: Plan) -> None:
    """Independent replications do not follow on from one another."""
    m, series = plan.mapping, plan.series()
    if m.kind != Kind.PER_REPLICATION or plan.given.kind or plan.restarts:
        return
    probes = plan.probes(series)
    columns = {name: plan.probed(name, probes) for name in plan.results}
    firsts = (runs[0] for runs in columns.values())
    is_sorted = any(len(set(own)) > 2 and structure.rising_share(own) in (0, 1) for own in firsts)
    drifting = [name for name, runs in columns.items() if plan.run and _drifts(runs)]
    if len(drifting) < len(columns):  # a running mean and its limits may stand beside the results
        drifting = [name for name in drifting if not _is_running("mean", columns[name][0])]
    if 2 * len(drifting) < len(columns):
        drifting = [name for name, runs in columns.items() if _jumps(runs[0])]
    if drifting and not is_sorted:
        as_one_run = {"kind": Kind.TALLY.value, "replication": ""}
        plan.ask(
            f"drift {drifting[0]}",
            f"{listed(drifting, 2)} drifts or jumps from one replication to the next, as when "
            "scenarios are mixed or statistics were not reset. Is each row an independent run?",
            {"Yes": {"kind": m.kind}, "No, they are stages of one run": as_one_run},
        )


def running_averages(plan: Plan) -> None:
    """The mean of a running average counts the first customers many times over."""
    if plan.mapping.kind or plan.runs().one_row_each or plan.is_asking:
        return
    probes = plan.probes()[:3]
    values = {name: plan.probed(name, probes) for name in plan.results}
    running = [name for name in values if all(_is_running(name, own) for own in values[name])]
    if running:  # beside one that is plain to see, less is proof enough
        running = [n for n in values if n in running or all(map(_calms_down, values[n]))]
    runs = (own for each in values.values() for own in each)
    is_total = all(len(own) > 8 and structure.rising_share(own) == 1 for own in runs)
    what, running = ("total", plan.results) if is_total else ("average", running)
    if 2 * len(running) >= len(plan.results):
        others = [name for name in plan.measures if name not in running and name in plan.results]
        answers: Answers = {"No, every row counts": {"accepted": ("running",)}}
        answers["Yes, take every result's last value"] = {"kind": CUMULATIVE}
        if others:
            answers["Yes, and read only those"] = as_role(Role.IGNORE, *others, kind=CUMULATIVE)
            answers["Yes, leave those out"] = as_role(Role.IGNORE, *running)
        seen = f"The values of {listed(running, 3)} look like a running {what}"
        plan.ask(f"running {running[0]}", f"{seen}, since the start of the run. Are they?", answers)
    elif running:
        seen = f"{listed(running)} seems a running average"
        plan.note(suspect(f"{seen}, whose mean overweights the start."))


def _is_running(name: str, values: np.ndarray) -> bool:
    values = np.trim_zeros(structure.finite(values), "f")
    is_named = clock.names_an_average(name) or name.startswith(("E[", "E("))
    if len(values) < 8 or structure.are_whole(values) or not (is_named or len(values) > 30):
        return False
    is_smooth = structure.serial_correlation([values])[0] > 0.6
    if is_named and (clock.names_a_running_value(name) or not clock.names_an_average(name)):
        return is_smooth
    # It moves by chance to the end, but less and less: each value is one more in many.
    first, second, _, last = (own.mean() for own in np.array_split(np.abs(np.diff(values)), 4))
    fades = 1.5 * last < second < first / 1.5 and (is_named or second < 3.5 * last < first)
    wavers = 0.05 < structure.rising_share(values[len(values) // 2 :]) < 0.95
    return bool(is_smooth and fades and wavers)


def _calms_down(values: np.ndarray) -> bool:
    early, late = np.array_split(np.abs(np.diff(structure.finite(values))), 2)
    return len(late) > 3 and 0 < 3 * late.mean() < early.mean()


def _drifts(scenarios: list[np.ndarray]) -> bool:
    count = len(scenarios[0])  # with common seeds, the others add no evidence
    return count >= 15 and structure.serial_correlation(scenarios)[0] > max(0.6, 3.3 / count**0.5)


def _jumps(values: np.ndarray) -> bool:
    """Whether they fall into two distant clusters, which come in blocks or by turns."""
    levels, count = np.unique(values), len(values)
    if count < 10 or 2 * len(levels) <= count or not np.isfinite(levels).all():
        return False
    gaps = np.diff(levels)
    is_low = values <= levels[gaps.argmax()]
    fewer = int(min(is_low.sum(), count - is_low.sum()))
    is_wide = gaps.max() > max(0.25, 5 / count) * np.ptp(levels)
    periods = range(2, min(count // 4, 12) + 1)
    is_periodic = any((is_low[period:] == is_low[:-period]).all() for period in periods)
    is_in_blocks = np.count_nonzero(np.diff(is_low)) <= 1 + (count >= 15)
    return bool(is_wide and fewer > 3 and (is_periodic or is_in_blocks))
