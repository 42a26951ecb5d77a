"""How well periods are found, what the interval then covers, and what the search costs.

python -m benchmarks.cycles [--studies 300] [--only TEXT]
"""

import argparse
import math
import time
from collections.abc import Callable, Sequence

import numpy as np

import analysis
from analysis import SeriesMeasure
from analysis.warmup.cycles import find_period
from benchmarks import schedules
from benchmarks.schedules import Schedule

TIMED_RUNS, TIMED_LENGTH, ROUNDS = 10, 1_000_000, 9

Work = Callable[[SeriesMeasure], object]


def oracle_mean(measure: SeriesMeasure, schedule: Schedule, length: float) -> float:
    """Knows the period and the warm-up. Its average over the studies stands for the truth."""
    start = schedule.warmup + (length - schedule.warmup) % (schedule.period or 1)
    return float(measure.replications(start).values.mean())


def same_period(found: float | None, true: float | None) -> bool:
    return math.isclose(found or 0, true or 0, rel_tol=0.01)


def row(schedule: Schedule, length: float, replications: int, studies: int) -> str:
    rng = np.random.default_rng([1, replications])
    oracle, limits, right = [], [], 0
    for _ in range(studies):
        measure = SeriesMeasure(tuple(schedule.draw(rng, length) for _ in range(replications)))
        oracle.append(oracle_mean(measure, schedule, length))
        advice = analysis.find_warmup(measure)
        right += same_period(advice.period, schedule.period)
        found = analysis.estimate(measure, advice.warmup, period=advice.period)
        if advice.reliable and not found.doubt:
            limits.append((found.interval.low, found.interval.high))
    low, high = np.array(limits).reshape(-1, 2).T
    misled = np.count_nonzero((np.mean(oracle) < low) | (np.mean(oracle) > high))
    width = np.median(high - low) / (2 * 1.96 * np.std(oracle, ddof=1)) if limits else math.nan
    return (
        f"| {schedule.name} | {replications} × {length:,} | {100 * right / studies:.0f} | "
        f"{100 * len(limits) / studies:.0f} | {100 * misled / studies:.1f} | {width:.2f} |"
    )


def cpu_milliseconds(works: Sequence[Work], runs: list[analysis.Tally]) -> list[float]:
    """The least for each, taking turns. All get new runs, with nothing left over from the last."""
    taken = np.zeros((ROUNDS, len(works)))
    for turn, place in np.ndindex(taken.shape):
        measure = SeriesMeasure(tuple(analysis.Tally("", run.values, run.times) for run in runs))
        started = time.process_time()
        works[place](measure)
        taken[turn, place] = 1000 * (time.process_time() - started)
    return list(taken.min(axis=0))


def speed() -> None:
    works: dict[str, Work] = {
        "Period search": lambda measure: find_period(measure.runs),
        "Advice that ignores cycles": lambda measure: analysis.find_warmup(measure, None),
        "`find_warmup`": analysis.find_warmup,
    }
    print(f"| Data | {' | '.join(works)} |\n{'|---' * (len(works) + 1)}|")
    rng = np.random.default_rng(1)
    draws = {
        "Timed, no cycle": schedules.waits(1, 0.8, schedules.flat),
        "Timed, daily": schedules.waits(1, 0.6, schedules.wave(1440, 0.5)),
        "Untimed, no cycle": schedules.log(schedules.NOISE),
    }
    for name, draw in draws.items():
        drawn = (draw(rng, TIMED_LENGTH) for _ in range(TIMED_RUNS))
        runs = [analysis.Tally("", run.values, run.times) for run in drawn]
        times = (f"{each:.0f} ms" for each in cpu_milliseconds(list(works.values()), runs))
        print(f"| {name} | {' | '.join(times)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=300)
    parser.add_argument("--only", default="", help='part of a process\'s name, or "speed"')
    args = parser.parse_args()
    print("| Process | Runs × length | Period | Trusted | Misled | Width |\n" + "|---" * 6 + "|")
    for schedule in (*schedules.CYCLIC, *schedules.BARELY_CYCLIC, *schedules.ACYCLIC):
        for length, replications in schedule.studies if args.only in schedule.name else ():
            print(row(schedule, length, replications, args.studies), flush=True)
    if args.only in "speed":
        print()
        speed()


if __name__ == "__main__":
    main()
