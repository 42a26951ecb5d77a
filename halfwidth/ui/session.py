"""One tab's data and settings. store.py keeps them from one connection to the next."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

import streamlit as st

import analysis
from analysis import ColumnMapping, InputError, saved
from analysis.data.clocks import conversion
from analysis.models import EXAMPLES
from analysis.readers import Reading, read_file
from analysis.readers.assembly.time_units import time_units
from analysis.readers.formats.simio.garbled_names import mended
from analysis.saved.settings import BASELINE, REAL_SYSTEM, TIMED_WARMUP, Settings, stored_number
from analysis.saved.workspace import Part, Workspace
from halfwidth.finding import Section
from halfwidth.keeping import MEGABYTES
from halfwidth.memo import Memo
from halfwidth.ui.frames import Stage
from halfwidth.view import View

NAMING_A_SCENARIO = ("scenario", "first", "second", BASELINE, REAL_SYSTEM)
KEPT_WITH_NEW_DATA = ("level", "class_", "typed_")
NOT_KEPT = (
    "The server has no room to keep this file for choosing its columns. For that, upload it again "
    f"later, or start Halfwidth with a larger {MEGABYTES}."
)


class NoRoomError(InputError):
    """The server's memory is taken. Nothing is wrong with the data."""


@dataclass(frozen=True)
class Refusal:
    """A file that could not be read, or not with the mapping that the user last tried."""

    message: str
    content: bytes
    mapping: ColumnMapping = field(default_factory=ColumnMapping)


