"""What is on show: one scenario and one measure of the user's `Analysis`."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from analysis import (
    Analysis,
    Estimate,
    InputError,
    Measure,
    ReplicationMeasure,
    Scenario,
    SeriesMeasure,
    Study,
    SummaryMeasure,
)
from analysis.data.factors import holds, numeric_factors, unit_of
from analysis.data.key_measures import starting_measures
from analysis.data.measures import as_series, series_behind
from analysis.judging import questions
from analysis.judging.judge import Judge
from analysis.judging.work import Side
from analysis.saved.settings import (
    TIMED_PERIOD,
    TIMED_WARMUP,
    UNTIMED_PERIOD,
    UNTIMED_WARMUP,
    Settings,
    work_in,
)
from analysis.warmup.cycles.wording import clock_unit as clock_unit
from halfwidth import text
from halfwidth.memo import Memo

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
    """Every number comes from `work`. The other settings only choose what to show, and how."""

    study: Study
    settings: Settings
    memo: Memo = field(default_factory=Memo)
    factor: str = ""  # stands for the measure, in a decision

    @cached_property
    def work(self) -> Analysis:
        return Analysis(**work_in(self.study, self.settings), _cache=self.memo)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.work)

    def changed(self, settings: Settings) -> "View":
        return replace(self, settings={**self.settings, **settings})

    @property
    def level(self) -> float:
        return self.work.level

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
        chosen = self.factor or str(self.settings.get("measure"))
        if self.factor or chosen in self.scenario.measures:
            return chosen
        candidates = (self.objective, *self.key_measures, *self.scenario.measures)
        return next(name for name in candidates if name in self.scenario.measures)

    @cached_property
    def key_measures(self) -> list[str]:
        """The few that matter, as the user marked them. A scenario may lack some."""
        usual = partial(starting_measures, self.study)
        return list(self.work.key_measures or self.memo.get(("key", self.study), usual))

    @property
    def objective(self) -> str:
        return questions.objective(self.judge, self.scenario.model)

    @property
    def larger_is_better(self) -> bool | None:
        return questions.direction(self.judge, self.name)

    @property
    def constraints(self) -> dict[Side, float]:
        return questions.constraint_sides(self.judge, self.scenario.model)

    @cached_property
    def deciding(self) -> "View":
        """Itself; or the view of a factor, where that was chosen or is the objective."""
        chosen = str(self.settings.get("measure", self.objective))
        if chosen in self.study.measure_names or chosen not in numeric_factors(self.study):
            return self
        return replace(self, factor=chosen)

    def on(self, measure: str) -> "View":
        """The view of another measure, in the chosen scenario if that has it."""
        holder = next(s for s in (self.scenario, *self.study.scenarios) if holds(s, measure))
        return self.changed({"scenario": holder.name, "measure": measure})

    @property
    def measure(self) -> Measure:
        return self.scenario.measures[self.name]

    @property
    def unit(self) -> str:
        return unit_of(self.scenario, self.name)

    @property
    def axis(self) -> str:
        name = text.shortened(self.name, 44)
        is_named = not self.unit or name.casefold().endswith(f"({self.unit})".casefold())
        return name if is_named else f"{name} ({self.unit})"

    def key(self, setting: str) -> str:
        """The name of a setting that belongs to this scenario and measure alone."""
        return f"{setting}|{self.scenario.name}|{self.name}"

    def truth(self, scenario: Scenario | None = None) -> float | None:
        shown = self.settings.get("show_truth", True)
        return (scenario or self.scenario).true_means.get(self.name) if shown else None

    @cached_property
    def _series(self) -> SeriesMeasure | None:
        return as_series(self.measure)

    @property
    def is_long_run(self) -> bool:
        """Whether its interval is the automatic one, from within a single run."""
        return bool(self._series and len(self._series.runs) == 1) and not self.judge.terminating(
            self.measure
        )

    @property
    def series(self) -> SeriesMeasure:
        if series := self._series:
            return series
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

    @property
    def warmup(self) -> float:
        return self.judge.warmup_of(self.measure)

    @property
    def deletion(self) -> str:
        """The sentence that goes with every figure from the replications of a series."""
        return self.judge.deletion(self.measure)

    def duration(self, amount: float) -> str:
        return f"{text.number(amount, 6)} {clock_unit(series_behind(self.measure) or self.series)}"

    @property
    def estimate(self) -> Estimate:
        return self.judge.estimate(self.scenario, self.name)

    @property
    def doubts(self) -> list[str]:
        """Why the chosen measure's mean should not be believed, if it should not."""
        return list(filter(None, [self.estimate.doubt]))
