"""A study with another's replications and scenarios added."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count as numbers

from analysis.data.clocks import known_unit, on_clock
from analysis.data.measures import Measure, ReplicationMeasure, SeriesMeasure, SummaryMeasure
from analysis.data.rounds import wording
from analysis.data.rounds.constants import agreed, conflicts, levelled, still_true, with_factors
from analysis.data.rounds.exports import is_rerun
from analysis.data.rounds.joining import check_alike, count, joined, near, relabelled
from analysis.data.rounds.matching import is_unnamed, matches, may_be_one
from analysis.data.rounds.numbering import numbering
from analysis.data.rounds.repeats import NO_COINCIDENCE, Overlap, overlap
from analysis.data.rounds.tables import all_labels
from analysis.data.study import Round, Scenario, Study, with_formulas
from analysis.errors import InputError
from analysis.notes import Note

MOST_TRIED = 100  # scenarios, in search of the one that a report repeats
LIKELY_ENOUGH = 0.01  # agreement that chance gives more often than this is put to the user


def pairing(study: Study, more: Study, among: Sequence[int]) -> dict[int, int]:
    """From the place of each new scenario to that of its match, which must be `among` these."""
    factors = all_factors(study, more)
    old = [with_factors(study.scenarios[at], factors) for at in among]
    new = [with_factors(scenario, factors) for scenario in more.scenarios]
    return {place: among[at] for place, at in _pairs(old, new).items()}


def _pairs(old: Sequence[Scenario], new: Sequence[Scenario]) -> dict[int, int]:
    """Where a name does not settle it, a scenario is known by the results that it repeats."""
    pairs, namesakes = matches(old, new), defaultdict(list)
    for at, scenario in enumerate(old):
        namesakes[scenario.name].append(at)
    for place, scenario in enumerate(new):
        latest = range(len(old))[-MOST_TRIED:] if is_unnamed(scenario) else namesakes[scenario.name]
        if len(latest) > 1 or (latest and is_unnamed(scenario) and place not in pairs):
            taken = {at for own, at in pairs.items() if own != place}
            free = sorted(set(latest) - taken, key=lambda at: at != pairs.get(place))
            repeated = (
                at for at in free if may_be_one(old[at], scenario) and is_rerun(old[at], scenario)
            )
            if (match := next(repeated, None)) is not None:
                pairs[place] = match
    return pairs


def replaced(study: Study, more: Study, pairs: Mapping[int, int]) -> Study:
    """Each matched scenario keeps its name and levels, and takes the new data."""
    scenarios, new = list(study.scenarios), _comparable(study, more)[1]
    for place, scenario in enumerate(new):
        if (at := pairs.get(place)) is None:
            scenarios.append(scenario)
        else:
            factors = {**scenarios[at].factors, **scenario.factors}
            scenarios[at] = replace(scenario, name=scenarios[at].name, factors=factors)
    history = study.history if len(pairs) < len(study.scenarios) else ()
    notes, doubts = (*study.notes, *more.notes), (*study.doubts, *more.doubts)
    return Study(tuple(scenarios), notes, doubts, history)


def extended(
    study: Study, more: Study, pairs: Mapping[int, int] | None = None, same_round: bool = False
) -> Study:
    """`same_round` says that these runs were made with those of the last extension."""
    formulas = {**study.formulas, **more.formulas, **study.formulas}
    old, new = _comparable(study, more)
    doubts = []
    if pairs is None:
        _check_measures(old, new)
        pairs = _pairs(old, new)
        if found := conflicts((old[at], new[place]) for place, at in pairs.items()):
            old, new = _comparable(study, more, found)
            pairs = _pairs(old, new)
            doubts.append(wording.kept_apart(found))
    numberings = [earlier.labels for earlier in study.history if earlier.labels]
    overlaps = {}
    for place, at in pairs.items():
        old[at], new[place] = (replace(s, measures=dict(s.measures)) for s in (old[at], new[place]))
        for name, measure in new[place].measures.items():
            check_alike(name, old[at].measures.get(name, measure), measure)
        overlaps[place] = overlap(old[at], new[place], numberings, len(pairs))
    doubts += _weigh_together({old[pairs[place]].name: o for place, o in overlaps.items()})
    held = [set(all_labels(scenario.measures.values())) for scenario in old]
    fresh = []
    for place, scenario in enumerate(new):
        repeats = overlaps[place].repeats if place in pairs else {}
        own = [k for k in all_labels(scenario.measures.values()) if k not in repeats]
        fresh.append((own, held[pairs[place]] if place in pairs else set()))
    repeated = {k: label for o in overlaps.values() for k, label in o.repeats.items()}
    together = [r.labels for r in study.history if same_round and r.number == study.rounds]
    repeated = {k: label for labels in (*together, repeated) for k, label in labels.items()}
    labels = numbering(fresh, repeated, set().union(*held))
    moved = {label: given for label, given in labels.items() if label != given}
    scenarios, counts = list(old), {}
    notes = wording.guesses(
        moved, [s.name for k, s in enumerate(new) if k not in pairs and is_unnamed(s)]
    )
    # Where only some scenarios lack a measure, their runs gave it no value.
    due = set(study.measure_names).intersection(more.measure_names)
    for place, scenario in enumerate(new):
        if (at := pairs.get(place, len(scenarios))) < len(old):
            scenarios[at] = _continued(old[at], scenario, overlaps[place], moved, notes)
            scenarios[at] = _with_gaps_counted(scenarios[at], due, old[at], scenario)
        else:
            name = _free_name(scenario.name, {other.name for other in scenarios})
            scenarios.append(replace(_relabelled(scenario, moved), name=name))
        counts[scenarios[at].name] = (_size(old[at]) if at < len(old) else 0, _size(scenarios[at]))
    source = ", ".join(dict.fromkeys(scenario.source for scenario in new if scenario.source))
    repeats_count = sum(len(o.repeats) for o in overlaps.values())
    changed = tuple(dict.fromkeys(n for o in overlaps.values() for n in (*o.changed, *o.shifted)))
    longer = tuple(old[at].name for at in pairs.values() if _is_longer(old[at], scenarios[at]))
    # New scenarios alone are no second look at any scenario.
    has_grown = any(_size(scenarios[at]) > _size(old[at]) for at in pairs.values())
    number = study.rounds + (not same_round and (has_grown or bool(longer)))
    arrival = Round(number, source, counts, repeats_count, moved, changed, longer)
    about = f"{source}: " if source else ""
    notes = [*study.notes, *more.notes, *(note.prefixed(about) for note in notes)]
    doubts = [*study.doubts, *more.doubts, *(doubt.prefixed(about) for doubt in doubts)]
    whole = Study(
        tuple(scenarios),
        tuple(n for n in still_true(dict.fromkeys(notes), scenarios) if n.subject not in formulas),
        tuple(dict.fromkeys(doubts)),
        (*study.history, arrival),
    )
    return with_formulas(whole, formulas)


def all_factors(study: Study, more: Study) -> set[str]:
    return {name for scenario in (*study.scenarios, *more.scenarios) for name in scenario.factors}


def _check_measures(old: Sequence[Scenario], new: Sequence[Scenario]) -> None:
    known = dict.fromkeys(name for scenario in old for name in scenario.measures)
    if old and new and not any(name in known for scenario in new for name in scenario.measures):
        raise InputError(wording.no_shared_measure(list(known), list(new[0].measures)))


def _comparable(
    study: Study, more: Study, columns: Iterable[str] = ()
) -> tuple[list[Scenario], list[Scenario]]:
    """Both lists without what formulas made, with the same factors, and on the study's clock."""
    both = levelled([_as_read(s) for s in (*study.scenarios, *more.scenarios)], columns)
    both = [with_factors(scenario, scenario.factors) for scenario in both]
    old, new = both[: len(study.scenarios)], both[len(study.scenarios) :]
    for name in (name for name in study.formulas if any(name in s.measures for s in new)):
        raise InputError(
            f"The new runs have a measure called {name}, and the study has a formula of that "
            "name. Give the formula another name."
        )
    if any(known_unit(m) for scenario in new for m in scenario.measures.values()):
        unit = next(filter(None, (known_unit(m) for s in old for m in s.measures.values())), "")
        new = [
            replace(s, measures={name: on_clock(m, unit) for name, m in s.measures.items()})
            for s in new
        ]
    return old, new


