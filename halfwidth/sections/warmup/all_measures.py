"""The warm-up that covers every measure and scenario."""

import numpy as np
import pandas as pd

from analysis import InputError, SeriesMeasure
from analysis.warmup.settling import warmup_to_type
from halfwidth.ask import Ask
from halfwidth.finding import Finding, Method
from halfwidth.sections.sources import CURRIE
from halfwidth.sections.warmup.cut import advice_in_brief, mser_of
from halfwidth.view import View, clock_unit, warmup_setting

MODEL_WARMUP = Method(
    "A model has one warm-up, and it must outlast the slowest measure of the slowest scenario.",
    ("warm-up = the largest recommended cut, lengthened to leave whole cycles",),
    "The files come from one model, with one unit of time.",
    f"{CURRIE}, 3.1",
)


def _every_series(view: View) -> list[tuple[str, str, SeriesMeasure]]:
    return [
        (scenario.name, name, measure)
        for scenario in view.study.scenarios
        for name, measure in scenario.measures.items()
        if isinstance(measure, SeriesMeasure)
    ]


def _on_this_clock(view: View) -> list[tuple[str, str, SeriesMeasure]]:
    return [each for each in _every_series(view) if clock_unit(each[2]) == clock_unit(view.series)]


def lacks(view: View) -> str:
    return "" if len(_every_series(view)) > 1 else "several measures or scenarios"


def _key_measures_warmup(view: View) -> float | None:
    """The warm-up for the key measures of every scenario; None if none of them calls for one."""
    key = [series for _, name, series in _on_this_clock(view) if name in view.key_measures]
    return view.judge.covering_warmup(key) or None


def _warmup_row(view: View, series: SeriesMeasure) -> dict[str, object]:
    try:
        found = view.judge.warmup(series)
    except InputError:
        return {"Verdict": "Run too short", "Recommended": np.nan, "In": clock_unit(series)}
    return {
        "Verdict": advice_in_brief(view, series),
        "Recommended": found.warmup if found.reliable else np.nan,
        "MSER-5": warmup_to_type(view.judge.trace(series), mser_of(view, series).cut, series.timed),
        "Period": found.period or np.nan,
        "In": clock_unit(series),
    }


def all_measures(view: View, ask: Ask) -> Finding:
    unit, setting = clock_unit(view.series), warmup_setting(view.series)
    table = pd.DataFrame(
        {"Scenario": scenario, "Measure": name, **_warmup_row(view, series)}
        for scenario, name, series in _every_series(view)
    )
    if "Period" in table and table["Period"].isna().all():
        del table["Period"]
    alike = table[table["In"] == unit]
    unsettled = int(alike["Recommended"].isna().sum())
    figures = {"Warm-up in use": view.duration(view.warmup)}
    if unsettled == len(alike):
        verdict = "No measure has settled, so no warm-up covers them."
    elif longest := float(alike["Recommended"].max()):
        slowest = alike.loc[alike["Recommended"].idxmax()]
        covering = view.judge.covering_warmup([series for *_, series in _on_this_clock(view)])
        longest = max(longest, covering)
        verdict = (
            f"A warm-up of {view.duration(longest)} covers every measure that settles. "
            f"The slowest is {slowest['Measure']} in {slowest['Scenario']}."
        )
        ask.button(setting, "Use it everywhere", longest)
        if serving := _key_measures_warmup(view):
            figures["For the key measures"] = view.duration(serving)
            if serving != longest:
                ask.button(setting, "Use the key measures'", serving)
    else:
        verdict = "No warm-up is needed for any measure that settles."
    return Finding(
        verdict,
        MODEL_WARMUP,
        remarks=[f"Measures that are not in {unit} are not counted."]
        if len(alike) < len(table)
        else [],
        doubts=[f"Too short or still drifting: {unsettled} of the {len(alike)} in the table."]
        if unsettled
        else [],
        figures=figures,
        tables={"Warm-up by measure": table},
    )
