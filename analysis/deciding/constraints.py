"""Does a scenario's mean meet a constraint? Yes, no or unsure, and what would settle it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.comparing.differences import Means
from analysis.comparing.lineup import level_of_each
from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.judging.work import AT_LEAST, AT_MOST, Side
from analysis.numeric import Floats, Indices
from analysis.replications.intervals import ROUNDING
from analysis.replications.mean import CEILINGS, unseen_share, zero_one_limits
from analysis.replications.planning import growth_to_settle
from analysis.replications.skew import arms, bounded_arms, upper_t

YES, NO, UNSURE = "yes", "no", "unsure"
LEAST_GROWTH, HOPELESS_GROWTH = 1.3, 1000  # of the runs made
FEWEST_FOR_A_SHAPE = 4


@dataclass(frozen=True)
class Constraint:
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
        """How far inside the constraint each span stays; negative where it sticks out."""
        room = np.minimum(low - self.least, self.most - high)
        return np.where(np.abs(room) <= ROUNDING * np.abs(low), 0.0, room)

    def excludes(self, low: Floats, high: Floats) -> np.ndarray:
        return self.room(high, low) < 0


def constraints_from(sides: Mapping[Side, float]) -> tuple[Constraint, ...]:
    found = []
    for name in dict.fromkeys(name for name, _ in sides):
        least, most = (
            _number(sides[name, way], name) if (name, way) in sides else none
            for way, none in ((AT_LEAST, -math.inf), (AT_MOST, math.inf))
        )
        if least > most:
            raise InputError(
                f"{name} cannot be both at least {least:g} and at most {most:g}. "
                "Change or remove one of those constraints."
            )
        found.append(Constraint(name, least, most))
    return tuple(found)


def _number(given: float, measure: str) -> float:
    try:
        if math.isfinite(value := float(given)):
            return value
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"The constraint on {measure} must be a number, such as 0.8; got {given!r}.")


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
            quoted = np.array(arms(m.skewness, m.df, self.level)) * m.se
            reach = np.maximum(
                bounded_arms(m.skewness, m.df, level, m.se, m.below, m.above), quoted
            )
            reach = np.maximum(reach, np.array(arms(self._usual_skewness, m.df, level)) * m.se)
            own_levels = np.array([each.interval.level for each in self.estimates])
            growth = upper_t(m.df, (1 - level) / 2) / upper_t(m.df, (1 - own_levels) / 2)
            reach = np.where(np.isfinite(self._own_reach), self._own_reach * growth, reach)
            reach += np.where((m.se == 0) & self._are_counts, unseen_share(m.df + 1, level), 0)
            low, high = m.mean - reach[0], m.mean + reach[1]
            shares = zero_one_limits(m.ones, m.df + 1, level)
        zero_one = np.isfinite(m.ones) & ((m.se > 0) | self._are_counts)
        return np.where(zero_one, shares[0], low), np.where(zero_one, shares[1], high)

    def within_reach(
        self, low: Floats, high: Floats, constraint: Constraint
    ) -> tuple[Floats, Floats]:
        """Stopped at 0, 1 or 100 where the results keep to that, and no verdict would change."""
        m = self.means
        seen = np.concatenate([m.mean - m.below, m.mean + m.above])
        least, most = np.fmin.reduce(seen), np.fmax.reduce(seen)
        floor = 0.0 if least >= -ROUNDING * abs(most) else -math.inf
        tops = (top for top in CEILINGS if floor == 0 and 0.9 * top < most <= top * (1 + ROUNDING))
        ceiling = next(tops, math.inf)
        low = np.maximum(low, floor) if floor < min(constraint.figures) else low
        return low, np.minimum(high, ceiling) if ceiling > max(constraint.figures) else high

    @cached_property
    def quoted(self) -> tuple[Floats, Floats]:
        """The intervals that the pages give. A constant is binomial only among counts."""
        binomial = self._are_counts and bool((self.means.se > 0).any())
        each = [e.headline if e.standard_error or binomial else e.interval for e in self.estimates]
        low, high = np.array([(interval.low, interval.high) for interval in each]).T
        return low, high

    @cached_property
    def _usual_skewness(self) -> Floats:
        """A sample that missed the long tail looks safest of all, but the others show that tail."""
        m = self.means
        skews = (m.skewness * np.sqrt(m.df + 1))[(m.below > 0) & (m.df >= FEWEST_FOR_A_SHAPE)]
        usual = np.median(skews) if len(skews) >= FEWEST_FOR_A_SHAPE else 0.0
        return np.where(m.below > 0, usual / np.sqrt(m.df + 1), 0)

    @cached_property
    def _own_reach(self) -> Floats:
        """Those of one long run's interval, which has its own allowance for skew."""
        each = [(e.interval, e.batched) for e in self.estimates]
        arms = [(i.mean - i.low, i.high - i.mean) if own else (np.nan, np.nan) for i, own in each]
        return np.array(arms).T

    @cached_property
    def _are_counts(self) -> bool:
        """Whether every result is a whole number, so that a constant could be a run of luck.

        Among shares or times, a perfect score would otherwise look less safe than a near miss.
        """
        m = self.means
        tested = np.isfinite(m.se)
        return bool(
            m.step[tested].all() and ((m.se > 0).any() or np.isfinite(m.ones[tested]).all())
        )


