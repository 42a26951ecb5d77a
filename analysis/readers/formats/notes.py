"""Notes that ARENA's and Simio's results share."""

from collections.abc import Mapping

from analysis.data.arena_half_width import IN_SIMIO, MAKE_REPLICATIONS
from analysis.notes import Note, Topic
from analysis.printing import counted
from analysis.readers.assembly.combining import replication_file
from analysis.readers.source import Source

_LONGEST_NAME = 120  # Simio's names are long, and differ at their ends


def one_replication(source: Source, finding: str, how: str, *details: str) -> list[str]:
    """Nothing for a file named "..._Rep<N>", which is one of a set that will be joined."""
    if replication_file(source.name):
        return []
    return [Note(f"{finding} {MAKE_REPLICATIONS}: {how}.", Topic.ONE_REPLICATION), *details]


def interactive_run(source: Source) -> list[str]:
    finding = "These are the results of an interactive run, which is one replication."
    return one_replication(source, finding, IN_SIMIO)


def fewer_replications(counts: Mapping[str, tuple[int, int]]) -> list[str]:
    """`counts` has, for each measure that falls short, its replications and its scenario's."""
    if not counts:
        return []
    name, (found, made) = next(iter(counts.items()))
    others = f" Likewise for {counted(len(counts) - 1, 'other measure')}." * (len(counts) > 1)
    return [
        f'"{name[:_LONGEST_NAME]}" rests on {found:,} of the {made:,} replications, since the rest '
        f"had no observations of it.{others}"
    ]
