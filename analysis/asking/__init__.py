"""The one entry point: `Analysis`, and the functions that ask it a single question."""
