"""Finds parameters that were taken for results, by the look of their values."""

from itertools import takewhile

import numpy as np

from analysis.data.measures import Kind
from analysis.readers.mapper import structure
from analysis.readers.mapper.parameters import is_held
from analysis.readers.mapper.plan import Plan, as_role
from analysis.readers.overrides import Role
from analysis.readers.wording import listed, quoted

_SURELY_FLAT = 6  # odds of 400 to 1


def chosen_settings(plan: Plan) -> None:
    """Rows that begin with handpicked or drawn values are runs of different systems."""
    m, table = plan.mapping, plan.table
    if m.kind != Kind.PER_REPLICATION or m.columns_are != "measures" or m.scenario:
        return
    if plan.fixed & {Role.RESULT, Role.PARAMETER} or plan.scenarios().one_row_each:
        return
    values = {name: structure.finite(table[name].numbers[plan.sample()]) for name in plan.results}
    series = plan.series()
    probes = plan.probes(series)
    varied = [n for n in values if len(values[n]) and not is_held(table, n, series, probes)]
    varied = [name for name in varied if name not in plan.stated or name == varied[-1]]
    settings = list(takewhile(lambda name: structure.are_round(values[name]), varied))
    chosen = [name for name in settings[:3] if structure.look_chosen(values[name], bool(plan.run))]
    if chosen and len(settings) < len(varied):
        found = settings[: settings.index(chosen[-1]) + 1]
        question = (
            f"{quoted(chosen[0])} looks chosen rather than measured. "
            "Are all the rows runs of the same system?"
        )
        keep, part = "Yes", "No, its values are scenarios"
    elif len(series) == 1 and (found := _drawn_parameters(plan, varied[:-1])):
        question = (
            f"The values of {listed(found, 3)} are spread evenly, as when a parameter is drawn "
            "for each run. Do you want the mean over all those settings?"
        )
        keep, part = "Yes, pool the runs", "No, each setting is a scenario"
    else:
        return
    plan.ask(question, {keep: {"accepted": ("pooling",)}, part: as_role(Role.PARAMETER, *found)})


def _drawn_parameters(plan: Plan, columns: list[str]) -> list[str]:
    """Results bunch about their mean and move together. A random design's columns do neither."""
    rows = plan.sample()
    drawn: dict[str, np.ndarray] = {}
    for name in columns:
        values = plan.table[name].numbers[rows]
        if not np.isfinite(values).all() or len(np.unique(values)) < 10:
            continue
        if structure.flatness(values) < 1 or abs(structure.trend(values)) > 0.9:
            break
        if all(abs(np.corrcoef(values, other)[0, 1]) < 0.6 for other in drawn.values()):
            drawn[name] = values
    # A spreadsheet model shows its random numbers, which are no settings.
    is_dice = all(0 <= own.min() < 0.1 and 0.9 < own.max() <= 1 for own in drawn.values())
    is_sure = sum(map(structure.flatness, drawn.values())) > _SURELY_FLAT
    return list(drawn) if is_sure and not is_dice else []
