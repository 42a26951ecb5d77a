"""Puts a study's series on one clock, so that one warm-up means the same in all of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from analysis.data.measures import Measure, SeriesMeasure
from analysis.data.runs import Run, Steps
from analysis.data.study import Scenario
from analysis.readers.tables.stamps import SECONDS_IN


def _known_unit(measure: Measure) -> str:
    known = isinstance(measure, SeriesMeasure) and measure.timed and measure.time_unit in SECONDS_IN
    return measure.time_unit if isinstance(measure, SeriesMeasure) and known else ""


def time_units(scenarios: Iterable[Scenario]) -> list[str]:
    """The stated units of time, in order of appearance."""
    units = (_known_unit(m) for scenario in scenarios for m in scenario.measures.values())
    return list(dict.fromkeys(filter(None, units)))


def conversion(old: str, new: str) -> float:
    return SECONDS_IN[old] / SECONDS_IN[new]


def on_one_clock(scenarios: Sequence[Scenario], notes: list[str]) -> list[Scenario]:
    """Converts times, and never values, to the first file's unit."""
    if len({scenario.source for scenario in scenarios}) < 2:
        return list(scenarios)
    units = time_units(scenarios)
    return [_converted(s, units[0], notes) if len(units) > 1 else s for s in scenarios]


def _converted(scenario: Scenario, unit: str, notes: list[str]) -> Scenario:
    measures = dict(scenario.measures)
    for name, measure in measures.items():
        if isinstance(measure, SeriesMeasure) and _known_unit(measure) not in ("", unit):
            factor = conversion(measure.time_unit, unit)
            runs = tuple(_stretched(run, factor) for run in measure.runs)
            measures[name] = replace(measure, runs=runs, time_unit=unit)
            note = (
                f"{scenario.source}: Its clock was converted from {measure.time_unit} to {unit}, "
                "to match the first file. Its values were not converted."
            )
            if note not in notes:
                notes.append(note)
    return replace(scenario, measures=measures)


def _stretched(run: Run, factor: float) -> Run:
    if isinstance(run, Steps):
        return replace(run, times=run.times * factor, end=run.end * factor)
    return run if run.times is None else replace(run, times=run.times * factor)
