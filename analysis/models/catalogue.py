"""Every example, with the parameters that it takes.

Keys, parameter names, defaults and random streams appear in lecturers' links: keep them.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from analysis.data.study import Scenario, Study
from analysis.errors import InputError
from analysis.models import systems, worked
from analysis.notes import Note


@dataclass(frozen=True)
class Parameter:
    """A whole number if its default is one."""

    name: str
    label: str
    default: float
    low: float
    high: float
    step: float = 1

    def bounded(self, given: object) -> float:
        """The nearest allowed value, or the default for anything that is not a number."""
        try:
            value = float(str(given))
        except ValueError:
            return self.default
        if math.isnan(value):
            return self.default
        value = min(max(value, self.low), self.high)
        return round(value) if isinstance(self.default, int) else float(value)


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    build: Callable[..., list[Scenario]]
    parameters: tuple[Parameter, ...] = ()

    def bounded(self, given: Mapping[str, object]) -> dict[str, float]:
        return {p.name: p.bounded(given.get(p.name)) for p in self.parameters}


MAXIMISED = {"Customers served", systems.SERVICE_LEVEL}  # the rest are waits, queues and costs
SEED = Parameter("seed", "Seed", 1, 0, 999_999)
_REPLICATIONS = Parameter("replications", "Replications", 10, 1, 30)
_MEASURED = Parameter("customers", "Customers measured", 2000, 500, 10_000, 500)
_ARENA_NOTES = "From the ARENA course notes “Simulation Output Analysis”"
_CENTENO = "From Centeno and Reyes's tutorial on output analysis"
_TOPALOGLU = "From Huseyin Topaloglu's lecture on output analysis (Cornell University)"

EXAMPLES: Mapping[str, Example] = {
    "mm1": Example(
        "M/M/1 queue",
        "One server and one arrival a minute, beside a server that takes 10% less time.",
        systems.mm1,
        (
            Parameter("load", "Load", 0.85, 0.3, 1.2, 0.01),
            Parameter("queue", "Starting queue", 100, 0, 300, 5),
            Parameter("customers", "Customers", 20_000, 500, 100_000, 500),
            _REPLICATIONS,
            SEED,
        ),
    ),
    "bank": Example(
        "Four-clerk bank",
        "A terminating system: it opens empty, locks its doors, and serves whoever is inside.",
        systems.bank,
        (
            Parameter("arrivals", "Arrivals a minute", 1.0, 0.2, 1.5, 0.05),
            Parameter("service", "Mean service (minutes)", 4.0, 1.0, 6.0, 0.1),
            Parameter("hours", "Hours open", 8, 1, 24),
            Parameter("days", "Days", 30, 2, 200),
            SEED,
        ),
    ),
    "ar1": Example(
        "AR(1) series",
        "Each value leans on the one before. The mean is 100, wherever it starts.",
        systems.ar1,
        (
            Parameter("phi", "Correlation φ", 0.98, -0.99, 0.999, 0.001),
            Parameter("start", "Starting value", 40.0, 0.0, 200.0, 1.0),
            Parameter("length", "Observations", 10_000, 100, 1_000_000, 100),
            Parameter("replications", "Replications", 1, 1, 10),
            SEED,
        ),
    ),
    "ward": Example(
        "Hospital ward",
        "Admissions follow the day and drop at weekends, so the beds in use repeat each week.",
        systems.ward,
        (
            Parameter("admissions", "Admissions an hour on weekdays", 2.0, 0.5, 5.0, 0.5),
            Parameter("weekend", "Weekend's share of that", 0.5, 0.0, 1.0, 0.05),
            Parameter("weeks", "Weeks", 10, 4, 104),
            _REPLICATIONS,
            SEED,
        ),
    ),
    "designs": Example(
        "Four queue designs",
        "The same total speed, arranged four ways, with common random numbers on or off.",
        systems.designs,
        (
            Parameter("load", "Load", 0.8, 0.3, 0.9, 0.01),
            Parameter("common", "Common random numbers", 1, 0, 1),
            _MEASURED,
            replace(_REPLICATIONS, low=2),
            SEED,
        ),
    ),
    "factorial": Example(
        "Two-level factorial",
        "A queue at every mix of low and high arrival rate, service time and variability.",
        systems.factorial,
        (_MEASURED, replace(_REPLICATIONS, low=2), SEED),
    ),
    "staffing": Example(
        "Call centre staffing",
        "Six sizes of team. Which is the cheapest that answers 80% of calls within 20 seconds?",
        systems.staffing,
        (
            Parameter("calls", "Calls a minute", 2.9, 1.0, 10.0, 0.1),
            _MEASURED,
            replace(_REPLICATIONS, low=2),
            SEED,
        ),
    ),
    "bank-delay": Example(
        "Ten days at a bank", f"{_ARENA_NOTES}, example 11.4 (at 90%).", worked.bank_delay
    ),
    "queue-size": Example(
        "Nine runs of a queue", f"{_ARENA_NOTES}, table 11.2 (at 90%).", worked.queue_size
    ),
    "licence-office": Example("The licence office", f"{_CENTENO}, table 1.", worked.licence_office),
    "one-or-two-servers": Example(
        "One server or two",
        f"{_CENTENO}, table 2. Its printed interval divides by n, so it is narrower than this one.",
        worked.one_or_two_servers,
    ),
    "independent-streams": Example(
        "Independent streams",
        f"{_TOPALOGLU}. Its printed interval uses z in place of t.",
        worked.independent_streams,
    ),
    "common-streams": Example(
        "Common random numbers",
        f"{_TOPALOGLU}. Its printed interval uses z in place of t.",
        worked.common_streams,
    ),
}


def example(name: str = "mm1", **parameters: float) -> Study:
    """A ready study. The same name and parameters always give the same numbers."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    chosen = EXAMPLES[name]
    values = chosen.bounded(parameters)
    for key, value in parameters.items():
        if values.get(key) != value:
            ranges = ", ".join(f"{p.name} {p.low:g} to {p.high:g}" for p in chosen.parameters)
            raise InputError(f"{name} cannot take {key}={value}. It takes: {ranges or 'nothing'}.")
    scenarios = tuple(
        replace(s, source=chosen.title, larger_is_better={m: m in MAXIMISED for m in s.measures})
        for s in chosen.build(**values)
    )
    used = ", ".join(f"{key} = {value:.12g}" for key, value in values.items())
    note = f"{chosen.title}: {chosen.description}" + (f" Run with {used}." if used else "")
    return Study(scenarios, (Note(note),))
