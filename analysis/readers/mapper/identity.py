"""Guesses which columns say where a row belongs: scenario, replication, split and factors."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from analysis.readers import names
from analysis.readers.mapper import structure
from analysis.readers.tables.table import Table

_SCENARIO_HINTS = names.vocabulary(
    "system design config configuration alternative alternativa policy experiment treatment case "
    "model option strategy variant layout group condition setting"
)
_SETTINGS = (_SCENARIO_HINTS - {"group", "case", "system"}) | names.SCENARIO
_SETTINGS |= names.vocabulary(
    "algorithm algo method scheduler protocol discipline mode politica estrategia algoritmo metodo "
    "label lambda mu rho alpha beta p c rate load capacity size servers users nodes agents num n "
    "threshold temperature density probability interarrival buffer servidores tasa taxa"
)
_SEEDS = names.vocabulary(
    "seed randomseed rngseed randomstate semilla semente graine seme startwert rng seedvalue "
    "seednumber seedid rngstate randomstream"
)
_REPLICATION_HINTS = _SEEDS | names.vocabulary(
    "trial trialno trialid trialnumber iteration iter sim simid simindex simulation simulationid "
    "simulacion simulacao iteracion iteracao ejecucion execucao rodada lauf durchlauf"
)
_SPLIT_HINTS = names.vocabulary(
    "resource resourcename queuename station stationname object objectname key dataitem machine"
)
_THINGS = names.vocabulary(
    "entity customer patient job part order item agent person client caller vehicle obs "
    "observation batch cliente paciente pieza kunde"
)
_ENTITIES = _THINGS | names.vocabulary("name index idx i n no nr num number row sample")
_PER_COLUMN_SCENARIO = re.compile(
    r"((scenario|escenario|cenario|system|design|config|configuration|alternative|policy|option|"
    r"model|case|plan|layout) \w{1,12}|[a-h]|base|baseline|current|proposed|existing|new|old|"
    r"before|after|as is|to be|actual|atual|propuest[ao]|propost[ao])"
)
MOST_LEVELS = 50
names_a_part = names.has_any("queue q server station machine node buffer lane link species type")
names_a_step = names.has_any("id episode epoch generation round turn cycle paso turno ronda")


def _first(candidates: Sequence[str], taken: Collection[str]) -> str:
    return next((name for name in candidates if name not in taken), "")


def scenario_column(table: Table, taken: Collection[str]) -> str:
    named = [name for name in table.named(names.SCENARIO) if not table[name].blank.all()]
    hinted = [name for name in table.named(_SCENARIO_HINTS) if table[name].is_text]
    return _first([*named, *hinted], taken)


def replication_column(table: Table, taken: Collection[str]) -> str:
    named = table.named(names.REPLICATION)
    named = [name for name in named if table[name].is_text or is_whole(table, name, 0.5)]
    # "Replications" beside "Replication" is how many there are.
    named.sort(key=lambda name: table.keys[name].endswith("s"))
    named = [n for n in named if len(table[n].groups) > 1 or not _counts_the_runs(table, n)]
    numbered = [n for n in table.columns if table[n].is_text and _holds_numbered_runs(table, n)]
    return _first([*named, *numbered], taken)


def _counts_the_runs(table: Table, name: str) -> bool:
    rows = table.groups(scenario_column(table, ())).sizes[0]
    return table.keys[name].endswith("s") or 1 < table[name].numbers[0] == rows


def likely_replication_column(table: Table, taken: Collection[str]) -> str:
    """One that is not called a replication, but may well be."""
    hinted = [name for name in table.named(_REPLICATION_HINTS) if is_whole(table, name)]
    hinted += [n for n in table.columns if is_seed_name(n) and is_whole(table, n)]
    hinted = [name for name in hinted if len(table[name].groups) > 1]
    # Hundreds of iterations with a row each are more likely the steps of one run.
    hinted = [n for n in hinted if "iter" not in table.keys[n] or len(table[n].groups) <= 100]
    return _first(hinted, taken)


def _holds_numbered_runs(table: Table, name: str) -> bool:
    cells = table[name].cells(slice(5))
    is_code = cells[0].isdecimal() and cells[0] not in ("0", "1")  # as 320 is, beside "E90"
    return not is_code and all(p and not p[0] for p in map(names.numbered_replication, cells))


def is_whole(table: Table, name: str, share: float = 1.0) -> bool:
    values = table[name].numbers if table[name].is_numeric else np.empty(0)
    values = structure.finite(values[:: max(1, len(table) // 1000)])
    return bool(len(values) and np.mean(values == np.floor(values)) >= share)


def split_column(table: Table, taken: Collection[str]) -> str:
    """The column that names the measures of a long table."""
    candidates = [*table.named(names.MEASURE), *table.named(_SPLIT_HINTS)]
    if table.has("value"):
        candidates += [n for n in table.named({"name"}) if 2 * len(table[n].groups) <= len(table)]
    return _first([name for name in candidates if table[name].is_text], taken)


def is_seed_name(name: str) -> bool:
    return bool(_SEEDS.intersection(names.words(name)[-1:])) or names.key(name) in _SEEDS


def names_a_setting(name: str) -> bool:
    """Results have such names too, so it counts only for a column that tells rows apart."""
    is_count = is_label_name(name) or names_a_step(name) or names.key(name) == "n"
    return not (is_count or _SETTINGS.isdisjoint(names.words(name)))


def is_label_name(name: str) -> bool:
    """Whether it is named for something that numbers rows or runs."""
    is_run = names.key(name) in names.REPLICATION | _REPLICATION_HINTS
    return is_run or is_seed_name(name) or names_an_entity(name)


def _are_seeds(values: np.ndarray) -> bool:
    """Whole numbers that count on from anywhere, or are strewn over the range of a generator."""
    if len(values) < 6 or not structure.are_whole(values) or len(set(values)) < len(values):
        return False
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    is_strewn = 8e8 < high < 2**32 and 0 < low < high / 4 < middle < 0.75 * high
    return bool(is_strewn or (np.diff(values) == 1).all())


def are_strewn(levels: np.ndarray) -> bool:
    """Large whole numbers that nobody would choose for a parameter, unlike 5000 or 4096."""
    is_large = len(levels) > 2 and structure.are_whole(levels) and np.median(np.abs(levels)) > 9999
    return bool(is_large and np.mean((levels % 10 != 0) & (levels % 16 != 0)) > 0.5)


def is_identifier(table: Table, name: str, rows: np.ndarray | slice) -> bool:
    """Whether a column of numbers names or classifies things. `rows` are one run's."""
    words = names.words(name) or [""]
    if words[-1] in ("id", "uid", "index", "idx") or words[0] == "id" or is_seed_name(name):
        return is_whole(table, name)
    run_together = re.sub("(id|type)$", "", table.keys[name])  # as in "PATIENTID"
    is_label = run_together != table.keys[name] and run_together in _ENTITIES - {"n", "i", "no"}
    is_label |= table.keys[name] in names.REPLICATION | _REPLICATION_HINTS
    if (is_label or words[-1] in ("type", "class", "category", "code")) and is_whole(table, name):
        return True
    values = table[name].numbers[rows]
    steps = np.diff(values)
    is_first = name == next(iter(table.columns))
    in_turn = np.sort(values) if is_first and len(values) > 5 else values  # rows may be shuffled
    counts_up = len(values) > 1 and (np.diff(in_turn) == 1).all()
    if names_an_entity(name) or table.keys[name] in _ENTITIES:
        distinct = len(values) > 7 and len(np.unique(values)) > 0.9 * len(values)
        is_rising = len(values) > 7 and (
            np.mean(steps == 1) > 0.7
            or (structure.trend(structure.finite(values)) > 0.9 and steps.min() <= 1)
        )
        is_dense = np.ptp(values) < 2 * len(values) if distinct else False
        return is_whole(table, name) and bool(counts_up or is_dense or is_rising)
    enough = 2 if name in table.unnamed else 3 if is_first else 6
    return bool(counts_up and min(values) in (0, 1) and len(values) >= enough) or _are_seeds(values)


