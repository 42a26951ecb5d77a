"""Scenarios that differ in one factor alone, which a plot may join without fitting anything."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.comparing.factor_terms import Level, Point, in_order, linked_factors
from analysis.numeric import Floats


@dataclass(frozen=True, eq=False)
class Sweeps:
    """Factors that only ever moved in step count as one, under the first one's name."""

    factors: dict[str, list[Level]]
    means: Floats

    @cached_property
    def linked(self) -> dict[str, list[str]]:
        return linked_factors(self.factors)

    def others(self, *plotted: str) -> list[str]:
        return [factor for factor in self.linked if factor not in plotted]

    def at(self, held: Point) -> list[int]:
        """The indices of the scenarios that have these levels."""
        rows = range(len(self.means))
        return [i for i in rows if all(self.factors[f][i] == x for f, x in held.items())]

    def split(self, rows: Sequence[int], by: Sequence[str]) -> list[list[int]]:
        groups = defaultdict(list)
        for row in rows:
            groups[tuple(self.factors[factor][row] for factor in by)].append(row)
        return list(groups.values())

    def joins(self, plotted: Sequence[str], rows: Sequence[int]) -> int:
        """The line segments in a plot of these scenarios, whose other factors must be alike."""
        return len(self.split(rows, plotted)) - len(self.split(rows, plotted[1:]))

    def _merit(self, plotted: Sequence[str], rows: Sequence[int]) -> tuple[float, int]:
        """A long sweep shows little if it is flat, and a steep one if it is short."""
        if not (joins := self.joins(plotted, rows)):
            return 0, 0
        rise = max(float(np.ptp(self.means[line])) for line in self.split(rows, plotted[1:]))
        return joins * rise, joins

    def best(self, plotted: Sequence[str], held: Point) -> list[int]:
        """The scenarios of the plot that shows most, among those that keep `held`."""
        plots = self.split(self.at(held), self.others(*plotted))
        return max(plots, key=lambda rows: self._merit(plotted, rows))

    def _best_merit(self, *plotted: str) -> tuple[float, int]:
        return self._merit(plotted, self.best(plotted, {}))

    def usual_factor(self) -> str:
        return max(self.linked, key=self._best_merit)

    def usual_second(self, first: str, options: Sequence[str]) -> str:
        """The one that adds most to the plot; "" if none adds anything."""
        second = max(options, key=lambda name: self._best_merit(first, name))
        return second if self._best_merit(first, second) > self._best_merit(first) else ""

    def levels_left(self, factor: str, held: Point) -> list[Level]:
        """Those that were run together with `held`."""
        return in_order([self.factors[factor][row] for row in self.at(held)])
