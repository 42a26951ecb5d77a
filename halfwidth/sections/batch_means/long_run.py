"""The replication that Batch Means works on, and the choices that its tabs share."""

from analysis import BatchMeans
from analysis.judging.single_run import LongRun
from analysis.saved.settings import stored_number
from analysis.warmup.cycles.wording import cycle_name
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.sections.cycle import start_up
from halfwidth.view import View

MOST_CYCLES = 10**9


def long_run(view: View, ask: Ask) -> LongRun:
    runs = {run.label: run for run in view.series.runs}
    labels = list(runs)
    run = runs[ask.choice(view.key("run"), "Replication", labels) if len(runs) > 1 else labels[0]]
    given = run, view.warmup, view.level, view.judge.period(view.series)
    return view.memo.get(("long run", *given), lambda: LongRun.of(*given))


def batched(view: View, long: LongRun) -> str:
    """What a batch is made of, in the plural."""
    if long.cycle:
        return f"{cycle_name(long.cycle.period, view.series)}s"
    return "observations" if long.trace.interval is None else "intervals"


def size_in_words(view: View, long: LongRun, size: int) -> str:
    return text.counted(size, batched(view, long).removesuffix("s"))


def size_setting(view: View, long: LongRun) -> str:
    return view.key("batch_cycles" if long.cycle else "batch_size")


def ask_size(view: View, ask: Ask, long: LongRun) -> int:
    length = len(long.trace)
    return ask.count(
        size_setting(view, long),
        f"Batch size ({batched(view, long)})",
        _in_whole_cycles(view, long) or long.starting_size,
        1,
        length // 2,
        usual=max(2, length // 5),
        exact=True,
    )


def _in_whole_cycles(view: View, long: LongRun) -> int:
    if view.settings.get("batch_by") == "Time":
        return stored_in_cycles(view, long, "batch_time", rate=1)
    return stored_in_cycles(view, long, "batch_size")


def stored_in_cycles(view: View, long: LongRun, name: str, rate: float = 0) -> int:
    """A length that was chosen without the cycle, as the nearest number of cycles; else 0.

    It counts values that come at `rate`, or else at the run's own rate.
    """
    stored = stored_number(view.settings, view.key(name), 0)
    if long.cycle is None or stored <= 0:
        return 0
    duration = stored / rate if rate > 0 else stored * long.cycle.clock.gap
    return max(1, round(min(duration / long.cycle.period, MOST_CYCLES)))


def doubts_on(view: View, long: LongRun) -> list[str]:
    """For a figure from all that follows the user's warm-up, which the automatic cut may exceed."""
    return long.doubts or [start_up(view) if long.automatic_start > long.start else ""]


def left_over(view: View, long: LongRun, manual: BatchMeans, by_time: bool = False) -> str:
    """Where the user's batches start, which is after the warm-up and any remainder."""
    dropped = int(manual.dropped)
    if by_time or long.cycle:
        first = long.start + manual.dropped if by_time else long.trace.positions[dropped]
        rest = first - max(long.start, 0 if by_time else long.run.start)
        amount = view.duration(text.handy(rest, 6)) if rest > 1e-9 * long.trace.end else ""
    else:
        amount = size_in_words(view, long, dropped) if dropped else ""
    start = (
        f"follow your warm-up of {view.duration(view.warmup)}" if view.warmup else "have no warm-up"
    )
    remainder = (
        f" They also leave out the first {amount}, too little for a batch." if amount else ""
    )
    return f"Your batches {start}.{remainder}"


def about_run(view: View, long: LongRun) -> list[str]:
    remarks = []
    if len(view.series.runs) > 1:
        remarks.append(
            f"This is replication {long.run.label} alone. The interval across all "
            f"{len(view.series.runs):,} replications uses more of the data, and needs shorter runs."
        )
    if long.trace.interval is not None and not long.cycle:
        step = view.duration(text.handy(long.trace.interval, 3))
        remarks.append(f"The state is time-averaged over intervals of {step}.")
    return remarks
