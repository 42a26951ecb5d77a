"""Dates and clock times, as seconds."""

import re
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analysis.numeric import Floats

_CLOCK = (
    r"(?P<hour>[0-9]{1,5}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?"
    r"[^0-9A-Za-z+-]?(?:(?P<half>[AaPp])\.? ?[Mm]\.?)?"
    r" ?(?:Z|UTC|(?P<zone>[-+][0-9]{2}):?(?P<zone_minute>[0-9]{2})?)?"
)
_DATE = r"(?P<a>[0-9]{1,4})[-/.年] ?(?P<b>[0-9]{1,2})[-/.月] ?(?P<c>[0-9]{4}|[0-9]{1,2})日?"
_STAMP = rf"^(?:{_DATE})?[T, ]*(?:{_CLOCK})?$"
_MONTH_NAME = re.compile(
    r"(?=.*\d.*\d\d).*\b(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|"
    r"sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Stamps:
    seconds: Floats  # NaN where the text is no date or time
    day_first: bool
    in_doubt: bool = False  # whether the other order of day and month fits too, with other times


def is_stamp(text: str) -> bool:
    if not 4 <= len(text) <= 60:
        return False
    return bool(re.match(_STAMP, text) or _MONTH_NAME.match(text))


def parse_stamps(texts: pa.Array, day_first: bool | None) -> Stamps:
    parts = pc.extract_regex(texts, _STAMP)
    if parts.null_count > len(texts) / 2:
        return Stamps(_with_month_names(texts), bool(day_first))
    clock = _clock_seconds(parts)
    if np.isnan(_number(parts, "a")).all():
        return Stamps(clock, bool(day_first))
    orders = (False, True) if day_first is None else (day_first,)
    readings = {order: _date_seconds(parts, order) + np.nan_to_num(clock) for order in orders}
    # The wrong order either gives impossible dates or spreads a few days over months.
    best = min(orders, key=lambda order: _unlikeliness(readings[order]))
    gaps = [np.diff(seconds) for seconds in readings.values()]
    equally_valid = len({int(np.isnan(seconds).sum()) for seconds in readings.values()}) == 1
    in_doubt = equally_valid and not np.array_equal(gaps[0], gaps[-1], equal_nan=True)
    return Stamps(readings[best], best, in_doubt)


def _unlikeliness(seconds: Floats) -> tuple[int, float]:
    valid = seconds[~np.isnan(seconds)]
    return -len(valid), float(np.ptp(valid)) if len(valid) else 0.0


def _number(parts: pa.StructArray, name: str) -> Floats:
    text = pc.replace_substring(pc.struct_field(parts, name), ",", ".")
    text = pc.if_else(pc.equal(text, ""), None, text)
    return pc.cast(text, pa.float64()).to_numpy(zero_copy_only=False)


def _clock_seconds(parts: pa.StructArray) -> Floats:
    half = pc.utf8_lower(pc.struct_field(parts, "half")).fill_null("")
    morning, evening = (pc.equal(half, h).to_numpy(zero_copy_only=False) for h in "ap")
    hour = _number(parts, "hour")
    hour = np.where(morning | evening, hour % 12 + 12 * evening, hour)
    zone, zone_minute, second = (
        np.nan_to_num(_number(parts, name)) for name in ("zone", "zone_minute", "second")
    )
    minute = _number(parts, "minute") - np.copysign(zone_minute, zone)
    return (hour - zone) * 3600 + minute * 60 + second


def _date_seconds(parts: pa.StructArray, day_first: bool) -> Floats:
    a, b, c = (np.nan_to_num(_number(parts, name)).astype(np.int64) for name in "abc")
    year_first = a > 31
    year = np.where(year_first, a, c)
    year = np.where(year < 100, year + 2000, year)
    month = np.where(year_first | day_first, b, a)
    day = np.where(year_first, c, a if day_first else b)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    return np.where(valid, dates.astype(np.int64) * 86_400.0, np.nan)


def _with_month_names(texts: pa.Array) -> Floats:
    named = [text if is_stamp(text) else "" for text in texts.to_pylist()]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on time zones that it does not know
        stamps = pd.to_datetime(named, format="mixed", errors="coerce", utc=True)
    moments = stamps.tz_localize(None).to_numpy().astype("datetime64[us]")
    return (moments - np.datetime64(0, "us")) / np.timedelta64(1, "s")
