"""Which scenarios and measures enter a comparison, and what they lack for a test."""

from collections.abc import Sequence
from itertools import islice

from analysis import (
    InputError,
    Measure,
    ReplicationMeasure,
    Scenario,
    SeriesMeasure,
    SummaryMeasure,
)
from analysis.data.arena_half_width import HOW_TO_REPLICATE
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.view import View, clock_unit
from halfwidth.whole_study import baseline_of

MOST_STAND_INS = 5000  # over all the scenarios


def holders_of(view: View, ask: Ask) -> list[Scenario]:
    """Those of the chosen scenario's model, unless the user has named a baseline for them all."""
    holders = [s for s in view.simulated.scenarios if view.name in s.measures]
    models = list(dict.fromkeys(s.model for s in holders))
    if len(models) < 2 or baseline_of(view) is not None:
        return holders
    titles = {model or "Other files": model for model in models}
    usual = view.scenario.model or "Other files"
    about = "Different models are different systems. A baseline under What changed joins them."
    model = titles[ask.choice(view.key("model"), "Model", list(titles), usual, help=about)]
    return [s for s in holders if s.model == model]


def measures_of(view: View, ask: Ask, holders: Sequence[Scenario]) -> dict[str, Measure]:
    scenarios = view.simulated.scenarios
    found = {s.name: s.measures[view.name] for s in holders}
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
        only = next(iter(found), view.scenario.name)
        raise InputError(
            f"A comparison needs two scenarios, and only {only} has "
            f"{view.name}{' in its model' * (len(view.study.models) > 1)}. "
            "Add the other scenario's export on Upload"
            + (", or choose a measure of another name to compare it with." if others else ".")
        )
    return found


def rival_measures(view: View) -> list[Measure]:
    try:
        return list(measures_of(view, ask := Ask(view.settings), holders_of(view, ask)).values())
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


def why_untested(measures: list[Measure]) -> str:
    if any(isinstance(m, SummaryMeasure) and m.half_width is not None for m in measures):
        return "To test differences, state the number of replications behind the summary."
    if any(isinstance(m, SummaryMeasure) for m in measures):
        return (
            "The file has means without a spread. Export each replication's "
            "value to test differences."
        )
    return f"One replication of a scenario allows no test. {HOW_TO_REPLICATE}"


def unit_cautions(measures: dict[str, Measure]) -> list[str]:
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
