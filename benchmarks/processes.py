"""Random processes whose steady-state mean is known, or known not to exist."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import signal

from analysis.models import queues, theory
from analysis.numeric import Floats

Draw = Callable[[Generator, int], Floats]


@dataclass(frozen=True)
class Process:
    name: str
    draw: Draw
    mean: float | None  # None: there is no steady state
    lengths: tuple[int, ...]
    warmup: int = 0  # what an oracle deletes


def waits(load: float, waiting: int = 0, variation: float | None = None) -> Draw:
    """One server. Service has mean 1: exponential, or lognormal with sd `variation`."""

    def draw(rng: Generator, n: int) -> Floats:
        if variation is None:
            services = rng.exponential(1, n)
        else:
            spread = math.log1p(variation**2)
            services = rng.lognormal(-spread / 2, math.sqrt(spread), n)
        backlog = rng.exponential(1, waiting).sum()
        return queues.single_server_waits(rng.exponential(1 / load, n), services, backlog)

    return draw


def pareto_waits(load: float, index: float) -> Draw:
    """One server. Service has mean 1 and a Pareto tail."""

    def draw(rng: Generator, n: int) -> Floats:
        services = (1 + rng.pareto(index, n)) * (index - 1) / index
        return queues.single_server_waits(rng.exponential(1 / load, n), services)

    return draw


def shared_line(load: float, servers: int) -> Draw:
    def draw(rng: Generator, n: int) -> Floats:
        arrivals = rng.exponential(1 / (load * servers), n).cumsum()
        return queues.multi_server_waits(arrivals, rng.exponential(1, n), servers)

    return draw


def number_waiting(load: float) -> Draw:
    """An M/M/1 queue's length, averaged over intervals that hold about one change each."""

    def draw(rng: Generator, n: int) -> Floats:
        arrivals = rng.exponential(1 / load, n).cumsum()
        delays = queues.single_server_waits(np.diff(arrivals, prepend=0), rng.exponential(1, n))
        edges = np.arange(n + 1) / (2 * load)
        return np.diff(_time_since(arrivals, edges) - _time_since(arrivals + delays, edges)) * (
            2 * load
        )

    return draw


def _time_since(events: Floats, times: Floats) -> Floats:
    past = np.searchsorted(events, times)
    return past * times - np.append(0, events.cumsum())[past]


def autoregressive(phi: float, start: float = 0) -> Draw:
    """Mean 0 and innovations of sd 1."""
    return lambda rng, n: signal.lfilter([1], [1, -phi], rng.normal(size=n), zi=[phi * start])[0]


def plus(draw: Draw, shape: Callable[[Floats], Floats]) -> Draw:
    return lambda rng, n: draw(rng, n) + shape(np.arange(float(n)))


def mixed(slow: Draw, noise: float) -> Draw:
    return lambda rng, n: slow(rng, n) + rng.normal(0, noise, n)


def exceeds(draw: Draw, limit: float) -> Draw:
    return lambda rng, n: (draw(rng, n) > limit).astype(float)


def normal(rng: Generator, n: int) -> Floats:
    return rng.normal(size=n)


def lognormal(rng: Generator, n: int) -> Floats:
    return rng.lognormal(size=n)


def uniform(rng: Generator, n: int) -> Floats:
    return rng.random(n)


LONG = (5_000, 20_000, 100_000)
MEDIUM = (1_000, 5_000, 20_000)
SHORT = (100, 300, 1_000)

CLASSIC = (
    Process("M/M/1, load 0.9, empty", waits(0.9), 9, LONG),
    Process("M/M/1, load 0.9, 113 waiting", waits(0.9, 113), 9, LONG, 2_000),
    Process("M/M/1, load 0.8, empty", waits(0.8), 4, LONG),
    Process("AR(1) 0.995, 10 sd low", autoregressive(0.995, -100), 0, LONG, 1_000),
    Process("AR(1) 0.9, 9 sd low", autoregressive(0.9, -20), 0, LONG, 50),
    Process("Independent lognormal", lognormal, math.exp(0.5), LONG),
    Process("M/M/1, load 1.05", waits(1.05), None, LONG),
)

VARIED = (
    Process("M/M/1, load 0.5", waits(0.5), 1, (300, 1_000, 5_000)),
    Process("M/M/1, load 0.9, brief", waits(0.9), 9, (500, 1_000, 2_000)),
    Process("M/M/1, load 0.95", waits(0.95), 19, LONG),
    Process("M/M/4, load 0.8", shared_line(0.8, 4), theory.mmc(3.2, 1, 4).wait, MEDIUM),
    Process("M/G/1, load 0.7, cv 2", waits(0.7, variation=2), theory.mg1(0.7, 1, 2).wait, LONG),
    Process(
        "M/G/1, load 0.7, Pareto 2.5",
        pareto_waits(0.7, 2.5),
        theory.mg1(0.7, 1, math.sqrt(0.8)).wait,
        LONG,
    ),
    Process("Number waiting, load 0.8", number_waiting(0.8), 3.2, (2_000, 10_000, 50_000)),
    Process("Waited over 10, load 0.8", exceeds(waits(0.8), 10), 0.8 * math.exp(-2), MEDIUM),
    Process("Independent 0/1, 1 in 200", exceeds(uniform, 0.995), 0.005, MEDIUM),
    Process("Independent normal", normal, 0, SHORT),
    Process("Independent lognormal, brief", lognormal, math.exp(0.5), SHORT),
    Process("AR(1) 0.7", autoregressive(0.7), 0, SHORT),
    Process("AR(1) -0.8", autoregressive(-0.8), 0, SHORT),
    Process("AR(1) 0.99 under noise", mixed(autoregressive(0.99), 30), 0, MEDIUM),
    Process(
        "Cycle of 250",
        plus(normal, lambda t: 3 * np.sin(t * np.pi / 125 + 1)),
        0,
        (1_100, 5_100, 20_100),
    ),
    Process(
        "Oscillating start",
        plus(autoregressive(0.7), lambda t: 20 * np.exp(-t / 150) * np.sin(t / 20)),
        0,
        MEDIUM,
        500,
    ),
    Process("Faint, slow start", plus(normal, lambda t: np.exp(-t / 300)), 0, MEDIUM, 800),
    Process(
        "Huge first value, slow start",
        plus(autoregressive(0.7), lambda t: 1e12 * (t == 0) + 8 * np.exp(-t / 100)),
        0,
        MEDIUM,
        400,
    ),
    Process("M/M/1, load 1.2", waits(1.2), None, (300, 1_000, 5_000)),
    Process("Random walk", autoregressive(1), None, (100, 1_000, 20_000)),
    Process("Random walk under noise", mixed(autoregressive(1), 20), None, MEDIUM),
    Process("Trend of 1 sd a run", plus(normal, lambda t: t / len(t)), None, (300, 1_000, 5_000)),
)

SETTLED_QUEUE = Process(
    "M/M/1, load 0.8, settled", lambda rng, n: waits(0.8)(rng, n + 1_000)[1_000:], 4, MEDIUM
)
