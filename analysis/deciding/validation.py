"""Does a model's mean match the real system's, or theory's?"""

import math
from collections.abc import Sized
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import scipy

from analysis.comparing.lineup import Sample, as_estimate, common_labels
from analysis.comparing.pairs import comparison
from analysis.data.arena_half_width import ARENAS_OWN
from analysis.data.measures import (
    ARENA_LEVEL,
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
)
from analysis.data.runs import Tally
from analysis.deciding.choosing import check_tolerance
from analysis.deciding.constraints import HOPELESS_GROWTH, LEAST_GROWTH, Bounds
from analysis.deciding.observed import as_one_stretch, chance_difference
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.long_run.batches import ARENA_BATCHES
from analysis.notes import within
from analysis.numeric import Floats, as_floats, check_share, t_critical
from analysis.printing import Result
from analysis.replications.intervals import TInterval, beyond_rounding, t_interval
from analysis.replications.planning import POWER, growth_to_settle

Verdict = Literal["close", "differs", "unsure"]
OBSERVED = "the observed mean"
NEGLIGIBLE = 0.1  # the model's variance, over the observed sample's
UNIT_SLACK = 1.25
NEVER_VARIED = "Nothing varied, so further replications could still come out otherwise."
CORRELATED = (
    "The observed values are correlated. The interval allows for that; the t test does not."
)
STEADY_STATE = "Theory is for the steady state, so check the warm-up and the run's length too."
UNITS = {
    24: "hours and days",
    60: "minutes and hours, or seconds and minutes",
    100: "a percentage and a share",
    1440: "minutes and days",
    3600: "seconds and hours",
}


@dataclass(frozen=True)
class Validation(Result):
    """`difference` is the model's mean minus the observed one, and `low` and `high` allow for skew.

    `t`, `df` and `p_value` are the plain test's. `power` is its chance of seeing a difference
    of the tolerance, and NaN without one. `runs_needed` is the total that would probably settle an
    "unsure", where more runs can; for one long run, it is a multiple of its length. `against`
    names what the model was set against: the observed mean, or a queueing model with its rates.
    """

    difference: float
    low: float
    high: float
    t: float
    df: float
    p_value: float
    power: float
    verdict: Verdict
    reason: str
    reliable: bool
    runs_needed: int | None
    model: float
    observed: float
    tolerance: float | None
    test: TInterval = field(repr=False)
    advice: str = field(default="", repr=False)  # the parts of `reason` after its first sentence
    remark: str = field(default="", repr=False)
    doubt: str = field(default="", repr=False)
    against: str = OBSERVED
    correlated: bool = field(default=False, repr=False)  # the observed values, one with the next


def validation(
    sample: Sample,
    observed: float | Sample,
    tolerance: float | None,
    paired: bool,
    level: float,
    against: str = OBSERVED,
    question: str = "",
) -> Validation:
    """Says "close" only if the whole interval for the difference lies within the tolerance."""
    check_share(level)
    check_tolerance(tolerance)
    (model, whose), real = _model(sample, level), observed_mean(observed, level)
    if paired:
        real = _matched(sample, observed, model, real)
    test, low, high = _difference(model, real, paired, level)
    allowed, how = test, ""
    if not paired and _is_in_order(observed) and (stretch := as_one_stretch(real, level)):
        real, how = stretch, CORRELATED
        allowed, low, high = _difference(model, real, paired, level)
    margin = tolerance or 0.0
    verdict: Verdict = "unsure"
    if low > margin or high < -margin:
        verdict = "differs"
    elif tolerance is not None and -margin <= low and high <= margin:
        verdict = "close"
    total, advice = None, _unit_hint(model.mean, real.mean) if verdict == "differs" else ""
    if verdict == "differs" and against != OBSERVED:
        advice = advice or STEADY_STATE
    if verdict == "unsure":
        total, advice = _to_settle(model, real, allowed, (low, high), tolerance, paired)
    doubts = [model.doubt, question, real.doubt, NEVER_VARIED if low == high else ""]
    doubt, *more = [*filter(None, doubts)] or [""]
    doubt = within("", doubt, "".join(f" {each}" for each in more))
    remark = " ".join(filter(None, [whose, how, model.deletion]))
    said = [_in_words(verdict, test.mean, low, high, tolerance, against), advice, remark, doubt]
    return Validation(
        *(test.mean, low, high, test.t, test.df, test.p_value),
        power=math.nan if tolerance is None else float(power(test, np.array(tolerance))),
        verdict=verdict,
        reason=" ".join(filter(None, said)),
        reliable=not doubt,
        runs_needed=total,
        model=model.mean,
        observed=real.mean,
        tolerance=tolerance,
        test=test,
        advice=advice,
        remark=remark,
        doubt=doubt,
        against=against,
        correlated=bool(how),
    )


