"""The files that Simio writes."""

from analysis.readers.formats.simio import pasted_grid, project

# A cheap test of the content, and the reader.
FILE_READERS = tuple((module.recognises, module.read) for module in (project, pasted_grid))
