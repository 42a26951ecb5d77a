"""First-come, first-served queues, simulated."""

import heapq

import numpy as np

from analysis.data.runs import Steps
from analysis.numeric import Floats


def single_server_waits(gaps: Floats, services: Floats, backlog: Floats | float = 0.0) -> Floats:
    """Lindley's recursion along the last axis. `backlog` is the work found by the first arrival.

    gaps[i] is the time from arrival i - 1 to arrival i.
    """
    walk = np.zeros_like(services)
    np.cumsum(services[..., :-1] - gaps[..., 1:], axis=-1, out=walk[..., 1:])
    return walk - np.minimum(np.minimum.accumulate(walk, axis=-1), -backlog)


def multi_server_waits(arrivals: Floats, services: Floats, servers: int) -> Floats:
    """Waits in one line that feeds several servers."""
    free_at, waits = [0.0] * servers, []
    for arrival, service in zip(arrivals.tolist(), services.tolist(), strict=True):
        start = max(arrival, free_at[0])
        heapq.heapreplace(free_at, start + service)
        waits.append(start - arrival)
    return np.array(waits)


def queue_length(label: str, arrivals: Floats, waits: Floats, end: float) -> Steps:
    """The number waiting, from time 0 to `end`."""
    joined = arrivals[waits > 0]
    times = np.concatenate([[0.0], joined, joined + waits[waits > 0]])
    changes = np.concatenate([[0.0], np.ones(len(joined)), -np.ones(len(joined))])
    order = np.argsort(times, kind="stable")
    order = order[times[order] <= end]
    return Steps(label, np.cumsum(changes[order]), times[order], end)
