"""What changed: every measure of every scenario against a baseline."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.comparing.gaps import Gaps, Means, independent_gaps, relative_limits, row_gaps
from analysis.comparing.lineup import Pair, as_estimate, side_by_side, worth_pairing
from analysis.data.copies import copies_doubt, redundant_measures
from analysis.data.measures import Measure, ReplicationMeasure
from analysis.data.study import Scenario, Study
from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.judging.judge import Judge
from analysis.numeric import Floats, check_share, check_warmup, row_means_and_errors
from analysis.replications.intervals import between

PUBLIC_COLUMNS = ["measure", "scenario", "baseline", "difference", "low", "high", "differs"]
Side = ReplicationMeasure | Estimate


def differences(
    study: Study, baseline: str | None = None, level: float = 0.95, warmup: float = 0.0
) -> pd.DataFrame:
    """Each scenario minus the baseline, which is the first unless named, in every shared measure.

    `low` and `high` hold for their row alone, and are NaN where the data give no interval.
    `differs` allows for the number of rows: all its claims hold together at `level`.
    """
    check_share(level)
    check_warmup(warmup)
    table = changes(Judge(study, level), baseline, lambda measure: warmup)
    for doubt in (*study.doubts, *doubts_in(table)):
        warnings.warn(doubt, UserWarning, stacklevel=2)
    return table[PUBLIC_COLUMNS]


def doubts_in(table: pd.DataFrame) -> list[str]:
    """Each doubt of a table of changes once, with the first measure that it concerns."""
    doubtful = table[table["doubt"] != ""].groupby("doubt", sort=False)["measure"].unique()
    return [
        f"{names[0]}{f' and {len(names) - 1:,} more' if len(names) > 1 else ''}: {doubt}"
        for doubt, names in doubtful.items()
    ]


@dataclass(slots=True)
class _Row:
    measure: str
    scenario: str
    unit: str
    after: Side | None
    before: Side | None
    doubt: str

    @property
    def replications(self) -> Pair | None:
        """Both sides, where each has several replications."""
        a, b = self.after, self.before
        if isinstance(a, ReplicationMeasure) and isinstance(b, ReplicationMeasure):
            return (a, b) if min(len(a.values), len(b.values)) > 1 else None
        return None


def changes(
    judge: Judge,
    baseline: str | None,
    warmup_of: Callable[[Measure], float],
    pairing: Mapping[str, bool] | None = None,
    first: Sequence[str] = (),
) -> pd.DataFrame:
    """The table of `differences`, with the two means, the relative change and any doubt.

    `pairing` overrules the usual choice for the measures that it names. `redundant` says why a
    measure adds nothing to the others; of several copies, the one in `first` is kept.
    """
    study = judge.study
    if len(study.scenarios) < 2:
        raise InputError("A comparison needs two scenarios, and there is one. Add another's file.")
    base = study.scenarios[0] if baseline is None else study[baseline]
    rows = _rows(judge, base, warmup_of)
    if not rows:
        raise InputError(
            f"No other scenario has a measure of the same name as one in {base.name}. "
            "Give the statistics the same names, or choose another baseline."
        )
    redundant = redundant_measures(study, first)
    table = pd.DataFrame(
        {
            "measure": [row.measure for row in rows],
            "scenario": [row.scenario for row in rows],
            "baseline": base.name,
            "unit": [row.unit for row in rows],
            "doubt": [row.doubt for row in rows],
            "redundant": [redundant.get(row.measure, "") for row in rows],
        }
    )
    return table.assign(**_figures(rows, judge.level, pairing or {}, table["redundant"] == ""))


def _rows(judge: Judge, base: Scenario, warmup_of: Callable[[Measure], float]) -> list[_Row]:
    def side(measure: Measure) -> tuple[Side | None, str]:
        if isinstance(measure, ReplicationMeasure):
            return measure, "" if judge.study.doubts else copies_doubt(measure)
        try:
            found = judge.estimate(measure, warmup_of(measure))
        except InputError as error:
            return None, str(error)
        return found.replications or found, found.doubt

    rows = []
    for name, then in base.measures.items():
        others = [s for s in judge.study.scenarios if s is not base and name in s.measures]
        before, doubt_before = side(then) if others else (None, "")
        for scenario in others:
            now = scenario.measures[name]
            after, doubt = side(now)
            if now.unit and then.unit and now.unit != then.unit:
                after, doubt = None, f"The units differ ({then.unit} and {now.unit}). Export one."
            rows.append(_Row(name, scenario.name, then.unit, after, before, doubt_before or doubt))
    return rows


def _figures(
    rows: Sequence[_Row], level: float, pairing: Mapping[str, bool], distinct: pd.Series
) -> dict[str, np.ndarray]:
    # Rows with the same replications go through together, since a study can have 200,000.
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, row in enumerate(rows):
        a, b = row.replications or (None, None)
        alike = (
            a and b and (a.labels, b.labels, a.pairable and b.pairable, pairing.get(row.measure))
        )
        groups[alike].append(place)
    parts = [
        _from_estimates([rows[place] for place in places])
        if key is None
        else _from_replications([rows[place] for place in places], pairing)
        for key, places in groups.items()
    ]
    order = np.argsort(np.concatenate(list(groups.values())))
    gaps = Gaps.joined([gap for gap, _ in parts]).at(order)
    after, after_error, before, before_error = np.concatenate([f for _, f in parts], 1)[:, order]
    with np.errstate(all="ignore"):  # a row without a measure of its error is NaN throughout
        low, high = gaps.limits(level)
        relative = relative_limits(gaps, level, before, before_error, after_error)
        return {
            "before": before,
            "after": after,
            "difference": gaps.mean,
            "low": low,
            "high": high,
            "differs": _holm(gaps, level, distinct.to_numpy() & np.isfinite(low)),
            **dict(zip(("relative", "relative_low", "relative_high"), relative, strict=True)),
        }


def _holm(gaps: Gaps, level: float, counted: np.ndarray) -> np.ndarray:
    """Bonferroni's rule, applied again to the rows that are left until it finds no more."""
    left = int(counted.sum())
    differ = gaps.stand_out if left > 1 else gaps.differ
    while True:
        differs = differ(1 - (1 - level) / max(left, 1))
        still = int((counted & ~differs).sum())
        if still >= left:
            return differs
        left = still


