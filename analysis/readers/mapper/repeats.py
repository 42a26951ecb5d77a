"""Runs that were written one below another, with nothing to label them."""

import numpy as np

from analysis.data.measures import Kind
from analysis.readers import names
from analysis.readers.mapper import identity, sequences, structure
from analysis.readers.mapper.parameters import FAR_APART, is_held
from analysis.readers.mapper.plan import Plan
from analysis.readers.overrides import Role
from analysis.readers.tables.labels import Groups, Labels, stretch_starts
from analysis.readers.wording import quoted

_FEW = 10
_MOST_ASKED_ABOUT = 200


def find_repeats(plan: Plan) -> None:
    """Where run numbers or a clock start again, says what each round is, or asks."""
    m = plan.mapping
    is_declined = plan.denies(Role.RUN) and m.repeats is None
    if plan.is_one_replication or is_declined or m.columns_are == "replications":
        return
    if plan.runs().one_row_each or m.repeats == "observations":
        return
    sequence = plan.order or plan.time or plan.sequence
    if not sequence and plan.run and _repeats_only_its_results(plan):
        plan.settle(kind=Kind.PER_REPLICATION.value)
        return
    rounds = sequences.restarts(plan.table[sequence].numbers, plan.runs()) if sequence else None
    if not sequence and plan.run:
        rounds = _rounds_of_labels(plan.runs())
    if rounds is None and not plan.run and (rounds := _side_by_side(plan)):
        answers = {"observations": "Observations of one run", "replications": "A replication each"}
        question = f"Each step or batch has {len(rounds.names)} rows, and no run. What are they?"
        plan.settle(repeats=_ask(plan, question, answers, "observations"))
    if rounds is None:
        return
    if plan.mapping.repeats is None:
        plan.settle(repeats=(_by_labels if plan.run else _by_clock)(plan, rounds, sequence))
    if plan.mapping.repeats == "scenarios":
        plan.blocks = rounds.renamed("Block ".__add__)
    elif plan.mapping.repeats == "replications":
        plan.restarts = sequences.with_rounds(plan.replications(), rounds) if plan.run else rounds


def _side_by_side(plan: Plan) -> Labels | None:
    """Runs that are written in turn give each step the same few rows, which nothing tells apart."""
    marks = [plan.order, plan.time, *plan.entities, plan.sequence]
    mark = next(filter(None, marks), "")
    if not mark or len(plan.entities) > (mark in plan.entities):
        return None
    head = plan.table[mark].take(plan.probe()).groups
    if head.sizes[0] < 2 or not head.in_blocks or any(plan.table[n].is_text for n in plan.free):
        return None
    steps = plan.runs().crossed(plan.table[mark].groups)
    is_regular = structure.is_balanced(steps) and steps.sizes[0] < len(steps)
    is_wanted = is_regular or plan.given.repeats == "replications"
    return sequences.numbered(sequences.occurrences(steps.codes)) if is_wanted else None


def _repeats_only_its_results(plan: Plan) -> bool:
    runs, probes = plan.runs(), plan.probes()
    is_open = plan.mapping.kind is None and len(runs) > 1
    return is_open and all(is_held(plan.table, name, runs, probes) for name in plan.results)


def _rounds_of_labels(runs: Groups) -> Labels | None:
    """For each row, how many times its label has come up."""
    is_stacked = not runs.in_blocks and structure.is_sticky(runs)
    if runs.sizes.max() >= (_FEW if runs.in_blocks else _MOST_ASKED_ABOUT) and not is_stacked:
        return None
    starts = stretch_starts(runs.codes) if is_stacked else np.arange(runs.row_count)
    counts = sequences.occurrences(runs.codes[starts])
    if counts.max() > _MOST_ASKED_ABOUT:
        return None
    return sequences.numbered(np.repeat(counts, np.diff(starts, append=runs.row_count)))


def _by_labels(plan: Plan, rounds: Labels, sequence: str) -> str:
    runs, count = plan.runs(), len(rounds.names)
    if plan.given.kind == Kind.TALLY and not sequence:
        return "observations"
    if not sequence and (plan.entities or plan.labelling):
        return "observations"
    is_ragged = plan.factors and not structure.is_balanced(runs) and not structure.is_sticky(runs)
    if not sequence and (is_ragged or len(runs) > 0.75 * len(plan.table)):
        likelier = "replications"
    elif sequence or (
        not runs.in_blocks and (count <= _FEW or plan.separation(rounds.groups)[0] >= FAR_APART / 3)
    ):
        likelier = "scenarios"
    else:
        likelier = "observations"
    labels = sorted(plan.replications().names, key=names.natural_order)
    times = "twice" if count == 2 else f"{count} times"
    times = times if structure.is_balanced(rounds.groups) or sequence else f"up to {times}"
    which = f"numbers {labels[0]} to {labels[-1]} occur" if labels[1:] else f"{labels[0]} occurs"
    answers = {
        "scenarios": f"Yes, {count} scenarios",
        "replications": "No, more replications of one",
        "observations": "No, observations within each run",
    }
    question = f"Run {which} {times}. Are these {count} scenarios?"
    return _ask(plan, question, answers, likelier)


def _by_clock(plan: Plan, rounds: Labels, sequence: str) -> str:
    is_known = plan.time or plan.order or identity.names_an_entity(sequence)
    share, _ = plan.separation(rounds.groups)
    # Runs that wander lie apart by themselves.
    is_apart = share >= FAR_APART and not plan.rows_follow_on(plan.runs().crossed(rounds.groups))
    if is_known and not is_apart:
        plan.note(f"Each time that {quoted(sequence)} starts again was read as a new replication.")
        return "replications"
    count = len(rounds.names)
    question = f"{quoted(sequence)} starts again, which gives {count} blocks. What is each one?"
    answers = {"replications": "A replication", "scenarios": "A scenario"}
    return _ask(plan, question, answers, "scenarios" if is_apart else "replications")


def _ask(plan: Plan, question: str, answers: dict[str, str], likelier: str) -> str:
    order = sorted(answers, key=lambda role: role != likelier)
    plan.ask(question, {answers[role]: {"repeats": role} for role in order})
    return likelier
