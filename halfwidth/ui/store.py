"""Every tab's study, kept under its key so that it outlives a reload or a dropped connection."""

import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from weakref import WeakKeyDictionary

from analysis import Measure, ReplicationMeasure, SeriesMeasure
from analysis.saved.workspace import Part, Workspace
from halfwidth.keeping import MEGABYTES, Keeping
from halfwidth.ui.session import NoRoomError, Session

IDLE_SECONDS = 600  # after which an open tab counts as away, when memory is short
MOST_EMPTY = 1000  # tabs that have gone, and hold only settings or the news of their loss
MEASURE_BYTES = 400  # the Python objects around a measure's arrays
CARRY_ON = "Upload your files or a saved study to carry on."

_part_bytes: WeakKeyDictionary[Part, int] = WeakKeyDictionary()


def _measure_bytes(measure: Measure) -> int:
    if isinstance(measure, SeriesMeasure):  # values, their running sums, and any times
        return sum(run.values.nbytes * (3 if measure.timed else 2) for run in measure.runs)
    return measure.values.nbytes if isinstance(measure, ReplicationMeasure) else 0


def _bytes_of(parts: Iterable[Part]) -> int:
    """Duplicated tabs and Undo's steps share their readings, so each counts once."""
    distinct = set(parts)
    for part in distinct - set(_part_bytes):
        measures = (m for each in part.reading.study.scenarios for m in each.measures.values())
        arrays = sum(MEASURE_BYTES + _measure_bytes(measure) for measure in measures)
        _part_bytes[part] = len(part.content or b"") + arrays
    return sum({id(part.reading): _part_bytes[part] for part in distinct}.values())


@dataclass(eq=False)
class Tab:
    """`seen` is when it was last known to be connected, and `used` when its user last acted.

    `turn` counts the times that it has been taken up again.
    """

    key: str
    session: Session
    connection: str
    seen: float
    used: float
    turn: int = 0
    arrived: Counter[str] = field(default_factory=Counter)  # since then, as "drop box/file name"
    reading: threading.Lock = field(default_factory=threading.Lock)  # held while they are read


def _holds_data(tab: Tab) -> bool:
    own = tab.session
    return bool(own.workspace.parts or own.refusals or own.memo.bytes or own.history.parts)


def _releases(tab: Tab) -> list[Callable[[], None]]:
    """A step for each of its refused files, the largest first."""
    files = tab.session.refused_files
    names = sorted(files, key=lambda name: -len(files[name].content))
    return [partial(tab.session.release_refused, name) for name in names]


def _forgettings(tab: Tab) -> list[Callable[[], None]]:
    """Steps that shorten its Undo from the far end, until that holds no file of its own."""
    session = tab.session

    def forget() -> None:
        if session.history.parts.difference(session.workspace.parts):
            session.history.forget_oldest()

    if not session.history.parts.difference(session.workspace.parts):
        return []
    return [forget] * (len(session.history.past) + len(session.history.future))


