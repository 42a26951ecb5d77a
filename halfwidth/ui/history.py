"""Undo for the whole study. Any change to the data or the work is a step, whatever made it."""

from copy import deepcopy
from dataclasses import dataclass, field, replace

from analysis.saved.settings import Settings, is_work
from analysis.saved.workspace import Part, Workspace
from halfwidth import text
from halfwidth.ui.waiting import Waiting

MOST_STEPS = 50


def work_in(settings: Settings) -> Settings:
    return {name: value for name, value in dict(settings).items() if is_work(name)}


@dataclass(frozen=True, eq=False)
class Snapshot:
    workspace: Workspace = field(default_factory=Workspace)
    settings: Settings = field(default_factory=dict)
    waiting: tuple[Waiting, ...] = ()

    @classmethod
    def of(
        cls, workspace: Workspace, settings: Settings, waiting: tuple[Waiting, ...]
    ) -> "Snapshot":
        # A copy of the workspace shares its files, but not the study that was built from them.
        return cls(replace(workspace), deepcopy(dict(settings)), waiting)

    def differs_in_data(self, workspace: Workspace) -> bool:
        return bool(self.change_to(workspace, self.settings))

    def change_to(self, workspace: Workspace, settings: Settings) -> str:
        """The step from here to there, in a few words; "" if there is none."""
        before, after = ({part.name: part for part in w.parts} for w in (self.workspace, workspace))
        for verb, names in (
            ("adding", [name for name in after if name not in before]),
            ("removing", [name for name in before if name not in after]),
            ("the change to", [n for n, part in after.items() if before.get(n) is not part]),
        ):
            if names:
                return f"{verb} {text.listed(names, 2)}"
        if self.workspace.formulas != workspace.formulas:
            return "the change to the formulas"
        if _scenario_work(self.workspace) != _scenario_work(workspace):
            return "the change to the scenarios"
        return "the change to a setting" if work_in(self.settings) != work_in(settings) else ""


def _scenario_work(workspace: Workspace) -> object:
    return workspace.edits, workspace.summary_replications, workspace.summary_level


@dataclass
class History:
    """Each step is the state to return to, and what it would undo or redo."""

    present: Snapshot = field(default_factory=Snapshot)
    past: list[tuple[Snapshot, str]] = field(default_factory=list)
    future: list[tuple[Snapshot, str]] = field(default_factory=list)

    def record(
        self, workspace: Workspace, settings: Settings, waiting: tuple[Waiting, ...]
    ) -> bool:
        """Whether there was a step."""
        if step := self.present.change_to(workspace, settings):
            self.past, self.future = [*self.past, (self.present, step)][-MOST_STEPS:], []
        if step or settings != self.present.settings:
            self.present = Snapshot.of(workspace, settings, waiting)
        return bool(step)

    def move(self, back: bool) -> str:
        """Says what was undone or redone; "" if there was nothing."""
        source, sink = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            return ""
        state, step = source.pop()
        sink.append((self.present, step))
        self.present = state
        return step

    @property
    def parts(self) -> set[Part]:
        steps = [*self.past, *self.future]
        return {part for state, _ in steps for part in state.workspace.parts}

    def forget_oldest(self) -> None:
        del (self.past or self.future)[:1]
