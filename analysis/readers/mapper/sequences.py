"""What orders the rows of a run, where it starts again, and what each round then is."""

import numpy as np

from analysis.data.measures import Kind
from analysis.numeric import Floats
from analysis.readers import names
from analysis.readers.mapper import clock, identity, structure
from analysis.readers.mapper.plan import FAR_APART, PROBE_COLUMNS, Answers, Plan
from analysis.readers.mapper.structure import rising_share
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Groups, Labels, joined, stretch_starts
from analysis.readers.wording import quoted

_FEWEST_STEPS = 8  # a shorter count is more likely a parameter's levels
_FEW = 10
_MOST_ASKED_ABOUT = 200


def find_row_count(plan: Plan) -> None:
    """A count that starts again exactly shows the runs more surely than a jumbled clock does."""
    first = next(iter(plan.table.columns))
    if plan.time and not plan.run and first in plan.free_numbers:
        values = plan.table[first].numbers[plan.probe()]
        starts = values[1:][np.diff(values) != 1]
        if 0 < 12 * len(starts) < len(values) and set(starts) == {values[0]} <= {0, 1}:
            plan.give(Role.ORDER, [first])


def find_order(plan: Plan) -> None:
    if plan.sequence and not plan.time and plan.mapping.kind != Kind.PER_REPLICATION:
        rises = all(rising_share(own) == 1 for own in plan.probed(plan.sequence, plan.probes()))
        plan.give(Role.ORDER, [plan.sequence] if rises or plan.restarts or plan.blocks else [])


def sequence_column(plan: Plan) -> str:
    """The clock or count that runs on through a run, and starts again with the next."""
    table = plan.table
    if plan.mapping.kind == Kind.PER_REPLICATION or plan.runs().one_row_each:
        return ""
    if stated := [name for name in (plan.order, plan.time) if name and table[name].is_numeric]:
        return stated[0]
    rows, numeric = plan.probe(), plan.free_numbers
    values = {name: structure.finite(table[name].numbers[rows]) for name in numeric[:PROBE_COLUMNS]}
    merits = {name: _merit(name, own, bool(plan.run)) for name, own in values.items()}
    # A result can rise through a sweep too, but a clock comes first, or times a count's changes.
    named = [n for n in values if clock.names_an_average(n) or clock.names_a_running_value(n)]
    varied = (name for name in values if len(np.unique(values[name])) > 19 and name not in named)
    first = next((name for name in varied if structure.are_event_times(values[name])), "")
    counts = [name for name, own in values.items() if structure.moves_by_one([own])]
    is_change_log = any(rising_share(values[name]) < 0.8 for name in counts)
    if first and (is_change_log or first != numeric[-1]) and rising_share(values[first]) > 0.95:
        lead = values[numeric[0]]  # a loop over fractions rises too, and alike in every round
        is_loop = first != numeric[0] or (plan.recurs(first) and structure.are_round(lead))
        if not (is_loop and rising_share(lead) > 0.95 and not structure.are_whole(lead)):
            merits[first] = max(merits[first], 1 + rising_share(values[first]))
    # A "time" that follows nothing but loops is how long each run took.
    loops = (structure.has_rhythm(table[name].take(rows).groups) for name in numeric[:-1])
    if numeric and numeric[-1] in merits and not (plan.measures or is_change_log) and all(loops):
        merits[numeric[-1]] = 0
    best = max(merits, key=merits.__getitem__, default="")
    return best if best and merits[best] and (len(numeric) > 1 or plan.measures) else ""


