"""A study holds scenarios, and a scenario holds measures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from itertools import islice

import numpy as np
import pandas as pd

from analysis.data.formulas.deriving import checked, derived
from analysis.data.formulas.events import eventless
from analysis.data.formulas.parsing import quoted, split_unit
from analysis.data.measures import DerivedMeasure, Measure, SummaryMeasure, replication_labels
from analysis.errors import InputError, nearest
from analysis.notes import Note, Severity, Topic, as_note, warning
from analysis.numeric import Floats, check_share, check_warmup, row_means_and_errors, t_critical
from analysis.printing import counted

LONGEST_NAME = 120
NO_VALUE = "in which a part is missing or the formula has no value, as on dividing by zero"
_PRINTED_ROWS = 12
_PRINTED_NOTES = 5


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    measures: Mapping[str, Measure]
    factors: Mapping[str, float | str] = field(default_factory=dict)
    source: str = ""  # the name of the file that it came from
    # Scenarios with the same non-empty key are replications of one system, a file each.
    replication_set: str = ""
    # Known only for example models: measure name to its true mean.
    true_means: Mapping[str, float] = field(default_factory=dict)
    responses: tuple[str, ...] = ()  # what the modeller singled out, the primary one first
    # Only where the example or the file states it: a name cannot settle which way is better.
    larger_is_better: Mapping[str, bool] = field(default_factory=dict)
    partial: tuple[str, ...] = ()  # the labels of unfinished replications that the user kept
    # The experiment's stated purpose: a measure in `larger_is_better`, and limits on means.
    objective: str = ""
    at_least: Mapping[str, float] = field(default_factory=dict)
    at_most: Mapping[str, float] = field(default_factory=dict)
    model: str = ""  # set where one file holds several, whose scenarios are then no rivals
    seeded: bool = False  # in such scenarios, replications with one label ran on one seed
    formulas: Mapping[str, str] = field(default_factory=dict)  # of the measures made from others
    # Columns that hold one value here and are no factor, though another file may make them one.
    constants: Mapping[str, float | str] = field(default_factory=dict)

    def __getitem__(self, measure: str) -> Measure:
        if measure not in self.measures:
            raise InputError(f"{self.name} has no measure {measure!r}. See study.summary().")
        return self.measures[measure]

    def __repr__(self) -> str:
        names = [*map(repr, islice(self.measures, 5)), *["..."] * (len(self.measures) > 5)]
        parts = [replication_range([self]), f"measures {', '.join(names)}"]
        parts += [f"factors {dict(self.factors)}"] if self.factors else []
        return f"Scenario {self.name!r}: {'; '.join(filter(None, parts))}"


def replication_range(scenarios: Iterable[Scenario]) -> str:
    """Such as "8 to 10 replications", going by each one's first measures; "" for summaries."""
    counts = {
        max((len(replication_labels(m)) for m in islice(s.measures.values(), 20)), default=0)
        for s in scenarios
    } - {0}
    if not counts:
        return ""
    fewest = f"{min(counts):,} to " if len(counts) > 1 else ""
    return fewest + counted(max(counts), "replication")


@dataclass(frozen=True)
class Round:
    """What one extension brought."""

    number: int  # of the round; one that brought nothing new has that of the round before
    source: str
    counts: Mapping[str, tuple[int, int]]  # each scenario's replications, before and after
    repeats: int = 0  # replications that the study had already
    labels: Mapping[str, str] = field(default_factory=dict)  # given in place of the file's own
    changed: tuple[str, ...] = ()  # measures which suggest that the model has changed
    longer: tuple[str, ...] = ()  # scenarios in which a replication was run for longer

    @property
    def added(self) -> int:
        return sum(after - before for before, after in self.counts.values())


