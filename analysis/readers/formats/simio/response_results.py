"""The ResponseResults.xml in a Simio project: an experiment's responses by replication."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from xml.parsers import expat

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure
from analysis.errors import InputError
from analysis.readers import limits, names
from analysis.readers.assembly.replications import Measures
from analysis.readers.formats.notes import fewer_replications
from analysis.readers.formats.simio.project_xml import xml_parser
from analysis.readers.formats.simio.stats import HOURS, Stored, are_equal
from analysis.readers.tables.numbers import parse_number, replication_label
from analysis.readers.wording import lost

_DAMAGED = "Its responses are cut off or damaged."
_NO_NUMBERS = "The responses are stored without replication numbers"
_UNPAIRED = "Their means and intervals hold, but scenarios cannot be paired on them."
_OUT_OF_ORDER = f"{_NO_NUMBERS}, and not in the order of the statistics. {_UNPAIRED}"
_UNCHECKED = (
    f"{_NO_NUMBERS}, so they are numbered in the order of the statistics. No response equals a "
    "statistic, so that could not be checked."
)
_REPEATED = "Counted the responses of a replication that is stored twice only once."

Observations = list[tuple[str, float]]  # replication, which may be "", and value
Responses = dict[tuple[str, str], Observations]  # by scenario and response


def is_plain(content: bytes) -> bool:
    """Some versions of Simio scramble the file."""
    start = content[:600].replace(b"\0", b"")
    return bool(re.match(rb"[^<]{0,8}(<\?xml[^>]*>)?\s*<(\w+:)?ResponseResults\b", start))


def measures(content: bytes, statistics: Mapping[str, Stored], notes: list[str]) -> Measures:
    """`statistics` are those of the same experiment, by scenario."""
    stored = _observations(content)
    if not any(label for own in stored.values() for label, _ in own):
        stored = dict(reversed(stored.items()))  # such versions list the last response first
    twins = {
        key: statistics[key[0]].holding([value for _, value in own])
        for key, own in stored.items()
        if key[0] in statistics
    }
    numbered = _numbered(stored, statistics, twins, notes)
    times = {name for (_, name), own in twins.items() if own and all(t.unit == HOURS for t in own)}
    found: dict[str, dict[str, Measure]] = defaultdict(dict)
    short = {}
    for (scenario, response), listed in numbered.items():
        observations = _each_once(listed)
        notes += [_REPEATED] if len(observations) < len(listed) else []
        measure = _measure(observations)
        if not measure.labels:
            continue
        found[scenario][response] = replace(measure, unit=HOURS) if response in times else measure
        if len(measure.labels) < len(observations):
            short[response] = len(measure.labels), len(observations)
        if not measure.pairable and _OUT_OF_ORDER not in notes:
            notes.append(f"{_NO_NUMBERS}. {_UNPAIRED}")
    notes += map(lost, fewer_replications(short))  # unlike a statistic, a response is always due
    return dict(found)


def _observations(content: bytes) -> Responses:
    limits.check_series(content.count(b"<") // 5)
    found: Responses = {}
    current: Observations = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal current
        tag = tag.rpartition(":")[2]
        if tag == "Observations":
            scenario, response = (
                names.clean(attributes.get(k, k)) for k in ("Scenario", "Response")
            )
            current = found.setdefault((scenario, response), [])
        elif tag == "Observation":
            label = replication_label(attributes["RepNum"]) if "RepNum" in attributes else ""
            current.append((label, parse_number(attributes.get("Value", ""))))

    parser = xml_parser()
    parser.StartElementHandler = start
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(_DAMAGED) from error
    return found


def _numbered(
    stored: Responses,
    statistics: Mapping[str, Stored],
    twins: Mapping[tuple[str, str], Sequence[ReplicationMeasure]],
    notes: list[str],
) -> Responses:
    """Responses without numbers are in the order of the statistics' replications.

    `twins` are the statistics that hold a response's values, and so show whether that is true.
    """
    found: Responses = {}
    for key, own in stored.items():
        if key[0] in statistics and not any(label for label, _ in own):
            listing = statistics[key[0]].listing
            labels = listing if len(listing) == len(own) else list(dict.fromkeys(listing))
            if own and len(labels) == len(own):
                found[key] = [(label, value) for label, (_, value) in zip(labels, own, strict=True)]
    checks = [
        any(_agrees(own, twin) for twin in twins[key]) for key, own in found.items() if twins[key]
    ]
    if not all(checks):
        notes.append(_OUT_OF_ORDER)
        return stored
    notes += [_UNCHECKED] * bool(found and not checks)
    return stored | found


def _agrees(observations: Observations, statistic: ReplicationMeasure) -> bool:
    measure = _measure(_each_once(observations))
    is_alike = measure.pairable and measure.labels == statistic.labels
    return is_alike and are_equal(measure.values, statistic.values)


def _each_once(observations: Observations) -> Observations:
    """Without the repeats of a replication's number and value."""
    once = {(label, repr(value)): (label, value) for label, value in observations}
    return list(once.values()) if all(label for label, _ in observations) else observations


def _measure(observations: Observations) -> ReplicationMeasure:
    """They are stored in the order that the replications finished, not that of their numbers."""
    pairable = len({label for label, _ in observations} - {""}) == len(observations)
    if pairable:
        ordered = sorted(observations, key=lambda pair: (len(pair[0]), pair[0]))
    else:
        ordered = [(str(place), value) for place, (_, value) in enumerate(observations, start=1)]
    kept = {label: value for label, value in ordered if math.isfinite(value)}
    values, left_out = np.array(list(kept.values())), len(ordered) - len(kept)
    return ReplicationMeasure(tuple(kept), values, pairable=pairable, left_out=left_out)
