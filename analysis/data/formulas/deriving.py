"""One scenario's measure from a formula, by whatever its parts allow."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.data.formulas.evaluation import Inputs, Part, calculate
from analysis.data.formulas.events import every_label, judged_by, quiet_in, totalled
from analysis.data.formulas.parsing import COMPARISONS, Node, mistake, parse
from analysis.data.formulas.recipe import Average, Recipe
from analysis.data.measures import (
    DerivedMeasure,
    Kind,
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
    replication_labels,
    series_behind,
)
from analysis.errors import InputError, nearest


def checked(formula: str, known: Collection[str]) -> Node:
    """Its tree, if every name in it is known."""
    tree = parse(formula)
    for node in tree.walk():
        if node.kind == "name" and node.word not in known:
            hint = nearest(node.word, known) or "The summary lists the measures."
            problem = f"there is no measure or control “{node.word[:60]}”. {hint}"
            raise mistake(formula, node.at, problem)
    return tree


def derived(
    tree: Node,
    measures: Mapping[str, Measure],
    factors: Mapping[str, float | str],
    unit: str = "",
    eventless: Collection[str] = (),
) -> Measure:
    """Raises InputError with the reason where this scenario can have no such measure.

    `eventless` names the tallies that it lacks because they never happened.
    """
    names = [name for name in tree.names() if name not in eventless]
    used = {name: measures[name] for name in names if name in measures}
    levels = {name: _level(name, factors) for name in names if name not in used}
    implied = _unit(tree, used)
    unit = unit or implied
    parts = {name: m for name, m in used.items() if not isinstance(m, SummaryMeasure)}
    unmatched = any(isinstance(m, ReplicationMeasure) and not m.pairable for m in parts.values())
    # Controls alone give the same value in each replication that the scenario has.
    labelled = parts.values() if used else measures.values()
    labels = tuple(dict.fromkeys(label for m in labelled for label in replication_labels(m)))
    if len(parts) < len(used) or (unmatched and len(parts) > 1) or not labels:
        return replace(_from_means(tree, used, levels), unit=unit)
    # The share of unserved customers is of the whole run, and is itself no doubtful result.
    counted = {node.parts[0] for node in tree.walk() if node.word == "unserved" and node.parts}
    read = {node.word for node in tree.walk() if node.kind == "name" and node not in counted}
    own = {name: m for name, m in parts.items() if isinstance(m, SeriesMeasure) and name in read}
    sources = [*own.values()]
    sources += [s for m in parts.values() if isinstance(m, DerivedMeasure) for s in m.sources]
    if len({source.timed for source in sources}) > 1:
        raise InputError("Some parts have times and some have none, so no one warm-up suits them.")
    inputs = _inputs(tree, {**levels, **parts}, labels, measures, eventless)
    average = _average(tree, inputs) if len(inputs.labels) == 1 and not eventless else None
    recipe = Recipe(tree, inputs, unit, not unmatched, judged_by(tree, own, measures), average)
    if not (made := recipe.after(0.0)).labels:
        raise InputError(
            "No replication gives it a value. Look for a division by zero, or for parts that "
            "share no replication."
        )
    return replace(made, sources=tuple(dict.fromkeys(sources)), recipe=recipe)


def _inputs(
    tree: Node,
    parts: Mapping[str, Part],
    labels: Sequence[str],
    measures: Mapping[str, Measure],
    eventless: Collection[str],
) -> Inputs:
    """A total of events is worked out in every replication that the scenario has."""
    summed = {name: parts.get(name) for name in totalled(tree)[0]}
    tallies = {
        n: m for n, m in summed.items() if isinstance(m, SeriesMeasure) and m.kind is Kind.TALLY
    }
    if not (tallies or eventless):
        return Inputs(parts, labels)
    labels, clocks = every_label(measures.values()), {m.timed for m in tallies.values()}
    quiet = {name: quiet_in(tally, labels) for name, tally in tallies.items()}
    alike = (m for m in measures.values() if isinstance(m, SeriesMeasure) and m.timed in clocks)
    end = max((run.end for m in alike for run in m.runs), default=math.inf)
    return Inputs(parts, labels, quiet | {name: set(labels) for name in eventless}, end)


def _average(tree: Node, inputs: Inputs) -> Average | None:
    """None unless it is a weighted sum of shares and means of observations."""
    each = {leaf: _leaf_average(leaf, inputs) for leaf in tree.leaves}
    known = {leaf: average for leaf, average in each.items() if average}
    random = [leaf for leaf, average in known.items() if average.weights]
    if len(known) < len(each) or _degree(tree, random) > 1:
        return None
    # Its value with every random leaf at 0, and then with each at 1 in turn.
    steps = dict(zip(random, np.eye(len(random) + 1)[1:], strict=True))
    with np.errstate(all="ignore"):
        values = calculate(tree, lambda leaf: known[leaf].constant + steps.get(leaf, np.zeros(1)))
    constant, *stepped = np.atleast_1d(values).tolist()
    weights: dict[Node, float] = defaultdict(float)
    for leaf, value in zip(random, stepped, strict=True):
        for node, weight in known[leaf].weights.items():
            weights[node] += (value - constant) * weight
    return Average(constant, weights, {n: p for a in known.values() for n, p in a.parts.items()})


def _leaf_average(leaf: Node, inputs: Inputs) -> Average | None:
    inner = leaf.parts[0] if leaf.summarises else leaf
    if (leaf.summarises and leaf.word not in ("mean", "share")) or any(
        node.summarises for node in inner.leaves
    ):
        return None
    parts: dict[str, float | SeriesMeasure] = {}
    for name in inner.names():
        part = inputs.parts[name]
        made = part.recipe.average if isinstance(part, DerivedMeasure) and part.recipe else None
        if made and inner is leaf:
            return made
        if made and not made.weights:
            part = made.constant
        if isinstance(part, ReplicationMeasure):  # one value, whose error is unknown
            return None
        parts[name] = part
    if inner is leaf and isinstance(level := parts[leaf.word], float):
        return Average(level, {}, {})
    if leaf.summarises and leaf.word == "share":
        inner = Node("chain", "", 0, (inner, Node("number", "0", 0)), ("!=",))
    return Average(0.0, {inner: 1.0}, parts)


def _level(name: str, factors: Mapping[str, float | str]) -> float:
    if name not in factors:
        raise InputError(f"It has no {name}.")
    if isinstance(level := factors[name], str):
        raise InputError(f"The level of {name} is “{level}”, which is no number.")
    return float(level)


def _from_means(
    tree: Node, used: Mapping[str, Measure], levels: Mapping[str, float]
) -> SummaryMeasure:
    """The mean of a weighted sum is that sum of the means. Nothing else follows from them."""
    random = [leaf for leaf in tree.leaves if leaf.word in used and not leaf.summarises]
    if _degree(tree, random) > 1 or not all(
        isinstance(m, SummaryMeasure) or _is_plain(m) for m in used.values()
    ):
        raise InputError(
            "From means alone, or from values whose replications cannot be matched, only sums and "
            "multiples are valid. Export each replication's value."
        )
    means = {
        name: m.mean if isinstance(m, SummaryMeasure) else float(m.replications().values.mean())
        for name, m in used.items()
    }

    def value(shift: float) -> float:
        known = {**levels, **{name: mean + shift for name, mean in means.items()}}
        with np.errstate(all="ignore"):
            return float(calculate(tree, lambda node: np.float64(known[node.word])))

    if not math.isfinite(mean := value(0)):
        raise InputError("It has no value. Look for a division by zero.")
    only = next(iter(used.values())) if len(used) == 1 else None
    if isinstance(only, SummaryMeasure) and only.half_width is not None:
        return replace(only, mean=mean, half_width=abs(value(only.half_width) - mean))
    return SummaryMeasure(mean)


def _is_plain(measure: Measure) -> bool:
    """Whether its mean is the same whatever the warm-up."""
    return series_behind(measure) is None


def _degree(node: Node, random: Collection[Node]) -> int:
    """0 for a constant, 1 for a weighted sum of `random` leaves, and more for anything else."""
    if node in random:
        return 1
    if node.summarises:
        return 2
    degrees = [_degree(part, random) for part in node.parts]
    if not any(degrees):
        return 0
    if node.word in ("sum", "mean") or (node.kind == "chain" and set(node.signs) <= {"+", "-"}):
        return max(degrees)
    later = zip(node.signs, degrees[1:], strict=False)
    if node.kind == "chain" and all(sign == "*" or (sign == "/" and not d) for sign, d in later):
        return sum(degrees)
    return 2


def _unit(node: Node, used: Mapping[str, Measure]) -> str:
    """Known only where nothing can have changed it. Unlike units cannot be added or compared."""
    if node.kind == "name":
        return used[node.word].unit if node.word in used else ""
    own = [_unit(part, used) for part in node.parts]
    units = sorted(set(own) - {""})
    alike = node.word in ("min", "max", "sum", "mean", "abs", "sd", "percentile") or (
        node.kind == "chain" and set(node.signs) <= {"+", "-", *COMPARISONS}
    )
    if alike and len(units) > 1:
        raise InputError(
            f"It sets {units[0]} beside {units[1]}. Multiply one by the factor that converts it, "
            "or by 1 if that is what you mean."
        )
    mixed = any(part.names() and not unit for part, unit in zip(node.parts, own, strict=True))
    changed = mixed or node.compares or (node.word == "sum" and node.summarises)
    return units[0] if alike and units and not changed else ""
