"""Which scenarios are ahead. Every verdict is read from one set of intervals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.comparing.lineup import Lineup, Samples
from analysis.errors import InputError
from analysis.numeric import Floats, Indices, check_share


def level_of_each(level: float, count: int) -> float:
    """Bonferroni's level, at which `count` intervals hold all together."""
    check_share(level)
    return level if count == 1 else 1 - (1 - level) / count


def pairs_of(lineup: Lineup, baseline: str | None = None) -> tuple[Indices, Indices]:
    """The places of every pair, or of each scenario and the baseline."""
    if baseline is None:
        first, second = np.triu_indices(len(lineup), 1)
        return first, second
    if baseline not in lineup.names:
        raise InputError(f"There is no scenario {baseline!r} to serve as the baseline.")
    place = lineup.names.index(baseline)
    return np.delete(np.arange(len(lineup)), place), np.full(len(lineup) - 1, place)


def judged_pairs(lineup: Lineup, level: float, baseline: str | None = None) -> pd.DataFrame:
    """`compare`'s interval for each a - b, at a level that makes them hold all together.

    Columns: a, b, mean, low, high, differ, textbook (the t half-width at that level).
    """
    a, b = pairs_of(lineup, baseline)
    each, gaps = level_of_each(level, len(a)), lineup.gaps(a, b)
    low, high = gaps.limits(each)
    names = np.array(lineup.names, dtype=object)
    limits = {"mean": gaps.mean, "low": low, "high": high, "differ": (low > 0) | (high < 0)}
    textbook = gaps.t_half_widths(each)
    return pd.DataFrame({"a": names[a], "b": names[b], **limits, "textbook": textbook})


@dataclass(frozen=True, eq=False)
class Ranking:
    """`least[i, j]` is the lower limit of mean i - mean j. All the limits hold together.

    So the lowest and the highest can both be named, and neither contradicts any pair's interval.
    """

    lineup: Lineup
    level: float
    least: Floats

    @classmethod
    def of(cls, samples: Samples, level: float, paired: bool) -> "Ranking":
        lineup = Lineup.of(samples, paired)
        a, b = pairs_of(lineup)
        low, high = lineup.gaps(a, b).limits(level_of_each(level, len(a)))
        least = np.zeros((len(lineup), len(lineup)))
        least[a, b], least[b, a] = low, -high
        return cls(lineup, level, least)

    @property
    def level_of_each(self) -> float:
        return level_of_each(self.level, len(self.lineup) * (len(self.lineup) - 1) // 2)

    def least_leads(self, larger: bool) -> Floats:
        """The least by which i is ahead of j, where ahead is `larger` or else smaller."""
        return self.least if larger else self.least.T

    def in_contention(self, larger: bool, margin: float = 0.0) -> np.ndarray:
        """Whether each is not shown to trail an unbeaten scenario by more than `margin`."""
        beats = self.least_leads(larger) > margin
        return np.asarray(~beats[~beats.any(axis=0)].any(axis=0))

    def contenders(self, larger: bool) -> list[str]:
        """Those that may be the highest (or the lowest), the likeliest first."""
        kept = self.in_contention(larger)
        order = np.argsort(-self.lineup.means if larger else self.lineup.means, kind="stable")
        return [self.lineup.names[place] for place in order if kept[place]]

    def tied(self, names: list[str]) -> bool:
        """Whether they gave identical results."""
        places = [self.lineup.names.index(name) for name in names]
        return len(places) > 1 and not self.least[np.ix_(places, places)].any()
