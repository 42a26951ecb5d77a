"""A further round of runs: which scenarios it continues, what it repeats, and the joined study."""
