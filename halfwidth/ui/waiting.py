"""Work whose data have gone. It waits for files of the same model, and applies to no others."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath

from analysis import ColumnMapping, Scenario
from analysis.data.clocks import conversion
from analysis.data.rounds.exports import mostly_shared
from analysis.readers.assembly.time_units import time_units
from analysis.saved.settings import (
    BASELINE,
    REAL_SYSTEM,
    TIMED_PERIOD,
    TIMED_WARMUP,
    UNTIMED_WARMUP,
    Settings,
    is_work,
    stored_number,
)
from analysis.saved.workspace import Workspace
from halfwidth import text

MOST_WAITING = 5
NAMING_A_SCENARIO = ("scenario", "first", "second", BASELINE, REAL_SYSTEM)


def layout(name: str, content: bytes | None) -> tuple[str, bytes]:
    """The same for two files with the same columns. A workbook's bytes do not show them."""
    start = (content or b"")[:2000]
    header = b"" if start.startswith((b"PK", b"PAR1")) else start.partition(b"\n")[0]
    return PurePath(name).suffix.casefold(), re.sub(rb"[\d.\s-]+", b"", header)


@dataclass(frozen=True)
class Roles:
    """What the user stated of one file's columns, and the measures that this gave."""

    file: str
    mapping: ColumnMapping
    measures: frozenset[str]
    layout: tuple[str, bytes]

    def suit(self, name: str, content: bytes) -> bool:
        return self.layout == layout(name, content)


def roles_in(workspace: Workspace) -> tuple[Roles, ...]:
    """Without what is true of one file alone."""
    stated = ((p, replace(p.mapping, end_time=None, copies=None)) for p in workspace.parts)
    return tuple(
        Roles(
            part.name,
            mapping,
            frozenset(part.reading.study.measure_names),
            layout(part.name, part.content),
        )
        for part, mapping in stated
        if replace(mapping, accepted=None).stated()
    )


@dataclass(frozen=True, eq=False)
class Waiting:
    measures: frozenset[str]
    workspace: Workspace  # with no files
    settings: Settings
    scenarios: Mapping[str, Scenario]  # as read, with no measures
    names: Mapping[str, str]  # as shown
    clock: str
    roles: tuple[Roles, ...]

    @classmethod
    def of(cls, workspace: Workspace, settings: Settings) -> "Waiting":
        return cls(
            frozenset(workspace.as_read.measure_names),
            replace(workspace, parts=()),
            settings,
            {key: replace(s, measures={}) for key, s in workspace.assembly.scenarios.items()},
            {key: scenario.name for key, scenario in workspace.scenarios.items()},
            clock_of(workspace),
            roles_in(workspace),
        )

    def fits(self, workspace: Workspace) -> bool:
        return mostly_shared(self.measures, workspace.as_read.measure_names)

    @property
    def contents(self) -> str:
        """Such as "a warm-up of 500 minutes, 2 formulas and your question"; "" if there is none."""
        stated, own = [name for name in self.settings if is_work(name)], self.workspace
        lengths = ((TIMED_WARMUP, self.clock), (UNTIMED_WARMUP, "observations"))
        items = [
            f"a warm-up of {text.with_unit(text.number(length, 6), unit)}"
            for name, unit in lengths
            if (length := stored_number(self.settings, name, 0))
        ]
        if own.formulas:
            items.append(text.counted(len(own.formulas), "formula"))
        if own.edits:
            items.append("the scenarios' names and levels")
        if self.roles:
            items.append("the columns' roles")
        if any(name not in dict(lengths) for name in stated):
            items.append("your questions and settings")
        return text.listed(items, 6) if items else ""

    def settings_for(self, workspace: Workspace) -> Settings:
        """Under the names that their scenarios have there, and on its clock."""
        now = {key: scenario.name for key, scenario in workspace.scenarios.items()}
        heirs = workspace.successors(self.scenarios)
        renames = {
            self.names[k]: now[heir] for k, heir in heirs.items() if self.names[k] != now[heir]
        }
        settings, moved = Settings(), Settings()
        for name, value in self.settings.items():
            old = next((old for old in renames if f"|{old}|" in name), None)
            if old is not None:
                moved[name.replace(f"|{old}|", f"|{renames[old]}|", 1)] = value
            elif name in NAMING_A_SCENARIO and isinstance(value, str):
                settings[name] = renames.get(value, value)
            else:
                settings[name] = value
        clock = clock_of(workspace)
        for name in (TIMED_WARMUP, TIMED_PERIOD):
            if self.clock and clock and clock != self.clock and name in settings:
                settings[name] = stored_number(settings, name, 0) * conversion(self.clock, clock)
        return settings | moved

    def joined_to(self, workspace: Workspace) -> Workspace:
        """Where both have a formula or an edit, the workspace's own wins."""
        own = self.workspace
        return replace(
            workspace,
            edits={**own.edits, **workspace.edits},
            summary_replications=workspace.summary_replications or own.summary_replications,
            formulas={**workspace.formulas, **own.formulas, **workspace.formulas},
            summary_level=workspace.summary_level or own.summary_level,
        ).following(self.scenarios)


def clock_of(workspace: Workspace) -> str:
    """The first file sets the unit in which a warm-up is counted."""
    return next(iter(time_units(workspace.study.scenarios)), "")
