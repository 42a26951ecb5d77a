"""The one rule for which scenario is best. docs/deciding.md gives its reasons and its record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.comparing.differences import Differences
from analysis.comparing.lineup import Lineup
from analysis.comparing.pooling import pooled_differences
from analysis.deciding.constraints import LEAST_GROWTH, NO, UNSURE, YES, Standing, verdicts
from analysis.deciding.precision import FIRST_RUNS
from analysis.judging.estimates import Estimate
from analysis.numeric import Floats, Indices
from analysis.replications.intervals import beyond_rounding
from analysis.replications.planning import growth_to_settle

MOST_GROWTH = 4  # of a scenario's replications, in one round
JUDGES = 5  # the best-looking scenarios that meet the constraints, which may rule others out
LATER_LOOKS = 4  # what α is divided by after the first round
# No round this large is asked for, once the leader is within that many standard deviations.
THOUSANDS, CLOSE = 1000, 0.25


def later_level(level: float) -> float:
    """Each further look is another chance to err. A level that kept rising did worse in trials."""
    return 1 - (1 - level) / LATER_LOOKS


@dataclass(frozen=True, eq=False)
class Selection:
    """Scenarios are given by their indices in the lineup, and lists of them are in rank order.

    This round is judged at `level`, and the next is planned for `next_level`.
    """

    lineup: Lineup
    larger: bool
    level: float
    next_level: float
    standings: Sequence[Standing] = ()
    tolerance: float | None = None

    @cached_property
    def meets(self) -> np.ndarray:
        return verdicts(self.standings, len(self.lineup))

    @cached_property
    def by_means_alone(self) -> bool:
        """Whether something is random, and nothing random has a standard error."""
        columns = (self.lineup.estimates.values(), *(each.estimates for each in self.standings))
        random = [each for column in columns for each in column if not each.exact]
        return bool(random) and not any(each.testable for each in random)

    @cached_property
    def room(self) -> Floats:
        """Each one's least room on any constraint, as a share of that measure's range."""
        shares = [each.room / (_range(each.room) or 1) for each in self.standings]
        return np.nan_to_num(np.min(shares or [np.zeros(len(self.lineup))], axis=0), nan=-np.inf)

    @cached_property
    def order(self) -> Indices:
        """The best-looking first. Of those that tie, the one with the most room comes first."""
        ranked = self.lineup.ranked(self.larger)
        means = self.lineup.means.mean[ranked]
        steps = beyond_rounding(np.diff(means, prepend=means[:1]), np.abs(means)) != 0
        return ranked[np.lexsort((-self.room[ranked], steps.cumsum()))]

    @cached_property
    def feasible(self) -> Indices:
        """Those that are not shown to break a constraint."""
        return self.order[self.meets[self.order] != NO]

    @cached_property
    def safe(self) -> int | None:
        """The best so far that is shown to meet the constraints."""
        return next((int(index) for index in self.feasible if self.meets[index] == YES), None)

    @cached_property
    def leader(self) -> int | None:
        """The best whose means meet the constraints, be that shown or not."""
        return next((int(index) for index in self.feasible if self.room[index] >= 0), None)

    @cached_property
    def others(self) -> Indices:
        return self.feasible[self.feasible != self.safe]

    def _shared(self, level: float) -> float:
        """Of a two-sided interval, when one end of each must hold against all the others."""
        return 1 - 2 * (1 - level) / max(2, len(self.feasible) - 1)

    def _against(self, one: int, others: Indices) -> Differences:
        """Its differences from the others, which are the same whichever others are asked for."""
        rest = self.feasible[self.feasible != one]
        if one not in self._rows:
            self._rows[one] = pooled_differences(self.lineup, one, rest)
        rows = np.zeros(len(self.lineup), np.intp)
        rows[rest] = np.arange(len(rest))
        return self._rows[one].at(rows[others])

    @cached_property
    def _rows(self) -> dict[int, Differences]:
        return {}

    @property
    def rests_on_pooling(self) -> bool:
        """Whether `safe` beats a scenario though that pair's own interval holds 0."""
        if self.safe is None:
            return False
        beaten = self.others[self._least_leads(self.safe, self.others, self.level) > 0]
        low, high = self.lineup.differences(self.safe, beaten).bounds(self.level)
        return bool(((low if self.larger else -high) <= 0).any())

    def _least_leads(self, one: int | None, others: Indices, level: float) -> Floats:
        if one is None:
            return np.full(len(others), np.nan)
        low, high = self._against(one, others).bounds(level)
        return low if self.larger else -high

    def _is_settled(self, one: int, others: Indices) -> np.ndarray:
        """Whether each is beaten, tied, or shown to be no more than the tolerance ahead."""
        rows, shared = self._against(one, others), self._shared(self.level)
        settled = (self._least_leads(one, others, self.level) > 0) | (rows.mean == 0) & (
            rows.se == 0
        )
        if self.tolerance is None:
            return settled
        return settled | (self._least_leads(one, others, shared) >= -self.tolerance)

    @cached_property
    def tied(self) -> Indices:
        """The others that gave just the results of `safe`."""
        if self.safe is None:
            return self.others[:0]
        rows = self._against(self.safe, self.others)
        return self.others[(rows.mean == 0) & (rows.se == 0)]

    @cached_property
    def not_beaten(self) -> Indices:
        """The others that could be ahead of `safe`. See `Lineup.clear_ends`."""
        beaten = self._least_leads(self.safe, self.others, self.level) > 0
        return self.others[~beaten & ~np.isin(self.others, self.tied)]

    @cached_property
    def shortfall(self) -> float:
        """The most by which `safe` could trail the best; NaN if that is unknown."""
        leads = self._least_leads(self.safe, self.not_beaten, self._shared(self.level))
        return float(-leads.min(initial=0)) + 0.0

    @cached_property
    def best(self) -> int | None:
        if self.safe is None or self.by_means_alone:
            return None
        if not (self.others.size or self._testable[self.safe]):
            return None
        twins = self.tied[self.meets[self.tied] == YES]
        if self.tolerance is None and (self.room[twins] >= self.room[self.safe]).any():
            return None
        return self.safe if self._is_settled(self.safe, self.others).all() else None

    @property
    def by_tolerance(self) -> bool:
        return self.best is not None and bool(self.not_beaten.size)

    def lead(self, ahead: int, behind: int) -> list[float]:
        """By how much one is ahead of another, with the lower and upper bound."""
        rows = self.lineup.differences(*(ahead, behind)[:: 1 if self.larger else -1])
        return [float(each[0]) for each in (rows.mean, *rows.bounds(self.level))]

    @cached_property
    def contenders(self) -> Indices:
        """Ruling out is a claim about each of many, so it does allow for their number."""
        if self.safe is not None and not self.not_beaten.size:
            return self.feasible[np.isin(self.feasible, [self.safe, *self.tied])]
        out = np.zeros(len(self.feasible), bool)
        for rank in np.flatnonzero(self.meets[self.feasible] == YES)[:JUDGES]:
            judge, later = int(self.feasible[rank]), self.feasible[rank + 1 :]
            out[rank + 1 :] |= self._least_leads(judge, later, self._shared(self.level)) > 0
        # What the leader has yet to beat stays, since more replications are asked of it.
        return self.feasible[~out | np.isin(self.feasible, self.not_beaten)]

    @cached_property
    def _testable(self) -> np.ndarray:
        return np.isfinite(self.lineup.means.se)

    @cached_property
    def replicated(self) -> list[Estimate]:
        """Each one's estimate that replications would add to: a constraint's, if need be."""
        columns = (self.lineup.estimates.values(), *(each.estimates for each in self.standings))
        rows = zip(*columns, strict=True)
        return [next((each for each in row if not each.exact), row[0]) for row in rows]

    @cached_property
    def made(self) -> Floats:
        """NaN for a summary that does not say."""
        return np.array([each.runs for each in self.replicated], dtype=float)

    @cached_property
    def failed(self) -> Indices:
        """The replications that were made besides those, and gave no value."""
        return np.array([e.replications.left_out if e.replications else 0 for e in self.replicated])

    @cached_property
    def growth(self) -> Floats:
        """How many times its replications each would need to settle the choice; 0 for no more."""
        growth = np.zeros(len(self.meets))
        if self.best is not None or not self.feasible.size:
            return growth
        likely = int(self.feasible[-1]) if self.leader is None else self.leader
        rank = int(np.flatnonzero(self.feasible == likely)[0])
        ahead, behind = self.feasible[:rank], self.feasible[rank + 1 :]
        # Another matters only while it could be ahead of the likely choice.
        ahead = ahead if self.leader is None else ahead[~self._is_settled(likely, ahead)]
        unsure = np.append(ahead, likely)
        unsure = unsure[self.meets[unsure] == UNSURE]
        for each in self.standings:
            known = unsure[np.isfinite(each.low[unsure])]  # no run will give a missing measure
            growth[known] = np.fmax(growth[known], each.growth[known])
        behind = behind[~self._is_settled(likely, behind) & self._testable[behind]]
        if behind.size and self._testable[likely]:
            own, growth[behind] = self._growth_to_separate(likely, behind)
            growth[likely] = max(growth[likely], own)
        return growth

    def _growth_to_separate(self, ahead: int, behind: Indices) -> tuple[float, Floats]:
        """Of the one ahead, and of each behind it. Both are brought up to the same count."""
        rows, m = self._against(ahead, behind), self.lineup.means
        lead, counts = rows.mean if self.larger else -rows.mean, m.df + 1
        fewer, levels = np.minimum(counts[ahead], counts[behind]), (self.level, self.next_level)
        growths = []
        for (now, then), allowed in ((levels, 0), (map(self._shared, levels), self.tolerance or 0)):
            reach = lead - self._least_leads(ahead, behind, now)
            growths.append(growth_to_settle(reach, lead + allowed, fewer, rows.df, now, then))
        growth = np.maximum(np.min(growths, axis=0), LEAST_GROWTH)
        # Where one side's standard error is nearly all of it, more of the other would not help.
        own = np.where(m.se[ahead] > m.se[behind], growth, growth * fewer / counts[ahead])
        varies = (m.se[behind] > 0) | (m.se[ahead] == 0)
        return float(own.max()), np.where(varies, growth * fewer / counts[behind], 0)

    @property
    def is_capped(self) -> bool:
        """Whether the next round is only as large as is allowed, and not as large as it takes."""
        return bool((self.growth > MOST_GROWTH).any())

    @cached_property
    def _totals(self) -> dict[str, int]:
        growth, totals = np.clip(self.growth, LEAST_GROWTH, MOST_GROWTH), {}
        for index in self.feasible if self.best is None else ():
            name, tested = self.lineup.names[index], self.replicated[index].testable
            failed = int(self.failed[index])
            if not tested and self.made[index] == 1 and index in self.contenders:
                totals[name] = FIRST_RUNS + failed
            elif tested and self.growth[index] > 1:
                totals[name] = math.ceil(growth[index] * self.made[index] - 1e-9) + failed
        return totals

    @cached_property
    def is_close(self) -> bool:
        """Whether the next round would be vast, and `safe` can trail the best by little."""
        if self.safe is None or self.tolerance or max(self._totals.values(), default=0) < THOUSANDS:
            return False
        m = self.lineup.means
        return bool(self.shortfall <= CLOSE * m.se[self.safe] * math.sqrt(m.df[self.safe] + 1))

    @property
    def runs_needed(self) -> dict[str, int]:
        """New totals, for those whose replications could change the choice."""
        return {} if self.is_close else dict(self._totals)


def _range(values: Floats) -> float:
    return float(np.fmax.reduce(values) - np.fmin.reduce(values))
