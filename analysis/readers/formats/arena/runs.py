"""From a run's value for each statistic and replication to a scenario.

The report, the database, the workbook and the Process Analyzer's file all come this way.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.data.arena_half_width import IN_ARENA, MARKS
from analysis.data.measures import CORRELATED, INSUFFICIENT, Measure, ReplicationMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.notes import Note
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.doubts import about
from analysis.readers.formats.arena.partial import partial_verdict, shortfall
from analysis.readers.formats.notes import fewer_replications, one_replication
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.wording import listed, lost, quoted

NO_VALUE = 1e20  # from here up, ARENA's numbers are codes
_MARK_CODES = {2e20: INSUFFICIENT, 3e20: CORRELATED}
_ROUNDING = 0.5  # how far printed percentages may sum from 100

HalfWidth = float | str | None
TIME_UNITS: dict[float, str] = {1: "seconds", 2: "minutes", 3: "hours", 4: "days"}  # by code
_BUILT_IN_TIME = re.compile(r"\.((N?VA|Wait|Tran|Other|Total)Time(PerEntity)?|WaitingTime)$")


def stored_half_width(number: object) -> HalfWidth:
    """A half-width as ARENA stores it, where codes stand for (Insuf) and (Corr)."""
    if not isinstance(number, int | float):
        return None
    return float(number) if 0 <= number < NO_VALUE else _MARK_CODES.get(number)


def share_name(statistic: str, category: str) -> str:
    return f"{statistic}: {category} (% of time)"


@dataclass
class Statistic:
    unit: str = ""
    may_be_unobserved: bool = False  # whether a missing value means no observations
    values: dict[int, float] = field(default_factory=dict)  # by replication
    half_widths: dict[int, HalfWidth] = field(default_factory=dict)
    is_ambiguous: bool = False

    def record(self, replication: int, value: float, half_width: HalfWidth = None) -> None:
        self.is_ambiguous |= abs(self.values.get(replication, value) - value) > 0
        self.values[replication], self.half_widths[replication] = value, half_width


@dataclass
class Run:
    name: str
    planned: int = 0
    stop: str = ""  # why the last replication is unfinished, if it is: see `partial_verdict`
    statistics: dict[str, Statistic] = field(default_factory=dict)
    # Frequency statistic, then replication, then category.
    frequencies: dict[str, dict[int, dict[str, float]]] = field(default_factory=dict)
    factors: dict[str, float | str] = field(default_factory=dict)
    responses: tuple[str, ...] = ()

    def record_share(self, statistic: str, category: str, replication: int, percent: float) -> None:
        self.frequencies.setdefault(statistic, {}).setdefault(replication, {})[category] = percent

    def replications(self) -> list[int]:
        valued = {number for statistic in self.statistics.values() for number in statistic.values}
        return sorted(valued.union(*self.frequencies.values()))


def name_runs(runs: Sequence[Run], source: Source, notes: list[str]) -> None:
    """A lone run is named for its file. Several keep their projects' names, made distinct."""
    uses = Counter(run.name for run in runs)
    for number, run in enumerate(runs, start=1):
        if len(runs) == 1:
            run.name = source.stem
        elif not run.name or uses[run.name] > 1:
            run.name = f"{run.name or source.stem} (run {number})"
    if len(runs) > 1:
        notes.append(f"The file holds {len(runs):,} runs. Each is a scenario.")


@dataclass
class _Gaps:
    """What the runs lack, gathered so that each kind is said once."""

    short: dict[str, tuple[int, int]] = field(default_factory=dict)
    unobserved: dict[str, None] = field(default_factory=dict)
    undefined: dict[str, None] = field(default_factory=dict)
    ambiguous: dict[str, None] = field(default_factory=dict)

    def add(self, title: str, statistic: Statistic, found: int, kept: set[int]) -> None:
        if statistic.is_ambiguous:
            self.ambiguous[title] = None
        elif not statistic.may_be_unobserved:
            if found < len(kept.intersection(statistic.values)):
                self.undefined[title] = None
        elif not found:
            self.unobserved[title] = None
        elif found < len(kept):
            self.short.setdefault(title, (found, len(kept)))

    def notes(self) -> list[str]:
        sentences = (
            (self.ambiguous, lost, "Left out {}, for having different values in one replication."),
            (self.undefined, lost, "Left out the values of {} that are missing or undefined."),
            (self.unobserved, Note, "Left out {}, for having no observations."),
        )
        left_out = [
            note(text.format(listed(titles, 2))) for titles, note, text in sentences if titles
        ]
        return [*fewer_replications(self.short), *left_out]


