"""Small studies, and a way to run one analysis on them."""

import numpy as np

from analysis import ReplicationMeasure, Scenario, SeriesMeasure, Study, Tally
from halfwidth.ask import Ask
from halfwidth.view import View

RNG = np.random.default_rng(0)


def tallies(*rows):
    return SeriesMeasure(tuple(Tally(str(i), row) for i, row in enumerate(rows)))


def values(numbers, pairable=True):
    return ReplicationMeasure(tuple(map(str, range(len(numbers)))), numbers, pairable=pairable)


def study_of(*measures):
    return Study(
        tuple(
            Scenario(f"S{i}", {"Wait": m}, {"x": float(i)}, str(i)) for i, m in enumerate(measures)
        )
    )


def find(section, study, **settings):
    return section(View(study, settings), Ask(settings))
