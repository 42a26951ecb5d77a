"""The measures that say nothing: constants, and copies of other measures."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from analysis.data.measures import Measure, ReplicationMeasure, SummaryMeasure
from analysis.data.study import Study

CONSTANT = "constant"
PROBE = 1000  # values of each run; with its mean, enough to tell two series apart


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
    return tuple((run.values[:PROBE].tobytes(), run.mean(0.0)) for run in measure.runs)
