"""The commands that decide: `choose` and `validate`."""

import argparse
import json
from collections.abc import Sequence

import pandas as pd

from analysis import InputError
from analysis.data.factors import holds, measure_or_factor
from analysis.data.typed import typed_number
from analysis.deciding import checks as deciding
from analysis.judging.work import AT_LEAST, AT_MOST
from analysis.saved import settings
from halfwidth.ask import Ask
from halfwidth.cli.commands import print_table, records, tell
from halfwidth.cli.inputs import view_of
from halfwidth.sections.validate import is_asked, verdict
from halfwidth.sections.validate.checks import checks, model_in, problems
from halfwidth.sections.validate.theory import EVERY_SCENARIO
from halfwidth.view import View

FIELDS = (
    *("verdict", "model", "observed", "difference", "low", "high", "tolerance"),
    *("t", "df", "p_value", "power", "runs_needed", "reliable", "reason", "against"),
)


def _assignments(view: View, given: Sequence[str], flag: str) -> dict[str, str]:
    """Each MEASURE=X. A measure's name may hold an equals sign itself."""
    found = {}
    for each in given:
        name, sign, figure = each.rpartition("=")
        if not sign:
            raise InputError(f"{flag} takes MEASURE=NUMBER, such as Wait=5; got {each!r}.")
        if (
            name := measure_or_factor(
                view.study, name if name in view.study.measure_names else name.strip()
            )
        ) in found:
            raise InputError(f"{flag} names {name} twice. Give it once, with ; between any values.")
        found[name] = figure
    return found


def choose(args: argparse.Namespace) -> None:
    """A constraint that is given joins the file's, or takes the place of one on the same side."""
    view = view_of(args)
    if args.scenario is not None:
        view = view.changed({"scenario": view.study[args.scenario].name})
    if not (name := args.minimise or args.maximise or view.objective):
        raise InputError("The files state no objective. Give --minimise M or --maximise M.")
    view = view.on(measure_or_factor(view.study, name))
    sides = {} if args.no_limits else view.constraints
    for way, given in ((AT_LEAST, args.at_least), (AT_MOST, args.at_most)):
        for measure, typed in _assignments(view, given, f"--{way.replace(' ', '-')}").items():
            if not any(holds(s, measure) for s in view.study.models[view.scenario.model]):
                raise InputError(
                    f"None of the scenarios to choose from has {measure}. Leave it out."
                )
            sides[measure, way] = typed_number(typed, f"The constraint on {measure}")
    found = view.changed(settings.with_constraints(sides)).work.choose(
        name,
        bool(args.maximise) if args.minimise or args.maximise else None,
        tolerance=None if args.tolerance is None else typed_number(args.tolerance, "The tolerance"),
        model=view.scenario.model,
    )
    tell(view, found.warnings)
    if args.json:
        answer = {name: value for name, value in vars(found).items() if name != "table"}
        print(json.dumps({**answer, "table": records(found.table)}, indent=2))
        return
    print(found.reason, end="\n\n")
    table = found.table if found.constraints else found.table.drop(columns="meets")
    needed = table["scenario"].map(found.runs_needed).astype("Int64")
    contender = table["scenario"].isin(found.contenders)
    table = table.assign(contender=contender, runs_needed=needed)
    if found.set_aside:
        table["set_aside"] = table["scenario"].isin(found.set_aside)
    print_table(table.sort_values("contender", ascending=False, kind="stable"), as_json=False)


def validate(args: argparse.Namespace) -> None:
    view = view_of(args)
    names = {"scenario": args.scenario, settings.REAL_SYSTEM: args.real}
    view = view.changed({k: view.study[n].name for k, n in names.items() if n is not None})
    model, stated = (
        model_in(view),
        dict[str, object]({settings.PAIRED_DAYS: True} if args.paired else {}),
    )
    for name, typed in _assignments(view, args.observed, "--observed").items():
        if name not in model.measures:
            raise InputError(f"{model.name} has no measure {name!r}. Name another with --scenario.")
        stated[f"{settings.OBSERVED}{model.name}|{name}"] = typed
    tolerances = _assignments(view, args.tolerance, "--tolerance")
    view = view.changed(stated | {settings.TOLERANCE + name: x for name, x in tolerances.items()})
    if not (is_asked(view) or model.true_means or tolerances):
        raise InputError("There is nothing to check against. Give --observed M=X or --real S.")
    for name in tolerances.keys() - {c.name for c in deciding.checks(view.judge, model).every}:
        raise InputError(f"{name} has a tolerance and no observed value. Give --observed too.")
    made, every = checks(view, Ask(view.settings))
    if not made:
        raise InputError(" ".join(problems(every)[:3]))
    finding = verdict.overview(view, Ask(view.settings))
    tell(view, list(dict.fromkeys([*finding.doubts, *finding.cautions, *problems(every)])))
    table = pd.DataFrame(
        {"measure": check.name, **{name: getattr(check.found, name) for name in FIELDS}}
        for check in made
    ).astype({"runs_needed": "Int64", "tolerance": float})
    if args.json:
        print_table(table, as_json=True)
        return
    print(finding.verdict, *finding.remarks, sep="\n", end="\n\n")
    table = table.assign(measure=[check.label for check in made])
    print_table(table.drop(columns=["reliable", "reason", "against"]), as_json=False)
    if EVERY_SCENARIO in finding.tables:
        print()
        print_table(finding.tables[EVERY_SCENARIO], as_json=False)
