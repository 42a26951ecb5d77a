"""Turns any table into a study: guesses what each column is, then follows the mapping."""
