"""Guesses which columns are the results."""

import numpy as np

from analysis.errors import InputError
from analysis.readers import names
from analysis.readers.mapper import clock, identity
from analysis.readers.mapper.plan import PROBE_ROWS, Plan
from analysis.readers.overrides import Role
from analysis.readers.tables.columns import NumberColumn
from analysis.readers.tables.numbers import is_missing
from analysis.readers.tables.stated import without_marks
from analysis.readers.wording import listed

_TRUTHS = dict.fromkeys(["true", "wahr", "verdadero", "verdadeiro", "vrai"], 1.0)
_TRUTHS |= dict.fromkeys(["false", "falsch", "falso", "faux"], 0.0)


def find_constant_factors(plan: Plan) -> None:
    """Columns that keep one value within each scenario, and differ between scenarios."""
    table, scenarios = plan.table, plan.scenarios()
    is_open = Role.PARAMETER not in plan.closed and plan.stated.issuperset(plan.factors)
    if not is_open or not 1 < len(scenarios) <= len(table) / 2:
        return
    held = plan.held(plan.free, scenarios)
    found = [name for name in held if len(table[name].groups) > 1 and not table[name].blank.any()]
    plan.give(Role.PARAMETER, found)
    if set(found) & plan.taken:
        plan.note(f"Read {listed(found)} as a factor: it has one value in each scenario.")


def count_flags(plan: Plan) -> None:
    """True and False count as 1 and 0, unless they stand before the results as a class does."""
    table = plan.table
    first = min((plan.place(n) for n in plan.results if not identity.is_label_name(n)), default=-1)
    later = [n for n in plan.free if plan.place(n) > first and Role.RESULT not in plan.closed]
    for name in (*plan.measures, *later):
        if table[name].is_text and len(table[name].take(plan.sample()).groups) <= 6:
            labels = table.labels(name)
            words = [label.casefold() for label in labels.names]
            if all(word in _TRUTHS or is_missing(word) for word in words):
                values = np.array([_TRUTHS.get(word, np.nan) for word in words])
                plan.table = plan.table.adding({name: NumberColumn(values[labels.groups.codes])})


def find_measures(plan: Plan) -> None:
    if Role.RESULT not in plan.closed:
        plan.roles[Role.RESULT] = tuple(_guess_measures(plan))
        plan.closed.add(Role.RESULT)
    plan.table = without_marks(plan.table, plan.measures, plan.mapping.missing)
    if plan.measures:
        return
    if not (plan.roles[Role.IGNORE] or any(c.is_numeric for c in plan.table.columns.values())):
        raise InputError("It has no column of plain numbers. Upload a table or report of results.")
    raise InputError(
        "No column holds results: there are only names, identifiers or points in time. "
        "Give a column the role of a result, or subtract one time from another."
    )


def _guess_measures(plan: Plan) -> list[str]:
    table, m = plan.table, plan.mapping
    numeric = plan.free_numbers
    rows = slice(PROBE_ROWS) if plan.runs().one_row_each else plan.probe()
    passed = [name for name in numeric if name in (*plan.stamps, *plan.labelling, plan.sequence)]
    is_choice = len(numeric) > 1 or plan.measures
    suspects = [n for n in numeric if is_choice or (plan.time and identity.is_label_name(n))]
    passed += [n for n in suspects if n not in passed and identity.is_identifier(table, n, rows)]
    passed = passed if len(passed) < len(numeric) or plan.stamps or plan.measures else []
    if {*numeric, *plan.measures} - set(passed) - table.unnamed:
        passed += [name for name in numeric if name in table.unnamed and name not in passed]
    measures = [name for name in numeric if name not in passed]
    if not plan.run and m.columns_are in (None, "replications"):
        measures = identity.replication_columns(measures) or measures
    if plan.split and "value" in map(names.key, measures):
        measures = [name for name in measures if table.keys[name] == "value"]
    chosen = {*measures, *plan.measures} - set(_settings(plan, measures))
    return [name for name in table.columns if name in chosen or _is_steady(plan, name)]


def _settings(plan: Plan, columns: list[str]) -> list[str]:
    """Columns that hold through each scenario, and stand among its parameters or name a clock."""
    if 2 * len(plan.scenarios()) > len(plan.table) or not columns:
        return []
    last = max((p for p in map(plan.place, plan.factors) if p < plan.place(columns[-1])), default=0)
    suspects = [name for name in columns if plan.place(name) < last or clock.is_clock_name(name)]
    found = plan.held(suspects, plan.scenarios())
    return found if len(found) < len(columns) else []


def _is_steady(plan: Plan, name: str) -> bool:
    """A column that is constant in each scenario, and stands among the results, may be both."""
    table, scenario = plan.table, plan.mapping.scenario
    if name not in plan.factors or name in plan.stated or not (scenario and plan.run):
        return False
    is_later = plan.place(name) > plan.place(plan.run) > plan.place(scenario)
    return is_later and table[name].is_numeric and bool(plan.held([name], table.groups(scenario)))
