"""Simio's Design grid as it is copied from the screen: whole, or for its levels alone."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers import names
from analysis.readers.formats import scenario_grid
from analysis.readers.formats.scenario_grid import MEANS_ONLY, Grid, Levels, Row
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.wording import listed, quoted

_SHOWN = ["name", "status", "required", "completed"]
_NAME = {"name", "instancename", *names.SCENARIO}
_BOOKKEEPING = names.vocabulary(
    "active status statuswrapper required completed replications replicationsrequired "
    "replicationscompleted s programfile reps numreps"
)
_EXPORTED = re.compile(r"(.+?)[_ ]*Experiment[_ ]?(Control|Response)", re.IGNORECASE)
_HOW = "Copy the rows with their header, so that each starts with its scenario's name."


def _is_shown_heading(row: Row) -> bool:
    keys = [names.key(cell) for cell in row[:8]]
    return any(keys[start : start + 4] == _SHOWN for start in range(5))


def recognises(source: Source) -> bool:
    return scenario_grid.is_in(source, _is_shown_heading, "required")


def read(source: Source) -> Reading:
    grid = scenario_grid.read(source, _is_shown_heading)
    if not grid.band("responses"):
        raise InputError(
            'This is Simio\'s grid without the caption "Responses" above it, so controls cannot '
            "be told from results. Upload the .spfx project, then paste this on the Scenarios tab."
        )
    name, status, _, count = (grid.column(key) or 0 for key in _SHOWN)
    grid = grid.keeping(lambda row: row[name] and row[status] and row[count])
    notes = [f"{MEANS_ONLY} For those, upload the .spfx project.", *grid.notes]
    controls, responses = (grid.titled(grid.band(b), notes) for b in ("controls", "responses"))
    levels = grid.levels(controls)
    found = grid.scenarios(grid.cells(name), grid.cells(count), levels, responses, notes)
    return Reading(study_of(found, notes), "Simio design grid")


@dataclass(frozen=True)
class PastedLevels:
    levels: dict[int, Levels]  # by the scenario's place among those given
    notes: tuple[str, ...]  # what was taken, then what was not


def pasted_levels(text: str, scenarios: Sequence[Scenario]) -> PastedLevels:
    """The levels in a grid that has a header, and a row for some or all of the scenarios."""
    grid = scenario_grid.of_text(text.strip("\r\n") + "\n", _names_scenarios)
    if not grid:
        raise InputError(f'No header with a column "Name" or "Scenario" was found. {_HOW}')
    places = _places(scenarios)
    columns = [i for i, cell in enumerate(grid.heading) if names.key(cell) in _NAME]
    column = max(columns, key=lambda i: sum(bool(_matches(c, places)) for c in grid.cells(i)))
    notes = list(grid.notes)
    measures = {names.key(name) for scenario in scenarios for name in scenario.responses}
    measures |= {names.key(name) for scenario in scenarios[:1] for name in scenario.measures}
    controls = _controls(grid, columns, measures, notes)
    if not controls:
        raise InputError(f"There is no column of levels beside the names. {_HOW}")
    found: dict[int, Levels] = {}
    unknown, unclear = list[str](), list[str]()
    for name, levels in zip(grid.cells(column), grid.levels(controls), strict=True):
        matches = _matches(name, places)
        if len(matches) != 1:
            (unclear if matches else unknown).append(name)
        elif found.setdefault(matches[0], levels) != levels:
            raise InputError(f"{quoted(name)} has two rows, with different levels. Delete one.")
    if unclear:
        notes.append(
            f"Skipped {listed(unclear, 3)}, which could mean several scenarios. Give the names "
            f"as they are here, such as {quoted(scenarios[_matches(unclear[0], places)[0]].name)}."
        )
    if not found:
        here = listed((scenario.name for scenario in scenarios), 3)
        raise InputError(notes[-1] if unclear else f"No row is named like {here}. {_HOW}")
    if unknown := list(filter(None, unknown)):
        notes.append(f"Skipped {listed(unknown, 3)}: no scenario has that name.")
    if absent := [s.name for place, s in enumerate(scenarios) if place not in found]:
        notes.append(f"There was no row for {listed(absent, 3)}.")
    taken = f"Took the levels of {listed(controls, 8)} for {counted(len(found), 'scenario')}."
    return PastedLevels(found, (taken, *notes))


def _names_scenarios(row: Row) -> bool:
    """A heading, and not the captions above it, which also start with "Scenario"."""
    keys = {names.key(cell) for cell in row}
    is_captions = keys <= {"", "scenario", "replications", "controls", "responses"}
    return bool(keys & _NAME) and not is_captions


def _controls(
    grid: Grid, labels: Collection[int], measures: Collection[str], notes: list[str]
) -> dict[str, int]:
    roles = {i: m for i, cell in enumerate(grid.heading) if (m := _EXPORTED.fullmatch(cell))}
    if roles:
        return {m[1]: i for i, m in roles.items() if m[2].casefold() == "control"}
    if banded := grid.band("controls"):
        return grid.titled(banded, notes)
    keys = {i: names.key(cell) for i, cell in enumerate(grid.heading) if cell and i not in labels}
    others = (i for i, key in keys.items() if key not in _BOOKKEEPING and key not in measures)
    return grid.titled((i for i in others if any(grid.cells(i))), notes)


def _loose(name: str) -> str:
    """Excel makes 1 of OptQuest's "001"."""
    return (name.lstrip("0") or "0") if name.isdecimal() else name.casefold().replace(" ", "")


def _places(scenarios: Sequence[Scenario]) -> list[dict[str, list[int]]]:
    """By exact name, by loose name, and without the experiment or file that was added to it."""
    found: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
    for place, scenario in enumerate(scenarios):
        bare = re.sub(r" \([^()]*\)$", "", scenario.name.rpartition(": ")[2])
        for own, key in zip(
            found, (scenario.name, _loose(scenario.name), _loose(bare)), strict=True
        ):
            own[key].append(place)
    return found


def _matches(name: str, places: Sequence[dict[str, list[int]]]) -> list[int]:
    exact, loose, bare = places
    return exact.get(name) or loose.get(_loose(name)) or bare.get(_loose(name), [])
