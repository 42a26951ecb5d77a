"""The experiments behind the Classroom page. Each repeats a method where the truth is known."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analysis.long_run.automatic.interval import steady_state_mean
from analysis.long_run.batches import batch_means
from analysis.models.queues import single_server_waits
from analysis.models.theory import mmc
from analysis.numeric import Floats, row_means_and_errors, t_critical
from analysis.replications.intervals import (
    TInterval,
    mean_interval,
    paired_interval,
    prediction_interval,
)

TRUE_MEAN, TRUE_SD = 10.0, 2.0
LOADS = (0.3, 0.5, 0.7, 0.8, 0.9)
RUNS_PER_LOAD = 50
BIAS_RUNS, BIAS_CUSTOMERS = 300, 1500
EXPERIMENTS = 2000
CYCLE_STUDIES, CYCLE_HOURS, MOST_CYCLE_RUNS = 300, 120, 30
ARRIVALS, STAYING = 8.0, 0.75  # an hour on average; of the patients, from one hour to the next


def _waits(draws: Floats, load: float, backlog: Floats | float = 0.0) -> Floats:
    return single_server_waits(draws[0], draws[1] * load, backlog)


def hundred_intervals(seed: int, replications: int, level: float) -> list[TInterval]:
    studies = np.random.default_rng(seed).normal(TRUE_MEAN, TRUE_SD, (100, replications))
    return [mean_interval(study, level) for study in studies]


def coverage_by_load(seed: int, customers: int, batches: int, level: float) -> pd.DataFrame:
    """For each load, the share of M/M/1 runs whose interval holds the true wait.

    `automatic` counts among the runs that it trusts, which are the share `trusted`.
    """
    draws = np.random.default_rng(seed).exponential(size=(2, RUNS_PER_LOAD, customers))
    rows = []
    for load in LOADS:
        runs, truth = _waits(draws, load), mmc(1, 1 / load).wait
        means, errors = row_means_and_errors(runs)
        batched = [batch_means(run, customers // batches, level) for run in runs]
        trusted = [r for run in runs if (r := steady_state_mean(run, level)).reliable]
        rows.append(
            {
                "load": load,
                "naive": np.mean(
                    np.abs(means - truth) <= t_critical(level, customers - 1) * errors
                ),
                "batch_means": np.mean([each.holds(truth) for each in batched]),
                "automatic": np.mean([r.holds(truth) for r in trusted]) if trusted else math.nan,
                "trusted": len(trusted) / RUNS_PER_LOAD,
            }
        )
    return pd.DataFrame(rows)


@dataclass(frozen=True, eq=False)
class BiasAndVariance:
    """`paths` is the mean wait by customer for each starting queue; the rest are by cut."""

    truth: float
    paths: dict[int, Floats]
    cuts: Floats
    bias: Floats
    sd: Floats

    @property
    def total_error(self) -> Floats:
        return np.hypot(self.bias, self.sd)


def bias_and_variance(seed: int, load: float, queue: int) -> BiasAndVariance:
    """The error of one run's mean wait as the cut moves, starting with `queue` waiting."""
    rng = np.random.default_rng(seed)
    draws = rng.exponential(size=(2, BIAS_RUNS, BIAS_CUSTOMERS))
    runs = {
        start: _waits(draws, load, rng.gamma(start, load, (BIAS_RUNS, 1)))
        for start in sorted({0, queue // 2, queue})
    }
    cuts = np.arange(0, BIAS_CUSTOMERS - 99, 10)
    tails = np.cumsum(runs[queue][:, ::-1], axis=1)[:, ::-1]
    means, truth = tails[:, cuts] / (BIAS_CUSTOMERS - cuts), mmc(1, 1 / load).wait
    paths = {start: waits.mean(axis=0) for start, waits in runs.items()}
    bias = np.abs(means.mean(axis=0) - truth)
    return BiasAndVariance(truth, paths, cuts.astype(float), bias, means.std(axis=0, ddof=1))


@dataclass(frozen=True, eq=False)
class DailyCensus:
    """`path` is the mean by hour. `means[cut, study, replication]` follow a cut, in hours."""

    truth: float
    path: Floats
    means: Floats

    def coverage(self, replications: int, level: float) -> Floats:
        """For each cut, the share of the studies whose t interval holds the truth."""
        used = self.means[:, :, :replications]
        errors = used.std(axis=2, ddof=1) / math.sqrt(replications)
        reach = t_critical(level, replications - 1) * errors
        return (np.abs(used.mean(axis=2) - self.truth) <= reach).mean(axis=1)


def daily_census(seed: int) -> DailyCensus:
    """Patients in an emergency department that opens empty, and whose arrivals follow the day."""
    rng, shape = np.random.default_rng(seed), (CYCLE_STUDIES, MOST_CYCLE_RUNS)
    present = np.zeros((CYCLE_HOURS, *shape))
    for hour in range(1, CYCLE_HOURS):
        rate = ARRIVALS * (1 - 0.7 * math.cos(2 * math.pi * (hour - 3) / 24))
        stayed = rng.binomial(present[hour - 1].astype(int), STAYING)
        present[hour] = stayed + rng.poisson(rate, shape)
    means = present[::-1].cumsum(axis=0) / np.arange(1, CYCLE_HOURS + 1)[:, None, None]
    kept = means[::-1][: CYCLE_HOURS - 24 + 1].copy()
    return DailyCensus(ARRIVALS / (1 - STAYING), present.mean(axis=(1, 2)), kept)


def common_or_independent(
    seed: int, saving: float, replications: int, level: float
) -> dict[str, tuple[Floats, TInterval]]:
    """What a server that takes `saving` less time saves on each 500-customer day, both ways."""
    load = 0.85
    first, second = np.random.default_rng(seed).exponential(size=(2, 2, replications, 500))
    present = _waits(first, load).mean(axis=1)
    results = {}
    for name, draws in (("Independent", second), ("Common", first)):
        faster = _waits(draws, load * (1 - saving)).mean(axis=1)
        results[name] = present - faster, paired_interval(present, faster, level)
    return results


def error_and_risk(seed: int, replications: int, level: float) -> pd.DataFrame:
    """Each replication, with the half-widths of both intervals from the first n."""
    values = np.random.default_rng(seed).normal(TRUE_MEAN, TRUE_SD, replications)
    rows = [(1, values[0], values[0], math.nan, math.nan)]
    for n in range(2, replications + 1):
        error, risk = mean_interval(values[:n], level), prediction_interval(values[:n], level)
        rows.append((n, values[n - 1], error.mean, error.half_width, risk.half_width))
    return pd.DataFrame(rows, columns=["n", "value", "mean", "confidence", "prediction"])


def false_findings(seed: int, scenarios: int, replications: int, level: float) -> pd.DataFrame:
    """How often some pair of k identical scenarios is said to differ, for k up to `scenarios`."""
    data = np.random.default_rng(seed).standard_normal((scenarios, EXPERIMENTS, replications))
    means, variances = data.mean(axis=2), data.var(axis=2, ddof=1)
    largest_t, rows = np.zeros(EXPERIMENTS), []
    for last in range(1, scenarios):
        errors = np.sqrt((variances[:last] + variances[last]) / replications)
        largest_t = np.maximum(largest_t, (np.abs(means[:last] - means[last]) / errors).max(axis=0))
        pairs = last * (last + 1) // 2
        limits = scipy.stats.t.isf((1 - level) / 2 / np.array([1, pairs]), 2 * replications - 2)
        rows.append((last + 1, pairs, *(largest_t[:, None] > limits).mean(axis=0)))
    return pd.DataFrame(rows, columns=["scenarios", "pairs", "unadjusted", "bonferroni"])
