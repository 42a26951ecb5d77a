"""The warm-up that several replications call for, and the bias that a shorter one leaves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.data.runs import of_full_length
from analysis.errors import InputError
from analysis.long_run.automatic.cut import first_crossing, transient_end
from analysis.long_run.automatic.interval import in_whole_cycles
from analysis.long_run.automatic.spectrum import CUT_MARGIN, Run, fit_spectrum, wave_powers
from analysis.long_run.automatic.verdict import (
    OF_REPLICATIONS,
    Status,
    Verdict,
    constant_from,
    is_trending,
    judge,
)
from analysis.numeric import (
    Floats,
    RunningSums,
    block_means,
    check_share,
    sample,
    standardised,
    typical,
    whole_number,
)
from analysis.printing import Result
from analysis.replications.intervals import mean_interval
from analysis.warmup.hump import HUMP, share_a_hump

COMMON_START_LEVEL = 0.98
BATCHES_EACH = 192  # two to the fastest half-cycle that the spectrum uses
MOST_POOLED = 3.5  # however many there are, each must outlast about six of its own memories
SERIOUS_BIAS = 0.25  # of a 95% half-width: coverage is then down to about 92%
BIAS_LEVEL = 0.95


@dataclass(frozen=True)
class WarmupAdvice(Result):
    """`cut` is a best effort unless `reliable`; `needed` is a length for each replication."""

    cut: int
    status: Status
    reliable: bool
    reason: str
    needed: int | None


@dataclass(frozen=True)
class WarmupBias(Result):
    """`bias` is the estimate after the chosen cut minus the estimate after a safe one."""

    bias: float
    half_width: float
    serious: bool
    reason: str


def recommended_warmup(runs: Sequence[ArrayLike]) -> WarmupAdvice:
    """How many values to delete from each replication, judged on the part that all share.

    A replication that stopped well before the others is not judged.
    """
    if len(runs) == 0:
        raise InputError("A warm-up needs at least one replication, and got none. Load a run.")
    return _advise([sample(run, 1, "A warm-up") for run in runs])


def _advise(series: list[Floats]) -> WarmupAdvice:
    full = [series[place] for place in of_full_length([len(run) for run in series])]
    if len(full) > 1:
        sample(min(full, key=len), 2, "A warm-up")
        return _advise_on_several(full)
    return advice_on_one(full[0], 1)


def advice_on_one(values: Floats, per_cycle: int) -> WarmupAdvice:
    """The cut and the verdict of the run's automatic interval."""
    one = in_whole_cycles(values, per_cycle, BIAS_LEVEL)
    return _advice(one.cut, Verdict(one.status, one.reason, one.needed))


def warmup_bias(runs: Sequence[ArrayLike], cut: int, level: float = 0.95) -> WarmupBias:
    """The bias that deleting only `cut` values leaves in the t interval across replications."""
    check_share(level)
    cut = whole_number(cut, "The warm-up", at_least=0)
    if len(runs) < 2:
        raise InputError(
            f"Judging warm-up bias needs at least 2 replications, and got {len(runs)}. Make more."
        )
    series = [sample(run, max(2, cut + 1), f"A warm-up of {cut:,}") for run in runs]
    advice = _advise(series)
    safe = max(cut, advice.cut)
    if len(lasting := [run for run in series if len(run) > safe]) < 2:
        raise InputError(
            f"Judging warm-up bias needs 2 replications of over {safe:,} values. Run longer."
        )
    series = lasting
    if safe == cut and not advice.reliable:  # no cut is known to be safe: use the latest data
        safe = (cut + min(map(len, series))) // 2
    centre = typical(series[0])
    chosen, later = (np.array([(run[at:] - centre).mean() for run in series]) for at in (cut, safe))
    gap = mean_interval(chosen - later, BIAS_LEVEL)
    real = CUT_MARGIN * cut < advice.cut or not gap.holds(0)
    serious = real and abs(gap.mean) > SERIOUS_BIAS * mean_interval(chosen).half_width
    half_width = mean_interval(chosen, level).half_width
    return WarmupBias(gap.mean, half_width, serious, _bias_reason(gap.mean, serious, advice))


def _advise_on_several(series: list[Floats]) -> WarmupAdvice:
    length = min(map(len, series))
    common = [run[:length] for run in series]
    total = _total(common)
    sums = RunningSums.of(total)
    if (start := constant_from(total, sums)) is not None:
        return _advice(start, Verdict(Status.CONSTANT))
    end = 0
    if length >= OF_REPLICATIONS.fewest_values:
        if share_a_hump(common):
            return _advice(0, HUMP)
        end = transient_end(sums)
        if _start_is_off_level(common):
            end = max(end, first_crossing(sums, total))
    run = Run.of(sums, end)
    table = _batch_table(common, run.cut)
    verdict = judge(run, _pooled_memories(table), _share_a_trend(run, table), OF_REPLICATIONS)
    return _advice(run.cut, verdict)


def _total(common: list[Floats]) -> Floats:
    """The sum across replications, less a constant. Cut and verdict are those of the average."""
    total, deviations = np.zeros(len(common[0])), np.empty(len(common[0]))
    for run in common:
        total += np.subtract(run, typical(run), out=deviations)
    return total


def _start_is_off_level(common: list[Floats]) -> bool:
    """An empty queue is no unusual sight in one run, but it is in all of them at once."""
    gaps = [run[0] - run[len(run) // 2 :].mean() for run in common]
    return not mean_interval(gaps, COMMON_START_LEVEL).holds(0)


def _batch_table(common: list[Floats], cut: int) -> Floats:
    """Standardised batch means after the cut, a row for each replication."""
    kept = len(common[0]) - cut
    size = max(1, kept // BATCHES_EACH)
    table = np.array([block_means(run[cut + kept % size :], size) for run in common])
    return standardised(table - table[:, -1:])[0]


def _pooled_memories(table: Floats) -> float:
    each = fit_spectrum(wave_powers(table).mean(axis=0)).memories
    return each * min(len(table), MOST_POOLED)


def _share_a_trend(run: Run, table: Floats) -> bool:
    """Tests the replications' slopes, and their average's, which is keener when they are few."""
    slopes = mean_interval(table @ np.linspace(-1, 1, table.shape[1]))
    error = slopes.standard_error
    if error > 0 and is_trending(run, abs(slopes.mean) / error, slopes.df):
        return True
    return is_trending(run, run.spectrum.tilt, run.spectrum.waves - 1)


def _advice(cut: int, verdict: Verdict) -> WarmupAdvice:
    if not verdict.reliable:
        reason = verdict.reason
    elif verdict.status is Status.CONSTANT:
        reason = f"The output is constant{' after the cut' if cut else ': no warm-up is needed'}."
    elif cut:
        reason = (
            "The cut goes well past the visible effect of the start, which lingers under the noise."
        )
    else:
        reason = "No warm-up is needed: any effect of the start is lost in the noise."
    return WarmupAdvice(cut, verdict.status, verdict.reliable, reason, verdict.needed)


def _bias_reason(bias: float, serious: bool, advice: WarmupAdvice) -> str:
    if not serious:
        if advice.reliable:
            return "No warm-up bias shows that would matter against the half-width."
        return f"Warm-up bias cannot be ruled out. {advice.reason}"
    return (
        f"The start of the runs pulls the estimate {'up' if bias > 0 else 'down'} enough to make "
        "the interval miss the long-run mean too often, and more replications would make that "
        f"worse. {'Lengthen the warm-up.' if advice.reliable else advice.reason}"
    )
