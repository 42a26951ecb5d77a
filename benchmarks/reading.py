"""Times `analysis.read` beside pandas on large and awkward files, and the command's start.

    python -m benchmarks.reading [--scale 0.1] [--repeats 3] [TEXT]

Every reading runs in a fresh process, so that its peak memory is its own. TEXT keeps only the
cases whose name holds it.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

import analysis
from tests.analysis.readers import samples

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


def write_ragged(path: Path, scale: float) -> None:
    write_observations(path, scale / 20)
    lines = path.read_text(encoding="utf-8").splitlines()
    lines[len(lines) // 2] = lines[len(lines) // 2].rpartition(",")[0]
    path.write_text("\n".join([*lines, "", "Mean,,2.0", "End of run", ""]), encoding="utf-8")


def write_workbook(path: Path, scale: float) -> None:
    rng = np.random.default_rng(3)
    count = int(10_000 * scale)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["replication", "time", "wait"])
        sheet.write_column(1, 0, np.repeat(np.arange(1, REPLICATIONS + 1), count))
        sheet.write_column(1, 1, rng.exponential(size=(REPLICATIONS, count)).cumsum(axis=1).flat)
        sheet.write_column(1, 2, rng.gamma(2, size=REPLICATIONS * count))


def write_stray_cell(path: Path, scale: float) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([("replication", "wait"), *enumerate((3.5, 4.25, 2, 5), 1)]):
            sheet.write_row(row, 0, cells)
        sheet.write(int(1_000_000 * min(scale, 1)), 15, "x")


def write_replication_files(path: Path, scale: float) -> None:
    rng = np.random.default_rng(4)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for replication in range(1, int(2000 * scale) + 1):
            rows = zip(rng.exponential(size=100).cumsum(), rng.gamma(2, size=100), strict=True)
            lines = "".join(f"{time:.4f},{wait:.6f}\n" for time, wait in rows)
            archive.writestr(f"waits_rep{replication}.csv", "time,wait\n" + lines)


def read_each_member(path: Path) -> list[pd.DataFrame]:
    with zipfile.ZipFile(path) as archive:
        return [pd.read_csv(archive.open(name)) for name in archive.namelist()]


@dataclass(frozen=True)
class Case:
    write: Callable[[Path, float], None]
    suffix: str
    yardstick: Callable[[Path], object]


read_excel = partial(pd.read_excel, engine="calamine")
CASES = {
    "Observations": Case(write_observations, ".csv", pd.read_csv),
    "Simio details": Case(write_simio_details, ".csv", partial(pd.read_csv, sep=";", decimal=",")),
    "Short row and footer": Case(write_ragged, ".csv", pd.read_csv),
    "Workbook": Case(write_workbook, ".xlsx", read_excel),
    "Stray cell": Case(write_stray_cell, ".xlsx", read_excel),
    "Zip of replications": Case(write_replication_files, ".zip", read_each_member),
}
COMMAND = "Command's start"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float  # over all threads, so steadier on a busy machine
    memory: float  # bytes above those of the idle process; NaN where the system does not tell


def peak_memory() -> float:
    if sys.platform == "win32":
        return float("nan")
    if sys.platform == "linux":  # getrusage would report the parent's peak there
        status = Path("/proc/self/status").read_text(encoding="ascii")
        return 1024 * float(status.partition("VmHWM:")[2].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def cost_here(read: Callable[[Path], object], path: Path) -> Cost:
    idle, start, cpu = peak_memory(), time.perf_counter(), time.process_time()
    result = read(path)
    cost = Cost(time.perf_counter() - start, time.process_time() - cpu, peak_memory() - idle)
    del result  # only now: freeing it is no part of reading
    return cost


def cost(read: Callable[[Path], object], path: Path) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(cost_here, read, path).result()


def measure(name: str, scale: float, repeats: int, folder: Path) -> dict[str, object]:
    case = CASES[name]
    full, tenth = folder / f"full{case.suffix}", folder / f"tenth{case.suffix}"
    case.write(full, scale)
    case.write(tenth, scale / 10)
    jobs = [(analysis.read, full), (case.yardstick, full), (analysis.read, tenth)]
    rounds = [[cost(*job) for job in jobs] for _ in range(repeats)]
    ours, theirs, small = (min(c, key=lambda one: one.seconds) for c in zip(*rounds, strict=True))
    size = full.stat().st_size
    return {
        "case": name,
        "MB": size / 1e6,
        "read, s": ours.seconds,
        "pandas, s": theirs.seconds,
        "time / pandas": ours.seconds / theirs.seconds,
        "CPU / pandas": ours.cpu_seconds / theirs.cpu_seconds,
        "memory, MB": ours.memory / 1e6,
        "memory / file": ours.memory / size,
        "time for 10x": ours.seconds / small.seconds,
        "memory for 10x": ours.memory / max(small.memory, 1),
    }


def process_seconds(*arguments: str) -> float:
    start = time.perf_counter()
    # Compiled code is kept, as it is for pandas and for any installed package.
    caching = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=caching)
    return time.perf_counter() - start


def measure_command(repeats: int, folder: Path) -> dict[str, object]:
    """The whole of `halfwidth summary` on a small ARENA report, beside importing pandas."""
    report = folder / "Model.out"
    report.write_bytes(samples.report().encode())
    jobs = [("-m", "halfwidth", "summary", str(report)), ("-c", "import pandas")]
    rounds = [[process_seconds(*job) for job in jobs] for _ in range(2 * repeats)]
    ours, theirs = map(min, zip(*rounds, strict=True))
    return {"case": COMMAND, "read, s": ours, "pandas, s": theirs, "time / pandas": ours / theirs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("text", nargs="?", default="")
    parser.add_argument("--scale", type=float, default=1.0, help="1 is 10M and 2.1M rows")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest is reported")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            measure(name, args.scale, args.repeats, Path(folder))
            if name in CASES
            else measure_command(args.repeats, Path(folder))
            for name in (*CASES, COMMAND)
            if args.text.casefold() in name.casefold()
        ]
    print(pd.DataFrame(rows).to_string(index=False, float_format="%.2f", na_rep=""))


if __name__ == "__main__":
    main()
