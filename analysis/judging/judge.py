"""A study's answers as the pages give them: each measure's horizon, warm-up and estimate."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, Protocol, TypeVar

from analysis.data.measures import DerivedMeasure, Measure, SeriesMeasure, series_behind
from analysis.data.runs import full_length
from analysis.data.study import Study
from analysis.data.traces import Trace, trace
from analysis.data.unserved import flattered, unserved_share
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.numeric import check_share, check_warmup
from analysis.replications.intervals import Interval
from analysis.warmup.advice import SERIOUS_BIAS, WarmupAdvice, warmup_bias
from analysis.warmup.cycles import AUTO, Cycle, Period, period_of
from analysis.warmup.cycles.wording import clock_unit, in_cycles
from analysis.warmup.horizon import Horizon, horizon_of
from analysis.warmup.settling import Settling, Warmup, covering_warmup, warmup_from

T = TypeVar("T")

MOST_DELETED = 0.9


class Results(Protocol):
    def get(self, key: Hashable, work: Callable[[], T]) -> T: ...


class _AllResults:
    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = work()
        return self._kept[key]


@dataclass(frozen=True)
class PartCycle:
    """A part-cycle that matters. The warm-up `whole` leaves none, and no start-up."""

    whole: float
    reason: str


@dataclass(frozen=True)
class Judge:
    """`results` keeps what has been worked out; the fields around it are the modeller's word.

    `stated_period` is a time, and `stated_period_observations` serves measures without times.
    """

    study: Study
    level: float = 0.95
    stated_terminating: bool | None = None
    results: Results = field(default_factory=_AllResults)
    stated_period: Period = AUTO
    stated_period_observations: Period = AUTO
    served_alone: bool = False  # the customers without a value are known not to matter

    def trace(self, measure: SeriesMeasure) -> Trace:
        """The replications side by side, without any that stopped early."""
        return self.results.get(("trace", measure), lambda: trace(full_length(measure.runs)))

    def found_period(self, measure: SeriesMeasure) -> float | None:
        return self.results.get(("period", measure), lambda: period_of(measure.runs, AUTO))

    def period(self, measure: SeriesMeasure) -> float | None:
        stated = self.stated_period if measure.timed else self.stated_period_observations
        return self.found_period(measure) if stated == AUTO else period_of(measure.runs, stated)

    def settling(self, measure: SeriesMeasure) -> Settling:
        period = self.period(measure)
        return self.results.get(
            ("settling", measure, period), lambda: Settling.of(measure.runs, period)
        )

    def advice(self, measure: SeriesMeasure) -> WarmupAdvice:
        return self.settling(measure).advice

    def warmup(self, measure: SeriesMeasure) -> Warmup:
        key = ("warmup", measure, self.period(measure))
        return self.results.get(key, lambda: warmup_from(measure, self.settling(measure)))

    def covering_warmup(self, measures: Sequence[SeriesMeasure]) -> float:
        """The warm-up that serves all of these whose advice is reliable. They share one clock."""
        return covering_warmup(self._advised(measures), measures)

    def model_warmup(self, timed: bool) -> float:
        """The warm-up that covers every steady-state measure and scenario on that kind of clock."""
        measures = (m for scenario in self.study.scenarios for m in scenario.measures.values())
        series = [m for m in measures if isinstance(m, SeriesMeasure) and m.timed == timed]
        steady = [measure for measure in series if not self.terminating(measure)]
        return covering_warmup(self._advised(steady), series)

    def _advised(self, measures: Sequence[SeriesMeasure]) -> Iterator[tuple[Warmup, Cycle | None]]:
        for measure in measures:
            with suppress(InputError):  # too short to judge
                yield self.warmup(measure), self.settling(measure).cycle

    def horizon(self, measure: Measure) -> Horizon:
        """One guess for each file, from its longest series, so that its measures agree."""
        if (series := series_behind(measure)) is None:
            return horizon_of(measure, self.settling)
        longest = self.results.get(("longest", self.study), self._longest_in_file)
        measure = longest.get(series, series)
        key = ("horizon", measure, self.stated_period, self.stated_period_observations)
        return self.results.get(key, lambda: horizon_of(measure, self.settling))

    def terminating(self, measure: Measure) -> bool:
        if self.stated_terminating is None:
            return self.horizon(measure).terminating
        return self.stated_terminating

    def open_question(self, measure: Measure) -> str:
        """What to ask the modeller about the horizon, until they have said."""
        return self.horizon(measure).question if self.stated_terminating is None else ""

    def estimate(self, measure: Measure, warmup: float = 0.0) -> Estimate:
        """The measure's estimate, with every doubt that should travel with it."""
        if isinstance(measure, DerivedMeasure) and measure.sources:
            found = estimate(measure, warmup, self.level)
            parts = [self.estimate(source, warmup) for source in measure.sources]
            doubt = next((part.doubt for part in parts if part.doubt), found.doubt)
            return replace(found, doubt=doubt, flattered=any(part.flattered for part in parts))
        if not isinstance(measure, SeriesMeasure):
            return estimate(measure, level=self.level)
        found = self._of_series(measure, warmup)
        if self.served_alone or not (share := unserved_share(measure)):
            return found
        if measure not in self.results.get(("flattered", self.study), self._flattered):
            return found
        doubt = (
            f"{share:.1%} of its customers have no value, more than in another scenario. If they "
            "were never served, its worst results are missing, and it looks better than it is."
        )
        return replace(_doubted(found, doubt), flattered=True)

    def _flattered(self) -> set[Measure]:
        found: set[Measure] = set()
        for group in self.study.models.values():
            for name in self.study.measure_names:
                each = [s.measures[name] for s in group if name in s.measures]
                found.update(compress(each, flattered(each)))
        return found

    def _of_series(self, measure: SeriesMeasure, warmup: float) -> Estimate:
        steady = not self.terminating(measure)
        period = self.period(measure) if steady else None
        key = ("estimate", measure, warmup, self.level, steady, period)
        found = self.results.get(key, lambda: self._estimate(measure, warmup, steady))
        if steady and found.doubt:  # which says more than the question would
            return found
        return _doubted(found, self.open_question(measure))

    def part_cycle(self, measure: SeriesMeasure, warmup: float) -> PartCycle | None:
        """The harm in the part-cycle that a warm-up leaves in a plain mean, if it does any."""
        cyclic = not self.terminating(measure) and self.period(measure)
        cycle = self.settling(measure).cycle if cyclic else None
        if cycle is None or (left := cycle.left_after(warmup)) < 1 or left % 1 == 0:
            return None
        advised, bias = self.warmup(measure), cycle.part_cycle_bias(warmup)
        whole = cycle.whole(max(warmup, advised.warmup if advised.reliable else 0))
        if advised.warmup <= (earlier := cycle.whole(warmup - cycle.period)) < warmup:
            whole = earlier  # which keeps more of the run
        half_width = self.results.get(
            ("half-width", measure, whole, cycle.period),
            lambda: estimate(measure, whole, period=cycle.period).interval.half_width,
        )
        if not abs(bias) > SERIOUS_BIAS * half_width:
            return None
        start = f"A warm-up of {warmup:,.10g} leaves" if warmup else "The run holds"
        return PartCycle(
            whole,
            f"{start} {in_cycles(left, cycle.period, measure)}, and the part-cycle pulls the mean "
            f"{'up' if bias > 0 else 'down'} by about {float(f'{abs(bias):.2g}'):,.10g}. "
            f"A warm-up of {whole:,.10g} leaves whole cycles.",
        )

    def _estimate(self, measure: SeriesMeasure, warmup: float, steady: bool) -> Estimate:
        if len(measure.runs) > 1:
            found = estimate(measure, warmup, self.level)
            return _doubted(found, self._steady_state_doubt(measure, warmup) if steady else "")
        if steady:
            return estimate(measure, warmup, self.level, self.period(measure))
        return estimate(measure.replications(warmup), level=self.level)

    def _steady_state_doubt(self, measure: SeriesMeasure, warmup: float) -> str:
        # A run that stopped before the warm-up ends is left out, and so does no harm.
        counted = [*full_length(measure.runs), *(run for run in measure.runs if run.end > warmup)]
        if any(warmup > run.start + MOST_DELETED * (run.end - run.start) for run in counted):
            return "The warm-up deletes nearly all of a replication. Shorten it, or run longer."
        try:
            settling = self.settling(measure)
            if not settling.advice.reliable:
                return settling.advice.reason
            if start_up := self._start_up_bias(settling, warmup):
                advised = self.warmup(measure).warmup
                return f"{start_up} Delete the first {advised:,.10g} {clock_unit(measure)}."
        except InputError:
            return "Too little is left after the warm-up to check that the runs have settled."
        part = self.part_cycle(measure, warmup)
        return part.reason if part else ""

    def _start_up_bias(self, settling: Settling, warmup: float) -> str:
        judged = settling.judged
        cut = judged.index_at(warmup)
        if cut >= settling.advice.cut:
            return ""
        if len(judged.rows) == 1:
            return "The warm-up ends before the longest replication has settled."
        bias = warmup_bias(judged.rows, cut, self.level)
        pull = f"The start of the runs pulls the mean {'up' if bias.bias > 0 else 'down'}."
        return pull if bias.serious else ""

    def _longest_in_file(self) -> dict[SeriesMeasure, SeriesMeasure]:
        by_file: dict[str, list[SeriesMeasure]] = defaultdict(list)
        for scenario in self.study.scenarios:
            series = [m for m in scenario.measures.values() if isinstance(m, SeriesMeasure)]
            by_file[scenario.source] += series
        longest: dict[SeriesMeasure, SeriesMeasure] = {}
        for series in filter(None, by_file.values()):
            longest |= dict.fromkeys(series, max(series, key=lambda m: len(m.runs[0].values)))
        return longest


