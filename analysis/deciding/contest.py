"""The one rule for which scenario is best. docs/deciding.md gives its reasons and its record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.comparing.rivalry import Rivalry
from analysis.deciding.limits import (
    LEAST_GROWTH,
    NO,
    UNSURE,
    YES,
    Standing,
    growth_to_settle,
    verdicts,
)
from analysis.numeric import Floats, Indices

MOST_GROWTH = 4  # of a scenario's runs, in one round
FIRST_RUNS = 10  # for a scenario that has no measure of its error yet
JUDGES = 5  # the best-looking safe scenarios, which may rule others out


@dataclass(frozen=True, eq=False)
class Contest:
    """Scenarios are given by their places in the rivalry, and lists of them are in rank order."""

    rivalry: Rivalry
    larger: bool
    level: float
    standings: Sequence[Standing] = ()
    tolerance: float | None = None

    @cached_property
    def meets(self) -> np.ndarray:
        found = verdicts(self.standings, len(self.rivalry.names))
        return np.where((found == YES) & self.flattered, UNSURE, found)

    @cached_property
    def flattered(self) -> np.ndarray:
        """Those that could owe their place to the customers that they never served."""
        own = [each.flattered for each in self.rivalry.estimates]
        return np.any([own, *(each.flattered for each in self.standings)], axis=0)

    @cached_property
    def field(self) -> Indices:
        """Those that are not shown to break a limit."""
        order = self.rivalry.ranked(self.larger)
        return order[self.meets[order] != NO]

    @cached_property
    def safe(self) -> int | None:
        return next((int(place) for place in self.field if self.meets[place] == YES), None)

    @cached_property
    def looks_within(self) -> np.ndarray:
        """Whether each one's means keep the limits, be that shown or not."""
        keeps = np.ones(len(self.meets), bool)
        for each in self.standings:
            keeps &= each.room >= 0
        return keeps

    @cached_property
    def leader(self) -> int | None:
        return next((int(place) for place in self.field if self.looks_within[place]), None)

    @cached_property
    def nearest_miss(self) -> int:
        """The one whose worst shortfall, as a share of that measure's range, is least."""
        shares = [each.room / (_range(each.room) or 1) for each in self.standings]
        return int(np.nan_to_num(np.min(shares, axis=0), nan=-np.inf).argmax())

    @cached_property
    def rivals(self) -> Indices:
        return self.field[self.field != self.safe]

    @property
    def shared_level(self) -> float:
        """Of a two-sided interval, when one end of each must hold against all the rivals."""
        return 1 - 2 * (1 - self.level) / max(2, len(self.field) - 1)

    def _safe_leads(self, level: float) -> Floats:
        if self.safe is None:
            return np.full(len(self.rivals), np.nan)
        return self.rivalry.least_leads(self.safe, self.rivals, level, self.larger)

    @cached_property
    def tied(self) -> Indices:
        """The rivals that gave just the results of the safe choice."""
        if self.safe is None:
            return self.rivals[:0]
        gaps = self.rivalry.gaps(self.safe, self.rivals)
        return self.rivals[(gaps.mean == 0) & (gaps.error == 0)]

    @cached_property
    def unbeaten(self) -> Indices:
        """The rivals that could be ahead of the safe choice. See `Rivalry.clear_ends`."""
        beaten = self._safe_leads(self.level) > 0
        return self.rivals[~beaten & ~np.isin(self.rivals, self.tied)]

    @cached_property
    def shortfall(self) -> float:
        """The most by which the safe choice could trail the best; NaN if that is unknown."""
        return float(-self._safe_leads(self.shared_level).min(initial=0)) + 0.0

    @cached_property
    def best(self) -> int | None:
        if self.safe is None or not (self.rivals.size or self._testable[self.safe]):
            return None
        alone = not self.unbeaten.size and YES not in self.meets[self.tied]
        close = self.tolerance is not None and self.shortfall <= self.tolerance
        return self.safe if alone or close else None

    @cached_property
    def contenders(self) -> Indices:
        """Ruling out is a claim about each of many, so it does allow for their number."""
        if self.safe is not None and not self.unbeaten.size:
            return self.field[np.isin(self.field, [self.safe, *self.tied])]
        out = np.zeros(len(self.field), bool)
        for rank in np.flatnonzero(self.meets[self.field] == YES)[:JUDGES]:
            judge, later = self.field[rank], self.field[rank + 1 :]
            leads = self.rivalry.least_leads(judge, later, self.shared_level, self.larger)
            out[rank + 1 :] |= leads > 0
        if (~out).sum() == 1:  # it would look like a verdict that the safe choice has not earned
            out &= ~np.isin(self.field, self.unbeaten)
        return self.field[~out]

    @cached_property
    def _testable(self) -> np.ndarray:
        return np.isfinite(self.rivalry.means.error)

    @cached_property
    def runs_made(self) -> Floats:
        """NaN for a summary that does not say."""
        return np.array([each.runs for each in self.rivalry.estimates], dtype=float)

    @cached_property
    def growth(self) -> Floats:
        """How many times its runs each would need to settle the choice; at most 1 for no more."""
        growth = np.zeros(len(self.meets))
        if self.best is not None or not self.field.size:
            return growth
        # A scenario behind the likely choice matters only if it could catch up.
        likely = self.field[-1] if self.leader is None else self.leader
        rank = int(np.flatnonzero(self.field == likely)[0])
        ahead, behind = self.field[: rank + 1], self.field[rank + 1 :]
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
        gaps, m = self.rivalry.gaps(ahead, behind), self.rivalry.means
        lead = gaps.mean if self.larger else -gaps.mean
        routes = (self.level, 0.0), (self.shared_level, self.tolerance or 0.0)
        growths = []
        for level, allowed in routes:
            least = self.rivalry.least_leads(ahead, behind, level, self.larger)
            growth = growth_to_settle(lead - least, lead + allowed, level)
            growths.append(np.where((least > -allowed) | (gaps.error == 0), 0, growth))
        growth, counts = np.min(growths, axis=0), m.df + 1
        fewer = np.minimum(counts[ahead], counts[behind])
        totals = np.where(growth > 0, np.maximum(growth, LEAST_GROWTH) * fewer, 0)
        # Where one side's error is nearly all of it, more runs of the other would not help.
        own = np.where(m.error[ahead] > m.error[behind], growth, totals / counts[ahead])
        return float(own.max()), np.where(m.error[behind] > 0, totals / counts[behind], 0)

    @property
    def may_take_longer(self) -> bool:
        """Whether the next round is only as large as is allowed, and not as large as it takes."""
        return bool((self.growth[self.contenders] > MOST_GROWTH).any())

    @cached_property
    def runs_needed(self) -> dict[str, int]:
        """New totals, for those whose runs could change the choice."""
        growth = np.clip(self.growth, LEAST_GROWTH, MOST_GROWTH)
        totals = {}
        for place in self.contenders if self.best is None else ():
            name = self.rivalry.names[place]
            if not self._testable[place] and self.runs_made[place] == 1:
                totals[name] = FIRST_RUNS
            elif self.growth[place] > 1 and self._testable[place]:
                totals[name] = math.ceil(growth[place] * self.runs_made[place])
        return totals


def _range(values: Floats) -> float:
    return float(np.fmax.reduce(values) - np.fmin.reduce(values))
