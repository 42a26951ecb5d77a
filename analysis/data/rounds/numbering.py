"""One numbering for a round's replications, so that those run on one seed keep one label."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count


def numbering(
    fresh: Sequence[tuple[Sequence[str], Collection[str]]],
    repeats: Mapping[str, str],
    taken: Collection[str],
) -> dict[str, str]:
    """The label in the study for each label of the new file.

    `fresh` has each scenario's fresh labels, and those that it holds already. `repeats` says
    where the file's repeats lie, and `taken` has the labels of all the study's scenarios.
    """
    wanted = {label: repeats.get(label, label) for labels, _ in fresh for label in labels}
    is_one_to_one = len(set(wanted.values())) == len(wanted)
    if is_one_to_one and not any(wanted[k] in held for labels, held in fresh for k in labels):
        return wanted
    # Past every scenario's last, or a new seed would be paired with another scenario's old one.
    numbers = {label: int(label) for label in wanted if _is_number(label)}
    last = max((int(label) for label in taken if _is_number(label)), default=len(taken))
    ranked = sorted(wanted, key=lambda label: numbers.get(label, 0))
    return dict(zip(ranked, map(str, count(last + 1)), strict=False))


def _is_number(label: str) -> bool:
    return label.isdecimal() and len(label) < 30
