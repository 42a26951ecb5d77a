"""The cut, and the curves around it, as every tab of Warm-up shows them."""

from collections.abc import Callable

import numpy as np

import analysis
from analysis import Mser, SeriesMeasure, Status
from analysis.numeric import Floats, round_step, rounded_up
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import RED, Chart
from halfwidth.view import View, clock_unit, warmup_setting


def mser_of(view: View, series: SeriesMeasure, batch_size: int | None = None) -> Mser:
    size = batch_size or 5
    values = view.judge.trace(series).values
    return view.memo.get(("mser", series, size), lambda: analysis.mser(values, size))


def ask_warmup(view: View, ask: Ask) -> str:
    """Gives a caution if the warm-up leaves a part-cycle that matters."""
    series = view.series
    end = view.judge.trace(series).end
    step = max(round_step(end, 500), 0 if series.timed else 1)
    ask.slider(
        warmup_setting(series),
        f"Warm-up ({clock_unit(series)})",
        view.warmup,
        0,
        max(view.warmup, rounded_up(end, step) - step),
        step=step,
        exact=True,
        help="Everything before it is deleted, on every page. You can also drag it on the plot.",
    )
    return view.judge.part_cycle(series) or ""


def values_in_cycle(view: View) -> int | None:
    """How many of the plotted values one cycle holds, on average."""
    trace, period = view.judge.trace(view.series), view.judge.period(view.series)
    span = float(trace.positions[-1] - trace.positions[0])
    return round(period / span * (len(trace) - 1)) if period and span > period else None


def curve(
    view: View, name: str, window: int, work: Callable[[], Floats], skip: int = 0
) -> tuple[Floats, Floats]:
    """A curve on the run's clock, kept so that moving the cut does not smooth again."""
    y = view.memo.latest(name, (view.series, window), work)
    return view.judge.trace(view.series).positions[skip : skip + len(y)], y


def mark_cut(view: View, chart: Chart) -> Chart:
    trace = view.judge.trace(view.series)
    # Drawn even at 0, so that there is a line to take hold of.
    chart.strip("x", 0, view.warmup, "", RED)
    chart.rule("x", view.warmup, "Your warm-up", RED, "solid")
    chart.x["range"] = [float(trace.positions[0]), trace.end]
    chart.movable_cut(warmup_setting(view.series), view.warmup)
    return chart


def effect_of_cut(view: View) -> dict[str, str]:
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


def advice_in_brief(view: View, series: SeriesMeasure) -> str:
    advice = view.judge.warmup(series)
    if advice.status is Status.DRIFTING:
        return "No steady state"
    if advice.status is Status.TOO_SHORT:
        return "Run too short"
    return "Warm-up needed" if advice.warmup else "No warm-up needed"
