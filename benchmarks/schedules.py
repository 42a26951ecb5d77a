"""Processes with shifts, days and weeks, and some without that might be taken to have them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from analysis import Steps, Tally
from analysis.data.runs import Run
from analysis.models import queues
from analysis.numeric import Floats
from benchmarks import processes

Draw = Callable[[Generator, float], Run]
Shape = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Schedule:
    name: str
    draw: Draw
    period: float | None
    studies: tuple[tuple[float, int], ...]  # length, replications
    warmup: float = 0  # what an oracle deletes at least


def wave(period: float, swing: float) -> Shape:
    return lambda t: 1 + swing * np.sin(2 * np.pi * t / period + 1)


def window(period: float, opens: float, closes: float, outside: float = 0) -> Shape:
    return lambda t: np.where((opens <= t % period) & (t % period < closes), 1.0, outside)


def both(first: Shape, second: Shape) -> Shape:
    return lambda t: first(t) * second(t)


def flat(t: Floats) -> Floats:
    return np.ones_like(t)


def _arrivals(rng: Generator, length: float, rate: float, shape: Shape) -> Floats:
    times = np.sort(rng.uniform(0, length, rng.poisson(2 * rate * length)))
    return times[rng.uniform(0, 2, len(times)) < shape(times)]


def waits(rate: float, service: float, shape: Shape) -> Draw:
    def draw(rng: Generator, length: float) -> Run:
        times = _arrivals(rng, length, rate, shape)
        work = rng.exponential(service, len(times))
        return Tally("", queues.single_server_waits(np.diff(times, prepend=0), work), times)

    return draw


def evenly_fed(rng: Generator, length: float) -> Run:
    """Times in system, stamped on leaving, with one arrival exactly each unit of time."""
    arrivals = np.arange(length)
    work = rng.gamma(8, 0.1, len(arrivals))
    stays = queues.single_server_waits(np.ones(len(arrivals)), work) + work
    return Tally("", stays, arrivals + stays)


def census(rate: float, stay: float, shape: Shape) -> Draw:
    def draw(rng: Generator, length: float) -> Steps:
        times = _arrivals(rng, length, rate, shape)
        return queues.queue_length("", times, rng.gamma(2, stay / 2, len(times)), length)

    return draw


def log(noise: processes.Draw, size: float = 0, shape: Shape = flat, step: float = 0) -> Draw:
    """An entry every `step`, or with no times."""

    def draw(rng: Generator, length: float) -> Run:
        times = np.arange(0.0, length, step or 1)
        return Tally("", noise(rng, len(times)) + size * shape(times), times if step else None)

    return draw


def ringing(rng: Generator, n: int) -> Floats:
    t = np.arange(n)
    return processes.autoregressive(0.7)(rng, n) + 20 * np.exp(-t / 150) * np.sin(t / 8)


def to_the_hour(draw: Draw) -> Draw:
    def rounded(rng: Generator, length: float) -> Run:
        run = draw(rng, length)
        return Tally("", run.values, np.floor(run.stamps))

    return rounded


NOISE = processes.autoregressive(0.7, -8)
WEEKDAYS = window(168, 0, 120, 0.3)

CYCLIC = (
    Schedule("Shop, open 9 to 17", waits(12, 0.07, window(24, 9, 17)), 24, ((1440, 1), (120, 10))),
    Schedule(
        "Lunch rush, in minutes",
        waits(0.5, 2.2, window(1440, 690, 810, 0.4)),
        1440,
        ((86_400, 1), (15_000, 5)),
        1440,
    ),
    Schedule(
        "Desk, days in weeks",
        waits(10, 0.065, both(wave(24, 0.6), WEEKDAYS)),
        168,
        ((5040, 1), (672, 10)),
    ),
    Schedule(
        "Ward, slight weekend dip",
        census(3, 20, both(wave(24, 0.8), window(168, 0, 120, 0.8))),
        168,
        ((8760, 1), (1008, 10)),
        168,
    ),
    Schedule("Shifts of 8", census(10, 2, window(8, 0, 7)), 8, ((500, 1), (100, 10)), 16),
    Schedule("Tides of 12.42", census(10, 2, wave(12.42, 0.5)), 12.42, ((700, 1), (130, 10)), 12),
    Schedule("Daily log, weekly", log(NOISE, 6, window(7, 0, 5), 1), 7, ((730, 1), (91, 10)), 14),
    Schedule("Untimed, wave of 250", log(NOISE, 3, wave(250, 1)), 250, ((2100, 1), (1100, 5)), 20),
    Schedule(
        "Sawtooth of 37.3",
        log(NOISE, 6, lambda t: t % 37.3 / 37.3, 0.25),
        37.3,
        ((400, 1), (200, 10)),
        5,
    ),
    Schedule(
        "Pulse of 2 in 90", log(NOISE, 12, window(90, 40, 42), 1), 90, ((2000, 1), (500, 10)), 20
    ),
    Schedule("Faint wave of 24", log(NOISE, 1, wave(24, 1), 1), 24, ((4000, 1), (400, 10)), 20),
    Schedule("Many cycles of 24", log(NOISE, 9, wave(24, 1), 1), 24, ((200_000, 1),), 20),
)

BARELY_CYCLIC = (
    Schedule("Shifts of 8, little data", census(10, 2, window(8, 0, 7)), 8, ((100, 3),), 16),
)

ACYCLIC = (
    Schedule("Desk, load 0.9", waits(10, 0.09, flat), None, ((5000, 1), (500, 10), (500, 2))),
    Schedule(
        "Desk, stamped to the hour", to_the_hour(waits(8, 0.09, flat)), None, ((5000, 1), (300, 5))
    ),
    Schedule("Desk, even arrivals", evenly_fed, None, ((3000, 1), (500, 10)), 20),
    Schedule("Ward", census(2, 30, flat), None, ((8000, 1), (1000, 10)), 150),
    Schedule("Independent lognormal", log(processes.lognormal), None, ((300, 1), (100, 30))),
    Schedule("AR(1) -0.8", log(processes.autoregressive(-0.8)), None, ((1000, 1), (300, 5))),
    Schedule(
        "AR(1) 0.99 under noise",
        log(processes.mixed(processes.autoregressive(0.99), 10)),
        None,
        ((20_000, 1), (2000, 5)),
        300,
    ),
    Schedule("A start that rings", log(ringing), None, ((5000, 1), (3000, 10)), 700),
)
