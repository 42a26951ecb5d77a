"""The statistics beside their peers, and how they grow with the data.

python -m benchmarks.kernels
"""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from kim_convergence.ucl import N_SKART, mser_m
from statsmodels.tsa.stattools import acf

import analysis
from analysis.models.queues import single_server_waits
from analysis.numeric import Floats

LAGS = 2500
ROUNDS = 15


def n_skart(values: Floats) -> object:
    procedure = N_SKART()
    _, cut = procedure.estimate_equilibration_length(values)
    return procedure.ci(values[cut:])


PAIRS: dict[str, tuple[Callable[[Floats], object], str, Callable[[Floats], object]]] = {
    "mser": (analysis.mser, "kim-convergence's mser_m", mser_m),
    "correlogram": (
        partial(analysis.correlogram, max_lag=LAGS),
        "statsmodels' acf",
        partial(acf, nlags=LAGS),
    ),
    "steady_state_mean": (analysis.steady_state_mean, "kim-convergence's N-Skart", n_skart),
}


def milliseconds(*calls: Callable[[], object]) -> list[float]:
    """The median of each, taking turns so that all meet the same load."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(ROUNDS):
        for call, taken in zip(calls, times, strict=True):
            started = time.perf_counter()
            call()
            taken.append(1000 * (time.perf_counter() - started))
    return [statistics.median(taken) for taken in times]


def peak_bytes(call: Callable[[], object]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    gaps, work = np.random.default_rng(1).exponential(size=(2, 10_000_000))
    long = single_server_waits(gaps, 0.9 * work)
    values = long[:1_000_000].copy()
    print("| Function | Time | Peer | Its time | Faster by | 10 × data: time | memory |")
    print("|---|---|---|---|---|---|---|")
    for name, (ours, peer_name, peer) in PAIRS.items():
        small, large = partial(ours, values), partial(ours, long)
        mine, theirs, tenfold = milliseconds(small, partial(peer, values), large)
        print(
            f"| `{name}` | {mine:.1f} ms | {peer_name} | {theirs:.1f} ms | {theirs / mine:.1f} × | "
            f"{tenfold / mine:.1f} × | {peak_bytes(large) / peak_bytes(small):.1f} × |"
        )


if __name__ == "__main__":
    main()
