"""The Process Analyzer's controls as factors, whether from its file or from its grid."""

from collections.abc import Mapping, Sequence

from analysis.readers.wording import listed

REPLICATION_CONTROL = "Num Reps"  # it sets the sample's size, and nothing in the system
_MODEL_FACTOR = "Program file"


def as_factors(
    levels: Sequence[Mapping[str, float | str]],
    programs: Sequence[str],
    controls: Sequence[str],
    notes: list[str],
) -> list[dict[str, float | str]]:
    """Effects need the same factors in every scenario, and a change of model is one of them."""
    used = [c for c in controls if c != REPLICATION_CONTROL and any(c in own for own in levels)]
    shared = [name for name in used if all(name in own for own in levels)]
    if partly := [name for name in used if name not in shared]:
        notes.append(f"Not taken as factors, since some scenarios lack them: {listed(partly)}.")
    factors = [{name: own[name] for name in shared} for own in levels]
    if len({program.casefold() for program in programs}) > 1:
        for own, program in zip(factors, programs, strict=True):
            own.setdefault(_MODEL_FACTOR, program)
    return factors
