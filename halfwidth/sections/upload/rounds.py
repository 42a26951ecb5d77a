"""What the further rounds of runs brought, and what the last one changed."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import groupby

from analysis import InputError
from analysis.data.study import Round, Study
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.sections.replications.planning import ABSOLUTE, how_many
from halfwidth.view import View


def _span(counts: Collection[int]) -> str:
    low, high = min(counts), max(counts)
    return f"{low:,}" if low == high else f"{low:,}–{high:,}"


def brought(files: Sequence[Round]) -> str:
    """Such as "3 scenarios went from 10 to 30 replications."."""
    counts: dict[str, tuple[int, int]] = {}
    for file in files:
        counts |= {name: (counts.get(name, own)[0], own[1]) for name, own in file.counts.items()}
    grown = {name: own for name, own in counts.items() if 0 < own[0] < own[1]}
    new = [name for name, (before, after) in counts.items() if not before and after]
    sentences = []
    if grown:
        who = text.listed(list(grown)) if len(grown) < 3 else f"{len(grown):,} scenarios"
        before, after = zip(*grown.values(), strict=True)
        sentences.append(f"{who} went from {_span(before)} to {_span(after)} replications.")
    if longer := list(dict.fromkeys(name for file in files for name in file.longer)):
        sentences.append(f"{text.listed(longer, 3)} ran for longer.")
    if new:
        sentences.append(f"New: {text.listed(new, 3)}.")
    if (repeats := sum(file.repeats for file in files)) and (grown or new):
        sentences.append(f"{text.counted(repeats, 'repeat')} of earlier ones counted once.")
    return " ".join(sentences) or (
        f"{text.listed([file.source for file in files], 3)} repeated replications that were here "
        "already. The fuller version of each measure is kept."
    )


def listing(study: Study) -> list[str]:
    """A line for each round; none for a study of one."""
    later = [file for file in study.history if file.number > 1]
    rounds = [list(files) for _, files in groupby(later, lambda file: file.number)]
    sources = {file.source for file in later}
    first = [s.source for s in study.scenarios if s.source and s.source not in sources]
    lines = [
        f"{text.listed([file.source or 'Further runs' for file in own])}: {brought(own)}"
        for own in rounds
    ]
    return (
        [f"The first runs: {text.listed(list(dict.fromkeys(first)) or ['as read'])}.", *lines]
        if lines
        else []
    )


def effect(view: View, before: View) -> str:
    """On the measure that the user asks about, in a scenario whose interval has changed."""
    measure = view.objective or view.name
    earlier = {s.name: s for s in before.study.scenarios if measure in s.measures}
    for scenario in (view.scenario, *view.study.scenarios):
        if scenario.name not in earlier or measure not in scenario.measures:
            continue
        old = before.judge.estimate(earlier[scenario.name], measure).headline.half_width
        now = view.judge.estimate(scenario, measure).headline
        if abs(old - now.half_width) > 0:
            where = f" in {scenario.name}" if len(view.study.scenarios) > 1 else ""
            way = "fell" if now.half_width < old else "rose"
            change = f"from {text.number(old, 2)} to {text.number(now.half_width, 2)}"
            target = _target(view.changed({"scenario": scenario.name, "measure": measure}))
            return f"The half-width of {measure}{where} {way} {change}. {target}".strip()
    return ""


def _target(view: View) -> str:
    """Nothing unless the user has stated a precision. It is the answer of "How many?"."""
    is_absolute = view.settings.get(view.key("precision")) == ABSOLUTE
    if (view.key("target") if is_absolute else "relative_error") not in view.settings:
        return ""
    with suppress(InputError):
        return how_many(view, Ask(view.settings)).verdict
    return ""
