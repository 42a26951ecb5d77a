"""What a column's values show of themselves, whatever it is called."""

import math
import re
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
import scipy

from analysis.numeric import Floats
from analysis.readers.tables.columns import Column
from analysis.readers.tables.labels import Codes, Groups, stretch_starts

_CHANCE = 1e-4  # of finding groups apart that are not
_NUMBERED = re.compile(r"(\D*)(\d{1,9})(\D*)")


def finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def are_whole(values: Floats) -> bool:
    return bool((values == np.floor(values)).all())


def are_numbering(values: Floats) -> bool:
    """Whole numbers that could label things, unlike 10, 20, 30 and so on."""
    levels = np.unique(finite(values))
    is_stepped = len(levels) > 2 and are_even(levels) and levels[1] - levels[0] > 1
    return are_whole(levels) and not is_stepped


def are_round(values: Floats) -> bool:
    """Whether someone could have typed them, as parameters are and results seldom are."""
    digits = (f"{abs(value):.9e}".partition("e")[0].rstrip("0") for value in values[:200].tolist())
    return all(len(mantissa) <= 5 for mantissa in digits)


def look_chosen(values: Floats, are_numbered_runs: bool) -> bool:
    """A few levels, each used about as often; or values such as 25, 50 and 3.5."""
    levels, uses = np.unique(values, return_counts=True)
    is_whole = are_whole(levels)
    if not levels[0] or np.isnan(levels[-1]) or (is_whole and (np.diff(levels) == 1).any()):
        return False
    if uses.min() >= max(3, uses.max() / 2):
        return True
    if are_numbered_runs or len(levels) < 4:
        return False
    steps = levels / (5 if is_whole else 0.5 if levels[-1] > 1 else 0.1)
    return bool(np.allclose(steps, steps.round(), rtol=0, atol=1e-6))


def rising_share(values: Floats) -> float:
    """Of the moves that the values make, the share that go up."""
    ups, downs = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    return float(ups / (ups + downs)) if ups + downs else 0.5


def are_even(times: Floats, slack: float = 1e-4) -> bool:
    """Whether every step forward has the same length."""
    steps = np.diff(times)
    steps = steps[steps > 0]
    return not len(steps) or bool(np.ptp(steps) <= slack * steps[0])


def are_event_times(values: Floats) -> bool:
    """Whether they move on by random steps, and not evenly or along a curve."""
    steps = np.diff(np.unique(values))
    if len(steps) < 7 or steps.std() < 0.1 * steps.mean():
        return False
    halves = np.array_split(steps, 2)
    is_steady = 0.2 < halves[0].mean() / halves[1].mean() < 5
    return bool(is_steady and serial_correlation([steps])[0] < 0.5)


def moves_by_one(runs: Sequence[Floats]) -> bool:
    """As a count does when every change is logged."""
    known = [finite(values) for values in runs]
    moves = np.abs(np.concatenate([np.diff(values) for values in known]))
    values, changes = np.concatenate(known), moves[moves > 0]
    if len(changes) < 3 or not are_whole(values) or np.mean(changes == 1) < 0.95:
        return False
    # An indicator such as "was late" also moves by one, but often stays where it is.
    return bool(np.ptp(values) > 1 or len(changes) > 0.8 * len(moves))


def flatness(values: Floats) -> float:
    """The logarithm of the odds that they come from a uniform distribution, not a normal one."""
    count = len(values)
    width = np.ptp(values) * (count + 1) / (count - 1)
    shares = np.unique(values - values.min()) / np.ptp(values)
    has_hole = np.diff(shares).max() > (math.log(len(shares)) + 4) / len(shares)
    departures = np.abs((values - values.min()) / np.ptp(values) - ranks(values))
    if has_hole or departures.max() > 1.8 / math.sqrt(count):  # neither, as with two clusters
        return 0.0
    return float(count * np.log(values.std(ddof=1) * math.sqrt(math.tau * math.e) / width))


def are_durations(times: Floats, values: Floats) -> bool:
    """Whether they behave as a queue's waits do, logged as customers come or go."""
    gaps, moves = np.diff(times), np.diff(values)
    if np.any((values[1:] == 0) & (values[:-1] == 0)):  # a state is logged only when it changes
        return True
    # Customers keep their order, so waits cannot both rise and fall faster than the clock.
    rarer, commoner = sorted([np.mean(moves > 1.01 * gaps), np.mean(-moves > 1.01 * gaps)])
    return bool(rarer < 0.01 and commoner > 0.1 and 0.25 < rising_share(values) < 0.75)


