"""The experiments that an open Project.xml describes: their controls, responses and warm-up."""

import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.parsers import expat

from analysis.errors import InputError
from analysis.readers import limits, names

_DAMAGED = "The project's description is damaged."
_CHUNK_BYTES = 1 << 20
_DEEPEST = 500
_LONGEST_TEXT = 1000
# Each element that is read, with the children that are. The rest of a project is passed over.
_CHILDREN = {
    "": {"Project"},
    "Project": {"Models", "CommonItems"},
    "Models": {"Model"},
    "Model": {"Experiments"},
    "Experiments": {"Experiment"},
    "Experiment": {"Warmup", "Scenarios", "Controls", "Responses"},
    "Scenarios": {"Scenario"},
    "Scenario": {"Properties"},
    "Properties": {"Property"},
    "Property": {"Value"},
    "Controls": {"Control"},
    "Responses": {"Response"},
    "Response": {"LowerBound", "UpperBound"},
    "CommonItems": {"Definitions"},
    "Definitions": {"FixedDefinition"},
    "FixedDefinition": {"PropertyDefinitions"},
}


@dataclass
class Entry:
    """A value as it was typed, and the unit chosen beside it."""

    text: str = ""
    units: str = ""


@dataclass
class Response:
    objective: str
    is_primary: bool
    unit_type: str
    units: str  # for display only
    bounds: dict[str, Entry] = field(default_factory=dict)  # "LowerBound" and "UpperBound"


@dataclass
class Experiment:
    defaults: dict[str, Entry] = field(default_factory=dict)  # of its model's properties
    controls: list[str] = field(default_factory=list)
    properties: dict[str, dict[str, Entry]] = field(default_factory=dict)  # by scenario
    responses: dict[str, Response] = field(default_factory=dict)
    warmup: Entry = field(default_factory=Entry)


Experiments = dict[tuple[str, str], Experiment]  # by model and name


class _Collector:
    def __init__(self) -> None:
        self.experiments: Experiments = {}
        self._defaults: dict[str, dict[str, Entry]] = defaultdict(dict)
        self._path, self._skipped, self._count = [""], 0, 0
        self._model, self._experiment = "", Experiment()
        self._entries: dict[str, Entry] = {}  # those of the scenario or response being read
        self._entry: Entry | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._path[-1]
        if not self._skipped and tag in _CHILDREN.get(parent, ()):
            self._path.append(tag)
            self._open(tag, self._kept(attributes))
            return
        if not self._skipped and parent == "PropertyDefinitions":
            own = self._kept(attributes)
            default = Entry(own["DefaultValue"], own["DefaultUnits"] or own["Units"])
            self._defaults[self._model][own["Name"]] = default
        self._skipped += 1
        if self._skipped > _DEEPEST:
            raise InputError(_DAMAGED)

    def _kept(self, attributes: dict[str, str]) -> dict[str, str]:
        self._count += 1
        limits.check_series(self._count)
        return defaultdict(str, {k: names.clean(v[:_LONGEST_TEXT]) for k, v in attributes.items()})

    def _open(self, tag: str, own: dict[str, str]) -> None:
        name, experiment = own["Name"], self._experiment
        if tag in ("Model", "FixedDefinition"):
            self._model = own["Definition"] or name
        elif tag == "Experiment":
            self._experiment = Experiment(self._defaults[self._model])
            self.experiments[self._model, name] = self._experiment
        elif tag == "Control":
            experiment.controls.append(name)
        elif tag == "Scenario":
            self._entries = experiment.properties[name] = {}
        elif tag == "Response":
            is_primary = own["Primary"].casefold() == "true"
            response = Response(own["Objective"], is_primary, own["UnitType"], own["Units"])
            experiment.responses[name], self._entries = response, response.bounds
        elif tag == "Warmup":
            self._entry = experiment.warmup = Entry(units=own["Units"])
        elif tag in ("Property", "LowerBound", "UpperBound"):
            self._entry = self._entries[name or tag] = Entry(units=own["Units"])

    def end(self, _: str) -> None:
        if self._skipped:
            self._skipped -= 1
        elif self._path.pop() != "Value" and self._entry:
            self._entry.text, self._entry = names.clean(self._entry.text), None

    def text(self, piece: str) -> None:
        if self._entry and not self._skipped:
            self._entry.text = (self._entry.text + piece).lstrip()[:_LONGEST_TEXT]


def _refuse_definitions(*_: object) -> None:
    raise InputError(_DAMAGED)


def xml_parser() -> expat.XMLParserType:
    """Simio writes no DOCTYPE, and the entities of one can expand without bound."""
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = _refuse_definitions
    return parser


def experiments(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Experiments:
    """None of them if the file is closed, as most are, or damaged, or too large."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return {}  # zipfile cannot bound the output of the other methods
    found, parser = _Collector(), xml_parser()
    parser.StartElementHandler, parser.EndElementHandler = found.start, found.end
    parser.CharacterDataHandler, parser.buffer_text = found.text, True
    try:
        limits.check_file_size(member.file_size)
        with limits.zip_damage_refused(), archive.open(member) as file:
            while chunk := file.read(_CHUNK_BYTES):
                parser.Parse(chunk, False)
            parser.Parse(b"", True)
    except (InputError, expat.ExpatError, LookupError):
        return {}  # part of it would lack the defaults, which come last
    return found.experiments
