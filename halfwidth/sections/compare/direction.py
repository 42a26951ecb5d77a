"""Which way is better, as a setting and as a question."""

from analysis.data.key_measures import larger_is_better
from halfwidth.ask import Ask
from halfwidth.view import View

SMALLER, LARGER = "Smaller", "Larger"


def setting(measure: str) -> str:
    return f"better|{measure}"


def direction(view: View, measure: str) -> bool | None:
    """Whether larger is better; None until the user, the file or the example has said."""
    stated = {SMALLER: False, LARGER: True}.get(str(view.settings.get(setting(measure))))
    return larger_is_better(view.study, measure, stated)


def ask_direction(view: View, ask: Ask) -> bool | None:
    name, larger = setting(view.name), direction(view, view.name)
    if larger is None:
        ask.button(name, "Smaller is better", SMALLER)
        ask.button(name, "Larger is better", LARGER)
        return None
    return ask.choice(name, "Better is", (SMALLER, LARGER), LARGER if larger else SMALLER) == LARGER