def _from_replications(rows: Sequence[_Row], pairing: Mapping[str, bool]) -> tuple[Gaps, Floats]:
    """The gaps, and rows of: the mean after and its error, then the same before."""
    pairs = [pair for row in rows if (pair := row.replications)]
    shared = set(pairs[0][0].labels).intersection(pairs[0][1].labels)
    paired = len(shared) > 1 and pairing.get(rows[0].measure, worth_pairing(pairs[0]))
    tables = side_by_side(pairs, paired)
    means = [figure for table in tables for figure in row_means_and_errors(table)]
    return row_gaps(*tables, paired), np.array(means)


def _from_estimates(rows: Sequence[_Row]) -> tuple[Gaps, Floats]:
    """The same for summaries, single long runs and single replications."""
    after, before = (
        Means.of_estimates(list(map(_as_estimate, sides)))
        for sides in ([row.after for row in rows], [row.before for row in rows])
    )
    with np.errstate(all="ignore"):
        gaps = independent_gaps(after, before)
    return gaps, np.array([after.mean, after.error, before.mean, before.error])


def _as_estimate(side: Side | None) -> Estimate:
    if side is None or (isinstance(side, ReplicationMeasure) and not len(side.values)):
        return Estimate(between(math.nan, math.nan, math.nan, 0.95), math.nan, math.nan)
    return as_estimate(side)


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """The largest first, by `rank`: 0 clear, 1 clear only if taken alone, 2 not, 3 untested."""
    alone = (table["low"] > 0) | (table["high"] < 0)
    rank = np.select([table["differs"], alone, table["low"].notna()], [0, 1, 2], 3)
    sized = table.assign(rank=rank, size=-table["relative"].abs())
    return sized.sort_values(["rank", "size"], kind="stable")
