"""A formula's value in each replication of one scenario. Whatever has no value is NaN."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from analysis.data.formulas.parsing import COMPARISONS, Node
from analysis.data.measures import ReplicationMeasure, SeriesMeasure
from analysis.data.runs import Run, Steps, Tally
from analysis.errors import InputError
from analysis.numeric import Floats, mean_and_sd

Part = float | ReplicationMeasure | SeriesMeasure
TOTALS = ("count", "sum")  # which are 0, and not missing, where nothing happened
_SIGNS: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power},
    **{"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal},
    **{"==": np.equal, "!=": np.not_equal},
}
_OF_ONE: dict[str, Callable[..., Any]] = {"abs": np.abs, "sqrt": np.sqrt, "log": np.log}
_OF_SEVERAL: dict[str, np.ufunc] = {"min": np.minimum, "max": np.maximum}


def _finite(values: Any) -> Any:
    """At every step, or min(1 / 0, 5) would hide the division."""
    return np.where(np.isfinite(values), values, np.nan)


def _joined(a: Any, sign: str, b: Any) -> Any:
    found = _SIGNS[sign](a, b)
    if sign == "^" or sign in COMPARISONS:  # these would turn NaN into a number
        found = np.where(np.isnan(a) | np.isnan(b), np.nan, found)
    return _finite(found)


def calculate(node: Node, leaf: Callable[[Node], Any]) -> Any:
    """`leaf` gives the value of each name, and of each summary of observations."""
    if node.kind == "number":
        return np.float64(node.word)
    if node.kind == "name" or node.summarises:
        return leaf(node)
    others = (calculate(part, leaf) for part in node.parts)  # one in memory at a time
    found = next(others)
    if node.word in _OF_ONE:
        return _finite(_OF_ONE[node.word](found))
    if node.kind == "call":
        found = reduce(_OF_SEVERAL.get(node.word, np.add), others, found)
        return _finite(found / len(node.parts) if node.word == "mean" else found)
    for sign, other in zip(node.signs, others, strict=True):
        found = _joined(found, sign, other)
    return found


@dataclass(frozen=True, eq=False)
class Inputs:
    """What one scenario gives a formula.

    `quiet` has, for each tally that is totalled, the replications in which it had no event.
    `end` is the last moment on record, past which a warm-up leaves nothing to count in.
    """

    parts: Mapping[str, Part]
    labels: Sequence[str]
    quiet: Mapping[str, Collection[str]] = field(default_factory=dict)
    end: float = 0.0

    def runs(self, inner: Node) -> dict[str, dict[str, Run]]:
        """Of each series that it reads observation by observation, by label."""
        return {
            name: {run.label: run for run in getattr(self.parts.get(name), "runs", ())}
            for name in inner.names(into_summaries=False)
            if name in self.quiet or isinstance(self.parts[name], SeriesMeasure)
        }


def _whole_run(inputs: Inputs, warmup: float) -> Callable[[Node], Floats]:
    """Gives a name's or a summary's value in each replication."""
    known: dict[Node, Floats] = {}
    labels = inputs.labels

    def leaf(node: Node) -> Floats:
        if node not in known:
            known[node] = summarised(node) if node.summarises else named(inputs.parts[node.word])
        return known[node]

    def named(part: Part) -> Floats:
        if isinstance(part, float):
            return np.full(len(labels), part)
        results = part.replications(warmup)
        values = dict(zip(results.labels, results.values.tolist(), strict=True))
        return np.array([values.get(label, np.nan) for label in labels])

    def summarised(call: Node) -> Floats:
        inner = call.parts[0]
        if not (runs := inputs.runs(inner)):
            raise InputError(
                f"{call.word} needs a measure that holds every observation. For whole-run figures, "
                "use the name alone."
            )
        found = np.full(len(labels), np.nan)
        counts = call.word in TOTALS and runs.keys() <= inputs.quiet.keys() and warmup < inputs.end
        for place, label in enumerate(labels):
            own = {name: each[label] for name, each in runs.items() if label in each}
            if call.word == "unserved" and isinstance(run := own.get(inner.word), Tally):
                found[place] = run.unserved / (run.unserved + len(run.values))
            elif call.word == "unserved":
                continue
            elif len(own) == len(runs) and (rows := _side_by_side(own, warmup)):
                found[place] = _of_one_run(call, rows.leaf(leaf, place), rows.weights)
            elif counts and (len(own) == len(runs) or all(label in inputs.quiet[n] for n in runs)):
                found[place] = 0
        return _finite(found)

    return leaf


def in_each(tree: Node, inputs: Inputs, warmup: float) -> Floats:
    with np.errstate(all="ignore"):
        return np.broadcast_to(calculate(tree, _whole_run(inputs, warmup)), len(inputs.labels))


def observed(inner: Node, inputs: Inputs, warmup: float) -> Iterator[Run]:
    """Its value at each observation after the warm-up, in each replication that has them all."""
    runs, whole = inputs.runs(inner), _whole_run(inputs, warmup)
    for place, label in enumerate(inputs.labels):
        own = {name: each[label] for name, each in runs.items() if label in each}
        if len(own) < len(runs) or not (rows := _side_by_side(own, warmup)):
            continue
        with np.errstate(all="ignore"):
            values, times = calculate(inner, rows.leaf(whole, place)), rows.times
        if rows.weights is not None and times is not None:
            held = rows.weights > 0
            if np.isfinite(values[held]).all():
                yield Steps(label, values[held], times[held], rows.end)
        elif np.isfinite(values).all():
            yield Tally(label, values, times)


@dataclass(frozen=True)
class _Rows:
    """One replication's series, side by side after the warm-up. Only states have `weights`."""

    runs: Mapping[str, Run]
    column: Callable[[Any], Floats]  # of a run; made when needed, since there may be hundreds
    times: Floats | None
    weights: Floats | None = None
    end: float = 0.0

    def leaf(self, whole: Callable[[Node], Floats], place: int) -> Callable[[Node], Any]:
        return lambda node: (
            self.column(self.runs[node.word])
            if node.kind == "name" and node.word in self.runs
            else whole(node)[place]
        )


