"""A saved study's settings, which the dashboard's widgets mirror too, and the work in them.

Their names are released. They can come from a file, so a value of the wrong type counts as unset.
"""

from collections.abc import Collection, Mapping
from typing import Any

from analysis.data.clocks import SECONDS_IN
from analysis.data.study import Study
from analysis.judging.judge import Judge
from analysis.judging.work import AT_LEAST, AT_MOST, Questions, Side, Theory, Work
from analysis.models import theory
from analysis.warmup.cycles import AUTO

Settings = dict[str, Any]

TERMINATING, STEADY_STATE, SMALLER, LARGER = "Terminating", "Steady-state", "Smaller", "Larger"
LEVEL, HORIZON, KEY_MEASURES, REAL_SYSTEM = "level", "horizon", "key_measures", "real_system"
TIMED_WARMUP, UNTIMED_WARMUP = "warmup", "warmup_observations"
TIMED_PERIOD, UNTIMED_PERIOD = "period", "period_observations"  # 0 says that there is no cycle
OBJECTIVE, CONSTRAINTS, BASELINE = "objective", "limits", "changes_baseline"
INCLUDE_ALL, PAIRED_DAYS, TOLERANCE_PERCENT = "served_alone", "paired_days", "tolerance_percent"
# Each of these is followed by a measure's name; OBSERVED and CONSTRAINT, by "scenario|" or "way|".
PAIRED, DIRECTION, CLOSE_ENOUGH = "paired|", "better|", "close_enough|"
OBSERVED, TOLERANCE, CONSTRAINT = "observed|", "tolerance|", "limit|"
# The first three are followed by one of a queue's inputs, and FIGURE by a measure's name.
INPUT, INPUT_FACTOR, INPUT_KIND = "theory_input_", "theory_factor_", "theory_kind_"
FIGURE, QUEUE, QUEUE_UNIT = "theory|", "theory_queue", "theory_unit"
RATE, MEAN_TIME = "Rate", "Mean time"
_WORK = (
    *(LEVEL, HORIZON, KEY_MEASURES, REAL_SYSTEM, TIMED_WARMUP, TIMED_PERIOD, OBJECTIVE, BASELINE),
    *(CONSTRAINTS, INCLUDE_ALL, PAIRED_DAYS, TOLERANCE_PERCENT, PAIRED, DIRECTION, CLOSE_ENOUGH),
    *(OBSERVED, TOLERANCE, CONSTRAINT, "relative_error", "precision|", "target|", "goal"),
    *(INPUT, INPUT_FACTOR, INPUT_KIND, FIGURE, QUEUE, QUEUE_UNIT),
)
_NAMING_A_MEASURE = (
    *("measure", OBJECTIVE, KEY_MEASURES, "traded", "plan_for", "stand_ins"),
    *("tested_measure", "power_measure", "drawn_measure"),
)
LARGEST = 1e300  # as in the readers: beyond it, a number stands for "no value"
_EXAMPLES_TOLERANCE = 15  # percent, which formats 1 to 3 left unsaid


def is_work(name: str) -> bool:
    """Whether a setting is an assumption or a question, and not a way of looking."""
    return name.startswith(_WORK)


def stored_number(settings: Mapping[str, Any], name: str, default: float) -> float:
    value = settings.get(name)
    return value if isinstance(value, int | float) and abs(value) <= LARGEST else default


def storable(values: Mapping[str, Any]) -> dict[str, Any]:
    """Without those that are, or hold, a NaN or a huge number. They count as unset."""
    return {name: value for name, value in dict(values).items() if _is_storable(value)}


