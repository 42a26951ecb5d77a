"""The report: one HTML file that needs no network. It opens with its findings."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd
import plotly.io
import plotly.offline
from jinja2 import Environment, PackageLoader, StrictUndefined

from analysis.data.measures import series_behind
from analysis.judging.questions import asked
from analysis.saved.settings import STEADY_STATE, TERMINATING
from halfwidth import __version__, text
from halfwidth.ask import Ask
from halfwidth.charts.chart import HEIGHT, Chart
from halfwidth.export.digits import numeric_columns, written
from halfwidth.export.doubt_list import DoubtList
from halfwidth.export.findings import (
    COMPARE,
    REPLICATIONS,
    Entry,
    every_entry,
    main_entries,
    validation_entries,
)
from halfwidth.finding import Finding
from halfwidth.sections.upload import rounds, summary
from halfwidth.sections.upload.first_answer import first_answer
from halfwidth.sections.upload.main_measures import key_table
from halfwidth.view import View
from halfwidth.whole_study import summary_table

MOST_FINDINGS = 4
MOST_CHAPTERS = 12
SHORT_TABLE = 30  # rows; a longer one is left out where a chart shows the same
LONG_TABLE = 300  # rows; a longer one starts folded, and so is not printed
LONGEST_TABLE = 2000  # rows; the workbook has the rest
WIDE_TABLE = 9  # columns; a wider one goes in the appendix
PRINTED_HEIGHT = 290


@dataclass(frozen=True)
class Chapter:
    """One key measure. Its first entry is its answer."""

    measure: str
    scenario: str
    entries: Sequence[Entry]
    table: pd.DataFrame | None


def _setting(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return text.number(value, 6)
    return ", ".join(value) or "none" if isinstance(value, list) else str(value)


def _spec(chart: Chart) -> dict[str, Any]:
    """The chart as plain data, without the theme that only the app can fill in."""
    layout = {**chart.layout, "font": {"family": "system-ui, sans-serif", "size": 11}}
    if layout["height"] == HEIGHT and "ticktext" not in chart.y:
        layout["height"] = PRINTED_HEIGHT
    elif "barmode" not in layout and (rows := len(chart.y.get("ticktext", ()))):
        layout["height"] = min(layout["height"], 130 + 25 * rows)
    return json.loads(plotly.io.json.to_json_plotly({"data": chart.traces, "layout": layout}))


def _settings(view: View) -> dict[str, str]:
    series = series_behind(view.measure)
    return {
        "Confidence level": view.confidence,
        "Warm-up": view.duration(view.warmup) if series else "As set in the simulator",
        "Treated as": TERMINATING if view.judge.terminating(view.measure) else STEADY_STATE,
    }


def _without_doubts(table: pd.DataFrame) -> pd.DataFrame:
    """Rows are only marked, where a page's table repeats the doubt in each."""
    marked = table.replace({"Remark": r"^Doubtful\..*"}, "Doubtful", regex=True)
    return marked.assign(Doubt=table["Doubt"] != "") if "Doubt" in table else marked


def _chapters(view: View) -> list[Chapter]:
    chapters, objective = list[Chapter](), view.objective
    # One study has one decision. A measure that was only searched is in the table of changes.
    judged = [objective] if objective else [*asked(view.judge), view.name]
    table = key_table(view) if len(view.study.scenarios) <= SHORT_TABLE else None
    for name in list(dict.fromkeys(filter(None, [objective, *view.key_measures])))[:MOST_CHAPTERS]:
        own, rows = view.on(name), None
        entries = [e for e in main_entries(own) if e.page != COMPARE or name in judged]
        if own.deciding.factor:  # which has a decision, and no interval
            entries = [each for each in entries if each.page == COMPARE]
        elif table is not None:
            rows = table[table["Measure"] == name].drop(columns="Measure")
            rows = rows.drop(columns=[column for column in rows if (rows[column] == "").all()])
        if chapters and entries and entries[0].page == COMPARE:
            entries = [each for each in entries if each.page != REPLICATIONS]  # a table has it
        chapters.append(Chapter(name, own.scenario.name, entries, rows))
    return [chapter for chapter in chapters if chapter.entries]


