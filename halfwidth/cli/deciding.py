"""The commands that decide: `choose` and `validate`."""

import argparse
import json
from collections.abc import Sequence

import pandas as pd

from analysis import InputError
from analysis.deciding import choosing
from halfwidth import observed, question
from halfwidth.ask import Ask
from halfwidth.cli.commands import print_table, records, tell
from halfwidth.cli.inputs import view_of
from halfwidth.sections.compare import verdict
from halfwidth.sections.compare.scenarios import rivals
from halfwidth.sections.validate import is_asked
from halfwidth.sections.validate import verdict as validation
from halfwidth.sections.validate.checks import checks
from halfwidth.typed import typed_number
from halfwidth.view import REAL_SYSTEM, View

FIELDS = (
    *("verdict", "model", "observed", "difference", "low", "high", "tolerance"),
    *("t", "df", "p_value", "power", "runs_needed", "reliable", "reason"),
)


def _assignments(view: View, given: Sequence[str], flag: str) -> dict[str, str]:
    """Each MEASURE=X. A measure's name may hold an equals sign itself."""
    found = {}
    for each in given:
        name, sign, figure = each.rpartition("=")
        if not sign:
            raise InputError(f"{flag} takes MEASURE=NUMBER, such as Wait=5; got {each!r}.")
        if (name := view.study.named(name if view.has(name) else name.strip())) in found:
            raise InputError(f"{flag} names {name} twice. Give it once, with ; between any values.")
        found[name] = figure
    return found


def _with_question(view: View, args: argparse.Namespace) -> View:
    """A limit that is given joins the file's, or takes the place of one on the same side."""
    name = args.minimise or args.maximise or question.objective(view)
    if not name:
        raise InputError("The files state no objective. Give --minimise M or --maximise M.")
    view = view.on(view.study.named(name))
    if args.minimise or args.maximise:
        way = question.LARGER if args.maximise else question.SMALLER
        view.settings[question.direction_setting(name)] = way
    limits = {} if args.no_limits else question.sides(view)
    for way, given in ((question.AT_LEAST, args.at_least), (question.AT_MOST, args.at_most)):
        for measure, typed in _assignments(view, given, f"--{way.replace(' ', '-')}").items():
            limits[measure, way] = typed_number(typed, f"The limit on {measure}")
    view.settings.update(question.with_sides(limits))
    if args.tolerance is not None:
        if (tolerance := typed_number(args.tolerance, "The tolerance")) < 0:
            raise InputError(f"The tolerance must be 0 or more; got {args.tolerance}.")
        view.settings[question.tolerance_setting(name)] = tolerance
    return view


def choose(args: argparse.Namespace) -> None:
    view = view_of(args)
    if args.scenario is not None:
        view.settings["scenario"] = view.study[args.scenario].name
    view = _with_question(view, args)
    ask = Ask(view.settings)
    field, finding = rivals(view, ask), verdict.overview(view, ask)
    contest, doubts = verdict.contest_in(view, ask, field)
    for name in {**_assignments(view, args.at_least, ""), **_assignments(view, args.at_most, "")}:
        choosing.estimates(field.scenarios, name, view.estimate)  # refuses one that none has
    found = choosing.choice_of(contest, view.name, [*view.study.doubts, *doubts])
    tell(view, [*doubts, *finding.cautions])
    if args.json:
        answer = {name: value for name, value in vars(found).items() if name != "table"}
        print(json.dumps({**answer, "table": records(found.table)}, indent=2))
        return
    print(finding.verdict, *finding.remarks, sep="\n", end="\n\n")
    table = found.table if contest.standings else found.table.drop(columns="meets")
    needed = table["scenario"].map(found.runs_needed).astype("Int64")
    contender = table["scenario"].isin(found.contenders)
    table = table.assign(contender=contender, runs_needed=needed)
    print_table(table.sort_values("contender", ascending=False, kind="stable"), as_json=False)


def validate(args: argparse.Namespace) -> None:
    view = view_of(args)
    for name, setting in ((args.scenario, "scenario"), (args.real, REAL_SYSTEM)):
        view.settings.update({} if name is None else {setting: view.study[name].name})
    model = observed.model_in(view)
    for name, typed in _assignments(view, args.observed, "--observed").items():
        view.settings[observed.setting(model, name)] = typed
        if name not in model.measures:
            raise InputError(f"{model.name} has no measure {name!r}. Name another with --scenario.")
    for name, typed in _assignments(view, args.tolerance, "--tolerance").items():
        if name not in model.measures or observed.values(view, model, name) is None:
            raise InputError(f"{name} has a tolerance and no observed value. Give --observed too.")
        view.settings[observed.TOLERANCE + name] = typed
    view.settings.update({observed.PAIRED: True} if args.paired else {})
    if not is_asked(view):
        raise InputError("There is nothing to check against. Give --observed M=X or --real S.")
    found = checks(view, Ask(view.settings))
    for name, why in found.problems.items():
        raise InputError(f"{name}: {why}")
    finding = validation.overview(view, Ask(view.settings))
    tell(view, [*finding.doubts, *finding.cautions])
    table = pd.DataFrame(
        {"measure": check.name, **{name: getattr(check.found, name) for name in FIELDS}}
        for check in found.each
    ).astype({"runs_needed": "Int64", "tolerance": float})
    if not args.json:
        print(finding.verdict, *finding.remarks, sep="\n", end="\n\n")
    print_table(table if args.json else table.drop(columns=["reliable", "reason"]), args.json)
