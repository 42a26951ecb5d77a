"""Finds replications that depend on their place in the table."""

import numpy as np

from analysis.data.measures import Kind
from analysis.readers.mapper import structure
from analysis.readers.mapper.plan import Plan
from analysis.readers.wording import listed


def drifting_replications(plan: Plan) -> None:
    """Independent replications do not follow on from one another."""
    m, series = plan.mapping, plan.series()
    if m.kind != Kind.PER_REPLICATION or plan.given.kind or plan.restarts:
        return
    probes = plan.probes(series)
    columns = {name: plan.probed(name, probes) for name in plan.results}
    is_sorted = any(
        len(set(runs[0].tolist())) > 2 and structure.rising_share(runs[0]) in (0, 1)
        for runs in columns.values()
    )
    drifting = [name for name, runs in columns.items() if m.replication and _drifts(runs)]
    if len(drifting) < len(columns):  # a running mean and its limits may stand beside the results
        drifting = [name for name in drifting if not _settles(columns[name][0])]
    if 2 * len(drifting) < len(columns):
        drifting = [name for name, runs in columns.items() if _jumps(runs[0])]
    if drifting and not is_sorted:
        plan.ask(
            f"{listed(drifting, 2)} drifts or jumps from one replication to the next, as when "
            "scenarios are mixed or statistics were not reset. Is each row an independent run?",
            {
                "Yes": {"kind": Kind.PER_REPLICATION.value},
                "No, they are stages of one run": {"kind": Kind.TALLY.value, "replication": ""},
            },
        )


def _drifts(scenarios: list[np.ndarray]) -> bool:
    count = len(scenarios[0])  # with common seeds, the others add no evidence
    return count >= 15 and structure.serial_correlation(scenarios)[0] > max(0.6, 3.3 / count**0.5)


def _settles(values: np.ndarray) -> bool:
    early, late = np.array_split(np.abs(np.diff(structure.finite(values))), 2)
    return bool(early.mean() > 2.5 * late.mean())


def _jumps(values: np.ndarray) -> bool:
    """Whether they fall into two distant clusters, which come in blocks or by turns."""
    levels, count = np.unique(values), len(values)
    if count < 10 or 2 * len(levels) <= count or not np.isfinite(levels).all():
        return False
    gaps = np.diff(levels)
    is_low = values <= levels[gaps.argmax()]
    fewer = int(min(is_low.sum(), count - is_low.sum()))
    is_wide = gaps.max() > max(0.25, 5 / count) * np.ptp(levels)
    if not is_wide or fewer < 4:
        return False
    periods = range(2, min(count // 4, 12) + 1)
    is_periodic = any((is_low[period:] == is_low[:-period]).all() for period in periods)
    return bool(is_periodic or np.count_nonzero(np.diff(is_low)) <= 1 + (count >= 15))
