"""The ResponseResults.xml in a Simio project: an experiment's responses by replication."""

import math
import re
from collections import defaultdict
from xml.parsers import expat

import numpy as np

from analysis.data.measures import Measure, ReplicationMeasure
from analysis.errors import InputError
from analysis.readers import limits, names
from analysis.readers.assembly.replications import Measures
from analysis.readers.formats.notes import fewer_replications
from analysis.readers.tables.numbers import parse_number, replication_label

_DAMAGED = "Its responses are cut off or damaged."
_UNPAIRED = (
    "The responses are stored without replication numbers. Their means and intervals hold, but "
    "scenarios cannot be paired on them."
)

Observations = list[tuple[str, float]]  # replication, which may be "", and value


def is_plain(content: bytes) -> bool:
    """Some versions of Simio scramble the file."""
    start = content[:600].replace(b"\0", b"")
    return bool(re.match(rb"[^<]{0,8}(<\?xml[^>]*>)?\s*<(\w+:)?ResponseResults\b", start))


def measures(content: bytes, notes: list[str]) -> Measures:
    found: dict[str, dict[str, Measure]] = defaultdict(dict)
    short = {}
    for (scenario, response), observations in _observations(content).items():
        measure = _measure(observations)
        if not measure.labels:
            continue
        found[scenario][response] = measure
        if len(measure.labels) < len(observations):
            short[response] = len(measure.labels), len(observations)
        if not measure.pairable and _UNPAIRED not in notes:
            notes.append(_UNPAIRED)
    notes += fewer_replications(short)
    return dict(found)


def _observations(content: bytes) -> dict[tuple[str, str], Observations]:
    limits.check_series(content.count(b"<") // 5)
    found: dict[tuple[str, str], Observations] = {}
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
            label = replication_label(attributes.get("RepNum", ""))
            current.append((label, parse_number(attributes.get("Value", ""))))

    def refuse_definitions(*_: object) -> None:
        raise InputError(_DAMAGED)  # Simio writes none, and their entities can expand without bound

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_definitions
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(_DAMAGED) from error
    return found


def _measure(observations: Observations) -> ReplicationMeasure:
    """They are stored in the order that the replications finished, not that of their numbers."""
    pairable = len({label for label, _ in observations} - {""}) == len(observations)
    if pairable:
        ordered = sorted(observations, key=lambda pair: names.natural_order(pair[0]))
    else:
        ordered = [(str(place), value) for place, (_, value) in enumerate(observations, start=1)]
    kept = {label: value for label, value in ordered if math.isfinite(value)}
    return ReplicationMeasure(tuple(kept), np.array(list(kept.values())), pairable=pairable)
