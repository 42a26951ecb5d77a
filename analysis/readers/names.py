"""Compares names loosely, and knows what columns are usually called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from analysis.numeric import Indices

_CONTROL = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_BRACKETED_END = re.compile(r"(?<=\S)\s*[(\[]([^()\[\]]{1,20})[)\]]$")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_ENDS_IN_NUMBER = re.compile(r"(.{1,300}?)[ _.#-]?0{0,8}([0-9]{1,9})")
_NUMBERED = re.compile(
    r"(.*?)[\s_.:-]*(?<![a-z])(?:r[eé]plica(?:tion|te|ção|cion|ción)?|rep|run|trial|seed|corrida|lauf|r)"
    r"[\s_.#-]*(\d{1,9})",
    re.IGNORECASE,
)


def vocabulary(words: str) -> frozenset[str]:
    return frozenset(words.split())


_TIME_UNITS = {
    "nanoseconds": vocabulary("nsec nanosecond nanoseconds"),
    "microseconds": vocabulary("μs usec microsecond microseconds"),
    "milliseconds": vocabulary("ms millisecond milliseconds"),
    "seconds": vocabulary("s sec secs second seconds segundos sekunden"),
    "minutes": vocabulary("min mins minute minutes minutos minuten"),
    "hours": vocabulary("h hr hrs hour hours horas stunden"),
    "days": vocabulary("d day days dias tage"),
    "weeks": vocabulary("week weeks semanas"),
}
_OTHER_UNITS = vocabulary("% - $ € £ usd eur kg m km pcs units unit count percent")
_REPLICATION_STEMS = vocabulary(
    "replication replications rep reps repl run runs replicate replica replicas replicacao "
    "replicacion replikation repetition repeticion corrida"
)
REPLICATION = frozenset(
    name
    for stem in _REPLICATION_STEMS
    for extra in ("", "number", "num", "no", "nr", "id", "index", "idx", "sim", "simulation")
    for name in (stem + extra, extra + stem)
)
SCENARIO = vocabulary(
    "scenario scenarios scenarioname scenarioid scenarionumber scenariono escenario cenario "
    "szenario senaryo designpoint"
)
MEASURE = vocabulary(
    "measure measurename metric metricname variable statistic statisticname stat kpi response "
    "output indicator performancemeasure medida metrica"
)
MEAN = ("mean", "average", "avg", "media", "promedio", "mittelwert", "moyenne", "pointestimate")
SUMMARY_WORDS = vocabulary(
    "total totals grandtotal subtotal sum summe suma soma mean average averages avg overall prom "
    "promedio media mittelwert moyenne median sd std stdev stddev standarddeviation desv "
    "variance var min max minimum maximum count halfwidth cumavg"
)


def clean(text: str) -> str:
    """The text without invisible characters or spare spaces, and with its accents composed."""
    return " ".join(unicodedata.normalize("NFC", _CONTROL.sub("", text)).split())


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def key(name: str) -> str:
    """The name without case, accents, spaces, punctuation or a unit in brackets."""
    return "".join(filter(str.isalnum, unaccented(split_unit(name)[0]).casefold()))


def words(name: str) -> list[str]:
    """The lower-case words of "ArrivalTime", "arrival_time" or "Arrival time (min)"."""
    return [word.lower() for word in _WORD.findall(unaccented(split_unit(name)[0]))]


def has_any(spellings: str) -> Callable[[str], bool]:
    """A test of whether a name has one of these words."""
    known = vocabulary(spellings)
    return lambda name: not known.isdisjoint(words(name))


def time_unit(text: str) -> str:
    """Such as "minutes"; "" if the text is no unit of time."""
    word = unaccented(text).strip(" .()[]").casefold()
    return next((unit for unit, spellings in _TIME_UNITS.items() if word in spellings), "")


def unit(text: str) -> str:
    """The unit that the text spells, or ""."""
    bare = text.strip(" ()[]")
    return time_unit(bare) or (bare if bare.casefold() in _OTHER_UNITS else "")


def split_unit(name: str) -> tuple[str, str]:
    """("Wait", "minutes") for "Wait (min)". Brackets that hold no unit are part of the name."""
    match = _BRACKETED_END.search(name[-60:])
    if match and (found := unit(match[1])):
        return name.removesuffix(match[0]), found
    return name, ""


def numbered_replication(name: str) -> tuple[str, str] | None:
    """("wait", "3") for "wait_rep3", and ("", "3") for "Rep 3" or "3"."""
    if name.isdecimal() and len(name) < 10:
        return "", str(int(name))
    match = _NUMBERED.fullmatch(name) if len(name) < 300 else None
    return (match[1], str(int(match[2]))) if match else None


def as_replications(columns: Sequence[str]) -> list[tuple[str, str]]:
    """The measure and the label of each, given that they are replications."""
    named = list(filter(None, map(numbered_replication, columns)))
    if len(set(named)) == len(columns):
        return named
    # "idle_1", "idle_2", "stock_1" and "stock_2" are two runs of two measures.
    parts = [(match[1], match[2]) for match in map(_ENDS_IN_NUMBER.fullmatch, columns) if match]
    stems = Counter(stem for stem, _ in parts)
    if len(set(parts)) == len(columns) and len(stems) > 1 and min(stems.values()) > 1:
        return parts
    return [("", str(place + 1)) for place in range(len(columns))]


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with " (2)", " (3)" and so on after those that repeat."""
    taken: dict[str, None] = {}
    uses: Counter[str] = Counter()
    for name in names:
        candidate = name
        while candidate in taken:
            uses[name] += 1
            candidate = f"{name} ({uses[name] + 1})"
        taken[candidate] = None
    return list(taken)


def natural_order(text: str) -> list[tuple[int, str]]:
    """A sort key that puts "Rep2" before "Rep10"."""
    parts = re.split(r"([0-9]+)", text.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if i % 2 else (0, p) for i, p in enumerate(parts)]


def natural_places(labels: Sequence[str]) -> Indices:
    """Where each label comes in natural order."""
    if "".join(labels).isdecimal() and all(labels) and max(map(len, labels)) < 19:
        order = np.argsort(np.fromiter(map(int, labels), np.int64), kind="stable")
    else:
        order = np.array(sorted(range(len(labels)), key=lambda i: natural_order(labels[i])))
    return np.argsort(order, kind="stable")


def file_stem(name: str) -> str:
    """The name without folders or extension, whichever system wrote it."""
    base = name.replace("\\", "/").rpartition("/")[2]
    return clean(re.sub(r"(?<=.)\.[A-Za-z][A-Za-z0-9]{0,7}$", "", base)) or "Data"