@dataclass(frozen=True, eq=False)
class Standing:
    """Each scenario against one constraint, with the bounds that it was judged by."""

    constraint: Constraint
    mean: Floats
    low: Floats
    high: Floats
    meets: np.ndarray
    growth: Floats  # of the runs, to settle it
    estimates: Sequence[Estimate]

    @property
    def room(self) -> Floats:
        return self.constraint.room(self.mean, self.mean)

    def front(self, worth: Floats) -> Indices:
        """The indices that no other's means beat in both `worth` and this constraint's measure."""
        known = np.flatnonzero(np.isfinite(worth + self.room))
        order = known[np.lexsort((-self.room[known], -worth[known]))]
        room = self.room[order]
        return order[room > np.append(-np.inf, np.maximum.accumulate(room)[:-1])]


def standings(
    constraints: Sequence[Constraint],
    bounds: Sequence[Bounds],
    level: float,
    next_level: float | None = None,
) -> list[Standing]:
    """A wrong "no" matters only for the best scenario, but a wrong "yes" for any.

    So the side that shows a constraint to be met shares its level among the open scenarios, by
    Holm's rule. Where no scenario has a standard error, a mean beyond the constraint is a "no".
    """
    if not constraints:
        return []
    pairs = list(zip(constraints, bounds, strict=True))
    loose_level = level_of_each(level, len(constraints))
    loose = [each.at(loose_level) for each in bounds]
    broken = [
        constraint.excludes(*span if np.isfinite(each.means.se).any() else [each.means.mean] * 2)
        for (constraint, each), span in zip(pairs, loose, strict=True)
    ]
    open_ = ~np.any(broken, axis=0) & np.isfinite([low for low, _ in loose]).all(axis=0)
    left = int(open_.sum())
    while True:
        strict_level = level_of_each(level, left)
        strict = [each.at(strict_level) for each in bounds]
        met = [
            constraint.room(*span) >= 0
            for constraint, span in zip(constraints, strict, strict=True)
        ]
        if (still := int((open_ & ~np.all(met, axis=0)).sum())) >= left:
            break
        left = still
    found = []
    for (constraint, each), wide, narrow, yes, no in zip(
        pairs, strict, loose, met, broken, strict=True
    ):
        mean = each.means.mean
        # The end that faces a constraint is the one that decides.
        low = np.where(mean > constraint.most, narrow[0], wide[0])
        high = np.where(mean < constraint.least, narrow[1], wide[1])
        room = constraint.room(mean, mean)
        reach = np.where(
            room >= 0, room - constraint.room(low, high), constraint.room(high, low) - room
        )
        df = each.means.df
        growth = np.where(
            yes | no, 0, growth_to_settle(reach, np.abs(room), df + 1, df, level, next_level)
        )
        low, high = each.within_reach(low, high, constraint)
        found.append(
            Standing(
                constraint,
                mean,
                low,
                high,
                np.select([no, yes], [NO, YES], UNSURE),
                growth,
                each.estimates,
            )
        )
    return found


def verdicts(found: Sequence[Standing], count: int) -> np.ndarray:
    """Each scenario against all the constraints."""
    each = np.array([standing.meets for standing in found], dtype=str).reshape(-1, count)
    return np.select([(each == NO).any(axis=0), (each == YES).all(axis=0)], [NO, YES], UNSURE)


def against_target(
    found: Estimate, constraint: Constraint, level: float
) -> tuple[Standing, int | None]:
    """One scenario's standing, and the total of runs that would probably settle an open one."""
    (standing,) = standings([constraint], [Bounds([found], level)], level)
    growth = max(float(standing.growth[0]), LEAST_GROWTH)
    reachable = found.testable and standing.meets[0] == UNSURE and growth < HOPELESS_GROWTH
    return standing, math.ceil(growth * found.runs) if reachable else None
