"""The questions and warnings that a further round can raise."""

from collections.abc import Mapping, Sequence

from analysis.notes import Note, Severity, Topic, warning
from analysis.printing import listed

_SAME_MODEL = "Check that this is still the same model."


def _question(text: str) -> Note:
    return Note(text, Topic.ROUNDS, Severity.QUESTION)


def _some(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1:,} more"


def guesses(numbers: Mapping[str, str], unmatched: Sequence[str]) -> list[Note]:
    texts = []
    if numbers:
        own, given = next(iter(numbers.items()))
        texts.append(f"Its new replications were numbered on, so that its {own} is now {given}.")
    if unmatched:
        texts.append(f"{_some(unmatched)} matches no earlier scenario, so it is a new one.")
    return [Note(text, Topic.ROUNDS) for text in texts]


MAY_BE_FRESH = _question(
    "The new replications equal those with the same numbers, so each counts once. With so few "
    "different values, that could be chance. If they are fresh runs, give them new numbers in "
    "the file."
)


def changed(scenario: str, measures: Sequence[str]) -> Note:
    return _question(
        f"In {scenario}, the new replications repeat the old ones, except in {_some(measures)}. "
        f"Each counts once, with its new values. {_SAME_MODEL}"
    )


def only_some_repeat(repeats: str, differs: str) -> Note:
    return _question(
        f"The new replications repeat the old ones in {repeats}, but not in {differs}, where "
        f"they were added as fresh ones. {_SAME_MODEL}"
    )


def differing(conflicts: Mapping[str, tuple[str, str]]) -> str:
    return " ".join(
        f'"{column}" is {old} in the earlier replications, and {new} in the new ones.'
        for column, (old, new) in conflicts.items()
    )


def kept_apart(conflicts: Mapping[str, tuple[str, str]]) -> Note:
    return _question(
        f"{differing(conflicts)} They were taken as different scenarios. If that is right, give "
        f'{listed(list(conflicts))} the role "parameter". To pool them, give the role "ignore".'
    )


def shifted(scenario: str, measures: Sequence[str]) -> Note:
    return _question(
        f"In {scenario}, the new replications of {_some(measures)} do not look like fresh runs of "
        f"the same system, but they were pooled with the old ones. {_SAME_MODEL}"
    )


def no_shared_measure(old: Sequence[str], new: Sequence[str]) -> str:
    return (
        f"The new runs share no measure with the study: they have {_some(new)}, and it has "
        f"{_some(old)}. If they come from another model, read them as a study of their own."
    )


def losses(
    means: Sequence[str], thinned: Sequence[str], uneven: Sequence[str], short: Sequence[str]
) -> list[Note]:
    texts = (
        (means, "A mean alone cannot be pooled. For {}, only one file is used: the one with more "
         "replications, if both say how many. Export each replication's value to pool them."),
        (thinned, "One file has no observations of {}, so only each replication's mean is kept, "
         "and no warm-up can be deleted from it. Export both in the same way."),
        (uneven, "Only some replications of {} were run for longer, so their lengths now differ. "
         "Rerun them all for the same length."),
        (short, "Fewer replications have {}, since only one of the files holds it."),
    )  # fmt: skip
    return [warning(text.format(_some(names)), Topic.LOST_DATA) for names, text in texts if names]
