"""Gives an experiment's scenarios what its description states: levels, units and purpose."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.data.clocks import conversion
from analysis.data.measures import Measure, ReplicationMeasure
from analysis.data.study import Scenario
from analysis.readers import names
from analysis.readers.doubts import Doubt
from analysis.readers.formats.simio.project_xml import Entry, Experiment, Response
from analysis.readers.formats.simio.stats import HOURS
from analysis.readers.overrides import ColumnMapping
from analysis.readers.tables.numbers import PLAIN
from analysis.readers.wording import listed, lost, quoted

UNSTATED_DEFAULT = "(default)"
_LARGER_IS_BETTER = {"Maximize": True, "Minimize": False}
# Those in which Simio stores a length, a weight and a volume.
_OTHER_BASE_UNITS = names.vocabulary("meters kilograms cubicmeters")

Levels = dict[str, float | str]


def described(
    scenarios: Sequence[Scenario], experiment: Experiment, mapping: ColumnMapping, notes: list[str]
) -> list[Scenario]:
    held = {name for scenario in scenarios for name in scenario.responses}
    by_rank = sorted(experiment.responses.items(), key=lambda item: not item[1].is_primary)
    responses = {name: response for name, response in by_rank if name in held}
    ways = {
        name: _LARGER_IS_BETTER[response.objective]
        for name, response in responses.items()
        if response.objective in _LARGER_IS_BETTER
    }
    primary = [name for name in ways if responses[name].is_primary]
    objective = "".join(primary[:1] or list(ways) * (len(ways) == 1))
    notes += _display_notes(responses)
    at_least, at_most = (
        _limits(side, responses, scenarios, mapping, notes) for side in ("LowerBound", "UpperBound")
    )
    levels = _levels(experiment)
    found = []
    for scenario in scenarios:
        own = [name for name in (*responses, *scenario.responses) if name in scenario.responses]
        leading = {name: _with_unit(scenario[name], responses.get(name)) for name in own}
        found.append(
            replace(
                scenario,
                measures={**leading, **scenario.measures, **leading},
                factors=levels.get(scenario.name, {}),
                responses=tuple(leading),
                larger_is_better=ways,
                objective=objective,
                at_least=at_least,
                at_most=at_most,
            )
        )
    return found


def _number(text: str) -> float:
    value = float(text) if PLAIN["."].fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan


def _with_unit(measure: Measure, response: Response | None) -> Measure:
    return replace(measure, unit=HOURS) if response and response.unit_type == "Time" else measure


def _scale(response: Response, units: str) -> float:
    """What one of these units is in the response's stored numbers; NaN if that is not known."""
    if response.unit_type == "Time" and names.time_unit(units):
        return conversion(names.time_unit(units), HOURS)
    is_base = not units or names.key(units) in _OTHER_BASE_UNITS
    return 1.0 if is_base or response.unit_type in ("", "Currency") else math.nan


def _display_notes(responses: Mapping[str, Response]) -> list[str]:
    by_units: dict[tuple[str, bool], list[str]] = {}
    for name, response in responses.items():
        if _scale(response, response.units) != 1:
            key = response.units.lower(), response.unit_type == "Time"
            by_units.setdefault(key, []).append(name)
    return [
        f"Simio displays {listed(own, 3)} in {units}. The values here are as it stores them, "
        + ("in hours." if is_time else "in its base unit (metres, kilograms or cubic metres).")
        for (units, is_time), own in by_units.items()
    ]


def _limits(
    side: str,
    responses: Mapping[str, Response],
    scenarios: Sequence[Scenario],
    mapping: ColumnMapping,
    notes: list[str],
) -> dict[str, float]:
    found = {}
    for name, response in responses.items():
        bound = response.bounds.get(side, Entry())
        if bound.text.lstrip("+-").casefold() in ("", "nan", "infinity", "inf", "∞"):
            continue
        typed = _number(bound.text)
        limit = typed * _scale(response, bound.units or response.units)
        if not math.isfinite(limit):
            stated = f"{bound.text} {bound.units or response.units}".strip()
            why = "which cannot be put in the unit of its stored values. Enter it yourself"
            notes.append(lost(f"Left out the limit of {quoted(stated)} on {quoted(name)}, {why}."))
        elif bound.units or limit == typed:
            found[name] = limit
        else:
            readings = {response.units.lower(): limit, HOURS: typed}
            found[name] = _asked(name, bound.text, readings, scenarios, mapping, notes)
    return found


def _asked(
    name: str,
    typed: str,
    readings: Mapping[str, float],
    scenarios: Sequence[Scenario],
    mapping: ColumnMapping,
    notes: list[str],
) -> float:
    """A limit with no unit of its own may be in the displayed unit or in the stored one."""
    topics = {unit: f"the limit of {typed} on {name} is in {unit}" for unit in readings}
    for unit, topic in topics.items():
        if topic in (mapping.accepted or ()):
            return readings[unit]
    measures = (scenario.measures.get(name) for scenario in scenarios)
    size = np.median([abs(m.values.mean()) for m in measures if isinstance(m, ReplicationMeasure)])
    nearest = sorted(readings, key=lambda unit: abs(np.log(size / abs(readings[unit]))))
    question = (
        f"The limit of {typed} on {quoted(name)} has no unit. Is it in {nearest[0]}, which is "
        "nearer to the results?"
    )
    answers = {f"{typed} {unit}": ColumnMapping(accepted=(topics[unit],)) for unit in nearest}
    notes.append(Doubt(question, f"unit {typed} {name}", answers))
    return readings[nearest[0]]


def warmup_note(warmup: Entry) -> list[str]:
    length = f"{warmup.text} {warmup.units.lower() or HOURS}"
    note = f"Simio has already applied a warm-up of {length} to these results."
    return [note] if _number(warmup.text) > 0 else []


def _levels(experiment: Experiment) -> dict[str, Levels]:
    """By scenario. Simio leaves out a level that equals the property's default."""
    found: dict[str, Levels] = {name: {} for name in experiment.properties}
    for control in filter(None, experiment.controls):
        default = experiment.defaults.get(control, Entry())
        default = default if default.text else Entry(UNSTATED_DEFAULT)
        entries = [own.get(control, default) for own in experiment.properties.values()]
        for levels, level in zip(found.values(), _in_one_unit(entries), strict=True):
            levels[control] = level
    return found


def _in_one_unit(entries: Sequence[Entry]) -> list[float | str]:
    """Times are put in the first one's unit. Other levels of several units keep them, as text."""
    units = list(dict.fromkeys(entry.units for entry in entries))
    numbers = [_number(entry.text) for entry in entries]
    if len(units) > 1:
        if not all(map(names.time_unit, units)) or any(map(math.isnan, numbers)):
            return [f"{entry.text} {entry.units}".strip() for entry in entries]
        scales = {u: conversion(names.time_unit(u), names.time_unit(units[0])) for u in units}
        numbers = [
            float(f"{n * scales[e.units]:.12g}") for n, e in zip(numbers, entries, strict=True)
        ]
    return [
        number if math.isfinite(number) else entry.text or "(none)"
        for number, entry in zip(numbers, entries, strict=True)
    ]
