"""The summary: a row for every measure of every scenario."""

import pandas as pd

from analysis import Measure, Scenario, SummaryMeasure
from analysis.data.arena_half_width import half_width_label
from analysis.data.measures import as_series, replication_labels, series_behind
from analysis.judging.formula_warnings import formula_warning
from analysis.notes import within
from halfwidth.view import View


def _measures(view: View) -> list[Measure]:
    return [m for scenario in view.study.scenarios for m in scenario.measures.values()]


def plain_summary(view: View) -> pd.DataFrame:
    """Study.summary, with each measure under the warm-up of its own clock."""
    warmups = pd.Series(map(view.judge.warmup_of, _measures(view)), dtype=float)
    table = view.study.summary(view.level)
    for warmup in set(warmups) - {0}:
        table.loc[warmups == warmup] = view.study.summary(view.level, warmup)
    return table


def _remark(view: View, scenario: Scenario, name: str) -> str:
    measure = scenario.measures[name]
    if series_behind(measure) is None or isinstance(measure, SummaryMeasure):
        doubt = formula_warning(measure, 0.0, view.level)
        return doubt and within("Doubtful. ", doubt)
    if not len(measure.replications(view.judge.warmup_of(measure)).values):
        return "The warm-up leaves no observations. Shorten it."
    if len(replication_labels(measure)) == 1:
        long = as_series(measure) and not view.judge.terminating(measure)
        return "One run: Batch Means gives its interval." if long else ""
    doubt = view.judge.estimate(scenario, name).doubt
    return doubt and within("Doubtful. ", doubt)


def remarks_by_row(view: View) -> list[str]:
    return [_remark(view, each, name) for each in view.study.scenarios for name in each.measures]


def deletions(view: View) -> list[str]:
    """What was deleted from the study's series, once for each kind of clock."""
    return view.memo.get(
        ("deletions", view.judge.assumptions),
        lambda: list(dict.fromkeys(filter(None, map(view.judge.deletion, _measures(view))))),
    )


def summary_table(view: View) -> pd.DataFrame:
    """The summary under the user's level and warm-up, with any doubt beside its row."""
    return view.memo.get(("summary", view.judge.assumptions), lambda: _summary_table(view))


def _summary_table(view: View) -> pd.DataFrame:
    measures, table = _measures(view), plain_summary(view)
    shown = pd.DataFrame(
        {
            "Scenario": table["scenario"],
            "Measure": table["measure"],
            "Kind": [measure.kind.value for measure in measures],
            "Replications": table["n"].astype("Int64"),
            "Mean": table["mean"],
            "Half-width": table["half_width"],
            "From one run": [half_width_label(measure, view.level) for measure in measures],
            "Unit": [measure.unit for measure in measures],
            "Remark": pd.Series(remarks_by_row(view), dtype=object),
        }
    )
    optional = ("From one run", "Unit", "Remark")
    return shown.drop(columns=[name for name in optional if not shown[name].any()])
