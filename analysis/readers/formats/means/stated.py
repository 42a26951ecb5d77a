"""Holds the guessed means and intervals to the roles that the user stated."""

import re
from dataclasses import replace

from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.doubts import Doubt
from analysis.readers.formats.means.figures import PARTS, IntervalColumns, columns_in, roles_in
from analysis.readers.formats.means.guessing import guessed_intervals, key_columns, likely_means
from analysis.readers.formats.means.naming import parts_by_name
from analysis.readers.overrides import OF_MEANS, OF_RUNS, SUMMARY, ColumnMapping, Role, roles_of
from analysis.readers.tables.columns import Column, NumberColumn
from analysis.readers.tables.parting import mean_between
from analysis.readers.tables.table import Table
from analysis.readers.wording import listed, quoted


def states_means(mapping: ColumnMapping) -> bool:
    return mapping.kind == SUMMARY or not set(roles_of(mapping).values()).isdisjoint(OF_MEANS)


def may_be_means(mapping: ColumnMapping) -> bool:
    """Whoever names runs, another kind, or all the measures, wants the rows read one by one."""
    of_runs = [name for name, role in roles_of(mapping).items() if role in OF_RUNS]
    is_other_kind = mapping.kind not in (None, SUMMARY)
    if not states_means(mapping):
        return not (of_runs or is_other_kind or mapping.measures is not None)
    if of_runs:
        raise InputError(
            f"A table of means has no runs, times or order. "
            f"Make {listed(of_runs)} a parameter, or ignore it."
        )
    if is_other_kind:
        raise InputError(
            f"Half-widths, bounds and counts belong to means, not to the kind {mapping.kind}. "
            "Make the kind summary, or give those columns other roles."
        )
    return True


def with_midpoints(table: Table, mapping: ColumnMapping) -> tuple[Table, ColumnMapping]:
    """Stated bounds that have no mean between them get the one that lies halfway."""
    roles = roles_of(mapping)
    lows, highs = ([n for n in table.columns if roles.get(n) == r] for r in (Role.LOW, Role.HIGH))
    pairs = dict(zip(lows, highs, strict=True)) if len(lows) == len(highs) else {}
    others = [table[n] for n in table.columns if roles.get(n, Role.RESULT) == Role.RESULT]
    columns, added = dict[str, Column](), list[str]()
    for name, low in table.columns.items():
        high = table[pairs[name]] if name in pairs else None
        if high and high.is_numeric and low.is_numeric and not mean_between(low, high, others):
            added += names.distinct([*table.columns, *added, _stem(name, pairs[name])])[-1:]
            columns[added[-1]] = NumberColumn((low.numbers + high.numbers) / 2)
        columns[name] = low
    if not added:
        return table, mapping
    table = replace(table, columns=columns).noting(f"Took {listed(added)} halfway between bounds.")
    return table, ColumnMapping(roles=dict.fromkeys(added, Role.RESULT)).over(mapping)


def _stem(low: str, high: str) -> str:
    """ "wait" for "wait_l" and "wait_r"."""
    for word in [word for word in names.words(low) if word not in names.words(high)]:
        low = re.sub(f"(?i)(.*){word}", r"\1", low)
    return low.strip(" _-.") or "Mean"


def guessed_around_ignored(
    whole: Table, table: Table, mapping: ColumnMapping
) -> tuple[Table, list[IntervalColumns], Doubt | None]:
    """A mean that is ignored takes its interval with it, and leaves the others as they were."""
    ignored = set(whole.columns) - set(table.columns)
    intervals, doubt = guessed_intervals(whole) if ignored else ([], None)
    if not intervals or ignored.intersection(key_columns(whole, intervals)) - columns_in(intervals):
        return table, *guessed_intervals(table)
    kept = [each for each in intervals if each.mean not in ignored]
    gone = columns_in(intervals) - columns_in(kept)
    gone -= {name for name, role in roles_of(mapping).items() if role not in OF_MEANS}
    columns = {name: column for name, column in table.columns.items() if name not in gone}
    kept = [replace(i, **{p: "" for p, n in vars(i).items() if n in ignored}) for i in kept]
    table = replace(table, columns=columns or table.columns)
    return table, kept, doubt and guessed_intervals(table)[1]


def stated_intervals(
    table: Table, guessed: list[IntervalColumns], mapping: ColumnMapping
) -> list[IntervalColumns]:
    """The guessed intervals, made anew where the user says otherwise; [] if there are no means."""
    stated, before = roles_of(mapping), roles_in(guessed)
    if mapping.measures is not None:
        before = {name: role for name, role in before.items() if role != Role.RESULT}
    roles = {n: role for n in table.columns if (role := stated.get(n) or before.get(n))}
    figures = {name: role for name, role in roles.items() if role in (Role.RESULT, *OF_MEANS)}
    if guessed and figures == roles_in(guessed):
        return guessed
    sds = {each.mean: each.sd for each in guessed if each.sd and each.sd not in stated}
    if Role.COUNT in stated.values():  # a deviation is of use once there is a count
        named = parts_by_name(table, set()).items()
        sds |= {
            mean: own["sd"] for mean, own in named if own.get("sd", mean) not in (mean, *stated)
        }
        roles |= dict.fromkeys(sds.values(), Role.IGNORE)
    if not (states_means(mapping) or sds or set(figures.values()) - {Role.RESULT, Role.COUNT}):
        return []
    if text := [name for name in figures if not table[name].is_numeric and name in stated]:
        raise InputError(f"{listed(text)} holds no numbers. Give it another role.")
    means = [name for name in figures if figures[name] == Role.RESULT]
    if mapping.measures is None and not (guessed and means):
        more = likely_means(table, roles)
        means = [name for name in table.columns if name in (*means, *more)]
    if not means:
        raise InputError("No column holds the means. Give one the role of a result.")
    parts: dict[str, dict[str, str]] = {mean: {"sd": sds.get(mean, "")} for mean in means}
    for role, part in PARTS.items():
        columns = [name for name in figures if figures[name] == role]
        columns.sort(key=stated.__contains__)  # so that a stated one takes a guessed one's place
        pairs = _paired(list(table.columns), means, columns, role)
        owners = {getattr(i, part): i.mean for i in guessed if i.mean in means and part != "count"}
        for mean, name in ((owners.get(name, mean), name) for mean, name in pairs):
            if (rival := parts[mean].get(part, "")) in stated:
                raise InputError(
                    f"{listed([rival, name])} cannot both be the {role} of {quoted(mean)}. "
                    "Ignore one, or make the mean that it belongs to a result."
                )
            parts[mean][part] = name
    return [IntervalColumns(mean, **own) for mean, own in parts.items()]


def _paired(
    order: list[str], means: list[str], columns: list[str], role: Role
) -> list[tuple[str, str]]:
    """Each mean's column: in turn if there are as many, or else the one that stands after it."""
    if role == Role.COUNT and len(columns) == 1:
        return [(mean, columns[0]) for mean in means]
    if len(columns) == len(means):
        return list(zip(means, sorted(columns, key=order.index), strict=True))
    earlier = ([m for m in means if order.index(m) < order.index(name)] for name in columns)
    return [((own or means[:1])[-1], name) for own, name in zip(earlier, columns, strict=True)]
