"""How one scenario's measure is made, kept so that it can be made again after any warm-up."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from weakref import ref

import numpy as np

from analysis.data.formulas.evaluation import Inputs, in_each, observed
from analysis.data.formulas.parsing import Node
from analysis.data.measures import DerivedMeasure, DerivedSeries, SeriesMeasure
from analysis.errors import InputError

KEPT_WARMUPS = 4


@dataclass(frozen=True)
class Average:
    """A formula as a constant, plus weights times the means of things that are observed."""

    constant: float
    weights: Mapping[Node, float]
    parts: Mapping[str, float | SeriesMeasure]

    @property
    def tree(self) -> Node:
        terms = [Node("number", repr(self.constant), 0)]
        for node, weight in self.weights.items():
            terms.append(Node("chain", "", 0, (Node("number", repr(weight), 0), node), ("*",)))
        return Node("chain", "", 0, tuple(terms), ("+",) * len(self.weights))


@dataclass(eq=False)
class Recipe:
    tree: Node
    inputs: Inputs
    unit: str
    pairable: bool
    judged: tuple[SeriesMeasure, ...]  # whose warnings it shares
    average: Average | None  # only of a lone replication
    warned: tuple[Hashable, str] = (None, "")  # the last warning looked for, and under what
    _kept: dict[float, DerivedMeasure] = field(default_factory=dict)
    _series: Callable[[], DerivedSeries | None] = lambda: None

    def lineage(self, is_done: Callable[["Recipe"], bool] = lambda _: False) -> list["Recipe"]:
        """Those that it is made from, each after its own parts, and then itself.

        It takes no recursion, so a chain of formulas can be of any length.
        """
        order: dict[Recipe, None] = {}
        waiting = [self]
        while waiting:
            parts = waiting[-1].inputs.parts.values()
            recipes = (part.recipe for part in parts if isinstance(part, DerivedMeasure))
            if earlier := [r for r in recipes if r and r not in order and not is_done(r)]:
                waiting += earlier
            else:
                order[waiting.pop()] = None
        return list(order)

    def after(self, warmup: float) -> DerivedMeasure:
        if (made := self._kept.get(warmup)) is not None:
            return made
        return [each._made(warmup) for each in self.lineage(lambda r: warmup in r._kept)][-1]

    def _made(self, warmup: float) -> DerivedMeasure:
        values, labels = in_each(self.tree, self.inputs, warmup), self.inputs.labels
        kept = np.flatnonzero(np.isfinite(values))
        names, lost = tuple(labels[place] for place in kept.tolist()), len(labels) - len(kept)
        lost = max([lost, *(getattr(part, "left_out", 0) for part in self.inputs.parts.values())])
        made = DerivedMeasure(names, values[kept], self.unit, self.pairable, None, lost)
        earlier = [*self._kept.items()]  # the first is without a warm-up, and always stays
        self._kept = dict([*earlier[:1], *earlier[1:][1 - KEPT_WARMUPS :], (warmup, made)])
        return made

    def series(self) -> DerivedSeries | None:
        """The one run whose mean this is, if there is one. It lasts only while it is in use."""
        if (series := self._series()) or not (self.average and self.average.weights):
            return series
        parts = self.average.parts
        try:
            runs = tuple(observed(self.average.tree, Inputs(parts, self.inputs.labels), 0.0))
            source = next(part for part in parts.values() if isinstance(part, SeriesMeasure))
            series = DerivedSeries(runs, self.unit, source.time_unit, source=source)
        except InputError:  # its parts do not line up
            return None
        self._series = ref(series)
        return series
