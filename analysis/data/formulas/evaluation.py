"""A formula's value in each replication of one scenario. Whatever has no value is NaN."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from analysis.data.formulas.parsing import COMPARISONS, Node
from analysis.data.measures import ReplicationMeasure, SeriesMeasure
from analysis.data.runs import Run, Steps, Tally
from analysis.errors import InputError
from analysis.numeric import Floats, mean_and_sd

Part = float | ReplicationMeasure | SeriesMeasure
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
    found, *others = (calculate(part, leaf) for part in node.parts)
    if node.word in _OF_ONE:
        return _finite(_OF_ONE[node.word](found))
    if node.kind == "call":
        found = reduce(_OF_SEVERAL.get(node.word, np.add), others, found)
        return _finite(found / len(node.parts) if node.word == "mean" else found)
    for sign, other in zip(node.signs, others, strict=True):
        found = _joined(found, sign, other)
    return found


def in_each(tree: Node, parts: Mapping[str, Part], labels: Sequence[str], warmup: float) -> Floats:
    known: dict[Node, Floats] = {}

    def leaf(node: Node) -> Floats:
        if node not in known:
            known[node] = summarised(node) if node.summarises else named(parts[node.word])
        return known[node]

    def named(part: Part) -> Floats:
        if isinstance(part, float):
            return np.full(len(labels), part)
        results = part.replications(warmup)
        values = dict(zip(results.labels, results.values.tolist(), strict=True))
        return np.array([values.get(label, np.nan) for label in labels])

    def summarised(call: Node) -> Floats:
        inner = call.parts[0]
        runs = {
            name: {run.label: run for run in part.runs}
            for name in inner.names(into_summaries=False)
            if isinstance(part := parts[name], SeriesMeasure)
        }
        if not runs:
            raise InputError(
                f"{call.word} needs a measure that holds every observation. For whole-run figures, "
                "use the name alone."
            )
        found = np.full(len(labels), np.nan)
        for place, label in enumerate(labels):
            own = {name: each[label] for name, each in runs.items() if label in each}
            if call.word == "unserved" and isinstance(run := own.get(inner.word), Tally):
                found[place] = run.unserved / (run.unserved + len(run.values))
            elif call.word == "unserved":
                continue
            elif len(own) == len(runs) and (side_by_side := _observations(own, warmup)):
                found[place] = _of_one_run(call, *side_by_side, leaf, place)
        return _finite(found)

    with np.errstate(all="ignore"):
        return np.broadcast_to(calculate(tree, leaf), len(labels))


def _observations(
    runs: Mapping[str, Run], warmup: float
) -> tuple[dict[str, Floats], Floats | None] | None:
    """Each one's values after the warm-up, and for states how long each held. None if none."""
    first, *others = runs.values()
    states = {name: run for name, run in runs.items() if isinstance(run, Steps)}
    if len(states) == len(runs):
        start = max(*(run.start for run in states.values()), warmup or -np.inf)
        end = min(run.end for run in states.values())
        if start >= end:
            return None
        if not others and isinstance(first, Steps):
            rest = first.after(warmup)
            return dict.fromkeys(runs, rest.values), rest.durations
        times = np.unique(np.concatenate([run.times for run in states.values()]).clip(start, end))
        values = {n: r.values[r.times.searchsorted(times, "right") - 1] for n, r in states.items()}
        return values, np.diff(times, append=end)
    if states or not all(np.array_equal(run.stamps, first.stamps) for run in others):
        raise InputError(
            f"The observations of {' and '.join(runs)} do not line up one to one, so they cannot "
            "be combined. Summarise each by itself, as in mean(A) + mean(B)."
        )
    cut = first.deleted_by(warmup)
    return ({n: r.values[cut:] for n, r in runs.items()}, None) if cut < len(first.values) else None


def _of_one_run(
    call: Node,
    observed: Mapping[str, Floats],
    weights: Floats | None,
    whole: Callable[[Node], Floats],
    place: int,
) -> float:
    def leaf(node: Node) -> Any:
        return (
            observed[node.word]
            if node.kind == "name" and node.word in observed
            else whole(node)[place]
        )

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
