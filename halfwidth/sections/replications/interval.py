"""The interval for the mean."""

import math

import numpy as np
import pandas as pd

import analysis
from analysis import Estimate, Kind, ReplicationMean, SeriesMeasure, SteadyState, SummaryMeasure
from analysis.data.arena_half_width import HOW_TO_REPLICATE, arena_remark
from analysis.data.formulas.parsing import split_unit
from analysis.data.measures import replication_labels
from analysis.data.unserved import by_scenario
from analysis.numeric import Floats, round_step
from analysis.replications.mean import Shape
from analysis.replications.observations import differs_notably
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.batch_means.interval import AUTOMATIC, automatic_verdict
from halfwidth.sections.replications.values import unfinished
from halfwidth.sections.replications.wording import (
    WHY_NOT_TEXTBOOK,
    bounds,
    exactly,
    far_out_caution,
)
from halfwidth.sections.sources import ARENA_NOTES, CENTENO, TOPALOGLU
from halfwidth.view import View

ADVISED_REPLICATIONS = 5
SKEW_HIDES_UNDER = 10
UNORDERED = "The values are sorted or unnumbered, so their order may not be that of the runs."
SAME_SEED = "If this measure should vary, check that each replication has its own random numbers."

T_INTERVAL = Method(
    "Each replication gives one value: its mean after the warm-up, weighted by time for a "
    "time-persistent measure. If the whole study were repeated many times, the stated share "
    "of such intervals would hold the true mean.",
    ("mean ± t(n − 1) · S / √n",),
    "Replications are independent, and their values roughly normal.",
    f"{ARENA_NOTES}, 11.4 and 11.5.2; {TOPALOGLU}",
)
REPLICATION_MEAN = Method(
    f"{T_INTERVAL.idea} The t interval falls short of that on skewed results, such as waits, so "
    "its arm on the side of the long tail is stretched. Results of 0 and 1 get Clopper and "
    "Pearson's binomial interval, with room above where they could be small counts.",
    (
        "t interval: mean ± t(n − 1) · S / √n",
        "at 95%, one arm × (1 + 0.9 u + (1.7 + 23 / (n − 1)) u²), with u = |skewness| / √n",
        "the stretch is smaller under 10 replications",
    ),
    "Replications are independent. No interval can allow for a rare event that none of them met.",
    f"{T_INTERVAL.source}. The stretch follows Willink's idea, and is fitted by simulation",
)
ARENAS_OWN = Method(
    "Within one replication ARENA groups the observations into 20 to 39 batches, and gives the t "
    "half-width of their means. It prints (Insuf) when there are too few observations, and (Corr) "
    "when a test finds the batches correlated.",
    ("mean ± t(k − 1) · S(batch means) / √k",),
    "A steady state, with the warm-up removed. A working day that starts empty has none.",
    f"{ARENA_NOTES}, 11.5.4",
)
BAYESIAN = Method(
    "One value y says nothing about its own spread, so you supply that (σ), with the mean "
    "that you expected (m) and how unsure you were (τ). The result is a weighted compromise.",
    ("mean = (m/τ² + y/σ²) / (1/τ² + 1/σ²)", "half-width = z / √(1/τ² + 1/σ²)"),
    "Your three figures are right, and both distributions are normal.",
    f"{CENTENO}, 6",
)


def interval(view: View, ask: Ask) -> Finding:
    if view.estimate.exact:
        remarks = ["It needs no interval, and no more replications.", _made_from(view)]
        return Finding(exactly(view.name, view.estimate.mean), T_INTERVAL, remarks)
    if isinstance(view.measure, SummaryMeasure):
        return _from_summary(view, view.estimate)
    if view.name in view.scenario.formulas and isinstance(
        run := view.estimate.interval, SteadyState
    ):
        return _from_long_run(view, run)
    replications = view.replications
    values = replications.values
    if len(values) == 1:
        return _one_value(view, ask, float(values[0]))
    found, doubts = view.estimate.headline, view.doubts
    assert isinstance(found, ReplicationMean)
    count = text.counted(len(values), "replication")
    verdict, remarks = (_no_spread if found.shape is Shape.IDENTICAL else _spread)(
        view, found, count
    )
    overall, two_means = _overall(view, found)
    return Finding(
        verdict,
        REPLICATION_MEAN,
        remarks=[
            two_means,
            *remarks,
            view.deletion,
            _made_from(view),
            *_replication_remarks(view, len(values)),
            "" if replications.pairable else UNORDERED,
        ],
        doubts=doubts,
        cautions=[
            unfinished(view),
            far_out_caution(replications, view.level),
            by_scenario([view.scenario], view.name),
        ],
        figures={
            "Mean": text.number(found.mean),
            **overall,
            "t half-width (ARENA, Simio, textbooks)": text.number(found.textbook.half_width),
            "Standard deviation": text.number(found.textbook.standard_error * len(values) ** 0.5),
            "Replications": f"{len(values):,}",
        },
        charts=[_running_chart(view, values, found, ORANGE if doubts else BLUE)],
        tables={
            "Replications": pd.DataFrame({"Replication": replications.labels, "Value": values})
        },
        write_up=_write_up(view, found, count),
    )


