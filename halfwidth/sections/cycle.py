"""The period, as every page that uses it shows it and lets it be changed."""

from analysis.warmup.cycles.wording import cycle_name
from halfwidth.ask import Ask
from halfwidth.view import View, clock_unit, period_setting


def ask_period(view: View, ask: Ask) -> None:
    series = view.series
    setting, found = period_setting(series), view.judge.found_period(series)
    ask.number(
        setting,
        f"Period ({clock_unit(series)})",
        found or 0.0,
        0,
        help="The length of the shift, day or week with which the model repeats. It is found from "
        "the data unless you type one, and holds on every page. 0 means no cycle.",
    )
    period = view.judge.period(series)
    if period:
        ask.button(setting, "No cycle", 0.0)
    if period != found:
        ask.button(setting, "As found", None)


def about_period(view: View) -> str:
    period, found = view.judge.period(view.series), view.judge.found_period(view.series)
    if period is None:
        return f"A cycle of {view.duration(found)} shows, but is ignored as asked." if found else ""
    name = cycle_name(period, view.series)
    every = view.duration(period) if name == "cycle" else f"{name} ({view.duration(period)})"
    if period == found:
        return f"The model repeats every {every}."
    shown = f"the data show {view.duration(found)}" if found else "the data show no cycle"
    return f"The model is taken to repeat every {every}; {shown}."


def start_up(view: View) -> str:
    """A warning for a figure that uses just the user's warm-up, if that leaves the start in."""
    series, advised = view.series, view.judge.warmup(view.series)
    settled = (
        view.judge.settling(series).judged.index_at(view.warmup) >= view.judge.advice(series).cut
    )
    if settled or not advised.reliable or view.judge.terminating(series):
        return ""
    return view.judge.start_up_warning(series, "This includes the start-up, which biases it.")
