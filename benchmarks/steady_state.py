"""Coverage of the automatic steady-state interval and of the recommended warm-up, as Markdown.

python -m benchmarks.steady_state [--runs 1000] [--seed 1] [TABLE...]

The tables are classic, varied, levels, advice, replications and bias; all by default.
"""

import argparse
import io
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stderr
from dataclasses import dataclass

import numpy as np
from kim_convergence import CRError  # type: ignore[import-untyped]
from kim_convergence.ucl import N_SKART  # type: ignore[import-untyped]

import analysis
from analysis.long_run.automatic.interval import steady_state_mean
from analysis.long_run.automatic.verdict import Status
from analysis.numeric import Floats, block_means, z_critical
from analysis.warmup.advice import recommended_warmup, warmup_bias
from benchmarks.processes import CLASSIC, SETTLED_QUEUE, VARIED, Process

Limits = tuple[float, float] | None  # None: the procedure refuses
Procedure = Callable[[Floats, float], Limits]
Rows = Iterator[Iterable[object]]

TEXTBOOK_BATCHES = 20
COUNTS = (5, 10, 30)
BY_NAME = {process.name: process for process in (*CLASSIC, *VARIED, SETTLED_QUEUE)}
SINGLE = (
    ("M/M/1, load 0.9, empty", 5_000),
    ("M/M/1, load 0.9, 113 waiting", 5_000),
    ("M/M/1, load 0.8, empty", 20_000),
    ("AR(1) 0.995, 10 sd low", 5_000),
    ("AR(1) 0.9, 9 sd low", 5_000),
    ("Independent lognormal", 300),
)
REPLICATED = (
    ("M/M/1, load 0.9, empty", 1_000),
    ("M/M/1, load 0.9, empty", 5_000),
    ("M/M/1, load 0.8, empty", 1_000),
    ("M/M/1, load 0.8, empty", 5_000),
    ("M/M/1, load 0.9, 113 waiting", 10_000),
    ("AR(1) 0.995, 10 sd low", 5_000),
    ("AR(1) 0.9, 9 sd low", 500),
    ("Oscillating start", 5_000),
    ("Faint, slow start", 5_000),
    (SETTLED_QUEUE.name, 2_000),
    ("Independent normal", 300),
)


@dataclass(frozen=True)
class Trial:
    runs: int
    seed: int

    def draws(self, process: Process, n: int, count: int = 1) -> Iterator[list[Floats]]:
        """`count` replications at a time; the same ones for every procedure."""
        rng = np.random.default_rng([self.seed, zlib.crc32(process.name.encode()), n, count])
        for _ in range(self.runs):
            yield [process.draw(rng, n) for _ in range(count)]


def automatic(values: Floats, level: float) -> Limits:
    found = steady_state_mean(values, level)
    return (found.low, found.high) if found.reliable else None


def textbook(values: Floats, level: float) -> Limits:
    warmup = analysis.mser(values)
    size = (len(values) - warmup.cut) // TEXTBOOK_BATCHES
    found = analysis.mean_interval(block_means(values[-size * TEXTBOOK_BATCHES :], size), level)
    return (found.low, found.high) if warmup.reliable else None


def n_skart(values: Floats, level: float) -> Limits:
    procedure = N_SKART()
    try:
        with redirect_stderr(io.StringIO()):  # it prints a warning with every refusal
            settled, cut = procedure.estimate_equilibration_length(values)
        if not settled:
            return None
        with np.errstate(invalid="ignore"):
            low, high = procedure.ci(values[cut:], confidence_coefficient=level)
    except CRError:
        return None
    return (low, high) if np.isfinite(high - low) else None


def percent(flags: Iterable[bool]) -> str:
    values = list(flags)
    return f"{100 * np.mean(values):.0f}" if values else "–"


def scores(
    trial: Trial, process: Process, n: int, procedures: Iterable[Procedure], level: float = 0.95
) -> list[str]:
    """For each procedure: trusted / misled / covered / width."""
    found: dict[Procedure, list[Limits]] = {procedure: [] for procedure in procedures}
    oracle = []
    for (values,) in trial.draws(process, n):
        oracle.append(values[process.warmup :].mean())
        for procedure, limits in found.items():
            limits.append(procedure(values, level))
    width = 2 * z_critical(level) * float(np.std(oracle, ddof=1))
    return [_score(limits, process.mean, width) for limits in found.values()]


