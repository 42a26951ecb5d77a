"""Which way is better. A measure's name cannot settle it."""

from analysis.data.study import Study


def larger_is_better(study: Study, measure: str, stated: bool | None = None) -> bool | None:
    """The user's word, else what the file or example states; None if nobody has said."""
    if stated is not None:
        return stated
    given = {s.larger_is_better[measure] for s in study.scenarios if measure in s.larger_is_better}
    return given.pop() if len(given) == 1 else None
