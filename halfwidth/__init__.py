"""The dashboard, report and command line. Only `analysis` is meant to be imported by scripts."""

__version__ = "1.4.0"
