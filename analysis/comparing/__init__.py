"""Do scenarios differ, and why? Gaps, changes, factors and the analysis of variance."""
