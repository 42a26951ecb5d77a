"""What changed: every measure of every scenario against a baseline."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.comparing.gaps import Gaps, Means, independent_gaps, relative_limits, row_gaps
from analysis.comparing.lineup import as_estimate
from analysis.comparing.matching import Matching, matchings
from analysis.comparing.rivalry import Rivalry, holm_level, side_by_side
from analysis.data.copies import copies_doubt, redundant_measures
from analysis.data.key_measures import asked_measures
from analysis.data.measures import Measure, ReplicationMeasure, series_behind
from analysis.data.study import Scenario, Study
from analysis.errors import InputError
from analysis.judging.estimates import Estimate
from analysis.judging.judge import Judge
from analysis.numeric import Floats, check_share, check_warmup, row_means_and_errors
from analysis.replications.intervals import between

PUBLIC_COLUMNS = ["measure", "scenario", "baseline", "difference", "low", "high", "differs"]
Side = ReplicationMeasure | Estimate | None


def differences(
    study: Study,
    baseline: str | None = None,
    level: float = 0.95,
    warmup: float = 0.0,
    key_measures: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Each scenario minus the baseline, in every shared measure.

    The baseline is the first scenario of each model, unless one is named. Each key measure is a
    question of its own, answered at `level`. The rest are one search, which allows for its size.
    A row `differs` just when its interval, which is NaN where the data give none, excludes 0.
    """
    check_share(level)
    check_warmup(warmup)
    asked = asked_measures(study) if key_measures is None else list(map(study.named, key_measures))
    table = changes(Judge(study, level), baseline, lambda measure: warmup, asked=asked)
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
    baseline: str
    unit: str
    after: Side
    before: Side
    doubt: str
    matching: Matching | None = None
    paired: bool = False


def changes(
    judge: Judge,
    baseline: str | None,
    warmup_of: Callable[[Measure], float],
    pairing: Mapping[str, bool] | None = None,
    asked: Sequence[str] = (),
) -> pd.DataFrame:
    """The table of `differences`, with the two means, the relative change and any doubt.

    `pairing` overrules the usual choice for the measures that it names. `redundant` says why a
    measure adds nothing to the others. `hint` marks a row that would differ if it stood alone.
    """
    study = judge.study
    if len(study.scenarios) < 2:
        raise InputError("A comparison needs two scenarios, and there is one. Add another's file.")
    redundant = redundant_measures(study, asked)
    # A copy of a key measure must not be given another verdict.
    copies = {f"same as {name}" for name in asked}
    questions = {*asked, *(name for name, why in redundant.items() if why in copies)}
    named = [] if baseline is None else [study[baseline]]
    groups = [[*named, *(s for s in study.scenarios if s not in named)]] * len(named)
    lines = [
        line
        for group in groups or study.models.values()
        for line in _lines(judge, group, warmup_of, pairing or {}, questions)
    ]
    if not lines:
        raise InputError(_nothing_shared(study, baseline))
    rows = [row for line in lines for row in line]
    table = pd.DataFrame(
        {
            name: [getattr(row, name) for row in rows]
            for name in (*PUBLIC_COLUMNS[:3], "unit", "doubt")
        }
    )
    table["redundant"] = [redundant.get(row.measure, "") for row in rows]
    table["asked"] = table["measure"].isin(questions)
    gaps, (after, after_error, before, before_error) = _gaps(rows)
    with np.errstate(all="ignore"):  # a row without a measure of its error is NaN throughout
        each, low, high = _intervals(gaps, judge.level, table, lines)
        relative = relative_limits(gaps, (low, high), each, before, before_error, after_error)
        differs, alone = (low > 0) | (high < 0), gaps.differ(judge.level)
    return table.assign(
        before=before,
        after=after,
        difference=gaps.mean,
        low=low,
        high=high,
        differs=differs,
        level=each,
        exact=gaps.error == 0,
        paired=[row.paired for row in rows],
        hint=alone & ~differs,
        **dict(zip(("relative", "relative_low", "relative_high"), relative, strict=True)),
    )


def _nothing_shared(study: Study, baseline: str | None) -> str:
    if baseline is None and len(study.models) > 1:
        return (
            "No two scenarios of one model share a measure, and different models are different "
            "systems. To compare across them, name a baseline."
        )
    return (
        "No other scenario has a measure of the same name as one in "
        f"{baseline or study.scenarios[0].name}. Give the statistics the same names, or choose "
        "another baseline."
    )


