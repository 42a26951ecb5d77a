"""A study as the user is looking at it: one scenario and measure, a level and a warm-up."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

import analysis
from analysis import (
    Estimate,
    Horizon,
    InputError,
    Measure,
    ReplicationMeasure,
    Scenario,
    SeriesMeasure,
    Study,
    SummaryMeasure,
    Trace,
    WarmupAdvice,
)
from halfwidth import text
from halfwidth.ask import Settings, stored_number
from halfwidth.memo import Memo

TERMINATING, STEADY_STATE = "Terminating", "Steady-state"
TIMED_WARMUP, UNTIMED_WARMUP = "warmup", "warmup_observations"
MOST_DELETED = 0.9
HEADLINE_MEASURE = re.compile(r"total ?time|time ?in ?system|wait", re.IGNORECASE)

NEEDS_OBSERVATIONS = (
    "This needs every observation in order, and {name} has {has}. In ARENA, give the statistic "
    "an Output File in the Statistic module and upload that .dat file. In Simio, write each "
    "observation with a Write step, or export a tally or state log."
)
NEEDS_REPLICATIONS = (
    "This needs each replication's value, and {name} is only a summary. In Simio, export the "
    "Details rather than the Summaries; in ARENA, upload the .out report."
)


def warmup_setting(measure: Measure) -> str:
    """A model has one warm-up; it is counted in observations where a file has no times."""
    untimed = isinstance(measure, SeriesMeasure) and not measure.timed
    return UNTIMED_WARMUP if untimed else TIMED_WARMUP


def clock_unit(measure: SeriesMeasure) -> str:
    return (measure.time_unit or "time units") if measure.timed else "observations"


def _varies(measure: Measure) -> bool:
    if isinstance(measure, SummaryMeasure):
        return bool(measure.mean)
    if isinstance(measure, ReplicationMeasure):
        return bool(np.ptp(measure.values) if len(measure.values) > 1 else measure.values.any())
    return bool(np.ptp(measure.runs[0].values[:10_000]))


def _headline_measure(scenario: Scenario) -> str:
    """The measure to open on: not one of the many zeros that simulators report."""
    varying = [name for name, measure in scenario.measures.items() if _varies(measure)]
    return next(iter([*filter(HEADLINE_MEASURE.search, varying), *varying, *scenario.measures]))


def _longest_in_file(study: Study) -> dict[SeriesMeasure, SeriesMeasure]:
    by_file: dict[str, list[SeriesMeasure]] = defaultdict(list)
    for scenario in study.scenarios:
        series = [m for m in scenario.measures.values() if isinstance(m, SeriesMeasure)]
        by_file[scenario.source] += series
    longest: dict[SeriesMeasure, SeriesMeasure] = {}
    for series in filter(None, by_file.values()):
        longest |= dict.fromkeys(series, max(series, key=lambda m: len(m.runs[0].values)))
    return longest


@dataclass(frozen=True)
class View:
    study: Study
    settings: Settings
    memo: Memo = field(default_factory=Memo)

    @property
    def level(self) -> float:
        level = stored_number(self.settings, "level", 0.95)
        return level if 0 < level < 1 else 0.95

    @property
    def confidence(self) -> str:
        return text.percent(self.level)

    @cached_property
    def scenario(self) -> Scenario:
        chosen = (s for s in self.study.scenarios if s.name == self.settings.get("scenario"))
        return next(chosen, self.study.scenarios[0])

    @cached_property
    def name(self) -> str:
        """The chosen measure's name."""
        chosen = str(self.settings.get("measure"))
        if chosen in self.scenario.measures:
            return chosen
        return self.memo.get(("headline", self.scenario), lambda: _headline_measure(self.scenario))

    @property
    def measure(self) -> Measure:
        return self.scenario.measures[self.name]

    @property
    def unit(self) -> str:
        return self.measure.unit

    @property
    def axis(self) -> str:
        name = text.shortened(self.name, 44)
        return f"{name} ({self.unit})" if self.unit else name

    def key(self, setting: str) -> str:
        """The name of a setting that belongs to this scenario and measure alone."""
        return f"{setting}|{self.scenario.name}|{self.name}"

    def truth(self, scenario: Scenario | None = None) -> float | None:
        shown = self.settings.get("show_truth", True)
        return (scenario or self.scenario).true_means.get(self.name) if shown else None

    @property
    def series(self) -> SeriesMeasure:
        if isinstance(self.measure, SeriesMeasure):
            return self.measure
        summary = isinstance(self.measure, SummaryMeasure)
        has = "only a summary" if summary else "only one value for each replication"
        raise InputError(NEEDS_OBSERVATIONS.format(name=self.name, has=has))

    @property
    def replications(self) -> ReplicationMeasure:
        if isinstance(self.measure, SummaryMeasure):
            raise InputError(NEEDS_REPLICATIONS.format(name=self.name))
        replications = self.measure.replications(self.warmup)
        if not len(replications.values):
            raise InputError(f"A warm-up of {self.warmup:g} leaves no observations. Shorten it.")
        return replications

    @property
    def clock(self) -> str:
        """The title of a time axis."""
        if not self.series.timed:
            return "Observation"
        return f"Simulation time ({clock_unit(self.series)})"

    def warmup_in(self, setting: str) -> float:
        """The user's choice, or else what the Warm-up page last recommended."""
        suggested = stored_number(self.settings, f"suggested_{setting}", 0.0)
        return max(0.0, stored_number(self.settings, setting, suggested))

    def warmup_of(self, measure: Measure) -> float:
        return self.warmup_in(warmup_setting(measure))

    @property
    def warmup(self) -> float:
        return self.warmup_of(self.measure)

    def duration(self, amount: float) -> str:
        return f"{text.number(amount, 6)} {clock_unit(self.series)}"

    @property
    def after_warmup(self) -> str:
        """A clause for any sentence whose figures the warm-up has changed."""
        applies = isinstance(self.measure, SeriesMeasure) and self.warmup > 0
        return f", after a warm-up of {self.duration(self.warmup)}" if applies else ""

    def trace(self, measure: SeriesMeasure) -> Trace:
        return self.memo.get(("trace", measure), lambda: analysis.trace(measure.runs))

    def advice(self, measure: SeriesMeasure) -> WarmupAdvice:
        return self.memo.get(
            ("advice", measure), lambda: analysis.recommended_warmup(self.trace(measure).rows)
        )

    def warmup_to_type(self, measure: SeriesMeasure, cut: int) -> float:
        """The warm-up that deletes `cut` values, rounded up to a figure that is easy to type."""
        trace = self.trace(measure)
        warmup = trace.warmup_for(cut)
        if not (measure.timed and warmup > 0):
            return max(0.0, warmup)
        return text.rounded_up(warmup, text.round_step(warmup - trace.positions[0], 100))

    def recommended_warmup(self, measure: SeriesMeasure) -> float:
        return self.warmup_to_type(measure, self.advice(measure).cut)

    def guessed_horizon(self, measure: Measure) -> Horizon:
        """One guess for each file, from its longest series, so that its measures agree."""
        if isinstance(measure, SeriesMeasure):
            measure = self.memo.get(("longest", self.study), lambda: _longest_in_file(self.study))[
                measure
            ]
        return self.memo.get(("horizon", measure), lambda: analysis.guess_horizon(measure))

    def terminating(self, measure: Measure) -> bool:
        chosen = self.settings.get("horizon")
        if chosen in (TERMINATING, STEADY_STATE):
            return chosen == TERMINATING
        return self.guessed_horizon(measure).terminating

    def estimate(self, measure: Measure) -> Estimate:
        """The measure's estimate, with every doubt that should travel with it."""
        steady = isinstance(measure, SeriesMeasure) and not self.terminating(measure)
        warmup = self.warmup_of(measure)
        key = ("estimate", measure, warmup, self.level, steady)
        return self.memo.get(key, lambda: self._estimate(measure, warmup, steady))

    @property
    def doubts(self) -> list[str]:
        """Why the chosen measure's mean should not be believed, if it should not."""
        return list(filter(None, [self.estimate(self.measure).doubt]))

    def _estimate(self, measure: Measure, warmup: float, steady: bool) -> Estimate:
        if not isinstance(measure, SeriesMeasure):
            return analysis.estimate(measure, level=self.level)
        if not steady:
            return analysis.estimate(measure.replications(warmup), level=self.level)
        found = analysis.estimate(measure, warmup, self.level)
        if len(measure.runs) == 1:
            return found
        return replace(found, doubt=self._steady_state_doubt(measure, warmup))

    def _steady_state_doubt(self, measure: SeriesMeasure, warmup: float) -> str:
        if any(warmup > run.start + MOST_DELETED * (run.end - run.start) for run in measure.runs):
            return "The warm-up deletes nearly all of a replication. Shorten it, or run longer."
        try:
            trace, advice = self.trace(measure), self.advice(measure)
            if not advice.reliable:
                return advice.reason
            bias = analysis.warmup_bias(trace.rows, trace.index_at(warmup), self.level)
        except InputError:
            return "Too little is left after the warm-up to check that the runs have settled."
        return bias.reason if bias.serious else ""
