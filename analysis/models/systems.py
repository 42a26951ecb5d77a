"""The example models. Each builds its scenarios from a seed and its parameters."""

import math
from itertools import product
from typing import Any

import numpy as np
import scipy

from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure
from analysis.data.runs import Steps, Tally
from analysis.data.study import Scenario
from analysis.models import queues, theory
from analysis.numeric import Floats

WAIT, QUEUE, TIME_IN_SYSTEM = "Wait in queue", "Queue length", "Time in system"
MINUTES = "minutes"
BANK_CLERKS = 4
AR1_MEAN = 100.0
SETTLING_CUSTOMERS = 1000  # deleted by the models that report one value per replication


def _stream(seed: int, *place: int) -> np.random.Generator:
    return np.random.default_rng([seed, *place])


def _labels(count: int) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(count))


def _per_replication(values: list[float], unit: str) -> ReplicationMeasure:
    return ReplicationMeasure(_labels(len(values)), np.array(values), unit)


def _observed(label: str, arrivals: Floats, waits: Floats, end: float) -> tuple[Tally, Steps]:
    # A wait is recorded when it ends; rounding must not make those times run backwards.
    recorded = np.maximum.accumulate(arrivals + waits)
    return Tally(label, waits, recorded), queues.queue_length(label, arrivals, waits, end)


def _queue_measures(runs: list[tuple[Tally, Steps]]) -> dict[str, Measure]:
    return {
        WAIT: SeriesMeasure(tuple(waits for waits, _ in runs), MINUTES, MINUTES),
        QUEUE: SeriesMeasure(tuple(length for _, length in runs), "customers", MINUTES),
    }


def mm1(seed: int, load: float, queue: int, customers: int, replications: int) -> list[Scenario]:
    """One arrival a minute. Both scenarios see the same customers."""
    scenarios = []
    for name, service in (("Present server", load), ("Faster server", 0.9 * load)):
        runs = []
        for number, label in enumerate(_labels(replications)):
            gaps, work = _stream(seed, number).exponential(size=(2, queue + customers))
            gaps[: queue + 1 if queue else 0] = 0  # those waiting at time 0, and the one in service
            arrivals = np.cumsum(gaps)
            waits = queues.single_server_waits(gaps, work * service)
            runs.append(_observed(label, arrivals, waits, float(arrivals[-1])))
        # At one arrival a minute, Little's law makes the two means equal.
        truth = dict.fromkeys((WAIT, QUEUE), theory.mmc(1, 1 / service).wait) if service < 1 else {}
        scenarios.append(Scenario(name, _queue_measures(runs), true_means=truth))
    return scenarios


def bank(seed: int, arrivals: float, service: float, hours: int, days: int) -> list[Scenario]:
    """Opens empty, locks its doors after `hours`, and serves whoever is inside."""
    minutes, runs, served, closing = 60.0 * hours, [], [], []
    for number, label in enumerate(_labels(days)):
        rng = _stream(seed, number)
        times = np.sort(rng.uniform(0, minutes, max(1, rng.poisson(arrivals * minutes))))
        work = rng.exponential(service, len(times))
        waits = queues.multi_server_waits(times, work, BANK_CLERKS)
        closing.append(max(minutes, float((times + waits + work).max())))
        served.append(float(len(times)))
        runs.append(_observed(label, times, waits, closing[-1]))
    measures = _queue_measures(runs)
    measures["Customers served"] = _per_replication(served, "customers")
    measures["Closing time"] = _per_replication(closing, MINUTES)
    return [Scenario("Four clerks", measures, true_means={"Customers served": arrivals * minutes})]


def ar1(seed: int, phi: float, start: float, length: int, replications: int) -> list[Scenario]:
    runs = []
    for number, label in enumerate(_labels(replications)):
        noise = _stream(seed, number).standard_normal(length)
        deviations, _ = scipy.signal.lfilter([1], [1, -phi], noise, zi=[phi * (start - AR1_MEAN)])
        runs.append(Tally(label, AR1_MEAN + deviations))
    measures = {"Value": SeriesMeasure(tuple(runs))}
    return [Scenario("AR(1)", measures, true_means={"Value": AR1_MEAN})]


BEDS = "Beds in use"
MEAN_STAY = 30.0  # hours


def ward(
    seed: int, admissions: float, weekend: float, weeks: int, replications: int
) -> list[Scenario]:
    """Opens empty at midnight on a Monday, and has a bed for everyone."""
    hours, runs = 168.0 * weeks, []
    for number, label in enumerate(_labels(replications)):
        rng = _stream(seed, number)
        came = np.sort(rng.uniform(0, hours, rng.poisson(2 * admissions * hours)))
        daily = 1 - 0.7 * np.cos(2 * np.pi * (came - 2) / 24)
        came = came[rng.uniform(0, 2, len(came)) < daily * np.where(came % 168 < 120, 1, weekend)]
        stays = rng.gamma(2, MEAN_STAY / 2, len(came))
        runs.append(queues.queue_length(label, came, stays, hours))
    measures = {BEDS: SeriesMeasure(tuple(runs), "beds", "hours")}
    # Little's law holds over whole weeks.
    truth = admissions * (5 + 2 * weekend) / 7 * MEAN_STAY
    return [Scenario("Ward", measures, true_means={BEDS: truth})]


