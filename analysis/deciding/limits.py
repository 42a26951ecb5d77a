"""Does a scenario's mean keep a limit? Yes, no or unsure, and how many runs would tell."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.comparing.gaps import Means
from analysis.comparing.rivalry import level_of_each
from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.numeric import Floats, Indices, z_critical
from analysis.replications.intervals import ROUNDING
from analysis.replications.mean import CEILINGS, unseen_share, zero_one_limits
from analysis.replications.skew import arms, bounded_arms, upper_t

YES, NO, UNSURE = "yes", "no", "unsure"
LEAST_GROWTH, HOPELESS_GROWTH = 1.3, 1000  # of the runs made
FEWEST_FOR_A_SHAPE = 4
POWER = 0.8  # the chance that the runs asked for will settle it, if things are as they look


@dataclass(frozen=True)
class Limit:
    """On a measure's mean. A side without one is infinite."""

    measure: str
    least: float = -math.inf
    most: float = math.inf

    def __str__(self) -> str:
        if self.least == -math.inf:
            return f"{self.measure} at most {self.most:,.10g}"
        if self.most == math.inf:
            return f"{self.measure} at least {self.least:,.10g}"
        return f"{self.measure} between {self.least:,.10g} and {self.most:,.10g}"

    @property
    def figures(self) -> list[float]:
        return [figure for figure in (self.least, self.most) if math.isfinite(figure)]

    def room(self, low: Floats, high: Floats) -> Floats:
        """How far inside the limit each span stays; negative where it sticks out."""
        room = np.minimum(low - self.least, self.most - high)
        return np.where(np.abs(room) <= ROUNDING * np.abs(low), 0.0, room)

    def excludes(self, low: Floats, high: Floats) -> np.ndarray:
        return self.room(high, low) < 0


def limits_from(at_least: Mapping[str, float], at_most: Mapping[str, float]) -> tuple[Limit, ...]:
    limits = []
    for name in {**at_least, **at_most}:
        least = _number(at_least[name], name) if name in at_least else -math.inf
        most = _number(at_most[name], name) if name in at_most else math.inf
        if least > most:
            raise InputError(
                f"{name} cannot be both at least {least:g} and at most {most:g}. "
                "Change or remove one of those limits."
            )
        limits.append(Limit(name, least, most))
    return tuple(limits)


def _number(given: float, measure: str) -> float:
    try:
        if math.isfinite(value := float(given)):
            return value
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"The limit on {measure} must be a number, such as 0.8; got {given!r}.")


def growth_to_settle(arm: Floats, distance: Floats, level: float) -> Floats:
    """How many times as many runs would pull an interval's `arm` clear of a line so far away."""
    margin = 1 + z_critical(2 * POWER - 1) / z_critical(level)
    with np.errstate(all="ignore"):
        return np.where(distance > 0, (margin * arm / distance) ** 2, np.inf)


@dataclass(frozen=True, eq=False)
class Bounds:
    """One measure's intervals in each scenario, at any level from `level` up."""

    estimates: Sequence[Estimate]
    level: float

    @cached_property
    def means(self) -> Means:
        return Means.of_estimates(self.estimates)

    def at(self, level: float) -> tuple[Floats, Floats]:
        """They hold the interval that is quoted for each, so that no page says more than this."""
        m = self.means
        with np.errstate(invalid="ignore"):
            quoted = np.array(arms(m.lean, m.df, self.level)) * m.error
            reach = np.maximum(bounded_arms(m.lean, m.df, level, m.error, m.below, m.above), quoted)
            reach = np.maximum(reach, np.array(arms(self._usual_lean, m.df, level)) * m.error)
            own_levels = np.array([each.interval.level for each in self.estimates])
            growth = upper_t(m.df, (1 - level) / 2) / upper_t(m.df, (1 - own_levels) / 2)
            reach = np.where(np.isfinite(self._own_arms), self._own_arms * growth, reach)
            reach += self._unseen_step * unseen_share(m.df + 1, level)
            low, high = m.mean - reach[0], m.mean + reach[1]
            shares = zero_one_limits(m.ones, m.df + 1, level)
        zero_one = np.isfinite(m.ones) & ((m.error > 0) | self._could_be_events)
        return np.where(zero_one, shares[0], low), np.where(zero_one, shares[1], high)

    def within_reach(self, low: Floats, high: Floats, limit: Limit) -> tuple[Floats, Floats]:
        """Stopped at 0, 1 or 100 where the results keep to that, and no verdict would change."""
        m = self.means
        seen = np.concatenate([m.mean - m.below, m.mean + m.above])
        least, most = np.fmin.reduce(seen), np.fmax.reduce(seen)
        floor = 0.0 if least >= -ROUNDING * abs(most) else -math.inf
        tops = (top for top in CEILINGS if floor == 0 and 0.9 * top < most <= top * (1 + ROUNDING))
        ceiling = next(tops, math.inf)
        low = np.maximum(low, floor) if floor < min(limit.figures) else low
        return low, np.minimum(high, ceiling) if ceiling > max(limit.figures) else high

    @cached_property
    def quoted(self) -> tuple[Floats, Floats]:
        """The intervals that the pages give. A constant is binomial only among 0/1 results."""
        binomial = bool((np.isfinite(self.means.ones) & (self.means.error > 0)).any())
        each = [e.headline if e.standard_error or binomial else e.interval for e in self.estimates]
        low, high = np.array([(interval.low, interval.high) for interval in each]).T
        return low, high

    @cached_property
    def _usual_lean(self) -> Floats:
        """A sample that missed the long tail looks safest of all, but the others show that tail."""
        m = self.means
        skews = (m.lean * np.sqrt(m.df + 1))[(m.below > 0) & (m.df >= FEWEST_FOR_A_SHAPE)]
        usual = np.median(skews) if len(skews) >= FEWEST_FOR_A_SHAPE else 0.0
        return np.where(m.below > 0, usual / np.sqrt(m.df + 1), 0)

    @cached_property
    def _own_arms(self) -> Floats:
        """Those of one long run's interval, which has its own allowance for skew."""
        each = [(e.interval, e.batched) for e in self.estimates]
        arms = [(i.mean - i.low, i.high - i.mean) if own else (np.nan, np.nan) for i, own in each]
        return np.array(arms).T

    @cached_property
    def _could_be_events(self) -> bool:
        """Whether some scenario gave a mix of 0 and 1, or none gave anything else."""
        zero_one, error = np.isfinite(self.means.ones), self.means.error
        return bool(zero_one[error > 0].any() or zero_one[np.isfinite(error)].all())

    @cached_property
    def _unseen_step(self) -> Floats:
        """A scenario that happened not to vary could do so as the one nearest to it does."""
        m, steps = self.means, np.zeros(len(self.estimates))
        if len(varied := np.flatnonzero(m.below + m.above > 0)):
            varied = varied[np.argsort(m.mean[varied])]
            middles = m.mean[varied][:-1] / 2 + m.mean[varied][1:] / 2
            near = varied[np.searchsorted(middles, m.mean)]
            steps = np.where(m.error == 0, (m.below + m.above)[near], 0)
        return steps


