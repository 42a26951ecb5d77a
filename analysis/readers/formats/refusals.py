"""Files that are recognised only to say what to upload instead."""

import re
import string
from itertools import islice

from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.source import Source
from analysis.readers.tables.workbooks.opening import has_stream, is_compound_file
from analysis.readers.wording import listed

_SEARCHED = 4096  # characters
_TOP_ROWS = 80
_ARENA = "Upload the run's .out report, or a statistic's .dat file."
_SIMIO = "Save the project after the run and upload the .spfx, or use Export Details."
_PICTURE = "This is a picture. Upload the file that the simulator wrote."
_ARENA_MODEL = f"This is an ARENA model, not its results. {_ARENA}"
_SIMIO_MODEL = (
    "This is a Simio model without its results. Upload the project as .spfx, or a zip of its "
    "folder with the Results in it."
)
_BEHAVIORSPACE = (
    "This is BehaviorSpace's {} output. In the experiment's Run options choose Table output, "
    "and upload that file."
)
_ARENA_NAMES = (
    "This is ARENA's list of a model's resources and variables (.opw), which holds no results. "
    "Upload the .out file of the same name beside it."
)
_JAAMSIM_REPORT = (
    "This is a JaamSim report (.rep). List the outputs that you want in Simulation's "
    "RunOutputList, run again, and upload the .dat file."
)

_BINARY = (
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM.{4}\0{4}|RIFF.{4}WEBP|II\*\0|MM\0\*", _PICTURE),
    (rb"%PDF", "This is a PDF. Upload the simulator's own export, as text, CSV or a workbook."),
    (
        rb".{4}Standard (Jet|ACE) DB",
        "This is an Access database, as older versions of ARENA keep for their reports. Upload "
        "the .out file of the same name beside it, which holds the same results.",
    ),
    (
        rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ",
        "This kind of archive cannot be read. Unpack it, or make a .zip.",
    ),
)
_TRACE_HEADS = {"processid", "stepname", "action"}
_CRYSTAL_TITLES = {"category overview", "category by replication"}
_CRYSTAL_LABELS = {"time units:", "start time:", "stop time:", "model filename:", "half width"}
_CRYSTAL = (
    f"This is a printed ARENA (Crystal) report, whose numbers cannot be read reliably. {_ARENA}"
)
_TRACE = f"This is a Simio trace, which logs steps and holds no results. {_SIMIO}"
_TEXT = (
    (
        r"(?ms)^[ \t]*(Fit All\b[^,;\n]*$.*^[ \t]*(Data File|Function)"
        r"|Distribution Summary\s*$.*^[ \t]*Distribution:)",
        f"This is a distribution fit from the Input Analyzer, not a run's results. {_ARENA}",
    ),
    (
        r"(?ms)\A.{0,200}^\W*(Interactive|Scenario|Experiment) (Detail|Summary) Report\W*$"
        r".*^\W*Project:",
        f"This is a printed Simio report. {_SIMIO}",
    ),
    (r"\A\[RESOURCES\]\s*\n", _ARENA_NAMES),
    (
        r"\A\W*BehaviorSpace results.{0,60}Stats version",
        _BEHAVIORSPACE.format("statistics"),
    ),
    (r"\A\W*BehaviorSpace results.{0,60}Lists version", _BEHAVIORSPACE.format("lists")),
    (
        # Run numbers across the first row tell it however many runs there are.
        r'(?m)^"?\[(run number\][",;\t]+\d+\b(?![ \w-])|reporter\]|all run data\]|final value\])',
        _BEHAVIORSPACE.format("spreadsheet"),
    ),
    (
        r"(?m)\A(version \d\s+)?run \S+\s+(attr|itervar|config|param|scalar|vector) "
        r"|\Avector \d+ +\S+ +\S.*\n|^run,type,module,name,attrname,attrvalue\b",
        "This is an OMNeT++ result file. Export the scalars as CSV for spreadsheets "
        "(opp_scavetool export -F CSV-S), or one vector as columns of time and value.",
    ),
    (
        r"(?ms)^Simulation\tSoftwareName\tJaamSim(?!.*^(this\.)?SimTime).*^\*\*\* \w+ \*\*\*",
        _JAAMSIM_REPORT,
    ),
    (r"(?s)\A\s*<.{0,600}simio\.com", _SIMIO_MODEL),
    (r"(?m)^PROJECT, +\"|^;\s+Model statements for module", _ARENA_MODEL),
    (
        r"\A\s*(<[?!a-z]|\{\s*\"|\[\s*\{|\{\\rtf)",
        "This is a web page, XML, JSON or a document, not a table. Save the results as CSV.",
    ),
)
_DAMAGED = "The file is damaged, or is not what its name says. Save it again in the simulator."
_BY_EXTENSION = {
    "doe": _ARENA_MODEL,
    "p": _ARENA_MODEL,
    "panout": "This is the Process Analyzer's output store. Upload the .pan file beside it.",
    "spf": _SIMIO_MODEL,
    **dict.fromkeys(("pan", "spfx", "stats"), _DAMAGED),
}
_DOCUMENT_PARTS = {"word/document.xml", "ppt/presentation.xml", "META-INF/manifest.xml"}


