"""Measures made from others. A formula is parsed into a tree of data, and never run as code."""
