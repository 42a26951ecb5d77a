"""A column that never varies in one file may turn out to be a factor, once another is added."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure
from analysis.data.study import Scenario
from analysis.notes import Note

# Names and values that say when, or on which seeds, a file was made, and not what was simulated.
_LABEL = re.compile(
    r"(.* )?(seed|date|datetime|timestamp|[gu]uid)"
    r"|(run|rep|replication|job|seed) ?(id|no|number)?"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_UNREAD = re.compile(r': Did not read ((?:"[^"]+"(?:, | and )?)+)(?:\.|which)')
Conflicts = dict[str, tuple[str, str]]  # each column's old value and its new one


def _printed(level: float | str) -> str:
    return level if isinstance(level, str) else f"{level:.15g}"


def _may_be_factor(scenario: Scenario, column: str) -> bool:
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", column).strip().lower()
    level = _printed(scenario.constants[column])
    return not (_LABEL.fullmatch(words) or _DATE.match(level) or level in scenario.name.split(", "))


def conflicts(pairs: Iterable[tuple[Scenario, Scenario]]) -> Conflicts:
    """The columns which suggest that scenarios that match are different systems."""
    return {
        column: (_printed(level), _printed(new.constants[column]))
        for old, new in pairs
        for column, level in old.constants.items()
        if new.constants.get(column, level) != level and _may_be_factor(new, column)
    }


def agreed(scenarios: Sequence[Scenario]) -> dict[str, float | str]:
    """What is still constant once these are pooled."""
    held = {column: level for s in scenarios for column, level in s.constants.items()}
    return {c: v for c, v in held.items() if all(s.constants.get(c, v) == v for s in scenarios)}


def still_true(notes: Iterable[Note], scenarios: Iterable[Scenario]) -> tuple[Note, ...]:
    """Without those which call columns unread that have become factors."""
    factors = {name for scenario in scenarios for name in scenario.factors}
    unread = ((note, _UNREAD.search(note)) for note in notes)
    return tuple(n for n, m in unread if not (m and factors.issuperset(m[1].split('"')[1::2])))


def _only_value(measure: Measure | None) -> float | None:
    if not isinstance(measure, ReplicationMeasure | SeriesMeasure):
        return None
    parts = measure.runs if isinstance(measure, SeriesMeasure) else (measure,)
    ends = {float(end(p.values)) for p in parts if len(p.values) for end in (np.min, np.max)}
    return ends.pop() if len(ends) == 1 else None


def with_factors(scenario: Scenario, factors: Collection[str]) -> Scenario:
    """A factor that never varies in a file was left unread there, or read as a measure."""
    found = ((n, scenario.constants.get(n, _only_value(scenario.measures.get(n)))) for n in factors)
    levels = {name: level for name, level in found if level is not None}
    if not levels or levels.keys() >= scenario.measures.keys():
        return scenario
    return replace(
        scenario,
        measures={name: m for name, m in scenario.measures.items() if name not in levels},
        factors={**levels, **scenario.factors},
        constants={name: v for name, v in scenario.constants.items() if name not in levels},
    )


def levelled(scenarios: Sequence[Scenario], columns: Iterable[str] = ()) -> list[Scenario]:
    """Each gains the others' factors and these columns, and a name that shows them if need be."""
    fullest = sorted(scenarios, key=lambda s: -len(s.factors))  # these have the columns' order
    factors = dict.fromkeys([*columns, *(name for s in fullest for name in s.factors)])
    result = [with_factors(s, [n for n in factors if n not in s.factors]) for s in scenarios]
    namesakes = defaultdict(list)
    for new in result:
        namesakes[new.name.split(", ")[0]].append(new.factors)
    for at, (old, new) in enumerate(zip(scenarios, result, strict=True)):
        if new is old:
            continue
        new = replace(new, factors={n: new.factors[n] for n in factors if n in new.factors})
        shown = {name: f"{name}={_printed(level)}" for name, level in new.factors.items()}
        parts = old.name.split(", ")
        gained = {n: level for n, level in new.factors.items() if n not in old.factors}
        if all(part.partition("=")[0] in old.factors for part in parts):
            parts = list(shown.values())
        else:
            others = namesakes[parts[0]]
            parts += [shown[n] for n, v in gained.items() if any(o.get(n, v) != v for o in others)]
        result[at] = replace(new, name=", ".join(parts))
    return result
