"""What the names of columns say of which are means, and which make their intervals."""

import re
from collections.abc import Mapping

import numpy as np

from analysis.readers import names
from analysis.readers.formats.means.figures import LEVEL, IntervalColumns
from analysis.readers.mapper import structure
from analysis.readers.names import MEAN
from analysis.readers.tables.table import Table

BARE = (*MEAN, "value", "valor", "stat", "estimate")  # these name no measure
HALF_WIDTH = re.compile(r"(\d\d)?(?:ci)?(?:halfwidth|hw|ci|moe|marginoferror)(?:ci)?(\d\d)?")
_BOUND = r"(\d\d)?(?:ci|ic|conf|limite)?(\d\d)?(?:%s)(?:bound|limit)?(\d\d)?(?:ci)?(\d\d)?"
LOWER = re.compile(_BOUND % "lower|low|lo|lcl|lb|inferior")
_UPPER = re.compile(_BOUND % "upper|high|hi|ucl|ub|superior")
COUNT = ("n", "replications", "reps", "runs", "numberofreplications", "nruns", "nreps", "count")
SD = ("standarddeviation", "stddev", "stdev", "std", "sd")
UNSURE = "unsure"  # the part of a column that may be a half-width, or a result
# The words that make a column part of another's interval. The first part that fits is taken.
_WORDS = {
    "lower": names.vocabulary("lower low lo lcl lb inf inferior"),
    "upper": names.vocabulary("upper high hi ucl ub sup superior"),
    "sd": frozenset({*SD, "desv", "desvio", "deviation", "sigma"}),
    "half_width": names.vocabulary(
        "hw halfwidth half moe ci ic confidence semiancho semiamplitud semiampiezza"
    ),
    UNSURE: names.vocabulary("± h width margin error err precision interval intervals intervalo"),
}
_FILLERS = names.vocabulary("80 90 95 99 bound limit limite conf of dev standard") | {*MEAN}
_OF_ANY_PART = _WORDS["half_width"] | {"±", "width", "interval", "intervals"}
_BRACKETED = re.compile(r"(?<=\w) \([^()]*\)")
_RELATIVE = names.vocabulary("rel relative cv")
_STATISTICS = names.SUMMARY_WORDS - {*MEAN, *SD, "halfwidth", "total", "desv"}


def named_interval(keys: Mapping[str, str]) -> IntervalColumns:
    """`keys` holds the loose name of each column."""
    mean, sd = (
        next((name for word in words for name in keys if keys[name] == word), "")
        for words in (MEAN, SD)
    )
    half_width, lower, upper = (
        next((name for name in keys if pattern.fullmatch(keys[name])), "")
        for pattern in (HALF_WIDTH, LOWER, _UPPER)
    )
    return IntervalColumns(mean, half_width, lower, upper, sd)


def parts_by_name(table: Table, used: set[str]) -> dict[str, dict[str, str]]:
    """For each mean, the columns that are named after it, as "wait_ci95" is after "wait_mean"."""
    passed = {*used, *table.named({*COUNT, *LEVEL, *names.REPLICATION, *_STATISTICS})}
    numeric = [n for n, column in table.columns.items() if column.is_numeric and n not in passed]
    has_names = any(column.is_text for column in table.columns.values())
    if len(numeric) == 2 and table.unnamed.issuperset(numeric) and has_names:
        mean, spread = numeric
        return {mean: {UNSURE: spread}} if _may_be_spread(table, spread, mean) else {}
    found: dict[str, dict[str, str]] = {}
    means: dict[str, set[str]] = {}  # with their words, the nearest first
    for name in numeric:
        mean, part = _owner(table, name, means)
        if mean and (part != UNSURE or _may_be_spread(table, name, mean)):
            found.setdefault(mean, {}).setdefault(part, name)
        else:
            means = {name: _words(name)} | means
    return found


def _words(name: str) -> set[str]:
    return {*names.words(_BRACKETED.sub(" ", name)), *["±"] * ("±" in name)} - _FILLERS


def _owner(table: Table, name: str, means: Mapping[str, set[str]]) -> tuple[str, str]:
    """The earlier mean that the column belongs to, if any, and as what."""
    words = _words(name)
    part = next((part for part, spellings in _WORDS.items() if words & spellings), "")
    stem = words - _WORDS.get(part, set()) - _OF_ANY_PART
    fitting = [mean for mean in means if part and stem <= means[mean]]
    same = [mean for mean in fitting if not stem or means[mean] == stem or name.startswith(mean)]
    same.sort(key=lambda mean: names.key(mean) not in BARE)  # "estimate" before "exact"
    if part in ("lower", "upper"):
        side, bound = 1 if part == "lower" else -1, table[name].numbers
        likely = [*same, *fitting] if words & _WORDS["half_width"] else same
        inside = (mean for mean in likely if not (side * (bound - table[mean].numbers) > 0).any())
        return next(inside, ""), part
    if same or part == "sd":
        return next(iter(same), ""), part
    # Less sure: "ic_wait" after "ward_wait" may well be the wait in intensive care.
    last = next(iter(means), "")
    is_hinted = _OF_ANY_PART.intersection(names.words(name)) or "95%" in name.replace(" ", "")
    is_hinted = is_hinted or (not part and names.key(last) in MEAN)
    return next(iter(fitting), last if is_hinted and words.isdisjoint(_RELATIVE) else ""), UNSURE


def _may_be_spread(table: Table, spread: str, mean: str) -> bool:
    """It stands beside the mean, and is a small share of it."""
    order = [name for name, column in table.columns.items() if column.is_numeric]
    between = order[order.index(mean) + 1 : order.index(spread)]
    is_beside = spread.startswith(mean) or {*between} <= {*table.named(names.SUMMARY_WORDS)}
    shares = structure.finite(table[spread].numbers / np.abs(table[mean].numbers))
    is_small = shares.any() and shares.min() >= 0 and np.median(shares) < 0.5
    # A standard error would make the interval half as wide as it is.
    is_small = is_small and not {"se", "sem", "stderr", "std", "standard"} & {*names.words(spread)}
    is_in_hours = len(shares) > 2 and np.allclose(shares, 1 / 60, rtol=0.02)  # as "wait_h" may be
    is_gap = table.keys[spread] == "error" and order.index(spread) > 2  # between model and theory
    return bool(is_small and is_beside and not (is_gap or is_in_hours)) or spread == f"{mean} ±"
