"""What an analysis has to say. Pages, the report and the workbook all show the same finding."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import pandas as pd

from halfwidth.charts.chart import Chart

if TYPE_CHECKING:
    from halfwidth.ask import Ask
    from halfwidth.view import View


@dataclass(frozen=True)
class Method:
    """A tab's "How this works". Formulas are plain Unicode, for offline reports."""

    idea: str
    formulas: tuple[str, ...]
    assumes: str
    source: str


@dataclass
class Finding:
    """All text is plain, and is escaped where it is shown.

    `doubts` say why the verdict should not be believed; `cautions` concern something beside it.
    `write_up` is a sentence for the report's methods paragraph.
    """

    verdict: str
    method: Method | None = None
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    figures: dict[str, str] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    write_up: str = ""

    def __post_init__(self) -> None:
        self.add()

    def add(
        self, remarks: Iterable[str] = (), doubts: Iterable[str] = (), cautions: Iterable[str] = ()
    ) -> "Finding":
        # Reasons arrive straight from results, where "" means that there is none.
        for own, more in (
            (self.remarks, remarks),
            (self.doubts, doubts),
            (self.cautions, cautions),
        ):
            own[:] = dict.fromkeys(filter(None, [*own, *more]))
        return self

    @property
    def tone(self) -> Literal["answer", "doubt"]:
        return "doubt" if self.doubts else "answer"


@dataclass(frozen=True)
class Section:
    """One tab of a page. `find` raises InputError where the data do not allow the analysis.

    An `on_request` section rests on figures that the user types, so a report leaves it out
    until they have typed one of the settings that start that way. `lacks` names the data
    that the section would need ("several replications"), or gives "" where it suits the view.
    `folds` are further analyses of the same question, folded away under it.
    """

    title: str
    find: Callable[["View", "Ask"], Finding]
    on_request: str | tuple[str, ...] = ""
    lacks: Callable[["View"], str] = lambda view: ""
    folds: tuple["Section", ...] = ()


def unfolded(sections: Iterable[Section]) -> list[Section]:
    return [each for section in sections for each in (section, *section.folds)]
