"""A table and the roles of its columns, as far as they are stated or guessed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from analysis.numeric import Floats
from analysis.readers.doubts import Doubt
from analysis.readers.mapper import identity, structure
from analysis.readers.overrides import ColumnMapping, Role, closed_roles, columns_by_role
from analysis.readers.tables.labels import Groups, Labels, Rows, joined
from analysis.readers.tables.table import Table
from analysis.readers.wording import quoted

# Guesses look at no more than this, so that a large file costs little more than its parsing.
PROBE_ROWS = 5000
_PROBE_RUNS = 50
PROBE_COLUMNS = 40
FAR_APART = 0.4  # the share of a result's spread that lies between the groups
Answers = dict[str, dict[str, Any]]  # under their words, the fields of the mapping
_ROLE_WORDS = {
    Role.PARAMETER: "A parameter, with a scenario for each value",
    Role.RUN: "The run's number or seed",
    Role.TIME: "The time within a run",
    Role.ORDER: "The steps of a run",
    Role.RESULT: "A result",
}


@dataclass(frozen=True)
class Layout:
    """What a simulator's table tells the mapper about itself."""

    format: str
    table: Table  # perhaps with columns worked out from the others
    defaults: ColumnMapping = field(default_factory=ColumnMapping)  # the user's choices win
    zero_at_start: tuple[str, ...] = ()  # states that are 0 from time 0 until their first row
    end_column: str = ""  # when each row's state ends
    are_responses: bool = False  # whether the modeller singled out the measures


def as_role(role: Role, *columns: str, **fields: Any) -> dict[str, Any]:
    """The answer that gives the columns this role."""
    return {"roles": dict.fromkeys(columns, role), **fields}


def _first(role: Role) -> Any:
    return property(lambda plan: "".join(plan.roles[role][:1]))


