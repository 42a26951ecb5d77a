"""Do scenarios differ, and why? Differences, changes, factors and the analysis of variance."""
