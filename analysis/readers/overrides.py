"""The user's say in how a file is read."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from analysis.errors import InputError


class Role(StrEnum):
    """What a column means."""

    PARAMETER = "parameter"  # each mix of their values is a scenario
    RUN = "run"  # the number or the seed of the replication
    TIME = "time"
    ORDER = "order"  # puts a run's rows in order, but is no clock
    GROUP = "group"  # each of its values gets its own measures
    RESULT = "result"
    HALF_WIDTH = "half-width"
    LOW = "low"
    HIGH = "high"
    COUNT = "count"  # of the replications behind a mean
    IGNORE = "ignore"


CUMULATIVE, SUMMARY = "cumulative", "summary"
OF_RUNS = (Role.RUN, Role.TIME, Role.ORDER)
OF_MEANS = (Role.HALF_WIDTH, Role.LOW, Role.HIGH, Role.COUNT)
# The fields that name all the columns of one role.
ROLE_FIELDS = {
    "factors": Role.PARAMETER,
    "replication": Role.RUN,
    "time": Role.TIME,
    "split": Role.GROUP,
    "measures": Role.RESULT,
}
_HELD_BY_ONE = (Role.TIME, Role.ORDER)
CHOICES = {
    "kind": ("tally", "time-persistent", "per-replication", CUMULATIVE, SUMMARY),
    "columns_are": ("measures", "replications", "scenarios"),
    "decimal": (".", ","),
    "copies": ("keep", "drop"),
    "repeats": ("scenarios", "replications", "observations"),
    "ends": ("together", "apart"),
    "gaps": ("skip", "hold"),
}
LISTS = ("measures", "factors", "filter_values", "accepted", "states")
Difference = tuple[str, str, str]  # its name, a column, and the column to take from that
_NOT_TEXT = (*LISTS, "header_row", "day_first", "end_time")


class _Roles(dict[str, str]):
    """A mapping is a key to what was read with it, so its roles must have a hash."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


