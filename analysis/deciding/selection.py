"""The one rule for which scenario is best. docs/deciding.md gives its reasons and its record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.comparing.lineup import Lineup
from analysis.deciding.constraints import LEAST_GROWTH, NO, UNSURE, YES, Standing, verdicts
from analysis.numeric import Floats, Indices
from analysis.replications.planning import growth_to_settle

MOST_GROWTH = 4  # of a scenario's runs, in one round
FIRST_RUNS = 10  # for a scenario that has no measure of its error yet
JUDGES = 5  # the best-looking safe scenarios, which may rule others out


@dataclass(frozen=True, eq=False)
class Selection:
    """Scenarios are given by their indices in the lineup, and lists of them are in rank order."""

    lineup: Lineup
    larger: bool
    level: float
    standings: Sequence[Standing] = ()
    tolerance: float | None = None

    @cached_property
    def meets(self) -> np.ndarray:
        found = verdicts(self.standings, len(self.lineup.names))
        return np.where((found == YES) & self.flattered, UNSURE, found)

    @cached_property
    def flattered(self) -> np.ndarray:
        """Those that could owe their index to the customers that they never served."""
        own = [each.flattered for each in self.lineup.estimates.values()]
        return np.any([own, *(each.flattered for each in self.standings)], axis=0)

    @cached_property
    def feasible(self) -> Indices:
        """Those that are not shown to break a constraint."""
        order = self.lineup.ranked(self.larger)
        return order[self.meets[order] != NO]

    @cached_property
    def safe(self) -> int | None:
        """The best so far that is shown to meet the constraints."""
        return next((int(index) for index in self.feasible if self.meets[index] == YES), None)

    @cached_property
    def looks_within(self) -> np.ndarray:
        """Whether each one's means keep the constraints, be that shown or not."""
        keeps = np.ones(len(self.meets), bool)
        for each in self.standings:
            keeps &= each.room >= 0
        return keeps

    @cached_property
    def leader(self) -> int | None:
        return next((int(index) for index in self.feasible if self.looks_within[index]), None)

    @cached_property
    def nearest_miss(self) -> int:
        """The one whose worst shortfall, as a share of that measure's range, is least."""
        shares = [each.room / (_range(each.room) or 1) for each in self.standings]
        return int(np.nan_to_num(np.min(shares, axis=0), nan=-np.inf).argmax())

    @cached_property
    def others(self) -> Indices:
        return self.feasible[self.feasible != self.safe]

    @property
    def shared_level(self) -> float:
        """Of a two-sided interval, when one end of each must hold against all the others."""
        return 1 - 2 * (1 - self.level) / max(2, len(self.feasible) - 1)

    def _safe_leads(self, level: float) -> Floats:
        if self.safe is None:
            return np.full(len(self.others), np.nan)
        return self.lineup.least_leads(self.safe, self.others, level, self.larger)

    @cached_property
    def tied(self) -> Indices:
        """The others that gave just the results of `safe`."""
        if self.safe is None:
            return self.others[:0]
        rows = self.lineup.differences(self.safe, self.others)
        return self.others[(rows.mean == 0) & (rows.se == 0)]

    @cached_property
    def not_beaten(self) -> Indices:
        """The others that could be ahead of `safe`. See `Lineup.clear_ends`."""
        beaten = self._safe_leads(self.level) > 0
        return self.others[~beaten & ~np.isin(self.others, self.tied)]

    @cached_property
    def shortfall(self) -> float:
        """The most by which `safe` could trail the best; NaN if that is unknown."""
        return float(-self._safe_leads(self.shared_level).min(initial=0)) + 0.0

    @cached_property
    def best(self) -> int | None:
        if self.safe is None or not (self.others.size or self._testable[self.safe]):
            return None
        alone = not self.not_beaten.size and YES not in self.meets[self.tied]
        close = self.tolerance is not None and self.shortfall <= self.tolerance
        return self.safe if alone or close else None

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
            judge, later = self.feasible[rank], self.feasible[rank + 1 :]
            leads = self.lineup.least_leads(judge, later, self.shared_level, self.larger)
            out[rank + 1 :] |= leads > 0
        if (~out).sum() == 1:  # it would look like a verdict that `safe` has not earned
            out &= ~np.isin(self.feasible, self.not_beaten)
        return self.feasible[~out]

    @cached_property
    def _testable(self) -> np.ndarray:
        return np.isfinite(self.lineup.means.se)

    @cached_property
    def made(self) -> Floats:
        """NaN for a summary that does not say."""
        return np.array([each.runs for each in self.lineup.estimates.values()], dtype=float)

    @cached_property
    def growth(self) -> Floats:
        """How many times its runs each would need to settle the choice; at most 1 for no more."""
        growth = np.zeros(len(self.meets))
        if self.best is not None or not self.feasible.size:
            return growth
        # A scenario behind the likely choice matters only if it could catch up.
        likely = self.feasible[-1] if self.leader is None else self.leader
        rank = int(np.flatnonzero(self.feasible == likely)[0])
        ahead, behind = self.feasible[: rank + 1], self.feasible[rank + 1 :]
        ahead = ahead[(self.meets[ahead] == UNSURE) & ~self.flattered[ahead]]
        for each in self.standings:
            known = ahead[np.isfinite(each.low[ahead])]  # no run will give a missing measure
            growth[known] = np.fmax(growth[known], each.growth[known])
        behind = behind[np.isin(behind, self.contenders) & self._testable[behind]]
        if behind.size and self._testable[likely]:
            own, growth[behind] = self._growth_to_separate(likely, behind)
            growth[likely] = max(growth[likely], own)
        return growth

    def _growth_to_separate(self, ahead: int, behind: Indices) -> tuple[float, Floats]:
        """Of the one ahead, and of each behind it. Both are brought up to the same count."""
        rows, m = self.lineup.differences(ahead, behind), self.lineup.means
        lead = rows.mean if self.larger else -rows.mean
        routes = (self.level, 0.0), (self.shared_level, self.tolerance or 0.0)
        counts, growths = m.df + 1, []
        fewer = np.minimum(counts[ahead], counts[behind])
        for level, allowed in routes:
            least = self.lineup.least_leads(ahead, behind, level, self.larger)
            growth = growth_to_settle(lead - least, lead + allowed, fewer, rows.df, level)
            growths.append(np.where((least > -allowed) | (rows.se == 0), 0, growth))
        growth = np.min(growths, axis=0)
        totals = np.where(growth > 0, np.maximum(growth, LEAST_GROWTH) * fewer, 0)
        # Where one side's error is nearly all of it, more runs of the other would not help.
        own = np.where(m.se[ahead] > m.se[behind], growth, totals / counts[ahead])
        return float(own.max()), np.where(m.se[behind] > 0, totals / counts[behind], 0)

    @property
    def is_capped(self) -> bool:
        """Whether the next round is only as large as is allowed, and not as large as it takes."""
        return bool((self.growth[self.contenders] > MOST_GROWTH).any())

    @cached_property
    def runs_needed(self) -> dict[str, int]:
        """New totals, for those whose runs could change the choice."""
        growth = np.clip(self.growth, LEAST_GROWTH, MOST_GROWTH)
        totals = {}
        for index in self.contenders if self.best is None else ():
            name = self.lineup.names[index]
            if not self._testable[index] and self.made[index] == 1:
                totals[name] = FIRST_RUNS
            elif self.growth[index] > 1 and self._testable[index]:
                totals[name] = math.ceil(growth[index] * self.made[index])
        return totals


def _range(values: Floats) -> float:
    return float(np.fmax.reduce(values) - np.fmin.reduce(values))
