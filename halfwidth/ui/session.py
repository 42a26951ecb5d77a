"""One tab's data and settings. store.py keeps them from one connection to the next."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import streamlit as st

import analysis
from analysis import ColumnMapping, InputError, SeriesMeasure, saved
from analysis.data.rounds.exports import mostly_shared
from analysis.models import EXAMPLES
from analysis.readers import Reading, read_file
from analysis.readers.formats.simio.garbled_names import mended
from analysis.saved.guessing import first_name
from analysis.saved.parts import Arrival, Relation
from analysis.saved.settings import Settings, is_work, stored_number, with_measure_renamed
from analysis.saved.workspace import Part, Workspace
from halfwidth.finding import Section
from halfwidth.keeping import MEGABYTES
from halfwidth.memo import Memo
from halfwidth.ui.frames import Stage
from halfwidth.ui.history import History
from halfwidth.ui.opening import beside, free_name
from halfwidth.ui.waiting import MOST_WAITING, Waiting, layout, roles_in
from halfwidth.view import View, warmup_setting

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
    news: list[str] = field(default_factory=list)  # what the last step did, to be said once
    waiting: tuple[Waiting, ...] = ()
    history: History = field(default_factory=History)
    # The store's hooks: one may raise NoRoomError, two may release refused files or the
    # oldest steps, and one notes a sign of life.
    admit: Callable[[Workspace], None] = lambda workspace: None
    admit_refused: Callable[[], None] = lambda: None
    admit_history: Callable[[], None] = lambda: None
    touch: Callable[[], None] = lambda: None

    def copy(self) -> "Session":
        return Session(
            self.workspace,
            deepcopy(self.settings),
            dict(self.refusals),
            problem=self.problem,
            opened=dict(self.opened),
            waiting=self.waiting,
            history=History(self.history.present, list(self.history.past)),
        )

    def clear(self) -> None:
        """In place, since widgets' callbacks hold on to this object and its dictionaries."""
        self.record()
        self.workspace, self.memo, self.stages, self.waiting = Workspace(), Memo(), {}, ()
        self.clearings += 1
        for held in (self.settings, self.refusals, self.opened):
            held.clear()

    def erase(self) -> None:
        """Clears the study beyond Undo."""
        self.clear()
        self.history = History()

    def record(self) -> None:
        """Whatever has changed since the last call becomes one step."""
        if self.history.record(self.workspace, self.settings, self.waiting):
            self.admit_history()

    def undo(self, back: bool = True) -> None:
        """Or redo. The user goes on looking at the same things, as far as they are there."""
        self.record()
        if not (step := self.history.move(back)):
            self.news.append(f"There is nothing to {'undo' if back else 'redo'}.")
            return
        state = self.history.present
        try:
            if state.differs_in_data(self.workspace):
                self._take(replace(state.workspace))
        except InputError as error:
            self.history.move(not back)
            self.problem = str(error)
            return
        looks = {name: value for name, value in self.settings.items() if not is_work(name)}
        self._set(deepcopy(state.settings) | looks)
        self.waiting = state.waiting
        self.refusals.clear()
        self.news.append(f"{'Undid' if back else 'Redid'} {step}.")

    def redo(self) -> None:
        self.undo(back=False)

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

    def _take(self, workspace: Workspace) -> None:
        _ = workspace.study  # raises before anything is lost, if the scenarios cannot be merged
        self.admit(workspace)
        self.workspace, self.memo, self.stages = workspace, Memo(), {}

    def _set(self, settings: Settings) -> None:
        """Never empty in between, since a download may be copying them on another thread."""
        self.settings.update(settings)
        for name in self.settings.keys() - settings.keys():
            del self.settings[name]

    def _adopt(self, workspace: Workspace) -> None:
        """The settings follow their scenarios and their clock."""
        before = Waiting.of(self.workspace, dict(self.settings))
        self._take(workspace)
        self._set(before.settings_for(workspace))

    def _start_again(self, *parts: Part) -> None:
        """With other files, or none. One model's warm-up must not slip into another's numbers."""
        kept = {n: value for n, value in self.settings.items() if n.startswith(KEPT_WITH_NEW_DATA)}
        own = {name: value for name, value in self.settings.items() if name not in kept}
        before, had_files = Waiting.of(self.workspace.without_counts(), own), self.has_files
        self._take(Workspace().receiving(*parts))
        self._set(kept)
        if had_files and before.contents:
            self.waiting = (before, *self.waiting)[:MOST_WAITING]

    def _resume_work(self) -> None:
        for waiting in self.waiting:
            with suppress(InputError):  # it goes on waiting
                if waiting.fits(self.workspace):
                    self._adopt(waiting.joined_to(self.workspace))
                    self._set(waiting.settings_for(self.workspace) | self.settings)
                    self.waiting = tuple(other for other in self.waiting if other is not waiting)
                    self.news.append(f"Your earlier work applies again: {waiting.contents}.")

    def change(self, workspace: Workspace) -> None:
        try:
            self._adopt(workspace)
        except InputError as error:
            self.problem = str(error)

    def follow_measure(self, old: str, new: str) -> None:
        """The questions and settings take its new name."""
        self._set(with_measure_renamed(self.settings, old, new, self.workspace.study.measure_names))

    def relate(self, names: Iterable[str], relation: Relation, target: str | None = None) -> None:
        """Answers the question about these files."""
        try:
            for name in filter(self.part, names):
                self._adopt(self.workspace.relating(name, relation, target))
        except InputError as error:
            self.problem = str(error)

    def remove(self, *names: str) -> None:
        for name in names:
            self.refusals.pop(name, None)
        rest = [part for part in self.workspace.parts if part.name not in names]
        try:
            if any(not part.example for part in rest):
                self._adopt(self.workspace.without(*names))
            else:
                self._start_again(*rest)
        except InputError as error:
            self.problem = str(error)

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
                elif twin := self._twin(name, content, parts):
                    self.news.append(f"{twin} is loaded already, so nothing was added.")
                else:
                    name = free_name(name, {*parts, *(part.name for part in self.workspace.parts)})
                    parts[name] = self._read(name, content)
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

    def _twin(self, name: str, content: bytes, pending: Mapping[str, Part]) -> str:
        """The name under which this very file is loaded, if it is."""
        parts = (*self.workspace.parts, *pending.values())
        same = (part.name for part in parts if part.content == content)
        return next((other for other in same if first_name(other) == first_name(name)), "")

    def _read(self, name: str, content: bytes) -> Part:
        """The next round has the same columns, so the roles that the user stated still hold."""
        known = [*reversed(roles_in(self.workspace)), *(r for w in self.waiting for r in w.roles)]
        for roles in [r for r in known if r.suit(name, content)][:1]:
            with suppress(InputError):
                reading = read_file(name, content, roles.mapping)
                if mostly_shared(roles.measures, reading.study.measure_names):
                    self.news.append(f"{name} was read with the roles of {roles.file}.")
                    return Part(name, reading, content, roles.mapping)
        return Part(name, read_file(name, content), content)

    def _add(self, *parts: Part) -> None:
        """The user's own data take the place of an example."""
        if not parts:
            return
        if self.part(parts[0].name):  # read again
            self._adopt(self.workspace.with_parts(*parts))
        elif self.has_files:
            example = [self.example.name] if self.example else []
            self._adopt(self.workspace.without(*example).receiving(*parts))
            self._say_if_warmup_applies(parts)
        else:
            self._start_again(*parts)
        self._resume_work()

    def _say_if_warmup_applies(self, parts: Iterable[Part]) -> None:
        names = {part.name for part in parts}
        placed = (part for part in self.workspace.parts if part.name in names)
        apart = (part for part in placed if part.arrival.relation is Relation.APART)
        scenarios = (scenario for part in apart for scenario in part.reading.study.scenarios)
        firsts = (m for scenario in scenarios for m in islice(scenario.measures.values(), 20))
        settings = {warmup_setting(m) for m in firsts if isinstance(m, SeriesMeasure)}
        if length := max((stored_number(self.settings, name, 0) for name in settings), default=0):
            self.news.append(f"Your warm-up of {length:,g} is deleted from every file.")

    def read_again(
        self, name: str, content: bytes, mapping: ColumnMapping, keep_partial: bool = False
    ) -> None:
        """A ..._Rep<N> set shares one mapping, as do rounds. If it fails, the old readings stay."""
        files = {name: content} | {
            p.name: p.content for p in self._set_of(name, mapping) if p.content
        }
        before, arrivals = self.workspace.study, {p.name: p.arrival for p in self.workspace.parts}
        try:
            readings = {n: read_file(n, c, mapping, keep_partial) for n, c in files.items()}
            self._add(
                *(
                    Part(
                        n, readings[n], c, mapping, keep_partial, arrival=arrivals.get(n, Arrival())
                    )
                    for n, c in files.items()
                )
            )
            self.refusals.pop(name, None)
            self.settings.update(mended(self.settings, before, self.workspace.study))
        except InputError as error:
            self.refusals[name] = Refusal(str(error), content, mapping)
            self.admit_refused()

    def _set_of(self, name: str, mapping: ColumnMapping) -> list[Part]:
        parts, own = self.workspace.parts, self.part(name)
        sets = {part.name: part.reading.study.scenarios[0].replication_set for part in parts}
        if sets.get(name) or own is None or mapping.end_time or mapping.copies:
            return [part for part in parts if sets[part.name] and sets[part.name] == sets.get(name)]
        tied = {file for files in self.workspace.assembly.files if name in files for file in files}
        same = (part for part in parts if part.name in tied and part.mapping == own.mapping)
        return [
            part for part in same if layout(part.name, part.content) == layout(name, own.content)
        ]

    def _open_saved(self, name: str, content: bytes) -> None:
        workspace, settings = saved.load(name, content)
        if had_files := self.has_files:
            workspace, settings, overruled = beside(
                self.workspace, dict(self.settings), workspace, settings
            )
        self._take(workspace)
        self._set(settings)
        if had_files:
            self.news.append(f"Opened {name}. Your files and your work are still here.")
            if overruled:
                self.news.append("Where both had a setting or a formula, the saved one is in use.")
            self._say_if_warmup_applies(workspace.parts)

    def load_example(self, key: str, given: Mapping[str, object]) -> None:
        about, previous = EXAMPLES[key], self.example
        parameters = about.bounded(given)
        reading = Reading(
            analysis.example(key, **parameters), "Example", ColumnMapping(), (), False
        )
        part = Part(about.title, reading, example=key, parameters=parameters)
        if previous and previous.example == key:
            self.change(self.workspace.with_parts(part))
            return
        try:
            if self.has_files:
                self._adopt(
                    self.workspace.without(*[p.name for p in [previous] if p]).with_parts(part)
                )
            else:
                self._start_again(part)
        except InputError as error:
            self.problem = str(error)
            return
        self.settings["scenario"] = reading.study.scenarios[0].name


def current() -> Session:
    """visit.start has put it there."""
    state: Session = st.session_state["session"]
    state.touch()
    state.record()
    return state