def _once() -> Callable[..., list[str]]:
    """A filter that passes each sentence only the first time, unless it is `short`."""
    said: set[str] = set()

    def unsaid(sentences: Iterable[str], short: int = 0) -> list[str]:
        fresh = [each for each in sentences if each not in said or len(each) < short]
        said.update(fresh)
        return fresh

    return unsaid


def _numbered_doubts(
    view: View,
    opening: Finding,
    chapters: Sequence[Chapter],
    further: Sequence[Entry],
    validation: Sequence[Entry],
) -> tuple[DoubtList, dict[int, list[int]]]:
    """The doubts of the report's body, and for each finding's id the numbers of its own."""
    doubts = DoubtList()
    everywhere = doubts.add(view.study.doubts)
    numbers = {
        id(entry.finding): doubts.add(entry.finding.doubts, chapter.measure * (len(chapters) > 1))
        for chapter in chapters
        for entry in reversed(chapter.entries)  # the causes, before the verdicts that quote them
    }
    for finding in (opening, *(entry.finding for entry in validation)):
        numbers[id(finding)] = doubts.add(finding.doubts)
    numbers |= {id(entry.finding): doubts.known(entry.finding.doubts) for entry in further}
    return doubts, {key: [*everywhere, *own] for key, own in numbers.items()}


def report_html(view: View) -> str:
    opening, chapters = first_answer(view, Ask(view.settings)), _chapters(view)
    validation = validation_entries(view)
    told = {(e.page, e.title) for c in chapters if c.measure == view.name for e in c.entries}
    told |= {(COMPARE, "Verdict")} if view.objective else set()
    further = [entry for entry in every_entry(view) if (entry.page, entry.title) not in told]
    doubts, numbers = _numbered_doubts(view, opening, chapters, further, validation)
    leading = [
        *(entry.finding for entry in validation[:1]),
        opening,
        *(entry.finding for chapter in chapters[:1] for entry in chapter.entries),
    ]
    entries = [*(entry for chapter in chapters for entry in chapter.entries), *validation, *further]
    methods = [opening.method, *(entry.finding.method for entry in entries)]
    origins: dict[str, list[str]] = {}
    for scenario in view.study.scenarios:
        origins.setdefault(scenario.source, []).append(scenario.name)
    environment = Environment(
        loader=PackageLoader("halfwidth.export", "."), autoescape=True, undefined=StrictUndefined
    )
    environment.filters.update(
        setting=_setting,
        spec=_spec,
        written=written,
        numeric=numeric_columns,
        without_doubts=_without_doubts,
        once=_once(),
        listed=text.listed,
        doubt_numbers=lambda finding: numbers[id(finding)],
        unlisted=lambda sentences: [each for each in sentences if not doubts.known([each])],
    )
    return environment.get_template("report.html").render(
        view=view,
        made=f"Made with Halfwidth {__version__} on {date.today().isoformat()}",
        opening=opening,
        headlines=chapters[:MOST_FINDINGS],
        doubts=doubts.sentences,
        chapters=chapters,
        write_up=" ".join(dict.fromkeys(filter(None, (f.write_up for f in reversed(leading))))),
        origins=origins,
        rounds=rounds.listing(view.study),
        validation=validation,
        settings=_settings(view),
        summary=summary_table(view),
        summary_caption=summary.caption(view),
        further=further,
        methods=dict.fromkeys(filter(None, methods)),
        rows={
            "short": SHORT_TABLE,
            "long": LONG_TABLE,
            "longest": LONGEST_TABLE,
            "wide": WIDE_TABLE,
        },
        plotly=plotly.offline.get_plotlyjs(),
    )
