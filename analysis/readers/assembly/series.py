"""Makes one replication's run out of its times and values."""

from analysis.data.measures import Kind
from analysis.data.runs import Run, Steps, Tally
from analysis.errors import InputError
from analysis.numeric import Floats


def make_run(
    label: str, values: Floats, times: Floats | None, kind: str, end: float | None = None
) -> Run:
    """A time-persistent run ends at `end`, or else at its last time."""
    if kind != Kind.TIME_PERSISTENT:
        return Tally(label, values, times)
    if times is None:
        raise InputError("Time-persistent data need times. Choose a time column, or a tally.")
    if end is not None and end < times[-1]:
        raise InputError(
            f"Replication {label} goes on to time {times[-1]:g}, past the end time {end:g}. "
            "Give the length of the run as the end time."
        )
    return Steps(label, values, times, float(times[-1]) if end is None else end)
