"""The Process Analyzer's grid, copied into a spreadsheet or the paste box."""

import re
from dataclasses import replace

from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.formats import scenario_grid
from analysis.readers.formats.arena.controls import as_factors
from analysis.readers.formats.scenario_grid import MEANS_ONLY, Row
from analysis.readers.source import Reading, Source, study_of

_PROPERTIES = ["name", "programfile", "reps"]
_VERSION = re.compile(r"^\d+ ?: ?")  # as in "29 : Model.p"


def _is_heading(row: Row) -> bool:
    keys = [names.key(cell) for cell in row[:8]]
    return any(keys[start : start + 3] == _PROPERTIES for start in range(6))


def recognises(source: Source) -> bool:
    return scenario_grid.is_in(source, _is_heading, "program")


def read(source: Source) -> Reading:
    grid = scenario_grid.read(source, _is_heading)
    if not grid.band("responses"):
        raise InputError(
            'This is the Process Analyzer\'s grid without the caption "Responses" above it, so '
            "controls cannot be told from results. Copy both rows of headings, or upload the .pan."
        )
    name, program, count = (grid.column(key) or 0 for key in _PROPERTIES)
    grid = grid.keeping(lambda row: row[program] and row[count].isdecimal())
    notes = [f"{MEANS_ONLY} For those, upload the .pan file.", *grid.notes]
    controls, responses = (grid.titled(grid.band(b), notes) for b in ("controls", "responses"))
    titles = names.distinct(title or "Scenario" for title in grid.cells(name))
    programs = dict(zip(titles, grid.cells(program), strict=True))
    found = grid.scenarios(titles, grid.cells(count), grid.levels(controls), responses, notes)
    models = [_VERSION.sub("", programs[scenario.name]) for scenario in found]
    factors = as_factors([scenario.factors for scenario in found], models, list(controls), notes)
    scenarios = [replace(s, factors=own) for s, own in zip(found, factors, strict=True)]
    return Reading(study_of(scenarios, notes), "ARENA Process Analyzer grid")
