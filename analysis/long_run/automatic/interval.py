"""The interval for a steady-state mean from one long run."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from analysis.long_run.automatic.cut import transient_end
from analysis.long_run.automatic.limits import reaches
from analysis.long_run.automatic.spectrum import Run
from analysis.long_run.automatic.verdict import (
    OF_ONE_RUN,
    Status,
    Verdict,
    constant_from,
    is_trending,
    judge,
)
from analysis.numeric import RunningSums, check_share, sample, t_critical
from analysis.replications.intervals import Interval

LOPSIDED = 2  # one arm over the other, from which a reader will want to know why


@dataclass(frozen=True)
class SteadyState(Interval):
    """The limits are a best effort, not a confidence interval, unless `reliable`.

    `batches` of `batch_size` is the plain batching with the same degrees of freedom. Its own
    t interval differs from this one, which also allows for correlation and skew.
    `standard_error` is effective: times the t quantile on `df`, it gives `half_width`.
    """

    cut: int
    reliable: bool
    reason: str
    status: Status
    needed: int | None
    batches: int
    batch_size: int
    standard_error: float
    df: float


def steady_state_mean(values: ArrayLike, level: float = 0.95) -> SteadyState:
    """Chooses the warm-up, estimates the long-run mean, and says whether to believe it."""
    return in_whole_cycles(values, 1, level)


def in_whole_cycles(values: ArrayLike, per_cycle: int, level: float) -> SteadyState:
    """The same for a run whose cycle of `per_cycle` values has been taken out."""
    check_share(level)
    series = sample(values, 2, "A steady-state interval")
    sums = RunningSums.of(series)
    if (start := constant_from(series, sums)) is not None:
        return _constant(sums, start, level)
    end = transient_end(sums) if len(series) >= OF_ONE_RUN.fewest_values else 0
    run = Run.of(sums, end, per_cycle)
    spectrum = run.spectrum
    trending = is_trending(run, spectrum.tilt, spectrum.waves - 1)
    verdict = judge(run, spectrum.memories, trending, OF_ONE_RUN)
    below, above = reaches(run, series, level)
    half_width = (below + above) / 2
    return SteadyState(
        mean=run.mean,
        low=run.mean - below,
        high=run.mean + above,
        half_width=half_width,
        level=level,
        cut=run.cut,
        reliable=verdict.reliable,
        reason=_reason(verdict, below, above),
        status=verdict.status,
        needed=verdict.needed,
        batches=spectrum.waves + 1,
        batch_size=(len(run) - run.cut) // (spectrum.waves + 1),
        standard_error=half_width / t_critical(level, spectrum.waves),
        df=float(spectrum.waves),
    )


def _reason(verdict: Verdict, below: float, above: float) -> str:
    if verdict.reason or max(below, above) <= LOPSIDED * min(below, above):
        return verdict.reason
    side, extremes = ("up", "peaks") if above > below else ("down", "dips")
    return (
        f"The interval reaches further {side}wards because the output has occasional large "
        f"{extremes}, and a run of this length may have met too few of them."
    )


def _constant(sums: RunningSums, cut: int, level: float) -> SteadyState:
    return SteadyState(
        mean=sums.centre,
        low=sums.centre,
        high=sums.centre,
        half_width=0.0,
        level=level,
        cut=cut,
        reliable=True,
        reason=(
            f"The output is constant{' after the warm-up' if cut else ''}, so the half-width is 0. "
            "If it counts a rare event, the run may have been too short to meet one."
        ),
        status=Status.CONSTANT,
        needed=None,
        batches=2,
        batch_size=(len(sums) - cut) // 2,
        standard_error=0.0,
        df=1.0,
    )