@dataclass
class Session:
    workspace: Workspace = field(default_factory=Workspace)
    settings: Settings = field(default_factory=dict)
    refusals: dict[str, Refusal] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo)
    clearings: int = 0
    problem: str = ""  # why the last edit was not made
    opened: dict[str, Any] = field(default_factory=dict)  # each page's open tab, and its folds
    stages: dict[int, Stage] = field(default_factory=dict)  # the analyses on show
    # The store's hooks: one may raise NoRoomError, one may release refused files, and one notes a
    # sign of life.
    admit: Callable[[Workspace], None] = lambda workspace: None
    admit_refused: Callable[[], None] = lambda: None
    touch: Callable[[], None] = lambda: None

    def copy(self) -> "Session":
        return Session(
            self.workspace,
            deepcopy(self.settings),
            dict(self.refusals),
            problem=self.problem,
            opened=dict(self.opened),
        )

    def clear(self) -> None:
        """In place, since widgets' callbacks hold on to this object and its dictionaries."""
        self.workspace, self.memo, self.stages = Workspace(), Memo(), {}
        self.clearings += 1
        for held in (self.settings, self.refusals, self.opened):
            held.clear()

    def view(self) -> View:
        return View(self.workspace.study, self.settings, self.memo)

    def stage(self, number: int, section: Section) -> Stage:
        """The same one from run to run, so that a drag outlives a run that ends during it."""
        if number not in self.stages or self.stages[number].section != section:
            self.stages[number] = Stage(section, self.view())
        return self.stages[number]

    @property
    def example(self) -> Part | None:
        return next((part for part in self.workspace.parts if part.example), None)

    @property
    def has_files(self) -> bool:
        return any(not part.example for part in self.workspace.parts)

    def part(self, name: str) -> Part | None:
        return next((part for part in self.workspace.parts if part.name == name), None)

    def _adopt(self, workspace: Workspace) -> None:
        _ = workspace.study  # raises before anything is lost, if the scenarios cannot be merged
        self.admit(workspace)
        self.workspace, self.memo, self.stages = workspace, Memo(), {}

    def _forget_settings(self) -> None:
        """One model's warm-up must not slip into another's numbers."""
        for name in [name for name in self.settings if not name.startswith(KEPT_WITH_NEW_DATA)]:
            del self.settings[name]

    def change(self, workspace: Workspace) -> None:
        before = self.workspace.scenarios
        try:
            self._adopt(workspace)
        except InputError as error:
            self.problem = str(error)
            return
        for key, scenario in workspace.scenarios.items():
            if key in before and before[key].name != scenario.name:
                self._follow_rename(before[key].name, scenario.name)

    def _follow_rename(self, old: str, new: str) -> None:
        for name, value in list(self.settings.items()):
            if f"|{old}|" in name:
                self.settings[name.replace(f"|{old}|", f"|{new}|")] = self.settings.pop(name)
            elif name in NAMING_A_SCENARIO and value == old:
                self.settings[name] = new

    def remove(self, *names: str) -> None:
        for name in names:
            self.refusals.pop(name, None)
        before = time_units(self.workspace.study.scenarios)
        self.change(self.workspace.without(*names))
        after = time_units(self.workspace.study.scenarios)
        for name in (TIMED_WARMUP, "period"):
            if before and after and name in self.settings:  # the first file sets the clock
                length = stored_number(self.settings, name, 0.0)
                self.settings[name] = length * conversion(before[0], after[0])
        if not self.workspace.parts:
            self._forget_settings()

    def dismiss_refusals(self) -> None:
        self.refusals.clear()

    @property
    def refused_files(self) -> dict[str, Refusal]:
        """The refusals that hold a file which is in no part, and so take memory of their own."""
        loaded = {id(part.content) for part in self.workspace.parts}
        refusals = dict(self.refusals)  # the store asks from another thread
        return {n: r for n, r in refusals.items() if r.content and id(r.content) not in loaded}

    def release_refused(self, name: str) -> None:
        """The reason for the refusal stays on show."""
        if refusal := self.refusals.get(name):
            self.refusals[name] = Refusal(f"{refusal.message} {NOT_KEPT}", b"")
            self.memo.clear()  # which holds its preview

    def add_files(self, files: list[tuple[str, bytes]]) -> None:
        """Each file stands or falls alone."""
        self.refusals.clear()
        parts: dict[str, Part] = {}
        for name, content in sorted(files, key=lambda file: not saved.is_saved(file[1])):
            try:
                if saved.is_saved(content):
                    self._open_saved(name, content)
                elif name := self._free_name(name, content, parts):
                    parts[name] = Part(name, read_file(name, content), content)
            except InputError as error:
                self.refusals[name] = Refusal(str(error), content)
        try:
            self._add(*parts.values())
        except NoRoomError as error:
            self.problem = str(error)
        except InputError:  # some file does not fit with the others: find which
            for part in parts.values():
                self.read_again(part.name, part.content or b"", ColumnMapping())
        self.admit_refused()

    def _free_name(self, name: str, content: bytes, pending: Mapping[str, Part]) -> str:
        """Every ARENA folder has a Model1.out. "" if this very file is loaded already."""
        path, candidate, copies = PurePath(name), name, 1
        while taken := pending.get(candidate) or self.part(candidate):
            if taken.content == content:
                return ""
            copies += 1
            candidate = f"{path.stem} ({copies}){path.suffix}"
        return candidate

    def _add(self, *parts: Part) -> None:
        """The user's own data take the place of an example."""
        if not parts:
            return
        first_files, example = not self.has_files, self.example
        kept = self.workspace.without(example.name) if example else self.workspace
        self._adopt(kept.with_parts(*parts))
        if first_files:
            self._forget_settings()

    def read_again(
        self, name: str, content: bytes, mapping: ColumnMapping, keep_partial: bool = False
    ) -> None:
        """The files of a ..._Rep<N> set share one mapping. If it fails, the old readings stay."""
        files = {name: content} | {p.name: p.content for p in self._set_of(name) if p.content}
        before = self.workspace.study
        try:
            self._add(
                *(
                    Part(n, read_file(n, c, mapping, keep_partial), c, mapping, keep_partial)
                    for n, c in files.items()
                )
            )
            self.refusals.pop(name, None)
            self.settings.update(mended(self.settings, before, self.workspace.study))
        except InputError as error:
            self.refusals[name] = Refusal(str(error), content, mapping)
            self.admit_refused()

    def _set_of(self, name: str) -> list[Part]:
        sets = {p.name: p.reading.study.scenarios[0].replication_set for p in self.workspace.parts}
        return [p for p in self.workspace.parts if sets[p.name] and sets[p.name] == sets.get(name)]

    def _open_saved(self, name: str, content: bytes) -> None:
        opened, settings = saved.load(name, content)
        if self.has_files:
            for part in opened.parts:
                if (taken := self.part(part.name)) and taken.content != part.content:
                    raise InputError(
                        f"{name} holds a file called {part.name}, and another of that name is "
                        "loaded. Remove that one, then open the study again."
                    )
            mine = [
                p
                for p in self.workspace.parts
                if not p.example and p.name not in {q.name for q in opened.parts}
            ]
            edits = {**self.workspace.edits, **opened.edits}
            opened = replace(opened, parts=(*opened.parts, *mine), edits=edits)
        self._adopt(opened)
        self.settings.clear()
        self.settings.update(settings)

    def load_example(self, key: str, given: Mapping[str, object]) -> None:
        about, previous = EXAMPLES[key], self.example
        parameters = about.bounded(given)
        reading = Reading(
            analysis.example(key, **parameters), "Example", ColumnMapping(), (), False
        )
        part = Part(about.title, reading, example=key, parameters=parameters)
        same_model = previous is not None and previous.example == key
        kept = (
            self.workspace.without(previous.name) if previous and not same_model else self.workspace
        )
        self.change(kept.with_parts(part))
        if same_model or self.example is not part:
            return
        if not self.has_files:
            self._forget_settings()
        self.settings["scenario"] = reading.study.scenarios[0].name


def current() -> Session:
    """visit.start has put it there."""
    state: Session = st.session_state["session"]
    state.touch()
    return state
