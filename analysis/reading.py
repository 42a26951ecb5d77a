"""`read`: from paths, open files and DataFrames to a study."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, TypeAlias

import pandas as pd

from analysis import saved
from analysis.data.study import Study, with_formulas
from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.assembly.combining import combine, merged, observation_count
from analysis.readers.formats.frames import frame_content
from analysis.readers.names import clean
from analysis.readers.overrides import ColumnMapping
from analysis.readers.registry import read_file
from analysis.saved.settings import Settings

File: TypeAlias = str | os.PathLike[str] | BinaryIO | pd.DataFrame | pd.Series


def read(
    *sources: File,
    mapping: ColumnMapping | None = None,
    keep_partial: bool = False,
    merge: bool = False,
) -> Study:
    """Reads paths, named binary files or DataFrames into one study, whatever their format.

    A saved study comes back as it was saved, and its formulas apply to the other files too.
    `mapping` overrides guesses in those.
    `keep_partial` keeps the last replication of a stopped run. `merge` makes one scenario of
    files that hold different measures of one run.
    """
    return read_with_settings(sources, mapping, keep_partial, merge)[0]


def read_with_settings(
    sources: Sequence[File],
    mapping: ColumnMapping | None = None,
    keep_partial: bool = False,
    merge: bool = False,
) -> tuple[Study, Settings]:
    """The study, and the settings of any saved studies among the sources."""
    if not sources:
        raise InputError("There is no file to read. Give one or more paths or open files.")
    if not isinstance(mapping, ColumnMapping | None):
        raise InputError("The mapping must be a ColumnMapping, such as ColumnMapping(time='t').")
    limits.check_file_count(len(sources))
    studies, observations, formulas, settings = [], 0, dict[str, str](), Settings()
    for name, source in zip(_names(sources), sources, strict=True):
        content = _content(name, source)
        if saved.is_saved(content):
            workspace, stored = saved.load(name, content)
            settings |= stored
            studies.append(workspace.as_read)
            formulas |= workspace.formulas
        else:
            studies.append(read_file(name, content, mapping, keep_partial).study)
        observations += observation_count(studies[-1]) if len(sources) > 1 else 0
        limits.check_observations(observations)
    study = (merged if merge else combine)(studies, lambda _: mapping or ColumnMapping())
    return with_formulas(study, formulas), settings


def _names(sources: Sequence[File]) -> list[str]:
    """The files' own names, with their folders where two would otherwise be the same."""
    given = (_given_name(source, number, len(sources)) for number, source in enumerate(sources, 1))
    paths = [Path(os.fsdecode(g) if isinstance(g, str | os.PathLike) else "") for g in given]
    uses = Counter(path.name for path in paths)
    # Files of one folder must all carry it, or a set of replications would be torn apart.
    depth = 2 if max(uses.values()) > 1 else 1
    while depth < 9 and len({p.parts[-depth:] for p in paths}) < len(set(paths)):
        depth += 1
    spelled = ("/".join(path.parts[-depth:]).encode(errors="replace").decode() for path in paths)
    return [clean(name) or "Data" for name in spelled]


def _given_name(source: File, number: int, count: int) -> object:
    if isinstance(source, pd.DataFrame | pd.Series):  # its `name` may be a column
        return source.attrs.get("name", f"Data {number}" if count > 1 else "Data")
    return source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")


def _content(name: str, source: File) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            return _path_content(Path(source))
        if isinstance(source, pd.DataFrame | pd.Series):
            return frame_content(source)
        return _stream_content(source)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except FileNotFoundError as error:
        raise InputError(f"{name}: There is no such file. Check the path.") from error
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{name}: The file cannot be opened ({cause}). Close it in other programs, and check "
            "that you may read it."
        ) from error


def _path_content(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("This is a folder. Name the files in it, or zip it.")
    with path.open("rb", buffering=0) as file:  # a buffer would cost a second copy
        return _stream_content(file)


def _stream_content(file: BinaryIO) -> bytes:
    if not hasattr(file, "read"):
        raise InputError(
            f"Expected a path, an open file or a DataFrame, not {type(file).__name__}."
        )
    if not isinstance(file.read(0), bytes):
        raise InputError('The file is open in text mode. Open it with "rb", or give its path.')
    if getattr(file, "seekable", bool)():
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        # A saved study holds several files and their numbers, so it may outgrow one file's limit.
        is_study = size > limits.MAX_FILE_BYTES and saved.is_saved(file.read(100))
        (limits.check_unpacked_size if is_study else limits.check_file_size)(size)
        file.seek(0)
        return file.read()
    content = bytearray()
    while block := file.read(1 << 20):
        content += block
        limits.check_file_size(len(content))
    return bytes(content)
