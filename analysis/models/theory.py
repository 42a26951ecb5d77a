"""The steady state of the classic queues, from their rates."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from analysis.errors import InputError
from analysis.numeric import check_positive, whole_number

LARGEST = 100_000  # servers, or places


@dataclass(frozen=True)
class Queue:
    """Times are in the rates' unit, and concern the customers who get in."""

    wait: float
    service: float
    throughput: float
    servers: int
    lost: float = 0.0  # the share of arrivals that find it full

    @property
    def figures(self) -> dict[str, float]:
        stay = self.wait + self.service
        return {
            "Wait in queue": self.wait,
            "Time in system": stay,
            "Number in queue": self.throughput * self.wait,
            "Number in system": self.throughput * stay,
            "Utilisation": self.throughput * self.service / self.servers,
            **({"Share turned away": self.lost} if self.lost else {}),
        }


def _work(
    arrival_rate: float, service_rate: float, servers: int, must_settle: bool = True
) -> float:
    check_positive(arrival_rate, "The arrival rate")
    check_positive(service_rate, "The service rate")
    if whole_number(servers, "The number of servers") > LARGEST:
        raise InputError(f"There may be at most {LARGEST:,} servers.")
    check_positive(work := arrival_rate / service_rate, "The arrival rate over the service rate")
    if must_settle and work >= servers:
        raise InputError(
            f"This queue is unstable: {arrival_rate:g} arrive for every {servers * service_rate:g} "
            "that can be served, so it grows without end and has no steady state. Check that both "
            "are rates, in one unit, and not mean times."
        )
    return work


def _chances(work: float, servers: int, most: int) -> np.ndarray:
    """Of 0 to `most` in the system, where no more may enter."""
    steps = math.log(work) - np.log(np.minimum(np.arange(1, most + 1), servers))
    return scipy.special.softmax(np.append(0, np.cumsum(steps)))


def mmc(arrival_rate: float, service_rate: float, servers: int = 1) -> Queue:
    """By Erlang's C formula."""
    work = _work(arrival_rate, service_rate, servers)
    blocked = float(_chances(work, servers, servers)[-1])
    waiting = blocked / (1 - work / servers * (1 - blocked))
    return Queue(waiting / service_rate / (servers - work), 1 / service_rate, arrival_rate, servers)


def mmck(arrival_rate: float, service_rate: float, servers: int, capacity: int) -> Queue:
    """`capacity` counts those in service too."""
    work = _work(arrival_rate, service_rate, servers, must_settle=False)
    if whole_number(capacity, "The capacity, with those in service,", servers) > LARGEST:
        raise InputError(f"The capacity may be at most {LARGEST:,}. Use M/M/c for no limit.")
    chances = _chances(work, servers, capacity)
    entering = arrival_rate * float(chances[:-1].sum())
    waiting = float(chances[servers:] @ np.arange(capacity - servers + 1))
    return Queue(waiting / entering, 1 / service_rate, entering, servers, float(chances[-1]))


def mg1(arrival_rate: float, service_rate: float, service_sd: float) -> Queue:
    """By Pollaczek and Khinchine's formula."""
    load = _work(arrival_rate, service_rate, 1)
    if service_sd:
        check_positive(service_sd, "The standard deviation of a service")
    squares = math.hypot(1 / service_rate, service_sd)
    wait = arrival_rate * squares * squares / (2 * (1 - load))
    return Queue(wait, 1 / service_rate, arrival_rate, 1)
