"""Puts a study's series on one clock, so that one warm-up means the same in all of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from analysis.data.clocks import known_unit, on_clock
from analysis.data.measures import SeriesMeasure
from analysis.data.study import Scenario


def time_units(scenarios: Iterable[Scenario]) -> list[str]:
    """The stated units of time, in order of appearance."""
    units = (known_unit(m) for scenario in scenarios for m in scenario.measures.values())
    return list(dict.fromkeys(filter(None, units)))


def on_one_clock(scenarios: Sequence[Scenario], notes: list[str]) -> list[Scenario]:
    """Converts times, and never values, to the first file's unit."""
    if len({scenario.source for scenario in scenarios}) < 2:
        return list(scenarios)
    units = time_units(scenarios)
    return [_converted(s, units[0], notes) if len(units) > 1 else s for s in scenarios]


def _converted(scenario: Scenario, unit: str, notes: list[str]) -> Scenario:
    measures = dict(scenario.measures)
    for name, measure in measures.items():
        if isinstance(measure, SeriesMeasure) and known_unit(measure) not in ("", unit):
            measures[name] = on_clock(measure, unit)
            note = (
                f"{scenario.source}: Its clock was converted from {measure.time_unit} to {unit}, "
                "to match the first file. Its values were not converted."
            )
            if note not in notes:
                notes.append(note)
    return replace(scenario, measures=measures)
