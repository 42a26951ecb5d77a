"""What each command prints. Tables go to stdout; notes and doubts go to stderr."""

import argparse
import json
import math
import sys
from collections.abc import Iterable, Sequence

import pandas as pd

from analysis import InputError, SeriesMeasure, Status
from analysis.comparing.changes import PUBLIC_COLUMNS, changes, warnings_in
from analysis.saved.settings import BASELINE, DIRECTION, KEY_MEASURES, LARGER, SMALLER
from halfwidth.cli.inputs import expanded, view_of
from halfwidth.cli.roles import doubt_lines
from halfwidth.view import NEEDS_OBSERVATIONS, View, clock_unit
from halfwidth.whole_study import deletions, plain_summary, remarks_by_row


def tell(view: View, remarks: Iterable[str] = ()) -> None:
    for line in (*view.study.notes, *remarks, *doubt_lines(view.study.doubts)):
        print(line, file=sys.stderr)


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """JSON has neither NaN nor infinity."""
    known = table.notna() & ~table.isin([math.inf, -math.inf])
    return table.astype(object).where(known, None).to_dict("records")


def print_table(table: pd.DataFrame, as_json: bool) -> None:
    if as_json:
        print(json.dumps(records(table), indent=2))
    else:
        counts = {n: table[n].astype("string").fillna("-") for n in table.select_dtypes("Int64")}
        shown = table.assign(**counts)
        print(shown.to_string(index=False, na_rep="-", float_format=lambda x: f"{x:.8g}"))


def summary(args: argparse.Namespace) -> None:
    view = view_of(args)
    table = plain_summary(view)
    rows = zip(table["scenario"], table["measure"], remarks_by_row(view), strict=True)
    remarks = (f"{scenario}, {measure}: {remark}" for scenario, measure, remark in rows if remark)
    tell(view, [*deletions(view), *remarks])
    print_table(table.astype({"n": "Int64"}), args.json)


def _with_baseline(view: View, name: str | None) -> View:
    if name is None:
        return view
    if name not in (scenario.name for scenario in view.study.scenarios):
        raise InputError(f"There is no scenario {name!r}. `halfwidth summary` lists them.")
    return view.changed({BASELINE: name})


def compare(args: argparse.Namespace) -> None:
    from halfwidth.sections.compare.changes import hints  # the pages are slow to import

    view = _with_baseline(view_of(args), args.baseline)
    table = changes(view.judge)
    tell(
        view,
        filter(
            None,
            [
                hints(table),
                *deletions(view),
                *dict.fromkeys(table["automatic"]),
                *warnings_in(table),
            ],
        ),
    )
    print_table(table[PUBLIC_COLUMNS], args.json)


def _warmup_row(view: View, measure: SeriesMeasure) -> dict[str, object]:
    try:
        found = view.judge.warmup(measure)
        figures = found.warmup, found.period, found.reliable, found.status, found.reason
    except InputError as error:
        figures = float("nan"), None, False, Status.TOO_SHORT, str(error)
    warmup, period, reliable, status, reason = figures
    return {
        "warmup": warmup,
        "period": period or float("nan"),
        "unit": clock_unit(measure),
        "reliable": reliable,
        "verdict": status.value,
        "reason": reason,
    }


def warmup(args: argparse.Namespace) -> None:
    view = view_of(args)
    rows, remarks = [], []
    for scenario in view.study.scenarios:
        for name, measure in scenario.measures.items():
            if isinstance(measure, SeriesMeasure):
                row = _warmup_row(view, measure)
                rows.append({"scenario": scenario.name, "measure": name, **row})
                said = "" if args.json else row["reason"]
                remarks += [f"{scenario.name}, {name}: {said}"] if said else []
                if view.judge.terminating(measure):
                    remarks.append(
                        f"{scenario.name}, {name}: The runs are taken as terminating, so their "
                        "start is normally kept."
                    )
    if not rows:
        raise InputError(NEEDS_OBSERVATIONS.format(name="this study", has="whole-run figures only"))
    tell(view, remarks)
    table = pd.DataFrame(rows)
    print_table(table if args.json else table.drop(columns="reason"), args.json)


def _with_measure(view: View, scenario: str | None, measure: str | None) -> View:
    chosen: dict[str, object] = {}
    if scenario is not None:
        chosen["scenario"] = view.study[scenario].name
    if measure is not None:
        holders = [s.name for s in view.study.scenarios if view.study.named(measure) in s.measures]
        if scenario not in (None, *holders):
            raise InputError(f"{scenario} has no measure {measure!r}. Leave out --scenario.")
        if scenario is None and view.scenario.name not in holders:
            chosen["scenario"] = holders[0]
        chosen["measure"] = measure
        chosen[KEY_MEASURES] = list(dict.fromkeys([measure, *view.key_measures]))
    return view.changed(chosen)


def _directions(view: View, stated: Sequence[str]) -> dict[str, str]:
    settings = {}
    for each in stated:
        name, _, way = each.rpartition("=")
        if way.capitalize() not in (SMALLER, LARGER):
            raise InputError(f"--better takes smaller or larger, or Wait=smaller; got {each!r}.")
        settings[DIRECTION + view.study.named(name or view.name)] = way.capitalize()
    return settings


def report(args: argparse.Namespace) -> None:
    from halfwidth.export.report import report_html  # Plotly and Jinja are slow to import

    view = _with_measure(_with_baseline(view_of(args), args.baseline), args.scenario, args.measure)
    view = view.changed(_directions(view, args.better))
    if any(args.output.exists() and args.output.samefile(path) for path in expanded(args.files)):
        raise InputError(f"{args.output} is one of the input files. Choose another name with -o.")
    try:
        args.output.write_text(report_html(view), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"Cannot write {args.output}: {error.strerror}. Choose another path with -o."
        ) from error
    tell(view)
    print(f"Wrote {args.output}")
