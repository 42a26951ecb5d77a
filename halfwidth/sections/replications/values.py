"""The values that every tab of Replications works on."""

from analysis import InputError, SeriesMeasure, SummaryMeasure
from analysis.data.arena_half_width import HOW_TO_REPLICATE
from analysis.data.factors import exact_value
from analysis.numeric import Floats
from halfwidth.sections.replications.wording import partial_caution
from halfwidth.view import View


def several_replications(view: View) -> Floats:
    values = view.replications.values
    if len(values) < 2:
        raise InputError(
            f"This needs at least two replications, and {view.name} has one. {HOW_TO_REPLICATE}"
        )
    return values


def lacks_replications(view: View) -> str:
    measure = view.measure
    if exact_value(view.scenario, view.name) is not None:
        return "a random measure"
    if isinstance(measure, SummaryMeasure):
        return "each replication's value"
    count = len(measure.runs if isinstance(measure, SeriesMeasure) else measure.values)
    return "several replications" if count < 2 else ""


def unfinished(view: View) -> str:
    return partial_caution(view.scenario, view.name)