def ranks(values: Floats) -> Floats:
    """From 0 to 1. They keep one long wait from passing for a pattern."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[places] / max(len(values), 1)


def trend(values: Floats) -> float:
    """The rank correlation with the row number."""
    if len(values) < 3 or values.min() == values.max():
        return 0.0
    scores, places = ranks(values) - 0.5, np.arange(len(values)) - (len(values) - 1) / 2
    return float(scores @ places / math.sqrt((scores @ scores) * (places @ places)))


def serial_correlation(runs: Sequence[Floats]) -> tuple[float, int]:
    """Between neighbours in the same run, and the number of values behind it."""
    product = square = 0.0
    count = 0
    for values in map(finite, runs):
        if len(values) > 2:
            deviations = ranks(values) - 0.5
            own = float(deviations @ deviations)
            square += own
            # Without the last term, short runs would seem to alternate.
            product += float(deviations[1:] @ deviations[:-1]) + own / len(values)
            count += len(values)
    return (product / square if square else 0.0), count


def is_correlated(columns: Sequence[Sequence[Floats]]) -> bool:
    """Whether any column's rows follow on from each other, as independent runs' results do not."""
    threshold = -NormalDist().inv_cdf(0.002 / max(len(columns), 1))
    found = map(serial_correlation, columns)
    return any(n >= 12 and r > threshold / math.sqrt(n) for r, n in found)


def separation(values: Floats, levels: Codes, within: Codes) -> float:
    """The share of the spread inside `within` that lies between `levels`; 0 if it may be chance."""
    known = np.isfinite(values)
    scores, within = ranks(values[known]), _renumbered(within[known])
    cells = _renumbered(within * (int(levels.max(initial=0)) + 1) + levels[known])
    if not len(scores):
        return 0.0
    between, inside = cells.max() - within.max(), len(scores) - cells.max() - 1
    total, left = _spread(scores, within), _spread(scores, cells)
    if between < 1 or inside < 2 or total < 1e-12:
        return 0.0
    ratio = (total - left) / between / max(left / inside, 1e-12)
    if scipy.special.fdtrc(between, inside, ratio) > _CHANCE:
        return 0.0
    return float(1 - left / inside / (total / (between + inside)))


def _renumbered(codes: np.ndarray) -> np.ndarray:
    return np.unique(codes, return_inverse=True)[1].astype(np.int64)


def _spread(scores: Floats, codes: np.ndarray) -> float:
    deviations = scores - (np.bincount(codes, scores) / np.bincount(codes))[codes]
    return float(deviations @ deviations)


def means(values: Floats, levels: Groups) -> Floats:
    """Of each level; NaN where it has no value."""
    known = np.isfinite(values)
    return np.bincount(levels.codes, np.where(known, values, 0)) / np.bincount(levels.codes, known)


def stem(labels: Sequence[str]) -> str | None:
    """ "Run " for "Run 1", "Run 2" and so on, counted from 0 or 1; None for other labels."""
    matches = [match for match in map(_NUMBERED.fullmatch, labels) if match]
    if len(matches) < max(2, len(labels)) or len({m.group(1, 3) for m in matches}) > 1:
        return None
    numbers = sorted(int(match[2]) for match in matches)
    counts = numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return matches[0][1] + matches[0][3] if counts else None


def is_counter(column: Column) -> bool:
    """Whether its different values count up from 0 or 1, with or without a word."""
    firsts = column.groups.first_rows
    if not column.is_numeric:
        return len(firsts) <= 10_000 and stem(column.cells(firsts)) is not None
    values = np.sort(column.numbers[firsts])
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def overlap(places: Groups, levels: Groups) -> float:
    """How far any two levels occur in the same places: 1 if the rarer is never alone."""
    rows = places.crossed(levels).first_rows
    counts, sizes = np.bincount(places.codes_at(rows)), np.bincount(levels.codes_at(rows))
    most = int(2 * np.sort(sizes)[::-1] @ np.arange(len(sizes)))
    return float(counts @ (counts - 1) / max(most, 1))


def is_balanced(levels: Groups) -> bool:
    return bool(levels.sizes.min() == levels.sizes.max())


def has_rhythm(levels: Groups) -> bool:
    """Whether the levels come in turn and for equally long, as a loop gives them."""
    starts = stretch_starts(levels.codes)
    lengths = np.diff(starts, append=levels.row_count)
    in_turn = np.array_equal(levels.codes[starts], np.arange(len(starts)) % len(levels))
    return bool(in_turn and lengths.min() == lengths.max())


def is_sticky(levels: Groups) -> bool:
    """Whether a level mostly stays for the next row too."""
    return 2 * len(stretch_starts(levels.codes)) <= levels.row_count


def chance_of_pattern(levels: Groups) -> float:
    """That results drawn at random would be as orderly: in blocks, in rhythm, or in balance."""
    count, kinds = levels.row_count, len(levels)
    log_orders = math.lgamma(count + 1) - sum(map(math.lgamma, (levels.sizes + 1).tolist()))
    log_chance = 0.0
    if levels.in_blocks or has_rhythm(levels):
        log_chance += math.lgamma(kinds + 1) - log_orders
    if is_balanced(levels):
        log_chance += log_orders - count * math.log(kinds)
    return math.exp(min(log_chance, 0))
