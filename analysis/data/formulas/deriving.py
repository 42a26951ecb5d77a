"""One scenario's measure from a formula, by whatever its parts allow."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analysis.data.formulas.evaluation import Part, calculate, in_each
from analysis.data.formulas.parsing import COMPARISONS, Node, mistake, parse
from analysis.data.measures import (
    DerivedMeasure,
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
    replication_labels,
    series_behind,
)
from analysis.errors import InputError, nearest

KEPT_WARMUPS = 4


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
    tree: Node, measures: Mapping[str, Measure], factors: Mapping[str, float | str]
) -> Measure:
    """Raises InputError with the reason where this scenario can have no such measure."""
    used = {name: measures[name] for name in tree.names() if name in measures}
    levels = {name: _level(name, factors) for name in tree.names() if name not in used}
    unit = _unit(tree, used)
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
    sources = [m for name, m in parts.items() if isinstance(m, SeriesMeasure) and name in read]
    sources += [s for m in parts.values() if isinstance(m, DerivedMeasure) for s in m.sources]
    if len({source.timed for source in sources}) > 1:
        raise InputError("Some parts have times and some have none, so no one warm-up suits them.")
    values: dict[str, Part] = {**levels, **parts}

    @lru_cache(KEPT_WARMUPS)
    def after(warmup: float) -> DerivedMeasure:
        found = in_each(tree, values, labels, warmup)
        kept = np.flatnonzero(np.isfinite(found))
        names, lost = tuple(labels[place] for place in kept), len(labels) - len(kept)
        lost = max([lost, *(getattr(part, "left_out", 0) for part in parts.values())])
        return DerivedMeasure(names, found[kept], unit, not unmatched, None, lost)

    if not after(0.0).labels:
        raise InputError(
            "No replication gives it a value. Look for a division by zero, or for parts that "
            "share no replication."
        )
    return replace(
        after(0.0), sources=tuple(dict.fromkeys(sources)), after=after if sources else None
    )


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
    if _degree(tree, used) > 1 or not all(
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


def _degree(node: Node, random: Collection[str]) -> int:
    """0 for a constant, 1 for a weighted sum of the `random` names, and more for anything else."""
    if node.summarises:
        return 2
    degrees = [_degree(part, random) for part in node.parts]
    if not any(degrees):
        return int(node.kind == "name" and node.word in random)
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