def _merit(name: str, values: Floats, is_one_run: bool) -> float:
    """Above 0 for a sequence, and the higher the fewer its steps back."""
    share, levels = rising_share(values), np.unique(values)
    if len(levels) < 2 or identity.is_seed_name(name):
        return 0
    if clock.is_clock_name(name):
        return 2 + share if share >= 0.65 else 0
    if identity.names_an_entity(name) and structure.are_numbering(levels):
        return 1 + share if share >= 0.65 and (is_one_run or share < 1) else 0
    moves = np.mean(values[1:] != values[:-1])
    if share < 0.85 or len(levels) < _FEWEST_STEPS or moves < 0.4:
        return 0
    if levels[0] in (0, 1) and (np.diff(levels) == 1).all():  # row numbers never start again
        return share if moves == 1 and (is_one_run or share < 1) else 0
    # Even steps that stay within 0 and 1 are those of a probability.
    is_long = len(levels) > 40 and structure.are_even(levels) and levels[-1] > 1
    return 1 + share if is_long or clock.names_a_moment(name) else 0


def restarts(times: Floats, series: Groups) -> Labels | None:
    """Numbers the replications of a table in which only the clock's restart marks a new one."""
    numbers = np.zeros(len(times), dtype=np.int32)
    for rows in series.rows:
        own = times[rows]
        drops = np.flatnonzero(own[1:] < own[:-1]) + 1
        if not len(drops):
            continue
        low, high = np.nanmin(own), np.nanmax(own)
        is_early = own[drops] <= low + 0.25 * (own[drops - 1] - low)
        if not is_early.all():  # customers overtake each other, but not by much
            is_far = own[drops - 1] - own[drops] > 0.25 * (high - low)
            if len(drops) > 0.4 * len(own) or is_far.sum() > 2 * (is_far & is_early).sum():
                return None
            drops = drops[is_early & is_far]
        # The last few customers may be written first, and the first may be overtaken.
        if own[0] > low + 0.5 * (high - low) or 1 in drops:
            drops = drops[1:]
        lengths = np.diff(drops, prepend=0, append=len(own))
        if np.median(lengths) < (3 if is_early.all() else 12):
            return None
        numbers[rows] = np.repeat(np.arange(len(lengths)), lengths)
    return numbered(numbers + 1) if numbers.any() else None


def occurrences(codes: np.ndarray) -> np.ndarray:
    """For each, how many times it has come up so far."""
    order, counts = np.argsort(codes, kind="stable"), np.empty(len(codes), dtype=np.int32)
    counts[order] = np.arange(1, len(codes) + 1) - np.searchsorted(codes[order], codes[order])
    return counts


def with_rounds(labels: Labels, rounds: Labels) -> Labels:
    """ "7" the first time, and then "7 (2)"."""
    return joined([labels, rounds.renamed(lambda n: "" if n == "1" else f"({n})")], " ")


def numbered(numbers: np.ndarray) -> Labels:
    groups = Groups.of(numbers)
    return Labels(groups, list(map(str, numbers[groups.first_rows].tolist())))


def find_repeats(plan: Plan) -> None:
    """Where run numbers or a clock start again, says what each round is, or asks."""
    m, runs = plan.mapping, plan.runs()
    is_declined = Role.RUN in plan.denied and m.repeats is None
    if plan.is_one_replication or is_declined or m.columns_are == "replications":
        return
    if runs.one_row_each or m.repeats == "observations":
        return
    sequence = plan.order or plan.time or plan.sequence
    rounds = restarts(plan.table[sequence].numbers, runs) if sequence else None
    if not sequence and plan.run:
        if m.kind is None and len(runs) > 1 and plan.held(plan.results, runs) == plan.results:
            plan.settle(kind=Kind.PER_REPLICATION.value)  # each run's rows only repeat its results
            return
        rounds = _rounds_of_labels(runs)
    if rounds:
        (_by_labels if plan.run else _by_clock)(plan, rounds, sequence)
    elif plan.run or not (rounds := _side_by_side(plan)):
        return
    if plan.mapping.repeats == "scenarios":
        plan.blocks = rounds.renamed("Block ".__add__)
    elif plan.mapping.repeats == "replications":
        plan.restarts = with_rounds(plan.replications(), rounds) if plan.run else rounds


