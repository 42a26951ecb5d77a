"""One question, without first making an `Analysis`. Each function makes one, and asks it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from analysis.asking.analysis import Analysis, Answer
from analysis.comparing.changes import public_changes
from analysis.comparing.lineup import Sample
from analysis.comparing.pairs import Comparison, comparison
from analysis.data.measures import Measure, series_behind
from analysis.data.study import Scenario, Study
from analysis.deciding.choosing import Choice
from analysis.deciding.validation import Validation, validation
from analysis.judging.judge import Judge
from analysis.judging.work import Questions


def answer(
    study: Study,
    measure: str,
    scenario: str | None = None,
    level: float = 0.95,
    warmup: float | None = None,
    terminating: bool | None = None,
) -> Answer:
    """`Analysis.answer`, after the model's recommended warm-up unless one is given."""
    work = Analysis(study, level, warmup or 0.0, terminating=terminating)
    series = series_behind((study.scenarios[0] if scenario is None else study[scenario])[measure])
    if warmup is None and series:
        work = replace(work, warmup=Judge(work).model_warmup(series.timed))
    return work.answer(measure, scenario)


def differences(
    study: Study,
    baseline: str | None = None,
    level: float = 0.95,
    warmup: float = 0.0,
    key_measures: Sequence[str] | None = None,
) -> pd.DataFrame:
    """`Analysis.differences`. If `key_measures` are given, only those are tested alone."""
    asked = Questions() if key_measures is None else Questions(objective="", constraints={})
    work = Analysis(study, level, warmup, key_measures=key_measures, _questions=asked)
    return public_changes(Judge(work), baseline)


def choose(
    study: Study,
    measure: str,
    larger_is_better: bool | None = None,
    at_least: Mapping[str, float] | None = None,
    at_most: Mapping[str, float] | None = None,
    level: float = 0.95,
    warmup: float = 0.0,
    tolerance: float | None = None,
    paired: bool | None = None,
    model: str | None = None,
) -> Choice:
    """`Analysis.choose`: the best scenario in a measure, among those that meet the constraints."""
    work = Analysis(study, level, warmup, paired)
    return work.choose(measure, larger_is_better, at_least, at_most, tolerance, model=model)


def compare(a: Sample, b: Sample, level: float = 0.95, paired: bool | None = None) -> Comparison:
    """Compares two samples or measures. By default it pairs them where they are correlated."""
    first, second = _estimated([a, b], level, 0.0)
    return comparison(first, second, level, paired)


def validate(
    sample: Sample,
    observed: float | Sample,
    tolerance: float | None = None,
    paired: bool = False,
    level: float = 0.95,
    warmup: float = 0.0,
) -> Validation:
    """`Analysis.validate`, for a sample or a measure. Only the model's side loses the warm-up."""
    return validation(_estimated([sample], level, warmup)[0], observed, tolerance, paired, level)


def _estimated(samples: Sequence[Sample], level: float, warmup: float) -> list[Sample]:
    """Each measure as the estimate that an analysis would give it, with its warnings."""
    own = {
        index: Scenario(f"Scenario {index + 1}", {"It": each}, source=str(index))
        for index, each in enumerate(samples)
        if isinstance(each, Measure)
    }
    # A lone run has an interval only as a steady state, so handing one over says that it is that.
    series = filter(None, (series_behind(scenario["It"]) for scenario in own.values()))
    terminating = False if any(len(each.runs) == 1 for each in series) else None
    judge = Judge(Analysis(Study(tuple(own.values())), level, warmup, terminating=terminating))
    return [judge.estimate(own[i], "It") if i in own else each for i, each in enumerate(samples)]
