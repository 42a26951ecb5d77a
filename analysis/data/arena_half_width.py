"""What there is to say about a measure that has one replication."""

import math

from analysis.data.measures import (
    ARENA_LEVEL,
    CORRELATED,
    INSUFFICIENT,
    Measure,
    ReplicationMeasure,
)

MAKE_REPLICATIONS = "For an interval across replications, make 10 or more"
IN_ARENA = "set Number of Replications under Run > Setup > Replication Parameters"
IN_SIMIO = "run an experiment"
HOW_TO_REPLICATE = f"{MAKE_REPLICATIONS}: in ARENA, {IN_ARENA}; in Simio, {IN_SIMIO}."
ARENAS_OWN = (
    "The half-width is ARENA's own, from batch means within the one replication. It holds only "
    "for a system in steady state, with its warm-up removed."
)
MARKS = {
    INSUFFICIENT: (
        "ARENA printed (Insuf) in place of a half-width: the replication has too little data for "
        "batch means, which need 320 observations or changes of state. Make replications, or for "
        "a steady-state mean lengthen the run."
    ),
    CORRELATED: (
        "ARENA printed (Corr) in place of a half-width: its batch means are correlated, so an "
        "interval from them would be too narrow. Make replications, or for a steady-state mean "
        "add a warm-up and lengthen the run, after checking that no queue grows without end."
    ),
}


def arena_remark(measure: Measure, level: float = ARENA_LEVEL) -> str:
    """Whose the half-width is, or why ARENA's is missing; "" if ARENA gave nothing for it."""
    own = measure.arena_half_width if isinstance(measure, ReplicationMeasure) else None
    if own is None:
        return ""
    if isinstance(own, str):
        return MARKS.get(own, "")
    if math.isclose(level, ARENA_LEVEL):
        return ARENAS_OWN
    return "ARENA gives its half-width for one replication at 95% only, so there is none here."


def half_width_label(measure: Measure, level: float = ARENA_LEVEL) -> str:
    """For a table's cell beside the half-width: "ARENA's", "(Insuf)", "(Corr)" or ""."""
    if not isinstance(measure, ReplicationMeasure):
        return ""
    if isinstance(measure.arena_half_width, str):
        return measure.arena_half_width
    return "" if math.isnan(measure.arena_half_width_at(level)) else "ARENA's"
