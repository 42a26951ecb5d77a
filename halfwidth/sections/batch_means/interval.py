"""The automatic interval from one long run, beside manual batches."""

import numpy as np
import pandas as pd

import analysis
from analysis import BatchMeans, InputError, Interval, Status, SteadyState
from analysis.judging.single_run import LongRun
from analysis.notes import within
from analysis.numeric import round_step
from analysis.warmup.cycles.wording import in_cycles
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, PINK, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.long_run import (
    about_run,
    ask_size,
    doubts_on,
    left_over,
    long_run,
)
from halfwidth.sections.cycle import about_period, ask_period
from halfwidth.sections.sources import CURRIE
from halfwidth.view import View, clock_unit

BY_COUNT, BY_TIME = "Count", "Time"
MOST_LISTED_BATCHES = 1000

AUTOMATIC = Method(
    "The automatic interval chooses its own cut, measures the variance from the slowest swings "
    "of many small batch means, and lengthens the arm on the side of the skew. It refuses "
    "when the run is too short or still drifting. The manual interval treats each of your "
    "k batch means as a replication, dropping the remainder at the start; von Neumann's "
    "test asks whether neighbours are still correlated. It uses your warm-up, and "
    "the automatic one may delete more. Where the model has a cycle, both work in whole cycles, "
    "and each cycle of a tally counts in proportion to its observations.",
    (
        "manual: mean ± t(k − 1) · S / √k",
        "C = 1 − Σ(Y(j) − Y(j+1))² / (2 Σ(Y(j) − mean)²),   z = C · √((k² − 1) / (k − 2))",
    ),
    "A steady state exists, and the run has seen its typical ups and downs.",
    f"{CURRIE}, 3.2. The automatic interval is Halfwidth's own: see Steady state in the manual",
)


def _manual(view: View, ask: Ask, long: LongRun) -> tuple[BatchMeans, str, str]:
    trace = long.trace
    either = view.series.timed and not long.cycle
    if either and ask.choice("batch_by", "Batch by", (BY_COUNT, BY_TIME)) == BY_TIME:
        span = trace.end - max(long.start, long.run.start)
        step = round_step(span, 2000)
        duration = ask.slider(
            view.key("batch_time"),
            f"Batch duration ({clock_unit(view.series)})",
            text.handy(span / 20),
            step,
            text.handy(span / 3.2),
            step=step,
            exact=True,
        )
        manual = analysis.batch_means_by_time(long.run, duration, long.start, view.level)
        return (
            manual,
            long.too_small(manual, duration / span * len(trace)),
            left_over(view, long, manual, by_time=True),
        )
    manual = analysis.batch_means(trace.values, size := ask_size(view, ask, long), view.level)
    return manual, long.too_small(manual, size), left_over(view, long, manual)


def _batch_chart(view: View, long: LongRun, manual: BatchMeans, doubtful: bool) -> Chart:
    count, automatic = len(manual.means), long.automatic
    chart = Chart("Batch means", "Batch", view.axis)
    chart.points(
        np.arange(1, count + 1),
        manual.means,
        "Your batch means",
        GREY,
        joined=count <= 200,
        size=7 if count <= 200 else 3,
    )
    chart.x["domain"] = [0, 0.72]
    chart.layout["xaxis2"] = {
        "domain": [0.74, 1],
        "range": [-0.6, 1.6],
        "tickvals": [0, 1],
        "ticktext": ["Automatic", "Manual"],
        "title": {"text": f"{view.confidence} intervals"},
        "zeroline": False,
    }
    sides: tuple[tuple[Interval, str, bool], ...] = (
        (automatic, BLUE, not automatic.reliable),
        (manual, PINK, doubtful),
    )
    for place, (found, colour, doubted) in enumerate(sides):
        colour = ORANGE if doubted else colour
        first_doubt = doubted and (place == 0 or automatic.reliable)
        chart.points(
            [place],
            [found.mean],
            "Doubtful" if first_doubt else "",
            colour,
            [text.limits(found)],
            size=11,
            symbol="circle-open" if doubted else "circle",
        )
        if found is automatic and doubted:
            chart.traces[-1].update(xaxis="x2", hoverinfo="skip")  # its limits are no interval
            continue
        whiskers = {"array": [found.high - found.mean], "arrayminus": [found.mean - found.low]}
        chart.traces[-1].update(
            xaxis="x2",
            hoverinfo="text",
            error_y={**whiskers, "color": colour, "thickness": 3, "width": 9},
        )
    return chart.truth("y", view.truth())


