"""Units of time, and a series on another clock."""

from dataclasses import replace

from analysis.data.measures import Measure, SeriesMeasure
from analysis.data.runs import Run, Steps

SECONDS_IN = {
    "nanoseconds": 1e-9,
    "microseconds": 1e-6,
    "milliseconds": 0.001,
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": 86_400,
    "weeks": 604_800,
}


def known_unit(measure: Measure) -> str:
    """The unit of its clock; "" where it has none, or one that cannot be converted."""
    if isinstance(measure, SeriesMeasure) and measure.timed and measure.time_unit in SECONDS_IN:
        return measure.time_unit
    return ""


def conversion(old: str, new: str) -> float:
    return SECONDS_IN[old] / SECONDS_IN[new]


def on_clock(measure: Measure, unit: str) -> Measure:
    """With its times, and never its values, in that unit. Itself if there is nothing to convert."""
    if not isinstance(measure, SeriesMeasure) or not unit or known_unit(measure) in ("", unit):
        return measure
    factor = conversion(measure.time_unit, unit)
    runs = tuple(_stretched(run, factor) for run in measure.runs)
    return replace(measure, runs=runs, time_unit=unit)


def _stretched(run: Run, factor: float) -> Run:
    if isinstance(run, Steps):
        return replace(run, times=run.times * factor, end=run.end * factor)
    return run if run.times is None else replace(run, times=run.times * factor)
