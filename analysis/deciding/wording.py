"""A selection's outcome in words, for scripts, the command and the pages alike."""

from collections.abc import Callable, Iterable

import numpy as np

from analysis.deciding.constraints import YES
from analysis.deciding.selection import MOST_GROWTH, Selection
from analysis.numeric import round_step, rounded_up
from analysis.printing import listed, number, supported, with_unit

NO_SPREAD = "Without a spread and a number of replications, chance cannot be judged."
KEEP_LOOKING = "Make them all before you look: testing after every few raises false alarms."


def outcome(
    selection: Selection,
    measure: str,
    unit: str = "",
    title: Callable[[str], str] = str,
    directed: bool = True,
) -> str:
    """`title` adds to the name of the one picked. Until it is `directed`, none is called best."""
    said, lineup = _among_the_rest(selection, measure, unit, title, directed), selection.lineup
    if not lineup.aside:
        return said
    count, first = len(lineup.aside), lineup.names[0]
    where = (
        f"{count:,} of the {count + len(lineup):,} scenarios"
        if count > 2
        else listed([*lineup.aside])
    )
    stuck = f"In {where} many entities never leave, so the results there mean little."
    if len(lineup) == 1 and selection.best is not None:
        mean = with_unit(number(lineup.means.mean[0], 3), unit)
        left = f"Choose {title(first)}" if directed else f"That leaves {first}: {measure} = {mean}"
        return f"{stuck} {left}."
    return f"{stuck} {said}"


def _among_the_rest(
    selection: Selection, measure: str, unit: str, title: Callable[[str], str], directed: bool
) -> str:
    names, count, constrained = selection.lineup.names, len(selection.lineup), selection.standings
    end = "highest" if selection.larger else "lowest"
    word = "best" if directed else end
    among = " among those that meet the constraints" if constrained else ""
    if selection.lineup.aside:
        among = f" of the {count:,} that work" + (", within the constraints" if constrained else "")
    leader, safe = selection.leader, selection.safe

    def named(indices: Iterable[int]) -> str:
        return listed([names[index] for index in indices], 3)

    testable = np.isfinite(selection.lineup.means.se)
    if not selection.feasible.size:
        index = int(selection.room.argmax())
        misses = (each for each in constrained if each.room[index] < 0)
        figures = listed([f"{s.constraint.measure} {number(s.mean[index], 4)}" for s in misses])
        miss = f"The nearest miss is {title(names[index])}, with {figures}."
        untested = f" {NO_SPREAD}" if selection.by_means_alone else ""
        return f"No scenario meets the constraints. {miss}{untested}"
    if selection.by_means_alone:
        first = title(names[selection.feasible[0] if leader is None else leader])
        return f"By the means alone, {first} has the {end} {measure}{among}. {NO_SPREAD}"
    if safe is None:
        hopes = named(selection.contenders)
        return f"No scenario is yet shown to meet the constraints, though {hopes} may."
    picked = title(names[safe])
    twins = [index for index in selection.tied if selection.meets[index] == YES]
    if twins and selection.best is None and not selection.not_beaten.size:
        if len(twins) == count - 1:
            return f"{named(range(count))} gave identical results for {measure}."
        return f"{named([safe, *twins])} tie for the {end} {measure}{among}."
    if selection.is_close:
        most = with_unit(number(tolerance_to_offer(selection)), unit)
        return (
            f"{picked} and {named(selection.not_beaten)} are too close to separate: choosing "
            f"{names[safe]} gives up at most {most} of {measure}."
        )
    if count == 2 and testable.all() and not constrained and not selection.by_tolerance:
        return _of_two(selection, safe, measure, unit, directed)
    if not selection.not_beaten.size:
        if directed:
            tie = (
                f" It ties with {named(twins)}, but has more room." if twins and constrained else ""
            )
            return f"Choose {picked}: it has the {end} {measure}{among}.{tie}"
        return f"{picked} has the {end} {measure}."
    if selection.by_tolerance:
        within = with_unit(f"{selection.tolerance:,.10g}", unit)
        return f"Choose {picked}: its {measure} is within {within} of the best{among}."
    if not testable[selection.not_beaten].any():
        return (
            f"{picked} is the {word} in {measure} of those that can be tested, but "
            f"{named(selection.not_beaten)} cannot be, for lack of a spread."
        ) + ("" if testable.any() else f" If {measure} is an input, give it the role parameter.")
    others = selection.contenders[selection.contenders != safe]
    others = others[np.argsort(selection.room[others] < 0, kind="stable")]  # likeliest first
    if constrained:
        so_far = f"{picked} is the best so far that meets the constraints"
        return f"{so_far}, but {named(others)} could still beat it in {measure}."
    return f"{picked} looks {word} in {measure}, but {named(others)} cannot be ruled out."


def _of_two(selection: Selection, first: int, measure: str, unit: str, directed: bool) -> str:
    ahead, behind = (selection.lineup.names[index] for index in (first, 1 - first))
    lead, low, high = selection.lead(first, 1 - first)
    size, least, most = (supported(each, (high - low) / 2) for each in (lead, low, high))
    exact = selection.lineup.estimates[ahead].exact
    way = "higher" if selection.larger else "lower"
    if selection.not_beaten.size:
        return (
            f"There is no significant difference in {measure} between {ahead} and {behind}. "
            f"So far {ahead} is {way}, by {with_unit(size, unit)} ({least} to {most})."
        )
    size = with_unit(size, unit) + (
        f" ({least} to {most})" if high > low else " every time" if not exact else ""
    )
    if directed:
        return f"{ahead} is better than {behind}: its {measure} is {way} by {size}."
    return f"{ahead} has {way} {measure} than {behind}, by {size}."


def tolerance_to_offer(selection: Selection) -> float:
    """A round figure, with which the best so far would be chosen."""
    return rounded_up(selection.shortfall, round_step(selection.shortfall, 20))


def next_step(selection: Selection) -> str:
    """The replications to make, if any. Every count of them is one of `runs_needed`."""
    if selection.is_close:
        return "Thousands more replications might not settle it. Accept that much as the tolerance."
    if not (totals := selection.runs_needed) or selection.by_means_alone:
        return ""
    count, *other_counts = set(totals.values())
    which = listed(list(totals)) if len(totals) < 3 else f"{len(totals):,} scenarios"
    if other_counts:
        step = f"Next: run more replications of {which}. The table says how many."
    elif all(selection.replicated[selection.lineup.names.index(name)].batched for name in totals):
        step = f"Next: run {which} {count:,} times as long."
    else:
        step = f"Next: run {which} to {count:,} replications in all."
    if selection.is_capped:
        step += f" This round is capped at {MOST_GROWTH} times as many, so another may follow."
    return f"{step} {KEEP_LOOKING}"
