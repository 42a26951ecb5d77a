"""The mean from one long run: its correlation, batch means and the automatic interval."""
