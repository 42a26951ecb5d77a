"""The steady state of the classic queues, from their rates."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from analysis.data.clocks import SECONDS_IN, conversion
from analysis.errors import InputError
from analysis.judging.work import Theory
from analysis.numeric import check_positive, whole_number

LARGEST = 100_000  # servers, or places
MMC, MMCK, MG1 = "M/M/c", "M/M/c/K", "M/G/1"
ARRIVALS, SERVICE, SERVERS, CAPACITY, SPREAD = "arrivals", "service", "servers", "capacity", "sd"
INPUTS = {
    MMC: (ARRIVALS, SERVICE, SERVERS),
    MMCK: (ARRIVALS, SERVICE, SERVERS, CAPACITY),
    MG1: (ARRIVALS, SERVICE, SPREAD),
}
NAMES = {
    ARRIVALS: "arrival rate",
    SERVICE: "service rate",
    SERVERS: "number of servers",
    CAPACITY: "capacity",
    SPREAD: "standard deviation of service time",
}
MEAN_NAMES = {ARRIVALS: "mean time between arrivals", SERVICE: "mean service time"}
TIMES = "Wait in queue", "Time in system"
SHARES = "Utilisation", "Share turned away"
FIGURES = (*TIMES, "Number in queue", "Number in system", *SHARES)
Levels = Mapping[str, float | str]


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
        numbers = self.throughput * self.wait, self.throughput * stay
        busy = self.throughput * self.service / self.servers
        return dict(zip(FIGURES, (self.wait, stay, *numbers, busy, self.lost), strict=True))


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
            "that can be served, so it grows without end and has no steady state. Check which "
            "are rates and which are mean times, and that they have one unit."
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


def name_of(theory: Theory, part: str) -> str:
    return (MEAN_NAMES if part in theory.means else NAMES)[part]


def _inputs(theory: Theory, levels: Levels) -> dict[str, float]:
    values = {}
    for part in INPUTS[theory.queue]:
        if (given := theory.inputs.get(part)) is None:
            raise InputError(f"Give the {name_of(theory, part)}.")
        if isinstance(value := levels.get(given, "") if isinstance(given, str) else given, str):
            raise InputError(
                f"This scenario has no number for the factor {given}. Give it one on Upload, or "
                f"type the {name_of(theory, part)}."
            )
        values[part] = value
    return values


def queue_of(theory: Theory, levels: Levels) -> Queue:
    """For the scenario that has these levels of the factors."""
    values = _inputs(theory, levels)
    for part in sorted(values.keys() & {SERVERS, CAPACITY}):
        values[part] = whole_number(values[part], f"The {NAMES[part]}")
    for part in theory.means:
        check_positive(values[part], f"The {MEAN_NAMES[part]}")
        values[part] = 1 / values[part]
    formulas: dict[str, Callable[..., Queue]] = {MMC: mmc, MMCK: mmck, MG1: mg1}
    return formulas[theory.queue](*values.values())


def predicted(theory: Theory, levels: Levels, measure: str, unit: str) -> float:
    """A measure's mean, in its own unit."""
    figure, unit = theory.figures[measure], unit.casefold()
    value = queue_of(theory, levels).figures[figure]
    if figure in TIMES and theory.unit:
        if unit not in SECONDS_IN:
            raise InputError(
                f"The files give {measure} no unit of time to convert {theory.unit} to. Give the "
                "queue's times in the model's own unit."
            )
        value *= conversion(theory.unit, unit)
    if not math.isfinite(value):
        raise InputError("The queue's figures are too large to work out. Check its times.")
    return value * 100 if figure in SHARES and unit in ("%", "percent") else value


def described(theory: Theory, levels: Levels) -> str:
    """Such as "M/M/2 theory (arrival rate 0.8, mean service time 2)"."""
    values, queue = _inputs(theory, levels), theory.queue
    for letter, part in (("c", SERVERS), ("K", CAPACITY)):
        queue = queue.replace(letter, f"{values.pop(part, 0):g}")
    said = ", ".join(f"{name_of(theory, part)} {value:.6g}" for part, value in values.items())
    return f"{queue} theory ({said}{f', in {theory.unit}' if theory.unit else ''})"
