"""Guesses whether rows are observations, changes of state or whole replications."""

from collections.abc import Sequence

import numpy as np

from analysis.data.measures import Kind
from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.plan import Answers, Plan, as_role
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Rows
from analysis.readers.wording import listed, quoted

_SURELY_REPLICATIONS = 100
_POSSIBLY_REPLICATIONS = 10_000
_STATES = names.vocabulary(
    "queue length wip inventory stock level busy occupancy occupied state number num count "
    "utilization utilisation size backlog cola fila inventario estoque bestand warteschlange "
    "auslastung utilizacion ocupacion nivel niveau"
)
_STATE_KEYS = names.vocabulary(
    "insystem queuelength numinqueue numberinqueue numberinsystem nq qlen"
)
_NOT_STATES = names.vocabulary(
    "time wait delay mean avg average cost batch order tiempo tempo espera wartezeit "
    "duration latency sojourn rtt"
)
_OF_WHOLE_RUNS = names.vocabulary("utilization utilisation throughput")


def guess_kind(plan: Plan) -> None:
    m = plan.mapping
    if m.kind is not None or (m.states is not None and plan.time):
        plan.settle(kind=Kind.TALLY.value)
    elif plan.time:
        _timed_kinds(plan)
    elif plan.run or m.columns_are == "replications" or plan.restarts or plan.order:
        plan.settle(kind=(Kind.PER_REPLICATION if plan.runs().one_row_each else Kind.TALLY).value)
    else:
        plan.settle(kind=_unlabelled_kind(plan).value)


def _unlabelled_kind(plan: Plan) -> Kind:
    """A list with no sign of order is most likely the results of replications."""
    count = int(plan.runs().sizes.max())
    if count == 1 or plan.is_one_replication:
        return Kind.TALLY if plan.is_one_replication else Kind.PER_REPLICATION
    if plan.stamps or any(map(identity.names_a_thing, plan.entities)):
        plan.note("Read the rows as observations from a single run.")
        return Kind.TALLY
    is_correlated = plan.rows_follow_on(plan.runs())
    is_short, is_summed_up = count <= _SURELY_REPLICATIONS, _sums_up_runs(plan)
    counts = [name for name in plan.free if name in plan.entities or identity.names_a_step(name)]
    if is_correlated and (counts or not (is_short or is_summed_up)):
        plan.note("Read the rows as observations from one run: each follows on from the last.")
        return Kind.TALLY
    # A bare "id" may number customers, unless a loop inside the sweep numbers the runs.
    ids = (plan.labelling and plan.table[name].groups.one_row_each for name in counts)
    if not is_correlated and ((is_short and all(ids)) or is_summed_up):
        plan.note("Read each row as the result of one independent replication.")
        return Kind.PER_REPLICATION
    is_run = is_correlated or count > _POSSIBLY_REPLICATIONS
    _ask_what_rows_are(plan, is_run)
    return Kind.TALLY if is_run else Kind.PER_REPLICATION


def _sums_up_runs(plan: Plan) -> bool:
    own = [name for name in plan.measures if not clock.names_a_running_value(name)]
    return any(clock.names_an_average(n) or _OF_WHOLE_RUNS & set(names.words(n)) for n in own)


def _ask_what_rows_are(plan: Plan, is_run: bool) -> None:
    answers: Answers = {
        "A replication each": {"kind": Kind.PER_REPLICATION.value, "time": ""},
        "Observations from one run": {"kind": Kind.TALLY.value},
    }
    first = plan.time or next(iter(plan.measures))
    own = dict.fromkeys([first, *filter(identity.names_a_setting, plan.measures)])
    is_key = len(plan.table) <= 1000 and plan.runs().crossed(plan.table.groups(*own)).one_row_each
    if is_key and structure.are_round(plan.table[first].numbers):
        words = f"A scenario each, set by {listed(own)}"
        answers[words] = as_role(Role.PARAMETER, *plan.factors, *own)
    whose = "each scenario's" if len(plan.series()) > 1 else f"the {len(plan.table):,}"
    plan.ask(
        "rows",
        f"No column says which run a row is from. Are {whose} rows the "
        "results of separate replications, or observations from one run?",
        answers,
        "Observations from one run" * is_run,
    )


def _timed_kinds(plan: Plan) -> None:
    """Each measure is judged by itself: one log may hold both waits and queue lengths."""
    m, runs, split = plan.mapping, plan.runs(), plan.parts()
    parts = split.groups.codes_at(runs.first_rows)
    found: dict[str, tuple[bool, bool]] = {}
    is_few = len(split.names) <= identity.MOST_LEVELS and m.columns_are == "measures"
    for code, part in enumerate(split.names if is_few else [""]):
        probes = plan.probes(among=np.flatnonzero(parts == code) if is_few else None)
        for column, verdict in _verdicts(plan, part, probes).items():
            found[plan.measure_name(part, column) if part else column] = verdict
    states = tuple(name for name, (is_state, _) in found.items() if is_state)
    is_all, time = len(states) == len(found), quoted(plan.time)
    kind = Kind.TIME_PERSISTENT if is_all else Kind.TALLY
    plan.settle(kind=kind.value, states=None if is_all else states or None)
    plan.note(
        f"Read {listed(states, 3)} as time-persistent: a value holds until the next {time}, and "
        "means are weighted by time."
        if states
        else f"Read as a tally, with {time} as the time: every row counts equally."
    )
    if plan.is_asking:
        return
    if unsure := [name for name, (_, is_sure) in found.items() if not is_sure]:
        _ask_about_states(plan, states, unsure)
    elif not states and _may_be_replications(plan):
        _ask_what_rows_are(plan, is_run=True)


