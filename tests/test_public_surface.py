"""What has been released may be added to, and never changed.

After adding a public name, argument or field, run `python -m tests.test_public_surface` to pin it.
"""

import dataclasses
import enum
import importlib
import inspect
import json
from pathlib import Path

import pytest

import analysis

PINNED = Path(__file__).with_name("fixtures") / "public-surface.json"
REQUIRED = "required"


def arguments(function):
    return [
        [p.name, p.kind.name, REQUIRED if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def described(thing):
    """The arguments of each way to call it, and the attributes that it offers."""
    if inspect.isfunction(thing):
        return {"calls": {"": arguments(thing)}, "attributes": []}
    if not inspect.isclass(thing) or issubclass(thing, Exception):
        return {"calls": {}, "attributes": []}
    if issubclass(thing, enum.Enum):
        return {"calls": {}, "attributes": [f"{each.name}={each.value}" for each in thing]}
    members = {name: each for name, each in inspect.getmembers(thing) if name[0] != "_"}
    calls = {name: arguments(each) for name, each in members.items() if inspect.isfunction(each)}
    fields = [field.name for field in dataclasses.fields(thing) if field.name[0] != "_"]
    return {"calls": {"": arguments(thing), **calls}, "attributes": sorted({*fields, *members})}


def breaks(old, new):
    """The released arguments that have gone, moved or changed, and new ones that are required."""
    kept = [each for each in old if each[1] != "KEYWORD_ONLY"]
    names = {name for name, _, _ in old}
    return [
        *(each for place, each in enumerate(kept) if new[place : place + 1] != [each]),
        *(each for each in old if each not in new),
        *(each for each in new if each[0] not in names and each[2] == REQUIRED),
    ]


def pinned():
    return json.loads(PINNED.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", pinned())
def test_a_released_name_is_only_added_to(name):
    assert name in analysis.__all__
    old, new = pinned()[name], described(getattr(analysis, name))
    assert set(old["attributes"]) <= set(new["attributes"])
    for call, released in old["calls"].items():
        assert breaks(released, new["calls"][call]) == [], call


def test_every_public_name_is_pinned():
    assert set(analysis.__all__) == set(pinned())


def test_a_released_name_stays_in_the_module_that_held_it():
    homes = json.loads(PINNED.with_name("released-modules.json").read_text(encoding="utf-8"))
    for path, names in homes.items():
        for name in names.split():
            assert getattr(importlib.import_module(path), name) is getattr(analysis, name)
    assert analysis.batching.batch_means is analysis.batch_means


@pytest.mark.parametrize(
    ("later", "broken"),
    [
        (lambda a, b=1, c=2: 0, False),
        (lambda a, c=2, b=1: 0, True),
        (lambda a, b=2: 0, True),
        (lambda a, b=1, *, c: 0, True),
        (lambda a: 0, True),
    ],
)
def test_the_pin_tells_an_addition_from_a_break(later, broken):
    assert bool(breaks(arguments(lambda a, b=1: 0), arguments(later))) == broken


if __name__ == "__main__":
    for name in pinned():
        test_a_released_name_is_only_added_to(name)
    rows = (f'"{n}": {json.dumps(described(getattr(analysis, n)))}' for n in analysis.__all__)
    PINNED.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
