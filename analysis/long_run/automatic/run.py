"""One run, reduced to what the limits and the verdict need."""

from dataclasses import dataclass

from analysis.long_run.automatic.spectrum import Spectrum, fit_spectrum, wave_powers
from analysis.numeric import Floats, RunningSums, standardised

FINE_BATCHES = 512  # at least; five to the fastest half-cycle that the spectrum uses
CUT_MARGIN = 2  # a transient goes on for a while after noise hides it


@dataclass(frozen=True, eq=False)
class Run:
    sums: RunningSums
    end: int  # of the visible transient
    cut: int
    mean: float  # of all that follows the cut
    means: Floats  # of fine batches after the cut, standardised
    scale: float  # one unit of `means`, in the data's units
    leftover: float  # how far the values that fill no batch move the mean, in units of `means`
    spectrum: Spectrum

    @classmethod
    def of(cls, sums: RunningSums, end: int, per_cycle: int = 1) -> "Run":
        """The cut leaves whole cycles of `per_cycle` values."""
        length = len(sums)
        cut = min(CUT_MARGIN * end, length // 2)
        cut += (length - cut) % per_cycle
        totals, size = batch_totals(sums, cut, FINE_BATCHES)
        offset = float(sums.tails[cut]) / (length - cut)
        means, _, unit = standardised(totals)
        leftover = offset * size - float(totals.mean())
        if not means.any():
            unit = abs(leftover)
        spectrum = fit_spectrum(wave_powers(means))
        mean = sums.centre + offset
        return cls(sums, end, cut, mean, means, unit / size, leftover / (unit or 1), spectrum)

    def __len__(self) -> int:
        return len(self.sums)


def batch_totals(sums: RunningSums, start: int, count: int) -> tuple[Floats, int]:
    """(totals about the centre, size) of `count` or more batches; the remainder goes first."""
    size = max(1, (len(sums) - start) // count)
    edges = sums.tails[start + (len(sums) - start) % size :: size]
    return edges[:-1] - edges[1:], size
