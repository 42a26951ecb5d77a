"""The two tables that cover every measure: the summary, and the changes against a baseline."""

from dataclasses import replace

import pandas as pd

from analysis import Measure, SummaryMeasure
from analysis.comparing.changes import changes
from analysis.data.arena_half_width import half_width_label
from analysis.data.measures import series_behind
from halfwidth.question import asked
from halfwidth.view import TIMED_WARMUP, UNTIMED_WARMUP, View, warmup_setting

BASELINE = "changes_baseline"
PAIRED = "paired|"


def _measures(view: View) -> list[Measure]:
    return [m for scenario in view.study.scenarios for m in scenario.measures.values()]


def plain_summary(view: View) -> pd.DataFrame:
    """Study.summary, with each measure under the warm-up of its own clock."""
    series = {row: m for row, m in enumerate(_measures(view)) if series_behind(m)}
    table = view.study.summary(view.level)
    for setting in (TIMED_WARMUP, UNTIMED_WARMUP):
        rows = [row for row, m in series.items() if warmup_setting(m) == setting]
        if rows and (warmup := view.warmup_in(setting)):
            table.loc[rows] = view.study.summary(view.level, warmup).loc[rows]
    return table


def _remark(view: View, measure: Measure) -> str:
    if (series := series_behind(measure)) is None:
        return ""
    if not isinstance(measure, SummaryMeasure) and not len(
        measure.replications(view.warmup_of(measure)).values
    ):
        return "The warm-up leaves no observations. Shorten it."
    if len(series.runs) == 1:
        return (
            ""
            if view.terminating(measure) or series is not measure
            else "One run: Batch Means gives its interval."
        )
    doubt = view.estimate(measure).doubt
    return f"Doubtful. {doubt}" if doubt else ""


def remarks_by_row(view: View) -> list[str]:
    return [_remark(view, measure) for measure in _measures(view)]


def summary_table(view: View) -> pd.DataFrame:
    """The summary under the user's level and warm-up, with any doubt beside its row."""
    return view.memo.get(("summary", view.assumptions), lambda: _summary_table(view))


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
            "Remark": remarks_by_row(view),
        }
    )
    optional = ("From one run", "Unit", "Remark")
    return shown.drop(columns=[name for name in optional if not shown[name].any()])


def baseline_of(view: View) -> str | None:
    """None where each of several models has its own first scenario."""
    names = [scenario.name for scenario in view.simulated.scenarios]
    if (chosen := view.settings.get(BASELINE)) in names:
        return str(chosen)
    return None if len(view.simulated.models) > 1 else names[0]


def changes_table(view: View, with_chosen: bool = True) -> pd.DataFrame:
    """`analysis.differences` in full, under the user's settings."""
    pairing = {
        name.removeprefix(PAIRED): bool(value)
        for name, value in view.settings.items()
        if name.startswith(PAIRED)
    }
    baseline, key = baseline_of(view), asked(view, with_chosen)
    judge = replace(view.judge, study=view.simulated)
    return view.memo.get(
        ("changes", view.assumptions, judge.study, baseline, *pairing.items(), *key),
        lambda: changes(judge, baseline, view.warmup_of, pairing, key),
    )
