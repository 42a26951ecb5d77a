"""The columns of a designed experiment: its factors, their terms, and which are confounded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from analysis.errors import InputError
from analysis.numeric import Floats

Level = float | str
Point = Mapping[str, Level]  # factor -> level
Levels = Mapping[str, Point]  # by scenario

MOST_LEVELS = 6  # a numeric factor with more is taken as a line and a curve
MOST_TERMS = 2000
ALIAS_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class Term:
    name: str
    factors: frozenset[str]
    column: Floats
    brief: str = ""  # its name within an interaction, where the factor's alone is clear


def varying_factors(levels: Levels) -> dict[str, list[Level]]:
    """Each factor that varies, with its level in every scenario; as text unless all are numbers."""
    factors: dict[str, list[Level]] = {}
    for factor in dict.fromkeys(name for row in levels.values() for name in row):
        if lacking := [scenario for scenario, row in levels.items() if factor not in row]:
            raise InputError(f"{lacking[0]} has no level of {factor}. Give every scenario one.")
        column = [row[factor] for row in levels.values()]
        if any(isinstance(level, str) for level in column):
            column = [level_name(level) for level in column]
        if len(set(column)) > 1:
            factors[factor] = column
    if not factors:
        raise InputError("No factor varies between the scenarios. Give each scenario its levels.")
    return factors


def level_name(level: Level) -> str:
    return level if isinstance(level, str) else f"{level:.10g}"


def in_order(column: list[Level]) -> list[Level]:
    """Numbers rise; words keep the order of the scenarios, since "high" sorts before "low"."""
    distinct = list(dict.fromkeys(column))
    return distinct if isinstance(column[0], str) else sorted(distinct)


def level_terms(factor: str, column: list[Level]) -> list[Term]:
    """Each level against the first, centred so that it averages over the other factors."""
    distinct = in_order(column)
    return [
        Term(
            f"{factor} ({level_name(distinct[0])} → {level_name(level)})",
            frozenset([factor]),
            np.array([each == level for each in column]) - 1 / len(distinct),
            factor if len(distinct) == 2 else "",
        )
        for level in distinct[1:]
    ]


def many_numbers(column: list[Level]) -> bool:
    return not isinstance(column[0], str) and len(set(column)) > MOST_LEVELS


def effect_terms(factor: str, column: list[Level]) -> list[Term]:
    if not many_numbers(column):
        return level_terms(factor, column)
    x = np.array(column, dtype=float)
    name = f"{factor} ({level_name(x.min())} → {level_name(x.max())}, linear)"
    return [Term(name, frozenset([factor]), (x - x.min()) / np.ptp(x) - 0.5, factor)]


def curve_term(factor: str, column: list[Level]) -> Term:
    """The middle of the range less the average of its ends. It leaves the slope as it is."""
    x = np.array(column, dtype=float)
    centred = (x - x.min()) / np.ptp(x) - 0.5
    arch = -4 * centred**2
    arch -= np.polyval(np.polyfit(centred, arch, 1), centred)
    return Term(f"{factor} (ends → middle, curve)", frozenset([factor]), arch)


def interaction_terms(terms: Sequence[Term], scale: float) -> list[Term]:
    if len(terms) ** 2 > 2 * MOST_TERMS:
        raise InputError(f"{len(terms)} factor levels give too many interactions. Use fewer.")
    return [
        Term(
            f"{a.brief or a.name} × {b.brief or b.name}",
            a.factors | b.factors,
            scale * a.column * b.column,
        )
        for a, b in combinations(terms, 2)
        if a.factors != b.factors
    ]


def all_effect_terms(factors: dict[str, list[Level]], interactions: bool) -> list[Term]:
    mains = [term for item in factors.items() for term in effect_terms(*item)]
    curves = [curve_term(*item) for item in factors.items() if many_numbers(item[1])]
    return [*mains, *curves, *(interaction_terms(mains, scale=2) if interactions else [])]


def separable(terms: Sequence[Term]) -> tuple[list[Term], dict[str, list[str]]]:
    """The terms that the design tells apart, and for each the later ones mixed up with it."""
    kept: list[Term] = []
    aliases: dict[str, list[str]] = {}
    basis = np.empty((len(terms[0].column), 0))
    for term in terms:
        unit = term.column / (np.linalg.norm(term.column) or 1)
        shares = np.linalg.lstsq(basis, unit, rcond=None)[0]
        if np.linalg.norm(unit - basis @ shares) > ALIAS_TOLERANCE:
            kept.append(term)
            aliases[term.name] = []
            basis = np.column_stack([basis, unit])
        else:
            for index in np.flatnonzero(np.abs(shares) > ALIAS_TOLERANCE):
                aliases[kept[index].name].append(term.name)
    return kept, aliases


def regression_terms(
    factors: dict[str, list[Level]], interactions: bool, squares: bool, at: Point | None = None
) -> list[Term]:
    """With `at`, each column holds that point's value in place of the scenarios'."""
    mains, curved = [], []
    for factor, column in factors.items():
        values = column if at is None else [at[factor]]
        if isinstance(column[0], str):
            for term, level in zip(level_terms(factor, column), in_order(column)[1:], strict=True):
                mains.append(replace(term, column=np.array([float(v == level) for v in values])))
            continue
        x = np.array(values, dtype=float)
        mains.append(Term(factor, frozenset([factor]), x))
        if squares and len(set(column)) > 2:
            curved.append(Term(f"{factor}²", frozenset([factor]), x * x))
    return [*mains, *(interaction_terms(mains, scale=1) if interactions else []), *curved]


def linked_factors(factors: dict[str, list[Level]]) -> dict[str, list[str]]:
    """Each factor that was set freely, with the later ones that only ever moved in step with it."""
    groups: dict[str, list[str]] = {}
    for factor, column in factors.items():
        if leads := [lead for lead in groups if _in_step(factors[lead], column)]:
            groups[leads[0]].append(factor)
        else:
            groups[factor] = []
    return groups


def _in_step(a: list[Level], b: list[Level]) -> bool:
    """Numbers must also keep their order, since any two columns of random levels pair off."""
    pairs = set(zip(a, b, strict=True))
    if not len(pairs) == len(set(a)) == len(set(b)):
        return False
    if isinstance(a[0], str) or isinstance(b[0], str):
        return isinstance(a[0], str) == isinstance(b[0], str) or len(pairs) < len(a)
    following = [level for _, level in sorted(pairs)]
    return following in (sorted(following), sorted(following, reverse=True))
