"""What the effects, the response plot and the metamodel share."""

import pandas as pd

import analysis
from analysis import InputError, Interval, Metamodel
from analysis.comparing.entrants import set_aside
from analysis.comparing.factor_terms import Levels, Point, level_name
from analysis.comparing.lineup import Lineup
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.sections.compare.entrants import why_untested
from halfwidth.view import View

COLUMNS = {
    "term": "Term",
    "estimate": "Estimate",
    "low": "Low",
    "high": "High",
    "textbook": "± (t interval)",
    "t": "t",
    "df": "Degrees of freedom",
    "p_value": "p-value",
    "confounded_with": "Confounded with",
}


def levels_in(lineup: Lineup) -> Levels:
    levels = {s.name: dict(s.factors) for s in lineup.scenarios}
    if not any(levels.values()):
        raise InputError(
            "The scenarios have no factor levels yet. Add a factor and type its levels, or "
            "upload a Process Analyzer file, Simio's design grid or a table with a column for each."
        )
    first, *rest = levels.values()
    if lineup.aside and all(other == first for other in rest):
        raise InputError(
            f"No factor varies among the scenarios that are left. {set_aside(lineup)} "
            "Run more scenarios, or turn on “Include those set aside”."
        )
    return levels


def is_paired(lineup: Lineup) -> bool:
    return lineup.all_paired and len(lineup.tested) == len(lineup)


def ask_metamodel(view: View, ask: Ask, lineup: Lineup) -> tuple[Metamodel, bool]:
    """The metamodel in the form that the user chose, and whether it is of the logarithm."""
    form = (
        ask.toggle("interactions", "Interactions", False),
        ask.toggle("squares", "Squares", False, "For factors with three or more levels."),
        ask.toggle("logarithm", "Fit the logarithm", False),
    )
    levels, paired = levels_in(lineup), is_paired(lineup)
    return analysis.metamodel(lineup.estimates, levels, view.level, paired, *form), form[-1]


def term_table(table: pd.DataFrame) -> pd.DataFrame:
    return table[list(COLUMNS)].rename(columns=COLUMNS)


def term_cautions(view: View, table: pd.DataFrame) -> list[str]:
    mixed = table[table["confounded_with"] != ""]
    cautions = [why_untested(view)] if table["low"].isna().any() else []
    if len(mixed):
        first = mixed.iloc[0]
        other, *more = first["confounded_with"].split("; ")
        cautions.append(
            f"Not every combination was run, so the design confounds {first['term']} with {other}"
            + (". The table lists the other cases." if more or len(mixed) > 1 else ".")
        )
    return cautions


def with_bounds(interval: Interval, unit: str) -> str:
    half = interval.half_width
    mean, low, high = (
        text.supported(x, half) for x in (interval.mean, interval.low, interval.high)
    )
    return text.with_unit(mean, unit) + (f" ({low} to {high})" if half > 0 else "")


def point_name(point: Point) -> str:
    return text.listed([f"{factor} = {level_name(level)}" for factor, level in point.items()], 8)
