"""The scenarios under comparison, and the choices that every tab of Compare shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from analysis import Estimate, InputError, Scenario
from analysis.comparing.factor_terms import level_name
from analysis.comparing.lineup import common_labels
from analysis.comparing.matching import Why
from analysis.comparing.rivalry import Rivalry
from analysis.data.unserved import by_scenario
from analysis.deciding.choosing import MISSING
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.question import direction
from halfwidth.sections.compare.entrants import holders_of, measures_of, unit_cautions, why_untested
from halfwidth.sections.replications.wording import partial_caution
from halfwidth.view import SERVED_ALONE, View
from halfwidth.whole_study import PAIRED, baseline_of

ROWS_AT_FIRST = 15
MOST_NAMED_CONTROLS, HEADLINE_LETTERS = 8, 60
BECAUSE = {
    Why.STATED: " (as you said)",
    Why.SEEDS: " (they share seeds)",
    Why.CORRELATED: " (their results move together)",
    Why.UNCORRELATED: " (their results do not move together)",
    Why.UNNUMBERED: " (sorted or unnumbered values cannot be paired)",
}


@dataclass(frozen=True)
class Rivals:
    """`estimates` has every scenario; `testable` those with a standard error."""

    estimates: dict[str, Estimate]
    testable: dict[str, Estimate]
    rivalry: Rivalry  # of all the estimates
    scenarios: list[Scenario]  # none, where measures of other names stand in for them
    truths: dict[str, float | None]
    larger_is_better: bool | None  # None until someone has said
    remarks: list[str]
    cautions: list[str]
    measure: str  # what to call it in a sentence
    lack: str  # why the others cannot be tested, and what to do

    @property
    def paired(self) -> bool:
        return self.rivalry.matching.paired

    @property
    def all_paired(self) -> bool:
        """For methods that take every scenario at once, on the replications that all have."""
        each = [e.replications for e in self.testable.values() if e.replications]
        if not self.paired or len(each) < len(self.testable):
            return False
        matching, shared = self.rivalry.matching, tuple(common_labels(self.testable.values()))
        longest = max((r.labels for r in each), key=len)
        return len(shared) > 1 and (matching.why is Why.STATED or matching.pairs(shared, longest))

    def levels_of(self, name: str) -> str:
        """Those that vary between the scenarios; "" if its name says them all."""
        levels = {s.name: s.factors for s in self.scenarios}.get(name, {})
        shown = {f: level_name(levels[f]) for f in controls(self.scenarios) if f in levels}
        if all(level in name for level in shown.values()) and not name.isdigit():
            return ""
        said = [f"{text.shortened(factor, 24)} {level}" for factor, level in shown.items()]
        return ", ".join([*said[:MOST_NAMED_CONTROLS], *["…"] * (len(said) > MOST_NAMED_CONTROLS)])

    def title(self, name: str) -> str:
        """A scenario's name, with its control levels if they are short enough for a headline."""
        return self.in_full(name) if len(self.levels_of(name)) <= HEADLINE_LETTERS else name

    def in_full(self, name: str) -> str:
        return f"{name} ({levels})" if (levels := self.levels_of(name)) else name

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
            return "Should it be minimised or maximised? Until that is said, none is recommended."
        return ""

    @property
    def basis(self) -> str:
        matching = self.rivalry.matching
        if not self.paired:
            return f"independent runs{BECAUSE.get(matching.why, '')}"
        counts = {len(e.replications.labels) for e in self.testable.values() if e.replications}
        if len(self.testable) == 2:
            counts = {len(common_labels(self.testable.values()))}
        fewest = f"{min(counts):,} to " * (len(counts) > 1)
        return f"{fewest}{max(counts):,} paired replications{BECAUSE[matching.why]}"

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


def estimates_in(view: View, scenarios: Sequence[Scenario], name: str) -> list[Estimate]:
    """One for each scenario, which is NaN where there is nothing to estimate."""

    def one(scenario: Scenario) -> Estimate:
        try:
            return view.estimate(scenario[name])
        except InputError:
            return MISSING

    key = ("column", name, view.assumptions, *scenarios)
    return view.memo.get(key, lambda: list(map(one, scenarios)))


def controls(scenarios: Sequence[Scenario]) -> list[str]:
    """The factors whose level is not the same throughout."""
    names = dict.fromkeys(name for scenario in scenarios for name in scenario.factors)
    return [name for name in names if len({s.factors.get(name) for s in scenarios}) > 1]


def rivals(view: View, ask: Ask) -> Rivals:
    holders = holders_of(view, ask)
    measures = measures_of(view, ask, holders)
    scenarios = holders if len(holders) > 1 else []
    cautions = unit_cautions(measures)
    key = (view.name, view.assumptions, *measures)
    each = estimates_in(view, scenarios, view.name) if scenarios else [MISSING] * len(measures)
    estimates = {
        name: view.estimate(measure) if found is MISSING else found  # which may then say why not
        for (name, measure), found in zip(measures.items(), each, strict=True)
    }
    seeded = bool(scenarios) and all(scenario.seeded for scenario in scenarios)

    def rivalry_if(paired: bool | None) -> Rivalry:
        build = partial(Rivalry.of, estimates, paired, seeded)
        return view.memo.get(("rivalry", paired, *key), build)

    rivalry = rivalry_if(None)
    testable = {name: each for name, each in estimates.items() if each.testable}
    untested = [name for name in estimates if name not in testable]
    lack = why_untested([measures[name] for name in untested])
    unfinished = [partial_caution(s, view.name) for s in holders]
    cautions += list(filter(None, unfinished))[:3]
    if shares := by_scenario(holders, view.name):
        cautions.append(shares)
        about = "Take the results as they are, though some scenarios served fewer customers."
        ask.toggle(SERVED_ALONE, "Judge by those served alone", False, about)
    remarks = []
    if rivalry_if(True).matching.paired:
        about = "Pairing is valid for any runs, and sharper with common random numbers."
        setting, usual = PAIRED + view.name, rivalry.matching.paired
        paired = ask.toggle(setting, "Pair the replications", usual, about)
        rivalry = rivalry_if(paired if setting in view.settings else None)
    runs = [e.replications for e in testable.values() if e.replications]
    if rivalry.matching.paired and not all(r.pairable for r in runs):
        cautions.append(
            "The values are sorted or unnumbered, so these pairs may be false, and the "
            "intervals too narrow."
        )
    if rivalry.matching.paired and len(runs) == 2 and set(runs[0].labels) != set(runs[1].labels):
        remarks.append("Replications that only one has are left out.")
    if untested and len(testable) > 1:
        cautions.append(f"Not tested: {text.listed(untested)}. {lack}")
    if any(found.runs == 1 for found in testable.values()):
        remarks.append("A scenario with one long run enters through its automatic batch means.")
    if scenarios and len(view.simulated.models) > 1 and baseline_of(view) is None:
        remarks.append(f"This is among the scenarios of {scenarios[0].model or 'the other files'}.")
    if view.real_system and view.name in view.real_system.measures:
        remarks.append(f"{view.real_system.name} is the real system, and is left out.")
    known = {s.name: view.truth(s) for s in holders}
    return Rivals(
        estimates,
        testable,
        rivalry,
        scenarios,
        {name: known.get(name) for name in estimates},
        direction(view, view.name),
        remarks,
        cautions,
        view.name if scenarios else "mean",
        lack,
    )


def ask_rows(ask: Ask, count: int, label: str = "Scenarios shown") -> int:
    if count <= ROWS_AT_FIRST:
        return count
    return ask.count(f"rows|{label}", label, ROWS_AT_FIRST, 2, min(count, 500))