def refuse_known(source: Source) -> None:
    if not source.content or source.content.isspace():
        raise InputError("The file is empty. Export it again after the run has finished.")
    for signature, message in _BINARY:
        if re.match(signature, source.content, re.DOTALL):
            raise InputError(message)
    if not source.workbook:
        _refuse_containers(source)
    if cause := _cause_in_sheets(source) if source.workbook else _cause(source.head):
        raise InputError(cause)


def sheet_to_read(source: Source) -> str:
    """The one that would be read as a table; "" if it is not one."""
    try:
        table = source.workbook.table(source.mapping, True) if source.workbook else None
    except InputError:
        return ""
    return (table.saved_as.sheet or "") if table is not None else ""


def is_trace(head: str) -> bool:
    """By the columns of its header, whatever its actions say."""
    lines = (line for line in head[:_SEARCHED].splitlines() if line.strip())
    return any(set(map(names.key, _cells(line))) >= _TRACE_HEADS for line in islice(lines, 5))


def _cells(text: str) -> list[str]:
    return [cell.strip(' "').casefold() for cell in re.split(r"[,;\t\r\n]", text)]


def _is_crystal(head: str) -> bool:
    """By the labels of a printed page, each a cell of its own, however they are laid out."""
    cells = set(_cells(head))
    is_page = cells & _CRYSTAL_TITLES or len(cells & _CRYSTAL_LABELS) > 2
    is_titled = {"time units:", "half width", "minimum value", "maximum value"} <= cells
    return "replications:" in cells and bool(is_page or is_titled)


def _cause(head: str) -> str:
    head = head[:_SEARCHED]
    if is_trace(head):
        return _TRACE
    if _is_crystal(head):
        return _CRYSTAL
    return next((why for signs, why in _TEXT if re.search(signs, head, re.IGNORECASE)), "")


def unknown(source: Source) -> InputError:
    """Only once the content has said nothing does the extension get a say."""
    fallback = "This is not a kind of file that can be read. Export the results as CSV or .xlsx."
    if not source.content[:_SEARCHED].translate(None, string.printable.encode() + b"\0"):
        fallback = "The file is damaged: zero bytes stand in place of its text. Copy it again."
    return InputError(_BY_EXTENSION.get(source.extension, fallback))


def _cause_in_sheets(source: Source) -> str:
    """Opening a file in Excel and saving it does not change what it is."""
    book = source.workbook
    assert book
    sheets = book.filled_sheets if len(book.sheets) > 1 else ()
    tops = {sheet: book.rows(sheet, _TOP_ROWS) for sheet in sheets or book.sheets[:1]}
    causes = {
        sheet: _cause("\n".join("\t".join(filter(None, row)) for row in rows))
        for sheet, rows in tops.items()
    }
    first = next(filter(None, causes.values()), "")
    others = [sheet for sheet, cause in causes.items() if not cause]
    if not (first and others):
        return first
    cause = causes.get(sheet_to_read(source), "")
    return cause and f"{cause} To read the sheet {listed(others, 3)}, save it by itself."


def _refuse_containers(source: Source) -> None:
    if has_stream(source.content, "EncryptedPackage"):
        raise InputError("The workbook is locked with a password. Save a copy without one.")
    if is_compound_file(source.content):
        other = f"This is a model or a document. {_ARENA}"
        raise InputError(_BY_EXTENSION.get(source.extension, other))
    if source.archive and _DOCUMENT_PARTS & set(source.archive.namelist()):
        raise InputError("This is a document. Upload the file that the simulator wrote.")