def _made_from(view: View) -> str:
    formula = split_unit(view.scenario.formulas.get(view.name, ""))[0]
    return f"It is {text.shortened(formula, 90)} in each replication." if formula else ""


def _overall(view: View, usual: ReplicationMean) -> tuple[dict[str, str], str]:
    """A figure and a sentence, where the mean over everything is not the replications' mean."""
    if not isinstance(view.measure, SeriesMeasure):
        return {}, ""
    found = analysis.overall_mean(view.measure, view.warmup, view.level)
    if not differs_notably(found, usual):
        return {}, ""
    tally = view.measure.kind is Kind.TALLY
    each, larger = ("observation", "busier") if tally else ("unit of time", "longer")
    mean = text.with_unit(text.supported(found.mean, found.half_width), view.unit)
    return {f"Mean per {each}": text.number(found.mean)}, (
        f"That is the mean per replication, such as the average day. Per {each}"
        f"{', such as the average customer,' * tally} it is {mean} ({text.limits(found)}), since "
        f"{larger} replications count for more."
    )


def _spread(view: View, found: ReplicationMean, count: str) -> tuple[str, list[str]]:
    mean = text.with_unit(text.supported(found.mean, found.half_width), view.unit)
    return (
        f"The mean of {view.name} is {mean}: {bounds(found)}, with {view.confidence} confidence.",
        [
            f"From {count}.",
            f"The textbook t interval is {text.plus_minus(found.textbook)}.",
            WHY_NOT_TEXTBOOK.get(found.shape, ""),
        ],
    )


def _no_spread(view: View, found: ReplicationMean, count: str) -> tuple[str, list[str]]:
    share = f"If it is a share or a count, its mean is {bounds(found)} at {view.confidence}."
    return (
        f"{view.name} never varied. {found.reason}",
        [share if found.reliable else "", SAME_SEED],
    )


def _write_up(view: View, found: ReplicationMean, count: str) -> str:
    if found.shape is Shape.IDENTICAL:
        return ""
    kind = (
        "Clopper-Pearson binomial interval"
        if found.shape is Shape.ZERO_ONE
        else "Student t interval, lengthened on one side to allow for skew"
    )
    return (
        f"The mean of {view.name} was estimated from {count}, taken as independent, with a "
        f"{view.confidence} {kind}."
    )


def _running_chart(view: View, values: Floats, found: ReplicationMean, colour: str) -> Chart:
    running = analysis.running_interval(values, view.level)
    chart = Chart("Running mean", "Number of replications", view.axis)
    low, high = running.means - running.half_widths, running.means + running.half_widths
    chart.band(running.positions, low, high, "t interval so far", colour)
    chart.line(running.positions, running.means, "Running mean", colour)
    chart.points(running.positions, values, "Replications", GREY, size=7)
    if found.shape is not Shape.IDENTICAL:
        beside = len(values) + max(0.15, len(values) / 50)
        limits = [found.low, found.high]
        chart.line([beside] * 2, limits, f"{view.confidence} interval", colour, width=7)
        if len(values) > 3:
            # The interval from two replications is so wide that it would flatten the rest.
            shown = np.append(values, [*limits, *filter(None, [view.truth()])])
            chart.y["range"] = [shown.min() - np.ptp(shown) / 4, shown.max() + np.ptp(shown) / 4]
    chart.x["dtick"] = round_step(len(values), 6) if len(values) > 15 else 1
    return chart.truth("y", view.truth())


def _replication_remarks(view: View, count: int) -> list[str]:
    measure, remarks = view.measure, []
    if count < ADVISED_REPLICATIONS:
        remarks.append(f"Make at least {ADVISED_REPLICATIONS} before you quote it.")
    elif count < SKEW_HIDES_UNDER:
        remarks.append(f"So few can hide a long tail: {SKEW_HIDES_UNDER} or more are safer.")
    if lost := len(replication_labels(measure)) - count:
        empty = text.counted(lost, "replication")
        remarks.append(f"Left out: {empty} that the warm-up leaves empty.")
    return remarks


