"""The scenarios under comparison, and the choices that every tab of Compare shares."""

from dataclasses import dataclass
from itertools import islice

from analysis import (
    Estimate,
    InputError,
    Measure,
    ReplicationMeasure,
    SeriesMeasure,
    SummaryMeasure,
)
from analysis.comparing.lineup import common_labels, pairs_by_default
from analysis.data.arena_half_width import HOW_TO_REPLICATE
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.sections.compare.direction import ask_direction
from halfwidth.sections.replications.wording import partial_caution
from halfwidth.view import View, clock_unit

MOST_STAND_INS = 5000  # over all the scenarios
ROWS_AT_FIRST = 15


@dataclass(frozen=True)
class Rivals:
    """`estimates` has every scenario; `testable` those with a standard error."""

    estimates: dict[str, Estimate]
    testable: dict[str, Estimate]
    truths: dict[str, float | None]
    paired: bool
    larger_is_better: bool | None  # None until someone has said
    remarks: list[str]
    cautions: list[str]
    measure: str  # what to call it in a sentence
    lack: str  # why the others cannot be tested, and what to do

    @property
    def larger_first(self) -> bool:
        return bool(self.larger_is_better)

    @property
    def best(self) -> str:
        """What to call the scenario that is ranked first."""
        return "lowest" if self.larger_is_better is None else "best"

    @property
    def direction(self) -> str:
        if self.larger_is_better is None:
            return "Which way is better? Until that is stated, no scenario is recommended."
        return f"{'Larger' if self.larger_is_better else 'Smaller'} is better."

    @property
    def basis(self) -> str:
        if not self.paired:
            return "independent runs"
        shared = len(common_labels(self.testable.values()))
        counts = {len(e.replications.labels) for e in self.testable.values() if e.replications}
        if len(self.testable) > 2 and counts != {shared}:
            return f"{shared:,} to {max(counts):,} paired replications"
        return f"{shared:,} paired replications"

    def ranked(self, among: dict[str, Estimate]) -> list[str]:
        """The best-looking first; with no direction, the lowest."""
        return sorted(among, key=lambda name: among[name].mean, reverse=self.larger_first)

    def doubts(self, *names: str) -> list[str]:
        doubtful = [name for name in names or self.estimates if self.estimates[name].doubt]
        if not doubtful:
            return []
        first = self.estimates[doubtful[0]].doubt
        return [f"It rests on a doubtful result for {text.listed(doubtful, 3)}. {first}"]

    def true_gap(self, a: str, b: str | None = None) -> float | None:
        """The true mean of a minus that of b, or of the best of the others."""
        mine = self.truths[a]
        others = [self.truths[b]] if b else [self.truths[n] for n in self.testable if n != a]
        known = [truth for truth in others if truth is not None]
        if mine is None or len(known) < len(others):
            return None
        return mine - (max if self.larger_is_better else min)(known)

    def require_tests(self) -> None:
        if len(self.testable) < 2:
            raise InputError(self.lack)


def _measures(view: View, ask: Ask) -> dict[str, Measure]:
    scenarios = view.study.scenarios
    found = {s.name: s.measures[view.name] for s in scenarios if view.name in s.measures}
    if len(found) > 1:
        return found
    # Two exports often call the same thing by two names, or hold two systems as two columns.
    each = MOST_STAND_INS // max(10, len(scenarios)) + 1
    others = {
        f"{s.name}: {name}" if len(scenarios) > 1 else name: measure
        for s in scenarios
        for name, measure in islice(s.measures.items(), each)
        if measure is not view.measure
    }
    if others and (
        chosen := ask.choices(view.key("stand_ins"), "Compare it with", list(others), [])
    ):
        own = f"{view.scenario.name}: {view.name}" if len(scenarios) > 1 else view.name
        found = {own: view.measure} | {name: others[name] for name in chosen}
    if len(found) < 2:
        raise InputError(
            f"A comparison needs two scenarios, and only {view.scenario.name} has {view.name}. "
            "Add the other scenario's export on Upload"
            + (", or choose a measure of another name to compare it with." if others else ".")
        )
    return found


def rival_measures(view: View) -> list[Measure]:
    try:
        return list(_measures(view, Ask(view.settings)).values())
    except InputError:
        return [view.measure]


