"""Whatever is done to a file, the outcome is a study or an InputError."""

import os
import random
import re

import pytest

from analysis import InputError
from analysis.readers import preview_table, read_file
from tests.analysis.readers import samples

FORMATS = samples.every_format()
TRIALS = int(os.environ.get("HALFWIDTH_DAMAGE_TRIALS", "40"))
SPLINTERS = [b"", b"0", b"-1", b"1e308", b"-1e999", b"NaN", b"9" * 30, b"Total", b"1,234", b"\xff"]
SPLINTERS += [b'"', b",", b";", b"\t", b"\n", b"\r", b"\0", b" ", "²".encode(), b"13/13/2026"]


def damaged(content, rng):
    start = rng.randrange(len(content) + 1)
    stop = start + rng.randrange(40)
    words = list(re.finditer(rb"[\w.]+", content))
    word = rng.choice(words) if words else re.match(b"", content)
    return rng.choice(
        [
            content[:start],
            content[:start] + content[stop:],
            content[:stop] + content[start:],
            content[:start] + rng.randbytes(1) + content[start + 1 :],
            content[:start] + rng.choice(SPLINTERS) + content[start:],
            content[: word.start()] + rng.choice(SPLINTERS) + content[word.end() :],
            content.replace(word[0], rng.choice(SPLINTERS)),
        ]
    )


def damaged_inside(content, rng):
    """A zip's checksums would hide damage from the parser of its members."""
    parts = samples.unzipped(content)
    name = rng.choice([name for name in parts if "theme" not in name and "docProps" not in name])
    return samples.zipped(parts | {name: damaged(parts[name], rng)})


def assert_study_or_refusal(content):
    try:
        study = read_file("run", content).study
    except InputError as error:
        refusal = str(error)
    else:
        assert len(study.summary())
        return
    assert re.fullmatch(r"run: .+", refusal)
    preview = preview_table("run", content)
    assert preview is None or list(preview.rows.columns) == list(preview.columns)


@pytest.mark.parametrize("name", FORMATS)
def test_damaged_file(name):
    rng = random.Random(name)
    for trial in range(TRIALS):
        content = FORMATS[name]
        if content.startswith(b"PK") and trial % 4:
            content = damaged_inside(content, rng)
        else:
            for _ in range(1 + trial % 3):
                content = damaged(content, rng)
        assert_study_or_refusal(content)
