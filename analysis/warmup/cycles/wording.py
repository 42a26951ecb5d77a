"""Cycles by their everyday names."""

from analysis.data.measures import SeriesMeasure

HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0}
NAMES: dict[float, str] = {1: "hour", 24: "day", 168: "week"}


def clock_unit(measure: SeriesMeasure) -> str:
    return (measure.time_unit or "time units") if measure.timed else "observations"


def hours_in_unit(measure: SeriesMeasure, unknown: float) -> float:
    return HOURS.get(clock_unit(measure), unknown)


def cycle_name(period: float, measure: SeriesMeasure) -> str:
    """An hour, a day or a week where the file's unit of time says so, and otherwise a cycle."""
    hours = hours_in_unit(measure, unknown=0)
    return "cycle" if period == 1 else NAMES.get(round(period * hours, 6), "cycle")


def in_cycles(count: float, period: float, measure: SeriesMeasure) -> str:
    """Such as "3 days of 24 hours"."""
    name = cycle_name(period, measure) + ("" if count == 1 else "s")
    return f"{round(count, 2):,.10g} {name} of {period:,.6g} {clock_unit(measure)}"
