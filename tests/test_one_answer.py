"""Each example and each question has one answer: in Python, the shell, a page and the report."""

import dataclasses
import html
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import analysis
from analysis import Analysis, ColumnMapping, InputError, saved
from analysis.models import EXAMPLES
from analysis.notes import Severity, Topic
from analysis.readers import Reading
from analysis.saved.archive import MANIFEST
from analysis.saved.workspace import Part, Workspace
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.cli import main
from halfwidth.export.report import report_html
from halfwidth.sections.compare import changes, two_scenarios, verdict
from halfwidth.sections.upload.main_measures import key_table
from halfwidth.sections.validate import verdict as validation
from halfwidth.view import View

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SMALL = {"mm1": {"customers": 4000}, "designs": {"customers": 500}, "factorial": {"customers": 500}}


def save(path, study, settings):
    part = Part("Example", Reading(study, "Example", ColumnMapping(), (), False))
    path.write_bytes(saved.dump(Workspace((part,)), settings))
    return path


def assert_same(ours, theirs):
    assert list(ours) == pytest.approx(list(theirs), rel=1e-12, nan_ok=True)


@pytest.mark.parametrize("name", EXAMPLES)
def test_python_the_shell_the_page_and_the_report_agree(name, tmp_path, capsys):
    study = analysis.example(name, **SMALL.get(name, {}))
    first, measure = study.scenarios[0], study.measure_names[0]
    observed = float(f"{1.1 * study.summary()['mean'][0]:.3g}")
    settings = {"level": 0.9, "warmup": 168, "warmup_observations": 168, "objective": measure}
    settings[f"observed|{first.name}|{measure}"] = str(observed)
    path = save(tmp_path / "study.halfwidth", study, settings)
    view, work = View(study, settings), Analysis(study, 0.9, 168)
    report = html.unescape(report_html(view))

    def shell(*words):
        assert main([*words, str(path), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    def page(section):
        finding = section(view, Ask(settings))
        assert finding.verdict in report
        return finding

    mean, row = work.answer(measure), key_table(view).set_index(["Measure", "Scenario"])
    assert Analysis.open(path).answer(measure) == mean
    assert row["Mean"][measure, first.name] == mean.mean
    if mean.reliable:
        assert_same(row.loc[(measure, first.name), ["Low", "High"]], [mean.low, mean.high])
        assert text.supported(mean.high, mean.half_width) in report
    if mean.warmup in (0, 168):  # the summary has no automatic cut
        assert shell("summary")[0]["mean"] == pytest.approx(mean.mean, rel=1e-3)

    checked, rows = work.validate(measure, observed), pd.DataFrame(shell("validate"))
    figures = checked.difference, checked.low, checked.high
    row = rows.set_index("measure").loc[measure]
    assert_same(row[["difference", "low", "high"]], figures)
    assert (row["verdict"], row["reliable"]) == (checked.verdict, checked.reliable)
    table = page(validation.overview).tables["Validation"].set_index("Measure")
    assert_same(table.loc[measure, ["Difference", "Low", "High"]], figures)
    alone = analysis.validate(first[measure], observed, level=0.9, warmup=168)
    assert alone.low == checked.low
    assert alone.reliable == checked.reliable or alone.doubt.kind is Topic.HORIZON
    if len(study.scenarios) == 1:
        return

    table = work.differences()
    assert_same([row["low"] for row in shell("compare")], table["low"])
    shown = changes.what_changed(view, Ask(settings)).tables["What changed"]
    assert set(shown["Low"]) <= set(table["low"])
    pair = work.compare(measure, study.scenarios[1].name, first.name)
    assert text.limits(pair.headline) in page(two_scenarios.two_scenarios).verdict

    choice, printed, finding = work.choose(measure), shell("choose"), page(verdict.overview)
    assert (printed["reason"], printed["runs_needed"]) == (choice.reason, choice.runs_needed)
    assert choice.reason == analysis.choose(study, measure, level=0.9, warmup=168).reason
    assert choice.reason.partition(".")[0] in finding.verdict or first.factors
    assert (finding.doubts, choice.reliable) == (list(choice.warnings), not finding.doubts)
    assert sorted(finding.tables[verdict.GRID][measure]) == sorted(choice.table["mean"])
    runs = finding.tables.get(verdict.RUNS, pd.DataFrame(columns=["Scenario", "Total"]))
    assert dict(zip(runs["Scenario"], runs.iloc[:, -1], strict=True)) == choice.runs_needed


def test_every_route_warns_of_the_start_and_its_cut_cures_them_all():
    study = analysis.example("mm1", queue=300)
    (present, faster), name = study.scenarios, "Wait in queue"

    def answers(work):
        return [
            work.answer(name),
            work.validate(name, 4.8),
            work.choose(name),
            work.compare(name, present.name, faster.name),
            analysis.validate(present[name], 4.8, warmup=work.warmup),
        ]

    work = Analysis(study)
    assert not any(each.reliable for each in answers(work))
    assert not analysis.compare(present[name], faster[name]).reliable
    (warning,) = work.choose(name).warnings
    assert (warning.kind, warning.severity) == (Topic.START_UP, Severity.WARNING)
    assert work.answer(name).warmup == 0
    assert all(each.reliable for each in answers(dataclasses.replace(work, warmup=warning.warmup)))


def test_the_measure_on_show_changes_no_verdict():
    many = {f"m{k}": [1.0, 2.1, 2.9, 4.2, 5.3] for k in range(8)}
    rows = [pd.DataFrame(many) + k * pd.Series(range(8), list(many)) / 2 for k in (0, 1)]
    table = pd.concat(rows, keys=["Now", "New"], names=["scenario", "replication"])
    study = analysis.read((table + (table * 7919) % 1.3).reset_index())
    views = [View(study, {"measure": name}) for name in study.measure_names]
    found = [changes.what_changed(view, Ask(view.settings)) for view in views]
    assert len({each.verdict for each in found}) == 1
    assert all(
        each.tables["What changed"].equals(found[0].tables["What changed"]) for each in found
    )


def as_format_3(path: Path, settings):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members[MANIFEST]) | {"version": 3, "settings": settings}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("stored", "warmup"),
    [
        ({}, 123),
        ({"warmup": 0}, 0),
        ({"horizon": "Terminating"}, 0),  # a suggestion followed the horizon
        ({"period": 168}, 336),
    ],
)
def test_a_suggested_warmup_opens_as_a_stated_one(tmp_path, stored, warmup):
    path = save(tmp_path / "old.halfwidth", analysis.example("ward", replications=30), {})
    suggested = {"suggested_warmup": 123, "suggested_warmup_given": "(None, 'auto', 'auto')"}
    assert Analysis.open(as_format_3(path, suggested | stored)).warmup == warmup


def test_an_example_whose_validate_page_was_seen_keeps_that_check(tmp_path):
    path = save(tmp_path / "old.halfwidth", analysis.example("mm1", customers=2000), {})
    found = Analysis.open(as_format_3(path, {"validated": True})).validate("Wait in queue")
    assert (found.test.level, found.tolerance) == (0.975, pytest.approx(0.15 * found.observed))


def test_an_analysis_is_immutable_and_refuses_bad_assumptions():
    work = Analysis(analysis.example("bank"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        work.warmup = 5
    for wrong in ({"level": 95}, {"warmup": -1}, {"key_measures": ["?"]}, {"real_system": "?"}):
        with pytest.raises(InputError):
            dataclasses.replace(work, **wrong)
