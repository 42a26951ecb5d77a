"""What only repeats: replications that share a seed, and constant or copied measures."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.data.runs import Run
from analysis.data.study import Study
from analysis.numeric import Floats

PROBE = 64
# It takes this much variety to rule out a match by chance.
FEWEST_CHANGES, FEWEST_FRACTIONS, FEWEST_COUNTS = 20, 3, 5
CONSTANT = "constant"
LONG_PROBE = 1000  # values of each run; with its mean, enough to tell two series apart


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


def redundant_measures(study: Study, first: Sequence[str] = ()) -> dict[str, str]:
    """Each one's reason: CONSTANT, or "same as" the copy that comes earliest or is in `first`."""
    by_name: dict[str, dict[str, Measure]] = defaultdict(dict)
    for scenario in study.scenarios:
        for name, measure in scenario.measures.items():
            by_name[name][scenario.name] = measure
    originals: dict[Hashable, str] = {}
    reasons = {}
    for name in dict.fromkeys([*filter(by_name.__contains__, first), *by_name]):
        measures = by_name[name]
        levels = {_only_value(measure) for measure in measures.values()}
        if None not in levels and len(levels) == 1 and _repeated(list(measures.values())):
            reasons[name] = CONSTANT
        # Two whole numbers, such as capacities or one run's counts, can agree by chance.
        elif not all(level is not None and level.is_integer() for level in levels):
            content = tuple((scenario, _content(m)) for scenario, m in measures.items())
            if (original := originals.setdefault(content, name)) != name:
                reasons[name] = f"same as {original}"
    return reasons


def _only_value(measure: Measure) -> float | None:
    if isinstance(measure, SummaryMeasure):
        return None if measure.half_width else float(measure.mean)
    if isinstance(measure, ReplicationMeasure):
        values = set(measure.values.tolist())
    else:
        values = {float(v) for run in measure.runs for v in (run.values.min(), run.values.max())}
    return values.pop() if len(values) == 1 else None


def _repeated(measures: Sequence[Measure]) -> bool:
    """One lone figure is not known to be constant, unless it is a simulator's unused 0."""
    only = measures[0]
    if len(measures) > 1 or _only_value(only) == 0:
        return True
    if isinstance(only, SummaryMeasure):
        return only.half_width == 0
    return not isinstance(only, ReplicationMeasure) or len(only.values) > 1


def _content(measure: Measure) -> Hashable:
    if isinstance(measure, SummaryMeasure):
        return measure.mean, measure.half_width
    if isinstance(measure, ReplicationMeasure):
        return measure.values.tobytes()
    return tuple((run.values[:LONG_PROBE].tobytes(), run.mean(0.0)) for run in measure.runs)
