"""OptQuestSolutions.csv: each design that OptQuest tried, with its controls and mean results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.data.measures import SummaryMeasure
from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.formats import scenario_grid
from analysis.readers.formats.scenario_grid import MEANS_ONLY, Grid, Row
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.wording import quoted

_FEASIBLE = "Feasible"
_NOTE = (
    f"{MEANS_ONLY} The best of many noisy means flatters its design: run the leading few in the "
    "Process Analyzer, and upload the .pan file."
)


@dataclass(frozen=True)
class _Trial:
    iteration: int
    is_new_best: bool
    feasibility: str
    objective: float


def _is_heading(row: Row) -> bool:
    keys = [names.key(cell) for cell in row[:6]]
    return keys[:2] == ["newbest", "iteration"] and "objective" in keys


def recognises(source: Source) -> bool:
    return scenario_grid.is_in(source, _is_heading, "iteration")


def read(source: Source) -> Reading:
    grid = scenario_grid.read(source, _is_heading)
    ranges = next((row for row in grid.rows if row[0].startswith("#")), None)
    if not ranges:
        raise InputError(
            "This list of OptQuest's solutions lacks the row of ranges below its heading, so "
            "controls cannot be told from results. Upload the file as OptQuest wrote it."
        )
    grid = replace(grid, rows=[row for row in grid.rows if row is not ranges])
    grid = grid.keeping(lambda row: row[1].isdecimal() and len(row[1]) < 10)
    notes = [_NOTE, *grid.notes]
    first = grid.column("objective") or 0
    named = [column for column in range(first, len(grid.heading)) if grid.heading[column]]
    controls = grid.titled((c for c in named[1:] if ranges[c]), notes)
    responses = grid.titled((c for c in named if c not in controls.values()), notes)
    objective = next(iter(responses))
    titles = names.distinct(f"Iteration {cell}" for cell in grid.cells(1))
    found = grid.scenarios(titles, grid.cells(None), grid.levels(controls), responses, notes)
    trials = _trials(grid, titles, first)
    leaders = sorted((t for t in trials.values() if t.is_new_best), key=lambda t: t.iteration)
    if leaders and len({trial.feasibility for trial in trials.values()}) > 1:
        found = _with_feasibility(found, trials, leaders[-1].feasibility, notes)
    way = _larger_is_better(list(trials.values()), leaders)
    if way is None:
        notes.append("Its marks do not show whether the objective was minimised or maximised.")
    else:
        verb = "maximised" if way else "minimised"
        notes.insert(1, f'The "New best" marks show that {quoted(objective)} was {verb}.')
        found = [replace(s, larger_is_better={objective: way}, objective=objective) for s in found]
    return Reading(study_of(found, notes), "OptQuest solutions")


def _trials(grid: Grid, titles: Sequence[str], objective: int) -> dict[str, _Trial]:
    feasibilities = grid.cells(grid.column("feasible"))
    return {
        title: _Trial(int(row[1]), bool(row[0]), feasibility, grid.number(row[objective]))
        for title, row, feasibility in zip(titles, grid.rows, feasibilities, strict=True)
    }


def _larger_is_better(trials: Sequence[_Trial], leaders: Sequence[_Trial]) -> bool | None:
    """The one direction in which the marked designs, and only they, beat all that came before."""
    # With rows deleted, a lone mark may have lost the designs that beat it.
    is_whole = sorted(trial.iteration for trial in trials) == list(range(1, len(trials) + 1))
    if len(leaders) < (1 if is_whole else 2):
        return None
    rivals = [trial for trial in trials if trial.feasibility == leaders[-1].feasibility]
    rivals.sort(key=lambda trial: trial.iteration)
    fitting = [sign > 0 for sign in (1, -1) if _fits(rivals, sign)]
    return fitting[0] if len(fitting) == 1 else None


def _fits(trials: Sequence[_Trial], sign: int) -> bool:
    best = None
    for trial in trials:
        gain = 0 if best is None else sign * (trial.objective - best)
        if gain < 0 if trial.is_new_best else gain > 0:
            return False
        best = trial.objective if trial.is_new_best else best
    return True


def _with_feasibility(
    scenarios: Sequence[Scenario], trials: dict[str, _Trial], good: str, notes: list[str]
) -> list[Scenario]:
    """The constraints are not in the file. Its last best design shows how a feasible one reads."""
    kept = [trials[scenario.name].feasibility == good for scenario in scenarios]
    notes.append(
        f"OptQuest's constraints rule out {counted(kept.count(False), 'design')}. The measure "
        f"{quoted(_FEASIBLE)} is 0 for those, and has a limit of at least 1."
    )
    return [
        replace(
            scenario,
            measures={**scenario.measures, _FEASIBLE: SummaryMeasure(float(is_kept), 0.0)},
            at_least={_FEASIBLE: 1.0},
        )
        for scenario, is_kept in zip(scenarios, kept, strict=True)
    ]