@dataclass(frozen=True, eq=False)
class Study:
    scenarios: tuple[Scenario, ...]
    notes: tuple[Note, ...] = ()
    doubts: tuple[Note, ...] = ()  # open guesses that the numbers depend on, each a question
    history: tuple[Round, ...] = ()  # one for each extension

    def __post_init__(self) -> None:
        for name, severity in (("notes", Severity.NOTE), ("doubts", Severity.QUESTION)):
            object.__setattr__(self, name, tuple(as_note(n, severity) for n in getattr(self, name)))

    def __getitem__(self, scenario: str) -> Scenario:
        for candidate in self.scenarios:
            if candidate.name == scenario:
                return candidate
        raise InputError(f"There is no scenario {scenario!r}. See study.summary().")

    @cached_property
    def measure_names(self) -> list[str]:
        return list(dict.fromkeys(name for each in self.scenarios for name in each.measures))

    def named(self, measure: str) -> str:
        """The name, if some scenario has such a measure."""
        if not any(measure in scenario.measures for scenario in self.scenarios):
            hint = nearest(str(measure), self.measure_names) or "The summary lists them."
            if any(measure in scenario.factors for scenario in self.scenarios):
                hint = f"It is a control: make a new measure whose formula is {quoted(measure)}."
            raise InputError(f"There is no measure {measure!r}. {hint}")
        return measure

    @property
    def models(self) -> dict[str, list[Scenario]]:
        """The scenarios of each system. Only those of one are compared, unless the user asks."""
        found = defaultdict(list)
        for scenario in self.scenarios:
            found[scenario.model].append(scenario)
        return dict(found)

    @property
    def shape(self) -> str:
        """Such as "3 scenarios × 20 replications × 2 measures"."""
        measures = len(self.measure_names)
        scenarios, runs = len(self.scenarios), replication_range(self.scenarios)
        parts = [counted(scenarios, "scenario"), runs, counted(measures, "measure")]
        return " × ".join(filter(None, parts))

    @property
    def rounds(self) -> int:
        """1, and one more for each extension that gave a scenario new or longer replications."""
        return self.history[-1].number if self.history else 1

    def extend(self, more: "Study") -> "Study":
        """A new study, with the replications and scenarios of another added.

        Scenarios match by their factor levels, or else by name. A replication that repeats one
        already there counts once, and fresh ones whose numbers are taken are numbered on.
        Formulas are worked out again. Signs that the model has changed go into `doubts`.

        Parameters
        ----------
        more : Study
            The further runs, as `read` gives them.

        Returns
        -------
        Study
            `InputError` is raised if the two share no measure, or state different units for one.

        Examples
        --------
        >>> def runs(*waits):
        ...     labels = tuple(str(k + 1) for k in range(len(waits)))
        ...     return Study((Scenario("Base", {"Wait": ReplicationMeasure(labels, waits)}),))
        >>> study = runs(4.21, 5.37).extend(runs(4.21, 5.37, 3.98))
        >>> study.shape, study.rounds
        ('1 scenario × 3 replications × 1 measure', 2)
        """
        from analysis.data.rounds.extending import extended  # which builds on this module

        if not isinstance(more, Study):
            raise InputError("A study is extended by another: study.extend(analysis.read(path)).")
        return extended(self, more)

    def derive(self, name: str, formula: str) -> "Study":
        """A new study, with the formula worked out within each replication that has its parts.

        A formula may end with the new measure's unit, as in "18 * Agents [dollars]".
        """
        if not isinstance(name, str) or not 0 < len(name.strip()) <= LONGEST_NAME:
            raise InputError(f"A new measure needs a name, of up to {LONGEST_NAME} characters.")
        known = dict.fromkeys(
            [*self.measure_names, *(f for s in self.scenarios for f in s.factors)]
        )
        if name in known:
            raise InputError(
                f"There is a measure or control called {name} already. Choose another."
            )
        tree, scenarios, lost = checked(formula, known), [], 0
        unit, never = split_unit(formula)[1], eventless(tree, self.scenarios)
        lacking: dict[str, str] = {}
        for scenario in self.scenarios:
            try:
                made = derived(
                    tree, scenario.measures, scenario.factors, unit, never[scenario.name]
                )
            except InputError as error:
                lacking[scenario.name] = str(error)
                scenarios.append(scenario)
                continue
            lost += made.left_out if isinstance(made, DerivedMeasure) else 0
            measures, formulas = (
                {**scenario.measures, name: made},
                {**scenario.formulas, name: formula},
            )
            scenarios.append(replace(scenario, measures=measures, formulas=formulas))
        notes = []
        for first, why in list(lacking.items())[:1]:
            more = f" and {counted(len(lacking) - 1, 'other')}" * (len(lacking) > 1)
            fault = f"{name} cannot be worked out for {first}{more}. {why}"
            notes.append(warning(fault, Topic.FORMULA, name))
        if notes and len(lacking) == len(self.scenarios):
            raise InputError(notes[0])
        if lost:
            loss = f"{name} leaves out {counted(lost, 'replication')}, {NO_VALUE}."
            notes.append(warning(loss, Topic.LOST_DATA, name))
        return replace(self, scenarios=tuple(scenarios), notes=(*self.notes, *notes))

    @property
    def formulas(self) -> dict[str, str]:
        return {name: text for each in self.scenarios for name, text in each.formulas.items()}

    def _printed(self) -> tuple[pd.DataFrame, list[str]]:
        """The first rows of the summary, and the lines that go below them."""
        first = (
            Scenario(s.name, {name: s.measures[name]})
            for s in self.scenarios
            for name in s.measures
        )
        table = Study(tuple(islice(first, _PRINTED_ROWS))).summary()
        unseen = sum(len(scenario.measures) for scenario in self.scenarios) - len(table)
        lines = [f"... and {counted(unseen, 'more row')} in .summary()"] if unseen else []
        lines += [f"Doubt: {getattr(doubt, 'with_answers', doubt)}" for doubt in self.doubts]
        lines += [f"Note: {note}" for note in self.notes[:_PRINTED_NOTES]]
        unseen = len(self.notes) - _PRINTED_NOTES
        return table, lines + [f"... and {unseen:,} more in .notes"] * (unseen > 0)

    def __repr__(self) -> str:
        table, lines = self._printed()
        rows = [table.to_string(index=False, float_format="{:.6g}".format)] if len(table) else []
        return "\n".join([f"Study: {self.shape}", *rows, *lines])

    def _repr_html_(self) -> str:
        table, lines = self._printed()
        rows = table.to_html(index=False, float_format="{:.6g}".format, escape=True)
        below = "".join(f'<p style="white-space: pre-wrap">{escape(line)}</p>' for line in lines)
        return f"<p><b>Study:</b> {self.shape}</p>{rows}{below}"

    def summary(self, level: float = 0.95, warmup: float = 0.0) -> pd.DataFrame:
        """A row for each scenario and measure: n replications, their mean and its half-width.

        `warmup` is in simulation time, or in observations for a measure without times.
        """
        check_share(level)
        check_warmup(warmup)
        entries = [(s.name, *item) for s in self.scenarios for item in s.measures.items()]
        figures = np.full((len(entries), 3), np.nan)
        # Measures of equal count go through together, since a study can have 200,000 of them.
        by_count: dict[int, dict[int, Floats]] = defaultdict(dict)
        for row, (_, _, measure) in enumerate(entries):
            if isinstance(measure, SummaryMeasure):
                figures[row] = measure.n or np.nan, measure.mean, measure.half_width_at(level)
            else:
                results = measure.replications(warmup)
                if len(results.values) == 1:
                    figures[row] = 1, results.values[0], results.arena_half_width_at(level)
                else:
                    by_count[len(results.values)][row] = results.values
        for count, rows in by_count.items():
            figures[list(rows), 0] = count
            if count:
                means, errors = row_means_and_errors(np.array(list(rows.values())))
                figures[list(rows), 1] = means
                figures[list(rows), 2] = t_critical(level, count - 1) * errors
        counts = figures[:, 0]
        return pd.DataFrame(
            {
                "scenario": [entry[0] for entry in entries],
                "measure": [entry[1] for entry in entries],
                "n": counts if np.isnan(counts).any() else counts.astype(int),
                "mean": figures[:, 1],
                "half_width": figures[:, 2],
            }
        )


def with_formulas(study: Study, formulas: Mapping[str, str]) -> Study:
    """One that does not suit the files is noted and kept, since its parts may come later."""
    for name, formula in formulas.items():
        try:
            study = study.derive(name, formula)
        except InputError as error:
            note = warning(f"{name} is not in use. {error}", Topic.FORMULA, name)
            study = replace(study, notes=(*study.notes, note))
    return study
