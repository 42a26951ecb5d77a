"""Is a mean precise enough, and if not, how many replications will make it so?"""

import math

from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.replications.planning import Plan, plan_from_half_width, replication_plan

FIRST_RUNS = 10  # for a scenario that has no standard error yet
# A small sample that happens to be calm says "precise enough", and its interval then misses. So
# with fewer replications than this, the half-width must be within that share of the target.
TRUSTED_FROM, SURE_SHARE = 30, 0.5
LEAST_STEP = 1.1  # of the replications made, so that a near miss takes one round and not five


def plan_for(found: Estimate, half_width: float | None, relative_error: float | None) -> Plan:
    """The textbook's rules, from each replication's value or from a summary."""
    now = found.interval
    if not found.testable:
        raise InputError(
            "Planning needs two or more replications, or a half-width with the number of "
            "replications behind it."
        )
    if found.replications:
        return replication_plan(found.replications.values, half_width, relative_error, now.level)
    made = int(found.df) + 1
    return plan_from_half_width(
        now.half_width, made, half_width, relative_error, now.mean, now.level
    )


def total_for(
    found: Estimate, half_width: float | None, relative_error: float | None
) -> int | None:
    """The total of replications to make; None once the interval meets the target."""
    if found.exact:
        return None
    if found.runs == 1 and not (found.batched and not found.doubt):
        return FIRST_RUNS
    plan, now = plan_for(found, half_width, relative_error), found.headline.half_width
    if found.batched:
        if now <= plan.target:
            return None
        return max(FIRST_RUNS, math.ceil((now / plan.target) ** 2))  # each as long as this one
    if now <= plan.target * (1 if plan.made >= TRUSTED_FROM else SURE_SHARE):
        return None
    total = max(plan.advised, math.ceil(LEAST_STEP * plan.made))
    if total < TRUSTED_FROM:
        sure = plan_for(found, SURE_SHARE * plan.target, None).advised
        total = max(total, min(TRUSTED_FROM, sure))
    return total
