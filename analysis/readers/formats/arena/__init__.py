"""The files that ARENA writes."""

from analysis.readers.formats.arena import (
    binary,
    database,
    export,
    optquest,
    pasted_grid,
    process_analyzer,
    report,
    summary_sheet,
    text,
    workbook,
)

# A cheap test of the content, and the reader. The whole workbook comes before its summary sheet.
FILE_READERS = tuple(
    (module.recognises, module.read)
    for module in (
        binary,
        database,
        process_analyzer,
        report,
        workbook,
        summary_sheet,
        text,
        export,
        optquest,
        pasted_grid,
    )
)
