"""Classroom: six demonstrations, each with one chart and one sentence."""

import numpy as np

from analysis.models import demonstrations as demo
from halfwidth import text
from halfwidth.ask import Ask, stored_number
from halfwidth.charts.chart import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, Chart, faded
from halfwidth.finding import Finding, Section
from halfwidth.view import View

HEIGHT = 440


def _seed(ask: Ask) -> int:
    seed = abs(int(stored_number(ask.settings, "class_seed", 6)))
    ask.button("class_seed", "New random numbers", seed + 1)
    return seed


def _level(ask: Ask) -> float:
    return ask.count("class_level", "Confidence (%)", 95, 50, 99) / 100


def _chart(title: str, x_title: str, y_title: str) -> Chart:
    chart = Chart(title, x_title, y_title, HEIGHT)
    for axis in (chart.x, chart.y):
        axis["title"]["font"], axis["tickfont"] = {"size": 18}, {"size": 16}
    chart.layout["legend"]["font"] = {"size": 16}
    return chart


def _second_panel(chart: Chart, x_title: str, y_title: str) -> None:
    chart.x["domain"] = [0, 0.45]
    font = chart.x["title"]["font"]
    chart.layout["xaxis2"] = {
        **chart.x,
        "domain": [0.57, 1],
        "anchor": "y2",
        "title": {"text": x_title, "font": font},
    }
    chart.layout["yaxis2"] = {**chart.y, "anchor": "x2", "title": {"text": y_title, "font": font}}


def confidence(view: View, ask: Ask) -> Finding:
    replications = ask.count("class_replications", "Replications in each study", 10, 2, 100)
    level = _level(ask)
    intervals = demo.hundred_intervals(_seed(ask), replications, level)
    hits = np.array([each.holds(demo.TRUE_MEAN) for each in intervals])
    means, halves = np.array([(each.mean, each.half_width) for each in intervals]).T
    chart = _chart("A hundred intervals", "Study", "Estimate")
    for chosen, name, colour, symbol in (
        (hits, "Holds the truth", BLUE, "circle"),
        (~hits, "Misses", RED, "x"),
    ):
        chart.points(
            np.flatnonzero(chosen) + 1,
            means[chosen],
            name,
            colour,
            size=5 if colour == BLUE else 11,
            symbol=symbol,
        )
        chart.traces[-1]["error_y"] = {
            "array": halves[chosen],
            "color": colour,
            "width": 0,
            "thickness": 2 if colour == BLUE else 4,
        }
    return Finding(
        f"{hits.sum()} of these 100 intervals hold the true mean; in the long run, {level:.0%} do.",
        charts=[chart.truth("y", demo.TRUE_MEAN)],
    )


def correlation(view: View, ask: Ask) -> Finding:
    customers = ask.count("class_customers", "Customers in a run", 10_000, 2000, 20_000, step=1000)
    batches = ask.count("class_batches", "Batches", 30, 5, 200, step=5)
    level = _level(ask)
    table = demo.coverage_by_load(_seed(ask), customers, batches, level)
    chart = _chart(
        "Coverage against load", "Load of the M/M/1 queue", "Intervals that hold the truth"
    )
    series = (
        ("naive", "Naive", RED, "x"),
        ("batch_means", "Batch means", ORANGE, "square"),
        ("automatic", "Automatic, where it answers", BLUE, "circle"),
    )
    for column, name, colour, symbol in series:
        chart.points(
            table["load"], table[column], name, colour, joined=True, size=12, symbol=symbol
        )
    chart.points(
        table["load"],
        table["trusted"],
        "Share that it answers",
        faded(GREY, 0.7),
        joined=True,
        size=6,
    )
    chart.rule("y", level, "Claimed", GREEN, "dot")
    chart.y.update(tickformat=".0%", range=[-0.03, 1.05])
    last = table.iloc[-1]
    answered = round(last["trusted"] * demo.RUNS_PER_LOAD)
    automatic = (
        f"answers {answered} of {demo.RUNS_PER_LOAD} runs and is right in "
        f"{round(last['automatic'] * answered)}"
        if answered
        else "says that every run is too short"
    )
    return Finding(
        f"At {last['load']:.0%} load the naive interval is right "
        f"{last['naive']:.0%} of the time and "
        f"batch means {last['batch_means']:.0%}; the automatic one {automatic}.",
        charts=[chart],
    )


