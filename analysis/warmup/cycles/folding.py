"""Runs cut into whole cycles, counted back from their end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.data.runs import Run, full_length
from analysis.data.traces import MOST_INTERVALS, Trace
from analysis.errors import InputError
from analysis.numeric import Floats, frozen, round_step, rounded_up
from analysis.warmup.cycles.clock import Clock

ENOUGH_VALUES = 480  # in a levelled run: with this many cycles, each is one value
FEWEST_CYCLES = 3
UNSEEN = 5.0  # observations that may be due in a stretch, though none came
PROBED_CYCLES = 20
TIE = 1e-6  # of a cycle


@dataclass(frozen=True, eq=False)
class Stretches(Trace):
    """Equal stretches of time, `per_cycle` to a cycle. The last one ends a cycle.

    A tally's stretch strays from the overall mean in proportion to the observations in it, so
    that the plain mean of whole cycles is the mean of their observations.
    """

    per_cycle: int


@dataclass(frozen=True, eq=False)
class Cycle:
    clock: Clock
    period: float

    @classmethod
    def of(cls, runs: Sequence[Run], period: float) -> "Cycle":
        return cls(Clock.of(full_length(runs)), period)

    @cached_property
    def end(self) -> float:
        """Where the last cycle ends. A tally's last observation comes a little before that."""
        if not self.clock.irregular:
            return self.clock.end
        last = float(np.median([run.end for run in self.clock.runs])) + self.clock.tick
        steps = (self.period, *(round_step(self.period, parts) for parts in (20, 200)))
        ends = (rounded_up(last, step) for step in steps)
        return next((end for end in ends if self._quiet(last, end, -1)), last)

    @cached_property
    def start(self) -> float:
        """Where the runs begin; on a cycle's boundary if no observation was due since then."""
        if not self.clock.irregular:
            return self.clock.start
        first = float(np.median([run.start for run in self.clock.runs]))
        boundary = self.end - self.period * math.ceil((self.end - first) / self.period - TIE)
        return boundary if self._quiet(boundary, first, 1) else first

    def left_after(self, warmup: float) -> float:
        """How many cycles follow the warm-up, with any fraction."""
        count = (self.end - self._from(warmup)) / self.period
        return float(round(count)) if abs(count - round(count)) < TIE else count

    def whole(self, warmup: float) -> float:
        """The first warm-up from this one on that leaves whole cycles, or the last there is."""
        boundary = self.end - self.period * max(1, math.floor(self.left_after(warmup)))
        if boundary <= max(self.start, 0) + TIE * self.period:
            return 0.0
        return float(f"{boundary:.12g}")

    def can_be_levelled(self, warmup: float = 0.0) -> bool:
        return self._shared_end - self._from(warmup) >= (FEWEST_CYCLES - TIE) * self.period

    def levelled(self, warmup: float = 0.0, values: int = ENOUGH_VALUES) -> Stretches:
        """The same stretches, less the mean profile of the later cycles."""
        found = self.stretches(warmup, values)
        profile = _profile(found.values, found.per_cycle)
        return replace(found, rows=tuple(frozen(row - profile) for row in found.rows))

    def stretches(self, warmup: float, values: int) -> Stretches:
        """What follows the warm-up, as about so many `values`, and at least one for each cycle."""
        end = self._shared_end
        cycles = (end - self._from(warmup)) / self.period
        if not self.can_be_levelled(warmup):
            raise InputError(
                f"It takes {FEWEST_CYCLES} cycles of {self.period:g} to tell the cycle from the "
                f"noise, and the warm-up leaves {max(0, cycles):.2g}. Run longer, or delete less."
            )
        events = self.period / max(self.clock.tick, self.clock.gap)
        per_cycle = max(1, min(math.ceil(values / cycles), int(events + TIE)))
        # Cycles that are briefer than the data are taken several at a time.
        together = max(1, math.ceil(max(1 / events, cycles / MOST_INTERVALS) - TIE))
        width = self.period * min(together, cycles // FEWEST_CYCLES or 1) / per_cycle
        edges = end - width * np.arange(int((cycles + TIE) * self.period / width), -1.0, -1)
        totals, weights, centre = self.clock.totals(edges)
        whole = slice(totals.shape[1] % per_cycle, None)
        if not weights[:, whole].any():
            raise InputError(f"A warm-up of {warmup:g} leaves no observations. Shorten it.")
        level = totals[:, whole].sum() / weights[:, whole].sum()
        pulls = (totals - level * weights) / weights[:, whole].mean()
        rows = centre + level + pulls
        return Stretches(tuple(map(frozen, rows)), frozen(edges[:-1]), end, width, False, per_cycle)

    def part_cycle_bias(self, warmup: float) -> float:
        """How far the part-cycle that this warm-up leaves moves the mean, on average."""
        left = self.left_after(warmup)
        count, part = divmod(left, 1)
        if count < 1 or not part:
            return 0.0
        ends = self.end - self.period * np.arange(min(math.ceil(count / 2), ENOUGH_VALUES))[::-1]
        edges = np.column_stack([ends - self.period, ends - part * self.period]).ravel()
        totals, weights, _ = self.clock.totals(np.append(edges, self.end))
        if not weights.any():
            return 0.0
        pull = (totals - weights * totals.sum() / weights.sum())[:, 1::2].sum()
        return float(pull / (count * weights.sum() + weights[:, 1::2].sum()))

    @cached_property
    def _shared_end(self) -> float:
        """The end of the last cycle that even the shortest run all but completes."""
        overrun = min(self.end, np.median([run.end for run in self.clock.runs])) - self.clock.end
        return self.end - self.period * max(0, math.ceil(overrun / self.period - 0.25))

    def _from(self, warmup: float) -> float:
        return max(warmup, self.start) if warmup > 0 else self.start

    def _quiet(self, start: float, end: float, direction: int) -> bool:
        """Whether few observations fall in this part of the neighbouring cycles."""
        count = int(np.clip(self.clock.span // self.period - 1, 1, PROBED_CYCLES))
        shifts = direction * self.period * np.arange(1, count + 1)
        seen = [
            np.searchsorted(run.stamps, end + shifts) - np.searchsorted(run.stamps, start + shifts)
            for run in self.clock.runs
        ]
        return bool(np.mean(seen) <= UNSEEN / math.sqrt(min(len(seen), 4)))


def _profile(values: Floats, per_cycle: int) -> Floats:
    """The cycle's part in each value. No cycle enters its own, which would hide its noise."""
    cycles = len(values) // per_cycle
    used = max(cycles // 2, min(cycles - 1, FEWEST_CYCLES))
    later = values[-used * per_cycle :].reshape(used, per_cycle)
    later = later - later.mean(axis=1, keepdims=True)
    profile = np.tile(later.mean(axis=0), cycles + 1)[-len(values) :]
    profile[-later.size :] = ((later.sum(axis=0) - later) / (used - 1)).ravel()
    return profile
