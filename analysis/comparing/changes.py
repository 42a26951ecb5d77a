"""What changed: every measure of every scenario against a baseline."""

import warnings
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.comparing.differences import (
    Differences,
    Means,
    independent_differences,
    relative_bounds,
    row_differences,
)
from analysis.comparing.lineup import Lineup, as_estimate, holm_level, side_by_side
from analysis.comparing.matching import Matching, matchings
from analysis.data.copies import copies_doubt, redundant_measures
from analysis.data.measures import ReplicationMeasure, series_behind
from analysis.data.study import Scenario, Study
from analysis.errors import InputError
from analysis.judging.estimates import MISSING, Estimate, missing_warning
from analysis.judging.judge import Judge
from analysis.judging.questions import asked
from analysis.notes import Topic, warning, within
from analysis.numeric import Floats, row_means_and_errors

PUBLIC_COLUMNS = ["measure", "scenario", "baseline", "difference", "low", "high", "differs"]
Side = ReplicationMeasure | Estimate | None


def public_changes(judge: Judge, baseline: str | None) -> pd.DataFrame:
    table = changes(judge, baseline)
    for said in (*judge.study.doubts, *warnings_in(table)):
        warnings.warn(said, UserWarning, stacklevel=3)
    return table[PUBLIC_COLUMNS].copy()


def warnings_in(table: pd.DataFrame) -> list[str]:
    """Each warning of a table of changes once, with the first measure that it concerns."""
    concerns: dict[str, dict[str, None]] = defaultdict(dict)
    for row in table[table["doubt"] != ""].itertuples():
        concerns[row.doubt][row.measure] = None
    return [
        within(f"{first}{f' and {len(more):,} more' if more else ''}: ", said)
        for said, (first, *more) in concerns.items()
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


def changes(judge: Judge, baseline: str | None = None) -> pd.DataFrame:
    """The table of `differences`, with the two means, the relative change and any warning.

    `redundant` says why a measure adds nothing to the others. `hint` marks a row that would
    differ if it stood alone.
    """
    key, paired = asked(judge), judge.work.paired
    baseline = judge.questions.baseline if baseline is None else baseline
    pairing = tuple(paired.items()) if isinstance(paired, Mapping) else paired
    given = judge.assumptions, judge.simulated, baseline, pairing, *key
    return judge.results.get(("changes", *given), lambda: _changes(judge, baseline, key))


def _changes(judge: Judge, baseline: str | None, asked: Sequence[str]) -> pd.DataFrame:
    study = judge.simulated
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
        for line in _lines(judge, group, questions)
    ]
    if not lines:
        raise InputError(_nothing_shared(study, baseline))
    rows = [row for line in lines for row in line]
    table = pd.DataFrame(
        {name: [getattr(row, name) for row in rows] for name in (*PUBLIC_COLUMNS[:3], "unit")}
    )
    table["doubt"] = pd.Series([row.doubt for row in rows], dtype=object)  # each keeps its type
    table["automatic"] = [_automatic_cuts(row, study, judge) for row in rows]
    table["redundant"] = [redundant.get(row.measure, "") for row in rows]
    table["asked"] = table["measure"].isin(questions)
    differences, (after, after_se, before, before_se) = _differences(rows)
    with np.errstate(all="ignore"):  # a row without a measure of its error is NaN throughout
        each, low, high = _intervals(differences, judge.level, table, lines)
        relative = relative_bounds(differences, (low, high), each, before, before_se, after_se)
        differs, alone = (low > 0) | (high < 0), differences.differ(judge.level)
    return table.assign(
        before=before,
        after=after,
        difference=differences.mean,
        low=low,
        high=high,
        differs=differs,
        level=each,
        exact=differences.se == 0,
        paired=[row.paired for row in rows],
        hint=alone & ~differs,
        **dict(zip(("relative", "relative_low", "relative_high"), relative, strict=True)),
    )


