"""Replications: how precise the mean is, and how many replications are enough."""

from halfwidth.finding import Section
from halfwidth.sections.replications import (
    distribution,
    interval,
    normality,
    over_time,
    planning,
    probabilities,
    smore,
    target,
)
from halfwidth.sections.replications.values import lacks_replications

SECTIONS = (
    Section(
        "Interval",
        interval.interval,
        folds=(target.SECTION, Section("Normality", normality.normality, lacks=lacks_replications)),
    ),
    Section("How many?", planning.how_many, folds=(planning.TYPED,)),
    Section(
        "Risk",
        smore.smore,
        lacks=lacks_replications,
        folds=(
            Section(
                "Probabilities and percentiles",
                probabilities.probabilities,
                lacks=lacks_replications,
            ),
        ),
    ),
    Section("Distribution", distribution.distribution, lacks=distribution.lacks),
    Section("Over time", over_time.over_time, lacks=over_time.lacks),
)