def _difference(
    model: Estimate, real: Estimate, paired: bool, level: float
) -> tuple[TInterval, float, float]:
    """The plain test, and the bounds that allow for skew."""
    if not real.testable:
        size = max(abs(model.mean), abs(real.mean))
        difference = float(beyond_rounding(model.mean - real.mean, size))
        low, high = (
            float(end[0] - model.mean + difference) for end in Bounds([model], level).at(level)
        )
        return t_interval(difference, model.standard_error, model.df, level), low, high
    found = comparison(model, real, level, paired)
    test, low, high = found.interval, found.headline.low, found.headline.high
    if model.replications and real.replications and not paired and (low > 0 or high < 0):
        sides = model.replications.values, real.replications.values
        reach = chance_difference(*sides, test.standard_error, level)
        # That test is of a difference of 0, so it moves a bound no further than to there.
        if low > 0:
            low = min(low, max(test.mean - reach, 0.0))
        else:
            high = max(high, min(test.mean + reach, 0.0))
    return test, low, high


def power(test: TInterval, sizes: Floats) -> Floats:
    """The two-sided t test's chance of rejecting, if the true difference is each of these."""
    if not test.standard_error:
        return np.where(sizes != 0, 1.0, 0.0)
    critical = t_critical(test.level, test.df)
    shifts = np.minimum(np.abs(sizes) / test.standard_error, 50 * critical)
    tails = (scipy.stats.nct.sf(critical, test.df, sign * shifts) for sign in (1, -1))
    return np.minimum(sum(map(np.nan_to_num, tails)), 1.0)


def visible_difference(test: TInterval) -> float:
    """The true difference that the test would find four times in five."""
    sizes = np.linspace(0, 2.5 * test.half_width, 500)
    return float(np.interp(POWER, power(test, sizes), sizes))


def _model(sample: Sample, level: float) -> tuple[Estimate, str]:
    found = as_estimate(sample)
    if found.testable:
        return found, ""
    if found.replications and (half := found.replications.arena_half_width_at(ARENA_LEVEL)) > 0:
        own = SummaryMeasure(found.mean, half, ARENA_BATCHES, ARENA_LEVEL)
        # As one long run, so that it is asked to be longer.
        return replace(estimate(own, level=level), batched=True), ARENAS_OWN
    if found.interval.half_width >= 0 and not found.replications:
        raise InputError(
            "Its half-width needs the number of replications behind the summary. State it."
        )
    raise InputError(
        "The model has no measure of its error. It takes two or more replications, one long run, "
        "or a half-width with its number of replications."
    )


def _is_in_order(observed: float | Sample) -> bool:
    """Whether they could be successive observations, and not the means of several stretches."""
    if isinstance(observed, SeriesMeasure):
        return len(observed.runs) == 1 and isinstance(observed.runs[0], Tally)
    return not isinstance(observed, SummaryMeasure | Estimate)


def observed_mean(observed: float | Sample, level: float) -> Estimate:
    """One number is taken as exact."""
    if isinstance(observed, str | bytes) or observed is None:
        raise InputError(f"The observed value must be a number or numbers; got {observed!r}.")
    if isinstance(observed, SeriesMeasure) and _is_in_order(observed):
        observed = observed.runs[0].values
    if isinstance(observed, Measure):
        found = estimate(observed, level=level)
        if isinstance(observed, SummaryMeasure) and observed.half_width and not found.testable:
            raise InputError("The observed half-width needs its number of values. State it.")
        return found
    if isinstance(observed, Estimate):
        return observed
    values = as_floats(np.atleast_1d(np.asarray(observed, dtype=object)))
    if not np.isfinite(values).any():
        raise InputError("There is no observed value. Give a number, or a list of them.")
    return as_estimate(values)