def lacks_tests(view: View) -> str:
    measures = rival_measures(view)
    if len(measures) < 2:
        return "two scenarios"
    lone = sum(isinstance(m, ReplicationMeasure) and len(m.values) < 2 for m in measures)
    bare = sum(
        isinstance(m, SummaryMeasure) and not (m.n and m.half_width is not None) for m in measures
    )
    return "several replications" if len(measures) - lone - bare < 2 else ""


def _lack(measures: list[Measure]) -> str:
    if any(isinstance(m, SummaryMeasure) and m.half_width is not None for m in measures):
        return "To test differences, state the number of replications behind the summary."
    if any(isinstance(m, SummaryMeasure) for m in measures):
        return (
            "The file has means without a spread. Export each replication's "
            "value to test differences."
        )
    return f"One replication of a scenario allows no test. {HOW_TO_REPLICATE}"


def _unit_cautions(measures: dict[str, Measure]) -> list[str]:
    units = sorted({m.unit for m in measures.values()} - {""})
    clocks = sorted({clock_unit(m) for m in measures.values() if isinstance(m, SeriesMeasure)})
    if len(units) > 1:
        raise InputError(
            f"The scenarios are in different units ({text.listed(units)}). Export them in one."
        )
    return (
        [f"The scenarios count their warm-up differently: in {text.listed(clocks)}."]
        if len(clocks) > 1
        else []
    )


def rivals(view: View, ask: Ask, directed: bool = True) -> Rivals:
    measures = _measures(view, ask)
    cautions = _unit_cautions(measures)
    estimates = {name: view.estimate(measure) for name, measure in measures.items()}
    testable = {name: each for name, each in estimates.items() if each.testable}
    untested = [name for name in estimates if name not in testable]
    lack = _lack([measures[name] for name in untested])
    larger = ask_direction(view, ask if directed else Ask(ask.settings))
    unfinished = [partial_caution(s, view.name) for s in view.study.scenarios if s.name in measures]
    cautions += list(filter(None, unfinished or [partial_caution(view.scenario, view.name)]))[:3]
    remarks: list[str] = []
    paired = False
    if len(testable) > 1:
        paired = _ask_pairing(view, ask, testable, remarks, cautions)
        if untested:
            cautions.append(f"Not tested: {text.listed(untested)}. {lack}")
    if any(
        isinstance(m, SeriesMeasure) and len(m.runs) == 1 and estimates[n].testable
        for n, m in measures.items()
    ):
        remarks.append("A scenario with one long run enters through its automatic batch means.")
    known = {s.name: view.truth(s) for s in view.study.scenarios}
    truths = {name: known.get(name) for name in estimates}
    measure = view.name if view.scenario.name in estimates else "mean"
    return Rivals(estimates, testable, truths, paired, larger, remarks, cautions, measure, lack)


def _ask_pairing(
    view: View, ask: Ask, testable: dict[str, Estimate], remarks: list[str], cautions: list[str]
) -> bool:
    shared = len(common_labels(testable.values()))
    if shared < 2:
        return False
    paired = ask.toggle(
        f"paired|{view.name}",
        "Pair the replications",
        pairs_by_default(testable.values()),
        "Pairing is valid for independent runs too, and sharper with common random numbers.",
    )
    each = [e.replications for e in testable.values() if e.replications]
    if not all(r.pairable for r in each):
        if paired:
            cautions.append(
                "The values are sorted or unnumbered, so these pairs may be false, and the "
                "intervals too narrow."
            )
        else:
            remarks.append("The values are sorted or unnumbered, so they cannot be paired.")
    elif any(len(r.labels) > shared for r in each):
        if not paired:
            remarks.append(f"They share only {shared:,} replications, and are not paired.")
        elif len(each) == 2:
            remarks.append("Replications that only one has are left out.")
        else:
            remarks.append(
                "Each two scenarios are paired on the replications that both have, if that is most "
                f"of them. Whatever takes all together uses the {shared:,} that all have."
            )
    return paired


def ask_rows(ask: Ask, count: int, label: str = "Scenarios shown") -> int:
    if count <= ROWS_AT_FIRST:
        return count
    return ask.count(f"rows|{label}", label, ROWS_AT_FIRST, 2, min(count, 500))
