"""Replications that repeat one another, as they do when runs share a seed."""

from collections import defaultdict

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure
from analysis.data.runs import Run
from analysis.numeric import Floats

PROBE = 64
# It takes this much variety to rule out a match by chance.
FEWEST_CHANGES, FEWEST_FRACTIONS, FEWEST_COUNTS = 20, 3, 5


def copies_doubt(measure: Measure) -> str:
    """A sentence if some replications are copies of others; otherwise ""."""
    if isinstance(measure, SeriesMeasure):
        copies, count = _copied_runs(measure.runs), len(measure.runs)
    elif isinstance(measure, ReplicationMeasure):
        copies, count = _repeated_values(measure.values), len(measure.values)
    else:
        return ""
    if not copies:
        return ""
    which = (
        f"All {count:,} replications are copies of one run"
        if copies == count - 1
        else f"Of the {count:,} replications, {copies:,} repeat{'s' * (copies == 1)} an earlier one"
    )
    return (
        f"{which}, so the interval is too narrow. Unless nothing random affects this measure, "
        "they share a seed: run them again, each with its own."
    )


def _copied_runs(runs: tuple[Run, ...]) -> int:
    originals: dict[bytes, list[Run]] = defaultdict(list)
    copies = 0
    for run in runs:
        alike = originals[run.values[:PROBE].tobytes()]
        if any(_same_path(run, other) for other in alike[:PROBE]):
            copies += 1
        else:
            alike.append(run)
    return copies


def _same_path(a: Run, b: Run) -> bool:
    """As far as both go: one seed run for two lengths is still one run."""
    common = slice(min(len(a.values), len(b.values)))
    values = a.values[common]
    if not np.array_equal(values, b.values[common]):
        return False
    if not (a.times is None or b.times is None or np.array_equal(a.times[common], b.times[common])):
        return False
    return int(np.count_nonzero(np.diff(values))) >= FEWEST_CHANGES or _varied(values)


def _repeated_values(values: Floats) -> int:
    """How many start the list over again, as when more replications were run from the start."""
    for start in np.flatnonzero(values[1:] == values[:1])[:PROBE] + 1:
        again = values[start : 2 * start]
        if np.array_equal(again, values[: len(again)]) and _varied(again):
            return int(np.isin(values[start:], again).sum())
    return 0


def _varied(values: Floats) -> bool:
    distinct = np.unique(values)
    return len(distinct) >= (FEWEST_FRACTIONS if (distinct % 1).any() else FEWEST_COUNTS)