@dataclass(frozen=True, kw_only=True)
class ColumnMapping:
    """Overrides guesses. None always means "guess"; "" or () means "there is none"."""

    sheet: str | None = None
    header_row: int | None = None  # counted from 1; 0 if the table has no header
    scenario: str | None = None
    replication: str | None = None
    time: str | None = None
    measures: tuple[str, ...] | None = None
    factors: tuple[str, ...] | None = None  # each combination of their levels is a scenario
    kind: str | None = None
    time_unit: str | None = None
    end_time: float | None = None  # of time-persistent runs; otherwise see `ends`
    split: str | None = None  # a text column: each of its values gets its own measures
    filter_column: str | None = None
    filter_values: tuple[str, ...] | None = None  # the rows to keep; with none, all are kept
    columns_are: str | None = None  # what the columns in `measures` stand for
    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    states: tuple[str, ...] | None = None  # the time-persistent measures; the rest are tallies
    differences: tuple[Difference, ...] | None = None  # or a dict of name: (column, column)
    repeats: str | None = None  # what it means when run numbers or the clock start again
    ends: str | None = None  # whether a scenario's time-persistent runs end together
    gaps: str | None = None  # what becomes of the time in which a state is missing
    copies: str | None = None  # what becomes of replications that repeat another
    accepted: tuple[str, ...] | None = None  # the subjects of questions not to be raised
    roles: Mapping[str, str] | None = None  # by column; one that is not named keeps its guess
    missing: tuple[float, ...] | None = None  # results that stand for no value, such as -1

    def __post_init__(self) -> None:
        for name, value in self.stated().items():
            if name in LISTS:  # JSON gives lists back, and one name alone is an easy slip
                items = value if isinstance(value, list | tuple) else [value]
                object.__setattr__(self, name, tuple(str(item) for item in items))
            elif name in _CONVERTERS:
                object.__setattr__(self, name, _CONVERTERS[name](value))
            elif wanted := _unmet_need(name, value):
                raise InputError(f"The mapping's {name} must be {wanted}; got {value!r}.")

    def __repr__(self) -> str:
        stated = (f"{name}={value!r}" for name, value in self.stated().items())
        return f"ColumnMapping({', '.join(stated)})"

    def stated(self) -> dict[str, Any]:
        """The fields that are not left to a guess."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def over(self, defaults: "ColumnMapping") -> "ColumnMapping":
        """This mapping, with `defaults` wherever it states nothing."""
        stated = self.stated()
        if self.accepted and defaults.accepted:
            stated["accepted"] = tuple(dict.fromkeys((*defaults.accepted, *self.accepted)))
        if self.roles and defaults.roles:
            moved = set(self.roles.values()).intersection(_HELD_BY_ONE)
            kept = {column: role for column, role in defaults.roles.items() if role not in moved}
            stated["roles"] = {**kept, **self.roles}
        return ColumnMapping(**defaults.stated() | stated)


def columns_by_role(mapping: ColumnMapping) -> dict[Role, tuple[str, ...]]:
    """What the mapping states, in either form. Where the two disagree, `roles` wins."""
    roles = mapping.roles or {}
    named: dict[Role, list[str]] = {role: [] for role in Role}
    for field, role in (("scenario", Role.PARAMETER), *ROLE_FIELDS.items()):
        value = getattr(mapping, field) or ()
        named[role] += [value] if isinstance(value, str) else value
    overruled = {column for column, role in roles.items() if column not in named[Role(role)]}
    found = {}
    for role, columns in named.items():
        own = [column for column in roles if roles[column] == role]
        kept = [] if own and role in _HELD_BY_ONE else [c for c in columns if c not in overruled]
        found[role] = tuple(dict.fromkeys([*kept, *own]))
    return found


def roles_of(mapping: ColumnMapping) -> dict[str, Role]:
    return {name: role for role, columns in columns_by_role(mapping).items() for name in columns}


def closed_roles(mapping: ColumnMapping) -> set[Role]:
    """The roles that no further column may be guessed to have."""
    closed = {role for field, role in ROLE_FIELDS.items() if getattr(mapping, field) is not None}
    return closed | {role for role in _HELD_BY_ONE if role in (mapping.roles or {}).values()}


def _roles(given: Any) -> _Roles:
    if not isinstance(given, Mapping):
        raise InputError(f"The mapping's roles must be like {{'Wait': 'result'}}; got {given!r}.")
    roles = _Roles((str(column), str(role)) for column, role in given.items())
    for column, role in roles.items():
        if role not in tuple(Role):
            raise InputError(f"{column!r} cannot be a {role!r}. The roles are {', '.join(Role)}.")
    for role in _HELD_BY_ONE:
        if len(holders := [column for column in roles if roles[column] == role]) > 1:
            raise InputError(f"Only one column can be the {role}. Choose one of {holders}.")
    return roles


def _missing(given: Any) -> tuple[float, ...]:
    try:
        values = tuple(map(float, given if isinstance(given, list | tuple | set) else [given]))
        if all(map(math.isfinite, values)):
            return values
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"The values that mean missing must be numbers, such as -1; got {given!r}.")


def _differences(given: Any) -> tuple[Difference, ...]:
    try:
        rows = [(n, *pair) for n, pair in given.items()] if isinstance(given, dict) else given
        if not any(isinstance(row, str) for row in rows):
            return tuple((str(name), str(column), str(less)) for name, column, less in rows)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"The mapping's differences must be like {{'Wait': ('start', 'arrival')}}; got {given!r}."
    )


_CONVERTERS = {"differences": _differences, "roles": _roles, "missing": _missing}


def _unmet_need(name: str, value: object) -> str:
    if name in CHOICES and value not in CHOICES[name]:
        return " or ".join(map(repr, CHOICES[name]))
    if name == "header_row" and not (isinstance(value, int) and value >= 0):
        return "a row number, or 0 for no header"
    if name == "end_time" and not (isinstance(value, int | float) and math.isfinite(value)):
        return "a number"
    if name == "day_first" and not isinstance(value, bool):
        return "True or False"
    return "" if name in _NOT_TEXT or isinstance(value, str) else "text"
