"""What the user wants of a study: a measure to minimise or maximise, and limits on others.

Until they say otherwise, it is what the file states. Nothing here is guessed from a name.
"""

from analysis.data.key_measures import asked_measures, larger_is_better
from analysis.deciding.choosing import stated_limits
from analysis.deciding.limits import Limit, limits_from
from halfwidth.ask import Settings, stored_number, stored_texts
from halfwidth.view import View

SMALLER, LARGER = "Smaller", "Larger"
AT_LEAST, AT_MOST = "at least", "at most"
OBJECTIVE, LIMITS = "objective", "limits"
Side = tuple[str, str]  # a measure, and AT_LEAST or AT_MOST


def direction_setting(measure: str) -> str:
    return f"better|{measure}"


def limit_setting(side: Side) -> str:
    """Each limit's figure is a setting of its own, so that a slider can move it."""
    return f"limit|{side[1]}|{side[0]}"


def tolerance_setting(measure: str) -> str:
    return f"close_enough|{measure}"


def direction(view: View, measure: str) -> bool | None:
    """Whether larger is better; None until the user, the file or the example has said."""
    stated = {SMALLER: False, LARGER: True}.get(str(view.settings.get(direction_setting(measure))))
    return larger_is_better(view.study, measure, stated)


def objective(view: View) -> str:
    """The measure that the study is to be decided by; "" if nobody has said."""
    own = [s.objective for s in (view.scenario, *view.study.scenarios)]
    for name in dict.fromkeys([str(view.settings.get(OBJECTIVE) or ""), *own]):
        if view.has(name) and direction(view, name) is not None:
            return name
    return ""


def sides(view: View) -> dict[Side, float]:
    """Every limit that is stated. Its measure may have gone since."""
    least, most = stated_limits(view.study.models[view.scenario.model])
    found = {(name, AT_LEAST): x for name, x in least.items()}
    found |= {(name, AT_MOST): x for name, x in most.items()}
    if isinstance(view.settings.get(LIMITS), list):
        listed = (each.partition("|") for each in stored_texts(view.settings, LIMITS))
        found = {(name, way): 0.0 for way, _, name in listed if way in (AT_LEAST, AT_MOST)}
    return {
        side: stored_number(view.settings, limit_setting(side), figure)
        for side, figure in found.items()
    }


def with_sides(limits: dict[Side, float]) -> Settings:
    """The settings that make these the only limits."""
    figures = {limit_setting(side): figure for side, figure in limits.items()}
    return {LIMITS: [f"{way}|{name}" for name, way in limits], **figures}


def as_limits(found: dict[Side, float]) -> tuple[Limit, ...]:
    least, most = (
        {name: figure for (name, way), figure in found.items() if way == wanted}
        for wanted in (AT_LEAST, AT_MOST)
    )
    return limits_from(least, most)


def asked(view: View, with_chosen: bool = True) -> list[str]:
    """The measures that are questions in their own right. All others are only searched."""
    key = view.marked or view.memo.get(("asked", view.study), lambda: asked_measures(view.study))
    stated = [objective(view), *(name for name, _ in sides(view)), view.name * with_chosen]
    return list(dict.fromkeys(filter(view.has, [*key, *stated])))