def _from_summary(view: View, found: Estimate) -> Finding:
    limits = found.interval
    if math.isnan(limits.half_width):
        verdict = (
            f"The mean of {view.name} is {text.with_unit(text.number(found.mean), view.unit)}."
        )
        known = isinstance(view.measure, SummaryMeasure) and view.measure.half_width is not None
        lack = (
            f"Its half-width at {view.confidence} needs the number of replications, "
            "which you have yet to state."
            if known
            else "The file gives no spread, so there is no interval."
        )
    elif limits.half_width == 0:
        mean = text.with_unit(text.number(found.mean), view.unit)
        verdict = f"{view.name} is {mean}, with a half-width of 0: it never varied."
        lack = "Another value could still turn up in further replications."
    else:
        verdict = (
            f"The mean of {view.name} is {text.plus_minus(limits, view.unit)}, "
            f"with {view.confidence} confidence."
        )
        lack = "This is the simulator's own t interval."
    row = Row(view.scenario.name, found.mean, limits.low, limits.high)
    return Finding(
        verdict,
        T_INTERVAL,
        remarks=[lack, "Export each replication's value for the running mean, risk and normality."],
        cautions=[unfinished(view)],
        charts=[interval_rows("Interval", view.axis, [row])],
    )


def _from_long_run(view: View, found: SteadyState) -> Finding:
    row = Row(view.scenario.name, found.mean, found.low, found.high, doubtful=bool(view.doubts))
    return Finding(
        automatic_verdict(view, found),
        AUTOMATIC,
        remarks=[
            "This is the automatic interval from one long run. Batch Means has the details.",
            view.estimate.deletion,
            found.reason if found.reliable else "",
        ],
        doubts=view.doubts,
        cautions=[unfinished(view), by_scenario([view.scenario], view.name)],
        charts=[interval_rows("Interval", view.axis, [row])] if found.reliable else [],
    )


def _one_value(view: View, ask: Ask, value: float) -> Finding:
    measure = view.measure
    long_run = isinstance(measure, SeriesMeasure) and not view.judge.terminating(measure)
    finding = Finding(
        f"One replication gives {text.with_unit(text.number(value), view.unit)} for {view.name}, "
        "but no confidence interval.",
        BAYESIAN,
        remarks=[
            view.deletion,
            arena_remark(measure, view.level),
            "Batch means can give an interval from this one long run." if long_run else "",
            HOW_TO_REPLICATE,
        ],
        doubts=view.doubts if view.name in view.scenario.formulas else [],
        cautions=[unfinished(view)],
    )
    own = analysis.estimate(view.replications, level=view.level).interval
    if own.half_width > 0:
        finding.method = ARENAS_OWN
        finding.verdict = (
            f"The mean of {view.name} is {text.plus_minus(own, view.unit)}, by ARENA's own "
            f"{view.confidence} half-width from one replication."
        )
        finding.figures["Mean"] = text.number(value)
        finding.figures["ARENA's half-width"] = text.number(own.half_width)
        row = Row(view.scenario.name, value, own.low, own.high, "ARENA's interval")
        finding.charts.append(interval_rows("Interval", view.axis, [row]))
    if ask.toggle(view.key("prior"), "I can state a prior", False):
        return _with_prior(view, ask, value)
    return finding


def _with_prior(view: View, ask: Ask, value: float) -> Finding:
    scale = text.handy(abs(value) or 1.0)
    prior_mean = ask.number(view.key("prior_mean"), "The mean you expected", text.handy(value))
    prior_sd = ask.number(view.key("prior_sd"), "How unsure you were (sd)", scale / 2, 0)
    spread = ask.number(view.key("prior_spread"), "Spread of replications (sd)", scale / 5, 0)
    found = analysis.bayesian_interval(value, spread, prior_mean, prior_sd, view.level)
    rows = [
        Row("Your prior (± 1 sd)", prior_mean, prior_mean - prior_sd, prior_mean + prior_sd),
        Row("The replication", value, math.nan, math.nan),
        Row("Both together", found.mean, found.low, found.high),
    ]
    return Finding(
        f"Given your prior, the mean of {view.name} is {text.plus_minus(found, view.unit)} "
        f"with probability {view.confidence}.",
        BAYESIAN,
        remarks=[view.deletion, HOW_TO_REPLICATE],
        cautions=[
            "This rests on the three figures that you state. Replace the starting ones.",
            unfinished(view),
        ],
        charts=[interval_rows("Bayesian interval", view.axis, rows)],
    )
