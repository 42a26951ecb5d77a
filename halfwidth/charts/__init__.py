"""Figures, built from results. No statistic is worked out here."""
