"""A zip of result files."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from zipfile import ZipFile, ZipInfo

from analysis.errors import InputError
from analysis.notes import as_note
from analysis.readers import limits, names
from analysis.readers.assembly.combining import collapsed, combine, observation_count
from analysis.readers.formats.many_files import ManyFiles
from analysis.readers.source import Reading, Source
from analysis.readers.wording import lost


def is_archive(source: Source) -> bool:
    return source.archive is not None and source.workbook is None


def _in_order(archive: ZipFile) -> list[ZipInfo]:
    return sorted(
        limits.zip_files(archive), key=lambda member: names.natural_order(member.filename)
    )


def members(source: Source, skipped: list[str]) -> Iterator[Source]:
    """The files inside, one at a time. Those that cannot be unpacked are added to `skipped`."""
    assert source.archive
    listing = _in_order(source.archive)
    limits.check_file_size(max((member.file_size for member in listing), default=0))
    unpacked = sum(member.file_size for member in listing)
    for member in listing:
        name = names.clean(member.filename.replace("\\", "/"))
        try:
            inner = replace(source, name=name, content=limits.unpack(source.archive, member))
            if inner.archive:  # a workbook unpacks again
                unpacked += sum(part.file_size for part in inner.archive.infolist())
                limits.check_unpacked_size(unpacked)
        except limits.LimitError:
            raise
        except InputError as error:
            skipped.append(f"{name}: {error}")
        else:
            yield inner


def read_archive(source: Source, read_member: Callable[[Source], Reading]) -> Reading:
    readings, failures = list[Reading](), list[str]()
    observations, many = 0, ManyFiles(read_member)
    for read, items in ((many.read, members(source, failures)), (read_member, many.rest())):
        for item in items:
            try:
                reading = item if isinstance(item, Reading) else read(item)
            except InputError as error:
                failures.append(str(error))
                continue
            if reading:
                readings.append(reading)
                observations += observation_count(reading.study)
                limits.check_observations(observations)
    if not readings:
        reason = failures[0] if failures else "It is empty. Zip the result files again."
        raise InputError(f"No file in the zip can be read. {reason}")
    study = combine([reading.study for reading in readings])
    skips = collapsed(lost(failure.replace(": ", ": Skipped. ", 1)) for failure in failures)
    mappings = {reading.mapping for reading in readings if reading.adjustable}
    return Reading(
        replace(study, notes=(*map(as_note, skips), *study.notes)),
        "Zip: " + ", ".join(dict.fromkeys(reading.format for reading in readings)),
        # One file's guesses, forced on others that were read differently, would change them.
        mappings.pop() if len(mappings) == 1 and not failures else source.mapping,
        tuple(dict.fromkeys(name for reading in readings for name in reading.adjustable)),
        any(reading.has_partial for reading in readings),
    )