def _as_read(scenario: Scenario) -> Scenario:
    if not scenario.formulas:
        return scenario
    measures = {n: m for n, m in scenario.measures.items() if n not in scenario.formulas}
    return replace(scenario, measures=measures, formulas={})


def _weigh_together(overlaps: Mapping[str, Overlap]) -> list[Note]:
    """One file is one batch of runs, so clear scenarios settle the others. Gives the questions."""
    fresh = [name for name, o in overlaps.items() if o.disagrees]
    sure = [name for name, o in overlaps.items() if o.chance < NO_COINCIDENCE]
    if fresh and not sure:
        for own in overlaps.values():
            own.repeats, own.changed = {}, []
    if changed := [(name, o.changed) for name, o in overlaps.items() if o.changed]:
        return [wording.changed(*changed[0])]
    if fresh and sure:
        return [wording.only_some_repeat(sure[0], fresh[0])]
    if shifted := [(name, o.shifted) for name, o in overlaps.items() if o.shifted]:
        return [wording.shifted(*shifted[0])]
    # Under common random numbers, scenarios agree or disagree together.
    chance = min((o.chance for o in overlaps.values() if o.repeats), default=-math.inf)
    return [wording.MAY_BE_FRESH] if chance > LIKELY_ENOUGH else []


def _relabelled(scenario: Scenario, labels: Mapping[str, str]) -> Scenario:
    if not labels:
        return scenario
    measures = {name: relabelled(m, labels) for name, m in scenario.measures.items()}
    partial = tuple(labels.get(label, label) for label in scenario.partial)
    return replace(scenario, measures=measures, partial=partial)


