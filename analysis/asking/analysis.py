"""A study with its assumptions and questions, from which every answer comes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from analysis.comparing.changes import public_changes
from analysis.comparing.entrants import candidates, check_units, lineup_of
from analysis.comparing.lineup import Lineup, Sample
from analysis.comparing.matching import matching_of
from analysis.comparing.pairs import Comparison, compare_in
from analysis.data.factors import holds, measure_or_factor
from analysis.data.study import Scenario
from analysis.deciding.checks import checks
from analysis.deciding.choosing import Choice, check_tolerance, choice_of, decide
from analysis.deciding.precision import total_for
from analysis.deciding.validation import Validation
from analysis.errors import InputError
from analysis.judging.judge import Judge
from analysis.judging.questions import constraint_sides, direction
from analysis.judging.work import AT_LEAST, AT_MOST, Work
from analysis.reading import File, read_with_settings
from analysis.replications.intervals import Interval
from analysis.saved.settings import work_in


@dataclass(frozen=True)
class Answer(Interval):
    """`warmup` is what was deleted. `reason` holds every warning, and is "" when `reliable`."""

    warmup: float
    terminating: bool
    reliable: bool
    reason: str


@dataclass(frozen=True, eq=False)
class Analysis(Work):
    """A study with what the user has decided about it. Asking it changes nothing.

    The pages, the report and the command all take their answers from one of these.
    `dataclasses.replace` gives another with other assumptions.

    Parameters
    ----------
    study : the data, from `read`.
    level : the confidence level.
    warmup : what to delete from each replication's start: a time, or observations if untimed.
    paired : whether to pair replications, for all measures or by name. None goes by the data.
    terminating : whether the start of a run belongs to the answer. None goes by the data.
    period : the length of the model's cycle; None or 0 for none, and "auto" to find it.
    warmup_observations, period_observations : the same two for untimed measures, if they differ.
    key_measures : those that are tested alone. All others are one search.
    real_system : a scenario that holds observations. It takes no part in comparisons.
    include_all : compare scenarios even though many of their entities never leave.

    Examples
    --------
    >>> import analysis
    >>> work = analysis.Analysis(analysis.example("staffing"), level=0.9)
    >>> work.choose("Cost an hour").best
    '12 agents'
    """

    @classmethod
    def open(cls, path: File) -> Self:
        """Opens a saved study, with the assumptions and questions that it was saved with."""
        return cls(**work_in(*read_with_settings([path])))

    def answer(self, measure: str, scenario: str | None = None) -> Answer:
        """The mean of a measure with its interval, in the first scenario unless one is named."""
        judge, chosen = Judge(self), self._scenario(scenario)
        found = judge.estimate(chosen, measure)
        shown, alone = found.headline, "" if found.testable else "There is no measure of its error."
        reason = self._with_doubts(found.doubt, alone)
        bounds = shown.mean, shown.low, shown.high, shown.half_width, self.level
        terminating = found.exact or judge.terminating(chosen[measure])
        return Answer(*bounds, found.deleted, terminating, not reason, reason)

    def compare(self, measure: str, a: str, b: str) -> Comparison:
        """Scenario `a` minus scenario `b`, as one pair that was chosen in advance."""
        judge, both = Judge(self), [self.study[a], self.study[b]]
        check_units((scenario, self.study.named(measure)) for scenario in both)
        others = candidates(judge, measure, both[0].model) if a != self.real_system else []
        lineup = lineup_of(judge, measure, others or both)
        if not {a, b} <= lineup.estimates.keys():  # of two models, or set aside
            estimates = {each.name: judge.estimate(each, measure) for each in both}
            sides = [each.replications for each in estimates.values()]
            lineup = Lineup(estimates, matching_of(sides, judge.pairing(measure)))
        found = compare_in(lineup, a, b, self.level)
        return replace(found, reason=self._with_doubts(found.reason))

    def differences(self, baseline: str | None = None) -> pd.DataFrame:
        """Each scenario minus the baseline, in every measure that they share.

        The baseline is the first scenario of each model, unless one is named. A row `differs` just
        when its interval excludes 0. A result that has a warning raises a `UserWarning`.
        """
        return public_changes(Judge(self), baseline)

    def choose(
        self,
        measure: str,
        larger_is_better: bool | None = None,
        at_least: Mapping[str, float] | None = None,
        at_most: Mapping[str, float] | None = None,
        tolerance: float | None = None,
        *,
        model: str | None = None,
    ) -> Choice:
        """The best scenario in a measure, among those whose means meet the constraints.

        What is left as None comes from the saved study, or else from the files. `at_least` and
        `at_most` each replace those constraints, and {} is none. A scenario within `tolerance` of
        the best will do. A factor may stand for a measure. Of several models it takes the first,
        unless one is named.
        """
        if not isinstance(larger_is_better, bool | np.bool_ | None):
            raise InputError(f"larger_is_better must be True or False; got {larger_is_better!r}.")
        judge = Judge(self)
        scenarios = candidates(judge, measure_or_factor(self.study, measure), model)
        larger = direction(judge, measure) if larger_is_better is None else larger_is_better
        if larger is None:
            raise InputError(
                f"Nothing says whether {measure} should be small or large. Give larger_is_better."
            )
        sides = constraint_sides(judge, scenarios[0].model if model is None else model)
        for way, given in ((AT_LEAST, at_least), (AT_MOST, at_most)):
            if given is not None:
                sides = {side: figure for side, figure in sides.items() if side[1] != way}
                sides |= {(self._held(name, scenarios), way): x for name, x in given.items()}
        if tolerance is None:
            tolerance = self._questions.close_enough.get(measure)
        lineup = lineup_of(judge, measure, scenarios, (name for name, _ in sides))
        return choice_of(judge, decide(judge, lineup, measure, larger, sides, tolerance), measure)

    def validate(
        self,
        measure: str,
        observed: float | Sample | None = None,
        scenario: str | None = None,
        tolerance: float | None = None,
        *,
        paired: bool | None = None,
        theory: bool = False,
    ) -> Validation:
        """Sets a measure's mean against an observed number, sample or measure.

        What is left as None comes from the saved study, whose other checks of that scenario share
        the confidence level with this one. `paired` is for a model that was driven by the inputs
        of the observed days, in their order. The study's queueing model is used where nothing was
        observed, or with `theory`.
        """
        check_tolerance(tolerance)
        chosen, asked = self._scenario(scenario), self._questions
        chosen[measure]  # refuses an unknown name
        if isinstance(observed, str):
            raise InputError(f"The observed value must be a number or numbers; got {observed!r}.")
        asked = replace(
            asked,
            observed={**asked.observed, **_given((chosen.name, measure), observed)},
            tolerances={**asked.tolerances, **_given(measure, tolerance)},
            **_given("paired_days", paired),
        )
        every = checks(Judge(replace(self, _questions=asked)), chosen, only=measure).every
        if theory and not any(check.is_theory for check in every):
            raise InputError(f"No queueing model is stated for {measure}. State one on Validate.")
        if not every:
            raise InputError(f"Give the observed value of {measure}.")
        if (check := min(every, key=lambda each: each.is_theory != theory)).found is None:
            raise InputError(check.problem)
        return check.found

    def runs_needed(
        self, measure: str, half_width: float | None = None, relative_error: float | None = None
    ) -> dict[str, int]:
        """The total of replications for each scenario whose mean is not yet precise enough.

        Give either the `half_width` wanted, or a `relative_error` such as 0.05. Make those, and
        ask again, until the answer is {}. Under 30 replications the target counts as met only
        when the half-width is within half of it, since so few can be calm by luck. For one
        long run, it is a number of replications of that length.
        """
        if (half_width is None) == (relative_error is None):
            raise InputError("Give either a half-width or a relative error, and not both.")
        judge, name, totals = Judge(self), measure_or_factor(self.study, measure), {}
        for scenario in judge.simulated.scenarios:
            if holds(scenario, name) and not (found := judge.estimate(scenario, name)).flattered:
                totals[scenario.name] = total_for(found, half_width, relative_error)
        return {name: total for name, total in totals.items() if total}

    def _scenario(self, name: str | None) -> Scenario:
        return Judge(self).simulated.scenarios[0] if name is None else self.study[name]

    def _held(self, name: str, scenarios: list[Scenario]) -> str:
        if not any(holds(scenario, measure_or_factor(self.study, name)) for scenario in scenarios):
            raise InputError(f"None of the scenarios to choose from has {name}. Leave it out.")
        return name

    def _with_doubts(self, *said: str) -> str:
        return " ".join(filter(None, [*self.study.doubts, *said]))


def _given(key: Any, value: object) -> dict[Any, Any]:
    return {} if value is None else {key: value}
