"""Welch's plot, with the recommended warm-up."""

import analysis
from analysis import Status, Warmup
from analysis.warmup.cycles.wording import in_cycles
from analysis.warmup.settling import warmup_to_type
from analysis.warmup.textbook import Agreement, centred_means, mser_agreement
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, ORANGE, PINK, Chart, faded
from halfwidth.finding import Finding, Method
from halfwidth.sections.cycle import about_period, ask_period
from halfwidth.sections.sources import CURRIE
from halfwidth.sections.warmup.cut import (
    advice_in_brief,
    ask_warmup,
    curve,
    effect_of_cut,
    mark_cut,
    mser_of,
    values_in_cycle,
)
from halfwidth.view import View, warmup_setting

ADVISED_REPLICATIONS = 5
MSER_REMARKS = {
    Agreement.AGREES: ", which agrees.",
    Agreement.LONGER: ": it also deletes ordinary peaks, which biases the mean.",
    Agreement.WITHIN_MARGIN: ". The recommendation adds a margin, which costs little of this run.",
    Agreement.SHORTER: ": it tolerates some leftover bias, which an interval cannot.",
}

WELCH = Method(
    "Average the replications, smooth the average, and cut where the curve levels off. The "
    "recommended cut comes from the automatic steady-state procedure, using every "
    "replication. A time-persistent measure enters as time averages over equal intervals. "
    "Where the model has a cycle, the window starts at one cycle, the cut is judged with the "
    "cycle taken out, and it is lengthened until whole cycles are left.",
    ("smoothed(i) = mean of Y(i−w) … Y(i+w); the window shrinks at the start",),
    "A steady state exists, and the run is several times as long as the warm-up.",
    f"{CURRIE}, 3.1.1",
)


def _recommendation(view: View) -> str:
    series, found = view.series, view.judge.warmup(view.series)
    brief = advice_in_brief(view, series)
    if found.status is Status.CONSTANT:
        return f"{brief}: {view.name} is constant."
    if found.status is Status.DRIFTING:
        return f"{brief}: no warm-up can be recommended for {view.name}."
    if found.period and found.cycles:
        also = f", which leaves {in_cycles(found.cycles, found.period, series)}"
    elif found.reliable and series.timed and series.kind is analysis.Kind.TALLY:
        count = view.judge.trace(series).index_at(found.warmup)
        also = f" (about {text.counted(count, 'observation')})"
    else:
        also = ""
    if not found.reliable:
        guess = view.duration(found.warmup) if found.warmup else "none"
        return f"Best guess at the warm-up for {view.name}: {guess}{also}."
    if found.warmup:
        return f"Recommended warm-up for {view.name}: {view.duration(found.warmup)}{also}."
    whole = f" Keep it all{also}." if found.period else ""
    return f"{brief}: {view.name} shows no start-up bias worth deleting.{whole}"


def _against_mser(view: View, by_mser: float) -> str:
    series, advice = view.series, view.judge.advice(view.series)
    mser = mser_of(view, series)
    said = f"MSER-5 would cut at {view.duration(by_mser)}"
    if view.judge.period(series):
        return ""  # it takes the cycle for noise, so its cut says nothing of this one
    if not mser.reliable:
        return mser.reason if advice.reliable else ""
    if not advice.reliable:
        return f"{said}, but it names a cut whether or not a run has settled."
    agreement = mser_agreement(mser, advice.cut, len(view.judge.trace(series)))
    if agreement is Agreement.AGREES and not mser.cut:
        return "MSER-5 would delete nothing."
    return said + MSER_REMARKS[agreement]


def _about_replications(view: View) -> list[str]:
    series = view.series
    remarks = []
    if view.judge.trace(series).trimmed:
        remarks.append("The replications differ in length, so the plot shows their common part.")
    if early := len(series.runs) - len(view.judge.trace(series).rows):
        remarks.append(f"Not plotted or judged: {text.counted(early, 'much shorter replication')}.")
    if len(series.runs) < ADVISED_REPLICATIONS:
        have = text.counted(len(series.runs), "replication")
        remarks.append(f"The plot rests on {have}; Welch advises {ADVISED_REPLICATIONS} or more.")
    return remarks


