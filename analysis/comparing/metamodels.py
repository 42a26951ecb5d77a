"""A formula for a measure in terms of the factors: its fit, and what it predicts."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from numbers import Real

import numpy as np
import pandas as pd
import scipy

from analysis.comparing.factor_terms import (
    ALIAS_TOLERANCE,
    Level,
    Levels,
    Point,
    in_order,
    level_name,
    linked_factors,
    regression_terms,
)
from analysis.comparing.factors import factors_of, fit_terms, solver
from analysis.comparing.lack_of_fit import worst_miss
from analysis.comparing.lineup import Lineup, Samples
from analysis.data.measures import ReplicationMeasure
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.numeric import Floats, standardised
from analysis.printing import Result, listed, number
from analysis.replications.intervals import Interval, between

PRINTING_ERROR, MOST_DIGITS = 0.001, 15  # the first is a share of the fitted range
LARGEST_LEVEL = 1e100  # whose square can still be worked with
MOST_TRIED_TERMS = 100
CURES = {
    "logarithm": "fitting the logarithm",
    "squares": "adding squares",
    "interactions": "adding interactions",
}


@dataclass(frozen=True)
class Prediction(Interval):
    """The mean at some levels of the factors. `reason` is a warning, and is "" when `reliable`."""

    reliable: bool
    reason: str


@dataclass(frozen=True, eq=False)
class _Fit:
    """One form of formula for some scenarios."""

    raw: Lineup
    factors: dict[str, list[Level]]
    level: float
    interactions: bool
    squares: bool
    logarithm: bool

    def _logs(self, of_means: bool) -> Lineup:
        if not self.logarithm:
            return self.raw
        logs = {name: _logarithm(name, e, of_means) for name, e in self.raw.estimates.items()}
        return replace(self.raw, estimates=logs)

    @cached_property
    def lineup(self) -> Lineup:
        return self._logs(of_means=False)

    @cached_property
    def predicting(self) -> Lineup:
        """A mean of logarithms would predict the geometric mean, which is too low."""
        return self._logs(of_means=True)

    @cached_property
    def solved(self) -> tuple[pd.DataFrame, Floats]:
        terms = regression_terms(self.factors, self.interactions, self.squares)
        return fit_terms(self.lineup, terms, self.level)

    @cached_property
    def missed(self) -> str | None:
        """The scenario that shows a lack of fit, if there is one. Predictions are what matter."""
        return worst_miss(self.predicting, self.solved[1], self.level)

    def reason(self) -> str:
        if self.missed is None:
            return ""
        row, design = self.raw.names.index(self.missed), self.solved[1]
        fitted = design[row] @ solver(design) @ self.predicting.common.mean
        pair = np.exp(fitted) if self.logarithm else fitted, self.raw.common.mean[row]
        digits = next((d for d in range(3, 15) if len({number(x, d) for x in pair}) > 1), 15)
        return (
            f"The metamodel does not fit: it gives {number(pair[0], digits)} for {self.missed}, "
            f"where the replications gave {number(pair[1], digits)}. {self._advice()}"
        )

    def _advice(self) -> str:
        """The least change that passes the test, without a term for every mix of levels."""
        unused = [option for option in CURES if not getattr(self, option)]
        changes = [dict.fromkeys(c, True) for n in (1, 2, 3) for c in combinations(unused, n)]
        mixes = len(set(zip(*self.factors.values(), strict=True)))
        saturating = ""
        for change in [*changes, *([{"logarithm": False}] if self.logarithm else [])]:
            with suppress(InputError):  # no logarithm, or too many terms
                other = replace(self, **change)  # type: ignore[arg-type]
                terms = regression_terms(other.factors, other.interactions, other.squares)
                if len(terms) > MOST_TRIED_TERMS or other.missed is not None:
                    continue
                steps = listed(
                    [CURES[k] if on else "without the logarithm" for k, on in change.items()]
                )
                if len(other.solved[0]) < mixes:
                    return f"Try {steps}, which passes this test."
                saturating = saturating or f"Try {steps}, and run more scenarios to test that."
        return (
            saturating or "Try a narrower range of levels, or use the scenarios as they were run."
        )

    def columns(self, at: Point | None = None, plain: bool = False) -> dict[str, Floats]:
        """Of every term, confounded or not. `plain` leaves out interactions and squares."""
        form = (False, False) if plain else (self.interactions, self.squares)
        return {term.name: term.column for term in regression_terms(self.factors, *form, at)}

    @cached_property
    def curved(self) -> "_Fit":
        return replace(self, squares=True)

    def figures_at(self, point: Point) -> Floats:
        """The mean and its bounds, which also hold those of a curve that the test could miss."""
        weights = np.vstack([self.weights(point), self.curved.weights(point)])
        sums = self.predicting.contrasts(weights)
        low, high = sums.bounds(self.level)
        figures = np.array([sums.mean[0], low.min(), high.max()])
        with np.errstate(over="ignore"):
            return np.exp(figures) if self.logarithm else figures

    def weights(self, point: Point) -> Floats:
        table, design = self.solved
        columns = self.columns(point)
        return np.array([[1, *(columns[term][0] for term in table["term"][1:])]]) @ solver(design)

    def _reach(self, point: Point, plain: bool) -> float:
        """The point's leverage over the scenarios' largest; infinite if they say nothing of it."""
        runs, own = (np.column_stack([*self.columns(at, plain).values()]) for at in (None, point))
        centre, spread = runs.mean(axis=0), np.ptp(runs, axis=0)
        runs, own = ((x - centre) / np.where(spread > 0, spread, 1) for x in (runs, own))
        inverse = np.linalg.pinv(runs, rcond=ALIAS_TOLERANCE**1.5)
        if np.abs(own @ inverse @ runs - own).max() > 10 * ALIAS_TOLERANCE:
            return math.inf
        return float(((own @ inverse) ** 2).sum() / (runs * inverse.T).sum(axis=1).max())

    def warning_at(self, point: Point) -> str:
        """Why the scenarios cannot vouch for the formula there, even if it fits them."""
        untried = {f: sorted(set(c)) for f, c in self.factors.items() if point[f] not in c}
        for factor, run in untried.items():
            if not float(run[0]) < float(point[factor]) < float(run[-1]):
                return (
                    f"{factor} = {level_name(point[factor])} is outside the range that was run "
                    f"({level_name(run[0])} to {level_name(run[-1])}), so the prediction may be "
                    "far off. Run a scenario there."
                )
        if self._reach(point, True) > 1 + ALIAS_TOLERANCE or math.isinf(self._reach(point, False)):
            return (
                "No scenario was run near this combination of levels, so the prediction may be "
                "far off. Run a scenario there."
            )
        for factor, run in untried.items():
            if len(run) <= (3 if self.squares else 2):
                return (
                    f"Only {len(run)} levels of {factor} were run, so the shape between them is "
                    "untested. Run a level in between."
                )
        mixes = set(zip(*self.factors.values(), strict=True))
        if len(self.solved[0]) >= len(mixes) and tuple(map(point.get, self.factors)) not in mixes:
            return "There are too few scenarios to test the metamodel's shape. Run more scenarios."
        return ""


@dataclass(frozen=True, eq=False)
class Metamodel(Result):
    """`coefficients` is laid out like the effects; `residuals` has scenario, fitted, residual.

    It is not `reliable` if it fails a test of lack of fit. `reason` then says what to try.
    """

    coefficients: pd.DataFrame
    residuals: pd.DataFrame
    r_squared: float
    saturated: bool  # as many terms as scenarios, so it meets every mean whatever the truth
    digits: int = MOST_DIGITS  # the significant digits that the coefficients need to give the fit
    reliable: bool = True
    reason: str = ""
    _fit: _Fit | None = field(default=None, repr=False)

    def predict(self, levels: Point) -> Prediction:
        """The measure's mean at these levels, with its confidence interval.

        Parameters
        ----------
        levels : a level for each factor that varies. One that only ever moved in step with an
            earlier factor may be left out, and then follows it.

        Returns
        -------
        A result with `mean`, `low`, `high`, `reliable` and `reason`, in the measure's own units
        even if the logarithm was fitted. It is unreliable outside the levels that were run, and
        where the metamodel does not fit or its shape could not be tested. The interval also
        holds the one that squares would give, since few replications can hide a curve.
        """
        if (fit := self._fit) is None:
            raise InputError("This metamodel has no scenarios. Make one with metamodel().")
        point = _completed(fit.factors, levels)
        mean, low, high = map(float, fit.figures_at(point))
        reasons = [fit.warning_at(point), self.reason]
        if math.isnan(low):
            reasons.append("Without replications there is no interval, and no test of the fit.")
        elif mean < 0 <= (fit.raw.means.mean - fit.raw.means.below).min():
            reasons.append("The prediction is below 0, though no result was, so do not use it.")
        reason = " ".join(filter(None, reasons))
        return Prediction(mean, low, high, (high - low) / 2, fit.level, not reason, reason)


def _completed(factors: dict[str, list[Level]], levels: Point) -> dict[str, Level]:
    """A level of the right kind for every factor."""
    point: dict[str, Level] = {}
    leads = {name: lead for lead, names in linked_factors(factors).items() for name in names}
    for factor, column in factors.items():
        if factor in levels:
            point[factor] = _checked(factor, levels[factor], column)
        elif factor in leads:
            point[factor] = _following(factors[leads[factor]], column, point[leads[factor]])
        else:
            raise InputError(f"The prediction needs a level of {factor}. Give one.")
    return point


def _checked(factor: str, level: object, column: list[Level]) -> Level:
    is_number = isinstance(level, Real) and abs(level) < LARGEST_LEVEL  # type: ignore[operator]
    known = float(level) if is_number else str(level)  # type: ignore[arg-type]
    if not isinstance(column[0], str):
        if is_number:
            return known
        raise InputError(f"The level of {factor} must be a number of ordinary size. Give another.")
    if level_name(known) not in column:
        raise InputError(f"{factor} was never {level!r}. Choose from {in_order(column)}.")
    return level_name(known)


def _following(lead: list[Level], column: list[Level], at: Level) -> Level:
    pairs = dict(sorted(zip(lead, column, strict=True)))
    if at in pairs:
        return pairs[at]
    if isinstance(column[0], str):
        return pairs[min(pairs, key=lambda level: abs(float(level) - float(at)))]
    return float(scipy.interpolate.make_interp_spline([*pairs], [*pairs.values()], k=1)(at))


def metamodel(
    samples: Samples,
    levels: Levels,
    level: float = 0.95,
    paired: bool = False,
    interactions: bool = False,
    squares: bool = False,
    logarithm: bool = False,
) -> Metamodel:
    """A regression of a measure, or its logarithm, on the factors in their own units.

    Parameters
    ----------
    samples, levels : by scenario, its replications (or its measure) and its factors' levels.
    level : the confidence level, of the intervals and of the test of lack of fit.
    paired : whether the scenarios share random numbers.
    interactions, squares : whether to add the products of two factors, and each one's square.
    logarithm : whether to fit the logarithm of each replication's result.

    Returns
    -------
    A `Metamodel`. Check `reliable` before using its coefficients or `predict`.
    """
    raw = Lineup.of(samples, paired, need_errors=False)
    fit = _Fit(raw, factors_of(samples, levels), level, interactions, squares, logarithm)
    lineup, (table, design) = fit.lineup, fit.solved
    coefficients = table["estimate"].to_numpy()
    each = lineup.estimates.values()
    observed = [e.replications.values if e.replications else [e.mean] for e in each]
    counts = [len(values) for values in observed]
    values, predicted = np.concatenate(observed), np.repeat(design @ coefficients, counts)
    residuals = pd.DataFrame(
        {
            "scenario": np.repeat(lineup.names, counts),
            "fitted": predicted,
            "residual": values - predicted,
        }
    )
    z, _, scale = standardised(values)
    unexplained = np.mean(((values - predicted) / scale) ** 2) / z.var() if z.any() else 0.0
    saturated, digits = len(table) == len(lineup), _digits_needed(design, coefficients)
    reason = fit.reason()
    return Metamodel(
        table, residuals, float(1 - unexplained), saturated, digits, not reason, reason, fit
    )


def _digits_needed(design: Floats, coefficients: Floats) -> int:
    """Large terms that nearly cancel need many more than the measure itself does."""
    fitted = design @ coefficients
    allowed = PRINTING_ERROR * min(np.ptp(fitted) or math.inf, np.abs(fitted).max())
    for digits in range(3, MOST_DIGITS):
        printed = np.array([float(f"{each:.{digits}g}") for each in coefficients])
        if np.abs(design @ printed - fitted).max() <= allowed:
            return digits
    return MOST_DIGITS


def _logarithm(name: str, raw: Estimate, of_mean: bool) -> Estimate:
    """With `of_mean`, values whose mean is the logarithm of the mean (the delta method)."""
    lowest = raw.replications.values.min() if raw.replications else raw.mean
    if lowest <= 0:
        raise InputError(f"{name} has a value of {lowest:g}, which has no logarithm. Turn it off.")
    if raw.replications:
        values = raw.replications.values
        logs = math.log(raw.mean) + values / raw.mean - 1 if of_mean else np.log(values)
        return estimate(ReplicationMeasure(raw.replications.labels, logs))
    alone = between(math.log(raw.mean), math.nan, math.nan, raw.interval.level)
    return Estimate(alone, raw.standard_error / raw.mean, raw.df)
