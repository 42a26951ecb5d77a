"""Warm-up: how much of the start to delete."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd

import analysis
from analysis import InputError, Mser, SeriesMeasure, Status
from analysis.numeric import Floats
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, PINK, RED, Chart, faded
from halfwidth.charts.thinning import stretch_of
from halfwidth.finding import Finding, Section
from halfwidth.view import View, clock_unit, warmup_setting

ADVISED_REPLICATIONS = 5
LARGEST_MSER_BATCH = 100
LARGEST_SUGGESTION = 0.8  # of the shortest run
SMALL_CUT = 0.02  # of the run
Span = tuple[float, float]


def suggest_warmup(view: View) -> None:
    """Until the user chooses, the warm-up that this page starts at is the one that all pages use.

    It covers every measure and scenario, so it does not depend on which of them is on show.
    """
    setting = warmup_setting(view.series)
    sure: list[float] = []
    guessed: list[float] = []
    shortest = math.inf
    for _, _, series in _every_series(view):
        if warmup_setting(series) != setting:
            continue
        shortest = min(shortest, max(run.end for run in series.runs))
        with suppress(InputError):  # too short to judge
            advice = view.advice(series)
            if not view.terminating(series) and advice.status is not Status.DRIFTING:
                (sure if advice.reliable else guessed).append(view.recommended_warmup(series))
    # A long run's warm-up must not swallow an unrelated short one.
    fitting = [warmup for warmup in sure or guessed if warmup <= LARGEST_SUGGESTION * shortest]
    view.settings[f"suggested_{setting}"] = max(fitting, default=0.0)


def _every_series(view: View) -> list[tuple[str, str, SeriesMeasure]]:
    return [
        (scenario.name, name, measure)
        for scenario in view.study.scenarios
        for name, measure in scenario.measures.items()
        if isinstance(measure, SeriesMeasure)
    ]


def _mser(view: View, series: SeriesMeasure, batch_size: int | None = None) -> Mser:
    size = batch_size or 5
    values = view.trace(series).values
    return view.memo.get(("mser", series, size), lambda: analysis.mser(values, size))


def _ask_warmup(view: View, ask: Ask) -> None:
    series = view.series
    end = view.trace(series).end
    step = max(text.round_step(end, 500), 0 if series.timed else 1)
    ask.slider(
        warmup_setting(series),
        f"Warm-up ({clock_unit(series)})",
        view.warmup,
        0,
        max(view.warmup, text.rounded_up(end, step) - step),
        step=step,
        exact=True,
        help="Everything before it is deleted, on every page. You can also click the plot.",
    )


def _ask_span(view: View, ask: Ask) -> Span:
    trace = view.trace(view.series)
    first, last = ask.stretch(view.key("stretch"), "Stretch shown (% of the run)")
    start, length = float(trace.positions[0]), trace.end - float(trace.positions[0])
    return start + first * length, start + max(last, first + 0.001) * length


def _curve(
    view: View, key: tuple[object, ...], span: Span, work: Callable[[], Floats], skip: int = 0
) -> tuple[Floats, Floats]:
    """The drawn points of a curve, kept so that moving the cut does not smooth again."""

    def drawn() -> tuple[Floats, Floats]:
        y = work()
        return stretch_of(view.trace(view.series).positions[skip : skip + len(y)], y, span)

    return view.memo.get((*key, view.series, span), drawn)


def _mark_cut(view: View, chart: Chart, span: Span) -> Chart:
    if view.warmup > 0:
        chart.strip("x", 0, view.warmup, "", RED)
        chart.rule("x", view.warmup, "Your warm-up", RED, "solid")
    chart.x["range"] = span
    chart.click_sets = warmup_setting(view.series)
    return chart


def _effect_of_cut(view: View) -> dict[str, str]:
    series = view.series
    before, after = (series.replications(cut).values for cut in (0, view.warmup))
    deleted = np.mean([run.deleted_by(view.warmup) for run in series.runs])
    noun = "changes" if series.kind is analysis.Kind.TIME_PERSISTENT else "observations"
    each = " per replication" if len(series.runs) > 1 else ""
    return {
        "Mean before": text.number(before.mean()),
        "Mean after": text.number(after.mean()) if len(after) else "Nothing is left",
        "Warm-up": view.duration(view.warmup),
        f"Deleted{each}": f"{deleted:,.0f} {noun}",
    }


def _advice_in_brief(view: View, series: SeriesMeasure) -> str:
    advice = view.advice(series)
    if advice.status is Status.DRIFTING:
        return "No steady state"
    if advice.status is Status.TOO_SHORT:
        return "Run too short"
    return "Warm-up needed" if advice.cut else "No warm-up needed"


def _recommendation(view: View) -> str:
    series, advice = view.series, view.advice(view.series)
    brief = _advice_in_brief(view, series)
    if advice.status is Status.CONSTANT:
        return f"{brief}: {view.name} is constant."
    if advice.status is Status.DRIFTING:
        return f"{brief}: no warm-up can be recommended for {view.name}."
    if not advice.reliable:
        guess = view.duration(view.recommended_warmup(series)) if advice.cut else "none"
        return f"{brief} to be sure of the warm-up for {view.name}. The best guess is {guess}."
    if not advice.cut:
        return f"{brief}: {view.name} shows no start-up bias worth deleting."
    warmup = view.recommended_warmup(series)
    count = view.trace(series).index_at(warmup)
    tally = series.timed and series.kind is analysis.Kind.TALLY
    also = f" (about {text.counted(count, 'observation')})" if tally else ""
    return f"Recommended warm-up for {view.name}: {view.duration(warmup)}{also}."


def _against_mser(view: View) -> str:
    series, advice = view.series, view.advice(view.series)
    mser = _mser(view, series)
    said = f"MSER-5 would cut at {view.duration(view.warmup_to_type(series, mser.cut))}"
    if not mser.reliable:
        return mser.reason if advice.reliable else ""
    if not advice.reliable:
        return f"{said}, but it names a cut whether or not a run has settled."
    if abs(mser.cut - advice.cut) <= max(10, 0.2 * advice.cut):
        return f"{said}, which agrees." if mser.cut else "MSER-5 would delete nothing."
    if mser.cut > advice.cut:
        return f"{said}: it also deletes ordinary peaks, which biases the mean."
    if advice.cut < SMALL_CUT * len(view.trace(series)):
        return f"{said}. The recommendation adds a margin, which costs little of this run."
    return f"{said}: it tolerates some leftover bias, which an interval cannot."


def _about_replications(view: View) -> list[str]:
    series = view.series
    remarks = []
    if view.trace(series).trimmed:
        remarks.append("The replications differ in length, so the plot shows their common part.")
    if len(series.runs) < ADVISED_REPLICATIONS:
        have = text.counted(len(series.runs), "replication")
        remarks.append(f"The plot rests on {have}; Welch advises {ADVISED_REPLICATIONS} or more.")
    return remarks


def _in_use(view: View, recommended: float) -> str:
    if warmup_setting(view.series) in view.settings or view.warmup <= recommended:
        return ""
    return f"The slider starts at {view.duration(view.warmup)}, to cover the other measures too."


def welch(view: View, ask: Ask) -> Finding:
    series = view.series
    trace, advice, setting = view.trace(series), view.advice(series), warmup_setting(series)
    recommended = view.recommended_warmup(series)
    by_mser = view.warmup_to_type(series, _mser(view, series).cut)
    _ask_warmup(view, ask)
    drifting = advice.status is Status.DRIFTING
    if not drifting:
        ask.button(setting, "Recommended" if advice.reliable else "Best guess", recommended)
    ask.button(setting, "MSER's", by_mser)
    window = ask.count(
        view.key("window"),
        "Window",
        max(1, round(text.handy(len(trace) / 200, 1))),
        0,
        len(trace) // 4,
        usual=max(50, len(trace) // 20),
        exact=True,
        help="How many values to each side are averaged. Widen it until the curve is smooth.",
    )
    span = _ask_span(view, ask)

    chart = Chart("Welch's plot", view.clock, view.axis)
    raw = "Average of the replications" if len(series.runs) > 1 else "The run"
    chart.line(*_curve(view, ("raw",), span, lambda: trace.values), raw, faded(GREY, 0.45), width=1)
    smooth = _curve(
        view, ("welch", window), span, lambda: analysis.moving_average(trace.values, window)
    )
    chart.line(*smooth, "Moving average")
    if not drifting and recommended != view.warmup:
        chart.rule("x", recommended, "Recommended", ORANGE)
    chart.rule("x", by_mser, "MSER-5", PINK, "dot")
    terminating = (
        "These data are taken as terminating, so the start is part of the answer and is "
        "normally kept. Change that on Upload."
    )
    return Finding(
        _recommendation(view),
        "welch",
        remarks=[_in_use(view, recommended), _against_mser(view), *_about_replications(view)],
        doubts=[] if advice.reliable else [advice.reason],
        cautions=[terminating] if view.terminating(series) else [],
        figures=_effect_of_cut(view),
        charts=[_mark_cut(view, chart.truth("y", view.truth()), span)],
        write_up=(
            f"The start of the run was inspected with Welch's plot (window {window:,}) and MSER-5, "
            + (
                f"and the first {view.duration(view.warmup)} were deleted."
                if view.warmup
                else "and nothing was deleted."
            )
        ),
    )


def averages(view: View, ask: Ask) -> Finding:
    trace = view.trace(view.series)
    _ask_warmup(view, ask)
    window = ask.count(
        view.key("trailing"),
        "Trailing window",
        max(2, round(text.handy(len(trace) / 100, 1))),
        1,
        len(trace) // 2,
        usual=max(50, len(trace) // 10),
        exact=True,
    )
    span = _ask_span(view, ask)
    chart = Chart("Trailing and cumulative averages", view.clock, view.axis)
    trailing = _curve(
        view,
        ("trailing", window),
        span,
        lambda: analysis.trailing_average(trace.values, window),
        window - 1,
    )
    chart.line(*trailing, "Trailing average", BLUE, width=1.4)
    cumulative = _curve(
        view, ("cumulative",), span, lambda: analysis.cumulative_average(trace.values)
    )
    chart.line(*cumulative, "Cumulative average", ORANGE, width=3)
    last = text.with_unit(text.number(trace.values[-window:].mean(), 4), view.unit)
    overall = text.with_unit(text.number(trace.values.mean(), 4), view.unit)
    return Finding(
        f"The cumulative average ends at {overall}, and the trailing average at {last}.",
        "averages",
        remarks=[
            "Cut where the trailing average stops trending. The cumulative one never forgets the "
            "start, so it settles later than the system does."
        ],
        figures=_effect_of_cut(view),
        charts=[_mark_cut(view, chart.truth("y", view.truth()), span)],
    )


def mser(view: View, ask: Ask) -> Finding:
    series = view.series
    trace = view.trace(series)
    largest = min(LARGEST_MSER_BATCH, max(5, len(trace) // 10))
    size = ask.count(view.key("mser_batch"), "MSER batch size", 5, 1, largest)
    found = _mser(view, series, size)
    warmup = view.warmup_to_type(series, found.cut)
    ask.button(warmup_setting(series), "Take MSER's cut", warmup)
    positions = trace.positions[::size][: len(found.scores)]
    chart = Chart("MSER curve", f"Cut at: {view.clock.lower()}", "MSER statistic (relative)")
    chart.line(positions, found.scores, f"MSER-{size}")
    best = found.cut // size
    chart.points(
        positions[[best]], found.scores[[best]], "Minimum", ORANGE, size=13, symbol="diamond"
    )
    if view.warmup:
        chart.rule("x", view.warmup, "Your warm-up", RED, "solid")
    if found.scores.min() > 0:
        chart.y.update(type="log", tickformat=".2~g", dtick="D2")
    return Finding(
        f"MSER-{size} cuts at {view.duration(warmup)}, deleting {found.cut:,} of "
        f"{len(trace):,} values.",
        "mser",
        remarks=[found.reason if found.reliable else ""],
        doubts=[] if found.reliable else [found.reason],
        figures=_effect_of_cut(view),
        charts=[chart],
    )


def bias_test(view: View, ask: Ask) -> Finding:
    trace = view.trace(view.series)
    _ask_warmup(view, ask)
    first = trace.index_at(view.warmup)
    rest, positions = trace.values[first:], trace.positions[first:]
    test = analysis.schruben_test(rest)
    chart = Chart("What is left after the cut", view.clock, view.axis)
    half = len(rest) // 2
    for name, part, colour in (
        ("First half", slice(half), BLUE),
        ("Second half", slice(half, None), ORANGE),
    ):
        chart.line(positions[part], rest[part], name, colour, width=1)
    said = "finds bias left" if test.biased else "finds no bias left"
    return Finding(
        f"Schruben's test {said}{view.after_warmup or ', with no warm-up'} "
        f"({text.p_value(test.p_value)}).",
        "schruben",
        remarks=[
            "Try a longer warm-up."
            if test.biased
            else (
                "The test is cautious: it can miss a small bias, and a trend "
                "that lasts the whole run."
            )
        ],
        figures={"F(3, 3)": text.number(test.statistic, 3), **_effect_of_cut(view)},
        charts=[chart.truth("y", view.truth())],
    )


def _warmup_row(view: View, series: SeriesMeasure) -> dict[str, object]:
    try:
        return {
            "Verdict": _advice_in_brief(view, series),
            "Recommended": view.recommended_warmup(series)
            if view.advice(series).reliable
            else np.nan,
            "MSER-5": view.warmup_to_type(series, _mser(view, series).cut),
            "In": clock_unit(series),
        }
    except InputError:
        return {"Verdict": "Run too short", "Recommended": np.nan, "In": clock_unit(series)}


def all_measures(view: View, ask: Ask) -> Finding:
    unit = clock_unit(view.series)
    table = pd.DataFrame(
        {"Scenario": scenario, "Measure": name, **_warmup_row(view, series)}
        for scenario, name, series in _every_series(view)
    )
    alike = table[table["In"] == unit]
    unsettled = int(alike["Recommended"].isna().sum())
    if unsettled == len(alike):
        verdict = "No measure has settled, so no warm-up covers them."
    elif longest := float(alike["Recommended"].max()):
        slowest = alike.loc[alike["Recommended"].idxmax()]
        verdict = (
            f"A warm-up of {view.duration(longest)} covers every measure that settles. "
            f"The slowest is {slowest['Measure']} in {slowest['Scenario']}."
        )
        ask.button(warmup_setting(view.series), "Use it everywhere", longest)
    else:
        verdict = "No warm-up is needed for any measure that settles."
    return Finding(
        verdict,
        "model_warmup",
        remarks=[f"Measures that are not in {unit} are not counted."]
        if len(alike) < len(table)
        else [],
        doubts=[f"Too short or still drifting: {unsettled} of the {len(alike)} in the table."]
        if unsettled
        else [],
        figures={"Warm-up in use": view.duration(view.warmup)},
        tables={"Warm-up by measure": table},
    )


SECTIONS = (
    Section("Welch's plot", welch),
    Section("Other averages", averages),
    Section("MSER", mser),
    Section("Bias test", bias_test),
    Section("All measures", all_measures),
)
