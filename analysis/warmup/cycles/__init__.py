"""Shifts, days and weeks: finding a period, and working in whole cycles. See docs/cycles.md."""

from analysis.warmup.cycles.folding import Cycle, Stretches
from analysis.warmup.cycles.search import AUTO, Period, find_period, period_of

__all__ = ["AUTO", "Cycle", "Period", "Stretches", "find_period", "period_of"]