def _score(limits: list[Limits], truth: float | None, oracle_width: float) -> str:
    trusted = [pair for pair in limits if pair]
    share = percent(pair is not None for pair in limits)
    if truth is None or not trusted:
        return share
    holds = [low <= truth <= high for low, high in trusted]
    width = np.median([high - low for low, high in trusted]) / oracle_width
    misled = 100 * holds.count(False) / len(limits)
    return f"{share} / {misled:.1f} / {percent(holds)} / {width:.2f}"


def classic(trial: Trial) -> Rows:
    yield "Process", "Length", "Halfwidth", "Textbook", "N-Skart"
    for process in CLASSIC:
        for n in process.lengths:
            yield process.name, n, *scores(trial, process, n, (automatic, textbook, n_skart))


def varied(trial: Trial) -> Rows:
    yield "Process", "Lengths", "Shortest", "Middle", "Longest"
    for process in VARIED:
        cells = [scores(trial, process, n, [automatic])[0] for n in process.lengths]
        yield process.name, "; ".join(f"{n:,}" for n in process.lengths), *cells


def levels(trial: Trial) -> Rows:
    yield "Process", "Length", "90%", "99%"
    for name, n in SINGLE:
        yield name, n, *(scores(trial, BY_NAME[name], n, [automatic], at)[0] for at in (0.9, 0.99))


def advice(trial: Trial) -> Rows:
    """What a refusal says, and whether a fresh run of the length it asks for is trusted."""
    yield "Process", "Length", "Too short", "Drifting", "Median length asked", "Then trusted"
    unstable = ("M/M/1, load 1.05", 5_000), ("M/M/1, load 1.05", 20_000), ("Random walk", 5_000)
    for name, n in (SINGLE[0], SINGLE[1], SINGLE[3], *unstable):
        process, rng = BY_NAME[name], np.random.default_rng(trial.seed)
        found = [steady_state_mean(values) for (values,) in trial.draws(process, n)]
        asked = [result.needed for result in found if result.needed]
        yield (
            name,
            n,
            percent(result.status is Status.TOO_SHORT for result in found),
            percent(result.status is Status.DRIFTING for result in found),
            int(np.median(asked)) if asked else "–",
            percent(steady_state_mean(process.draw(rng, length)).reliable for length in asked),
        )


def _covers(runs: list[Floats], cut: int, truth: float | None) -> bool:
    return truth is not None and analysis.mean_interval([r[cut:].mean() for r in runs]).holds(truth)


def _replicated(
    trial: Trial, outcome: Callable[[list[Floats], float | None], tuple[bool, ...]]
) -> Rows:
    yield "Process", "Length", *(f"{count} replications" for count in COUNTS)
    for name, n in REPLICATED:
        process, cells = BY_NAME[name], []
        for count in COUNTS:
            outcomes = [outcome(runs, process.mean) for runs in trial.draws(process, n, count)]
            cells.append(" / ".join(percent(column) for column in zip(*outcomes, strict=True)))
        yield name, n, *cells


def replications(trial: Trial) -> Rows:
    """Advice trusted / covered after its cut, trusted or not / covered after deleting half."""

    def outcome(runs: list[Floats], truth: float | None) -> tuple[bool, ...]:
        found = recommended_warmup(runs)
        half = len(runs[0]) // 2
        return found.reliable, _covers(runs, found.cut, truth), _covers(runs, half, truth)

    return _replicated(trial, outcome)


def bias(trial: Trial) -> Rows:
    """With nothing deleted: covered / bias called serious."""
    return _replicated(
        trial, lambda runs, truth: (_covers(runs, 0, truth), warmup_bias(runs, 0).serious)
    )


def print_table(rows: Rows) -> None:
    for index, row in enumerate(rows):
        cells = [f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)
        if index == 0:
            print("|---" * len(cells) + "|")


def main() -> None:
    tables = {t.__name__: t for t in (classic, varied, levels, advice, replications, bias)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(tables))
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if unknown := set(args.tables) - set(tables):
        parser.error(f"no table {', '.join(sorted(unknown))}; choose from {', '.join(tables)}")
    for name in args.tables or tables:
        print(f"\n## {name}\n")
        print_table(tables[name](Trial(args.runs, args.seed)))


if __name__ == "__main__":
    main()