def _side_by_side(plan: Plan) -> Labels | None:
    """Runs that are written in turn give each step the same few rows, which nothing tells apart."""
    mark = next(filter(None, [plan.order, plan.time, *plan.entities, plan.sequence]), "")
    if not mark or len(plan.entities) > (mark in plan.entities):
        return None
    head = plan.table[mark].take(plan.probe()).groups
    if head.sizes[0] < 2 or not head.in_blocks or any(plan.table[n].is_text for n in plan.free):
        return None
    steps = plan.runs().crossed(plan.table[mark].groups)
    if not (plan.given.repeats or (structure.is_balanced(steps) and steps.sizes[0] < len(steps))):
        return None
    answers = _repeats(observations="Observations of one run", replications="A replication each")
    plan.ask("steps", f"Each step has {steps.sizes[0]} rows, and no run. What are they?", answers)
    return numbered(occurrences(steps.codes))


def _rounds_of_labels(runs: Groups) -> Labels | None:
    """For each row, how many times its label has come up."""
    is_stacked = not runs.in_blocks and structure.is_sticky(runs)
    if runs.sizes.max() >= (_FEW if runs.in_blocks else _MOST_ASKED_ABOUT) and not is_stacked:
        return None
    starts = stretch_starts(runs.codes) if is_stacked else np.arange(runs.row_count)
    counts = occurrences(runs.codes[starts])
    if counts.max() > _MOST_ASKED_ABOUT:
        return None
    return numbered(np.repeat(counts, np.diff(starts, append=runs.row_count)))


def _by_labels(plan: Plan, rounds: Labels, sequence: str) -> None:
    runs, count = plan.runs(), len(rounds.names)
    if not sequence and (plan.given.kind == Kind.TALLY or plan.entities or plan.labelling):
        plan.settle(repeats="observations")
        return
    words = f"Yes, {count} scenarios", "No, more replications of one", "No, observations of a run"
    is_ragged = plan.factors and not structure.is_balanced(runs) and not structure.is_sticky(runs)
    is_apart = count <= _FEW or plan.separation(rounds.groups)[0] >= FAR_APART / 3
    likelier = words[0] if sequence or (is_apart and not runs.in_blocks) else words[2]
    if not sequence and (is_ragged or len(runs) > 0.75 * len(plan.table)):
        likelier = words[1]
    labels = sorted(plan.replications().names, key=names.natural_order)
    times = "twice" if count == 2 else f"{count} times"
    times = times if structure.is_balanced(rounds.groups) or sequence else f"up to {times}"
    which = f"numbers {labels[0]} to {labels[-1]} occur" if labels[1:] else f"{labels[0]} occurs"
    answers = _repeats(scenarios=words[0], replications=words[1], observations=words[2])
    plan.ask(
        "repeated-runs", f"Run {which} {times}. Are these {count} scenarios?", answers, likelier
    )


def _by_clock(plan: Plan, rounds: Labels, sequence: str) -> None:
    name, (share, _) = quoted(sequence), plan.separation(rounds.groups)
    # Runs that wander lie apart by themselves.
    is_apart = share >= FAR_APART and not plan.rows_follow_on(plan.runs().crossed(rounds.groups))
    is_named = identity.names_an_entity(sequence) or identity.names_a_step(sequence)
    if is_apart or not (plan.time or plan.order or is_named):
        question = f"{name} starts again, which gives {len(rounds.names)} blocks. What is each one?"
        answers = _repeats(replications="A replication", scenarios="A scenario")
        plan.ask(f"restarts {sequence}", question, answers, "A scenario" * is_apart)
    elif not plan.mapping.repeats:
        plan.note(f"Each time that {name} starts again was read as a new replication.")
        plan.settle(repeats="replications")


def _repeats(**words: str) -> Answers:
    return {answer: {"repeats": meaning} for meaning, answer in words.items()}