def _side_by_side(runs: Mapping[str, Run], warmup: float) -> _Rows | None:
    """None if the warm-up leaves nothing."""
    first, *others = runs.values()
    states = [run for run in runs.values() if isinstance(run, Steps)]
    if len(states) == len(runs):
        start = max(*(run.start for run in states), warmup or -np.inf)
        end = min(run.end for run in states)
        if start >= end:
            return None
        if not others:
            rest = states[0].after(warmup)
            return _Rows(runs, lambda _: rest.values, rest.times, rest.durations, end)
        times = reduce(np.union1d, (run.times.clip(start, end) for run in states))

        def in_force(run: Steps) -> Floats:
            return run.values[run.times.searchsorted(times, "right") - 1]

        return _Rows(runs, in_force, times, np.diff(times, append=end), end)
    if states or not all(np.array_equal(run.stamps, first.stamps) for run in others):
        raise InputError(
            f"The observations of {' and '.join(runs)} do not line up one to one, so they cannot "
            "be combined. Summarise each by itself, as in mean(A) + mean(B)."
        )
    if (cut := first.deleted_by(warmup)) >= len(first.values):
        return None
    stamps = None if first.times is None else first.times[cut:]
    return _Rows(runs, lambda run: run.values[cut:], stamps)


def _of_one_run(call: Node, leaf: Callable[[Node], Any], weights: Floats | None) -> float:
    inner = call.parts[0]
    if (
        inner.compares
        and [part.kind for part in inner.parts] == ["name", "number"]
        and call.word == "share"
    ):
        # The usual case has nothing that could lack a value, and can stay in one byte for each.
        met = _SIGNS[inner.signs[0]](*(calculate(part, leaf) for part in inner.parts))
        return (
            np.count_nonzero(met) / len(met) if weights is None else weights @ met / weights.sum()
        )
    values = calculate(inner, leaf)
    if weights is not None:  # a value that held for no time was never in force
        values, weights = values[weights > 0], weights[weights > 0]
    if inner.kind != "name" and np.isnan(values).any():
        return np.nan
    if call.word == "count":
        if weights is not None:
            raise InputError("A state has no observations to count. Use share for its time.")
        is_condition = any(node.compares for node in inner.walk(False))
        return int(np.count_nonzero(values)) if is_condition else len(values)
    if call.word == "percentile":
        share = float(call.parts[1].word) / 100
        if weights is None:
            return float(np.quantile(values, share))
        return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))
    if call.word == "share":
        return float(np.average(values != 0, weights=weights))
    if call.word in _OF_SEVERAL:
        return float(_OF_SEVERAL[call.word].reduce(values))
    if call.word == "sum":
        return float(values.sum() if weights is None else values @ weights)
    mean = float(np.average(values, weights=weights))
    if call.word == "mean":
        return mean
    if weights is None:
        return mean_and_sd(values)[1]
    return float(np.sqrt(np.average((values - mean) ** 2, weights=weights)))
