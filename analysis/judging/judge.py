"""What a piece of work implies for each measure: its horizon, its warm-up and its estimate."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from analysis.data.departures import gridlocked, short_of_customers
from analysis.data.factors import exact_value
from analysis.data.measures import DerivedMeasure, Measure, SeriesMeasure, series_behind
from analysis.data.runs import full_length
from analysis.data.study import Scenario, Study
from analysis.data.traces import Trace, trace
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate, exactly, missing_warning
from analysis.judging.formula_warnings import formula_warning, one_run_warning
from analysis.judging.work import Work
from analysis.notes import Topic, WarmupWarning, warning, within
from analysis.printing import number
from analysis.warmup.advice import SERIOUS_BIAS, WarmupAdvice, warmup_bias
from analysis.warmup.cycles import AUTO, Cycle, period_of
from analysis.warmup.cycles.wording import clock_unit, in_cycles
from analysis.warmup.horizon import Horizon, horizon_of
from analysis.warmup.settling import Settling, Warmup, covering_warmup, warmup_from

MOST_DELETED = 0.9


class Judge:
    """The inside of an `Analysis`, which the pages use too. It has no state of its own."""

    def __init__(self, work: Work) -> None:
        self.work, self.study, self.level = work, work.study, work.level
        self.questions, self.results = work._questions, work._cache
        untimed, period = work.warmup_observations, work.period_observations
        self._warmups = {True: work.warmup, False: work.warmup if untimed is None else untimed}
        self._periods = {True: work.period, False: work.period if period is None else period}
        self._model = work.study, work.terminating, *self._periods.values()

    @property
    def assumptions(self) -> Hashable:
        """All that an estimate depends on, for the key of whatever is built on one."""
        return (
            self._model,
            self.level,
            *self._warmups.values(),
            self.work.include_all,
            self.simulated,
        )

    @cached_property
    def simulated(self) -> Study:
        """The study without the real system, which takes no part in comparisons."""
        if (real := self.work.real_system) is None:
            return self.study
        others = tuple(s for s in self.study.scenarios if s.name != real)
        return self.results.get(
            ("simulated", others), lambda: replace(self.study, scenarios=others)
        )

    def pairing(self, measure: str) -> bool | None:
        paired = self.work.paired
        return paired.get(measure) if isinstance(paired, Mapping) else paired

    def warmup_of(self, measure: Measure) -> float:
        """What the user has chosen to delete; 0 for whole-run figures."""
        series = series_behind(measure)
        return self._warmups[series.timed] if series else 0.0

    def deletion(self, measure: Measure, automatic: float = 0.0) -> str:
        """A sentence on what was deleted. `automatic` is where the automatic interval starts."""
        if (series := series_behind(measure)) is None:
            return ""
        warmup, unit = self.warmup_of(measure), clock_unit(series)
        if automatic > warmup:
            yours = f"your warm-up of {number(warmup, 6)}" if warmup else "you asked for (none)"
            deleted = f"The automatic interval deletes the first {number(automatic, 4)} {unit}"
            return f"{deleted}, which is more than {yours}."
        if warmup:
            return f"A warm-up of {number(warmup, 6)} {unit} is deleted."
        return "No warm-up is deleted."

    def trace(self, measure: SeriesMeasure) -> Trace:
        """The replications side by side, without any that stopped early."""
        return self.results.get(("trace", measure), lambda: trace(full_length(measure.runs)))

    def found_period(self, measure: SeriesMeasure) -> float | None:
        measure = series_behind(measure) or measure
        return self.results.get(("period", measure), lambda: period_of(measure.runs, AUTO))

    def period(self, measure: SeriesMeasure) -> float | None:
        stated = self._periods[measure.timed]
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

        def covering() -> float:
            measures = (m for each in self.study.scenarios for m in each.measures.values())
            series = [m for m in measures if isinstance(m, SeriesMeasure) and m.timed == timed]
            steady = [measure for measure in series if not self.terminating(measure)]
            return covering_warmup(self._advised(steady), series)

        return self.results.get(("model warm-up", timed, self._model), covering)

    def recommended(self, measure: SeriesMeasure) -> float:
        """The cut to offer: the model's, since it has one warm-up, unless this needs more."""
        return max(self.warmup(measure).warmup, self.model_warmup(measure.timed))

    def start_up_warning(self, measure: SeriesMeasure, sign: str) -> WarmupWarning:
        cut = self.recommended(measure)
        said = f"{sign} Delete the first {cut:,.10g} {clock_unit(measure)}."
        return WarmupWarning.of(said, Topic.START_UP, cut, measure.timed)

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
        key = ("horizon", measure, self._model)
        return self.results.get(key, lambda: horizon_of(measure, self.settling))

    def terminating(self, measure: Measure) -> bool:
        if self.work.terminating is None:
            return self.horizon(measure).terminating
        return self.work.terminating

    def open_question(self, measure: Measure) -> str:
        """What to ask the modeller about the horizon, until they have said."""
        return self.horizon(measure).question if self.work.terminating is None else ""

    def estimate(self, scenario: Scenario, name: str) -> Estimate:
        """That of a measure or a factor, with every warning that should travel with it."""
        if (level := exact_value(scenario, name)) is not None:
            found = exactly(level, self.level)
        else:
            found = self._of_measure(measure := scenario[name])
            found = _warned(found, missing_warning(measure), Topic.LOST_DATA)
            if series_behind(measure):
                deleted = max(found.deleted, self.warmup_of(measure))
                found = replace(found, deleted=deleted, deletion=self.deletion(measure, deleted))
        if self.work.include_all or not (why := self.stuck(name).get(scenario.name)):
            return found
        return replace(found, doubt=warning(why, Topic.SET_ASIDE), flattered=True)

    def stuck(self, name: str = "") -> Mapping[str, str]:
        """The reason for each scenario in which many entities never leave, or never get `name`."""

        def reasons() -> dict[str, str]:
            found = dict(self.stuck()) if name else {}
            for group in self.simulated.models.values():
                found |= short_of_customers(group, name) if name else gridlocked(group)
            return found

        return self.results.get(("stuck", self.simulated, name), reasons)

    def _of_measure(self, measure: Measure) -> Estimate:
        warmup = self.warmup_of(measure)
        if isinstance(measure, SeriesMeasure):
            return self._of_series(measure, warmup)
        if not (isinstance(measure, DerivedMeasure) and measure.recipe):
            return estimate(measure, warmup, self.level)
        lineage, source = measure.recipe.lineage(), series_behind(measure)
        if source and len(measure.recipe.inputs.labels) == 1 and not self.terminating(source):
            found = self.results.get(
                ("estimate", measure, warmup, self.level, self._model),
                lambda: estimate(measure, warmup, self.level, self.period(source)),
            )
            found = _warned(found, one_run_warning(found), Topic.FORMULA)
        else:
            found = estimate(measure.replications(warmup), level=self.level)
        for series in dict.fromkeys(series for recipe in lineage for series in recipe.judged):
            with suppress(InputError):  # the warm-up leaves none of it, and so a count of 0
                if doubt := self._of_series(series, warmup).doubt:
                    found = replace(found, doubt=doubt)
                    break
        return _warned(found, formula_warning(measure, warmup, self.level), Topic.FORMULA)

    def _of_series(self, measure: SeriesMeasure, warmup: float) -> Estimate:
        steady = not self.terminating(measure)
        key = ("estimate", measure, warmup, self.level, self._model)
        found = self.results.get(key, lambda: self._estimate(measure, warmup, steady))
        if steady and found.doubt:  # which says more than the question would
            return found
        return _warned(found, self.open_question(measure), Topic.HORIZON)

    def part_cycle(self, measure: SeriesMeasure) -> WarmupWarning | None:
        """The harm in the part-cycle that the warm-up leaves in a plain mean, if it does any."""
        warmup = self.warmup_of(measure)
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
        return WarmupWarning.of(
            f"{start} {in_cycles(left, cycle.period, measure)}, and the part-cycle pulls the mean "
            f"{'up' if bias > 0 else 'down'} by about {float(f'{abs(bias):.2g}'):,.10g}. "
            f"A warm-up of {whole:,.10g} leaves whole cycles.",
            *(Topic.PART_CYCLE, whole, measure.timed),
        )

    def _estimate(self, measure: SeriesMeasure, warmup: float, steady: bool) -> Estimate:
        if len(measure.runs) > 1:
            found = estimate(measure, warmup, self.level)
            return _warned(
                found, self._unsettled(measure, warmup) if steady else "", Topic.UNSETTLED
            )
        if steady:
            return estimate(measure, warmup, self.level, self.period(measure))
        return estimate(measure.replications(warmup), level=self.level)

    def _unsettled(self, measure: SeriesMeasure, warmup: float) -> str:
        # A run that stopped before the warm-up ends is left out, and so does no harm.
        counted = [*full_length(measure.runs), *(run for run in measure.runs if run.end > warmup)]
        if any(warmup > run.start + MOST_DELETED * (run.end - run.start) for run in counted):
            return "The warm-up deletes nearly all of a replication. Shorten it, or run longer."
        try:
            settling = self.settling(measure)
            if not settling.advice.reliable:
                return settling.advice.reason
            if start_up := self._start_up_bias(settling, warmup):
                return self.start_up_warning(measure, start_up)
        except InputError:
            return "Too little is left after the warm-up to check that the runs have settled."
        return self.part_cycle(measure) or ""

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


def _warned(found: Estimate, said: str, kind: Topic) -> Estimate:
    """Of two warnings, the one that has a cure gives its type to both."""
    if not said:
        return found
    if isinstance(found.doubt, WarmupWarning):
        return replace(found, doubt=within("", found.doubt, f" {said}"))
    note = said if isinstance(said, WarmupWarning) else warning(said, kind)
    return replace(found, doubt=note.prefixed(f"{found.doubt} ".lstrip()))