def _automatic_cuts(row: _Row, study: Study, judge: Judge) -> str:
    """What the automatic interval deleted from either side, beyond the warm-up."""
    return " ".join(
        f"{name}: {side.deletion}"
        for name, side in ((row.baseline, row.before), (row.scenario, row.after))
        if isinstance(side, Estimate)
        and side.batched
        and side.deleted > judge.warmup_of(study[name][row.measure])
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


def _lines(judge: Judge, scenarios: Sequence[Scenario], asked: Collection[str]) -> list[list[_Row]]:
    """For each measure, the rows of the other scenarios against the first."""
    reasons = {} if judge.work.include_all else judge.stuck()
    stuck = {name: warning(why, Topic.SET_ASIDE) for name, why in reasons.items()}

    def side(scenario: Scenario, name: str) -> tuple[Side, str]:
        measure = scenario.measures[name]
        if isinstance(measure, ReplicationMeasure) and not series_behind(measure):
            if scenario.name in stuck:
                return measure, stuck[scenario.name]
            missing = missing_warning(measure) if name in asked else ""
            return measure, missing or ("" if judge.study.doubts else copies_doubt(measure))
        try:
            found = judge.estimate(scenario, name)
        except InputError as error:
            return None, str(error)
        return found.replications or found, found.doubt

    lines, base = [], scenarios[0]
    for name, then in base.measures.items():
        if not (others := [s for s in scenarios[1:] if name in s.measures]):
            continue
        (before, doubt_before), rows = side(base, name), []
        for scenario in others:
            now = scenario.measures[name]
            after, doubt = side(scenario, name)
            if now.unit and then.unit and now.unit != then.unit:
                after, doubt = None, f"The units differ ({then.unit} and {now.unit}). Export one."
            doubt = doubt_before or doubt
            rows.append(_Row(name, scenario.name, base.name, then.unit, after, before, doubt))
        lines.append(rows)
    sides = [[s for s in _sides(rows) if isinstance(s, ReplicationMeasure)] for rows in lines]
    stated = [judge.pairing(rows[0].measure) for rows in lines]
    seeded = all(scenario.seeded for scenario in scenarios)
    searched = [index for index, rows in enumerate(lines) if rows[0].measure not in asked]
    for rows, matching in zip(lines, matchings(sides, stated, seeded, searched), strict=True):
        for row in rows:
            row.matching = matching
    return lines


def _sides(line: Sequence[_Row]) -> list[Side]:
    return [line[0].before, *(row.after for row in line)]


def _differences(rows: Sequence[_Row]) -> tuple[Differences, Floats]:
    """The differences, and rows of: the mean after and its error, then the same before."""
    # Rows with the same replications go through together, since a study can have 200,000.
    groups: dict[Hashable, list[int]] = defaultdict(list)
    replicated: dict[int, tuple[ReplicationMeasure, ReplicationMeasure, bool]] = {}
    for index, row in enumerate(rows):
        a, b, alike = row.after, row.before, None
        if (
            isinstance(a, ReplicationMeasure)
            and isinstance(b, ReplicationMeasure)
            and min(len(a.labels), len(b.labels)) > 1
        ):
            row.paired = paired = bool(row.matching and row.matching.pairs(a.labels, b.labels))
            replicated[index], alike = (a, b, paired), (a.labels, b.labels, paired)
        groups[alike].append(index)
    parts = []
    for key, indices in groups.items():
        if key is None:
            parts.append(_from_estimates([rows[index] for index in indices]))
            continue
        after, before, (paired, *_) = zip(*(replicated[index] for index in indices), strict=True)
        tables = side_by_side(after, before, paired)
        means = [figure for table in tables for figure in row_means_and_errors(table)]
        parts.append((row_differences(*tables, paired), np.array(means)))
    order = np.argsort(np.concatenate(list(groups.values())))
    differences = Differences.joined([part for part, _ in parts]).at(order)
    return differences, np.concatenate([figures for _, figures in parts], 1)[:, order]


def _intervals(
    differences: Differences, level: float, table: pd.DataFrame, lines: Sequence[list[_Row]]
) -> tuple[Floats, Floats, Floats]:
    """Each row's level and bounds. A key measure's rows are one family, and the rest another."""
    asked, tested = table["asked"].to_numpy(), np.isfinite(differences.se)
    searched = np.flatnonzero(~asked & tested & (table["redundant"] == "").to_numpy())
    bounds = Differences.bounds_in_a_search if len(searched) > 1 else Differences.bounds
    each = np.full(len(table), holm_level(differences.at(searched), level, bounds))
    ends = np.cumsum([len(line) for line in lines])
    for line, end in zip(lines, ends, strict=True):
        if asked[end - 1] and (matching := line[0].matching):
            names = (line[0].baseline, *(row.scenario for row in line))
            estimates = dict(zip(names, map(_as_estimate, _sides(line)), strict=True))
            lineup = Lineup(estimates, matching)
            each[end - len(line) : end] = lineup.levels(*lineup.pairs(names[0]), level)
    low, high = np.where(asked, differences.bounds(each), bounds(differences, each))
    return each, low, high


def _from_estimates(rows: Sequence[_Row]) -> tuple[Differences, Floats]:
    """For summaries, single long runs and single replications."""
    after, before = (
        Means.of_estimates(list(map(_as_estimate, sides)))
        for sides in ([row.after for row in rows], [row.before for row in rows])
    )
    with np.errstate(all="ignore"):
        differences = independent_differences(after, before)
    return differences, np.array([after.mean, after.se, before.mean, before.se])


def _as_estimate(side: Side) -> Estimate:
    if side is None or (isinstance(side, ReplicationMeasure) and not len(side.values)):
        return MISSING
    return as_estimate(side)


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """The largest first, by `rank`: 0 a clear change, 1 a hint of one, 2 none, 3 untested."""
    rank = np.select([table["differs"], table["hint"], table["low"].notna()], [0, 1, 2], 3)
    sized = table.assign(rank=rank, size=-table["relative"].abs())
    return sized.sort_values(["rank", "size"], kind="stable")
