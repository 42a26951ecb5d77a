"""What becomes of the last replication of a run that was stopped."""

from analysis.readers.wording import lost

STOPPED = "The run was stopped"
STOPPED_OR_CUT = f"{STOPPED}, or the file cut off,"


def partial_verdict(
    label: str, replications: int, keep_partial: bool, cause: str = STOPPED_OR_CUT
) -> tuple[bool, str]:
    """Whether to keep it, and the note that says so."""
    cause = f"{cause} in replication {label}"
    if replications == 1:
        return True, lost(f"{cause}. It is the only one, so it is kept, but it may be incomplete.")
    if keep_partial:
        return True, lost(f"{cause}. It is kept as you asked, though it may bias the results.")
    return False, (
        lost(
            f"{cause}, so that one is left out. To put it back, turn on “Keep the partial last "
            "replication” in the file's column mapping."
        )
    )


def shortfall(found: int, planned: int) -> list[str]:
    if found >= planned:
        return []
    return [
        lost(f"The file holds only {found:,} of the {planned:,} replications that were planned.")
    ]
