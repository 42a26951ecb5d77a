"""Ways in which a formula's mean misleads, though each replication's value is right."""

import math
from collections.abc import Iterator

import numpy as np

from analysis.data.formulas.evaluation import TOTALS, Inputs, in_each, observed
from analysis.data.formulas.events import is_rare
from analysis.data.formulas.parsing import Node
from analysis.data.formulas.recipe import Recipe
from analysis.data.measures import DerivedMeasure, Kind, Measure, SeriesMeasure
from analysis.judging.estimates import Estimate
from analysis.notes import Topic, warning
from analysis.printing import listed, number
from analysis.replications.intervals import mean_interval
from analysis.replications.observations import Distribution

SERIOUS_DIFFERENCE = 0.5  # of the 95% half-width, which costs over ten points of coverage
SPARSEST = 20  # labels further apart than this are seeds, and no numbering


def one_run_warning(found: Estimate) -> str:
    if not found.batched:
        return (
            "One long run gives this formula no interval. Make replications, or use a share or a "
            "mean of observations, for which one run is enough."
        )
    if found.standard_error == 0:
        return (
            "It never varied in this run, which cannot show how rare other values are. Run longer."
        )
    return ""


def formula_warning(measure: Measure, warmup: float, level: float) -> str:
    """The first that applies to it, or to a formula that it is made from; "" if none does."""
    made = measure.recipe if isinstance(measure, DerivedMeasure) else None
    for recipe in made.lineage() if made else ():
        given, said = recipe.warned
        if given != (warmup, level):
            recipe.warned = (warmup, level), (said := _own_warning(recipe, warmup, level))
        if said:
            return warning(said, Topic.FORMULA)
    return ""


def _own_warning(recipe: Recipe, warmup: float, level: float) -> str:
    tree, inputs = recipe.tree, recipe.inputs
    if any(_changes_sign(*each, inputs, warmup) for each in _denominators(tree, inputs, warmup)):
        return (
            "The formula divides by something that is sometimes positive and sometimes negative. "
            "Near 0 the ratio has no bound, so its mean cannot be trusted. Use a difference, or "
            "turn the ratio over."
        )
    calls = [node for node in tree.walk() if node.summarises]
    for call in (call for call in calls if call.word == "percentile"):
        if said := _percentile(call, inputs, warmup, level):
            return said
    return _unlisted(inputs) if any(call.word in TOTALS for call in calls) else ""


def _denominators(tree: Node, inputs: Inputs, warmup: float) -> Iterator[tuple[Node, bool]]:
    """Each with whether it is inside a summary."""
    outer = set(tree.walk(into_summaries=False))
    for node in tree.walk():
        for sign, left, right in zip(node.signs, node.parts, node.parts[1:], strict=False):
            if sign == "/" and right.leaves:
                yield right, node not in outer
            elif sign == "^" and not right.leaves and (in_each(right, inputs, warmup) < 0).any():
                yield left, node not in outer


def _changes_sign(node: Node, is_inside: bool, inputs: Inputs, warmup: float) -> bool:
    if is_inside and inputs.runs(node):
        ends = [(run.values.min(), run.values.max()) for run in observed(node, inputs, warmup)]
        values = np.array(ends)
    else:
        values = in_each(node, inputs, warmup)
    return bool((values < 0).any() and (values > 0).any())


def _percentile(call: Node, inputs: Inputs, warmup: float, level: float) -> str:
    percent, own = float(call.parts[1].word), in_each(call, inputs, warmup)
    if len(own := own[np.isfinite(own)]) < 2 or percent in (0, 100):
        return ""
    series = SeriesMeasure(tuple(observed(call.parts[0], inputs, warmup)))
    pooled, usual, share = Distribution.of(series, 0.0, level), mean_interval(own), percent / 100
    size = float(np.median(pooled.sizes)) if series.kind is Kind.TALLY else math.inf
    too_few = size * min(share, 1 - share) < 1 - 1e-9 and pooled.span[0] < pooled.span[1]
    difference = abs(pooled.quantile(share) - usual.mean)
    serious = max(SERIOUS_DIFFERENCE * usual.half_width, 1e-9 * abs(usual.mean))
    if difference <= serious and not too_few:
        return ""
    whole = pooled.percentile(share)
    inner = call.parts[0]
    where = f": choose {inner.word}, and open Distribution" if inner.kind == "name" else ""
    why = "The first is biased: each replication has few observations, or correlated ones"
    if too_few:
        why = f"The first is biased: about {size:,.0f} observations a replication are too few"
    return (
        f"Percentile {percent:g} averages {number(usual.mean, 4)} over the replications, but is "
        f"{number(whole.mean, 4)} ({number(whole.low, 4)} to {number(whole.high, 4)}) over all "
        f"observations together. {why}. For single customers quote the second{where}."
    )


def _unlisted(inputs: Inputs) -> str:
    """A log of rare events has no row at all for a replication without one."""
    labels, parts = inputs.labels, inputs.parts
    tallies = (m for name in inputs.quiet if isinstance(m := parts.get(name), SeriesMeasure))
    if not all(x.isdecimal() and len(x) < 7 for x in labels) or not any(map(is_rare, tallies)):
        return ""
    numbers = np.unique([int(label) for label in labels])
    is_even = len(set(np.diff(numbers))) < 2  # as when scenarios share one numbering
    if is_even or numbers[-1] - numbers[0] > SPARSEST * len(numbers):
        return ""
    skipped = np.setdiff1d(np.arange(numbers[0], numbers[-1]), numbers)
    return (
        f"The data skip these replications: {listed(list(map(str, skipped)), 4)}. If nothing "
        "happened in them, their totals of 0 are missing from the mean. Export another measure "
        "with it, which every replication has."
    )