def _doubted(found: Estimate, doubt: str) -> Estimate:
    return replace(found, doubt=f"{found.doubt} {doubt}".strip()) if doubt else found


@dataclass(frozen=True)
class Answer(Interval):
    """`warmup` is what was deleted. `reason` holds every doubt, and is "" when `reliable`."""

    warmup: float
    terminating: bool
    reliable: bool
    reason: str


def answer(
    study: Study,
    measure: str,
    scenario: str | None = None,
    level: float = 0.95,
    warmup: float | None = None,
    terminating: bool | None = None,
) -> Answer:
    """The first scenario's unless one is named. The warm-up and horizon are found if not given."""
    check_share(level)
    data = (study.scenarios[0] if scenario is None else study[scenario])[measure]
    judge = Judge(study, level, terminating)
    series = series_behind(data)
    if warmup is None:
        warmup = judge.model_warmup(series.timed) if series else 0.0
    check_warmup(warmup)
    found = judge.estimate(data, warmup)
    shown, alone = found.headline, "" if found.testable else "There is no measure of its error."
    reason = " ".join(filter(None, [*study.doubts, found.doubt, alone]))
    limits = shown.mean, shown.low, shown.high, shown.half_width, level
    deleted = warmup if series else 0.0
    return Answer(*limits, deleted, judge.terminating(data), not reason, reason)
