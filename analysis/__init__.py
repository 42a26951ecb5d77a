"""Output analysis for stochastic simulations.

The names in `__all__` are the public interface, and keep working in every later release.
Submodules are internal, but a released name stays importable from where it was: see old_paths.py.
"""

from analysis.asking.analysis import Analysis, Answer
from analysis.asking.functions import answer, choose, compare, differences, validate
from analysis.comparing.factors import factor_effects, level_means
from analysis.comparing.metamodels import Metamodel, metamodel
from analysis.comparing.pairs import Comparison, Pairing, bonferroni_intervals
from analysis.comparing.variance import Anova, anova
from analysis.data.measures import Kind, Measure, ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.data.runs import Steps, Tally
from analysis.data.study import Scenario, Study
from analysis.data.traces import Trace, trace
from analysis.deciding.choosing import Choice
from analysis.deciding.textbook import compare_with_best, replications_to_select, screen_for_best
from analysis.deciding.validation import Validation
from analysis.errors import InputError
from analysis.judging.estimates import Estimate, estimate
from analysis.long_run.automatic.interval import SteadyState, steady_state_mean
from analysis.long_run.automatic.verdict import Status
from analysis.long_run.batches import (
    ArenaHalfWidth,
    BatchMeans,
    arena_half_width,
    batch_means,
    batch_means_by_time,
    half_width_by_batch_size,
)
from analysis.long_run.correlation import (
    IndependenceTest,
    Memory,
    correlation_lag,
    correlogram,
    von_neumann_test,
)
from analysis.long_run.estimators import (
    RunInterval,
    autocovariance_interval,
    overlapping_batch_means,
    steady_state_quantile,
)
from analysis.models import example
from analysis.old_paths import keep_old_paths
from analysis.readers import ColumnMapping
from analysis.reading import read
from analysis.replications.bootstrap import bootstrap_interval
from analysis.replications.intervals import (
    Band,
    Interval,
    TInterval,
    bayesian_interval,
    mean_interval,
    mean_over_time,
    paired_interval,
    prediction_interval,
    running_interval,
    welch_interval,
)
from analysis.replications.mean import ReplicationMean, replication_mean
from analysis.replications.normality import Normality, normality_tests
from analysis.replications.observations import overall_mean
from analysis.replications.planning import (
    Plan,
    hoad_replications,
    plan_from_half_width,
    replication_plan,
    replications_needed,
    run_length,
)
from analysis.replications.risk import (
    Quantile,
    Smore,
    probability_interval,
    quantile_interval,
    smore,
)
from analysis.warmup.advice import WarmupAdvice, WarmupBias, recommended_warmup, warmup_bias
from analysis.warmup.horizon import Horizon, guess_horizon
from analysis.warmup.settling import Warmup, find_warmup
from analysis.warmup.textbook import (
    BiasTest,
    Mser,
    cumulative_average,
    moving_average,
    mser,
    schruben_test,
    trailing_average,
)

__all__ = [
    "Analysis",
    "Anova",
    "Answer",
    "ArenaHalfWidth",
    "Band",
    "BatchMeans",
    "BiasTest",
    "Choice",
    "ColumnMapping",
    "Comparison",
    "Estimate",
    "Horizon",
    "IndependenceTest",
    "InputError",
    "Interval",
    "Kind",
    "Measure",
    "Memory",
    "Metamodel",
    "Mser",
    "Normality",
    "Pairing",
    "Plan",
    "Quantile",
    "ReplicationMean",
    "ReplicationMeasure",
    "RunInterval",
    "Scenario",
    "SeriesMeasure",
    "Smore",
    "Status",
    "SteadyState",
    "Steps",
    "Study",
    "SummaryMeasure",
    "TInterval",
    "Tally",
    "Trace",
    "Validation",
    "Warmup",
    "WarmupAdvice",
    "WarmupBias",
    "anova",
    "answer",
    "arena_half_width",
    "autocovariance_interval",
    "batch_means",
    "batch_means_by_time",
    "bayesian_interval",
    "bonferroni_intervals",
    "bootstrap_interval",
    "choose",
    "compare",
    "compare_with_best",
    "correlation_lag",
    "correlogram",
    "cumulative_average",
    "differences",
    "estimate",
    "example",
    "factor_effects",
    "find_warmup",
    "guess_horizon",
    "half_width_by_batch_size",
    "hoad_replications",
    "level_means",
    "mean_interval",
    "mean_over_time",
    "metamodel",
    "moving_average",
    "mser",
    "normality_tests",
    "overall_mean",
    "overlapping_batch_means",
    "paired_interval",
    "plan_from_half_width",
    "prediction_interval",
    "probability_interval",
    "quantile_interval",
    "read",
    "recommended_warmup",
    "replication_mean",
    "replication_plan",
    "replications_needed",
    "replications_to_select",
    "run_length",
    "running_interval",
    "schruben_test",
    "screen_for_best",
    "smore",
    "steady_state_mean",
    "steady_state_quantile",
    "trace",
    "trailing_average",
    "validate",
    "von_neumann_test",
    "warmup_bias",
    "welch_interval",
]


keep_old_paths()
