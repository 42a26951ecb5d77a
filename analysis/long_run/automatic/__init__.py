"""The automatic steady-state interval. docs/steady-state.md gives the method."""
