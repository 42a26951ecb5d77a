"""What the further rounds of runs brought, and what the last one changed."""

from collections.abc import Collection, Sequence
from itertools import groupby

from analysis.data.study import Round, Study
from halfwidth import question, text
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
    if new:
        sentences.append(f"New: {text.listed(new, 3)}.")
    if (repeats := sum(file.repeats for file in files)) and sentences:
        sentences.append(f"{text.counted(repeats, 'repeat')} of earlier ones counted once.")
    return " ".join(sentences) or "No new replications. The fuller version of each is kept."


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
    measure = question.objective(view) or view.name
    earlier = {s.name: s[measure] for s in before.study.scenarios if measure in s.measures}
    for scenario in (view.scenario, *view.study.scenarios):
        if scenario.name not in earlier or measure not in scenario.measures:
            continue
        old = before.estimate(earlier[scenario.name]).headline.half_width
        new = view.estimate(scenario[measure]).headline.half_width
        if abs(old - new) > 0:
            where = f" in {scenario.name}" if len(view.study.scenarios) > 1 else ""
            return (
                f"The half-width of {measure}{where} {'fell' if new < old else 'rose'} from "
                f"{text.number(old, 2)} to {text.number(new, 2)}."
            )
    return ""
