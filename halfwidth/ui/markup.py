"""Text on a page. Sentences go out as escaped HTML: Markdown would act on users' names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import Literal

import streamlit as st

from analysis.notes import Severity, as_note
from halfwidth.finding import Finding, Method
from halfwidth.ui import clipboard


def label(text: str) -> str:
    """For widget labels, which are always Markdown. The joiner stops :emoji: and bare links."""
    escaped = re.sub(r"([\\`*_\[\]<>$~&|#:@])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped)


def title(name: str, subtitle: str = "") -> None:
    st.html(f'<div class="hw-title"><h1>{escape(name)}</h1><span>{escape(subtitle)}</span></div>')


def message(text: str, kind: Literal["notice", "caution", "error"] = "notice") -> None:
    role = "alert" if kind == "error" else "status"
    st.html(f'<div class="hw-{kind}" role="{role}"><p>{escape(text)}</p></div>')


def _to_paste(finding: Finding) -> str:
    """A doubt travels with its verdict, or the paste would say more than the page."""
    doubts = ["Doubtful:", *finding.doubts] if finding.doubts else []
    return " ".join([finding.verdict, *finding.remarks, *doubts, *finding.cautions])


def verdict_html(finding: Finding, open_questions: Sequence[str] = ()) -> str:
    """`open_questions` are the study's doubts, which mark every verdict until they are answered."""
    unanswered = [f"Open question, to answer on Upload: {each}" for each in open_questions[:1]]
    if len(open_questions) > 1:
        unanswered[0] += f" ({len(open_questions) - 1} more there.)"
    finding = replace(finding, doubts=[*unanswered, *finding.doubts])
    badge = '<span class="hw-badge">Doubtful</span>' if finding.doubts else ""
    doubts = "".join(f"<p>{escape(doubt)}</p>" for doubt in finding.doubts)
    cautions = "".join(f"<p>{escape(caution)}</p>" for caution in finding.cautions)
    return (
        f'<div class="hw-verdict {finding.tone}" role="status">'
        f"{clipboard.text_button(_to_paste(finding))}"
        f'<p class="hw-answer">{badge}{escape(finding.verdict)}</p>{doubts}'
        f'<p class="hw-remarks">{escape(" ".join(finding.remarks))}</p></div>'
        + (f'<div class="hw-caution">{cautions}</div>' if cautions else "")
    )


def verdict(finding: Finding, open_questions: Sequence[str] = ()) -> None:
    st.html(verdict_html(finding, open_questions))


def figures_html(values: Mapping[str, str]) -> str:
    items = "".join(
        f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in values.items()
    )
    return f'<dl class="hw-figures">{items}</dl>'


def figures(values: Mapping[str, str]) -> None:
    st.html(figures_html(values))


def notes(sentences: Iterable[str], file: str = "") -> None:
    """Warnings first. The name of the `file` on show is not repeated."""
    shown = {escape(s.removeprefix(f"{file}: ")): as_note(s).severity for s in sentences}
    if warnings := "".join(f"<p>{text}</p>" for text in shown if shown[text] > Severity.NOTE):
        st.html(f'<div class="hw-caution" role="status">{warnings}</div>')
    if items := "".join(f"<li>{text}</li>" for text in shown if shown[text] == Severity.NOTE):
        st.html(f'<ul class="hw-notes">{items}</ul>')


def method(about: Method) -> None:
    formulas = escape("\n".join(about.formulas))
    st.html(
        f'<div class="hw-method"><p>{escape(about.idea)}</p><pre>{formulas}</pre>'
        f"<p><b>Assumes.</b> {escape(about.assumes)}</p>"
        f"<p><b>Source.</b> {escape(about.source)}.</p></div>"
    )
