"""First-come, first-served queues: simulation and theory."""

import heapq
import math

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


def mmc_wait(arrival_rate: float, mean_service: float, servers: int = 1) -> float:
    """The steady-state mean wait in an M/M/c queue, by Erlang's C formula."""
    work = arrival_rate * mean_service
    busy = work**servers / math.factorial(servers) / (1 - work / servers)
    waiting = busy / (busy + sum(work**k / math.factorial(k) for k in range(servers)))
    return waiting * mean_service / (servers - work)


def mg1_wait(arrival_rate: float, mean_service: float, variation: float) -> float:
    """Pollaczek and Khinchine's mean wait; `variation` is the service time's sd over its mean."""
    load = arrival_rate * mean_service
    return load * mean_service * (1 + variation**2) / (2 * (1 - load))
