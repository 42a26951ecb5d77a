"""Runs the pages' analyses with the user's settings and no page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from analysis import InputError
from halfwidth.ask import Ask, Control
from halfwidth.finding import Finding, Section, unfolded
from halfwidth.sections import batch_means, compare, replications, validate, warmup
from halfwidth.sections.compare import changes
from halfwidth.sections.upload import summary
from halfwidth.sections.upload.first_answer import first_answer
from halfwidth.sections.upload.main_measures import key_table
from halfwidth.view import View
from halfwidth.whole_study import summary_table

WARMUP, REPLICATIONS, BATCH_MEANS, COMPARE = "Warm-up", "Replications", "Batch Means", "Compare"
PAGES = {
    WARMUP: warmup.SECTIONS,
    REPLICATIONS: replications.SECTIONS,
    BATCH_MEANS: batch_means.SECTIONS,
    COMPARE: compare.SECTIONS,
}


@dataclass(frozen=True)
class Entry:
    page: str
    title: str
    finding: Finding
    controls: Sequence[Control]


def _applies(view: View, page: str, section: Section) -> bool:
    if section.lacks(view) or section is changes.SECTION:  # that one concerns no single measure
        return False
    if section.on_request:
        return any(name.startswith(section.on_request) for name in view.settings)
    if page in (WARMUP, BATCH_MEANS):
        return not view.judge.terminating(view.measure) or (page == WARMUP and view.warmup > 0)
    return True


def _entries(view: View, page: str, sections: Sequence[Section]) -> Iterator[Entry]:
    for section in sections:
        ask = Ask(view.settings)
        try:
            if _applies(view, page, section):
                finding = section.find(view, ask)
                controls = [control for control in ask.asked if control.kind != "button"]
                yield Entry(page, section.title, finding, controls)
        except InputError:
            continue  # these data do not allow that analysis


def main_entries(view: View) -> list[Entry]:
    """The answer for the view's measure, and then the main analyses that it rests on."""
    interval = BATCH_MEANS if view.is_long_run else REPLICATIONS
    pages = COMPARE, interval, WARMUP
    return [entry for page in pages for entry in _entries(view, page, PAGES[page][:1])]


def validation_entries(view: View) -> list[Entry]:
    """The verdict and the tests behind it, once the user has asked for them."""
    main = validate.SECTION
    return (
        list(_entries(view, "Validate", [main, *main.folds[:1]])) if validate.is_asked(view) else []
    )


def every_entry(view: View) -> list[Entry]:
    return [e for page, tabs in PAGES.items() for e in _entries(view, page, unfolded(tabs))]


def all_tables(view: View) -> dict[str, pd.DataFrame]:
    """The whole study's tables, the chosen measure's verdicts and tables, and the notes."""
    entries = [*every_entry(view), *validation_entries(view)]
    verdicts = pd.DataFrame(
        {
            "Scenario": view.scenario.name,
            "Measure": view.name,
            "Analysis": f"{entry.page}: {entry.title}",
            "Verdict": entry.finding.verdict,
            "Doubts": " ".join([*view.study.doubts, *entry.finding.doubts]),
            "Cautions": " ".join(entry.finding.cautions),
        }
        for entry in entries
    )
    tables = {"Summary": summary_table(view), "Key measures": key_table(view)}
    tables |= first_answer(view, Ask(view.settings)).tables | {"Verdicts": verdicts}
    for entry in entries:
        tables |= entry.finding.tables
    formulas = [f"{name} = {formula}" for name, formula in view.study.formulas.items()]
    notes = [*formulas, *view.study.doubts, summary.caption(view), *view.study.notes]
    return tables | {"Notes": pd.DataFrame({"Note": notes})}
