"""Times `analysis.read` beside pandas.read_csv, and shows how it scales.

    python -m benchmarks.reading [--scale 0.1] [--repeats 3]

Every reading runs in a fresh process, so that its peak memory is its own.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import analysis

REPLICATIONS = 10


def write_observations(path: Path, scale: float) -> None:
    rng = np.random.default_rng(1)
    count = int(1_000_000 * scale)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("replication,time,wait\n")
        for replication in range(1, REPLICATIONS + 1):
            rows = zip(rng.exponential(size=count).cumsum(), rng.gamma(2, size=count), strict=True)
            file.writelines(f"{replication},{time:.4f},{wait:.6f}\n" for time, wait in rows)


def write_simio_details(path: Path, scale: float) -> None:
    rng = np.random.default_rng(2)
    statistics = [
        f"Server;Server{server};InputBuffer;HoldingTime;Item{item};{kind}"
        for server in range(35)
        for item in range(5)
        for kind in ("Average", "Minimum", "Maximum", "Total")
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("Scenario;Replication;Object Type;Object Name;Data Source;Category;")
        file.write("Data Item;Statistic Type;Value\r\n")
        for scenario in range(1, max(1, round(300 * scale)) + 1):
            for statistic in statistics:
                for replication, value in enumerate(rng.gamma(2, size=REPLICATIONS), start=1):
                    line = f"{scenario:03};{replication};{statistic};{value:.15g}\r\n"
                    file.write(line.replace(".", ","))


CASES: dict[str, tuple[Callable[[Path, float], None], dict[str, str]]] = {
    "Observations": (write_observations, {}),
    "Simio details": (write_simio_details, {"sep": ";", "decimal": ","}),
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float  # bytes above those of the idle process; NaN where the system does not tell


def peak_memory() -> float:
    if sys.platform == "win32":
        return float("nan")
    if sys.platform == "linux":  # getrusage would report the parent's peak there
        status = Path("/proc/self/status").read_text(encoding="ascii")
        return 1024 * float(status.partition("VmHWM:")[2].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def cost_here(read: Callable[..., Any], path: Path, options: dict[str, str]) -> Cost:
    idle, start = peak_memory(), time.perf_counter()
    result = read(path, **options)
    cost = Cost(time.perf_counter() - start, peak_memory() - idle)
    del result  # only now: freeing it is no part of reading
    return cost


def cost(read: Callable[..., Any], path: Path, options: dict[str, str]) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(cost_here, read, path, options).result()


def measure(case: str, scale: float, repeats: int, folder: Path) -> dict[str, object]:
    write, dialect = CASES[case]
    full, tenth = folder / "full.csv", folder / "tenth.csv"
    write(full, scale)
    write(tenth, scale / 10)
    jobs = [(analysis.read, full, {}), (pd.read_csv, full, dialect), (analysis.read, tenth, {})]
    rounds = [[cost(*job) for job in jobs] for _ in range(repeats)]
    ours, theirs, small = (min(c, key=lambda one: one.seconds) for c in zip(*rounds, strict=True))
    size = full.stat().st_size
    return {
        "case": case,
        "MB": size / 1e6,
        "read, s": ours.seconds,
        "pandas, s": theirs.seconds,
        "time / pandas": ours.seconds / theirs.seconds,
        "memory / file": ours.memory / size,
        "time for 10x": ours.seconds / small.seconds,
        "memory for 10x": ours.memory / max(small.memory, 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scale", type=float, default=1.0, help="1 is 10M and 2.1M rows")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest is reported")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [measure(case, args.scale, args.repeats, Path(folder)) for case in CASES]
    print(pd.DataFrame(rows).to_string(index=False, float_format="%.2f"))


if __name__ == "__main__":
    main()
