"""Several scenarios side by side: as the textbook methods need them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.comparing.matching import Matching, Why
from analysis.comparing.rivalry import Rivalry
from analysis.data.measures import ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.numeric import Floats, as_floats, row_means_and_errors, sample
from analysis.replications.intervals import beyond_rounding, satterthwaite

# A plain list counts as replications 1, 2, 3...
Sample = ArrayLike | Estimate | ReplicationMeasure | SeriesMeasure | SummaryMeasure
Samples = Mapping[str, Sample]


def as_estimate(data: Sample) -> Estimate:
    if isinstance(data, Estimate):
        return data
    if isinstance(data, ReplicationMeasure | SeriesMeasure | SummaryMeasure):
        return estimate(data)
    values = as_floats(data)
    labels = tuple(str(index + 1) for index in np.flatnonzero(np.isfinite(values)))
    return estimate(ReplicationMeasure(labels, sample(values, 1, "A scenario")))


def common_labels(estimates: Iterable[Estimate]) -> list[str]:
    """The replications that every scenario has, in the first one's order."""
    labels = [e.replications.labels if e.replications else () for e in estimates]
    shared = set(labels[0]).intersection(*labels[1:])
    return [label for label in labels[0] if label in shared]


def _values_at(measure: ReplicationMeasure, labels: list[str]) -> Floats:
    places = {label: place for place, label in enumerate(measure.labels)}
    return measure.values[[places[label] for label in labels]]


@dataclass(frozen=True, eq=False)
class Lineup:
    """`table` has a row for each scenario and a column for each replication, when paired."""

    names: tuple[str, ...]
    means: Floats
    errors: Floats
    df: Floats
    table: Floats | None
    estimates: tuple[Estimate, ...]

    @classmethod
    def of(cls, samples: Samples, paired: bool, need_errors: bool = True) -> "Lineup":
        if len(samples) < 2:
            raise InputError(f"A comparison needs two scenarios, and got {len(samples)}.")
        estimates = {name: as_estimate(data) for name, data in samples.items()}
        if paired:
            return cls._paired(estimates)
        lacking = [name for name, e in estimates.items() if not e.testable]
        if lacking and need_errors:
            raise InputError(
                f"{lacking[0]} has no measure of its error. A comparison needs two or more "
                "replications, one long run, or a half-width with its number of replications."
            )
        each = tuple(estimates.values())
        means, errors, df = np.array([(e.mean, e.standard_error, e.df) for e in each]).T
        return cls(tuple(estimates), means, errors, df, None, each)

    @classmethod
    def _paired(cls, estimates: Mapping[str, Estimate]) -> "Lineup":
        labels = common_labels(estimates.values())
        if len(labels) < 2:
            raise InputError(
                "Pairing needs at least two replications that every scenario has. "
                "Treat the scenarios as independent instead."
            )
        each = [e.replications for e in estimates.values() if e.replications]
        table = np.array([_values_at(measure, labels) for measure in each])
        means, errors = row_means_and_errors(table)
        df = np.full(len(table), len(labels) - 1.0)
        return cls(tuple(estimates), means, errors, df, table, (*estimates.values(),))

    def __len__(self) -> int:
        return len(self.names)

    def contrasts(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Estimate, standard error and df of the sum of the means under each row of weights."""
        if self.table is None:
            # A scenario without a measure of its error spoils only the sums that it is part of.
            errors = np.where(weights == 0, 0, weights * self.errors)
            df = np.where(np.isnan(self.df), 1, self.df)
            return weights @ self.means, *satterthwaite(errors, df)
        means, errors = row_means_and_errors(weights @ self.table)
        return means, errors, np.full(len(weights), self.df[0])

    def differences(self) -> tuple[Floats, Floats, Floats]:
        """Square tables of mean i - mean j, its standard error and its degrees of freedom."""
        sizes = _all_pairs(np.abs(self.means)).max(axis=-1)
        gaps = beyond_rounding(self.means[:, None] - self.means, sizes)
        if self.table is None:
            return gaps, *satterthwaite(_all_pairs(self.errors), _all_pairs(self.df))
        errors = np.array([row_means_and_errors(row - self.table)[1] for row in self.table])
        return gaps, errors, np.full(gaps.shape, self.df[0])

    @property
    def rivalry(self) -> Rivalry:
        """For gaps taken two at a time, so that a third's blanks cost a pair nothing."""
        paired = Matching(self.table is not None, Why.STATED, always=len(self) == 2)
        return Rivalry(self.names, self.estimates, paired)


def _all_pairs(values: Floats) -> Floats:
    return np.stack(np.broadcast_arrays(values[:, None], values), axis=-1)
