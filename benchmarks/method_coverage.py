"""Coverage or error rate of every interval, test and selection rule, by simulation.

python -m benchmarks.method_coverage [--trials 4000] [--shapes | --power | --formulas] [TEXT]

Each is tried under its own assumptions, and on skewed queue output. TEXT picks rows by name.
--shapes tries `replication_mean` on results of many shapes instead.
--power gives each verdict's power beside its error rate.
--formulas tries the warnings on formulas, and their interval from one long run.
"""

import argparse
import math

import numpy as np

from benchmarks.coverage import formulas, power, shapes
from benchmarks.coverage.comparisons import register_comparisons
from benchmarks.coverage.long_runs import register_long_runs
from benchmarks.coverage.replications import register_planning, register_replications
from benchmarks.coverage.trials import TRIALS, Trial, World, normal_world, queue_world


def rate(function: Trial, world: World, seed: list[int], trials: int) -> float:
    rng = np.random.default_rng(seed)
    return sum(bool(function(world, rng)) for _ in range(trials)) / trials


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("text", nargs="?", default="")
    parser.add_argument("--trials", type=int, default=4000)
    parser.add_argument("--shapes", action="store_true")
    parser.add_argument("--power", action="store_true")
    parser.add_argument("--formulas", action="store_true")
    args = parser.parse_args()
    if args.formulas:
        formulas.print_table(args.trials, args.text)
        return
    if args.shapes:
        shapes.print_table(args.trials)
        return
    if args.power:
        power.print_table((normal_world(), queue_world()), args.trials, args.text)
        return
    for register in (
        register_replications,
        register_planning,
        register_long_runs,
        register_comparisons,
    ):
        register()
    worlds = normal_world(), queue_world()
    print("| Method | Nominal | Its assumptions | Queue output |\n|---|---|---|---|")
    for name, nominal, function in TRIALS:
        if args.text in name:
            own, queue = (
                rate(function, world, list(name.encode()), args.trials) for world in worlds
            )
            shortfall = nominal - own if nominal > 0.5 else own - nominal
            missed = shortfall > 3 * math.sqrt(nominal * (1 - nominal) / args.trials)
            print(
                f"| {name} | {nominal:.0%} | {own:.1%}{' †' * missed} | {queue:.1%} |", flush=True
            )


if __name__ == "__main__":
    main()
