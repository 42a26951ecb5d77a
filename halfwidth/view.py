"""A study as the user is looking at it: one scenario and measure, a level and a warm-up."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from analysis import (
    Estimate,
    InputError,
    Measure,
    ReplicationMeasure,
    Scenario,
    SeriesMeasure,
    Study,
    SummaryMeasure,
    Trace,
)
from analysis.data.key_measures import starting_measures
from analysis.data.measures import series_behind
from analysis.judging.judge import Judge
from analysis.warmup.cycles import AUTO, Period
from analysis.warmup.cycles.wording import clock_unit as clock_unit
from halfwidth import text
from halfwidth.ask import Settings, stored_number, stored_texts
from halfwidth.memo import Memo

TERMINATING, STEADY_STATE = "Terminating", "Steady-state"
KEY_MEASURES, REAL_SYSTEM = "key_measures", "real_system"
SERVED_ALONE = "served_alone"
TIMED_WARMUP, UNTIMED_WARMUP = "warmup", "warmup_observations"
TIMED_PERIOD, UNTIMED_PERIOD = "period", "period_observations"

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
    series = series_behind(measure)
    return UNTIMED_WARMUP if series and not series.timed else TIMED_WARMUP


def period_setting(measure: SeriesMeasure) -> str:
    """Unset, the period is found from the data; 0 says that there is no cycle."""
    return TIMED_PERIOD if measure.timed else UNTIMED_PERIOD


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
        own = [self.scenario.objective] * (len(self.study.models) > 1 and not self.marked)
        candidates = (*own, *self.key_measures, *self.scenario.measures)
        return next(name for name in candidates if name in self.scenario.measures)

    @cached_property
    def key_measures(self) -> list[str]:
        """The few that matter, as the user marked them. A scenario may lack some."""
        usual = partial(starting_measures, self.study)
        return self.marked or self.memo.get(("key", self.study), usual)

    @cached_property
    def marked(self) -> list[str]:
        return [name for name in stored_texts(self.settings, KEY_MEASURES) if self.has(name)]

    def has(self, measure: str) -> bool:
        return any(measure in scenario.measures for scenario in self.study.scenarios)

    def on(self, measure: str) -> "View":
        """The view of another measure, in the chosen scenario if that has it."""
        holder = next(s for s in (self.scenario, *self.study.scenarios) if measure in s.measures)
        settings = {**self.settings, "scenario": holder.name, "measure": measure}
        return replace(self, settings=settings)

    @cached_property
    def real_system(self) -> Scenario | None:
        """The scenario that holds observations of the real system, if the user marked one."""
        marked = (s for s in self.study.scenarios if s.name == self.settings.get(REAL_SYSTEM))
        return next(marked, None) if len(self.study.scenarios) > 1 else None

    @cached_property
    def simulated(self) -> Study:
        """The study without the real system, which takes no part in comparisons."""
        if self.real_system is None:
            return self.study
        others = tuple(s for s in self.study.scenarios if s is not self.real_system)
        return self.memo.get(("simulated", others), lambda: replace(self.study, scenarios=others))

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
        if series_behind(self.measure):
            raise InputError(
                f"{self.name} is a formula, with one value for each replication. It follows the "
                "warm-up of the measures that it is made from, so choose one of those here."
            )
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

    def suggest_warmup(self) -> None:
        """Until the user chooses, every page takes the warm-up that covers the whole model."""
        series = series_behind(self.measure) or self.series
        name = f"suggested_{warmup_setting(series)}"
        self.settings[name] = self._model_warmup(series.timed)
        self.settings[f"{name}_given"] = str(self._stated)

    def _model_warmup(self, timed: bool) -> float:
        key = ("model warm-up", self.study, timed, self._stated)
        return self.memo.get(key, lambda: self.judge.model_warmup(timed))

    def warmup_in(self, setting: str) -> float:
        """The user's choice, or else the suggestion, which follows the horizon and the period."""
        suggested = stored_number(self.settings, f"suggested_{setting}", 0.0)
        if self.settings.get(f"suggested_{setting}_given") not in (None, str(self._stated)):
            suggested = self._model_warmup(setting == TIMED_WARMUP)
        return max(0.0, stored_number(self.settings, setting, suggested))

    def warmup_of(self, measure: Measure) -> float:
        return self.warmup_in(warmup_setting(measure))

    @property
    def warmup(self) -> float:
        return self.warmup_of(self.measure)

    def duration(self, amount: float) -> str:
        return f"{text.number(amount, 6)} {clock_unit(series_behind(self.measure) or self.series)}"

    @property
    def after_warmup(self) -> str:
        """A clause for any sentence whose figures the warm-up has changed."""
        applies = series_behind(self.measure) and self.warmup > 0
        return f", after a warm-up of {self.duration(self.warmup)}" if applies else ""

    @property
    def judge(self) -> Judge:
        terminating, timed, untimed = self._stated
        return Judge(
            self.study, self.level, terminating, self.memo, timed, untimed, self._served_alone
        )

    @property
    def _served_alone(self) -> bool:
        return self.settings.get(SERVED_ALONE) is True

    @property
    def _stated(self) -> tuple[bool | None, Period, Period]:
        """What the user has said of the model: its horizon, and its period on each clock."""
        horizon = {TERMINATING: True, STEADY_STATE: False}.get(str(self.settings.get("horizon")))
        timed, untimed = (
            stored_number(self.settings, name, -1) for name in (TIMED_PERIOD, UNTIMED_PERIOD)
        )
        return horizon, timed if timed >= 0 else AUTO, untimed if untimed >= 0 else AUTO

    @property
    def assumptions(self) -> Hashable:
        """Every setting that an estimate depends on, for the key of whatever is built on one."""
        warmups = self.warmup_in(TIMED_WARMUP), self.warmup_in(UNTIMED_WARMUP)
        return self.level, warmups, self._stated, self._served_alone

    def trace(self, measure: SeriesMeasure) -> Trace:
        return self.judge.trace(measure)

    def terminating(self, measure: Measure) -> bool:
        return self.judge.terminating(measure)

    def estimate(self, measure: Measure) -> Estimate:
        return self.judge.estimate(measure, self.warmup_of(measure))

    @property
    def doubts(self) -> list[str]:
        """Why the chosen measure's mean should not be believed, if it should not."""
        return list(filter(None, [self.estimate(self.measure).doubt]))
