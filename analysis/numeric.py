"""Checks and arithmetic that stay accurate for data of any size or offset."""

import math
import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def frozen(values: ArrayLike) -> Floats:
    """A contiguous, read-only float64 view. The caller's own array stays writable."""
    array = np.ascontiguousarray(values, dtype=np.float64).view()
    array.flags.writeable = False
    return array


def as_floats(values: ArrayLike) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The values must be numbers ({error}). Remove the rest.") from error
    if array.ndim != 1:
        raise InputError(f"Expected one list of numbers, not shape {array.shape}. Pass one column.")
    return array


def sample(values: ArrayLike, at_least: int, purpose: str) -> Floats:
    """The finite values, of which `purpose` (such as "A t interval") needs `at_least`."""
    array = as_floats(values)
    finite = np.isfinite(array)
    if not finite.all():
        warn_left_out(len(array) - int(finite.sum()))
        array = array[finite]
    if len(array) < at_least:
        raise InputError(
            f"{purpose} needs at least {at_least:,} values, and got {len(array):,}. "
            "Make more replications or a longer run."
        )
    return array


def warn_left_out(count: int) -> None:
    warnings.warn(f"Left out {count:,} missing or infinite values.", UserWarning, stacklevel=4)


def check_share(share: float, name: str = "The confidence level") -> None:
    if not 0 < share < 1:
        raise InputError(f"{name} must lie between 0 and 1, such as 0.95; got {share}.")


def check_positive(value: float, name: str) -> None:
    if not (value > 0 and math.isfinite(value)):
        raise InputError(f"{name} must be a number above 0; got {value}.")


def check_warmup(warmup: float) -> None:
    if not 0 <= warmup < math.inf:
        raise InputError(f"The warm-up must be 0 or more; got {warmup}.")


def check_choice(method: str, choices: tuple[str, ...]) -> None:
    if method not in choices:
        raise InputError(f"There is no method {method!r}. Choose {' or '.join(choices)}.")


def whole_number(value: float, name: str, at_least: int = 1) -> int:
    if not (math.isfinite(value) and value == int(value) and value >= at_least):
        raise InputError(f"{name} must be a whole number, {at_least} or more; got {value}.")
    return int(value)


def typical(values: Floats) -> float:
    """A value from the middle of the later data: a centre that a wild start cannot move."""
    later = values[len(values) // 2 :]
    probe = np.sort(later[:: max(1, len(later) // 100)])
    return float(probe[len(probe) // 2])


def standardised(values: Floats) -> tuple[Floats, float, float]:
    """(z, centre, scale) with values = centre + scale * z and |z| < 2, so squares cannot overflow.

    The scale is a power of two, so dividing by it rounds nothing. Constant data give z = 0.
    """
    centre = typical(values.ravel())
    z = values - centre
    largest = max(float(z.max()), -float(z.min()))
    scale = math.ldexp(1.0, math.frexp(largest)[1] - 1) if largest else 1.0
    z /= scale
    return z, centre, scale


def mean_and_sd(values: Floats) -> tuple[float, float]:
    """The mean and the sample standard deviation, which is NaN for a single value."""
    z, centre, scale = standardised(values)
    sd = float(z.std(ddof=1)) * scale if len(z) > 1 else math.nan
    return centre + float(z.mean()) * scale, sd


def row_means_and_errors(table: Floats) -> tuple[Floats, Floats]:
    """Each row's mean and its standard error, which is NaN for rows of one value."""
    count = table.shape[1]
    z = table - table[:, -1:]
    scale = np.abs(z).max(axis=1)
    z /= np.where(scale > 0, scale, 1)[:, None]
    spread = z.std(axis=1, ddof=1) if count > 1 else np.nan
    return table[:, -1] + z.mean(axis=1) * scale, spread / math.sqrt(count) * scale


def block_means(values: Floats, size: int) -> Floats:
    """The means of consecutive blocks, whose size divides the length."""
    # einsum is several times faster than mean(axis=1) on short rows.
    return np.einsum("ij->i", values.reshape(-1, size)) / size


def ceiling(value: float) -> int:
    """Rounds up, but not 288.00000000000006 to 289."""
    return math.ceil(value * (1 - 1e-12))


@lru_cache(maxsize=1024)
def t_critical(level: float, df: float) -> float:
    """The multiplier of a two-sided t interval."""
    check_share(level)
    return -float(scipy.special.stdtrit(df, (1 - level) / 2))


def z_critical(level: float) -> float:
    check_share(level)
    return -float(scipy.special.ndtri((1 - level) / 2))


@dataclass(frozen=True, eq=False)
class RunningSums:
    """Gives the mean of any stretch in constant time.

    Sums run from the end backwards, around a typical value, so that neither a large offset
    nor a huge first value costs the later stretches their digits.
    """

    centre: float
    tails: Floats

    @classmethod
    def of(cls, values: Floats, weights: Floats | None = None) -> "RunningSums":
        centre = typical(values)
        terms = values - centre
        if weights is not None:
            terms *= weights
        tails = np.zeros(len(values) + 1)
        np.cumsum(terms[::-1], out=tails[-2::-1])
        return cls(centre, frozen(tails))

    def __len__(self) -> int:
        return len(self.tails) - 1

    def mean(self, start: Any, stop: Any) -> Any:
        """The mean of values[start:stop], for two indices or two arrays of them."""
        return self.centre + (self.tails[start] - self.tails[stop]) / (stop - start)

    def sliding_means(self, width: int) -> Floats:
        """The mean of every stretch of `width` values; none if the series is shorter."""
        return self.centre + (self.tails[:-width] - self.tails[width:]) / width


def round_step(span: float, steps: int = 1000) -> float:
    """1, 2 or 5 times a power of ten, dividing `span` into at least `steps` parts."""
    if not span > 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(span / steps))
    return next((m * power for m in (5, 2) if m * power <= span / steps), power)


def rounded_up(value: float, step: float) -> float:
    return float(f"{math.ceil(value / step - 1e-9) * step:.12g}")