def _lines(
    judge: Judge,
    scenarios: Sequence[Scenario],
    warmup_of: Callable[[Measure], float],
    pairing: Mapping[str, bool],
    asked: Collection[str],
) -> list[list[_Row]]:
    """For each measure, the rows of the other scenarios against the first."""

    def side(measure: Measure) -> tuple[Side, str]:
        if isinstance(measure, ReplicationMeasure) and not series_behind(measure):
            return measure, "" if judge.study.doubts else copies_doubt(measure)
        try:
            found = judge.estimate(measure, warmup_of(measure))
        except InputError as error:
            return None, str(error)
        return found.replications or found, found.doubt

    lines, base = [], scenarios[0]
    for name, then in base.measures.items():
        if not (others := [s for s in scenarios[1:] if name in s.measures]):
            continue
        (before, doubt_before), rows = side(then), []
        for scenario in others:
            now = scenario.measures[name]
            after, doubt = side(now)
            if now.unit and then.unit and now.unit != then.unit:
                after, doubt = None, f"The units differ ({then.unit} and {now.unit}). Export one."
            doubt = doubt_before or doubt
            rows.append(_Row(name, scenario.name, base.name, then.unit, after, before, doubt))
        lines.append(rows)
    sides = [[s for s in _sides(rows) if isinstance(s, ReplicationMeasure)] for rows in lines]
    stated = [pairing.get(rows[0].measure) for rows in lines]
    seeded = all(scenario.seeded for scenario in scenarios)
    searched = [place for place, rows in enumerate(lines) if rows[0].measure not in asked]
    for rows, matching in zip(lines, matchings(sides, stated, seeded, searched), strict=True):
        for row in rows:
            row.matching = matching
    return lines


def _sides(line: Sequence[_Row]) -> list[Side]:
    return [line[0].before, *(row.after for row in line)]


def _gaps(rows: Sequence[_Row]) -> tuple[Gaps, Floats]:
    """The gaps, and rows of: the mean after and its error, then the same before."""
    # Rows with the same replications go through together, since a study can have 200,000.
    groups: dict[Hashable, list[int]] = defaultdict(list)
    replicated: dict[int, tuple[ReplicationMeasure, ReplicationMeasure, bool]] = {}
    for place, row in enumerate(rows):
        a, b, alike = row.after, row.before, None
        if (
            isinstance(a, ReplicationMeasure)
            and isinstance(b, ReplicationMeasure)
            and min(len(a.labels), len(b.labels)) > 1
        ):
            row.paired = paired = bool(row.matching and row.matching.pairs(a.labels, b.labels))
            replicated[place], alike = (a, b, paired), (a.labels, b.labels, paired)
        groups[alike].append(place)
    parts = []
    for key, places in groups.items():
        if key is None:
            parts.append(_from_estimates([rows[place] for place in places]))
            continue
        after, before, (paired, *_) = zip(*(replicated[place] for place in places), strict=True)
        tables = side_by_side(after, before, paired)
        means = [figure for table in tables for figure in row_means_and_errors(table)]
        parts.append((row_gaps(*tables, paired), np.array(means)))
    order = np.argsort(np.concatenate(list(groups.values())))
    gaps = Gaps.joined([gap for gap, _ in parts]).at(order)
    return gaps, np.concatenate([figures for _, figures in parts], 1)[:, order]


def _intervals(
    gaps: Gaps, level: float, table: pd.DataFrame, lines: Sequence[list[_Row]]
) -> tuple[Floats, Floats, Floats]:
    """Each row's level and limits. A key measure's rows are one family, and the rest another."""
    asked, tested = table["asked"].to_numpy(), np.isfinite(gaps.error)
    searched = np.flatnonzero(~asked & tested & (table["redundant"] == "").to_numpy())
    limits = Gaps.limits_in_a_search if len(searched) > 1 else Gaps.limits
    each = np.full(len(table), holm_level(gaps.at(searched), level, limits))
    ends = np.cumsum([len(line) for line in lines])
    for line, end in zip(lines, ends, strict=True):
        if asked[end - 1] and (matching := line[0].matching):
            names = (line[0].baseline, *(row.scenario for row in line))
            rivalry = Rivalry(names, tuple(map(_as_estimate, _sides(line))), matching)
            each[end - len(line) : end] = rivalry.levels(*rivalry.pairs(names[0]), level)
    low, high = np.where(asked, gaps.limits(each), limits(gaps, each))
    return each, low, high


def _from_estimates(rows: Sequence[_Row]) -> tuple[Gaps, Floats]:
    """For summaries, single long runs and single replications."""
    after, before = (
        Means.of_estimates(list(map(_as_estimate, sides)))
        for sides in ([row.after for row in rows], [row.before for row in rows])
    )
    with np.errstate(all="ignore"):
        gaps = independent_gaps(after, before)
    return gaps, np.array([after.mean, after.error, before.mean, before.error])


def _as_estimate(side: Side) -> Estimate:
    if side is None or (isinstance(side, ReplicationMeasure) and not len(side.values)):
        return Estimate(between(math.nan, math.nan, math.nan, 0.95), math.nan, math.nan)
    return as_estimate(side)


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """The largest first, by `rank`: 0 a clear change, 1 a hint of one, 2 none, 3 untested."""
    rank = np.select([table["differs"], table["hint"], table["low"].notna()], [0, 1, 2], 3)
    sized = table.assign(rank=rank, size=-table["relative"].abs())
    return sized.sort_values(["rank", "size"], kind="stable")