@dataclass(frozen=True, eq=False)
class Standing:
    """Each scenario against one limit, with the bounds that it was judged by."""

    limit: Limit
    mean: Floats
    low: Floats
    high: Floats
    meets: np.ndarray
    growth: Floats  # of the runs, to settle it
    flattered: Sequence[bool]

    @property
    def room(self) -> Floats:
        return self.limit.room(self.mean, self.mean)

    def front(self, worth: Floats) -> Indices:
        """The places that no other's means beat in both `worth` and this limit's measure."""
        known = np.flatnonzero(np.isfinite(worth + self.room))
        order = known[np.lexsort((-self.room[known], -worth[known]))]
        room = self.room[order]
        return order[room > np.append(-np.inf, np.maximum.accumulate(room)[:-1])]


def standings(limits: Sequence[Limit], bounds: Sequence[Bounds], level: float) -> list[Standing]:
    """A wrong "no" matters only for the best scenario, but a wrong "yes" for any.

    So the side that shows a limit to be kept shares its level among the scenarios in doubt, by
    Holm's rule. Where no scenario has a measure of its error, a mean beyond the limit is a "no".
    """
    if not limits:
        return []
    pairs = list(zip(limits, bounds, strict=True))
    loose_level = level_of_each(level, len(limits))
    loose = [each.at(loose_level) for each in bounds]
    broken = [
        limit.excludes(*span if np.isfinite(each.means.error).any() else [each.means.mean] * 2)
        for (limit, each), span in zip(pairs, loose, strict=True)
    ]
    open_ = ~np.any(broken, axis=0) & np.isfinite([low for low, _ in loose]).all(axis=0)
    left = int(open_.sum())
    while True:
        strict_level = level_of_each(level, left)
        strict = [each.at(strict_level) for each in bounds]
        kept = [limit.room(*span) >= 0 for limit, span in zip(limits, strict, strict=True)]
        if (still := int((open_ & ~np.all(kept, axis=0)).sum())) >= left:
            break
        left = still
    found = []
    for (limit, each), wide, narrow, yes, no in zip(
        pairs, strict, loose, kept, broken, strict=True
    ):
        mean = each.means.mean
        # The end that faces a limit is the one that decides.
        low = np.where(mean > limit.most, narrow[0], wide[0])
        high = np.where(mean < limit.least, narrow[1], wide[1])
        room = limit.room(mean, mean)
        arm = np.where(room >= 0, room - limit.room(low, high), limit.room(high, low) - room)
        growth = np.where(yes | no, 0, growth_to_settle(arm, np.abs(room), level))
        low, high = each.within_reach(low, high, limit)
        found.append(
            Standing(
                limit,
                mean,
                low,
                high,
                np.select([no, yes], [NO, YES], UNSURE),
                growth,
                [e.flattered for e in each.estimates],
            )
        )
    return found


def verdicts(found: Sequence[Standing], count: int) -> np.ndarray:
    """Each scenario against all the limits."""
    each = np.array([standing.meets for standing in found], dtype=str).reshape(-1, count)
    return np.select([(each == NO).any(axis=0), (each == YES).all(axis=0)], [NO, YES], UNSURE)


def against_target(found: Estimate, limit: Limit, level: float) -> tuple[Standing, int | None]:
    """One scenario's standing, and the total of runs that would probably settle an open one."""
    (standing,) = standings([limit], [Bounds([found], level)], level)
    growth = max(float(standing.growth[0]), LEAST_GROWTH)
    reachable = found.testable and standing.meets[0] == UNSURE and growth < HOPELESS_GROWTH
    return standing, math.ceil(growth * found.runs) if reachable else None
