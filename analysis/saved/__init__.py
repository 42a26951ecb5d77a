"""The saved study: a zip of JSON, raw numbers and the original files. See docs/results.md."""

from analysis.saved.archive import SUFFIX, dump, is_saved, load

__all__ = ["SUFFIX", "dump", "is_saved", "load"]