class Plan:
    """Each step of guessing takes it a little further, and none changes what was given."""

    run, time, order, split = map(_first, (Role.RUN, Role.TIME, Role.ORDER, Role.GROUP))  # or ""
    measures = property(lambda plan: plan.roles[Role.RESULT])

    def __init__(self, table: Table, given: ColumnMapping, is_one_replication: bool) -> None:
        self.table, self.given, self.is_one_replication = table, given, is_one_replication
        self.roles, self.closed = columns_by_role(given), closed_roles(given)
        self.stated, self.fixed = self.taken, frozenset(self.closed)  # before any guess
        self.denied = {role for role in self.fixed if not self.roles[role]}  # no column has these
        self.mapping = given  # for the settings that are not roles
        self.restarts: Labels | None = None  # replications that no one column labels
        self.blocks: Labels | None = None  # scenarios that no column labels
        self.sequence = ""  # the clock or count that orders a run's rows
        self.end_column = self.seed = ""
        self.places = np.arange(0)  # where each row stood in the file, if they were sorted
        self.stamps: list[str] = []
        self.labelling: set[str] = set()  # found to label rows, so not results
        self._groups: dict[tuple[object, ...], Groups] = {}

    def give(self, role: Role, columns: Sequence[str] = (), close: bool = False) -> None:
        """Guesses the role for those that have none. With `close`, no others will get it."""
        takes_all = role == Role.PARAMETER and columns and set(self.results) <= set(columns)
        if role not in self.closed and not takes_all:
            taken = self.taken
            self.roles[role] += tuple(name for name in columns if name and name not in taken)
        self.closed |= {role} if close else set()

    def name_scenarios(self, column: str) -> None:
        """Makes it the parameter whose values are the scenarios' names."""
        if self.mapping.scenario is None and column in ("", *self.free, *self.factors):
            self.roles[Role.PARAMETER] += (column,) if column in self.free else ()
            self.settle(scenario=column)

    def withdraw(self, role: Role, column: str) -> None:
        self.roles[role] = tuple(name for name in self.roles[role] if name != column)

    def settle(self, **fields: Any) -> None:
        """Fills in those of the settings that are still open."""
        self.mapping = ColumnMapping(**fields | self.mapping.stated())

    def note(self, *notes: str) -> None:
        self.table = self.table.noting(*notes)

    def ask(
        self, subject: str, question: str, answers: Answers, likely: str = "", is_open: bool = True
    ) -> None:
        """Acts on the likely answer, or the first, and raises the question if it is open."""
        mappings = {w: ColumnMapping(**answers[w]) for w in (*filter(None, [likely]), *answers)}
        in_use, doubt = next(iter(mappings.values())), Doubt(question, subject, mappings)
        for role, columns in columns_by_role(in_use).items():
            self.give(role, columns)
        self.mapping = self.mapping.over(replace(in_use, roles=None, accepted=None))
        self.note(*[doubt] * (is_open and not doubt.is_settled_by(self.given)))

    def ask_role(
        self, subject: str, name: str, seen: str, *roles: Role, is_open: bool = True
    ) -> None:
        """Acts on the first of the roles that the column may have."""
        answers = {_ROLE_WORDS[role]: as_role(role, name) for role in roles}
        self.ask(
            f"{subject} {name}", f"{quoted(name)} {seen}. What is it?", answers, is_open=is_open
        )

    @property
    def is_asking(self) -> bool:
        notes = self.table.notes
        return any(isinstance(n, Doubt) and not n.is_settled_by(self.given) for n in notes)

    @property
    def taken(self) -> set[str]:
        """The columns that already have a role."""
        return {name for own in self.roles.values() for name in own}

    @property
    def factors(self) -> tuple[str, ...]:
        """The parameters, other than the one that names the scenarios."""
        own = [name for name in self.roles[Role.PARAMETER] if name != self.mapping.scenario]
        return tuple(own if self.given.factors else sorted(own, key=self.place))

    @property
    def free(self) -> list[str]:
        taken = self.taken | {self.given.filter_column}
        return [name for name in self.table.columns if name not in taken]

    @property
    def free_numbers(self) -> list[str]:
        return [name for name in self.free if self.table[name].is_numeric]

    @property
    def entities(self) -> list[str]:
        """Once the measures are settled, the other columns that name customers, jobs or rows."""
        return [name for name in self.free if identity.names_an_entity(name)]

    @property
    def results(self) -> list[str]:
        """The first measures, or until they are settled, the columns that may become measures."""
        numbers = [] if Role.RESULT in self.closed else self.free_numbers
        possible = (name for name in numbers if name not in {*self.labelling, self.sequence})
        return [*possible, *self.measures][:PROBE_COLUMNS]

    def _crossed(self, *roles: Role, also: Labels | None = None) -> Groups:
        """Remembers its answers, since most steps ask and few change anything."""
        named = (name for role in (Role.PARAMETER, *roles) for name in self.roles[role])
        labels = [*(self.table.labels(name) for name in named), *filter(None, [self.blocks, also])]
        key = (len(self.table), *(each.groups for each in labels))
        if key not in self._groups:
            self._groups[key] = self.table.groups().crossed(*(each.groups for each in labels))
        return self._groups[key]

    def scenarios(self) -> Groups:
        return self._crossed()

    def series(self) -> Groups:
        return self._crossed(Role.GROUP)

    def runs(self) -> Groups:
        return self._crossed(Role.GROUP, Role.RUN, also=self.restarts)

    def _labels(self, role: Role, otherwise: str, separator: str) -> Labels:
        parts = [self.table.labels(name, otherwise) for name in self.roles[role] or [""]]
        return joined(parts, separator) if parts[1:] else parts[0]

    def replications(self) -> Labels:
        return self.restarts or self._labels(Role.RUN, "1", "-")

    def parts(self) -> Labels:
        """The group of each row."""
        return self._labels(Role.GROUP, "", ": ")

    def probes(self, groups: Groups | None = None, among: np.ndarray | None = None) -> list[Rows]:
        """The first rows of the longest runs, or of the longest among the runs with these codes."""
        groups = self.runs() if groups is None else groups
        among = np.arange(len(groups)) if among is None else among
        found: list[Rows] = []
        room = PROBE_ROWS
        for code in among[np.argsort(-groups.sizes[among], kind="stable")[:_PROBE_RUNS]].tolist():
            size, start = min(int(groups.sizes[code]), room), int(groups.first_rows[code])
            rows = slice(start, start + size) if groups.in_blocks else groups.rows[code]
            found.append(rows if isinstance(rows, slice) else rows[:size])
            if not (room := room - size):
                break
        return found

    def probe(self) -> Rows:
        return self.probes()[0]

    def probed(self, name: str, probes: Sequence[Rows]) -> list[Floats]:
        return [self.table[name].numbers[rows] for rows in probes]

    def sample(self) -> np.ndarray:
        """Rows from all over the table. Even steps could fall in with a rhythm of its own."""
        count = len(self.table)
        if count <= PROBE_ROWS:
            return np.arange(count)
        return np.unique(np.random.default_rng(0).integers(count, size=PROBE_ROWS))

    def held(self, columns: Sequence[str], groups: Groups) -> list[str]:
        """Those that keep one value within each group. A few probes rule most out cheaply."""
        table, probes = self.table, self.probes(groups)[:3] if columns else []
        likely = (n for n in columns if all(len(table[n].take(r).groups) == 1 for r in probes))
        return [n for n in likely if len(groups.crossed(table[n].groups)) == len(groups)]

    def place(self, name: str) -> int:
        return self.table.places[name]

    def recurs(self, name: str) -> bool:
        head = self.table[name].take(slice(PROBE_ROWS))
        return 2 * len(head.groups) <= len(head) + 1

    def is_apart(self, name: str) -> bool:
        return self.separation(self.table[name].groups, [name])[0] >= FAR_APART

    def separation(self, levels: Groups, leaving_out: Sequence[str] = ()) -> tuple[float, str]:
        """How far apart the levels lie in the result that shows it best, and that result."""
        rows = self.sample()
        codes, within = levels.codes_at(rows), self.series().codes_at(rows)
        shares = (
            (structure.separation(self.table[name].numbers[rows], codes, within), name)
            for name in self.results
            if name not in leaving_out
        )
        return max(shares, key=lambda pair: pair[0], default=(0.0, ""))

    def rows_follow_on(self, groups: Groups) -> bool:
        """Whether, within the groups, results are correlated from one row to the next."""
        probes = self.probes(groups)
        return structure.is_correlated([self.probed(n, probes) for n in self.results])

    def results_follow(self, name: str) -> bool:
        """Whether some result rises or falls with the column, as none does with a seed."""
        table = self.table.take(self.sample())
        levels = table[name].groups
        order = np.argsort(table[name].numbers[levels.first_rows])
        means = (structure.means(table[n].numbers, levels) for n in self.results if n != name)
        return any(abs(structure.trend(structure.finite(own[order]))) > 0.9 for own in means)

    def measure_name(self, part: str, column: str) -> str:
        """`part` is the row's group."""
        is_plain = column in self.table.unnamed or self.table.keys[column] == "value"
        is_bare = is_plain and len(self.measures) == 1
        return ": ".join(filter(None, [part, "" if is_bare else column])) or "Value"