def names_a_thing(name: str) -> bool:
    """Unlike "No" or "id", which can number replications as well."""
    return names_an_entity(name) and not set(names.words(name)) <= (_ENTITIES - _THINGS) | {"id"}


def names_an_entity(name: str) -> bool:
    """Such as "customer", "job_id" or "id_tarea". A bare "N" is as often a parameter."""
    words = names.words(name)
    is_short = 0 < len(words) <= 2 and words != ["n"]
    return is_short and (words[0] == "id" or set(words) <= _ENTITIES | {"id"})


def replication_columns(columns: Sequence[str]) -> list[str]:
    """Those named "Rep1", "Rep2" and so on, or just numbered from 0 or 1."""
    parts = {name: names.numbered_replication(name) for name in columns}
    bare = [name for name in columns if name.isdecimal() and parts[name]]
    if list(map(int, bare)) not in (list(range(first, first + len(bare))) for first in (0, 1)):
        return []
    numbered = [name for name in columns if parts[name]]
    prefixes = {part[0] for part in parts.values() if part}
    return numbered if len(numbered) >= 2 * len(prefixes) else []


def are_scenarios(columns: Sequence[str]) -> bool:
    spelled = (" ".join(names.words(name)) for name in columns)
    measure_words = ("time", "size", "length", "cost", "count", "wait", "utilization", "load")
    fits = (_PER_COLUMN_SCENARIO.fullmatch(n) and not n.endswith(measure_words) for n in spelled)
    return len(columns) > 1 and all(fits)