def automatic_verdict(view: View, found: SteadyState) -> str:
    digits = (
        text.supported(found.mean, found.half_width)
        if found.reliable
        else text.number(found.mean, 3)
    )
    mean = text.with_unit(digits, view.unit)
    if found.status is Status.CONSTANT:
        return f"{view.name} is constant at {mean}, so its half-width is 0."
    if found.status is Status.DRIFTING:
        return f"{view.name} is still drifting, so it has no steady-state mean to report."
    if not found.reliable:
        alone = "one run alone" if len(view.series.runs) > 1 else "this run"
        return f"The best estimate of {view.name} is {mean}, but {alone} supports no interval."
    return (
        f"The steady-state mean of {view.name} is {mean}: between "
        f"{text.limits(found).replace(' to ', ' and ')} with {view.confidence} confidence."
    )


def interval(view: View, ask: Ask) -> Finding:
    long = long_run(view, ask)
    automatic = long.automatic
    deletion = view.judge.deletion(view.series, long.automatic_start)
    how = f"has the precision of {automatic.batches} batches of {automatic.batch_size:,}"
    if long.cycle:
        left = int(long.cycle.left_after(long.automatic_start))
        how = f"rests on {in_cycles(left, long.cycle.period, view.series)}"
    trusted = automatic.status is Status.OK
    terminating = "These data are taken as terminating. Batch means suits only a steady state."
    finding = Finding(
        automatic_verdict(view, automatic),
        AUTOMATIC,
        remarks=[
            deletion,
            f"The interval {how}." if trusted else "",
            "" if trusted and long.cycle else about_period(view),
            automatic.reason if automatic.reliable else "",
            *about_run(view, long),
        ],
        doubts=long.doubts if view.series is view.measure else long.doubts or view.doubts,
        cautions=[terminating] if view.judge.terminating(view.series) else [],
        write_up=(
            f"A {view.confidence} steady-state interval was formed from replication "
            f"{long.run.label}{' in whole cycles' if long.cycle else ''}. {deletion} "
            "Its variance was estimated from the spectrum of the "
            f"batch means ({automatic.df:.0f} degrees of freedom), and its limits allow for skew"
            + ("." if automatic.reliable else "; the run failed the checks, so it is not reliable.")
        ),
    )
    try:
        manual, warning, start = _manual(view, ask, long)
    except InputError as error:
        finding.cautions.append(str(error))
        return finding
    finally:
        ask_period(view, ask)
    test = manual.independence
    warnings = [*filter(None, [*doubts_on(view, long)[len(long.doubts) :], warning])]
    finding.add([start], cautions=[within("About the manual interval: ", w) for w in warnings])
    doubtful = bool(warnings or long.doubts)
    finding.figures = {
        "Manual interval" + (" (doubtful)" if doubtful else ""): text.plus_minus(manual),
        "Batches": f"{len(manual.means):,}",
        "Lag-1 correlation": f"{test.lag_one:.2f}",
        "Independence": f"{'Fails' if test.correlated else 'Passes'}, {text.p_value(test.p_value)}",
    }
    finding.charts.append(_batch_chart(view, long, manual, doubtful))
    if len(manual.means) <= MOST_LISTED_BATCHES:
        numbers = np.arange(1, len(manual.means) + 1)
        finding.tables["Batch means"] = pd.DataFrame({"Batch": numbers, "Mean": manual.means})
    return finding
