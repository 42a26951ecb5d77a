"""Writes and opens the zip. Every version ever released must keep opening."""

import io
import json
import zipfile
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from analysis.errors import InputError
from analysis.numeric import check_share
from analysis.readers import ColumnMapping, Reading
from analysis.readers.limits import LimitError, check_unpacked_size, unpack, zip_damage_refused
from analysis.saved.assembling import split_key
from analysis.saved.migration import with_subjects
from analysis.saved.parts import Arrival, Asking, Relation
from analysis.saved.settings import migrated, storable
from analysis.saved.studies import Json, StudyReader, StudyWriter, levels, typed
from analysis.saved.workspace import Edit, Part, Workspace

VERSION = 4
SUFFIX = ".halfwidth"
MANIFEST = "halfwidth-study.json"
# The first member, so that even a file that was cut off is recognised.
MARKER = "halfwidth-study"
NAME_OFFSET = 30  # of the first member's name, in any zip


class _NewerVersionError(InputError):
    pass


def dump(workspace: Workspace, settings: Mapping[str, Any]) -> bytes:
    """The numbers are stored as read, so a later release's guesses cannot change them."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MARKER, f"A Halfwidth study: see {MANIFEST}\n")
        manifest = {
            "version": VERSION,
            "parts": [_write_part(archive, *each) for each in enumerate(workspace.parts)],
            "edits": {key: asdict(edit) for key, edit in workspace.edits.items()},
            "summary_replications": workspace.summary_replications,
            "summary_level": workspace.summary_level,
            "formulas": dict(workspace.formulas),
            "settings": storable(settings),
        }
        archive.writestr(MANIFEST, json.dumps(manifest, allow_nan=False))
    return buffer.getvalue()


def _write_part(archive: zipfile.ZipFile, index: int, part: Part) -> Json:
    with archive.open(f"numbers/{index}.f64", "w", force_zip64=True) as numbers:
        study = StudyWriter(numbers).study(part.reading.study)
    if part.content is not None:
        archive.writestr(f"originals/{index}", part.content)
    return {
        "name": part.name,
        "format": part.reading.format,
        "has_original": part.content is not None,
        "mapping": part.mapping.stated(),
        "mapping_used": part.reading.mapping.stated(),
        "adjustable": part.reading.adjustable,
        "has_partial": bool(part.reading.has_partial),
        "keep_partial": part.keep_partial,
        "example": part.example,
        "parameters": dict(part.parameters),
        "arrival": asdict(part.arrival),
        "study": study,
    }


def is_saved(content: bytes) -> bool:
    """True for a damaged study too, and for one that was unpacked and zipped again."""
    if not content.startswith(b"PK"):
        return False
    name_length = int.from_bytes(content[NAME_OFFSET - 4 : NAME_OFFSET - 2], "little")
    if content[NAME_OFFSET : NAME_OFFSET + name_length] == MARKER.encode():
        return True
    try:
        with zip_damage_refused():
            return MANIFEST in zipfile.ZipFile(io.BytesIO(content)).namelist()
    except InputError:
        return False


def load(name: str, content: bytes) -> tuple[Workspace, dict[str, Any]]:
    """The workspace and the settings."""
    try:
        with zip_damage_refused():
            archive = zipfile.ZipFile(io.BytesIO(content))
        check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        manifest = json.loads(_member(archive, MANIFEST), parse_int=_whole)
        _check_version(typed(manifest["version"], int))
        parts = (_read_part(archive, *each) for each in enumerate(manifest["parts"]))
        workspace = Workspace(
            tuple(map(with_subjects, parts) if manifest["version"] < 4 else parts),
            {key: _read_edit(edit) for key, edit in manifest["edits"].items()},
            typed(manifest["summary_replications"], int, type(None)),
            typed(manifest["summary_level"], float, type(None)),
            {name: typed(text, str) for name, text in manifest.get("formulas", {}).items()},
        )
        if manifest["version"] < 4:
            workspace = _with_edits_by_name(workspace)
        if workspace.summary_level is not None:
            check_share(workspace.summary_level)
        if not workspace.study.scenarios:
            raise ValueError("the study is empty")
        return workspace, migrated(workspace.study, storable(typed(manifest["settings"], dict)))
    except (_NewerVersionError, LimitError) as error:
        raise InputError(f"{name}: {error}") from error
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(
            f"{name}: This saved study is damaged or cut off. Copy or download it again, or "
            "upload the original exports."
        ) from error


def _whole(digits: str) -> float:
    """Python refuses to make an integer of thousands of digits."""
    return int(digits) if len(digits) < 100 else float(digits)


def _check_version(version: int) -> None:
    if version > VERSION:
        raise _NewerVersionError(
            f"A newer Halfwidth saved this study (format {version}; this one reads up to "
            f"{VERSION}). Update Halfwidth to open it."
        )
    if version < 1:
        raise ValueError("there is no such version")


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    return unpack(archive, archive.getinfo(name))


def _read_part(archive: zipfile.ZipFile, index: int, stored: Json) -> Part:
    reading = Reading(
        StudyReader(stored["study"], _member(archive, f"numbers/{index}.f64")).study(),
        typed(stored["format"], str),
        ColumnMapping(**stored["mapping_used"]),
        tuple(typed(name, str) for name in stored["adjustable"]),
        typed(stored["has_partial"], bool),
    )
    return Part(
        typed(stored["name"], str),
        reading,
        _member(archive, f"originals/{index}") if stored["has_original"] else None,
        ColumnMapping(**stored["mapping"]),
        typed(stored["keep_partial"], bool),
        typed(stored["example"], str),
        {name: typed(value, int, float) for name, value in stored["parameters"].items()},
        _read_arrival(stored["arrival"]) if "arrival" in stored else Arrival(),
    )


def _read_arrival(stored: Json) -> Arrival:
    return Arrival(
        Relation(stored["relation"]),
        Asking(stored["asking"]),
        typed(stored["target"], str),
        typed(stored["drop"], int),
        typed(stored["why"], str),
        tuple(typed(name, str) for name in typed(stored.get("factors", []), list)),
    )


def _with_edits_by_name(workspace: Workspace) -> Workspace:
    """Up to format 3, an edit's key was its scenario's place in the file, as in "a.csv#2"."""
    seen, edits = Counter[str](), {}
    for key in workspace.assembly.keys:
        seen[origin := split_key(key)[0]] += 1
        if edit := workspace.edits.get(f"{origin}#{seen[origin]}"):
            edits[key] = edit
    return replace(workspace, edits=edits)


def _read_edit(stored: Json) -> Edit:
    return Edit(
        typed(stored["name"], str, type(None)),
        typed(stored["replications"], int, type(None)),
        None if stored["factors"] is None else levels(stored["factors"]),
    )
