"""One visitor's store of worked-out results, bounded in count and in bytes."""

import dataclasses
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from analysis import Estimate, Scenario, Steps, Tally, Trace
from analysis.replications.observations import Distribution

T = TypeVar("T")

MOST_RESULTS = 2000
ESTIMATE_BYTES = 1000
MOST_BYTES = 300 * 2**20


def _size(result: object) -> int:
    if isinstance(result, Tally | Steps | Scenario):
        return 0  # the study holds it anyway
    if isinstance(result, Estimate):  # there can be thousands in one result
        return ESTIMATE_BYTES + (result.replications.values.nbytes if result.replications else 0)
    if isinstance(result, Trace) and result.interval is None:
        return 3 * result.positions.nbytes  # with its average and sums; its rows are the runs' own
    if isinstance(result, np.ndarray):
        # A slice of a run costs nothing; a read-only view of a whole new array costs that array.
        base = result.base
        return 0 if isinstance(base, np.ndarray) and base.nbytes > result.nbytes else result.nbytes
    if isinstance(result, pd.DataFrame):
        return int(result.memory_usage().sum())
    if isinstance(result, tuple | list):
        return sum(map(_size, result))
    if isinstance(result, dict):
        return sum(map(_size, result.values()))
    if isinstance(result, Distribution):  # it will keep a merged copy too
        return 2 * _size((result.ordered, result.spent))
    if dataclasses.is_dataclass(result):
        return sum(_size(getattr(result, each.name)) for each in dataclasses.fields(result))
    return 0


class Memo:
    """Keys hold measures by identity, so no array is hashed or copied. The least used go first."""

    def __init__(self, most_results: int = MOST_RESULTS, most_bytes: int = MOST_BYTES) -> None:
        self._results: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._most_results, self._most_bytes = most_results, most_bytes
        self._variants: dict[Hashable, Hashable] = {}
        self.bytes = 0
        self._lock = threading.Lock()  # downloads are built on another thread

    def clear(self) -> None:
        with self._lock:
            self._results.clear()
            self._variants.clear()
            self.bytes = 0

    def latest(self, key: Hashable, variant: Hashable, work: Callable[[], T]) -> T:
        """Keeps one variant only: a drag passes hundreds, which would push all else out."""
        with self._lock:
            if (earlier := self._variants.get(key, variant)) != variant:
                self.bytes -= self._results.pop((key, earlier), (None, 0))[1]
            self._variants[key] = variant
        return self.get((key, variant), work)

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key][0]
        result = work()
        with self._lock:
            if key not in self._results:
                self._results[key] = result, _size(result)
                self.bytes += self._results[key][1]
            while len(self._results) > 1 and (
                len(self._results) > self._most_results or self.bytes > self._most_bytes
            ):
                self.bytes -= self._results.popitem(last=False)[1][1]
        return result
