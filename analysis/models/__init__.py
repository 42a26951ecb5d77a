"""Seeded simulations with known answers, and the sources' worked examples."""

from analysis.models.catalogue import EXAMPLES, Example, Parameter, example

__all__ = ["EXAMPLES", "Example", "Parameter", "example"]
