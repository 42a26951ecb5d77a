"""What changed: every measure against a baseline."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.comparing.changes import changes, ranked, warnings_in
from analysis.data.copies import CONSTANT
from analysis.saved.settings import BASELINE, INCLUDE_ALL
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, Chart
from halfwidth.charts.shares import ShareRow, share_rows
from halfwidth.finding import Finding, Method, Section
from halfwidth.sections.replications.wording import partial_caution
from halfwidth.view import View
from halfwidth.whole_study import deletions

DRAWN_ROWS = 12
NAMED_CHANGES = 2
MOST_DOUBTS = 2
KEY_FIGURES = 4
CLEAR, UNCLEAR, UNTESTED = "Clear change", "No change shown", "Untested"
EACH_MODEL = "Each model's first scenario"
DOUBTFUL, SET_ASIDE = "Doubtful", "Set aside"
AUTOMATIC_CUT = (
    "The automatic interval deletes more than that from a long run: the table says what."
)
LOOKS = {
    CLEAR: (BLUE, "circle"),
    UNCLEAR: (GREY, "square"),
    UNTESTED: (GREY, "x"),
    DOUBTFUL: (ORANGE, "circle-open"),
}

CHANGES = Method(
    "Each row is a scenario minus the baseline, and is a clear change when its interval excludes "
    "0. A key measure is a question that was asked, so it is tested alone, allowing only for the "
    "number of scenarios. The other measures are a search, in which some intervals would miss 0 by "
    "luck, so Holm's rule widens them all.",
    (
        "Holm: of m rows, the clearest is tested at α/m, the next at α/(m − 1), and so on",
        "relative change = difference / |baseline's mean|, with Fieller's interval",
    ),
    "Independent replications. Holm's test credits whole numbers with their rounding error, and "
    "independent runs with their pooled spread, at least. Constants, "
    "and copies of other measures, do not count towards m.",
    "Holm's sequential test; Fieller's interval for a ratio",
)


def _share(row: Any) -> str:
    if not math.isfinite(row.relative):
        return "from 0" if row.before == 0 and math.isfinite(row.after) else "–"
    if row.relative >= 9 and row.before > 0:
        return f"× {text.number(1 + row.relative, 2)}"
    return f"{'+' if row.relative > 0 else ''}{text.percent(row.relative, 2)}".replace("-", "−")


def _means(row: Any) -> tuple[str, str]:
    before, after = (text.supported(x, (row.high - row.low) / 2) for x in (row.before, row.after))
    if row.exact or not math.isfinite(row.low):
        before, after = text.number(row.before, 4), text.number(row.after, 4)
    return before, text.with_unit(after, row.unit)


def _in_words(row: Any, named: bool) -> str:
    before, after = _means(row)
    way = "rose" if row.difference > 0 else "fell"
    return f"{row.measure} {way} from {before} to {after}{f' in {row.scenario}' * named}"


def _verdict(view: View, rows: pd.DataFrame, baseline: str) -> str:
    others, count = rows["scenario"].unique(), rows["measure"].nunique()
    against = f"Against {baseline}, {others[0] if len(others) == 1 else 'the other scenarios'}"
    s = "s" * (len(others) == 1)
    clear = rows[rows["differs"]]
    if rows["low"].isna().all():
        return f"{against} cannot be tested: any difference may be chance."
    if clear.empty:
        where = rows["measure"].iloc[0] if count == 1 else f"any of {count:,} measures"
        return f"{against} show{s} no clear change in {where} ({view.confidence} confidence)."
    if len(others) > 1:
        changed = clear["scenario"].unique()
        which = (
            changed[0] if len(changed) == 1 else f"{len(changed):,} of {len(others):,} scenarios"
        )
        against, s = f"Against {baseline}, {which}", "s" * (len(changed) == 1)
    where = f"{clear['measure'].nunique():,} of {count:,} measures"
    return (
        f"{against} clearly change{s} {rows['measure'].iloc[0] if count == 1 else where} "
        f"({view.confidence} confidence)."
    )


def _largest(view: View, rows: pd.DataFrame) -> str:
    """The key measures' largest rise and fall, then the others'. A setting never varies: last."""
    clear = rows[rows["differs"]]
    clear = clear.assign(
        rose=clear["difference"] > 0,
        minor=~clear["measure"].isin(view.key_measures),
    ).drop_duplicates(["measure", "rose"])
    named = clear.sort_values(["minor", "exact"], kind="stable").head(NAMED_CHANGES)
    several = rows["scenario"].nunique() > 1
    return "; ".join(_in_words(row, several) for row in named.itertuples()) + "." * len(named[:1])


def hints(rows: pd.DataFrame) -> str:
    """A sentence on the searched measures that came closest to a clear change."""
    searched = rows[~rows["asked"] & rows["low"].notna() & (rows["redundant"] == "")]
    clear = set(searched["measure"][searched["differs"]])
    names = [name for name in searched["measure"][searched["hint"]].unique() if name not in clear]
    if not names:
        return ""
    return (
        f"Not clear in a search of {len(searched):,} comparisons, but worth asking about with "
        f"fresh runs: {text.listed(names, 3)}."
    )


def _families(rows: pd.DataFrame) -> str:
    tested = rows[rows["low"].notna()]
    asked, searched = (
        list(tested["measure"][tested["asked"]].unique()),
        int((~tested["asked"]).sum()),
    )
    said = [
        f"{text.listed(asked)} {'were each' if len(asked) > 1 else 'was'} tested alone."
        * bool(asked),
        f"Holm's rule allowed for the {text.counted(searched, 'other comparison')}."
        * bool(searched),
    ]
    return " ".join(filter(None, said))


def _whiskers(row: Any) -> tuple[float, float]:
    """Where the baseline is not clear of 0, the relative change has no bound on some side."""
    if math.isfinite(row.relative_low) or not (math.isfinite(row.low) and row.before):
        return row.relative_low, row.relative_high
    low, high = row.low / abs(row.before), row.high / abs(row.before)
    return low if low > 0 else -math.inf, high if high < 0 else math.inf


def _row_name(row: Any, rows: pd.DataFrame) -> str:
    if rows["scenario"].nunique() == 1:
        return row.measure
    if rows["measure"].nunique() == 1:
        return row.scenario
    return f"{text.shortened(row.measure, 26)} · {row.scenario}"


def _left_out(view: View, table: pd.DataFrame) -> str:
    reasons = table[table["redundant"] != ""].drop_duplicates("measure")["redundant"]
    constants = int((reasons == CONSTANT).sum())
    every = {name for scenario in view.study.scenarios for name in scenario.measures}
    counts = {
        "constant": constants,
        "the same as another": len(reasons) - constants,
        "with nothing to compare": len(every) - table["measure"].nunique(),
    }
    said = [f"{count:,} {what}" for what, count in counts.items() if count]
    return f"Measures left out: {', '.join(said)}." if said else ""


def _drawn(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    """Each key measure, and the best of the rest; no one measure takes every row."""
    each = math.ceil(DRAWN_ROWS / rows["measure"].nunique())
    rows = rows[rows["relative"].notna()]
    turn = rows.groupby("measure", sort=False).cumcount()
    key = (rows["measure"].isin(view.key_measures) | rows["asked"]) & (turn == 0)
    chosen = pd.concat([rows[key], rows[~key & (turn < each)]]).head(DRAWN_ROWS)
    return rows[rows.index.isin(chosen.index)]


def _chart(view: View, rows: pd.DataFrame, baseline: str) -> list[Chart]:
    drawn = list(_drawn(view, rows).itertuples())
    if not drawn:
        return []
    shares = [
        ShareRow(
            _row_name(r, rows),
            r.relative,
            *_whiskers(r),
            DOUBTFUL if r.doubt else r.standing,
            f"{_share(r)}  ({' → '.join(_means(r))})",
            r.measure in view.key_measures,
        )
        for r in drawn
    ]
    axis = f"Change from {text.shortened(baseline)}, with its interval"
    chart = share_rows("What changed", axis, shares, LOOKS)
    chart.row_opens = [{"measure": r.measure, "scenario": r.scenario} for r in drawn]
    chart.opens_page = "compare"
    return [chart]


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    shown = pd.DataFrame(
        {
            "Measure": rows["measure"],
            "Scenario": rows["scenario"],
            "Verdict": rows["standing"],
            "Baseline mean": rows["before"],
            "Mean": rows["after"],
            "Difference": rows["difference"],
            "Low": rows["low"],
            "High": rows["high"],
            "Paired": rows["paired"],
            "Level (%)": 100 * rows["level"],
            "Change (%)": (100 * rows["relative"]).replace([np.inf, -np.inf], np.nan).round(1),
            "Unit": rows["unit"],
            "Deleted": rows["automatic"],
            "Doubt": rows["doubt"],
        }
    ).reset_index(drop=True)
    shown = shown.drop(
        columns=[name for name in ("Unit", "Deleted", "Doubt") if not shown[name].any()]
    )
    if rows["baseline"].nunique() > 1:
        shown.insert(2, "Baseline", list(rows["baseline"]))
    if rows["scenario"].nunique() == 1:
        shown = shown.drop(columns="Scenario")
    shown.attrs["opens_page"] = "compare"
    return shown


def _key_figures(view: View, rows: pd.DataFrame) -> dict[str, str]:
    if rows["scenario"].nunique() > 1 or rows["measure"].nunique() == 1:
        return {}
    key = {row.measure: row for row in rows[rows["measure"].isin(view.key_measures)].itertuples()}
    leading = [key[name] for name in view.key_measures[:KEY_FIGURES] if name in key]
    return {text.shortened(row.measure): _in_brief(row) for row in leading}


def _in_brief(row: Any) -> str:
    return _share(row) if row.differs else row.standing


def _set_aside(stuck: Mapping[str, str], baseline: str) -> list[str]:
    """Their changes are real, and stay in the table, but are no improvements."""
    said = f"Set aside from any choice: {text.listed(list(stuck), 3)}."
    if baseline in stuck:
        return [f"{said} Choose another baseline. {stuck[baseline]}"]
    return [f"{said} {why}" for why in list(stuck.values())[:1]]


def what_changed(view: View, ask: Ask) -> Finding:
    study = view.judge.simulated
    names = [EACH_MODEL] * (len(study.models) > 1) + [each.name for each in study.scenarios]
    baseline = ask.choice(BASELINE, "Baseline", names, view.judge.questions.baseline or names[0])
    baseline = baseline.lower() if baseline == EACH_MODEL else baseline
    table = changes(view.judge)
    distinct = table[table["redundant"] == ""]
    rows = ranked(distinct if len(distinct) else table)
    rows["standing"] = np.array([CLEAR, UNCLEAR, UNCLEAR, UNTESTED])[rows["rank"]]
    stuck = {} if view.work.include_all else view.judge.stuck()
    if stuck or view.work.include_all:
        ask.toggle(INCLUDE_ALL, "Include those set aside", False)
    rows.loc[rows["scenario"].isin(list(stuck)), "standing"] = SET_ASIDE
    working = rows[rows["standing"] != SET_ASIDE]
    working = working if len(working) else rows
    untested = int((rows["standing"] == UNTESTED).sum())
    redundant = table[table["redundant"] != ""].drop_duplicates("measure")
    finding = Finding(
        f"Many entities never leave in the baseline, {baseline}, so changes from it mean little."
        if baseline in stuck
        else _verdict(view, working, baseline),
        CHANGES,
        remarks=[
            _largest(view, working),
            hints(working),
            f"{untested:,} of {len(rows):,} comparisons cannot be tested: each side needs two or "
            "more replications, or a half-width with their number."
            if untested
            else "",
            _left_out(view, table),
            *deletions(view),
            AUTOMATIC_CUT if table["automatic"].any() else "",
        ],
        doubts=[
            *_set_aside(stuck, baseline),
            *warnings_in(rows[~rows["doubt"].isin(list(stuck.values()))]),
        ][:MOST_DOUBTS],
        cautions=[partial_caution(s, view.name) for s in view.study.scenarios if s.partial],
        figures=_key_figures(view, rows),
        charts=_chart(view, working, baseline),
        tables={"What changed": _table(rows)},
        write_up=(
            f"Each scenario was compared with {baseline} in every measure, at {view.confidence}. "
            + _families(rows)
        )
        if untested < len(rows)
        else "",
    )
    if len(redundant):
        columns = {"measure": "Measure", "redundant": "Why"}
        finding.tables["Measures left out"] = redundant[list(columns)].rename(columns=columns)
    return finding


def _lacks(view: View) -> str:
    return "" if len(view.judge.simulated.scenarios) > 1 else "several scenarios"


SECTION = Section("What changed", what_changed, lacks=_lacks)
