import io

import numpy as np
import pytest

import analysis
from analysis.readers.tables.listed import listed_numbers


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("4,3", [4.3]),
        ("0,125", [0.125]),
        ("1.250", [1.25]),
        ("1,234.5", [1234.5]),
        ("2,5 3,1;4", [2.5, 3.1, 4]),
        ("2,125 3,125", [2.125, 3.125]),
        ("2.5, 3.1, −4e1", [2.5, 3.1, -40]),
        ("[2.5,3.1]", [2.5, 3.1]),
        ("1,2,3", [1, 2, 3]),
        ("98 102 110", [98, 102, 110]),
        ("1,234.5\t1.234,5\t1\u00a0234,5", [1234.5] * 3),
        ("1 200,5; 987", [1200.5, 987]),
        ("Wait (min) 4.1 4.5", [4.1, 4.5]),
        ("2019\t4.1 2020\t4.5", [4.1, 4.5]),
        ("Year\tMean wait\r\n2019\t4\r\n2020\t5\r\n2021\t3", [4, 5, 3]),
        ("2019; 2020; 2021", [2019, 2020, 2021]),
        ("2019 1987 2044", [2019, 1987, 2044]),
        (" ;", []),
    ],
)
def test_what_is_plain_raises_no_question(typed, values):
    found = listed_numbers(typed)
    assert (found.values, found.question) == (values, "")


@pytest.mark.parametrize(
    ("typed", "likelier", "other"),
    [
        ("1 200,5", [1200.5], [1, 200.5]),
        ("1 200 980 1 050", [1200, 980, 1050], [1, 200, 980, 1, 50]),
        ("1 3 2 4 3 5", [1, 3, 2, 4, 3, 5], [3, 4, 5]),
        ("1 9.125 2 8.7 3 9.9", [9.125, 8.7, 9.9], [1, 9.125, 2, 8.7, 3, 9.9]),
        ("2019 4 2020 5 2021 3", [4, 5, 3], [2019, 4, 2020, 5, 2021, 3]),
        ("2019 2020 2021 2022", [], [2019, 2020, 2021, 2022]),
        ("4.1\t7 4.5\t9", [], [7, 9]),
        ("98,102,110", [98, 102, 110], [98102110]),
        ("1,250", [], [1.25]),
        ("1,255", [], [1255]),
    ],
)
def test_it_asks_when_unsure_and_each_answer_settles_it(typed, likelier, other):
    found = listed_numbers(typed)
    answers = [listed_numbers(text) for text in found.answers.values()]
    assert (found.values, bool(found.question)) == (likelier, True)
    assert other in [each.values for each in answers]
    assert not any(each.question for each in answers)


@pytest.mark.parametrize(
    "typed",
    ["five", "4 min", "nan", "1e999", "1_0", "4 x 5", "about 5", "Server 1 4.5 5.1", "\ud800"],
)
def test_anything_else_is_refused(typed):
    with pytest.raises(analysis.InputError, match="must be a number"):
        listed_numbers(typed)


@pytest.mark.parametrize("typed", ["4,5 3,25 6,0", "$1,200.50; $980.25", "4.5, 3, 6e1", "85% 91%"])
def test_it_reads_what_upload_reads(typed):
    file = io.BytesIO(typed.encode())
    file.name = "Pasted numbers"
    mean = analysis.read(file).summary()["mean"][0]
    assert np.mean(listed_numbers(typed).values) == pytest.approx(mean)


def test_a_long_list_is_read_whole():
    values = np.random.default_rng(0).exponential(size=20_000).tolist()
    assert listed_numbers(" ".join(map(repr, values))).values == values