def warmup_bias(view: View, ask: Ask) -> Finding:
    load = ask.slider("class_load", "Load", 0.8, 0.5, 0.9, step=0.01)
    queue = ask.count("class_queue", "Starting queue", 50, 0, 100, step=2)
    cut = ask.count("class_cut", "Customers deleted", 100, 0, demo.BIAS_CUSTOMERS - 100, step=10)
    seed = _seed(ask)
    found = view.memo.get(
        ("bias", seed, load, queue), lambda: demo.bias_and_variance(seed, load, queue)
    )
    chart = _chart("Warm-up bias", "Customer", "Mean wait")
    for (start, path), colour in zip(
        reversed(found.paths.items()), (BLUE, SKY, GREY), strict=False
    ):
        chart.line(np.arange(len(path)), path, f"{start} waiting", colour, width=3)
    _second_panel(chart, "Customers deleted", "Error of one run's mean")
    for values, name, colour, dash in (
        (found.bias, "Bias", ORANGE, "solid"),
        (found.sd, "Noise (sd)", PINK, "solid"),
        (found.total_error, "Both", GREY, "dash"),
    ):
        chart.line(found.cuts, values, name, colour, width=3, dash=dash)
        chart.traces[-1].update(xaxis="x2", yaxis="y2")
    chart.truth("y", found.truth).layout["shapes"][-1]["xref"] = "x domain"
    chart.rule("x", cut, "Cut", RED, "solid")
    chart.rule("x", cut, "", RED, "solid")
    chart.layout["shapes"][-1]["xref"] = "x2"
    at = int(np.abs(found.cuts - cut).argmin())
    return Finding(
        f"Deleting {cut:,} customers leaves a bias of {found.bias[at]:.2f} and noise "
        f"of {found.sd[at]:.2f}; "
        f"the total error is least near {found.cuts[found.total_error.argmin()]:,.0f}.",
        charts=[chart],
    )


def common_numbers(view: View, ask: Ask) -> Finding:
    saving = ask.count("class_saving", "Service time saved (%)", 3, 1, 20) / 100
    days = ask.count("class_days", "Replications", 15, 3, 60)
    level = _level(ask)
    results = demo.common_or_independent(_seed(ask), saving, days, level)
    chart = _chart("Common random numbers", "Wait saved by the faster server", "")
    chart.rows(list(results))
    for place, ((gaps, found), colour) in enumerate(
        zip(results.values(), (ORANGE, BLUE), strict=True)
    ):
        chart.points(
            gaps,
            np.full(days, place + 0.18),
            "" if place else "One replication",
            faded(GREY, 0.7),
            size=9,
        )
        chart.points([found.mean], [place], "", colour, size=16)
        chart.traces[-1]["error_x"] = {
            "array": [found.half_width],
            "color": colour,
            "thickness": 5,
            "width": 12,
        }
    chart.rule("x", 0, "No difference")
    apart, common = (found for _, found in results.values())
    return Finding(
        f"With the same customers in both systems the saving is {text.plus_minus(common)}; "
        f"with different ones, {text.plus_minus(apart)}.",
        charts=[chart],
    )


def error_and_risk(view: View, ask: Ask) -> Finding:
    replications = ask.count("class_many", "Replications", 100, 5, 500, step=5)
    level = _level(ask)
    table = demo.error_and_risk(_seed(ask), replications, level)
    chart = _chart("Error against risk", "Number of replications", "Result")
    n, mean = table["n"].to_numpy(), table["mean"].to_numpy()
    for column, name, colour in (
        ("prediction", "Prediction interval: risk", ORANGE),
        ("confidence", "Confidence interval: error", BLUE),
    ):
        half = table[column].to_numpy()
        chart.band(n, mean - half, mean + half, name, colour)
    chart.traces[-1]["fillcolor"] = faded(BLUE, 0.55)
    chart.points(n, table["value"], "Replications", GREY, size=6)
    chart.y["range"] = [demo.TRUE_MEAN - 4 * demo.TRUE_SD, demo.TRUE_MEAN + 4 * demo.TRUE_SD]
    last = table.iloc[-1]
    return Finding(
        f"After {replications} replications the mean is known to ± {last['confidence']:.2f}, "
        f"but the next one is still uncertain by ± {last['prediction']:.1f}.",
        charts=[chart.truth("y", demo.TRUE_MEAN)],
    )


def many_comparisons(view: View, ask: Ask) -> Finding:
    scenarios = ask.count("class_scenarios", "Identical scenarios", 10, 2, 30)
    replications = ask.count("class_each", "Replications of each", 10, 3, 50)
    level = _level(ask)
    table = demo.false_findings(_seed(ask), scenarios, replications, level)
    chart = _chart("Many comparisons", "Number of identical scenarios", "Chance of a false finding")
    chart.points(
        table["scenarios"],
        table["unadjusted"],
        f"Each pair at {level:.0%}",
        RED,
        joined=True,
        size=11,
        symbol="x",
    )
    chart.points(
        table["scenarios"], table["bonferroni"], "With Bonferroni", BLUE, joined=True, size=11
    )
    chart.rule("y", 1 - level, "Claimed", GREEN, "dot")
    chart.y.update(tickformat=".0%", range=[-0.03, 1.03])
    chart.x["dtick"] = 1 + scenarios // 16
    last = table.iloc[-1]
    return Finding(
        f"Among {scenarios} identical scenarios, some pair seems to differ "
        f"{last['unadjusted']:.0%} of "
        f"the time; with Bonferroni's correction, {last['bonferroni']:.0%}.",
        charts=[chart],
    )


SECTIONS = (
    Section("What 95% means", confidence),
    Section("Correlation", correlation),
    Section("Warm-up bias", warmup_bias),
    Section("Common random numbers", common_numbers),
    Section("Error and risk", error_and_risk),
    Section("Many comparisons", many_comparisons),
)
