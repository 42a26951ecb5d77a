"""Output analysis for stochastic simulations."""

from analysis.errors import InputError

__all__ = ["InputError"]
