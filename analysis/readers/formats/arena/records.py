"""The (time, value) records that all of ARENA's statistics files share."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.data.measures import Kind, Measure, ReplicationMeasure, SeriesMeasure
from analysis.errors import InputError
from analysis.numeric import Floats
from analysis.printing import counted
from analysis.readers import limits, names
from analysis.readers.assembly.replications import make_run
from analysis.readers.formats.arena.partial import partial_verdict, shortfall
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading, Source
from analysis.readers.wording import lost

_COUNTER = 206
_KINDS = {
    201: Kind.TIME_PERSISTENT,
    203: Kind.TALLY,
    204: Kind.PER_REPLICATION,
    205: Kind.TALLY,
    _COUNTER: Kind.PER_REPLICATION,
    207: Kind.TIME_PERSISTENT,
}
_REMARKS = {
    205: "These are batch means or smoothed values from the Output Analyzer, not raw observations.",
    _COUNTER: "This is a counter: as one value per replication, it is the final count.",
    207: "This is a frequency statistic: its values may be codes for states, with no useful mean.",
}
_DAMAGED = "The file is damaged: {}. Run the model again to write a new one."


@dataclass(frozen=True)
class Statistic:
    name: str
    code: int | None  # ARENA's type code; text files have none
    planned: int  # the replications that the header announces
    times: Floats
    values: Floats
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Block:
    label: str
    times: Floats
    values: Floats


def reading(source: Source, statistic: Statistic, format_name: str) -> Reading:
    notes = list(statistic.notes)
    blocks, stopped = _blocks(statistic, notes)
    found = len(blocks)
    if not any(len(block.times) for block in blocks):
        raise InputError("It holds no observations. Check that the model records this statistic.")
    kind = _kind(source.mapping, statistic, [b for b in blocks if len(b.times)], notes)
    partial = stopped and not _last_ran_as_long(blocks, kind)
    if partial:
        keep, note = partial_verdict(blocks[-1].label, found, source.keep_partial)
        blocks = blocks if keep else blocks[:-1]
    notes += [note] if partial else shortfall(found, statistic.planned)
    filled = [block for block in blocks if len(block.times)]
    if empty := len(blocks) - len(filled):
        notes.append(lost(f"Left out {counted(empty, 'replication')} with no observations."))
    unit = source.mapping.time_unit or ""
    name = names.clean(statistic.name) or source.stem
    measures = {name: _measure(filled, kind, statistic.code, unit)} if filled else {}
    if isinstance(measure := measures.get(name), ReplicationMeasure):
        measures[name] = replace(measure, left_out=empty)
    mapping = ColumnMapping(kind=kind.value, time_unit=unit)
    study = source.study(measures, notes)
    if partial and len(blocks) == found:
        kept = replace(study.scenarios[0], partial=(blocks[-1].label,))
        study = replace(study, scenarios=(kept,))
    return Reading(study, format_name, mapping, ("kind", "time_unit"), partial and found > 1)


def _blocks(statistic: Statistic, notes: list[str]) -> tuple[list[_Block], bool]:
    """The replications, each ended by a negative time, and whether the run was stopped."""
    times, values = statistic.times, statistic.values
    markers = np.flatnonzero(times < 0)
    limits.check_series(len(markers))
    if not np.isfinite(times).all() or (times[markers] % 1 != 0).any():
        raise InputError(_DAMAGED.format("some of its times are impossible"))
    starts, stops = [0, *(markers + 1).tolist()], markers.tolist()
    unfinished = starts[-1] < len(times)
    stops += [len(times)] * unfinished
    # The markers carry the replication numbers, except in versions that write -1 every time.
    numbers = (-times[markers]).tolist()
    if (np.diff(numbers) <= 0).any():
        numbers = list(range(1, len(markers) + 1))
    numbers.append(max(numbers, default=0) + 1)
    finite = np.isfinite(values)
    if not finite.all():
        notes.append(
            lost(f"Left out {counted(int((~finite).sum()), 'value')} missing or infinite.")
        )
    blocks = []
    for number, start, stop in zip(numbers, starts, stops, strict=False):
        kept = finite[start:stop]
        blocks.append(_Block(f"{number:.0f}", times[start:stop][kept], values[start:stop][kept]))
    more_were_due = len(markers) > 0 and values[-1] != -1 and len(markers) != statistic.planned
    return blocks, unfinished or more_were_due


def _last_ran_as_long(blocks: list[_Block], kind: Kind) -> bool:
    ends = {block.times[-1] if len(block.times) else None for block in blocks}
    return kind == Kind.TIME_PERSISTENT and len(blocks) > 1 and len(ends) == 1


def _kind(
    mapping: ColumnMapping, statistic: Statistic, blocks: list[_Block], notes: list[str]
) -> Kind:
    if statistic.code in _REMARKS:
        notes.append(_REMARKS[statistic.code])
    if mapping.kind:
        return Kind(mapping.kind)
    if statistic.code in _KINDS:
        return _KINDS[statistic.code]
    if all(len(block.times) == 1 and f"{block.times[0]:g}" == block.label for block in blocks):
        return Kind.PER_REPLICATION
    kind = Kind.TIME_PERSISTENT if _looks_time_persistent(blocks) else Kind.TALLY
    reading_as = "a tally" if kind == Kind.TALLY else "time-persistent"
    notes.append(
        f"The file does not say if this is a tally or time-persistent. It looks like, and was "
        f"read as, {reading_as}. Change the kind if that is wrong."
    )
    return kind


def _looks_time_persistent(blocks: list[_Block]) -> bool:
    """ARENA records a state at time 0, and once more when the replication ends."""
    if any(block.times[0] != 0 or block.times[-1] == 0 for block in blocks):
        return False
    ended = blocks[:-1] if len(blocks) > 2 else blocks  # the last may have been stopped
    same_end = len(ended) > 1 and len({block.times[-1] for block in ended}) == 1
    closed = all(block.values[-1] == block.values[-2] for block in ended)
    counts = all((block.values % 1 == 0).all() for block in blocks)
    round_end = all(block.times[-1] % 1 == 0 for block in ended)
    return same_end or (closed and (counts or round_end)) or (counts and _moves_by_one(blocks[0]))


def _moves_by_one(block: _Block) -> bool:
    return bool(np.mean(np.abs(np.diff(block.values)) == 1) > 0.9)


def _measure(blocks: list[_Block], kind: Kind, code: int | None, time_unit: str) -> Measure:
    if kind == Kind.PER_REPLICATION:
        return _per_replication(blocks, code)
    if any((block.times[1:] < block.times[:-1]).any() for block in blocks):
        raise InputError(_DAMAGED.format("time runs backwards within a replication"))
    numbered = all(np.array_equal(b.times, np.arange(1, len(b.times) + 1)) for b in blocks)
    untimed = numbered and kind == Kind.TALLY
    runs = (make_run(b.label, b.values, None if untimed else b.times, kind) for b in blocks)
    return SeriesMeasure(tuple(runs), time_unit="" if untimed else time_unit)


def _per_replication(blocks: list[_Block], code: int | None) -> ReplicationMeasure:
    if code == _COUNTER or all(len(block.values) == 1 for block in blocks):
        finals = np.array([block.values[-1] for block in blocks])
        return ReplicationMeasure(tuple(block.label for block in blocks), finals)
    if len(blocks) > 1:
        raise InputError(
            "Its replications hold several observations each, not one value. "
            "Read it as a tally or as time-persistent."
        )
    values = blocks[0].values  # the Output Analyzer lumps all replications into one block
    limits.check_series(len(values))
    return ReplicationMeasure(tuple(str(i + 1) for i in range(len(values))), values)
