"""A contest's outcome in a sentence or two, for scripts, the command and the pages alike."""

from collections.abc import Callable, Iterable

import numpy as np

from analysis.deciding.contest import Contest
from analysis.deciding.limits import UNSURE, YES

MOST_NAMED = 3
NO_SPREAD = "Without a spread and a number of runs, chance cannot be judged."


def decision(
    contest: Contest, measure: str, title: Callable[[str], str] = str, praise: bool = True
) -> str:
    """`title` adds to the name of the scenario that is picked. Without `praise`, none is "best"."""
    names, count = contest.rivalry.names, len(contest.rivalry.names)
    end = "highest" if contest.larger else "lowest"
    word = "best" if praise else end
    limits = " and ".join(str(each.limit) for each in contest.standings)
    goal = f"the {end} {measure}" + f" with {limits}" * bool(limits)

    def titled(place: int) -> str:
        return title(names[place])

    def listed(places: Iterable[int]) -> str:
        each = [names[place] for place in places]
        if len(each) > MOST_NAMED:
            each[MOST_NAMED - 1 :] = [f"{len(each) - MOST_NAMED + 1:,} others"]
        return " and ".join(filter(None, [", ".join(each[:-1]), *each[-1:]]))

    testable = np.isfinite(contest.rivalry.means.error)
    if not contest.field.size:
        place = contest.nearest_miss
        misses = (each for each in contest.standings if each.room[place] < 0)
        figures = " and ".join(f"{each.limit.measure} {each.mean[place]:,.4g}" for each in misses)
        miss = f"The nearest miss is {titled(place)}, with {figures}."
        untested = "" if testable.any() else f" {NO_SPREAD}"
        return f"None meets the limits ({limits}). {miss}{untested}"
    if not testable.any():
        place = contest.field[0] if contest.leader is None else contest.leader
        return f"By the means alone, {titled(place)} has {goal}. {NO_SPREAD}"
    if contest.leader is not None and contest.flattered[contest.leader]:
        rest = (
            "" if contest.safe is None else f" Of the others, {titled(contest.safe)} looks {word}."
        )
        return (
            f"{titled(contest.leader)} looks {word} in {measure}, but only among the customers "
            f"that it served, and it left more unserved than another did.{rest}"
        )
    if contest.safe is None:
        looks = (
            "" if contest.leader is None else f" {titled(contest.leader)} looks best in {measure}."
        )
        hopes = listed(contest.contenders)
        return f"No scenario is yet shown to keep {limits}, though {hopes} may.{looks}"
    safe, where = titled(contest.safe), f"of {count:,} in {measure}"
    twins = [place for place in contest.tied if contest.meets[place] == YES]
    if not contest.unbeaten.size and twins:
        if len(twins) == count - 1:
            return f"All {count:,} scenarios gave identical results for {measure}."
        where = f"choices for {goal}" if limits else where
        return (
            f"{listed([contest.safe, *twins])} tie as the {word} {where}, with identical results."
        )
    if not contest.unbeaten.size:
        if limits or praise:
            among = f" of {count:,}" * (not limits and count > 1)
            return f"{safe} is the best{among}: it has {goal}."
        return f"{safe} is the {word} {where}."
    if contest.best is not None:
        keeps = "keeps the limits, and " if limits else ""
        return f"{safe} {keeps}is within {contest.tolerance:,.10g} of the {word} {measure}."
    others = contest.contenders[contest.contenders != contest.safe]
    others = others[np.argsort(~contest.looks_within[others], kind="stable")]  # likeliest first
    if not testable[contest.unbeaten].any():
        return (
            f"{safe} is the {word} in {measure} of those that can be tested, but "
            f"{listed(contest.unbeaten)} cannot be, for lack of a spread."
        )
    if not limits:
        return f"{safe} looks {word} {where}, but {listed(others)} cannot be ruled out."
    proviso = ""
    if (contest.meets[others] == UNSURE).all():
        proviso = ", if it keeps the limits" if len(others) == 1 else ", if they keep the limits"
    threat = f"{listed(others)} could still beat it{proviso}"
    return f"{safe} is the safe choice for {goal}, but {threat}."