def reading(source: Source, format_name: str, runs: Sequence[Run], notes: list[str]) -> Reading:
    scenarios, lone, stops, gaps = [], [], [], _Gaps()
    for run, name in zip(runs, names.distinct(run.name for run in runs), strict=True):
        kept, own_notes = _kept(run, source.keep_partial)
        stops += [about(f"In {quoted(name)}", n) if len(runs) > 1 else n for n in own_notes]
        scenarios.append(_scenario(name, run, kept, gaps))
        if len(kept) == 1:
            lone.append(scenarios[-1])
    if gaps.ambiguous and not any(scenario.measures for scenario in scenarios):
        raise InputError(
            "Its statistics have different values for one replication, as if runs were mixed. "
            "Upload each run's .out report."
        )
    notes = [*stops, *notes, *lone_notes(source, lone, len(scenarios)), *gaps.notes()]
    has_partial = any(run.stop and len(run.replications()) > 1 for run in runs)
    return Reading(study_of(scenarios, notes), format_name, has_partial=has_partial)


def _scenario(name: str, run: Run, kept: set[int], gaps: _Gaps) -> Scenario:
    measures: dict[str, Measure] = {}
    for title, statistic in (run.statistics | _shares(run)).items():
        measure = _measure(statistic, kept)
        gaps.add(title, statistic, len(measure.labels), kept)
        if measure.labels and not statistic.is_ambiguous:
            measures[title] = measure
    unfinished = run.replications()[-1:] if run.stop else []
    return Scenario(
        name,
        measures,
        run.factors,
        responses=tuple(title for title in run.responses if title in measures),
        partial=tuple(str(number) for number in unfinished if number in kept),
    )


def _kept(run: Run, keep_partial: bool) -> tuple[set[int], list[str]]:
    numbers = run.replications()
    if not (run.stop and numbers):
        return set(numbers), shortfall(len(numbers), run.planned)
    keep, note = partial_verdict(str(numbers[-1]), len(numbers), keep_partial, run.stop)
    return set(numbers if keep else numbers[:-1]), [note]


def _shares(run: Run) -> dict[str, Statistic]:
    """ARENA lists only the categories that occurred: where those fill the time, the rest are 0."""
    shares: dict[str, Statistic] = defaultdict(lambda: Statistic("%"))
    for name, replications in run.frequencies.items():
        categories = dict.fromkeys(c for own in replications.values() for c in own)
        limits.check_series(len(categories) * len(replications))
        for number, percents in replications.items():
            absent = 0.0 if abs(sum(percents.values()) - 100) <= _ROUNDING else math.nan
            for category in categories:
                shares[share_name(name, category)].record(number, percents.get(category, absent))
    return shares


def _measure(statistic: Statistic, kept: set[int]) -> ReplicationMeasure:
    numbers = sorted(n for n, v in statistic.values.items() if n in kept and abs(v) < NO_VALUE)
    own = statistic.half_widths[numbers[0]] if len(kept) == len(numbers) == 1 else None
    values = np.array([statistic.values[number] for number in numbers])
    left_out = len(kept.intersection(statistic.values)) - len(numbers)
    return ReplicationMeasure(tuple(map(str, numbers)), values, statistic.unit, True, own, left_out)


def lone_notes(source: Source, lone: Sequence[Scenario], scenario_count: int) -> list[str]:
    """What to say of the scenarios that have one replication."""
    if not lone:
        return []
    owns = list(_half_widths(lone))
    subject = "It has"
    if scenario_count > 1:
        subject = f"{listed((s.name for s in lone), 3)} {'have' if len(lone) > 1 else 'has'}"
    whose = ", so the half-widths are ARENA's own, from batch means within it"
    finding = (
        f"{subject} one replication{whose if any(isinstance(o, float) for o in owns) else ''}."
    )
    marks = (
        f"For {counted(owns.count(mark), 'measure')}, {meaning}"
        for mark, meaning in MARKS.items()
        if mark in owns
    )
    return one_replication(source, finding, IN_ARENA, *marks)


def _half_widths(scenarios: Iterable[Scenario]) -> Iterable[HalfWidth]:
    measures = (measure for scenario in scenarios for measure in scenario.measures.values())
    return (m.arena_half_width for m in measures if isinstance(m, ReplicationMeasure))


def unit_of(statistic: str, base_unit: str) -> str:
    """Only ARENA's own tallies have a known unit: a modeller's may be in any."""
    return base_unit if _BUILT_IN_TIME.search(statistic) else ""