def _may_be_replications(plan: Plan) -> bool:
    """The only "time" may be the row number, or when each run was made."""
    if plan.run or plan.restarts or plan.is_one_replication or plan.time in plan.stated:
        return False
    longest = plan.runs().sizes.max()
    if plan.entities or plan.mapping.columns_are == "replications" or longest > 1000:
        return False
    is_swept = plan.factors and longest <= _SURELY_REPLICATIONS
    is_suspect = _sums_up_runs(plan) or is_swept or plan.table.keys[plan.time] == "timestamp"
    return bool(is_suspect) and not plan.rows_follow_on(plan.runs())


def _ask_about_states(plan: Plan, states: Sequence[str], unsure: Sequence[str]) -> None:
    sure = [name for name in states if name not in unsure]
    in_use = [name for name in unsure if name in states]
    choices = {"Yes, weight by time": [*sure, *unsure], "No, every row counts equally": sure}
    if 0 < len(in_use) < len(unsure):
        choices = {f"Only {listed(in_use, 2)}": list(states)} | choices
    answers = {words: {"kind": Kind.TALLY.value, "states": own} for words, own in choices.items()}
    plan.ask(
        f"states {unsure[0]}",
        f"The rows come at uneven times. Does each value of {listed(unsure, 3)} hold until the "
        "next row, as a queue length does?",
        answers,
        "" if in_use else "No, every row counts equally",
    )


def _verdicts(plan: Plan, part: str, probes: Sequence[Rows]) -> dict[str, tuple[bool, bool]]:
    """For each column, whether it is a state, and whether that is sure or makes no difference."""
    times, columns = plan.probed(plan.time, probes), plan.measures
    gaps = np.concatenate([np.diff(np.sort(own)) for own in times])
    # States are logged when they change. What is sampled on a schedule can be a tally.
    is_sampled = len(gaps) < 2 or structure.are_even(np.cumsum(np.append(0, gaps)))
    is_sampled |= len(times) > 2 and all(np.array_equal(own, times[0]) for own in times[1:3])
    if is_sampled or _row_for_each_entity(plan, probes[0]):
        return dict.fromkeys(columns, (False, True))
    values = {name: plan.probed(name, probes) for name in columns}
    words = {name: {*names.words(name), *names.words(part)} for name in columns}
    walks = {name for name in columns if structure.moves_by_one(values[name])}
    has_observations = any(
        words[name] & _NOT_STATES
        and np.isfinite(values[name][0]).all()
        and name not in walks
        and not words[name] & {"mean", "avg", "average", "cost"}
        for name in columns
    )
    verdicts = {}
    for name in columns:
        is_named = bool(words[name] & _STATES or {names.key(name), names.key(part)} & _STATE_KEYS)
        if name in walks and not words[name] & (_NOT_STATES - {"wait", "order", "espera"}):
            is_state, is_sure = True, True
        elif words[name] & _NOT_STATES or names.time_unit(plan.table.unit(name)):
            is_state, is_sure = False, True
        elif is_named:
            is_state, is_sure = not has_observations or bool(walks), not has_observations
        elif has_observations:
            is_state, is_sure = False, True
        else:
            is_state, is_sure = _by_values(times, values[name], bool(walks))
        verdicts[name] = is_state, is_sure or not _weighting_matters(times, values[name])
    is_alike = plan.mapping.columns_are != "measures"
    return dict.fromkeys(columns, verdicts[columns[0]]) if is_alike else verdicts


def _by_values(
    times: Sequence[Floats], runs: Sequence[Floats], is_beside_count: bool
) -> tuple[bool, bool]:
    """A state has a value at time 0, stays near where it was, and is logged with other states."""
    known = structure.finite(np.concatenate(runs))
    if is_beside_count and set(known.tolist()) == {0, 1}:  # such as whether the server is busy
        return True, True
    correlation, count = structure.serial_correlation(runs)
    is_short, is_from_start = count < 12, all(own[0] == 0 for own in times)
    lingers = correlation > 0.3 and not is_short
    if structure.are_whole(known) or 4 * len(np.unique(known)) < np.count_nonzero(known):
        is_state = is_beside_count or lingers or (is_short and is_from_start)
        return is_state, is_beside_count == lingers and not is_short
    # Waits linger too. They are logged for some rows only, or show a queue's order.
    is_sparse = 4 * len(known) < 3 * sum(map(len, runs))
    if is_sparse or (not is_short and structure.are_durations(times[0], runs[0])):
        return False, True
    is_state = is_from_start and (lingers or is_short)
    return is_state, not (is_state or lingers)


def _row_for_each_entity(plan: Plan, rows: Rows) -> bool:
    """Then a queue length is what each customer found, and is not logged at every change."""
    counts = [structure.moves_by_one(plan.probed(name, [rows])) for name in plan.results]
    return any(
        # A bare "No" may number the events.
        not (all(counts) if identity.names_a_thing(name) else any(counts))
        for name in plan.entities
        if plan.table[name].take(rows).groups.one_row_each
    )


def _weighting_matters(times: Sequence[Floats], runs: Sequence[Floats]) -> bool:
    weights = np.concatenate([np.diff(own) for own in times])
    values = np.concatenate([own[:-1] for own in runs])
    known = np.isfinite(values) & (weights >= 0)
    if not weights[known].sum() > 0:
        return False
    weighted = np.average(values[known], weights=weights[known])
    return not np.isclose(weighted, values[known].mean(), rtol=0.02, atol=0)