def _offer(view: View, ask: Ask, found: Warmup) -> list[str]:
    """The button that applies the recommendation, and what there is to say about it."""
    setting, said = warmup_setting(view.series), []
    if not found.reliable:
        if found.status is not Status.DRIFTING:
            ask.button(setting, "Use the best guess", found.warmup)
        cut = found.warmup
    else:
        cut = view.judge.recommended(view.series)
        main = cut > view.warmup and not view.judge.terminating(view.series)
        label = "Use the recommended warm-up"
        if cut > found.warmup:
            label = f"Use {view.duration(cut)} for all"
            said.append(f"For all the measures and scenarios together, it is {view.duration(cut)}.")
        ask.button(setting, label, cut, main)
    if cut and not view.warmup:
        said.append("Nothing is deleted until you choose a warm-up.")
    return said


def _ask_window(view: View, ask: Ask) -> int:
    length, cycle = len(view.judge.trace(view.series)), values_in_cycle(view)
    start = max(1, cycle // 2 if cycle else round(text.handy(length / 200, 1)))
    return ask.count(
        view.key("window"),
        "Window",
        start,
        0,
        length // 4,
        usual=max(50, length // 20, 3 * start),
        exact=True,
        help="How many values to each side are averaged. Widen it until the curve is smooth."
        + (" It starts at one cycle in all, which hides the schedule." if cycle else ""),
    )


def welch(view: View, ask: Ask) -> Finding:
    series = view.series
    trace, found, setting = (
        view.judge.trace(series),
        view.judge.warmup(series),
        warmup_setting(series),
    )
    by_mser = warmup_to_type(trace, mser_of(view, series).cut, series.timed)
    offered, drifting = _offer(view, ask, found), found.status is Status.DRIFTING
    part_cycle = ask_warmup(view, ask)
    ask.button(setting, "Use MSER's cut", by_mser)
    window = _ask_window(view, ask)
    ask_period(view, ask)

    chart = Chart("Welch's plot", view.clock, view.axis)
    raw = "Average of the replications" if len(series.runs) > 1 else "The run"
    chart.line(trace.positions, trace.values, raw, faded(GREY, 0.45), width=1)
    smooth = curve(view, "welch", window, lambda: centred_means(trace.sums, window))
    chart.line(*smooth, "Moving average")
    if not drifting and found.warmup != view.warmup:
        chart.rule("x", found.warmup, "Recommended" if found.reliable else "Best guess", ORANGE)
    chart.rule("x", by_mser, "MSER-5", PINK, "dot")
    named = found.cycles and found.status in (Status.OK, Status.TOO_SHORT)  # in the verdict
    terminating = (
        "These data are taken as terminating, so the start is part of the answer and is "
        "normally kept."
    )
    return Finding(
        _recommendation(view),
        WELCH,
        remarks=[
            "" if named and found.period == view.judge.found_period(series) else about_period(view),
            *offered,
            _against_mser(view, by_mser),
            *_about_replications(view),
        ],
        doubts=[] if found.reliable else [view.judge.advice(series).reason],
        cautions=[part_cycle, terminating if view.judge.terminating(series) else ""],
        figures=effect_of_cut(view),
        charts=[mark_cut(view, chart.truth("y", view.truth()))],
        write_up=" ".join(filter(None, [_write_up(view, found), about_period(view)])),
    )


def _write_up(view: View, found: Warmup) -> str:
    if not found.reliable:
        return f"{view.deletion} Halfwidth's automatic rule, based on MSER, could recommend none."
    advised = view.duration(view.judge.recommended(view.series))
    return f"{view.deletion} Halfwidth's automatic rule, based on MSER, recommends {advised}."
