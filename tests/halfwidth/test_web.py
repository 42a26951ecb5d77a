"""The route for frames, called as the server calls it."""

import asyncio
import json

import pytest
from starlette.requests import Request

import analysis
from halfwidth.sections import warmup
from halfwidth.ui import web
from halfwidth.ui.frames import Stage
from halfwidth.view import View

CUT = {"setting": "warmup", "x": 300.2, "span": 1000}


@pytest.fixture(scope="module")
def stage():
    view = View(analysis.example("mm1", customers=1000, replications=3), {})
    return Stage(warmup.SECTIONS[0], view, movable={"warmup"})


def post(token, chunks, **headers):
    """Gives the response. It takes from the list of `chunks` those that it reads."""

    async def receive():
        return {"type": "http.request", "body": chunks.pop(0), "more_body": bool(chunks)}

    headers["halfwidth_stage"] = token
    listed = [(k.replace("_", "-").encode(), str(v).encode()) for k, v in headers.items()]
    route = next(route for route in web.routes() if route.path.endswith("/frame"))
    return asyncio.run(route.endpoint(Request({"type": "http", "headers": listed}, receive)))


def ask(stage, **question):
    return post(stage.token, [json.dumps({"place": 0, **question}).encode()])


@pytest.mark.parametrize("question", [{"settings": {"warmup": 300}}, {"cut": CUT, "zoom": [1, 9]}])
def test_a_frame_shows_the_dragged_value_and_changes_no_setting(stage, question):
    before = dict(stage.view.settings)
    assert "300 minutes" in json.loads(ask(stage, **question).body)["figures"]
    assert stage.view.settings == before


def test_a_large_body_is_refused_unread(stage):
    chunks = [bytes(1024)] * 100
    for token in (stage.token, "unknown"):
        assert post(token, chunks, content_length=102_400).status_code == 413
    assert len(chunks) == 100


def test_a_body_of_no_stated_length_is_read_only_to_the_limit(stage):
    chunks = [bytes(1024)] * 100
    assert post(stage.token, chunks).status_code == 413
    assert len(chunks) == 100 - 17


@pytest.mark.parametrize(
    "body",
    [b"", b"\xff", b"[]", b"7", b"null", b"{}", b"[" * 8000 + b"]" * 8000, b"9" * 9000],
    ids=lambda body: repr(body[:4]),
)
def test_a_body_that_is_no_question_is_refused(stage, body):
    assert post(stage.token, [body]).status_code == 400


NO_NUMBERS = ["3", None, True, [3], {"a": {"b": 3}}, float("nan"), float("inf"), 10**400]


@pytest.mark.parametrize("wrong", NO_NUMBERS, ids=lambda wrong: repr(wrong)[:8])
def test_only_a_number_is_taken_for_one(stage, wrong):
    questions = [
        {"settings": {"warmup": wrong}},
        {"settings": wrong},
        {"zoom": [0, wrong]},
        {"cut": wrong},
        *({"cut": CUT | {part: wrong}} for part in CUT),
    ]
    assert [ask(stage, **question).status_code for question in questions] == [400] * 7


@pytest.mark.parametrize(
    "question",
    [
        {"settings": {"level": 7}},
        {"cut": CUT | {"setting": "level"}},
        {"cut": CUT | {"x": 1e308, "span": 1e-300}},
        {"zoom": [1, 2, 3]},
        {"zoom": "ab"},
        {"place": -1},
        {"place": "0"},
        {"other": 1},
    ],
)
def test_what_the_page_could_not_have_asked_is_refused(stage, question):
    assert ask(stage, **question).status_code == 400


@pytest.mark.parametrize("far", [-1e308, 0, 5e-324, 10**300, 1e308])
def test_any_number_gives_a_frame_or_none(stage, far):
    assert ask(stage, settings={"warmup": far}, zoom=[far, far]).status_code in (200, 204)


def test_a_chart_that_is_not_there_gives_no_frame(stage):
    assert (ask(stage, place=50).status_code, post("unknown", [b"{}"]).status_code) == (204, 404)
