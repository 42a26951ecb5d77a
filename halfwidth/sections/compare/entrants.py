"""Which scenarios and measures are on show in a comparison, and what they lack for a test."""

from itertools import islice

from analysis import InputError, Measure, ReplicationMeasure, Scenario, SummaryMeasure
from analysis.comparing.entrants import Entrants, candidates
from analysis.data.arena_half_width import HOW_TO_REPLICATE
from analysis.data.factors import holds
from halfwidth.ask import Ask
from halfwidth.view import View

MOST_STAND_INS = 5000  # over all the scenarios


def _holders(view: View, ask: Ask) -> list[Scenario]:
    """Those of the chosen scenario's model, unless the user has named a baseline for them all."""
    holders = (s for s in view.judge.simulated.scenarios if holds(s, view.name))
    titles = {scenario.model or "Other files": scenario.model for scenario in holders}
    if len(titles) < 2 or view.judge.questions.baseline is not None:
        return candidates(view.judge, view.name)
    usual = view.scenario.model or "Other files"
    about = "Different models are different systems. A baseline under What changed joins them."
    model = titles[ask.choice(view.key("model"), "Model", list(titles), usual, help=about)]
    return candidates(view.judge, view.name, model)


def entrants_in(view: View, ask: Ask) -> list[Scenario] | Entrants:
    if len(holders := _holders(view, ask)) > 1:
        return holders
    # Two exports often call the same thing by two names, or hold two systems as two columns.
    scenarios = view.judge.simulated.scenarios
    each = MOST_STAND_INS // max(10, len(scenarios)) + 1
    others = {
        f"{s.name}: {name}" if len(scenarios) > 1 else name: (s, name)
        for s in scenarios
        for name in islice(s.measures, each)
        if (s, name) != (view.scenario, view.name)
    }
    if others and (chosen := ask.choices(view.key("stand_ins"), "Compare it with", [*others], [])):
        own = f"{view.scenario.name}: {view.name}" if len(scenarios) > 1 else view.name
        return {own: (view.scenario, view.name)} | {name: others[name] for name in chosen}
    raise InputError(
        f"A comparison needs two scenarios, and only {(holders or [view.scenario])[0].name} has "
        f"{view.name}{' in its model' if len(view.study.models) > 1 else ''}. "
        "Add the other scenario's export on Upload"
        + (", or choose a measure of another name to compare it with." if others else ".")
    )


def compared_measures(view: View) -> list[Measure]:
    try:
        found = entrants_in(view, Ask(view.settings))
    except InputError:
        return [] if view.factor else [view.measure]
    if isinstance(found, list):
        return [scenario[view.name] for scenario in found if view.name in scenario.measures]
    return [scenario[name] for scenario, name in found.values()]


def _is_lone(measure: Measure) -> bool:
    return isinstance(measure, ReplicationMeasure) and len(measure.values) < 2


def _is_bare(measure: Measure) -> bool:
    return isinstance(measure, SummaryMeasure) and not (
        measure.n and measure.half_width is not None
    )


def lacks_tests(view: View) -> str:
    if len(measures := compared_measures(view)) < 2:
        return "two scenarios"
    testable = sum(not (_is_lone(each) or _is_bare(each)) for each in measures)
    return "several replications" if testable < 2 else ""


def why_untested(view: View) -> str:
    bare = [m for m in compared_measures(view) if isinstance(m, SummaryMeasure) and _is_bare(m)]
    if any(each.half_width is not None for each in bare):
        return "To test differences, state the number of replications behind the summary."
    if bare:
        return f"The file gives no spread for {view.name}. Export each replication's value."
    return f"One replication of a scenario allows no test. {HOW_TO_REPLICATE}"
