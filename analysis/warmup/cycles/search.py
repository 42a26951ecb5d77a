"""The period of a schedule, found from the output alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final, Literal

import numpy as np

from analysis.data.runs import Run, full_length
from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.warmup.cycles.clock import EVEN, Clock, count_before
from analysis.warmup.cycles.harmonics import fundamental
from analysis.warmup.cycles.lines import Periodogram

AUTO: Final = "auto"
Period = float | Literal["auto"] | None

SKIPPED = 0.1  # of the run, for the warm-up
FEWEST_STRETCHES, COARSE_STRETCHES, MOST_STRETCHES = 18, 4096, 8192
MOST_GROUPS = 10  # further replications are pooled with these
ZOOM = 256  # from one look at a long run to the next, closer one
CLOSER_RUNS = 3  # a cycle so brief matters only if it is plain
OTHER_GRID = 0.77  # of the stretches; a peak that moves with the grid is a faster cycle's alias
AMPLE_EVENTS = 2_500_000  # for that check, which then needs no further replications
SPACING = 2.5  # observations; evenly spaced arrivals are no schedule
BUSY_CYCLE = 10  # events; a shorter cycle in their times alone is only their spacing
ROUNDING = 1e-13
SAME_PERIOD = 0.01
HARMLESS_SLIP = 0.04  # of one cycle, over the whole run
# Shifts, days and weeks in days, hours, minutes and seconds; then hours, years and working weeks.
CALENDAR = (24, 168, 1440, 10_080, 86_400, 604_800, 7, 8, 12, 480, 720, 28_800, 60, 3600, 365, 52)


def period_of(runs: Sequence[Run], period: Period) -> float | None:
    """The stated period, or else the one found. None or 0 states that there is no cycle."""
    if period == AUTO:
        return find_period(runs)
    if period is None or period == 0:
        return None
    if isinstance(period, str) or not 0 < period < math.inf:
        raise InputError(
            f"The period must be a number above 0, None for no cycle, or {AUTO!r}; got {period!r}."
        )
    return float(period)


def find_period(runs: Sequence[Run]) -> float | None:
    """The longest period with which the runs repeat, on their own clock; None if they do not."""
    clock = Clock.of(full_length(runs))
    span = (1 - SKIPPED) * clock.span
    if not span > 0 or span < FEWEST_STRETCHES * clock.resolution:
        return None
    finest = MOST_STRETCHES * clock.resolution
    while span > finest:
        if period := _period_in(_Look.at(clock, span, COARSE_STRETCHES)):
            return period
        span, clock = max(span / ZOOM, finest), replace(clock, runs=clock.runs[:CLOSER_RUNS])
    return _period_in(_Look.at(clock, span, MOST_STRETCHES))


def _period_in(look: "_Look") -> float | None:
    period = look.period_of_values()
    rhythm = None if look.clock.step else look.period_of_events()
    rhythm = rhythm and _confirmed(rhythm, look.regridded.period_of_events())
    if rhythm and (not period or _is_multiple(rhythm, period)):
        return rhythm
    if period and look.width > 1.5 * look.clock.tick:
        period = _confirmed(period, look.regridded.period_of_values())
    return period or rhythm


@dataclass(frozen=True, eq=False)
class _Look:
    """The last part of the runs, in equal stretches."""

    clock: Clock
    edges: Floats
    totals: Floats
    weights: Floats
    centre: float

    @classmethod
    def at(cls, clock: Clock, span: float, most: int) -> "_Look":
        width = max(clock.resolution, span / most)
        if clock.tick:
            width = clock.tick * math.ceil(width / clock.tick - 1e-9)
        edges = clock.end - width * np.arange(int(span / width), -1.0, -1)
        if not clock.step:
            edges -= EVEN * clock.tick  # so that rounding does not pick the side of a stamp
        return cls(clock, edges, *clock.totals(edges))

    @property
    def span(self) -> float:
        return float(self.edges[-1] - self.edges[0])

    @property
    def width(self) -> float:
        return self.span / (len(self.edges) - 1)

    @cached_property
    def regridded(self) -> "_Look":
        runs = self.clock.runs[: math.ceil(AMPLE_EVENTS * self.clock.gap / self.span)]
        return _Look.at(
            replace(self.clock, runs=runs), self.span, int(OTHER_GRID * len(self.edges))
        )

    def period_of_values(self) -> float | None:
        if np.abs(self.totals).max() <= ROUNDING * abs(self.centre) * self.weights.max():
            return None
        period = self._period(self.totals, self.weights)
        spacing = period and self.clock.irregular and period < SPACING * self.clock.gap
        return None if spacing else period

    def period_of_events(self) -> float | None:
        """Arrivals keep to a schedule far more plainly than the queue that they cause."""
        counts = self.weights
        if not self.clock.irregular:
            places = [count_before(run.stamps, self.edges) for run in self.clock.runs]
            counts = np.diff(places).astype(float)
        period = self._period(counts, np.ones_like(counts))
        return period if period and counts.mean() * period > BUSY_CYCLE * self.width else None

    def _period(self, totals: Floats, weights: Floats) -> float | None:
        rows = _detrended(_pooled(totals), _pooled(weights))
        found = fundamental(Periodogram.of(rows)) if rows.any() else None
        if found is None:
            return None
        period = self.span / found.frequency
        error = period * max(found.error, HARMLESS_SLIP) / found.frequency
        return _roundest(period, error, self.clock.step)


def _confirmed(period: float, on_other_grid: float | None) -> float | None:
    """A period that changes with the width of the stretches is only a faster one's alias."""
    shorter, longer = sorted((period, on_other_grid or 0.0))
    if not shorter or not _is_multiple(longer, shorter):
        return None
    return period if period < 1.5 * shorter else shorter


def _is_multiple(longer: float, shorter: float) -> bool:
    ratio = longer / shorter
    return round(ratio) >= 1 and abs(ratio - round(ratio)) <= SAME_PERIOD * min(ratio, 7)


def _pooled(table: Floats) -> Floats:
    if len(table) <= MOST_GROUPS:
        return table
    return np.array([group.mean(axis=0) for group in np.array_split(table, MOST_GROUPS)])


def _detrended(totals: Floats, weights: Floats) -> Floats:
    """How far each stretch pulls the mean from a straight line. An empty one pulls nothing."""
    totals = totals / (np.abs(totals).max() or 1)
    line = np.vander(np.linspace(-1, 1, totals.shape[1]), 2)
    normal = weights @ (line[:, :, None] * line[:, None]).reshape(-1, 4)
    fits = np.einsum("rij,rj->ri", np.linalg.pinv(normal.reshape(-1, 2, 2)), totals @ line)
    rows = totals - weights * (fits @ line.T)
    return rows if np.abs(rows).max() > 1e-9 else np.zeros_like(rows)


def _roundest(period: float, error: float, step: float) -> float:
    """A schedule is made by people: take a round figure where the data allow one."""
    calendar = min(CALENDAR, key=lambda each: abs(each - period))
    if abs(calendar - period) <= error:
        return float(calendar)
    figures = [float(f"{period:.{digits}g}") for digits in range(1, 13)]
    whole_steps = [round(period / step) * step] if step else []
    near = (x for x in (*figures[:2], *whole_steps, *figures) if abs(x - period) <= error / 2)
    return float(f"{next(near, period):.12g}")