class Store:
    """`connected` says whether a connection is still open."""

    def __init__(
        self,
        keeping: Keeping,
        connected: Callable[[str], bool],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.keeping, self._connected, self._clock = keeping, connected, clock
        self._tabs: dict[str, Tab] = {}
        self._lock = threading.RLock()

    def open(self, connection: str, session: Session | None = None) -> Tab:
        now = self._clock()
        tab = Tab(secrets.token_urlsafe(32), session or Session(), connection, now, now)
        tab.session.admit = partial(self._admit, tab)
        tab.session.admit_refused = partial(self._admit_refused, tab)
        tab.session.admit_history = partial(self._admit_history, tab)
        tab.session.touch = partial(self._touch, tab)
        with self._lock:
            self._tabs[tab.key] = tab
        return tab

    def resume(self, key: str, connection: str, same_tab: bool, turn: object = 0) -> Tab | None:
        """A duplicate of a tab gets a copy, which then goes its own way.

        One that was made while the page was left takes itself for the same tab, as its original
        does. Only the first of them to come back knows the present `turn`.
        """
        with self._lock:
            tab = self._tabs.get(key)
            if tab is None:
                return None
            if not same_tab or turn != tab.turn:
                return self.open(connection, tab.session.copy())
            tab.connection, tab.turn = connection, tab.turn + 1
            self._touch(tab)
            return tab

    def tidy(self) -> None:
        """Lets go of what is past its time, or over the cap."""
        with self._lock:
            now, gone = self._clock(), []
            for tab in self._tabs.values():
                if self._connected(tab.connection):
                    tab.seen = now
                    continue
                if now - tab.seen > 60 * self.keeping.minutes:
                    self._let_go(tab, f"you were away for over {self.keeping.time}")
                if not tab.session.workspace.parts:
                    gone.append(tab)
            for tab in sorted(gone, key=lambda tab: tab.seen)[:-MOST_EMPTY]:
                del self._tabs[tab.key]
            # The study in use stays, even if it is over the cap on its own.
            self._make_room(max(self._tabs.values(), key=lambda tab: tab.used, default=None))

    def _touch(self, tab: Tab) -> None:
        tab.seen = tab.used = self._clock()

    def _let_go(self, tab: Tab, because: str) -> None:
        had_files = tab.session.has_files
        if _holds_data(tab):
            tab.session.erase()
        if had_files:
            tab.session.problem = f"Your study was cleared, because {because}. {CARRY_ON}"

    def _fits(self, tabs: Iterable[Tab], parts: Iterable[Part] = (), extras: bool = True) -> bool:
        """The `extras` are refused files, stored results, and the files that only Undo holds."""
        sessions = [tab.session for tab in tabs]
        parts = [*parts, *(part for each in sessions if extras for part in each.history.parts)]
        held = _bytes_of([*parts, *(part for each in sessions for part in each.workspace.parts)])
        if extras:
            refused = (r.content for each in sessions for r in each.refused_files.values())
            held += sum({id(content): len(content) for content in refused}.values())
            held += sum(each.memo.bytes for each in sessions)
        return held <= self.keeping.megabytes * 2**20

    def _away(self, spared: Tab | None) -> list[Tab]:
        """Longest absent first: closed tabs by when they closed, then open ones that lie idle."""
        tabs = [tab for tab in self._tabs.values() if tab is not spared and _holds_data(tab)]
        closed = [tab for tab in tabs if not self._connected(tab.connection)]
        idle = {tab for tab in tabs if self._clock() - tab.used > IDLE_SECONDS} - set(closed)
        return sorted(closed, key=lambda tab: tab.seen) + sorted(idle, key=lambda tab: tab.used)

    def _is_alone(self, tab: Tab | None) -> bool:
        others = (each.session for each in self._tabs.values() if each is not tab)
        return not any(each.workspace.parts or each.refused_files for each in others)

    def _until_it_fits(
        self, steps: Iterable[Callable[[], None]], tabs: list[Tab], parts: Iterable[Part] = ()
    ) -> None:
        for step in steps:
            if self._fits(tabs, parts):
                return
            step()

    def _make_room(self, spared: Tab | None, workspace: Workspace | None = None) -> None:
        """For `workspace`, which is about to replace that of `spared`."""
        counted = [tab for tab in self._tabs.values() if workspace is None or tab is not spared]
        away, by_use = self._away(spared), sorted(self._tabs.values(), key=lambda tab: tab.used)
        yielding = [] if self._is_alone(spared) else sorted(counted, key=lambda tab: tab.used)
        full = f"the server reached its cap of {self.keeping.cap} and you had been away longest"
        steps: list[Callable[[], None]] = [  # results can be worked out again, so they go first
            *(tab.session.memo.clear for tab in away),
            *(step for tab in by_use for step in _forgettings(tab)),
            *(step for tab in yielding for step in _releases(tab)),
            *(partial(self._let_go, tab, full) for tab in away),
            *(tab.session.memo.clear for tab in counted if tab is not spared),
        ]
        self._until_it_fits(steps, counted, workspace.parts if workspace else ())

    def _admit_refused(self, tab: Tab) -> None:
        """A file that could not be read costs nobody a study, not even the absent."""
        with self._lock:
            if tab.session.refused_files and not self._is_alone(tab):
                away = self._away(tab)
                steps = [
                    *(each.session.memo.clear for each in away),
                    *(step for each in [*away, tab] for step in _releases(each)),
                ]
                self._until_it_fits(steps, list(self._tabs.values()))

    def _admit_history(self, tab: Tab) -> None:
        """Undo costs nobody a study, either."""
        with self._lock:
            self._until_it_fits(_forgettings(tab), list(self._tabs.values()))

    def _admit(self, tab: Tab, workspace: Workspace) -> None:
        """Nobody who is at work loses their study to another's upload."""
        with self._lock:
            others = set(self._tabs.values()) - {tab, *self._away(tab)}
            at_work = [other for other in others if other.session.workspace.parts]
            grows = _bytes_of(workspace.parts) > _bytes_of(tab.session.workspace.parts)
            if grows and at_work and not self._fits(at_work, workspace.parts, extras=False):
                raise NoRoomError(
                    f"The server is full: with the other tabs in use, this would pass its cap of "
                    f"{self.keeping.cap}. Clear a study, try later, or start Halfwidth with a "
                    f"larger {MEGABYTES}."
                )
            self._make_room(tab, workspace)