def _is_storable(value: object) -> bool:
    if isinstance(value, dict | list | tuple):
        return all(map(_is_storable, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, int | float) or abs(value) <= LARGEST


def stored_texts(settings: Mapping[str, Any], name: str) -> list[str]:
    value = settings.get(name)
    return [each for each in value if isinstance(each, str)] if isinstance(value, list) else []


def constraint_setting(side: Side) -> str:
    """Each constraint's figure is a setting of its own, so that a slider can move it."""
    return f"{CONSTRAINT}{side[1]}|{side[0]}"


def with_constraints(sides: Mapping[Side, float]) -> Settings:
    """The settings that make these the only constraints."""
    figures = {constraint_setting(side): figure for side, figure in sides.items()}
    return {CONSTRAINTS: [f"{way}|{name}" for name, way in sides], **figures}


def with_measure_renamed(
    settings: Mapping[str, Any], old: str, new: str, others: Collection[str] = ()
) -> Settings:
    """A measure's name ends a setting's name, or is its value. `others` may end like `old`."""
    longer = tuple(f"|{name}" for name in others if name.endswith(f"|{old}"))

    def ending(text: str) -> str:
        is_its = text.endswith(f"|{old}") and not text.endswith(longer)
        return text.removesuffix(old) + new if is_its else text

    def followed(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [followed(name, each) for each in value]
        if name == CONSTRAINTS and isinstance(value, str):
            return ending(value)
        return new if value == old and name.partition("|")[0] in _NAMING_A_MEASURE else value

    stay = {name: followed(name, value) for name, value in settings.items()}
    moved = {ending(name): stay.pop(name) for name in settings if ending(name) != name}
    return stay | moved


def _under(settings: Mapping[str, Any], prefix: str, kind: type = object) -> dict[str, Any]:
    found = {k.removeprefix(prefix): v for k, v in settings.items() if k.startswith(prefix)}
    if kind is float:
        return {k: float(v) for k, v in found.items() if stored_number(found, k, -1) == v}
    return {name: value for name, value in found.items() if isinstance(value, kind)}


def _theory(settings: Mapping[str, Any]) -> Theory:
    queue, unit = str(settings.get(QUEUE)), str(settings.get(QUEUE_UNIT))
    queue = queue if queue in theory.INPUTS else theory.MMC
    factors = {part: name for part, name in _under(settings, INPUT_FACTOR, str).items() if name}
    given = {theory.SERVERS: 1} | _under(settings, INPUT, float) | factors
    figures = _under(settings, FIGURE, str)
    return Theory(
        queue,
        {part: given[part] for part in theory.INPUTS[queue] if part in given},
        tuple(part for part in theory.MEAN_NAMES if settings.get(INPUT_KIND + part) == MEAN_TIME),
        unit if unit in SECONDS_IN else "",
        {name: figure for name, figure in figures.items() if figure in theory.FIGURES},
    )


def _questions(study: Study, settings: Mapping[str, Any]) -> Questions:
    ways, names = (AT_LEAST, AT_MOST), [scenario.name for scenario in study.scenarios]
    figures = {
        (name, way): figure
        for way in ways
        for name, figure in _under(settings, f"{CONSTRAINT}{way}|", float).items()
    }
    listed = (each.partition("|") for each in stored_texts(settings, CONSTRAINTS))
    sides = {(name, way): figures[name, way] for way, _, name in listed if (name, way) in figures}
    directions, typed = _under(settings, DIRECTION), _under(settings, OBSERVED, str)
    baseline = settings.get(BASELINE)
    return Questions(
        str(settings.get(OBJECTIVE) or "") or None,
        {name: way == LARGER for name, way in directions.items() if way in (SMALLER, LARGER)},
        sides if isinstance(settings.get(CONSTRAINTS), list) else None,
        figures,
        {name: x for name, x in _under(settings, CLOSE_ENOUGH, float).items() if x > 0},
        baseline if baseline in names and baseline != settings.get(REAL_SYSTEM) else None,
        {(s, m): text for s in names for m, text in _under(typed, f"{s}|").items()},
        _under(settings, TOLERANCE, str),
        min(max(stored_number(settings, TOLERANCE_PERCENT, 0), 0), 50),
        bool(settings.get(PAIRED_DAYS)),
        _theory(settings),
    )


def work_in(study: Study, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Analysis`. What names a measure or scenario that is not there waits."""
    level, real = stored_number(settings, LEVEL, 0), settings.get(REAL_SYSTEM)
    periods = [stored_number(settings, name, -1) for name in (TIMED_PERIOD, UNTIMED_PERIOD)]
    marked = [name for name in stored_texts(settings, KEY_MEASURES) if name in study.measure_names]
    return {
        "study": study,
        "level": level if 0 < level < 1 else 0.95,
        "warmup": max(0.0, stored_number(settings, TIMED_WARMUP, 0)),
        "warmup_observations": max(0.0, stored_number(settings, UNTIMED_WARMUP, 0)),
        "paired": {name: bool(value) for name, value in _under(settings, PAIRED).items()},
        "terminating": {TERMINATING: True, STEADY_STATE: False}.get(str(settings.get(HORIZON))),
        "period": periods[0] if periods[0] >= 0 else AUTO,
        "period_observations": periods[1] if periods[1] >= 0 else AUTO,
        "key_measures": marked or None,
        "real_system": next((s.name for s in study.scenarios if s.name == real), None)
        if len(study.scenarios) > 1
        else None,
        "include_all": settings.get(INCLUDE_ALL) is True,
        "_questions": _questions(study, settings),
    }


def migrated(study: Study, stored: Settings) -> Settings:
    """Up to format 3, a look at a page could set a warm-up or a check. They become stated ones."""
    settings = {k: v for k, v in stored.items() if not k.startswith(("suggested_", "validated"))}
    work = Work(**work_in(study, settings))
    stated = str((work.terminating, work.period, work.period_observations))
    for name in (TIMED_WARMUP, UNTIMED_WARMUP):
        suggested = stored_number(stored, f"suggested_{name}", 0)
        if stored.get(f"suggested_{name}_given") not in (None, stated):  # it followed the horizon
            suggested = Judge(work).model_warmup(name == TIMED_WARMUP)
        if suggested and stored_number(stored, name, -1) < 0:
            settings[name] = suggested
    for scenario in study.scenarios if "validated" in stored else ():
        for name, truth in scenario.true_means.items():
            settings.setdefault(TOLERANCE_PERCENT, _EXAMPLES_TOLERANCE)
            if work.real_system is None:
                settings.setdefault(f"{OBSERVED}{scenario.name}|{name}", f"{truth:.6g}")
    return settings
