"""Batch Means: an interval from one long run."""

from halfwidth.finding import Section
from halfwidth.sections.batch_means import (
    batch_size,
    correlogram,
    estimators,
    interval,
    percentiles,
    run_length,
)

SECTIONS = (
    Section(
        "Interval",
        interval.interval,
        folds=(
            Section("Other estimators", estimators.estimators),
            Section("ARENA's rule", estimators.arena_rule),
        ),
    ),
    Section(
        "Correlogram",
        correlogram.correlogram,
        folds=(Section("Batch size", batch_size.batch_size),),
    ),
    Section("Run length", run_length.run_length),
    Section("Percentiles", percentiles.quantiles, lacks=percentiles.lacks),
)
