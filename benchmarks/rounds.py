"""Times `Study.extend` by a tenth, beside the reading of that tenth.

python -m benchmarks.rounds [--scale 0.1]
"""

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import analysis

Table = Callable[[range], pd.DataFrame]


def cases(scale: float) -> Iterator[tuple[str, Table, int]]:
    """A name, the table of some replications, and how many the study starts with."""
    rng, length, many = np.random.default_rng(0), int(100_000 * scale), max(1, int(100 * scale))

    def observations(runs: range) -> pd.DataFrame:
        times = rng.exponential(size=(len(runs), length)).cumsum(axis=1).ravel().round(4)
        waits = rng.gamma(2, size=len(times)).round(6)
        return pd.DataFrame({"replication": np.repeat(runs, length), "time": times, "wait": waits})

    def results(scenarios: int, measures: int) -> Table:
        def table(runs: range) -> pd.DataFrame:
            levels = [[f"S{k}" for k in range(scenarios)], [f"I{k}" for k in range(measures)], runs]
            keys = pd.MultiIndex.from_product(
                levels, names=["Scenario", "Data Item", "Replication"]
            )
            frame = pd.DataFrame({"Value": rng.gamma(9, size=len(keys))}, keys).reset_index()
            return frame.assign(**{"Object Name": "Server", "Statistic Type": "Average"})

        return table

    yield f"50 replications of {length:,} observations", observations, 50
    yield "16 scenarios, 10 measures, 100 replications", results(16, 10), 100
    yield f"{many} scenarios, 700 measures, 30 replications", results(many, 700), 30


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0)
    with TemporaryDirectory() as folder:
        first, more = Path(folder, "first.csv"), Path(folder, "more.csv")
        for name, table, count in cases(parser.parse_args().scale):
            table(range(1, count + 1)).to_csv(first, index=False)
            table(range(count + 1, count + count // 10 + 1)).to_csv(more, index=False)
            study = analysis.read(first)
            study.summary()  # as after the first round's answer
            times = []
            for _ in range(3):
                start = time.process_time()
                tenth = analysis.read(more)
                tenth.summary()  # reading leaves some of its work until the numbers are used
                between = time.process_time()
                study.extend(tenth)
                times.append((between - start, time.process_time() - between))
            reading, extending = np.min(times, axis=0)
            print(f"{name:48} read {reading:6.3f} s   extend {extending:6.3f} s", flush=True)


if __name__ == "__main__":
    main()
