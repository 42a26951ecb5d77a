"""A table's numbers, cut down to the digits that mean something."""

import re

import numpy as np
import pandas as pd

from analysis.numeric import Floats
from halfwidth import text

# The columns that hold an estimate, and so are only as precise as their row's interval.
ESTIMATES = {
    "Baseline mean",
    "Mean",
    "Difference",
    "Estimate",
    "Value",
    "Low",
    "High",
    "Half-width",
    "t half-width",
    "Bonferroni's t half-width",
}


def _half_widths(table: pd.DataFrame, column: str) -> Floats:
    """Those that set the column's digits. In a grid, "Wait ±" serves "Wait" and its bounds."""
    if (own := re.sub(r" (±|low|high)$", "", str(column)) + " ±") in table:
        return table[own].to_numpy(float, na_value=np.nan)
    if column not in ESTIMATES:
        return np.full(len(table), np.nan)
    if "Half-width" in table:
        return table["Half-width"].to_numpy(float, na_value=np.nan)
    if {"Low", "High"} <= set(table.columns):
        return (table["High"] - table["Low"]).to_numpy(float, na_value=np.nan) / 2
    return np.full(len(table), np.nan)


def _cell(value: object, half_width: float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return text.supported(value, half_width)
    return "–" if value is None or value is pd.NA else str(value)


def written(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text. An estimate goes down to the second digit of its half-width."""
    return pd.DataFrame(
        {
            name: list(map(_cell, table[name].tolist(), _half_widths(table, name).tolist()))
            for name in table.columns
        },
        dtype=object,
    )


def numeric_columns(table: pd.DataFrame) -> list[bool]:
    return [name in table.select_dtypes("number") for name in table.columns]


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """The same digits as numbers, so that a column still sorts."""
    shown = table.copy()
    for name in table.select_dtypes("float").columns:
        half_widths = _half_widths(table, name).tolist()
        shown[name] = list(map(text.to_supported, table[name].tolist(), half_widths))
    return shown