def _continued(
    old: Scenario, new: Scenario, shared: Overlap, moved: Mapping[str, str], notes: list[Note]
) -> Scenario:
    labels = {k: given for k, given in {**moved, **shared.repeats}.items() if k != given}
    new, repeats = _relabelled(new, labels), set(shared.repeats.values())
    # A finished replication outranks the same one cut short.
    finished = repeats.intersection(old.partial).difference(new.partial)
    cut_short = repeats.intersection(new.partial).difference(old.partial)
    measures = dict(old.measures)
    for name, measure in new.measures.items():
        if name in measures:
            keep_old = bool(cut_short) or (name in shared.coarser and not finished)
            measures[name] = joined(measures[name], measure, keep_old)
        else:
            measures[name] = measure
    whole = replace(
        old,
        measures=measures,
        factors={**old.factors, **new.factors},
        responses=tuple(dict.fromkeys((*old.responses, *new.responses))),
        larger_is_better={**new.larger_is_better, **old.larger_is_better},
        partial=tuple(k for k in {*old.partial, *new.partial} if k not in finished | cut_short),
        objective=old.objective or new.objective,
        at_least={**new.at_least, **old.at_least},
        at_most={**new.at_most, **old.at_most},
        seeded=old.seeded and new.seeded,
        constants=agreed([old, new]),
    )
    notes += _losses(old, new, whole)
    return whole


def _with_gaps_counted(whole: Scenario, due: set[str], old: Scenario, new: Scenario) -> Scenario:
    measures, lacking = dict(whole.measures), due & (old.measures.keys() ^ new.measures.keys())
    size = _size(whole) if lacking else 0
    for name in lacking:
        if isinstance(measure := measures[name], ReplicationMeasure):
            gaps = max(measure.left_out, size - count(measure))
            measures[name] = replace(measure, left_out=gaps)
    return replace(whole, measures=measures)


def _losses(old: Scenario, new: Scenario, whole: Scenario) -> list[Note]:
    """Warnings for the measures that could not take in all that the two files hold."""
    means, thinned, uneven = [], [], []
    for name, measure in new.measures.items():
        if (
            name not in old.measures
            or type(measure) is type(old.measures[name]) is ReplicationMeasure
        ):
            continue
        sides, result = (old[name], measure), whole[name]
        if any(isinstance(m, SummaryMeasure) for m in sides):
            is_same = near(*sides, 1e-4) and len({count(m) for m in sides} - {0}) < 2
            means += [] if is_same else [name]
        elif isinstance(result, SeriesMeasure):
            uneven += [name] if _is_uneven(*sides) else []
        elif any(isinstance(m, SeriesMeasure) for m in sides):
            thinned.append(name)
    lacking = old.measures.keys() ^ new.measures.keys()
    size = _size(whole) if lacking else 0
    short = [n for n, m in whole.measures.items() if n in lacking and 0 < count(m) < size]
    return wording.losses(means, thinned, uneven, short)


def _is_uneven(old: Measure, new: Measure) -> bool:
    """Whether the shorter of two runs of the same seeds has replications that the longer lacks."""
    if not (isinstance(old, SeriesMeasure) and isinstance(new, SeriesMeasure)):
        return False
    a, b = ({run.label: run.end for run in side.runs} for side in (old, new))
    return any(
        short.keys() - long.keys() and any(long[k] > 1.1 * short[k] for k in a.keys() & b.keys())
        for short, long in ((a, b), (b, a))
    )


def _is_longer(old: Scenario, whole: Scenario) -> bool:
    """By more than the rounding of two exports' times explains."""
    for name, before in old.measures.items():
        if isinstance(before, SeriesMeasure) and isinstance(after := whole[name], SeriesMeasure):
            ends = {run.label: run.end + (run.end - run.start) / 100 for run in before.runs}
            if any(run.end > ends.get(run.label, math.inf) for run in after.runs):
                return True
    return False


def _size(scenario: Scenario) -> int:
    return max(map(count, scenario.measures.values()), default=0)


def _free_name(name: str, used: set[str]) -> str:
    numbered = (f"{name} ({number})" for number in numbers(2))
    return name if name not in used else next(n for n in numbered if n not in used)
