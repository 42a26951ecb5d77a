"""The lineup on show, and the controls and sentences that every tab of Compare shares."""

from collections.abc import Iterable, Sequence

import pandas as pd

from analysis import InputError, Scenario, SeriesMeasure
from analysis.comparing.entrants import (
    deletions,
    lineup_of,
    set_aside,
    stuck_but_included,
    warnings_on,
)
from analysis.comparing.factor_terms import level_name
from analysis.comparing.lineup import Lineup, common_labels
from analysis.comparing.matching import Why, matching_of
from analysis.data.unserved import by_scenario
from analysis.deciding.choosing import left_out
from analysis.saved.settings import INCLUDE_ALL, PAIRED
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.finding import Finding
from halfwidth.sections.compare.entrants import compared_measures, entrants_in, why_untested
from halfwidth.sections.replications.wording import partial_caution
from halfwidth.view import View, clock_unit

ROWS_AT_FIRST = 15
HEADLINE_LETTERS = 60
FALSE_PAIRS = (
    "The values are sorted or unnumbered, so these pairs may be false, and the intervals too "
    "narrow."
)
BECAUSE = {
    Why.STATED: " (as you said)",
    Why.SEEDS: " (they share seeds)",
    Why.CORRELATED: " (their results move together)",
    Why.UNCORRELATED: " (their results do not move together)",
    Why.UNNUMBERED: " (sorted or unnumbered values cannot be paired)",
}


def lineup_in(view: View, ask: Ask, also: Iterable[str] = ()) -> Lineup:
    """`also` are further measures that the answer rests on."""
    lineup = lineup_of(view.judge, view.name, entrants_in(view, ask), also)
    if lineup.aside or view.work.include_all:
        about = "Compare every scenario, even those in which many entities never leave."
        ask.toggle(INCLUDE_ALL, "Include those set aside", False, about)
    sides = [each.replications for each in lineup.estimates.values()]
    if view.memo.get(("pairable", lineup), lambda: matching_of(sides, True).paired):
        about = "Pairing is valid for any runs, and sharper with common random numbers."
        ask.toggle(PAIRED + view.name, "Pair the replications", lineup.matching.paired, about)
    return lineup


def tested(view: View, lineup: Lineup) -> Lineup:
    if len(lineup.tested) < 2:
        raise InputError(set_aside(lineup) if len(lineup) < 2 else why_untested(view))
    return lineup.tested


def subject(view: View, lineup: Lineup) -> str:
    """What to call the measure, where measures of several names may stand in for it."""
    return view.name if lineup.scenarios else "mean"


def varied_factors(scenarios: Sequence[Scenario]) -> list[str]:
    names = dict.fromkeys(name for scenario in scenarios for name in scenario.factors)
    return [name for name in names if len({s.factors.get(name) for s in scenarios}) > 1]


def titled(lineup: Lineup, name: str) -> str:
    """A scenario's name, with its factor levels if they add to it and are short enough."""
    levels = {s.name: s.factors for s in lineup.scenarios}.get(name, {})
    shown = {f: level_name(levels[f]) for f in varied_factors(lineup.scenarios) if f in levels}
    said = ", ".join(f"{text.shortened(factor, 24)} {level}" for factor, level in shown.items())
    is_said = all(level in name for level in shown.values()) and not name.isdigit()
    return f"{name} ({said})" if 0 < len(said) <= HEADLINE_LETTERS and not is_said else name


def basis(lineup: Lineup) -> str:
    if all(each.batched for each in lineup.estimates.values()):
        return "one long run of each"
    if not lineup.matching.paired:
        return f"independent replications{BECAUSE.get(lineup.matching.why, '')}"
    each = lineup.tested.estimates.values()
    counts = {len(e.replications.labels) for e in each if e.replications}
    counts = {len(common_labels(each))} if len(each) == 2 else counts
    fewest = f"{min(counts):,} to " if len(counts) > 1 else ""
    return f"{fewest}{max(counts):,} paired replications{BECAUSE[lineup.matching.why]}"


def truths(view: View, lineup: Lineup) -> dict[str, float | None]:
    return dict.fromkeys(lineup.names) | {s.name: view.truth(s) for s in lineup.scenarios}


def true_difference(known: dict[str, float | None], a: str, b: str) -> float | None:
    first, second = known[a], known[b]
    return None if first is None or second is None else first - second


def with_context(view: View, lineup: Lineup, finding: Finding, is_said: bool = False) -> Finding:
    """Adds what was deleted or left out, and every warning. A verdict says what was set aside."""
    estimates, paired = lineup.tested.estimates, lineup.matching.paired
    runs = [each.replications for each in estimates.values() if each.replications]
    remarks = [*deletions(lineup.estimates), *left_out(view.judge, lineup, view.name)]
    cautions = [*filter(None, (partial_caution(s, view.name) for s in lineup.scenarios))][:3]
    if lineup.aside:
        finding.tables["Set aside"] = pd.DataFrame(
            {"Scenario": name, "Mean": each.mean, "Why": each.doubt}
            for name, each in lineup.aside.items()
        )
        cautions.append("" if is_said else set_aside(lineup))
    cautions.append(stuck_but_included(view.judge, lineup, view.name))
    cautions.append(by_scenario(lineup.scenarios, view.name))
    if paired and not all(each.pairable for each in runs):
        cautions.append(FALSE_PAIRS)
    if paired and len(runs) == 2 and set(runs[0].labels) != set(runs[1].labels):
        remarks.append("Replications that only one has are left out.")
    if 1 < len(estimates) < len(lineup):
        untested = text.listed([name for name in lineup.names if name not in estimates])
        cautions.append(f"Not tested: {untested}. {why_untested(view)}")
    if any(each.batched for each in estimates.values()):
        remarks.append("A scenario with one long run enters through its automatic batch means.")
    series = (each for each in compared_measures(view) if isinstance(each, SeriesMeasure))
    if len(clocks := sorted(set(map(clock_unit, series)))) > 1:
        cautions.append(f"The scenarios count their warm-up differently: in {text.listed(clocks)}.")
    return finding.add(remarks, warnings_on(lineup.estimates), cautions)


def ask_rows(ask: Ask, count: int, label: str = "Scenarios shown") -> int:
    if count <= ROWS_AT_FIRST:
        return count
    return ask.count(f"rows|{label}", label, ROWS_AT_FIRST, 2, min(count, 500))
