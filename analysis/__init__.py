"""Output analysis for stochastic simulations."""

from analysis.errors import InputError
from analysis.readers import ColumnMapping, read

__all__ = ["ColumnMapping", "InputError", "read"]