def _matched(sample: Sample, observed: float | Sample, model: Estimate, real: Estimate) -> Estimate:
    """Two measures pair by label. A plain list follows the order of the model's replications."""
    if not (model.replications and real.replications and real.testable):
        raise InputError("Pairing needs a replication for each observed day, and several of each.")
    counts = [
        len(side)
        if isinstance(side, Sized)
        else len(found.replications.labels if found.replications else ())
        for side, found in ((sample, model), (observed, real))
    ]
    if counts[0] != counts[1]:
        raise InputError(
            f"There are {counts[0]:,} replications and {counts[1]:,} observed values, so they do "
            "not pair up. Give one value for each replication, or do not pair them."
        )
    if isinstance(sample, Sized) or not isinstance(observed, Sized):
        if len(common_labels([model, real])) < 2:
            raise InputError("The two share no replication labels, so they cannot be paired.")
        return real
    labels = tuple(model.replications.labels[int(index) - 1] for index in real.replications.labels)
    return replace(real, replications=ReplicationMeasure(labels, real.replications.values))


def _in_words(
    verdict: Verdict, mean: float, low: float, high: float, tolerance: float | None, against: str
) -> str:
    span = f"{low:.3g} to {high:.3g}"
    if verdict == "close":
        return f"The model is within {tolerance:.3g} of {against}: it differs by {span}."
    if verdict == "differs":
        least, most = sorted((abs(low), abs(high)))
        way = "high" if mean > 0 else "low"
        return f"The model is too {way}, by {least:.3g} to {most:.3g}, against {against}."
    if low > 0 or high < 0:
        return f"It differs from {against} by {span}, which may or may not exceed {tolerance:.3g}."
    return (
        f"There is no significant difference from {against}, but that is no agreement: "
        f"it could be {span}."
    )


def _to_settle(
    model: Estimate,
    real: Estimate,
    test: TInterval,
    span: tuple[float, float],
    tolerance: float | None,
    paired: bool,
) -> tuple[int | None, str]:
    if tolerance is None:
        return None, "State a tolerance to learn whether it is close enough."
    if not tolerance:
        return (
            None,
            "No number of replications can show a difference of 0. State a tolerance over 0.",
        )
    difference, (low, high) = test.mean, span
    outward, inward = (high - difference, difference - low)[:: 1 if difference >= 0 else -1]
    room = tolerance - abs(difference)
    reach = max(outward, inward * room / (tolerance + abs(difference))) if room > 0 else inward
    growth = float(growth_to_settle(reach, abs(room), test.df + 1, test.df, test.level))
    growth = max(growth, LEAST_GROWTH)
    theirs = (real.standard_error / test.standard_error) ** 2 if real.testable and not paired else 0
    if growth >= HOPELESS_GROWTH:
        return None, "The difference is too near the tolerance for replications to settle it."
    # Runs cannot narrow the interval beyond the observed sample's own.
    floor = t_critical(test.level, real.df) * real.standard_error if theirs else 0.0
    if theirs and (floor >= abs(room) or 1 - theirs <= NEGLIGIBLE * theirs):
        return None, (
            "Replications are unlikely to settle it, since the observed sample is the small one: "
            "observe the system for longer."
        )
    total = math.ceil(model.runs * (1 - theirs) / max(1 / growth - theirs, NEGLIGIBLE * theirs))
    if paired:
        return total, f"About {total:,} observed days, each with its run, would probably settle it."
    if model.runs == 1:
        return total, f"A run about {total:,} times as long would probably settle it."
    return total, f"About {total:,} replications in all would probably settle it."


def _unit_hint(model: float, observed: float) -> str:
    ratio = max(model / observed, observed / model) if model * np.sign(observed) > 0 else 1
    near = min(UNITS, key=lambda factor: abs(math.log(ratio / factor)))
    if not 1 / UNIT_SLACK < ratio / near < UNIT_SLACK:
        return ""
    return f"One is about {near:,} times the other: check the units ({UNITS[near]})."