# Name, lines, servers on each line. Every design has the same total speed.
DESIGNS = (
    ("One fast server", 1, 1),
    ("Two servers, one line", 1, 2),
    ("Three servers, one line", 1, 3),
    ("Two servers, two lines", 2, 1),
)


def designs(
    seed: int, load: float, common: int, customers: int, replications: int
) -> list[Scenario]:
    scenarios = []
    for index, (name, lines, servers) in enumerate(DESIGNS):
        service, waiting, in_system = load * lines * servers, [], []
        for number in range(replications):
            rng = _stream(seed, number, 0 if common else index + 1)
            gaps, work = rng.exponential(size=(2, SETTLING_CUSTOMERS + customers))
            arrivals, work, waits = np.cumsum(gaps), work * service, np.empty_like(gaps)
            chosen = rng.integers(lines, size=len(gaps))
            for line in range(lines):
                here = chosen == line
                waits[here] = queues.multi_server_waits(arrivals[here], work[here], servers)
            waiting.append(float(waits[SETTLING_CUSTOMERS:].mean()))
            in_system.append(waiting[-1] + float(work[SETTLING_CUSTOMERS:].mean()))
        wait = theory.mmc(1 / lines, 1 / service, servers).wait
        measures = {
            TIME_IN_SYSTEM: _per_replication(in_system, MINUTES),
            WAIT: _per_replication(waiting, MINUTES),
        }
        truth = {TIME_IN_SYSTEM: wait + service, WAIT: wait}
        scenarios.append(Scenario(name, measures, true_means=truth))
    return scenarios


FACTORS = {"Arrival rate": (0.6, 0.8), "Service time": (0.8, 1.0), "Variability": (0.5, 1.0)}


def factorial(seed: int, customers: int, replications: int) -> list[Scenario]:
    """An M/G/1 queue with gamma service times, at every mix of two levels of three factors."""
    scenarios, count = [], SETTLING_CUSTOMERS + customers
    for index, levels in enumerate(product(*FACTORS.values())):
        rate, service, variation = levels
        means = []
        for number in range(replications):
            rng = _stream(seed, number, index)
            gaps = rng.exponential(1 / rate, count)
            work = rng.gamma(variation**-2, service * variation**2, count)
            means.append(float(queues.single_server_waits(gaps, work)[SETTLING_CUSTOMERS:].mean()))
        scenarios.append(
            Scenario(
                f"Rate {rate:g}, time {service:g}, cv {variation:g}",
                {WAIT: _per_replication(means, MINUTES)},
                factors=dict(zip(FACTORS, levels, strict=True)),
                true_means={WAIT: theory.mg1(rate, 1 / service, service * variation).wait},
            )
        )
    return scenarios


COST, SERVICE_LEVEL = "Cost an hour", "Answered in 20 s"
TALK_MINUTES, PROMPT_MINUTES, WAGE, LINE_RATE = 3.0, 1 / 3, 18.0, 0.05
TEAMS = 6


def staffing(seed: int, calls: float, customers: int, replications: int) -> list[Scenario]:
    """An M/M/c call centre, which pays its agents and for each minute that a line is held."""
    scenarios, count = [], SETTLING_CUSTOMERS + customers
    fewest = math.floor(calls * TALK_MINUTES / 0.9) + 1
    for agents in range(fewest, fewest + TEAMS):
        rows: list[tuple[Any, ...]] = []
        for number in range(replications):
            gaps, work = _stream(seed, number).exponential(size=(2, count))
            work *= TALK_MINUTES
            waits = queues.multi_server_waits(np.cumsum(gaps) / calls, work, agents)
            waits, work = waits[SETTLING_CUSTOMERS:], work[SETTLING_CUSTOMERS:]
            rows.append(
                (waits.mean() + work.mean(), np.mean(waits <= PROMPT_MINUTES), waits.mean())
            )
        wait, spare = (
            theory.mmc(calls, 1 / TALK_MINUTES, agents).wait,
            agents / TALK_MINUTES - calls,
        )
        rows.append(
            (wait + TALK_MINUTES, 1 - wait * spare * math.exp(-spare * PROMPT_MINUTES), wait)
        )
        held, prompt, waiting = np.array(rows).T  # each ends with its true mean
        figures = {
            COST: (WAGE * agents + 60 * calls * LINE_RATE * held, "dollars"),
            SERVICE_LEVEL: (100 * prompt, "%"),
            WAIT: (waiting, MINUTES),
        }
        scenarios.append(
            Scenario(
                f"{agents} agents",
                {name: _per_replication(list(x[:-1]), unit) for name, (x, unit) in figures.items()},
                factors={"Agents": float(agents)},
                true_means={name: float(x[-1]) for name, (x, _) in figures.items()},
                responses=tuple(figures),
                objective=COST,
                at_least={SERVICE_LEVEL: 80.0},
                seeded=True,
            )
        )
    return scenarios
