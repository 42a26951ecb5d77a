"""A NaN or a huge number in a saved study counts as unset."""

import io
import json
import math
import zipfile
from dataclasses import replace

import pytest

import analysis
from analysis import ColumnMapping, Study, saved
from analysis.readers import Reading
from analysis.saved.archive import MANIFEST
from analysis.saved.settings import with_constraints
from analysis.saved.workspace import Part, Workspace
from halfwidth.export.report import report_html
from halfwidth.view import View

STUDY, SERVICE, MARK = analysis.example("staffing"), "Answered in 20 s", 12345.678


def dumped(figure):
    scenarios = tuple(replace(s, at_least={SERVICE: figure}) for s in STUDY.scenarios[:3])
    part = Part("Example", Reading(Study(scenarios), "Example", ColumnMapping()))
    settings = with_constraints({(SERVICE, "at most"): figure, (SERVICE, "at least"): 1})
    settings |= {"warmup": figure, "nested": [{"x": figure}], "level": 0.9}
    return saved.dump(Workspace((part,)), settings)


def with_text(wild):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(dumped(MARK))) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == MANIFEST:
                content = content.replace(json.dumps(MARK).encode(), wild.encode())
            new.writestr(name, content)
    return buffer.getvalue()


def assert_unset(content):
    workspace, settings = saved.load("study", content)
    view = View(workspace.study, settings)
    assert view.constraints == {(SERVICE, "at least"): 1}  # and never a constraint of 0
    assert (view.level, view.work.warmup, view.scenario.at_least) == (0.9, 0, {})
    assert saved.load("again", saved.dump(workspace, settings))[1] == settings


@pytest.mark.parametrize(
    "wild", ["NaN", "-Infinity", "1e999", "1.7e308", "9" * 400, "9" * 5000], ids=lambda x: x[:9]
)
def test_it_opens_and_saves_again(wild):
    assert_unset(with_text(wild))


@pytest.mark.parametrize("wild", [math.nan, math.inf, 10**400], ids=["nan", "inf", "huge"])
def test_it_saves(wild):
    assert_unset(dumped(wild))


@pytest.mark.parametrize("large", ["9" * 30, "1e299"])
def test_a_large_constraint_is_kept(large):
    workspace, settings = saved.load("study", with_text(large))
    view = View(workspace.study, settings)
    assert view.constraints[SERVICE, "at most"] == float(large)
    assert report_html(view)
